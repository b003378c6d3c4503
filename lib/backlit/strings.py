"""Names the string that has failed, once the evidence has lasted."""

from backlit import faults
from backlit.survey import Survey, Zone
from backlit.taps import VOUT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.parts import Parts

# What a pin looks like.
_HEALTHY, _LOW, _HIGH, _PARKED, _UNCLEAR = range(5)

_LOW_MS = 24
_DRAIN_MS = 60  # for a grounded string to pull VOUT down, once nothing holds it up
_LONGEST_LATCH_MS = 700


class Strings:
    def __init__(self, parts: "Parts", count: int) -> None:
        self.survey = Survey(parts, count)
        self.found = bytearray(count)  # each string's fault in this run of the chip
        self.has_suspect = False
        self.is_unclear = False
        self.is_started = False
        self.has_regulated = False  # since the light last came on
        self.led_flag = -1  # whether the chip flags an LED fault; -1 if it cannot say
        # An open pin takes this long to leave the vote, and its neighbours look high till then.
        self.settle_ms = 4 * parts.expected.lag_ms + 8

        self._chip = parts.chip
        self._ground_latch_ms = int(1000 * parts.chip.ground_latch_s)
        self._expected = parts.expected
        self._mv = parts.taps.mv
        self._looks = bytearray(count)
        self._looks_ms = [0] * count
        self._last_mv = [0] * count
        self._motion_mv = [0] * count
        self._never_parked = 0
        self._started_ms = 0

    def begin(self) -> None:
        survey = self.survey
        survey.watched.clear()
        survey.watched.extend(survey.tapped)
        survey.offset_mv = self._never_parked = self._started_ms = 0
        self.has_suspect = self.is_unclear = self.is_started = False
        for index in range(len(self.found)):
            self.found[index] = self._looks[index] = self._looks_ms[index] = 0

    def judge(self, elapsed_ms: int) -> int:
        """Weigh one round of readings. Return a new fault plus 32 times its string, or 0."""
        survey = self.survey
        mv = self._mv
        looks_ms = self._looks_ms
        parked_mv = self._expected.parked_mv
        if self.is_started and self._started_ms < self.settle_ms:
            self._started_ms += elapsed_ms
        self.has_suspect = False
        for entry in survey.watched:
            index, zone = entry
            pin_mv = mv[index]
            if pin_mv < 0:
                looks_ms[index] = 0
                continue
            excess_mv = pin_mv - zone.pin_mv - survey.offset_mv
            if pin_mv < zone.low_mv:
                look = _LOW if self._is_low_alone(index, zone) else _HEALTHY
            elif parked_mv and self._may_be_parked(index, pin_mv):
                look = self._look_at_parked(index, zone, excess_mv)
            elif pin_mv >= survey.ceiling_mv or excess_mv > zone.band_mv + 500:
                look = _HIGH if self._has_sound_peers(zone) else _HEALTHY
            else:
                look = _HEALTHY
            if look or looks_ms[index]:
                self.has_suspect = True
                fault = self._weigh(index, zone, look, elapsed_ms)
                if fault:
                    self.found[index] = fault
                    survey.watched.remove(entry)
                    return index + 1 << 5 | fault
        return 0

    def _weigh(self, index: int, zone: Zone, look: int, elapsed_ms: int) -> int:
        if look != self._looks[index] and self._looks_ms[index]:
            self._looks_ms[index] = max(0, self._looks_ms[index] - 3 * elapsed_ms)
            return 0
        self._looks[index] = look
        self._looks_ms[index] = held_ms = min(self._looks_ms[index] + elapsed_ms, 2000)
        if look == _LOW:
            return self._name_low(zone, held_ms) if held_ms >= _LOW_MS else 0
        if held_ms < self.settle_ms:
            return 0
        self.is_unclear = self.is_unclear or (look == _UNCLEAR and held_ms > 3 * self.settle_ms)
        return faults.LED_SHORT if look == _HIGH else faults.LED_OPEN if look == _PARKED else 0

    def _is_low_alone(self, index: int, zone: Zone) -> bool:
        """Is there proof that a whole string's pin would be well above this one?"""
        if self._looks[index] == _LOW and self._looks_ms[index] >= _LOW_MS:
            return True  # the proof may since have drained away with VOUT
        survey = self.survey
        expected = self._expected
        vout_mv = self._mv[VOUT]
        # A minority of lit pins could be shorted strings beside starved healthy ones.
        if vout_mv < 0:
            is_sound = survey.voters == survey.lows and self.is_started
            is_sound = is_sound and not self._chip.pin_limit_v
        else:
            is_sound = survey.voters > 0 and survey.offset_mv < expected.error_mv
            is_sound = is_sound and (self.has_regulated or vout_mv >= survey.sag_mv)
        if not (is_sound or survey.voters > survey.lows):
            whole_mv = zone.pin_mv - expected.error_mv if vout_mv >= 0 else 0
        elif zone.least_mv >= 0:
            whole_mv = zone.least_mv
        else:
            whole_mv = zone.pin_mv + survey.offset_mv - zone.band_mv
        is_fed = vout_mv >= survey.sag_mv or (vout_mv < 0 and self.is_started and zone.duty > 230)
        return whole_mv > (survey.headroom_mv * 3 >> 2 if is_fed else 2 * expected.spread_mv + 300)

    def _name_low(self, zone: Zone, held_ms: int) -> int:
        """Open and grounded both read 0 V, but a grounded string drains VOUT."""
        vout_mv = self._mv[VOUT]
        if vout_mv < 0 or self._chip.pin_limit_v:
            # A chip that parks an open pin needs a moment to do so.
            is_early = self._expected.parked_mv and held_ms < self.settle_ms
            return 0 if is_early else faults.LED_OPEN_OR_GROUND
        if vout_mv < self.survey.sag_mv:
            return faults.LED_GROUND
        if self.survey.level_ms < _DRAIN_MS:  # the last of a drain is slow
            return faults.LED_OPEN_OR_GROUND if held_ms > _LONGEST_LATCH_MS + _DRAIN_MS else 0
        if not self._ground_latch_ms:
            return faults.LED_OPEN_OR_GROUND if held_ms > _DRAIN_MS else 0
        # In bright light the converter holds VOUT up until the chip has counted out and stopped.
        latch_ms = (self._ground_latch_ms << 8) // zone.duty if zone.duty > 32 else 0
        latch_ms = min(max(latch_ms, self._ground_latch_ms), _LONGEST_LATCH_MS)
        return faults.LED_OPEN if held_ms > latch_ms + _DRAIN_MS else 0

    def _has_sound_peers(self, zone: Zone) -> bool:
        # Of two pins and no VOUT, the lower might be the failed one, parked.
        if self.survey.voters > 2 or self._mv[VOUT] >= 0:
            return True
        return not self._is_near_parked(zone.pin_mv + self.survey.offset_mv)

    def _is_near_parked(self, pin_mv: int) -> bool:
        parked_mv = self._expected.parked_mv
        return abs(pin_mv - parked_mv) < parked_mv >> 3

    def _may_be_parked(self, index: int, pin_mv: int) -> bool:
        if self._never_parked >> index & 1:
            return False
        step_mv = abs(pin_mv - self._last_mv[index])
        self._last_mv[index] = pin_mv
        self._motion_mv[index] = 3 * self._motion_mv[index] + step_mv >> 2
        if self._is_near_parked(pin_mv):
            return self.led_flag != 0
        if self._chip.parks_only_at_start and self._started_ms >= self.settle_ms:
            self._never_parked |= 1 << index
        return False

    def _look_at_parked(self, index: int, zone: Zone, excess_mv: int) -> int:
        """The pin is where the chip parks an open one; a healthy or a shorted one may be too."""
        if excess_mv < -zone.band_mv:
            return _PARKED
        peers_motion_mv = 1 << 20
        for other, _ in self.survey.watched:
            if other != index and not self._never_parked >> other & 1:
                peers_motion_mv = min(peers_motion_mv, self._motion_mv[other])
        # A parked pin shows none of the PWM ripple that its peers do.
        has_ripple = 16 * self._expected.noise_mv < 4 * peers_motion_mv < 1 << 20
        if has_ripple and 4 * self._motion_mv[index] < peers_motion_mv:
            return _PARKED if self.led_flag > 0 or self._chip.parks_only_at_start else _HEALTHY
        if excess_mv <= zone.band_mv:
            return _HEALTHY
        if self.led_flag > 0:
            return _PARKED  # a short that the chip had flagged would be unlit, and float higher
        # Could whole LEDs, shorted, lift a lit pin just this far above the lowest?
        expected = self._expected
        slack_mv = 2 * expected.spread_mv + 100
        rest_mv = (self._mv[index] - zone.least_mv + slack_mv) % expected.led_mv
        return _UNCLEAR if rest_mv <= 2 * slack_mv else _PARKED
