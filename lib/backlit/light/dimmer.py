"""Turns each zone's level into one current and a duty for each zone."""

import math

from backlit.light.current import FULL_CURRENT, CurrentSteps
from backlit.light.curve import FULL_LIGHT, Curve
from backlit.light.fade import Fade
from backlit.units import FULL_DUTY, FULL_LEVEL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.ports.interface import Board, Pwm

_START_LIGHT = 0.018  # a start may be this bright to be quick, as nobody sees a flash under 2%
_QUICK_START_S = 0.4


def _small(duty: int) -> int:
    """A result of long-integer sums stays a long integer, and would make garbage in every use."""
    return int(float(duty))


class Dimmer:
    def __init__(self, board: "Board", chip: "Chip", pwm: "Pwm", zone_count: int) -> None:
        self.steps = steps = CurrentSteps(board, chip)
        self.fades = [Fade() for _ in range(zone_count)]
        self.duties = [0] * zone_count
        self.current = steps.floor >> 10  # 16384 is full
        self.dac_code = steps.floor_code
        self.ceiling = FULL_LEVEL  # no zone is brighter, wherever its fade has got to
        self.is_lit = False
        self.is_moving = False
        self.was_lit = 0  # a bit for each zone that was lit before the last update
        self._lights = [0] * zone_count
        self._step = 0
        self._least_step = 0
        self._first_low_light = int(FULL_LIGHT * chip.first_low_a / steps.full_a)

        high_ns = math.ceil(chip.shortest_high_s * 1e9)
        if chip.longest_low_s:
            high_ns = max(high_ns, pwm.period_ns - int(chip.longest_low_s * 0.999e9))
        self._running_duty = self._least_duty = max(1, _small(pwm.least_duty(high_ns)))
        self._most_duty = _small(pwm.greatest_duty(math.ceil(chip.shortest_low_s * 1e9)))
        if self._least_duty > self._most_duty:
            raise ValueError("the chip's shortest pulses do not fit: lower dimming.frequency")
        self.start_duty = max(self._least_duty, self._find_start_duty(chip, pwm))
        # Between the longest pulse and 100% lie no duties. If that gap is wide enough to see,
        # the light in it is made from the longest pulse and more current.
        longest = self._most_duty / FULL_DUTY
        self._gap_start = int(steps.floor * longest) if longest < 0.985 else FULL_CURRENT
        self._gap_gain = min(1023, math.ceil(256 / longest))

        self.floor = steps.floor / FULL_CURRENT
        if board["dimming"]["mode"] != "analog":
            self.floor *= self._least_duty / FULL_DUTY
        self.curve = Curve(board["dimming"]["curve"], self.floor)

    def _find_start_duty(self, chip: "Chip", pwm: "Pwm") -> int:
        period_s = pwm.period_ns / 1e9
        high_s = chip.start_duty * 1.01 * period_s
        if chip.start_dead_s:
            quick_s = chip.start_dead_s + chip.start_on_s * period_s / _QUICK_START_S
            dim_s = _START_LIGHT * FULL_CURRENT / self.steps.floor * period_s
            high_s = max(high_s, chip.start_dead_s + 1e-6, min(quick_s, dim_s))
        duty = _small(pwm.least_duty(math.ceil(min(high_s, period_s) * 1e9)))
        return duty if duty <= self._most_duty else FULL_DUTY

    def cap(self, ceiling: int) -> None:
        self.ceiling = ceiling

    def hold_start_limits(self) -> None:
        self._least_duty = self.start_duty
        self._least_step = self.steps.start_step
        self.is_lit = False
        self.update(0)
        if self._first_low_light and self.duties[0] < FULL_DUTY:
            light = max(0, self._lights[0] - self._first_low_light)
            self.duties[0] = self._duty_for(light, self.current)

    def ease_start_limits(self, elapsed_ms: int) -> bool:
        """Let go of the start-up limits, and say whether they are gone.

        The DAC acts at once and a duty only at the period's end, so the current comes down
        slowly, a quarter of a percent in a millisecond, while the duty makes up for it.
        """
        self._least_duty = self._running_duty
        self._least_step = max(0, self._least_step - self._steps_in(elapsed_ms, 400))
        self.update(elapsed_ms)
        return not self._least_step

    def light_floor(self) -> None:
        """Put the zones that were last lit, or all if none was, at the least light."""
        for zone in range(len(self.fades)):
            self.fades[zone].hold(1 if self.was_lit & 1 << zone or not self.was_lit else 0)
        self._least_duty = self._running_duty
        self._least_step = 0
        self.is_lit = False
        self.update(0)

    def _steps_in(self, elapsed_ms: int, ms_per_whole: int) -> int:
        steps = (self.current << 10) // self.steps.per_step // ms_per_whole
        return min(elapsed_ms, 10) * (steps or 1)

    def update(self, elapsed_ms: int) -> None:
        """Advance the fades, and work out `duties` and `dac_code` anew."""
        lights = self._lights
        is_moving = False
        zone = 0
        for fade in self.fades:
            if fade.level != fade.goal:
                fade.advance(elapsed_ms)
                is_moving = is_moving or fade.level != fade.goal
            lights[zone] = self.curve.light(min(fade.level, self.ceiling))
            zone += 1

        steps = self.steps
        brightest = max(lights)
        wanted = brightest << 4
        if self._gap_start < wanted < steps.floor:
            wanted = min(FULL_CURRENT, (brightest * self._gap_gain >> 4) + steps.per_step)
        step = max((wanted - steps.floor) // steps.per_step, self._least_step)
        if zone > 1 and self.is_lit and step != self._step and self._is_opposed(step):
            # Zones share the current, and make up for it by a duty that lags: go gently.
            limit = self._steps_in(elapsed_ms, 100)
            allowed = min(max(step, self._step - limit), self._step + limit)
            is_moving = is_moving or allowed != step
            step = allowed
        self._step = step
        self.current = current = (steps.floor + step * steps.per_step) >> 10
        self.dac_code = steps.floor_code + step * steps.direction
        self.is_lit = brightest > 0
        self.is_moving = is_moving

        duties = self.duties
        was_lit = zone = 0
        for light in lights:
            if duties[zone]:
                was_lit |= 1 << zone
            duties[zone] = light and self._duty_for(light, current)
            zone += 1
        self.was_lit = was_lit

    def _is_opposed(self, step: int) -> bool:
        """Would a lit zone's duty have to move against the current?"""
        current = (self.steps.floor + step * self.steps.per_step) >> 10
        zone = 0
        for light in self._lights:
            duty = self.duties[zone]
            if light and duty and (self._duty_for(light, current) - duty) * (step - self._step) < 0:
                return True
            zone += 1
        return False

    def _duty_for(self, light: int, current: int) -> int:
        duty = (min(light, FULL_LIGHT - 1) << 10) // current
        if duty <= self._least_duty:
            return self._least_duty
        if duty <= self._most_duty and duty < FULL_DUTY:
            return duty
        return FULL_DUTY if 2 * duty >= self._most_duty + FULL_DUTY else self._most_duty
