"""Read a board file into a checked `Board`."""

from pathlib import Path

from ..errors import BacklitError
from ..resources import BOARDS_DIR
from ..schema.model import Board
from ..text import printable
from .document import MAX_BYTES, read_document
from .reader import read_board

__all__ = ["Board", "board_names", "load_board", "parse_board", "shipped_boards"]


def shipped_boards() -> list[str]:
    """Each chip's reference board. One such as "CHIP-host" is an example built on it."""
    return [name for name in board_names() if "-" not in name]


def board_names() -> list[str]:
    """The names that `load_board` takes in place of a file."""
    return sorted(path.stem for path in BOARDS_DIR.glob("*.toml"))


def load_board(file_or_shipped_name: str | Path) -> Board:
    """Read a file or, where there is no file of that name, a shipped board."""
    name = str(file_or_shipped_name)
    path = Path(name)
    if name.lower() in board_names() and not path.is_file():
        path = BOARDS_DIR / f"{name.lower()}.toml"
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise BacklitError(
            f"{printable(name)}: {getattr(error, 'strerror', None) or error}. "
            f"Give a board file, or a shipped board: {', '.join(board_names())}."
        ) from None
    return parse_board(data, name)


def parse_board(data: bytes | str, source: str = "board") -> Board:
    """Check a board file's contents. `source` names it in the error, which lists every problem."""
    source = printable(source)
    return read_board(read_document(data, source), source)
