"""Moves a few bytes in and out at a time: echo, line editing, and news for a watcher."""

from backlit.console.line import LONGEST_LINE_BYTES, Line
from backlit.events import NEWS_LENGTH, Events

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.console.commands import Commands
    from backlit.console.history import History
    from backlit.console.sender import Sender
    from backlit.ports.interface import Port

_BYTES_IN_AT_ONCE = 8
_PIECES_OUT_AT_ONCE = 3
_TYPING_MS = 500


class Console:
    def __init__(
        self,
        port: "Port",
        line: Line,
        sender: "Sender",
        commands: "Commands",
        history: "History",
        log: Events,
    ) -> None:
        self._sender = sender
        self._line = line
        self._commands = commands
        self._history = history
        self._read_byte = port.read_byte
        self._events = log
        self._news_count = 0
        self._is_receiving = False
        self._is_line_whole = False
        self._is_after_cr = False
        self._is_echo_open = False  # the cursor stands after echoed text
        self._typing_ms = 0

    def tick(self, elapsed_ms: int) -> bool:
        """Do one share of the work, and say whether there was any."""
        has_news = self._news_count != self._events.news_count
        has_output = self._sender.count and not self._is_unheard()
        if self._is_receiving or has_output or self._commands.job or has_news:
            self._work(elapsed_ms)
            return True
        return self._receive(1)

    def _is_unheard(self) -> bool:
        """Output that nobody reads is tried once, and is not counted as work."""
        if self._sender.is_stalled():
            self._sender.send(0, 1)
        return self._sender.is_stalled()

    def _work(self, elapsed_ms: int) -> None:
        """One of these: a command, a burst of input, or a burst of output."""
        sender = self._sender
        commands = self._commands
        if sender.is_crowded() and not sender.is_stalled():
            sender.send(elapsed_ms, _PIECES_OUT_AT_ONCE)
        elif commands.job:
            sender.send(elapsed_ms, 1)
            commands.resume()
        elif self._is_line_whole:
            commands.run()
            self._is_line_whole = False
            self._line.erase(self._line.length)
        elif self._news_count != self._events.news_count and self._tell_news(elapsed_ms):
            return
        elif not (self._is_receiving and self._receive(_BYTES_IN_AT_ONCE)):
            sender.send(elapsed_ms, _PIECES_OUT_AT_ONCE)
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
        sender = self._sender
        # Echo never crowds out a reply, and never repeats a terminal's control codes.
        may_echo = self._commands.echoes and sender.count < 80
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
                line.erase(1)
                if may_echo and self._is_echo_open:
                    sender.put(b"\b \b")
        else:
            line.add(code)
            if may_echo and line.length <= LONGEST_LINE_BYTES:
                sender.character(code if 32 <= code < 127 else 32 if code == 9 else 63)
                self._is_echo_open = True

    def _close_echo(self) -> None:
        self._sender.put(b"\r\n")
        self._is_echo_open = False

    def _tell_news(self, elapsed_ms: int) -> bool:
        events = self._events
        if not self._commands.watches:
            self._news_count = events.news_count
            return False
        if self._is_echo_open:
            self._typing_ms -= elapsed_ms
            if self._typing_ms > 0:
                return False  # let the line be finished first, unless it has been left half typed
            self._close_echo()
        missed = max(0, events.news_count - self._news_count - NEWS_LENGTH)
        self._sender.count_dropped(missed)
        self._news_count += missed + 1
        self._history.news(events.news[(self._news_count - 1) % NEWS_LENGTH])
        return True
