"""Tells a host's commands from our own output coming back, as it does from a tty with echo on.

A reply gives itself away by its first word. The echo of a command looks just like the same command
sent again, except that its reply comes right behind it. So such a line is held for a look at what
follows. Once something has come back, nothing more is echoed until the exchange is over.

An *order* is a command with a one-line reply.
"""

from backlit.console.line import INVALID, Line

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

# What to do with a whole line.
WAIT, DROP, RUN, ECHO_AND_RUN = range(4)
CAME_BACK = -2  # from `read`: the line so far was ours

_ROUND_TRIP_MS = 40
_EXCHANGE_OVER_MS = 1000


class Mirror:
    def __init__(self, read_byte: "Callable[[], int]", line: Line, byte_ms: int) -> None:
        self._read_byte = read_byte
        self._line = line
        self._byte_ms = byte_ms
        self._round_trip_ms = _ROUND_TRIP_MS + 16 * byte_ms  # a UART queues what it is given
        self._quiet_ms = _EXCHANGE_OVER_MS
        self._is_seen = False
        self._is_ruled_out = False  # a wait was in vain, so this exchange needs no more of them
        self._is_new_exchange = True
        self._first_echo = self._last_echo = 0  # marks of lines
        self._orders_out = 0  # echoed, and not yet back
        self._may_be_caret = False
        # What has come after a held line: the bytes of its ending, and the first two of the next.
        self._ending = self._ahead = 0

    def note_output(self) -> None:
        self._quiet_ms = 0

    def wait(self, elapsed_ms: int) -> None:
        """Nothing has come in or gone out."""
        if self._quiet_ms < _EXCHANGE_OVER_MS + self._round_trip_ms:
            self._quiet_ms += elapsed_ms
            if self._quiet_ms >= self._round_trip_ms and not self._ending:
                self._is_ruled_out = False
                self._is_new_exchange = True
        elif not self._line.length:
            self._is_seen = False

    def read(self, may_fill: bool) -> int:
        """The next byte, or -1. With `may_fill`, plain characters go straight into the line."""
        line = self._line
        code = self._ahead
        if code:
            self._ahead = code & 255 if code > 255 else 0
            code = code >> 8 or code
        elif may_fill and not self._may_be_caret:
            code = line.fill(self._read_byte)
        else:
            code = self._read_byte()
        if code < 0:
            return code
        if self._is_seen or self._quiet_ms < self._round_trip_ms:
            self._quiet_ms = 0  # what we sent may be queued behind this
        if self._may_be_caret and code in (72, 74, 77):  # our control codes as ^H, ^J and ^M
            self._is_seen = True
            code = CAME_BACK
        self._may_be_caret = code == 94 and (not line.word_count or self._is_suspect(False))
        return code

    def may_show(self, shown: int) -> bool:
        """May an unfinished line be echoed yet? If its echo has come back, that is cut off."""
        line = self._line
        if self._is_seen:
            return False
        if self._is_ruled_out or self._quiet_ms >= self._round_trip_ms:
            return True
        added = line.length - shown
        if added > shown or not (line.word_count and line.holds(shown, line.text, added)):
            return shown > 0
        if added == shown:  # no command starts by saying the same thing twice
            line.cut(shown)
            self._is_seen = True
        return False

    def judge(self, end_code: int, is_order: bool, echoes: bool) -> int:
        """What to do with the line that this byte ended. Ask again for as long as it is WAIT."""
        if not self._line.word_count:
            # No reply follows a blank line or a comment, so its return could not be told.
            is_calm = not self._is_seen and self._quiet_ms >= 4 * self._round_trip_ms
            return ECHO_AND_RUN if echoes and is_calm else RUN
        if self._ending or self._is_suspect(is_order):
            self._ending = self._ending or end_code
            verdict = self._look_ahead(is_order)
            if verdict != RUN:
                return verdict
        if self._is_new_exchange:
            self._is_new_exchange = False
            self._first_echo = self._last_echo = self._orders_out = 0
        if self._is_seen or not echoes:
            return RUN
        self._last_echo = self._mark()
        self._first_echo = self._first_echo or self._last_echo
        self._orders_out += is_order
        return ECHO_AND_RUN

    def _look_ahead(self, is_order: bool) -> int:
        for _ in range(5):
            code = -1 if self._ahead > 255 else self._read_byte()
            if code < 0:
                break
            if self._is_seen or self._quiet_ms < self._round_trip_ms:
                self._quiet_ms = 0
            if code in (10, 13) and not self._ahead:
                self._ending = (self._ending & 0xFFFF) << 8 | code
            elif code:
                self._ahead = self._ahead << 8 | code
        ending = self._ending
        has_next = self._ahead > 255
        if ending < 256 and not (self._ahead or self._is_seen):  # a tty makes more of our CR LF
            wait_ms = self._byte_ms + (2 if ending == 10 else 0)
        else:
            wait_ms = 0 if self._is_ruled_out and not self._is_seen else self._round_trip_ms
        if not has_next and self._quiet_ms < wait_ms:
            return WAIT
        self._ending = 0
        is_doubled = ending > 255 and ending != 0x0D0A
        if (
            self._ahead in (0x6F6B, 0x6572)  # "ok" or "er"
            or (not is_order and ending != 13 and self._is_reply())
            or (not is_order and is_doubled and has_next)  # one of a reply's many lines is next
        ):
            self._is_seen = True
            self._orders_out = max(0, self._orders_out - is_order)
            return DROP
        if not has_next:
            self._is_ruled_out |= wait_ms == self._round_trip_ms
            self._is_seen &= ending != 13  # a terminal or a program has taken over the port
        return RUN

    def _is_suspect(self, is_order: bool) -> bool:
        if self._is_seen:
            return self._orders_out > 0 or not is_order
        mark = self._mark()
        is_repeat = mark == self._first_echo or mark == self._last_echo
        return is_repeat or (not is_order and self._is_reply())

    def _is_reply(self) -> bool:
        return self._line.find(0, (b"ok", b"err", b"!")) != INVALID

    def _mark(self) -> int:
        """Equal for equal lines. A chance match only costs a look ahead."""
        text, length = self._line.text, self._line.length
        return length << 21 | text[0] << 14 | text[length >> 1] << 7 | text[length - 1]
