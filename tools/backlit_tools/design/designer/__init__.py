"""Design a board from a panel's figures, by the laws that `check` holds it to."""

from dataclasses import dataclass

from ...boardfile import parse_board
from ...chips import CHIPS, Chip, DatasheetChip
from ...errors import BacklitError
from ..report import Report, check_board
from .board import OutOfReachError, draft_board
from .panel import Panel, read_panel
from .text import board_text

__all__ = ["Design", "Panel", "design_board", "read_panel"]


@dataclass(frozen=True)
class Design:
    text: str  # of the board file
    report: Report  # on that file; it has no errors


def design_board(chip: type[Chip], panel: Panel) -> Design:
    """Raises BacklitError, with the limit and the chips that could do it, if this one cannot."""
    try:
        text = board_text(draft_board(chip, panel))
    except OutOfReachError as limit:
        raise BacklitError(
            f"the {chip.name} cannot drive this panel.\n{limit}\n{_other_chips(chip, panel)}"
        ) from None
    return Design(text, check_board(parse_board(text)))


def _other_chips(refused: type[Chip], panel: Panel) -> str:
    known = (chip for chip in CHIPS.values() if issubclass(chip, DatasheetChip))
    able = [chip.name for chip in known if chip is not refused and _can_drive(chip, panel)]
    return (
        f"Chips that can: {', '.join(able)}." if able else "No other chip that Backlit knows can."
    )


def _can_drive(chip: type[Chip], panel: Panel) -> bool:
    try:
        draft_board(chip, panel)
    except OutOfReachError:
        return False
    return True
