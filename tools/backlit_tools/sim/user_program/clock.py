"""A program's time. Each line costs some, so that a loop that polls the clock comes to its end."""

import asyncio
import calendar
import math
import selectors
import time
from collections.abc import Callable, Coroutine
from types import FrameType, SimpleNamespace
from typing import Any

LINE_US = 10  # about what CircuitPython takes on an RP2040
LONGEST_BUSY_S = 5
_MOST_OWED_US = 500  # the board catches up only this often, as a step of it is dear
_EPOCH_S = 946_684_800  # CircuitPython's clock starts in the year 2000


class Clock:
    def __init__(
        self,
        now_us: Callable[[], int],
        pass_time: Callable[[int], None],
        never_sleeps: Callable[[FrameType], None],
    ) -> None:
        self._now_us, self._pass_time, self._never_sleeps = now_us, pass_time, never_sleeps
        self._boot_us = now_us()
        self._owed_us = 0
        self._busy_us = 0  # since the program last slept or looked at a clock

    def count_line(self, frame: FrameType, event: str, _: object) -> Any:
        """A trace function, for the frames of the program and its libraries."""
        if event == "line":
            self._owed_us += LINE_US
            self._busy_us += LINE_US
            if self._owed_us >= _MOST_OWED_US:
                if self._busy_us >= LONGEST_BUSY_S * 1_000_000:
                    self._never_sleeps(frame)
                self.spend(0)
        return self.count_line

    def spend(self, duration_us: int) -> None:
        """Bring the board up to the program's time, and then this much further."""
        owed_us, self._owed_us = self._owed_us, 0
        self._pass_time(owed_us + duration_us)

    def sleep(self, seconds: float) -> None:
        if seconds < 0:
            raise ValueError("sleep length must be non-negative")
        self._busy_us = 0
        self.spend(math.ceil(seconds * 1e6 - 1e-6))

    def monotonic_ns(self) -> int:
        self._busy_us = 0
        return (self._now_us() + self._owed_us - self._boot_us) * 1000

    def monotonic(self) -> float:
        return self.monotonic_ns() / 1e9

    def time_module(self) -> SimpleNamespace:
        def seconds() -> int:
            return _EPOCH_S + int(self.monotonic())

        return SimpleNamespace(
            sleep=self.sleep,
            monotonic=self.monotonic,
            monotonic_ns=self.monotonic_ns,
            time=seconds,
            localtime=lambda secs=None: time.gmtime(seconds() if secs is None else secs),
            mktime=calendar.timegm,
            struct_time=time.struct_time,
        )

    def asyncio_module(self) -> SimpleNamespace:
        """CPython's own, on a loop that waits in simulated time."""
        clock = self

        class Selector(selectors.SelectSelector):
            def select(self, timeout: float | None = None) -> list[Any]:
                clock.sleep(1 if timeout is None else timeout)
                return []

        class Loop(asyncio.SelectorEventLoop):
            def time(self) -> float:
                return clock.monotonic()

            def __del__(self) -> None:
                """One that was paused for good is still running, and cannot be closed."""

        loop = Loop(Selector())

        def run(main: Coroutine[Any, Any, Any]) -> Any:
            return loop.run_until_complete(main)

        own = {
            "run": run,
            "create_task": loop.create_task,
            "get_event_loop": lambda: loop,
            "new_event_loop": lambda: loop,
            "sleep_ms": lambda ms: asyncio.sleep(ms / 1000),
        }
        asyncio.set_event_loop(loop)
        return SimpleNamespace(**vars(asyncio) | own)
