"""A directory on this computer as the place to install: a CIRCUITPY drive, or a build's output."""

import contextlib
import os
from collections.abc import Callable
from pathlib import Path


class Drive:
    def __init__(self, root: Path) -> None:
        self._root = root

    def read(self, path: str) -> bytes | None:
        try:
            return (self._root / path).read_bytes()
        except FileNotFoundError:
            return None

    def holds(self, path: str, contents: bytes) -> bool:
        return self.read(path) == contents

    def files_under(self, directory: str) -> list[str]:
        paths = (self._root / directory).rglob("*")
        return sorted(path.relative_to(self._root).as_posix() for path in paths if path.is_file())

    def write(self, path: str, contents: bytes, advance: Callable[[int], None]) -> None:
        file_path = self._root / path
        file_path.parent.mkdir(parents=True, exist_ok=True)
        with file_path.open("wb") as file:
            file.write(contents)
            file.flush()
            os.fsync(file.fileno())
        self._sync(file_path.parent)
        advance(len(contents))

    def rename(self, old_path: str, new_path: str) -> None:
        (self._root / old_path).replace(self._root / new_path)
        self._sync(self._root)

    def remove(self, path: str) -> None:
        file_path = self._root / path
        file_path.unlink(missing_ok=True)
        self._sync(file_path.parent)
        with contextlib.suppress(OSError):  # stops at the first directory that is not empty
            for directory in Path(path).parents[:-1]:
                (self._root / directory).rmdir()

    def _sync(self, directory: Path) -> None:
        """The order of the steps protects the board only if they reach it in that order."""
        with contextlib.suppress(OSError):  # Windows cannot open a directory, and does not cache
            descriptor = os.open(directory, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)
