"""A terminal's keys: line ends, erasing and recalling, escape sequences, and the echo."""

from backlit.console.line import INVALID, Line

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.console.sender import Sender

_ESCAPE_MS = 100  # a terminal sends a whole sequence at once
_STALE_MS = 1000

# What the next byte is part of: a sequence just begun, a key's code, or a title or the like.
# After stale junk, it is the start of a new line.
_AFTER_ESC, _IN_CODE, _IN_STRING, _AFTER_JUNK = 1, 2, 3, 4


class Editor:
    def __init__(self, line: Line, sender: "Sender", names: "tuple[bytes, ...]") -> None:
        self.echoes = True
        self.echoed = 0  # how much of the line needs no more echo
        self.shown = 0  # characters of echo before the cursor
        self.pause_ms = 0  # since the last byte
        self.steps_left = 0  # of a key that erases or recalls a whole line
        self.mode = 0  # at 0, a plain character needs no editor
        self._line = line
        self._sender = sender
        self._names = names
        self._recalled_length = 0
        self._is_after_cr = False
        self._has_binary = False

    def set_echo(self, echoes: bool) -> None:
        self.echoes = echoes

    def wait(self, elapsed_ms: int) -> None:
        if self.pause_ms < _STALE_MS:
            self.pause_ms += elapsed_ms
            if self.pause_ms >= _ESCAPE_MS:
                self.mode = _AFTER_JUNK if self.pause_ms >= _STALE_MS and self._is_junk() else 0

    def take(self, code: int) -> bool:
        """True if this byte ends the line."""
        was_after_cr = self._is_after_cr
        self._is_after_cr = code == 13
        self.pause_ms = 0
        if code == 13 or code == 10:
            self.mode = 0
            return code == 13 or not was_after_cr or self._line.length > 0
        if code == 8 or code == 127:
            self.mode = 0
            self._erase()
        elif code:
            if self.mode == _AFTER_JUNK:
                self.discard()
            if code == 27:
                self.mode = _AFTER_ESC
            elif self.mode:
                self._follow_escape(code)
            elif code == 21:  # Ctrl-U
                self._replace(0)
            else:
                self._add(code)
        return False

    def step(self) -> None:
        """Erase or recall one more character."""
        at = self._recalled_length - self.steps_left
        self.steps_left -= 1
        if at < 0:
            self._erase()
        else:
            self._line.add(self._line.previous_text[at])

    def show(self) -> None:
        """Echo what is new in the line."""
        line = self._line
        if self.echoes:
            self._sender.characters(line.text, self.echoed, line.length)
            self.shown += line.length - self.echoed
        self.echoed = line.length

    def end_row(self, even_if_empty: bool = False) -> None:
        if self.shown or even_if_empty:
            self._sender.end()
        self.shown = 0

    def finish(self, is_echoed: bool) -> None:
        if is_echoed:
            self._sender.characters(self._line.text, self.echoed, self._line.length)
        self.end_row(is_echoed)
        self.echoed = self.mode = 0
        self._has_binary = False

    def discard(self) -> None:
        self.finish(False)
        self._line.cut(0)

    def _add(self, code: int) -> None:
        line = self._line
        if not 32 <= code < 127:  # a terminal's control codes are never repeated to it
            is_text = code == 9 or (code > 127 and line.length > line.comment_at)
            self._has_binary |= not is_text
            code = 32 if code == 9 else 63
        line.add(code)

    def _erase(self) -> None:
        line = self._line
        if line.length and not line.is_too_long:  # which stays refused
            self.show()
            line.cut(line.length - 1)
            self.echoed = line.length
            self._has_binary = False
            if self.shown:
                self.shown -= 1
                self._sender.characters(b"\b \b", 0, 3)

    def _replace(self, recalled_length: int) -> None:
        line = self._line
        line.cut(line.length)
        self._recalled_length = recalled_length
        self.steps_left = line.length + recalled_length

    def _follow_escape(self, code: int) -> None:
        """As ECMA-48 lays them out. Only the Up key does anything."""
        if self.mode == _AFTER_ESC:
            is_code = code < 48 or code == 79 or code == 91  # O or [
            is_string = code == 80 or 93 <= code <= 95  # P, ], ^ or _
            self.mode = _IN_CODE if is_code else _IN_STRING if is_string else 0
        elif code == 7 or (self.mode == _IN_CODE and code >= 64):
            self.mode = 0
            if code == 65:
                self._replace(self._line.previous_length)

    def _is_junk(self) -> bool:
        """Could this unfinished line never become a command?"""
        line = self._line
        if self._has_binary or line.is_too_long:
            return True
        return line.word_count > 0 and line.find(0, self._names, True) == INVALID
