"""One file for each driver: its keys, pins, limits, laws, own checks and wiring."""

import re
from importlib import import_module

from ..schema.model import Board
from ..schema.section import nearest
from .base import Chip, Circuit, Wire
from .datasheet import DatasheetChip

__all__ = [
    "CHIPS",
    "CHIP_NAMES",
    "Chip",
    "Circuit",
    "DatasheetChip",
    "Wire",
    "chip_of",
    "find_chip",
]

_FILES = (
    "bd93942f",
    "bd9420f",
    "bd6592muv",
    "bd81a24",
    "bd6142amuv",
    "generic",
)
CHIPS: dict[str, type[Chip]] = {key: import_module(f"{__name__}.{key}").Driver for key in _FILES}
CHIP_NAMES = ", ".join(chip.name for chip in CHIPS.values())


def chip_of(board: Board) -> Chip:
    return CHIPS[board.chip](board)


def find_chip(name: object) -> type[Chip]:
    """The chip of a part number, or ValueError with a suggestion if there is one."""
    if not isinstance(name, str):
        raise ValueError
    for chip in CHIPS.values():
        if re.fullmatch(chip.ordering_code, name.strip().lower()):
            return chip
    guess = nearest(name, CHIPS)
    raise ValueError(f'did you mean "{CHIPS[guess].name}"?' if guess else "")
