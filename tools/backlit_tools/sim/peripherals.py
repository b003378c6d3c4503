"""The simulated MCU's USB console, flash and watchdog, as CircuitPython presents them."""

import math
from collections import deque
from collections.abc import Callable
from enum import Enum

_FIFO_BYTES = 256
_SECTOR_BYTES = 4096
_PROGRAM_US = 1_000
_ERASE_US = 45_000


class PowerCut(BaseException):
    """Unwinds the firmware from the middle of a flash write. It cannot catch this."""


class WatchdogTimeout(BaseException):
    """Unwinds the firmware when the watchdog runs out."""


class Serial:
    """`usb_cdc.console`. The host's end is `typed` and `take_output`."""

    def __init__(self) -> None:
        self.connected = True
        self.timeout: float | None = 1
        self.write_timeout: float | None = None
        self.typed: deque[int] = deque()
        self.output = bytearray()
        self.has_moved = False  # set by any byte in or out

    def readinto(self, buffer: bytearray) -> int:
        if not self.typed:
            if self.timeout != 0:
                raise RuntimeError("the firmware would block, reading the console")
            return 0
        count = min(len(buffer), len(self.typed))
        for index in range(count):
            buffer[index] = self.typed.popleft()
        self.has_moved = True
        return count

    def write(self, data: bytes | bytearray, start: int = 0, most: int | None = None) -> int:
        offered = data[start : None if most is None else start + most]
        taken = offered[: max(0, _FIFO_BYTES - len(self.output))]
        if len(taken) < len(offered) and self.write_timeout != 0:
            raise RuntimeError("the firmware would block, writing to the console")
        if taken:
            self.output += taken
            self.has_moved = True
        return len(taken)

    def take_output(self) -> bytes:
        data = bytes(self.output)
        self.output.clear()
        return data


class Flash:
    """`microcontroller.nvm`: one sector. Writing over anything but 0xFF erases all of it first."""

    def __init__(self, stall: Callable[[int], None]) -> None:
        self.data = bytearray(b"\xff" * _SECTOR_BYTES)
        self.writes = 0
        self.erases = 0
        self.cut_after_bytes: int | None = None  # cut the power this far into the next write
        self._stall = stall

    def __len__(self) -> int:
        return _SECTOR_BYTES

    def __getitem__(self, span: slice) -> bytearray:
        return self.data[span]

    def __setitem__(self, span: slice, values: bytes) -> None:
        start, stop, _ = span.indices(_SECTOR_BYTES)
        if stop - start != len(values):
            raise ValueError("Slice and value different lengths.")
        self.writes += 1
        if self.data[span].strip(b"\xff"):
            values = bytes(self.data[:start] + values + self.data[stop:])
            start = 0
            self.data[:] = b"\xff" * _SECTOR_BYTES
            self.erases += 1
            self._stall(_ERASE_US)
        cut_after, self.cut_after_bytes = self.cut_after_bytes, None
        programmed = values[:cut_after]
        self.data[start : start + len(programmed)] = programmed
        if cut_after is not None:
            raise PowerCut
        self._stall(_PROGRAM_US)


class WatchDogMode(Enum):
    RESET = 1


class Watchdog:
    """`microcontroller.watchdog`."""

    def __init__(self, now_us: Callable[[], int]) -> None:
        self._now_us = now_us
        self._mode: WatchDogMode | None = None
        self._timeout_us = 0
        self.timeout = 0.0
        self.deadline_us = math.inf

    @property
    def mode(self) -> WatchDogMode | None:
        return self._mode

    @mode.setter
    def mode(self, mode: WatchDogMode | None) -> None:
        if mode and int(self.timeout) > 8:
            raise ValueError("timeout must be <= 8")
        self._mode = mode
        self._timeout_us = round(self.timeout * 1e6)
        self.deadline_us = math.inf
        self.feed()

    def deinit(self) -> None:
        self.mode = None

    def feed(self) -> None:
        if self._mode:
            self.deadline_us = self._now_us() + self._timeout_us
