"""A report as plain text and as JSON."""

import json
import shutil
import sys
import textwrap
from collections.abc import Sequence
from dataclasses import asdict

from ..text import printable
from .report import Report


def report_json(report: Report) -> str:
    """Numbers are in base units. The text is ASCII, so no name can reach a terminal raw."""
    return json.dumps(
        {
            "name": report.board.name,
            "chip": report.board.chip.upper(),
            "errors": len(report.errors),
            "warnings": len(report.findings) - len(report.errors),
            "findings": [asdict(finding) for finding in report.findings],
            "figures": [asdict(figure) for figure in report.figures],
            "behaviour": asdict(report.behaviour) if report.behaviour else None,
            "wiring": [asdict(wire) for wire in report.wiring],
        },
        indent=2,
    )


def report_text(report: Report) -> str:
    blocks = [f"{printable(report.board.name)} ({report.board.chip.upper()})"]
    if report.findings:
        blocks.append(findings_text(report))
    if report.figures:
        blocks.append(
            _table("Calculated, at worst case", [(f.name, str(f)) for f in report.figures])
        )
    if report.behaviour:
        blocks.append(_table("What it will do", report.behaviour.rows()))
    blocks.append(_table("Wiring", [(wire.signal, wire.to, wire.note) for wire in report.wiring]))
    errors = len(report.errors)
    blocks.append(f"{_count(errors, 'error')}, {_count(len(report.findings) - errors, 'warning')}")
    return "\n\n".join(blocks)


def findings_text(report: Report) -> str:
    blocks = []
    for finding in report.findings:
        lines = [finding.problem, finding.remedy, f"See {finding.section}."]
        heading = f"{finding.severity}: {finding.key} ({finding.check})"
        blocks.append("\n".join([heading, *(_wrap(line, "  ", "  ") for line in lines)]))
    return "\n\n".join(blocks)


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _wrap(text: str, first_indent: str, indent: str) -> str:
    """Only for a terminal: in a pipe each line stays whole, for grep."""
    if not sys.stdout.isatty():
        return (first_indent + text).rstrip()
    width = max(shutil.get_terminal_size().columns, len(indent) + 20)
    lines = textwrap.wrap(
        text, width, initial_indent=first_indent, subsequent_indent=indent, break_on_hyphens=False
    )
    return "\n".join(lines) or first_indent.rstrip()


def _table(title: str, rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) + 2 for column in zip(*rows, strict=True)]
    lines = [title]
    for *cells, last in rows:
        start = "  " + "".join(map(str.ljust, cells, widths))
        lines.append(_wrap(last, start, " " * len(start)))
    return "\n".join(lines)
