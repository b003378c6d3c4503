"""A script file: checked whole before it runs, yet never held in memory."""

import codecs
import contextlib
import io
import sys
import tempfile
from collections.abc import Iterator
from typing import IO

from backlit_tools.errors import BacklitError
from backlit_tools.resources import find_example
from backlit_tools.sim.directives import DirectiveParser

_MOST_BYTES = 64 << 20
_LONGEST_LINE = 1 << 20
_MOST_ERRORS = 20


class Script:
    """Iterating gives the lines, without their ends."""

    def __init__(self, name: str, copy: IO[bytes]) -> None:
        self.name = name
        copy.seek(0)
        is_utf16 = copy.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
        # Bytes that are not UTF-8 reach the console as they are, and it judges them.
        encoding, errors = ("utf-16", "replace") if is_utf16 else ("utf-8-sig", "surrogateescape")
        self._text = io.TextIOWrapper(copy, encoding, errors)

    def __iter__(self) -> Iterator[str]:
        self._text.seek(0)
        while line := self._text.readline(_LONGEST_LINE + 1):
            yield line.removesuffix("\n")

    def check(self, parser: DirectiveParser) -> None:
        errors = []
        for number, line in enumerate(self, start=1):
            place = f"{self.name}, line {number}"
            if len(line) > _LONGEST_LINE:
                errors.append(f"{place}: over 1 MB long; a script is text, a command to a line")
                break
            try:
                parser.parse(line)
            except BacklitError as error:
                shown = line.strip() if len(line) <= 60 else line[:60] + "..."
                errors.append(f"{place}: `{shown}`: {error}")
            if len(errors) == _MOST_ERRORS:
                break
        if errors:
            raise BacklitError("\n".join(errors))


@contextlib.contextmanager
def open_script(path: str) -> Iterator[Script]:
    """`-` is standard input. The script is copied, since a pipe cannot be read twice."""

    name = "standard input" if path == "-" else path
    with tempfile.TemporaryFile() as copy:
        try:
            with (
                contextlib.nullcontext(sys.stdin.buffer)
                if path == "-"
                else find_example(path, ".txt").open("rb") as file
            ):
                while block := file.read(1 << 16):
                    copy.write(block)
                    if copy.tell() > _MOST_BYTES:
                        raise BacklitError(f"{name}: a script is at most {_MOST_BYTES >> 20} MB")
        except OSError as error:
            raise BacklitError(f"cannot read the script {name}: {error.strerror}") from None
        yield Script(name, copy)
