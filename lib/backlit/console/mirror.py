"""Tells a host's commands from our own output coming back, as it does from a tty with echo on.

A reply gives itself away by its first word. The echo of a command looks just like the same command
sent again, except that its reply comes right behind it. So such a line is held for a look at what
follows. Once something has come back, nothing more is echoed until the exchange is over.
"""

from backlit.console.line import INVALID, LONGEST_LINE_BYTES, Line

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

UNDECIDED, THEIRS, OURS = range(3)
CAME_BACK = -2  # from `read_byte`: the line so far was ours

_ROUND_TRIP_MS = 40
_EXCHANGE_OVER_MS = 1000


class Mirror:
    def __init__(
        self,
        read_byte: "Callable[[], int]",
        line: Line,
        is_order: "Callable[[], bool]",
        byte_ms: int = 0,
    ) -> None:
        """`is_order` says whether the line is a command with a one-line reply."""
        self.is_seen = False
        self._read_byte = read_byte
        self._line = line
        self._is_order = is_order
        self._byte_ms = byte_ms
        self._round_trip_ms = _ROUND_TRIP_MS + 20 * byte_ms  # a UART queues what it is given
        self._quiet_ms = _EXCHANGE_OVER_MS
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
            self.is_seen = False

    def read_byte(self) -> int:
        code = self._ahead
        if code > 255:
            self._ahead = code & 255
            code >>= 8
        elif code:
            self._ahead = 0
        else:
            code = self._read()
        if self._may_be_caret and code >= 0:
            self._may_be_caret = False
            if code in (72, 74, 77):  # a tty may spell our control codes ^H, ^J and ^M
                self.is_seen = True
                return CAME_BACK
        if code == 94:
            self._may_be_caret = self.is_seen or not self._line.word_count or self._is_suspect()
        return code

    def may_show(self, shown: int) -> bool:
        """May an unfinished line be echoed yet? If its echo has come back, that is cut off."""
        line = self._line
        if self.is_seen:
            return False
        if self._is_ruled_out or self._quiet_ms >= self._round_trip_ms:
            return True
        if not shown:
            return False
        added = min(line.length, LONGEST_LINE_BYTES) - shown
        if added > shown or not (line.word_count and line.holds(shown, line.text, added)):
            return True
        if added == shown:  # no command starts by saying the same thing twice
            line.cut(shown)
            self.is_seen = True
        return False

    def may_echo_blank(self) -> bool:
        """No reply follows a blank line or a comment, so its return could not be told."""
        return not self.is_seen and self._quiet_ms >= 4 * self._round_trip_ms

    def judge(self, end_code: int) -> int:
        """Whose is the line that this byte ended? Ask again for as long as it is UNDECIDED."""
        if not self._ending:
            if not (self._line.word_count and self._is_suspect()):
                return THEIRS
            self._ending = end_code
        is_known = self._look_ahead()
        ending = self._ending
        is_lone = ending < 256 and not (self._ahead or self.is_seen)
        if is_lone:  # a tty makes two bytes or more of our CR LF
            wait_ms = self._byte_ms + (2 if ending == 10 else 0)
        else:
            wait_ms = 0 if self._is_ruled_out and not self.is_seen else self._round_trip_ms
        if not is_known and self._quiet_ms < wait_ms:
            return UNDECIDED
        self._ending = 0
        is_order = self._is_order()
        is_doubled = ending > 255 and ending != 0x0D0A
        if (
            self._ahead in (0x6F6B, 0x6572)  # "ok" or "er"
            or (self._is_reply() and ending != 13)
            or (is_doubled and is_known and not is_order)  # a reply of many lines follows
        ):
            self.is_seen = True
            self._orders_out = max(0, self._orders_out - is_order)
            return OURS
        if ending == 13 and not is_known:
            self.is_seen = False  # a terminal or a program has taken over the port
        elif not (is_known or is_lone):
            self._is_ruled_out = True
        return THEIRS

    def note_line(self, is_echoed: bool) -> None:
        """The line, which has words, is taken for the host's."""
        if self._is_new_exchange:
            self._is_new_exchange = False
            self._first_echo = self._last_echo = self._orders_out = 0
        if is_echoed:
            self._last_echo = self._mark()
            self._first_echo = self._first_echo or self._last_echo
            self._orders_out += self._is_order()

    def _read(self) -> int:
        code = self._read_byte()
        if code >= 0 and (self.is_seen or self._quiet_ms < self._round_trip_ms):
            self._quiet_ms = 0  # what we sent may be queued behind this
        return code

    def _look_ahead(self) -> bool:
        """Read a little further. True once two bytes of the next line are in."""
        for _ in range(5):
            code = self._read()
            if code < 0:
                break
            if code in (10, 13) and not self._ahead:
                self._ending = (self._ending & 0xFFFF) << 8 | code
            elif code:
                self._ahead = self._ahead << 8 | code
                if self._ahead > 255:
                    return True
        return False

    def _is_suspect(self) -> bool:
        if self.is_seen:
            return self._orders_out > 0 or not self._is_order()
        mark = self._mark()
        return mark == self._first_echo or mark == self._last_echo or self._is_reply()

    def _is_reply(self) -> bool:
        return self._line.find(0, (b"ok", b"err", b"!")) != INVALID

    def _mark(self) -> int:
        """Equal for equal lines. A chance match only costs a look ahead."""
        text = self._line.text
        length = min(self._line.length, LONGEST_LINE_BYTES)
        return length << 21 | text[0] << 14 | text[length >> 1] << 7 | text[length - 1]
