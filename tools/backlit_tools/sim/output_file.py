"""Output files that are known to be writable before a run, and replaced only after it."""

import contextlib
import os
import shutil
import uuid
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import BinaryIO

from backlit_tools.errors import BacklitError


def refuse_overlaps(inputs: Mapping[str, str], outputs: Mapping[str, Path]) -> None:
    """Both map what the user calls a file, such as `--trace`, to its path."""
    owners = {os.path.realpath(path): role for role, path in inputs.items() if os.path.isfile(path)}
    for role, path in outputs.items():
        if _is_stream(path):
            continue
        owner = owners.setdefault(os.path.realpath(path), role)
        if owner != role:
            raise BacklitError(f"{role} {path} is the same file as {owner}: give it another name")


def _is_stream(path: Path) -> bool:
    """A device or a pipe, which is written to and never replaced."""
    if os.path.abspath(path).startswith(("/dev/std", "/dev/fd/")):
        return True
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


@contextlib.contextmanager
def output_file(role: str, path: Path) -> Iterator[BinaryIO]:
    target = Path(os.path.realpath(path))
    draft = None if _is_stream(path) else target.parent / f".backlit-{uuid.uuid4().hex}.part"
    try:
        if draft:
            with contextlib.suppress(FileNotFoundError):
                target.open("r+b").close()  # refuses a folder, and a file that is read-only
        file = draft.open("xb") if draft else path.open("ab")
    except OSError as error:
        raise BacklitError(f"cannot write {role} {path}: {error.strerror}") from None
    try:
        with file:
            yield file
        if draft:
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    finally:
        if draft:
            draft.unlink(missing_ok=True)
