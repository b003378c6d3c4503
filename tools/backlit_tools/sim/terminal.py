"""The host's end of the simulated console: sorts its bytes into echo, replies and unasked lines."""

import re
from collections import deque

_CLOSING_LINE = re.compile(r"(ok|err)\b")
_PAIR = re.compile(r'([\w-]+)=("(?:\\.|[^"\\])*"|\S*)')
_ECHOED_BYTES = 120
_KEPT_BYTES = 4096
_KEPT_LINES = 10_000


def parse_pairs(line: str) -> dict[str, str]:
    return dict(_PAIR.findall(line))


def is_closing(line: str) -> bool:
    return _CLOSING_LINE.match(line) is not None


class Terminal:
    def __init__(self) -> None:
        self.unasked: list[str] = []
        self.lines: deque[str] = deque(maxlen=_KEPT_LINES)  # all others, without known echo
        self._partial = b""
        self._partial_is_echo = False
        self._echo_due = b""

    def receive(self, data: bytes) -> None:
        *complete, partial = (self._partial + data).split(b"\n")
        self._partial = partial[:_KEPT_BYTES]
        for raw in complete:
            line = raw.rstrip(b"\r").decode(errors="backslashreplace")
            if self._partial_is_echo or raw == self._echo_due + b"\r":
                self._partial_is_echo = False
                self._echo_due = b""
            elif line.startswith("! "):
                self.unasked.append(line)
            elif line:
                self.lines.append(line)

    def await_reply(self, typed: bytes) -> None:
        """A line is typed but not yet ended. Its echo is any unfinished output, or is to come."""
        self._echo_due = re.sub(rb"[^ -~]", b"?", typed.replace(b"\t", b" "))[:_ECHOED_BYTES]
        self.lines.clear()
        self._partial_is_echo = bool(self._partial)

    def forget_partial(self) -> None:
        self._partial = b""
        self._partial_is_echo = False
