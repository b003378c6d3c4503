"""The console's way out. It queues whole lines, makes no garbage, and never waits for the host.

The queue holds references to constant text, and small integers that stand for a number or for
one character, so that a reply costs neither copying nor formatting until it is sent.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Port

_SLOTS = 128
_REPLY_SLOTS = 64  # the longest line fits in this many
_STALLED_MS = 100
_PADDED = 4  # in place of a count of decimals: a point and exactly three digits


class Sender:
    def __init__(self, port: "Port") -> None:
        self.dropped = 0  # lines that did not fit because nobody was reading
        self.count = 0  # slots in use
        self._write = port.write
        self._slots: list[bytes | int] = [0] * _SLOTS
        self._head = 0
        self._line_start = 0
        self._is_overrun = False
        self._digits = bytearray(12)
        self._piece: bytes | bytearray | None = None
        self._offset = 0
        self._stalled_ms = 0

    def count_dropped(self, lines: int) -> None:
        self.dropped += lines

    def is_crowded(self) -> bool:
        """Might the next line not fit?"""
        return self.count > _SLOTS - _REPLY_SLOTS

    def is_stalled(self) -> bool:
        """A host that reads slowly is waited for; one that has stopped is not."""
        return self._stalled_ms >= _STALLED_MS

    def begin(self, text: bytes = b"") -> None:
        self._line_start = self.count
        self._is_overrun = False
        if text:
            self.put(text)

    def put(self, piece: "bytes | int") -> None:
        count = self.count
        if count < _SLOTS:
            self._slots[(self._head + count) % _SLOTS] = piece
            self.count = count + 1
        else:
            self._is_overrun = True

    def number(self, label: bytes, value: int, decimals: int = 0) -> None:
        """Send `value / 10**decimals`, without trailing zeros. It must not be negative."""
        if label:
            self.put(label)
        self.put(value << 3 | decimals)

    def thousandths(self, value: int) -> None:
        self.put(value << 3 | _PADDED)

    def character(self, code: int) -> None:
        self.put(-1 - code)

    def end(self) -> None:
        self.put(b"\r\n")
        if self._is_overrun:
            self.count = self._line_start
            self.dropped += 1

    def line(self, text: bytes) -> None:
        self.begin(text)
        self.end()

    def send(self, elapsed_ms: int, most_writes: int) -> None:
        while most_writes and self.count:
            if not self._write_some():
                self._stalled_ms = min(self._stalled_ms + elapsed_ms, _STALLED_MS)
                return
            self._stalled_ms = 0
            most_writes -= 1

    def _write_some(self) -> bool:
        piece = self._piece
        if piece is None:
            slot = self._slots[self._head]
            if isinstance(slot, int):
                piece = self._digits
                self._offset = self._spell(slot)
            else:
                piece = slot
                self._offset = 0
        sent = self._write(piece, self._offset)
        self._offset += sent
        if self._offset >= len(piece):
            piece = None
            self._head = (self._head + 1) % _SLOTS
            self.count -= 1
        self._piece = piece
        return sent > 0

    def _spell(self, slot: int) -> int:
        """Write the slot at the end of the digit buffer, and return where it starts."""
        digits = self._digits
        at = len(digits) - 1
        if slot < 0:
            digits[at] = -1 - slot
            return at
        value, decimals = slot >> 3, slot & 7
        is_padded = decimals == _PADDED
        if is_padded:
            decimals = 3
        while decimals and not (value % 10 or is_padded):
            value //= 10
            decimals -= 1
        while True:
            digits[at] = 48 + value % 10
            value //= 10
            decimals -= 1
            if not decimals:
                at -= 1
                digits[at] = 46
                if is_padded:
                    return at
            elif decimals < 0 and not value:
                return at
            at -= 1
