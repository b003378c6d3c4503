"""Put the firmware's files in place, in an order that is safe to cut at any point.

The entry point runs the library only beside the very board module that it was built with. So that
module goes first and comes back last, and in between a boot holds the pins low and says why.
"""

import itertools
from collections.abc import Callable, Iterable
from typing import Protocol

from .contents import ENTRY_POINTS, LIBRARY, Files
from .generated import BOARD_MODULE, is_our_entry_point

DRAFT = "backlit_draft.tmp"


class Target(Protocol):
    """A file system. Paths start at its root, and have forward slashes."""

    def read(self, path: str) -> bytes | None:
        """None if there is no such file."""

    def holds(self, path: str, contents: bytes) -> bool: ...

    def files_under(self, directory: str) -> list[str]: ...

    def write(self, path: str, contents: bytes, advance: Callable[[int], None]) -> None:
        """Make its directories too, and tell `advance` of each count of bytes written."""

    def rename(self, old_path: str, new_path: str) -> None:
        """Replace any file at `new_path`."""

    def remove(self, path: str) -> None:
        """Remove it, if it is there, and the directories that this empties: they hide modules."""


def install(
    target: Target,
    files: Files,
    advance: Callable[[int], None] = lambda count: None,
    announce_backup: Callable[[str, str], None] = lambda path, backup: None,
    stale: Iterable[str] = (),
) -> None:
    """Settings and the user's files stay. Whatever is `stale`, or an old library file, goes."""
    (entry,) = (name for name in ENTRY_POINTS.values() if name in files)
    target.remove(BOARD_MODULE)

    target.write(DRAFT, files[entry], advance)
    _back_up(target, entry, announce_backup)
    target.rename(DRAFT, entry)
    if entry == "code.py":
        _back_up(target, "code.txt", announce_backup)  # CircuitPython would run it instead

    # A source is imported in place of its bytecode, so it goes too.
    compiled = [path for path in files if path.endswith(".mpy") and not path.startswith(LIBRARY)]
    sources = [f"{path.removesuffix('.mpy')}.py" for path in compiled]
    for path in (*target.files_under(LIBRARY), *sources, *stale):
        if path not in files:
            target.remove(path)
    for path, contents in files.items():
        if path in (entry, BOARD_MODULE):
            continue
        if target.holds(path, contents):
            advance(len(contents))
        else:
            target.write(path, contents, advance)

    target.write(DRAFT, files[BOARD_MODULE], advance)
    target.rename(DRAFT, BOARD_MODULE)


def _back_up(target: Target, path: str, announce: Callable[[str, str], None]) -> None:
    """Move a user's own program, if there is one, to the first free backup name."""
    contents = target.read(path)
    if contents is None or is_our_entry_point(contents):
        return
    for number in itertools.count(1):
        backup = f"{path}.bak" if number == 1 else f"{path}.bak{number}"
        if target.read(backup) is None:
            break
    target.rename(path, backup)
    announce(path, backup)
