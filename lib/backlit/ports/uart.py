"""A UART that never makes the loop wait. Both runtimes' own would, to read and to write."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

RECEIVE_BYTES = 256
_QUEUE_BYTES = 16  # half of an RP2's FIFO, which leaves room for the ticks' coarseness
_BITS_PER_BYTE = 11  # one more than are sent, so that the line always keeps up


class Uart:
    def __init__(
        self,
        device: "Any",
        count_waiting: "Callable[[], int]",
        baud: int,
        ticks_ms: "Callable[[], int]",
    ) -> None:
        self._device = device
        self._count_waiting = count_waiting
        self._ticks_ms = ticks_ms
        self._byte = bytearray(1)
        self._byte_us = _BITS_PER_BYTE * 1_000_000 // baud + 1
        self._queued_us = 0  # how long the line was still busy for, at `_written_ms`
        self._written_ms = 0

    def read_byte(self) -> int:
        return self._byte[0] if self._count_waiting() and self._device.readinto(self._byte) else -1

    def write(self, data: "bytes | bytearray", start: int) -> int:
        now_ms = self._ticks_ms()
        elapsed_ms = min((now_ms - self._written_ms) & 0x1FFFFFFF, 60_000)
        queued_us = max(0, self._queued_us - 1000 * elapsed_ms)
        room = (_QUEUE_BYTES * self._byte_us - queued_us) // self._byte_us
        count = (room and self._device.write(data, start, room)) or 0
        self._queued_us = queued_us + count * self._byte_us
        self._written_ms = now_ms
        return count
