"""What `backlit verify` says of one board, as JSON and as text."""

import textwrap
from collections import Counter
from typing import Any

from backlit_tools.boardfile import Board
from backlit_tools.text import printable
from backlit_tools.verify.faults import NAMING_LIMIT_MS
from backlit_tools.verify.kinds import KINDS, Group, missing_taps
from backlit_tools.verify.tally import Tally
from backlit_tools.verify.trial import Score, Wrong

_SHOWN_FAILURES = 3
_WIDTH = 100


def summarize(board: Board, seed: int, tally: Tally, with_more_taps: Tally) -> dict[str, Any]:
    """The JSON report. Its keys are stable."""
    judged = tally.judged()
    healthy = judged.of_group(Group.HEALTHY, Group.BEYOND).by_kind()
    faults = judged.where(lambda outcome: outcome.score).by_kind()
    retried = with_more_taps.by_kind()
    return {
        "name": board.name,
        "chip": board.chip.upper(),
        "seed": seed,
        "trials": len(tally),
        "passed": not tally.wrong(),
        "wrongs": {wrong.name.lower(): len(tally.wrong(wrong)) for wrong in Wrong},
        "healthy": [
            {**_heading(kind, own), "right": len(own) - len(own.wrong())}
            for kind, own in healthy.items()
        ],
        "faults": [
            _fault_row(board, kind, own, retried.get(kind, Tally())) for kind, own in faults.items()
        ],
        "beyond_chip": [
            f"{each.chip_limit} (trial: {KINDS[each.trial.kind].title})"
            for each in tally
            if each.chip_limit
        ],
        "failures": [
            {
                "kind": outcome.trial.kind,
                "seed": outcome.trial.seed,
                "problem": outcome.describe(),
                "script": outcome.script,
                "replay": outcome.replay(),
            }
            for outcome in tally.wrong()
        ],
    }


def _heading(kind: str, own: Tally) -> dict[str, Any]:
    return {"kind": kind, "title": KINDS[kind].title, "trials": len(own)}


def _fault_row(board: Board, kind: str, own: Tally, retried: Tally) -> dict[str, Any]:
    failed = own.missed()
    levels = [outcome.level for outcome in failed]
    instead = Counter(name.partition(":")[0] for outcome in failed for name in outcome.listed)
    return {
        **_heading(kind, own),
        "named": len(own.scored(Score.EXACT, Score.EITHER)),
        "exact": len(own.scored(Score.EXACT)),
        "mended": len(own.scored(Score.MENDED)),
        "lit": sum(outcome.ends_lit for outcome in own),
        "median_ms": own.median_ms,
        "worst_ms": own.worst_ms,
        "missed_levels": [min(levels), max(levels)] if levels else [],
        "listed_instead": [name for name, _ in instead.most_common()],
        "add_taps": missing_taps(board, KINDS[kind].taps) if retried.handled() else [],
        "with_taps": {"trials": len(retried), "right": len(retried.handled())},
    }


def as_text(report: dict[str, Any]) -> str:
    title = printable(report["name"])
    sections = [
        [f"{title} ({report['chip']}): {report['trials']} trials, seed {report['seed']}"],
        _healthy_table(report["healthy"]),
        _fault_table(report["faults"]),
        _blind_spots(report["faults"]),
        _beyond_chip(report["beyond_chip"]),
        _failures(report["failures"]),
        [_verdict(report["wrongs"])],
    ]
    return "\n\n".join("\n".join(lines) for lines in sections if lines)


def _healthy_table(rows: list[dict[str, Any]]) -> list[str]:
    lines = [f"  {row['title']:26}{row['right']:>4}/{row['trials']}" for row in rows]
    return [f"{'Nothing broken':28}{'Right':>7}", *lines] if rows else []


def _fault_table(rows: list[dict[str, Any]]) -> list[str]:
    def line(title: str, *cells: str) -> str:
        return f"{title:28}" + "".join(f"{cell:>10}" for cell in cells)

    def cells(row: dict[str, Any]) -> list[str]:
        keys = ("named", "exact", "mended", "lit")
        counts = [f"{row[key]}/{row['trials']}" for key in keys]
        if _is_for_mending(row):
            return ["", "", "", "", *counts[2:]]
        times = ["" if row[key] is None else f"{row[key]} ms" for key in ("median_ms", "worst_ms")]
        return [*counts[:2], *times, "", counts[3]]

    head = line("Fault", "Named", "Exactly", "Median", "Worst", "Mended", "Stays lit")
    return [head, *(line("  " + row["title"], *cells(row)) for row in rows)] if rows else []


def _is_for_mending(row: dict[str, Any]) -> bool:
    return KINDS[row["kind"]].group == Group.BLIP or row["kind"] == "dac-reset"


def _blind_spots(rows: list[dict[str, Any]]) -> list[str]:
    lines = []
    for row in (row for row in rows if row["missed_levels"]):
        verb = "mended" if _is_for_mending(row) else "named"
        missed = row["trials"] - row[verb]
        least, most = row["missed_levels"]
        levels = f"level {least:g}" if least == most else f"levels {least:g} to {most:g}"
        text = f"not {verb} {missed} of {row['trials']} times, at {levels}"
        text = f"{row['title']}: {text if row[verb] else f'never {verb}'}."
        if row["listed_instead"]:
            text += f" Listed: {', '.join(row['listed_instead'])}."
        lines += _paragraph(f"{text} {_advice(row, verb)}")
    limit = f"{NAMING_LIMIT_MS / 1000:g} s"
    return [f"What it cannot always see within {limit}", *lines] if lines else []


def _advice(row: dict[str, Any], verb: str) -> str:
    if not row["add_taps"]:
        return "No further tap would help."
    taps, retried = ", ".join(f"taps.{name}" for name in row["add_taps"]), row["with_taps"]
    return f"Add {taps}, and it is {verb} ({retried['right']} of {retried['trials']} tried)."


def _beyond_chip(reasons: list[str]) -> list[str]:
    if not reasons:
        return []
    text = (
        f"In {len(reasons)} of the trials the chip itself could not light the panel, so those "
        f"are left out above. In the first, {reasons[0]}."
    )
    return ["Beyond the chip", *_paragraph(text)]


def _failures(failures: list[dict[str, Any]]) -> list[str]:
    lines = []
    for failure in failures[:_SHOWN_FAILURES]:
        lines += _paragraph(f"{KINDS[failure['kind']].title}: {failure['problem']}. To replay it:")
        lines.append("    " + printable(failure["replay"]))
    if len(failures) > _SHOWN_FAILURES:
        lines.append(f"  --json lists these and {len(failures) - _SHOWN_FAILURES} more.")
    return ["What went wrong", *lines] if lines else []


def _verdict(counts: dict[str, int]) -> str:
    found = [f"{Wrong[name.upper()]} in {count}" for name, count in counts.items() if count]
    if found:
        return f"Failed: {', '.join(found)} of the trials."
    return "Passed: no false fault, no wrong string, no broken rule and no dark panel."


def _paragraph(text: str) -> list[str]:
    return textwrap.wrap(
        text, _WIDTH, break_on_hyphens=False, initial_indent="  ", subsequent_indent="    "
    )
