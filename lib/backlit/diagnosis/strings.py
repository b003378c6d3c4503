"""Names the string that has failed, once the evidence has lasted."""

from backlit import faults
from backlit.diagnosis.parked import HEALTHY, HIGH, LOW, PARKED, UNCLEAR, Parked
from backlit.diagnosis.survey import Survey, Zone
from backlit.units import FULL_DUTY, VOUT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.diagnosis.expected import Expected
    from backlit.light.dimmer import Dimmer
    from backlit.ports.interface import Board
    from backlit.sensing.taps import Taps

_LED_TAPS = (1 << VOUT) - 1
_LOW_MS = 24
_DRAIN_MS = 60  # for a grounded string to pull VOUT down, once nothing holds it up
_LONGEST_LATCH_MS = 700


class Strings:
    def __init__(
        self, board: "Board", chip: "Chip", expected: "Expected", taps: "Taps", dimmer: "Dimmer"
    ) -> None:
        count = board["leds"]["strings"]
        self.survey = Survey(chip, expected, taps, dimmer, count)
        self.found = bytearray(count)  # each string's fault in this run of the chip
        self.has_suspect = False
        self.is_unclear = False
        self.has_ground = False  # one of several low pins is grounded
        self.is_started = False
        self._has_regulated = False
        self.led_flag = -1  # whether the chip flags an LED fault; -1 if it cannot say
        # An open pin takes this long to leave the vote, and its neighbours look high till then.
        self.settle_ms = 4 * expected.lag_ms + 8

        self._chip = chip
        self._expected = expected
        self._taps = taps
        self._mv = taps.mv
        self._duties = dimmer.duties
        self._is_staggered = board["dimming"]["phase"] == "staggered"
        self._looks = bytearray(count)
        self._looks_ms = [0] * count
        self._parked = Parked(chip, expected, self.survey, count)
        self._started_ms = 0

    def begin(self) -> None:
        self.survey.begin()
        self._parked.begin()
        self._started_ms = 0
        self.has_suspect = self.is_unclear = self.has_ground = self.is_started = False
        for index in range(len(self.found)):
            self.found[index] = self._looks[index] = self._looks_ms[index] = 0

    def note_started(self) -> None:
        self.is_started = True

    def is_all_tapped(self) -> bool:
        return len(self.survey.tapped) == len(self.found) and not self._taps.lost & _LED_TAPS

    def judge(self, elapsed_ms: int, led_flag: int, has_regulated: bool) -> int:
        """Weigh one round of readings. Return the reason of a newly failed string, or 0."""
        self.led_flag = led_flag
        self._has_regulated = has_regulated
        survey = self.survey
        mv = self._mv
        looks_ms = self._looks_ms
        parked_mv = self._expected.parked_mv
        parked = self._parked
        is_settled = self._started_ms >= self.settle_ms
        if self.is_started and not is_settled:
            self._started_ms += elapsed_ms
        if not self.has_suspect and survey.lows == len(survey.watched) and mv[VOUT] < survey.sag_mv:
            return 0  # VOUT has yet to reach any string
        self.has_suspect = False
        for entry in survey.watched:
            index, zone = entry
            pin_mv = mv[index]
            if pin_mv < 0:
                looks_ms[index] = 0
                continue
            excess_mv = pin_mv - zone.pin_mv - survey.offset_mv
            if pin_mv < zone.low_mv:
                look = LOW if self._is_low_alone(index, zone) else HEALTHY
            elif parked_mv and parked.follow(index, pin_mv, is_settled) and self.led_flag:
                look = parked.look(index, zone, excess_mv, self.led_flag > 0)
            elif pin_mv >= survey.ceiling_mv or excess_mv > zone.band_mv + 500:
                look = self._look_at_high(index, zone, excess_mv)
            else:
                look = HEALTHY
            if look or looks_ms[index]:
                self.has_suspect = True
                fault = self._weigh(index, zone, look, elapsed_ms)
                if fault:
                    self.found[index] = fault
                    survey.watched.remove(entry)
                    return faults.make_reason(fault, index + 1)
        return 0

    def _weigh(self, index: int, zone: Zone, look: int, elapsed_ms: int) -> int:
        if look != self._looks[index] and self._looks_ms[index]:
            self._looks_ms[index] = max(0, self._looks_ms[index] - 3 * elapsed_ms)
            return 0
        self._looks[index] = look
        self._looks_ms[index] = held_ms = min(self._looks_ms[index] + elapsed_ms, 2000)
        if look == LOW:
            return self._name_low(index, zone, held_ms) if held_ms >= _LOW_MS else 0
        if held_ms < self.settle_ms:
            return 0
        self.is_unclear = self.is_unclear or (look == UNCLEAR and held_ms > 3 * self.settle_ms)
        return faults.LED_SHORT if look == HIGH else faults.LED_OPEN if look == PARKED else 0

    def _is_low_alone(self, index: int, zone: Zone) -> bool:
        """Is there proof that a whole string's pin would be well above this one?"""
        if self._looks[index] == LOW and self._looks_ms[index] >= _LOW_MS:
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
            is_sound = is_sound and (self._has_regulated or vout_mv >= survey.sag_mv)
        if not (is_sound or survey.voters > survey.lows):
            whole_mv = zone.pin_mv - expected.error_mv if vout_mv >= 0 else 0
        elif zone.least_mv >= 0:
            whole_mv = zone.least_mv
        else:
            whole_mv = zone.pin_mv + survey.offset_mv - zone.band_mv
        is_fed = vout_mv >= survey.sag_mv or (vout_mv < 0 and self.is_started and zone.duty > 230)
        return whole_mv > (survey.headroom_mv * 3 >> 2 if is_fed else 2 * expected.spread_mv + 300)

    def _name_low(self, index: int, zone: Zone, held_ms: int) -> int:
        """Open and grounded both read 0 V, but a grounded string drains VOUT."""
        survey = self.survey
        chip = self._chip
        vout_mv = self._mv[VOUT]
        if vout_mv < 0 or chip.pin_limit_v:
            is_due = not chip.parked_v or (held_ms >= self.settle_ms and self.is_started)
            return faults.LED_OPEN_OR_GROUND if is_due else 0  # else it may yet be parked
        if vout_mv < survey.sag_mv:
            if not self._has_regulated and survey.risen_ms < _DRAIN_MS:
                return 0  # VOUT is still on its way up
            self.has_ground = self.has_ground or self._count_lows() > 1
            return faults.LED_OPEN_OR_GROUND if self.has_ground else faults.LED_GROUND
        if survey.sunk_ms < _DRAIN_MS:  # the last of a drain is slow
            return faults.LED_OPEN_OR_GROUND if held_ms > _LONGEST_LATCH_MS + _DRAIN_MS else 0

        # In bright light the converter holds VOUT up until the chip has counted out and stopped.
        latch_ms = (self._expected.ground_latch_ms << 8) // zone.duty if zone.duty > 32 else 0
        latch_ms = min(max(latch_ms, self._expected.ground_latch_ms), _LONGEST_LATCH_MS)
        if held_ms <= latch_ms + _DRAIN_MS or (chip.parks_only_at_start and not self.is_started):
            return 0
        return faults.LED_OPEN if self._would_latch(index) else faults.LED_OPEN_OR_GROUND

    def _would_latch(self, index: int) -> bool:
        """Would the chip have stopped by now, if this pin were grounded?"""
        chip = self._chip
        if chip.parks_only_at_start and not self._parked.seen_lit >> index & 1:
            return False  # it may have taken the pin for unused
        if not self._duties[index // chip.strings_per_zone]:
            return False  # it does not look at a dark zone
        if chip.sees_one_fault and max(self.found):
            is_never_dark = self._is_staggered or max(self._duties) == FULL_DUTY
            return not is_never_dark
        return self._expected.ground_latch_ms > 0

    def _count_lows(self) -> int:
        count = 0
        for index, _ in self.survey.watched:
            count += self._looks[index] == LOW and self._looks_ms[index] > 0
        return count

    def _look_at_high(self, index: int, zone: Zone, excess_mv: int) -> int:
        survey = self.survey
        if not (survey.voters or survey.lows) and len(survey.tapped) > 1:
            return HEALTHY  # every pin is above VOUT's limit, so it is VOUT that reads wrongly
        # If the chip stops, a bright zone's pins float up together, past those of dim zones.
        is_with_zone = abs(self._mv[index] - zone.least_mv) < zone.band_mv
        is_floating = is_with_zone and excess_mv < zone.lit_drop_mv + zone.band_mv
        if is_floating and max(self._duties) != min(self._duties):
            return HEALTHY
        if survey.voters <= 2 and self._mv[VOUT] < 0:
            # Of two pins, the lower might be the failed one: parked, or on its way to zero.
            is_sinking = survey.offset_mv < -zone.band_mv - self._expected.error_mv
            if is_sinking or self._parked.is_near(zone.pin_mv + survey.offset_mv):
                return HEALTHY
        return UNCLEAR if self._parked.is_dropped(index, zone, excess_mv) else HIGH
