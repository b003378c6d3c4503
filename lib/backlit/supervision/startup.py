"""Follows the chip's own start-up, to tell when its limits may be dropped."""

from backlit.clock import whole_ms
from backlit.units import FULL_DUTY

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.light import Limits


class Startup:
    def __init__(self, chip: "Chip") -> None:
        self._least_ms = whole_ms(chip.start_s)
        self._unseen_ms = whole_ms(chip.start_unseen_s)
        self._idle_ms = int(1000 * chip.start_idle_s)
        self.begin(0)

    def begin(self, work: int) -> None:
        """`work` is the time with PWM high that the chip needs, as duty times milliseconds."""
        self._age_ms = self._window_ms = 0
        self._work_left = work
        self._window_duty = FULL_DUTY
        self._last_window_duty = 0

    def advance(self, elapsed_ms: int, duty: int, is_seen_up: bool, limits: "Limits") -> bool:
        """Count time at this duty, and say whether start-up is over."""
        self._age_ms += elapsed_ms
        if self._work_left <= 0:
            age_ms = self._age_ms
            return age_ms >= self._least_ms and (is_seen_up or age_ms >= self._unseen_ms)
        if self._age_ms >= self._idle_ms:
            self._count_work(elapsed_ms, duty, limits)
        return False

    def _count_work(self, elapsed_ms: int, duty: int, limits: "Limits") -> None:
        # A duty waits for its period, so only the least of the last two periods is certain.
        self._window_duty = min(self._window_duty, duty)
        self._window_ms += elapsed_ms
        if self._window_ms >= limits.period_ms:
            certain_duty = min(self._window_duty, self._last_window_duty)
            if certain_duty:
                certain_duty = max(0, certain_duty - limits.dead_duty)
            self._work_left -= certain_duty * min(self._window_ms, 1000)
            self._last_window_duty = self._window_duty
            self._window_duty = FULL_DUTY
            self._window_ms = 0
