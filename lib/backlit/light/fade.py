"""One zone's level on its way to a goal."""

LONGEST_FADE_MS = 3_600_000


class Fade:
    def __init__(self) -> None:
        self.level = 0
        self.goal = 0
        self._span = 0
        self._duration_ms = 0
        self._left_ms = 0
        self._shift = 0

    def aim(self, goal: int, duration_ms: int) -> None:
        """Set out from the present level, so that a fade in flight bends without a jump.

        A goal that is repeated can be reached sooner, but never later.
        """
        if goal == self.goal != self.level and duration_ms >= self._left_ms:
            return
        self.goal = goal
        self._span = goal - self.level
        self._duration_ms = self._left_ms = duration_ms
        self._shift = 6 if duration_ms > 100_000 else 0  # keeps the product a small integer

    def hold(self, level: int) -> None:
        self.level = self.goal = level

    def advance(self, elapsed_ms: int) -> None:
        left_ms = self._left_ms = self._left_ms - elapsed_ms
        if left_ms <= 0:
            self.level = self.goal
            return
        shift = self._shift
        level = self.goal - self._span * (left_ms >> shift) // (self._duration_ms >> shift)
        # Only the end of a fade is dark, and a fade from dark gives light from its first moment.
        self.level = level or 1
