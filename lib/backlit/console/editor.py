"""Turns a terminal's keys into a line, and drafts their echo."""

from backlit.console.line import INVALID, LONGEST_LINE_BYTES, Line

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.console.sender import Sender

_ESCAPE_MS = 100  # a terminal sends a whole sequence at once
_STALE_MS = 1000

# How far an escape sequence has got: past ESC, in a key's code, or in a title or the like.
_AFTER_ESC, _IN_CODE, _IN_STRING = 1, 2, 3


class Editor:
    def __init__(self, line: Line, sender: "Sender", names: "tuple[bytes, ...]") -> None:
        self.echoes = True
        self.shown = 0  # characters of echo before the cursor
        self.pause_ms = 0  # since the last byte
        self.steps_left = 0  # of a key that erases or recalls a whole line
        self._line = line
        self._sender = sender
        self._names = names
        self._drafted = 0
        self._recalled_length = 0
        self._escape = 0
        self._is_after_cr = False
        self._has_binary = False

    def set_echo(self, echoes: bool) -> None:
        self.echoes = echoes

    def wait(self, elapsed_ms: int) -> None:
        if self.pause_ms < _STALE_MS:
            self.pause_ms += elapsed_ms

    def take(self, code: int) -> bool:
        """True if this byte ends the line."""
        was_after_cr = self._is_after_cr
        self._is_after_cr = code == 13
        pause_ms = self.pause_ms
        self.pause_ms = 0
        if code == 13 or code == 10:
            self._escape = 0
            return code == 13 or not was_after_cr
        if pause_ms >= _ESCAPE_MS:
            self._escape = 0
        if code == 8 or code == 127:
            self._erase()
        elif code:
            if pause_ms >= _STALE_MS and self._is_junk():
                self.discard()
            if code == 27:
                self._escape = _AFTER_ESC
            elif self._escape:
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
            self._add(self._line.previous_text[at])

    def show(self) -> None:
        """Release the echo so far."""
        self._sender.release()
        self.shown += self._drafted
        self._drafted = 0

    def hide(self) -> None:
        """Withdraw the echo that is not yet released."""
        self._sender.retract()
        self._drafted = 0

    def end_row(self, even_if_empty: bool = False) -> None:
        self.show()
        if self.shown or even_if_empty:
            self._sender.end()
        self.shown = 0

    def discard(self) -> None:
        self.hide()
        self.end_row()
        self._line.cut(0)

    def _add(self, code: int) -> None:
        line = self._line
        if not line.length:
            self._has_binary = False
        if not 32 <= code < 127:  # a terminal's control codes are never repeated to it
            is_text = code == 9 or (code > 127 and line.length > line.comment_at)
            self._has_binary |= not is_text
            code = 32 if code == 9 else 63
        line.add(code)
        if self.echoes and line.length <= LONGEST_LINE_BYTES:
            self._sender.character(code)
            self._drafted += 1

    def _erase(self) -> None:
        line = self._line
        if 0 < line.length <= LONGEST_LINE_BYTES:  # an overlong line stays refused
            line.cut(line.length - 1)
            self._has_binary = False
            if self.shown + self._drafted:
                self._sender.put(b"\b \b")
                self._drafted -= 1
                self.show()

    def _replace(self, recalled_length: int) -> None:
        line = self._line
        line.cut(min(line.length, LONGEST_LINE_BYTES))
        self._recalled_length = recalled_length
        self.steps_left = line.length + recalled_length

    def _follow_escape(self, code: int) -> None:
        """As ECMA-48 lays them out. Only the Up key does anything."""
        if self._escape == _AFTER_ESC:
            is_code = code < 48 or code == 79 or code == 91  # O or [
            is_string = code == 80 or 93 <= code <= 95  # P, ], ^ or _
            self._escape = _IN_CODE if is_code else _IN_STRING if is_string else 0
        elif code == 7 or (self._escape == _IN_CODE and code >= 64):
            self._escape = 0
            if code == 65:
                self._replace(self._line.previous_length)

    def _is_junk(self) -> bool:
        """Could this unfinished line never become a command?"""
        line = self._line
        if self._has_binary or line.length > LONGEST_LINE_BYTES:
            return True
        return line.word_count > 0 and line.find(0, self._names, True) == INVALID
