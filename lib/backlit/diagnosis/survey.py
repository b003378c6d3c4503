"""Holds each LED pin's reading against what a healthy string would show just now.

A tap reads a mix, by duty, of its pin lit and its pin floating, so no fixed threshold works.
Each reading has the expected value taken off, and what is left is compared with the median.
"""

from backlit.units import UNKNOWN, VOUT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.diagnosis.expected import Expected
    from backlit.light.dimmer import Dimmer
    from backlit.sensing.taps import Taps

_ABSTAINS = 1 << 28
_LEVEL_MV = 60


class Zone:
    def __init__(self) -> None:
        self.duty = 0  # in 256ths
        self.lit_drop_mv = 0  # how far being lit pulls the mean down
        self.pin_mv = 0  # of a healthy string, lagging as the taps do
        self.band_mv = 0  # how far healthy strings may differ
        self.low_mv = 0  # under this, a pin carries no current
        self.least_mv = UNKNOWN  # of the pins that look healthy


class Survey:
    def __init__(
        self, chip: "Chip", expected: "Expected", taps: "Taps", dimmer: "Dimmer", string_count: int
    ) -> None:
        self.zones = [Zone() for _ in range(len(dimmer.duties))]
        # Index and zone of each tapped string that has not been found failed.
        self.watched: list[tuple[int, Zone]] = []
        self.tapped = [
            (index, self.zones[index // chip.strings_per_zone])
            for index in range(string_count)
            if index in taps.fitted
        ]
        self.offset_mv = 0  # of the median pin from its expected value
        self.voters = 0  # pins that look healthy
        self.lows = 0
        self.ceiling_mv = 0  # no whole string's pin can be above this
        self.sag_mv = 0  # VOUT under this cannot light a whole string properly
        self.headroom_mv = 0
        self.sunk_ms = 0  # since VOUT last sank while under its due
        self.risen_ms = 0  # since it last rose
        self._level_mv = 0
        self._offsets = [0] * len(self.tapped)
        self._floating_mv = 0
        self._mv = taps.mv
        self._dimmer = dimmer
        self._expected = expected

    def begin(self) -> None:
        if len(self.watched) != len(self.tapped):
            self.watched = self.tapped[:]
        self.offset_mv = 0

    def predict(self, elapsed_ms: int, is_enabled: bool) -> None:
        expected = self._expected
        step = min(self._dimmer.current >> 10, 16)
        swing_mv = expected.swing_mv[step]
        self.headroom_mv = headroom_mv = expected.headroom_mv[step]
        self.sag_mv = expected.knee_mv + swing_mv // 2 - expected.spread_mv
        share = (elapsed_ms << 8) // (expected.lag_ms + elapsed_ms)

        vout_mv = self._mv[VOUT]
        if vout_mv < 0:
            floating_mv = swing_mv + headroom_mv + expected.spread_mv if is_enabled else 0
            self.ceiling_mv = _ABSTAINS
        else:
            floating_mv = max(0, vout_mv - expected.knee_mv)
            self._floating_mv += (floating_mv - self._floating_mv) * share >> 8
            highest_mv = max(floating_mv, self._floating_mv)
            self.ceiling_mv = highest_mv + expected.spread_mv + expected.error_mv
            if vout_mv < expected.shorted_mv:
                self.ceiling_mv = _ABSTAINS  # a pin that is up shows the VOUT tap to be wrong
            fall_mv = self._level_mv - vout_mv
            if abs(fall_mv) > _LEVEL_MV:
                self._level_mv = vout_mv
                if fall_mv < 0:
                    self.risen_ms = 0
                elif floating_mv < swing_mv:
                    self.sunk_ms = 0
            if self.risen_ms < 1000:
                self.risen_ms += elapsed_ms
            if self.sunk_ms < 1000:
                self.sunk_ms += elapsed_ms

        # One or two pins that read high may be shorted, and must not make the others look low.
        offset_mv = self.offset_mv if self.voters > 2 or self.offset_mv < 0 else 0
        duties = self._dimmer.duties
        index = 0
        uneven = max(duties) - min(duties) >> 8
        for zone in self.zones:
            zone.duty = duty = duties[index] + 128 >> 8 if is_enabled else 0
            index += 1
            zone.lit_drop_mv = swing_mv * duty >> 8
            change_mv = max(0, floating_mv - zone.lit_drop_mv) - zone.pin_mv
            zone.pin_mv += change_mv * share >> 8
            ripple_mv = (swing_mv * duty * (256 - duty) >> 16) * expected.ripple_share >> 8
            zone.band_mv = (
                2 * expected.spread_mv
                + ripple_mv
                + (zone.pin_mv >> 5)  # the dividers' tolerance
                + (abs(change_mv) >> 1)  # the filters differ while the pins move
                + (expected.error_mv * uneven >> 8)  # other zones' pins say less
            )
            spare_mv = (zone.pin_mv + offset_mv - zone.band_mv) // 6
            zone.low_mv = max(headroom_mv * 5 >> 4, spare_mv)
            zone.least_mv = UNKNOWN

    def vote(self) -> None:
        mv = self._mv
        offsets = self._offsets
        ceiling_mv = self.ceiling_mv
        voters = lows = 0
        for index, zone in self.watched:
            pin_mv = mv[index]
            if pin_mv < zone.low_mv:
                lows += pin_mv >= 0
            elif pin_mv < ceiling_mv:
                offsets[voters] = pin_mv - zone.pin_mv
                voters += 1
                if not 0 <= zone.least_mv <= pin_mv:
                    zone.least_mv = pin_mv
        self.voters = voters
        self.lows = lows
        self.offset_mv = 0
        if voters:
            for spare in range(voters, len(offsets)):
                offsets[spare] = _ABSTAINS
            offsets.sort()
            # Of two middle values, believe the one nearer to what was expected.
            lower_mv, upper_mv = offsets[voters - 1 >> 1], offsets[voters >> 1]
            self.offset_mv = lower_mv if abs(lower_mv) < abs(upper_mv) else upper_mv
