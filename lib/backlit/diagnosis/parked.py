"""Tells a pin that the chip has given up on, and pulled up, from a lit one at the same voltage."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.diagnosis.expected import Expected
    from backlit.diagnosis.survey import Survey, Zone

# What a pin looks like.
HEALTHY, LOW, HIGH, PARKED, UNCLEAR = range(5)


class Parked:
    def __init__(self, chip: "Chip", expected: "Expected", survey: "Survey", count: int) -> None:
        self.seen_lit = 0  # a bit for each string that was whole after this start
        self._only_at_start = chip.parks_only_at_start
        self._expected = expected
        self._survey = survey
        self._last_mv = [0] * count
        self._motion_mv = [0] * count

    def begin(self) -> None:
        self.seen_lit = 0

    def is_near(self, pin_mv: int) -> bool:
        parked_mv = self._expected.parked_mv
        return abs(pin_mv - parked_mv) < parked_mv >> 3

    def follow(self, index: int, pin_mv: int, is_settled: bool) -> bool:
        """Take this round's reading, and say whether the pin could be parked."""
        step_mv = abs(pin_mv - self._last_mv[index])
        self._last_mv[index] = pin_mv
        self._motion_mv[index] = 3 * self._motion_mv[index] + step_mv >> 2
        if self.seen_lit >> index & 1:
            return False
        is_near = self.is_near(pin_mv)
        if self._only_at_start and is_settled and not is_near:
            self.seen_lit |= 1 << index
        return is_near

    def look(self, index: int, zone: "Zone", excess_mv: int, is_flagged: bool) -> int:
        if excess_mv < -zone.band_mv:
            return PARKED
        if self._is_still(index):
            return PARKED if is_flagged or self._only_at_start else HEALTHY
        if excess_mv <= zone.band_mv:
            return HEALTHY
        if is_flagged:
            return PARKED  # a short that the chip had flagged would be unlit, and float higher
        # Could whole LEDs, shorted, lift a lit pin just this far above the lowest?
        slack_mv = 2 * self._expected.spread_mv + 100
        rest_mv = (self._last_mv[index] - zone.least_mv + slack_mv) % self._expected.led_mv
        return UNCLEAR if rest_mv <= 2 * slack_mv else PARKED

    def is_dropped(self, index: int, zone: "Zone", excess_mv: int) -> bool:
        """Is a high pin that of a whole string, unlit?

        A chip that restarts by itself, after a dip too short to see, may take one for unused.
        """
        is_floating = abs(excess_mv - zone.lit_drop_mv) < self._expected.led_mv >> 1
        return self._only_at_start and is_floating and (zone.duty > 240 or self._is_still(index))

    def _is_still(self, index: int) -> bool:
        """Does the pin lack the PWM ripple that all its peers show?"""
        least_mv = -1
        for other, _ in self._survey.watched:
            if other != index and not 0 <= least_mv <= self._motion_mv[other]:
                least_mv = self._motion_mv[other]
        return least_mv > 4 * max(self._expected.noise_mv, self._motion_mv[index])
