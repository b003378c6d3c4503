"""Measuring time. Nothing keeps a time of day, so nothing minds the tick counter's wrap."""

import math

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

TICKS_MASK = (1 << 29) - 1


def whole_ms(seconds: float) -> int:
    """Ticks that are sure to span this time, as the first may be about to end."""
    return math.ceil(seconds * 1000) + 1


class Stopwatch:
    def __init__(self, ticks: "Callable[[], int]", since: "int | None" = None) -> None:
        self._ticks = ticks
        self._since = ticks() if since is None else since

    def read(self) -> int:
        return (self._ticks() - self._since) & TICKS_MASK

    def lap(self) -> int:
        """Read it, and start it again."""
        since = self._since
        self._since = self._ticks()
        return (self._since - since) & TICKS_MASK


class LoopTimes:
    """How long the loop's passes take."""

    def __init__(self, ticks_us: "Callable[[], int]") -> None:
        self._ticks_us = ticks_us
        self._counted_us = ticks_us()
        self.restart()

    def restart(self) -> None:
        self.total_us = self.worst_us = 0
        self.passes = -1  # the pass that restarts this is a slow one: leave it out

    def count(self) -> None:
        now_us = self._ticks_us()
        pass_us = (now_us - self._counted_us) & TICKS_MASK
        self._counted_us = now_us
        self.passes = passes = self.passes + 1
        if passes <= 0:
            return
        self.total_us = total_us = self.total_us + pass_us
        if pass_us > self.worst_us:
            self.worst_us = min(pass_us, 99_999_999)
        if total_us > 1 << 28:
            self.total_us = total_us >> 1
            self.passes = passes + 1 >> 1
