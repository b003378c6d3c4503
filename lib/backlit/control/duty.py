"""Measures a duty from samples of high time, with no knowledge of its frequency or its edges.

A sample begins and ends in mid-period, so the high time so far runs ahead of its true share, or
behind it, by up to duty x (1 - duty) x period. That is the ripple. Two things keep it out:

- Both ends of the measuring window are averaged over a block, which evens out a slow input.
- The result is held until the high time has drifted further than ripple could take it.
"""

from backlit.light.curve import FULL_LIGHT

_BLOCK_US = 20_000
_WINDOW_BLOCKS = 7  # so that a change has gone through in 180 ms
_LONGEST_PERIOD_US = 10_000
_NEARLY_FULL = FULL_LIGHT - FULL_LIGHT // 1000  # the counter and the clock are read a moment apart
_BLOCK_GRAIN = 2 * FULL_LIGHT // _BLOCK_US  # both count whole microseconds
_WINDOW_GRAIN = _BLOCK_GRAIN // _WINDOW_BLOCKS


def _share(high_us: int, total_us: int) -> int:
    """Of FULL_LIGHT. A long division in two steps keeps to small integers."""
    high_us <<= 10
    return (high_us // total_us << 10) + (high_us % total_us << 10) // total_us


class DutyMeter:
    def __init__(self) -> None:
        self.share = 0  # of FULL_LIGHT

        # The block so far, and the sums of that over its samples, from which to find its middle.
        self._high_us = self._total_us = 0
        self._high_sum = self._total_sum = self._samples = 0
        self._due_us = _BLOCK_US

        # The window is made of steps, each from the middle of one block to that of the next.
        self._highs_us = [0] * _WINDOW_BLOCKS
        self._totals_us = [_BLOCK_US] * _WINDOW_BLOCKS
        self._oldest = 0
        self._rest_high_us = 0  # from the middle of the last block to its end
        self._rest_total_us = _BLOCK_US // 2

        self._longest_us = 0  # of the recent samples
        self._ahead = self._behind = 0  # the drift, in shares of a block
        self._blocks_to_follow = 0

    def add(self, high_us: int, total_us: int) -> bool:
        """Take a sample, which is 0 of 0 after a stall. True if `share` was worked out anew."""
        if not 0 < total_us <= self._longest_us:
            self._longest_us = total_us or _LONGEST_PERIOD_US
        self._high_us = high_us = self._high_us + high_us
        self._total_us = total_us = self._total_us + total_us
        self._high_sum += high_us
        self._total_sum += total_us
        self._samples += 1
        return total_us >= self._due_us and self._end_block()

    def _end_block(self) -> bool:
        middle_high_us = self._high_sum // self._samples
        middle_total_us = self._total_sum // self._samples
        high_us = self._highs_us[self._oldest] = self._rest_high_us + middle_high_us
        total_us = self._totals_us[self._oldest] = self._rest_total_us + middle_total_us
        self._oldest = (self._oldest + 1) % _WINDOW_BLOCKS
        self._rest_high_us = self._high_us - middle_high_us
        self._rest_total_us = self._total_us - middle_total_us
        self._due_us = max(self._due_us - self._total_us + _BLOCK_US, _BLOCK_US // 2)
        self._high_us = self._total_us = self._high_sum = self._total_sum = self._samples = 0
        self._longest_us -= self._longest_us >> 6

        share = self.share
        ripple = (share >> 5) * (FULL_LIGHT - share >> 7) >> 8  # duty x (1 - duty)
        # 0.3% of full light at half duty, and less towards the ends.
        dead_band = ripple // 96 + (share >> 10) + _WINDOW_GRAIN
        if not self._blocks_to_follow:
            error = (_share(high_us, total_us) - share) * (total_us >> 8) // (_BLOCK_US >> 8)
            if not self._has_drifted(error, ripple, dead_band):
                return False
            self._ahead = self._behind = 0
            self._blocks_to_follow = _WINDOW_BLOCKS + 2  # until the change fills the window
        self._blocks_to_follow -= 1
        measured = _share(sum(self._highs_us), sum(self._totals_us))
        if self._blocks_to_follow and abs(measured - share) <= dead_band:
            return False
        if measured < 2 * _WINDOW_GRAIN:
            measured = 0  # or the dead band could hide a host that has gone dark
        self.share = FULL_LIGHT if measured > _NEARLY_FULL else measured
        return True

    def _has_drifted(self, error: int, ripple: int, dead_band: int) -> bool:
        self._ahead = max(0, self._ahead + error - dead_band)
        self._behind = max(0, self._behind - error - dead_band)
        # A block's mean evens out all but periods about as short as a sample.
        period_us = min(self._longest_us, _LONGEST_PERIOD_US) + 1500
        allowed = (ripple >> 4) * period_us // (_BLOCK_US >> 4) + _BLOCK_GRAIN
        return max(self._ahead, self._behind) > allowed
