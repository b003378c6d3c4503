"""`backlit build` and `backlit flash`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from backlit_tools.client.text import printable

_Board = Annotated[
    str, typer.Argument(metavar="BOARD", help="A board file, or a shipped board such as bd81a24.")
]


class _Runtime(StrEnum):
    MICROPYTHON = "micropython"
    CIRCUITPYTHON = "circuitpython"


def register(app: typer.Typer) -> None:
    app.command()(build)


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
