"""`backlit build` and `backlit flash`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from backlit_tools.cli import completion
from backlit_tools.text import printable

_Board = Annotated[
    str,
    typer.Argument(
        metavar="BOARD",
        help="A board file, or a shipped board's name.",
        autocompletion=completion.boards,
    ),
]


class _Runtime(StrEnum):
    MICROPYTHON = "micropython"
    CIRCUITPYTHON = "circuitpython"


def register(app: typer.Typer) -> None:
    app.command()(build)
    app.command()(flash)


def build(
    board: _Board,
    runtime: Annotated[_Runtime, typer.Option(case_sensitive=False, help="What the MCU runs.")],
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="A new or empty directory, or an earlier build.")
    ],
    runtime_version: Annotated[
        str | None,
        typer.Option(metavar="X.Y.Z", help="With it, CircuitPython can get bytecode, not source."),
    ] = None,
) -> None:
    """Write the files that go at the root of the board's drive."""
    from backlit_tools.boardfile import load_board
    from backlit_tools.deploy import build_tree
    from backlit_tools.deploy.banner import check_version
    from backlit_tools.deploy.bytecode import parse_version, why_source

    version = None if runtime_version is None else parse_version(runtime_version)
    if version:
        check_version(runtime.value, version)
    paths = build_tree(load_board(board), runtime.value, out, version)
    size_kb = sum(path.stat().st_size for path in paths) / 1024
    print(printable(f"Wrote {len(paths)} files, {size_kb:.0f} KB, to {out}"))
    if not any(path.suffix == ".mpy" for path in paths):
        print(why_source(version))


def flash(
    board: _Board,
    port: Annotated[
        str | None,
        typer.Option(
            "--port",
            metavar="PORT",
            help="Default: $BACKLIT_PORT, or the one board plugged in.",
            autocompletion=completion.ports,
        ),
    ] = None,
    drive: Annotated[
        Path | None, typer.Option(metavar="DIR", help="A CircuitPython board's CIRCUITPY drive.")
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Flash even if `check` finds errors in the design.")
    ] = False,
) -> None:
    """Put the firmware on a board, restart it and confirm that it runs."""
    from backlit_tools.boardfile import load_board
    from backlit_tools.deploy.flash import flash_board

    flash_board(load_board(board), port, drive, force)
