"""Follows the chip's own start-up, to tell when its limits may be dropped."""

import math

from backlit.clock import whole_ms
from backlit.units import FULL_DUTY

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip


class Startup:
    def __init__(self, chip: "Chip", period_ns: int) -> None:
        self.period_ms = whole_ms(period_ns / 1e9)
        self._least_ms = whole_ms(chip.start_s)
        self._unseen_ms = whole_ms(chip.start_unseen_s)
        self._dead_duty = math.ceil(chip.start_dead_s * 1e9 / period_ns * FULL_DUTY)
        self._work = math.ceil(chip.start_on_s * 1000 * FULL_DUTY)  # duty times milliseconds
        self.begin()

    def begin(self) -> None:
        self._age_ms = self._window_ms = 0
        self._work_left = self._work
        self._window_duty = FULL_DUTY
        self._last_window_duty = 0

    def advance(self, elapsed_ms: int, duty: int, is_seen_up: bool) -> bool:
        """Count time at this duty, and say whether start-up is over."""
        self._age_ms += elapsed_ms
        if self._work_left > 0:
            self._count_work(elapsed_ms, duty)
            return False
        return self._age_ms >= self._least_ms and (is_seen_up or self._age_ms >= self._unseen_ms)

    def _count_work(self, elapsed_ms: int, duty: int) -> None:
        # A duty waits for its period, so only the least of the last two periods is certain.
        self._window_duty = min(self._window_duty, duty)
        self._window_ms += elapsed_ms
        if self._window_ms >= self.period_ms:
            certain_duty = min(self._window_duty, self._last_window_duty) - self._dead_duty
            self._work_left -= max(0, certain_duty) * min(self._window_ms, 1000)
            self._last_window_duty = self._window_duty
            self._window_duty = FULL_DUTY
            self._window_ms = 0

    def longest_ms(self, duty: int, is_tapped: bool) -> int:
        work_ms = self._work and self._work // max(1, duty - self._dead_duty) + 2 * self.period_ms
        return max(work_ms, self._least_ms, 0 if is_tapped else self._unseen_ms)
