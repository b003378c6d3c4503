"""A board while it is being designed."""

from collections.abc import Iterable

from ...chips import Chip, DatasheetChip, chip_of
from ...circuit.choices import Choice
from ...schema.changes import changed
from ...schema.model import Board


class Draft:
    def __init__(self, board: Board) -> None:
        self.board = board
        self.notes: dict[str, str] = {}  # what set each value, by its dotted key

    @property
    def chip(self) -> Chip:
        return chip_of(self.board)

    @property
    def datasheet_chip(self) -> DatasheetChip:
        chip = self.chip
        assert isinstance(chip, DatasheetChip)
        return chip

    def take(self, choices: Iterable[Choice]) -> None:
        for choice in choices:
            self.board = changed(self.board, {choice.key: choice.value})
            self.notes[choice.key] = choice.why
