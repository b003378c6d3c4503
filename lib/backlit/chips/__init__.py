"""One module for each driver; only the board's own is loaded."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.ports.interface import Board


def load_chip(board: "Board") -> "Chip":
    return __import__("backlit.chips." + board["chip"], None, None, ["Driver"]).Driver(board)
