"""All tapped strings: has each judged beside its neighbours, and sums up what their pins show."""

from backlit import faults
from backlit.chips import looks
from backlit.diagnosis.string import NO_NEWS, String
from backlit.diagnosis.zone import Zone
from backlit.units import VOUT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from backlit.chips.base import Chip
    from backlit.diagnosis.limits import Limits
    from backlit.diagnosis.vout import Vout
    from backlit.light.dimmer import Dimmer
    from backlit.sensing.taps import Taps

_CONFIRM_MS = 24  # more than one round
_STEADY_MS = 200  # a contact that has held this long is taken for mended
_BEATING_RIPPLE, _MIXED_RIPPLE = 192, 64  # in 256ths of it, from peak to peak
_TIMED_PERIOD_US = 3000  # whole milliseconds cannot time the scan against a shorter period
_CLEAR_OF_OFFSET_MV = 800  # no offset or noise at the ADC passes for this much at a pin


def _least_ms(condition: int, signs: int, lag_ms: int) -> int:
    """How long signs must last for the taps' sake, beyond what the chip needs."""
    if condition == looks.WHOLE or signs & looks.MENDED:
        return _STEADY_MS
    if condition == looks.DROPPED:
        return 3 * lag_ms  # a shorted string's pin passes through the floating level
    if signs & looks.ZERO:
        return _CONFIRM_MS
    return lag_ms + _CONFIRM_MS  # a sinking pin makes others look high until it leaves the vote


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
        drop_ms = int(1000 * chip.drop_s)
        self.strings = [
            String(taps.by_index[index], taps.mean_mv, limits, drop_ms)
            for index in taps.fitted
            if index < VOUT
        ]
        self._count = count
        self._limits = limits
        self._taps = taps
        self._vout = vout
        self._dimmer = dimmer
        self._beat = 0
        self._table = [
            (condition, signs, int(1000 * chip_s) + _least_ms(condition, signs, limits.lag_ms))
            for condition, signs, chip_s in chip.looks
        ]
        self._per_zone = per_zone = chip.strings_per_zone
        self._zones = [Zone(limits, vout, len(self.strings)) for _ in dimmer.duties]
        self._members = [
            [string for string in self.strings if string.tap.index // per_zone == zone]
            for zone in range(len(self._zones))
        ]
        self._are_alike = True  # then the first zone stands for all
        self._dim_current = int(256 * chip.start_analog_v * chip.a_per_v / dimmer.steps.full_a)
        self.begin(bytearray(count))

    def begin(self, listed: bytearray) -> None:
        for string in self.strings:
            string.begin(listed[string.tap.index])
        self.has_suspect = False
        self.low_reason = 0  # of a string that was found open or grounded
        self.is_seen = False  # some pin has a reading,
        self.is_partly_seen = True  # but not every one
        self.are_all_up = False
        self.is_regulating = False  # the pins are where the chip holds them
        self.is_sagging = False  # they are surely lower
        self.is_dark = False  # none is up
        self.may_be_dark = False  # any that is, is where the chip pulls an open one
        self.is_floating = False  # in bright light, even the lowest is as high as an unlit one
        self.is_lifted = False  # even the lowest is higher than that

    def vote(self, lag_share: int) -> None:
        zones = self._zones
        self._are_alike = True
        for index in range(len(zones)):
            zones[index].open_vote(self._dimmer.duties[index] + 128 >> 8, lag_share)
            self._are_alike = self._are_alike and zones[index].is_like(zones[0])
        ripple_share = self._ripple_share()
        for index in range(1 if self._are_alike else len(zones)):
            zone = zones[index]
            members = self.strings if self._are_alike else self._members[index]
            for string in members:
                string.read_pin()
                if string.is_trusted():
                    string.vote(zone)
            if not zone.voters:  # rather a doubtful yardstick than none
                for string in members:
                    if not string.is_trusted():
                        string.vote(zone)
            zone.count_votes(lag_share, ripple_share)
        if self._vout.current < self._dim_current:
            for string in self.strings:
                string.note_dim()

    def _ripple_share(self) -> int:
        """The ripple that the mean leaves, in 256ths of a pin's level times the duty.

        Samples at all phases of the PWM average out. They do not while the scan keeps step with it.
        """
        period_us = self._dimmer.period_us
        slip_us = min(self._taps.round_ms, 1000) * 1000 % period_us
        slip_us = min(slip_us, period_us - slip_us) if period_us > _TIMED_PERIOD_US else 0
        beat = max(_MIXED_RIPPLE, _BEATING_RIPPLE - (slip_us << 10) // period_us)
        self._beat = max(beat, self._beat - 2)  # the past remembers a beat for a while
        return min(period_us * self._beat // (self._limits.least_lag_us + 1), 1 << 12)

    def zone_of(self, string: String) -> Zone:
        return self._zones[0 if self._are_alike else string.tap.index // self._per_zone]

    def read_signs(self, board_signs: int) -> None:
        for string in self.strings:
            string.read_signs(self.zone_of(string), self._vout.mv, board_signs)

    def match(
        self, board_signs: int, elapsed_ms: int, tell: "Callable[[String, int], None]"
    ) -> None:
        """Tell of each string that is found in a new condition."""
        new_zeros = failed = 0
        for string in self.strings:
            failed += string.condition > 0
            new_zeros += not string.condition and string.signs & looks.ZERO > 0
        if new_zeros > 1:
            board_signs &= ~looks.DRAINED  # there is no telling through which
        self.has_suspect = False
        self.low_reason = 0
        for string in self.strings:
            signs = board_signs | (looks.ALONE if failed == (string.condition > 0) else 0)
            if not self._dimmer.duties[string.tap.index // self._per_zone]:
                signs &= ~looks.HELD  # the chip does not look at a dark zone
            news = string.match(self._table, self.zone_of(string), signs, elapsed_ms)
            if news != NO_NEWS:
                tell(string, news)
            self.has_suspect = self.has_suspect or string.is_suspect
            if string.condition and string.signs & looks.ZERO:
                self.low_reason = faults.make_reason(string.condition, string.tap.index + 1)

    def sum_up(self) -> None:
        limits = self._limits
        seen = up = pulled_up = 0
        has_short = False
        for string in self.strings:
            seen += string.pin_mv >= 0
            if string.pin_mv >= self.zone_of(string).sunk_mv:
                up += 1
                pulled_up += string.signs & looks.PULLED_UP > 0
                has_short = has_short or string.signs & looks.HIGH > 0
        self.is_seen = seen > 0
        self.is_partly_seen = seen < self._count
        self.is_dark = not up
        self.may_be_dark = up == pulled_up
        self.are_all_up = up == self._count
        self.is_floating = self.is_lifted = self.is_regulating = False
        self.is_sagging = not (has_short and limits.pin_limit_mv)
        is_clear = False
        for index in range(1 if self._are_alike else len(self._zones)):
            zone = self._zones[index]
            if zone.level_mv > zone.lit_mv * 3 >> 2:
                self.is_regulating = up > 0
                self.is_sagging = False
            is_clear = is_clear or zone.lit_mv - zone.level_mv > _CLEAR_OF_OFFSET_MV
            unlit_mv = limits.most_swing_mv * (256 - zone.duty) >> 8
            slack_mv = limits.lit_spread_mv + zone.noise_mv + zone.doubt_mv + _CLEAR_OF_OFFSET_MV
            if zone.lowest_mv > 2 * zone.headroom_mv + unlit_mv + slack_mv:
                self.is_lifted = True
                self.is_floating = self.is_floating or zone.duty >= 128
        self.is_sagging = self.is_sagging and is_clear
        self.is_regulating = self.is_regulating and not self.is_floating

    def learn(self, share: int) -> None:
        for string in self.strings:
            string.learn(self.zone_of(string), share)
        for zone in self._zones:
            zone.learn(share)

    def forget(self) -> None:
        for zone in self._zones:
            zone.forget()
