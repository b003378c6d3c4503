"""The console's way out. It makes no garbage, and never waits for the host.

What is put here is a draft until it is released, so a line goes out whole or not at all. The queue
holds references to constant text, and small integers that stand for a number or, if negative, for
up to four characters. So a reply costs neither copying nor formatting until it is sent.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_SLOTS = 128
_CROWDED_SLOTS = 32  # leaves 32 for the longest echo, and 64 for the longest reply


class Sender:
    def __init__(self, write: "Callable[[bytes | bytearray, int], int]", byte_ms: int = 0) -> None:
        self.dropped = 0  # lines that did not fit because nobody was reading
        self.ready = 0  # slots that are released
        self._used = 0  # those, and the draft
        self._write = write
        self._slots: list[bytes | int] = [0] * _SLOTS
        self._head = 0
        self._is_overrun = False
        self._spelled = bytearray(12)
        self._piece: bytes | bytearray | None = None
        self._offset = 0
        self._patience_ms = 100 + 2 * byte_ms
        self._blocked_ms = 0

    def count_dropped(self, lines: int) -> None:
        self.dropped += lines

    def is_stalled(self) -> bool:
        """A host that reads slowly is waited for; one that has stopped is not."""
        return self._blocked_ms >= self._patience_ms

    def is_crowded(self) -> bool:
        """Should the next line wait for room?"""
        return self.ready > _CROWDED_SLOTS and not self.is_stalled()

    def put(self, piece: "bytes | int") -> None:
        used = self._used
        if used < _SLOTS:
            self._slots[(self._head + used) % _SLOTS] = piece
            self._used = used + 1
        else:
            self._is_overrun = True

    def number(self, label: bytes, value: int, decimals: int = 0) -> None:
        """Put `value / 10**decimals`, without trailing zeros."""
        if label:
            self.put(label)
        if value < 0:
            self.put(b"-")
            value = -value
        self.put(value << 2 | decimals)

    def characters(self, text: "bytes | bytearray", start: int, end: int) -> None:
        """Put and release a copy of this part of a text, which may then change."""
        codes = 0
        for at in range(start, end):
            codes = codes << 7 | text[at]
            if codes >> 21 or at == end - 1:
                self.put(-codes)
                codes = 0
        self._release()

    def end(self, text: bytes = b"") -> None:
        """Finish the line, and release it."""
        if text:
            self.put(text)
        self.put(b"\r\n")
        self.dropped += self._is_overrun
        self._release()

    def send(self, elapsed_ms: int) -> bool:
        """Make one write of what is released. False if the host took nothing."""
        piece = self._piece
        if piece is None:
            slot = self._slots[self._head]
            if isinstance(slot, int):
                piece = self._spelled
                self._offset = self._spell(slot)
            else:
                piece = slot
                self._offset = 0
        sent = self._write(piece, self._offset)
        self._offset += sent
        if self._offset >= len(piece):
            piece = None
            self._head = (self._head + 1) % _SLOTS
            self.ready -= 1
            self._used -= 1
        self._piece = piece
        self._blocked_ms = 0 if sent else min(self._blocked_ms + elapsed_ms, self._patience_ms)
        return sent > 0

    def _release(self) -> None:
        if self._is_overrun:
            self._is_overrun = False
            self._used = self.ready
        self.ready = self._used

    def _spell(self, slot: int) -> int:
        """Write the slot at the end of the buffer, and return where it starts."""
        spelled = self._spelled
        at = len(spelled)
        if slot < 0:
            codes = -slot
            while codes:
                at -= 1
                spelled[at] = codes & 127
                codes >>= 7
            return at
        value, decimals = slot >> 2, slot & 3
        while decimals and not value % 10:
            value //= 10
            decimals -= 1
        while value or decimals >= 0:
            at -= 1
            spelled[at] = 48 + value % 10
            value //= 10
            decimals -= 1
            if not decimals:
                at -= 1
                spelled[at] = 46
        return at
