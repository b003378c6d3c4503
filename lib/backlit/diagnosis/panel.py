"""All tapped strings: has them vote, zone by zone, and sums up what their pins show."""

from backlit import faults
from backlit.chips import looks
from backlit.diagnosis.limits import CLEAR_OF_OFFSET_MV
from backlit.diagnosis.pin import Pin
from backlit.diagnosis.string import String, timed_table
from backlit.diagnosis.zone import Zone
from backlit.units import VOUT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.diagnosis.limits import Limits
    from backlit.diagnosis.vout import Vout
    from backlit.light.dimmer import Dimmer
    from backlit.sensing.taps import Taps

_BEATING_RIPPLE, _MIXED_RIPPLE = 256, 64  # in 256ths of it, from peak to peak
_TIMED_PERIOD_US = 3000  # whole milliseconds cannot time the scan against a shorter period


class Panel:
    def __init__(
        self,
        count: int,
        chip: "Chip",
        limits: "Limits",
        taps: "Taps",
        vout: "Vout",
        dimmer: "Dimmer",
    ) -> None:
        table = timed_table(chip, limits.lag_ms)
        self.strings = [
            String(Pin(taps.by_index[index], taps.mean_mv, limits), table, int(1000 * chip.drop_s))
            for index in taps.fitted
            if index < VOUT
        ]
        self._count = count
        self._limits = limits
        self._taps = taps
        self._dimmer = dimmer
        self._per_zone = per_zone = chip.strings_per_zone
        dim_current = int(256 * chip.start_analog_v * chip.a_per_v / dimmer.steps.full_a)
        self._zones: list[Zone] = []
        for _ in dimmer.duties:
            self._zones.append(Zone(limits, vout, len(self.strings), dim_current, self._zones))
        # Each zone with its strings; or, while they are at one duty, the first with all.
        self._apart = [
            (zone, [string for string in self.strings if string.index // per_zone == number])
            for number, zone in enumerate(self._zones)
        ]
        self._together = self.groups = [(self._zones[0], self.strings)]
        self._beat = 0
        self.begin(bytearray(count))

    def begin(self, listed: bytearray) -> None:
        for string in self.strings:
            string.begin(listed[string.index])
        self.has_suspect = False
        self.low_reason = 0  # of a string that was found open or grounded
        self.is_seen = False  # some pin has a reading,
        self.is_partly_seen = True  # but not every one
        self.are_all_up = False
        self.has_odd = False  # one is high, failed or under suspicion
        self.pulled_up = 0  # how many are where the chip pulls an open one
        self.is_dark = False  # none is up
        self.may_be_dark = False  # any that is, is pulled up
        self.is_regulating = False  # the pins are where the chip holds them
        self.is_sagging = False  # they are surely lower
        self.is_lifted = False  # even the lowest is higher than regulation allows,
        self.is_floating = False  # and in light so bright that this is no overshoot of VOUT
        self.has_lifted_pin = False  # the highest is
        self._failed = self._sinking = 0

    def open_vote(self, lag_share: int) -> None:
        self.groups = self._together
        duties = self._dimmer.duties
        number = 0
        for zone in self._zones:
            zone.open_vote(duties[number] + 128 >> 8, lag_share)
            if number and not zone.is_like(self._zones[0]):
                self.groups = self._apart
            number += 1

    def count_votes(self, zone: Zone, members: "list[String]", lag_share: int) -> None:
        for takes_failed in (False, True):
            if not (zone.voters or zone.sunk):  # rather a doubtful yardstick than none
                for string in members:
                    string.pin.read(zone, takes_failed or not string.has_failed)
        zone.count_votes(lag_share)

    def ripple_share(self) -> int:
        """The ripple that the mean leaves, in 256ths of a pin's level times the duty.

        Samples at all phases of the PWM average out, unless the scan keeps step with it.
        """
        period_us = self._dimmer.period_us
        slip_us = min(self._taps.round_ms, 1000) * 1000 % period_us
        slip_us = min(slip_us, period_us - slip_us) if period_us > _TIMED_PERIOD_US else 0
        beat = max(_MIXED_RIPPLE, _BEATING_RIPPLE - 3 * (slip_us << 8) // period_us)
        self._beat = max(beat, self._beat - 2)  # the past remembers a beat for a while
        return min(period_us * self._beat // (self._limits.least_lag_us + 1), 1 << 12)

    def judge(self, string: String, zone: Zone, board_signs: int, elapsed_ms: int) -> int:
        if self._sinking > 1:
            board_signs &= ~looks.DRAINED  # there is no telling through which
        if self._failed == (string.condition > 0):
            board_signs |= looks.ALONE
        if not zone.duty and not self._dimmer.duties[string.index // self._per_zone]:
            board_signs &= ~looks.HELD  # the chip does not look at a dark zone
        elif self._count == 1:
            board_signs &= ~looks.HELD  # and with no other string, it holds nothing
        return string.judge(zone, board_signs, elapsed_ms)

    def sum_up_strings(self) -> None:
        level = seen = up = pulled_up = high = 0
        self.has_suspect = False
        self.low_reason = self._failed = self._sinking = 0
        for zone, members in self.groups:
            for string in members:
                signs = string.signs
                if signs == looks.LEVEL and not (string.condition or string.is_suspect):
                    level += 1
                    continue
                seen += string.pin.mv >= 0
                up += string.pin.mv >= zone.sunk_mv
                pulled_up += signs & looks.PULLED_UP > 0
                high += signs & looks.HIGH > 0
                self._count_odd(string)
        self.is_seen = level + seen > 0
        self.is_partly_seen = level + seen < self._count
        self.are_all_up = level + up == self._count
        self.has_odd = high > 0 or self._failed > 0 or self.has_suspect
        self.pulled_up = pulled_up
        self.is_dark = not level + up
        self.may_be_dark = not level and up == pulled_up
        self.is_sagging = not (high and self._limits.pin_limit_mv)  # or else it is held back

    def _count_odd(self, string: String) -> None:
        self.has_suspect = self.has_suspect or string.is_suspect
        if not string.condition:
            self._sinking += string.history & looks.SANK > 0
            return
        self._failed += 1
        if string.signs & looks.ZERO:
            self.low_reason = faults.make_reason(string.condition, string.index + 1)

    def sum_up_zones(self) -> None:
        limits = self._limits
        is_fed = is_low = self.is_floating = self.is_lifted = self.has_lifted_pin = False
        for zone, _ in self.groups:
            is_fed = is_fed or zone.is_fed
            is_low = is_low or zone.lit_mv - zone.level_mv > CLEAR_OF_OFFSET_MV
            highest_mv = 2 * zone.headroom_mv + (limits.most_swing_mv * (256 - zone.duty) >> 8)
            highest_mv += limits.lit_spread_mv + zone.noise_mv + zone.moving_mv
            highest_mv += CLEAR_OF_OFFSET_MV
            self.has_lifted_pin = self.has_lifted_pin or zone.highest_mv > highest_mv
            if zone.lowest_mv > highest_mv:
                self.is_lifted = True
                self.is_floating = self.is_floating or zone.duty >= 128
        self.is_sagging = self.is_sagging and is_low and not is_fed
        self.is_regulating = is_fed and not self.is_floating

    def is_past_stale(self) -> bool:
        """Have the pins come to rest, with a past that holds more doubt than it is worth?"""
        for zone, _ in self.groups:
            if not 2 * zone.moving_mv < zone.margin_mv < 2 * zone.doubt_mv:
                return False
        return True

    def learn_duties(self, share: int) -> None:
        for zone in self._zones:
            zone.learn(share)

    def rest(self, is_for_long: bool) -> None:
        for zone in self._zones:
            zone.rest(is_for_long)
