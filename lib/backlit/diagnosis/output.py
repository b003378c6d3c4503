"""Judges the converter's output as a whole: shorted, too high, or not regulating."""

from backlit import faults
from backlit.units import VOUT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.diagnosis.expected import Expected
    from backlit.diagnosis.strings import Strings
    from backlit.light.dimmer import Dimmer
    from backlit.sensing.taps import Taps

_SHORT_MS = 16
_HIGH_MS = 400
_STALL_MS = 300
_NO_START_MS = 800


class Output:
    def __init__(
        self, chip: "Chip", expected: "Expected", taps: "Taps", dimmer: "Dimmer", strings: "Strings"
    ) -> None:
        self._chip = chip
        self._expected = expected
        self._mv = taps.mv
        self._dimmer = dimmer
        self._strings = strings
        self._rise_ms = int(1000 * chip.start_on_s)
        self.begin()

    def begin(self) -> None:
        self.is_regulating = False
        self.is_seen_up = False  # VOUT has risen and levelled off
        self.has_doubt = False
        self.was_high = False
        self._was_flagged_first = False
        self.has_regulated = False  # since the light last came on
        self._short_ms = self._high_ms = self._stall_ms = self._level_ms = self._level_mv = 0

    def is_vout_known(self) -> bool:
        return self._mv[VOUT] >= 0

    def judge(self, elapsed_ms: int) -> int:
        """Weigh one round of readings, and return a fault of the whole driver, or 0."""
        expected = self._expected
        strings = self._strings
        survey = strings.survey
        vout_mv = self._mv[VOUT]
        # Pins far above their due are unlit and floating, or VOUT has run away.
        is_floating = survey.offset_mv > expected.error_mv + survey.zones[0].band_mv
        if vout_mv >= 0:
            is_stalled = is_floating or vout_mv < survey.sag_mv
            is_high = vout_mv > expected.high_mv
        else:
            is_stalled = survey.lows > survey.voters
            is_high = is_floating
        self.is_regulating = not is_stalled and (vout_mv >= 0 or survey.voters > 0)
        self.has_doubt = is_stalled
        if not strings.is_started:
            # A grounded string, too, makes VOUT level off, so every pin must be seen whole.
            is_whole = survey.voters == len(survey.watched) and strings.is_all_tapped()
            self._watch_rise(elapsed_ms, vout_mv, is_high or not is_whole)
        elif self.is_regulating:
            self.has_regulated = True
            if not (is_high or self._stall_ms or self._high_ms or self._short_ms):
                self.was_high = False
                return 0

        if 0 <= vout_mv < expected.shorted_mv:
            return self._count_collapse(elapsed_ms)
        self._short_ms = 0
        if is_high:
            return self._count_high(elapsed_ms, vout_mv)
        self._high_ms = 0
        self.was_high = self.was_high and not strings.is_started
        if is_stalled and strings.is_started:
            return self._count_stall(elapsed_ms)
        self._stall_ms = max(0, self._stall_ms - elapsed_ms)
        return 0

    def _watch_rise(self, elapsed_ms: int, vout_mv: int, is_amiss: bool) -> None:
        survey = self._strings.survey
        zone = survey.zones[0]
        level_mv = vout_mv if vout_mv >= 0 else zone.pin_mv + survey.offset_mv
        if is_amiss or not self.is_regulating or abs(level_mv - self._level_mv) > zone.band_mv >> 1:
            self._level_mv = level_mv
            self._level_ms = 0
            return
        # Level for an eighth of the time that the whole rise takes at this duty.
        self._level_ms += elapsed_ms
        self.is_seen_up = self._level_ms >= max(16, (self._rise_ms << 5) // max(1, zone.duty))

    def _count_collapse(self, elapsed_ms: int) -> int:
        strings = self._strings
        chip = self._chip
        if not chip.discharges_vout:  # a boost's output never falls below its supply
            self._short_ms += elapsed_ms
            return faults.VOUT_SHORT if self._short_ms >= _SHORT_MS else 0
        # This output starts from zero, and returns there whenever the chip stops. It flags a
        # short once its counter has run out, and heat not at all.
        if not self._short_ms:
            self._was_flagged_first = strings.led_flag > 0  # so a string, not VOUT, stopped it
        self._short_ms += elapsed_ms * strings.is_started
        if self._short_ms < self._expected.ground_latch_ms + _SHORT_MS:
            return 0
        if strings.led_flag < 0 or self._was_flagged_first:
            return faults.DRIVER
        return faults.VOUT_SHORT if strings.led_flag else faults.OVERCURRENT_OR_THERMAL

    def _count_high(self, elapsed_ms: int, vout_mv: int) -> int:
        self.was_high = True
        self._high_ms += elapsed_ms
        is_dim = min(self._dimmer.duties) < 6500
        if self._high_ms < _HIGH_MS + is_dim * self._expected.slow_fall_ms:
            return 0
        if self._strings.has_suspect:
            return 0
        return faults.OVERVOLTAGE if vout_mv >= 0 else faults.DRIVER

    def _count_stall(self, elapsed_ms: int) -> int:
        strings = self._strings
        if self._chip.pin_limit_v and max(strings.found):
            return 0  # the chip holds VOUT back for a shorted string, which is reported already
        self._stall_ms += elapsed_ms
        limit_ms = _STALL_MS if self.has_regulated else _NO_START_MS
        if self._stall_ms < limit_ms + strings.has_suspect * _STALL_MS:
            return 0
        return faults.DRIVER if self.has_regulated else faults.NO_START
