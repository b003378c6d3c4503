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
) -> None:
    """Write the files that go at the root of the board's drive."""
    from backlit_tools.boardfile import load_board
    from backlit_tools.deploy import build_tree

    paths = build_tree(load_board(board), runtime.value, out)
    size_kb = sum(path.stat().st_size for path in paths) / 1024
    print(printable(f"Wrote {len(paths)} files, {size_kb:.0f} KB, to {out}"))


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
) -> None:
    """Put the firmware on a board, restart it and confirm that it runs."""
    from backlit_tools.boardfile import load_board
    from backlit_tools.deploy.flash import flash_board

    flash_board(load_board(board), port, drive)
