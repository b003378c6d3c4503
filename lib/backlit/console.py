"""Moves a few bytes in and out in each pass: echo, line editing, and news for a watcher."""

from backlit.commands import Commands
from backlit.events import NEWS_LENGTH
from backlit.line import LONGEST_LINE_BYTES, Line
from backlit.sender import Sender

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Port
    from backlit.program import Program

_BYTES_IN_PER_PASS = 8
_PIECES_OUT_PER_PASS = 3
_TYPING_MS = 500


class Console:
    def __init__(self, program: "Program", port: "Port") -> None:
        self.sender = Sender(port)
        self._line = Line()
        self.commands = Commands(program, self._line, self.sender)
        self._read_byte = port.read_byte
        self._events = program.parts.events
        self._news_count = 0
        self._is_receiving = False
        self._is_line_whole = False
        self._is_after_cr = False
        self._is_echo_open = False  # the cursor stands after echoed text
        self._typing_ms = 0
        self._elapsed_ms = 0

    def tick(self, elapsed_ms: int, is_short_of_time: bool) -> bool:
        """Do one share of the work, and say whether more is waiting."""
        has_news = self._news_count != self._events.news_count
        has_output = self.sender.count and not self._is_unheard()
        if self._is_receiving or has_output or self.commands.job or has_news:
            self._elapsed_ms += elapsed_ms
            if not is_short_of_time:
                self._work()
            return True
        return self._receive(1)

    def _is_unheard(self) -> bool:
        """Output that nobody reads is tried once in a pass, and claims no more time than that."""
        if self.sender.is_stalled():
            self.sender.send(0, 1)
        return self.sender.is_stalled()

    def _work(self) -> None:
        """One of these fits in a pass: a command, a burst of input, or a burst of output."""
        sender = self.sender
        commands = self.commands
        elapsed_ms = self._elapsed_ms
        self._elapsed_ms = 0
        if sender.is_crowded() and not sender.is_stalled():
            sender.send(elapsed_ms, _PIECES_OUT_PER_PASS)
        elif commands.job:
            sender.send(elapsed_ms, 1)
            commands.resume()
        elif self._is_line_whole:
            if commands.run():
                self._is_line_whole = False
                self._line.length = 0
        elif self._news_count != self._events.news_count and self._tell_news(elapsed_ms):
            return
        elif not (self._is_receiving and self._receive(_BYTES_IN_PER_PASS)):
            sender.send(elapsed_ms, _PIECES_OUT_PER_PASS)
            self._receive(1)

    def _receive(self, most_bytes: int) -> bool:
        for count in range(most_bytes):
            code = self._read_byte()
            if code < 0:
                self._is_receiving = False
                return count > 0
            self._take(code)
            if self._is_line_whole:
                break
        return True

    def _take(self, code: int) -> None:
        line = self._line
        sender = self.sender
        # Echo never crowds out a reply, and never repeats a terminal's control codes.
        may_echo = self.commands.echoes and sender.count < 80
        was_after_cr = self._is_after_cr
        self._typing_ms = _TYPING_MS
        self._is_receiving = True
        self._is_after_cr = code == 13
        if code == 13 or code == 10:
            if code == 13 or not was_after_cr:
                self._is_line_whole = True
                if self._is_echo_open or may_echo:
                    self._close_echo()
        elif code == 8 or code == 127:
            if 0 < line.length <= LONGEST_LINE_BYTES:  # an overlong line stays refused
                line.length -= 1
                if may_echo and self._is_echo_open:
                    sender.put(b"\b \b")
        else:
            line.add(code)
            if may_echo and line.length <= LONGEST_LINE_BYTES:
                sender.character(code if 32 <= code < 127 else 32 if code == 9 else 63)
                self._is_echo_open = True

    def _close_echo(self) -> None:
        self.sender.put(b"\r\n")
        self._is_echo_open = False

    def _tell_news(self, elapsed_ms: int) -> bool:
        events = self._events
        if not self.commands.watches:
            self._news_count = events.news_count
            return False
        if self._is_echo_open:
            self._typing_ms -= elapsed_ms
            if self._typing_ms > 0:
                return False  # let the line be finished first, unless it has been left half typed
            self._close_echo()
        missed = max(0, events.news_count - self._news_count - NEWS_LENGTH)
        self.sender.dropped += missed
        self._news_count += missed + 1
        self.commands.reports.news(events.news[(self._news_count - 1) % NEWS_LENGTH])
        return True
