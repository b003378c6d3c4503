"""The console on MicroPython's standard streams, without waiting or allocating."""

import select
import sys

# Keeps one `write` under about 0.4 ms on an RP2040.
_BYTES_PER_WRITE = 5


class Console:
    def __init__(self) -> None:
        # The text streams would turn CR into LF on the way in, and LF into CRLF on the way out.
        self._input = sys.stdin.buffer
        self._output = sys.stdout.buffer
        self._byte = bytearray(1)
        self._readable = select.poll()
        self._readable.register(self._input, select.POLLIN)
        self._writable = select.poll()
        self._writable.register(self._output, select.POLLOUT)
        # Only the first `ipoll` allocates.
        self._readable.ipoll(0)
        self._writable.ipoll(0)

    def read_byte(self) -> int:
        for _ in self._readable.ipoll(0):
            if self._input.readinto(self._byte):
                return self._byte[0]
        return -1

    def write(self, data: "bytes | bytearray", start: int) -> int:
        # A poll promises room for one byte. A second could stall for 500 ms.
        writable = self._writable
        output = self._output
        end = min(len(data), start + _BYTES_PER_WRITE)
        position = start
        while position < end:
            for _ in writable.ipoll(0):
                output.write(data, position, 1)
                position += 1
                break
            else:
                break
        return position - start
