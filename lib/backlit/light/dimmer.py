"""Turns each zone's level into one current and a duty for each zone."""

import math

from backlit.light.current import FULL_CURRENT, CurrentSteps
from backlit.light.curve import FULL_LIGHT, Curve
from backlit.light.fade import Fade
from backlit.light.limits import Limits
from backlit.units import FULL_DUTY, FULL_LEVEL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.light.recharge import Recharge
    from backlit.ports.interface import Board, Pwm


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
        self.is_steady = False  # lit and not moving, so that it needs no update
        self._board = board
        self._chip = chip
        self._pwm = pwm
        self._was_lit = 0  # a bit for each zone that was lit, up to the last update or to dark
        self._lights = [0] * zone_count
        self._step = 0
        self._least_step = 0
        self._is_starting = False
        self._first_low_light = int(FULL_LIGHT * chip.first_low_a / steps.full_a)
        self._fit()
        self._recharge: "Recharge | None" = None
        if self.limits.count_ms:
            from backlit.light import recharge

            self._recharge = recharge.Recharge()

    def _fit(self) -> None:
        """Work out all that depends on the PWM frequency."""
        self.limits = limits = Limits(self._board, self._chip, self.steps, self._pwm)
        self.period_us = self._pwm.period_ns // 1000
        self.floor = limits.floor
        self.curve = Curve(self._board["dimming"]["curve"], limits.floor)
        self._least_duty = limits.start_duty if self._is_starting else limits.least_duty
        # Between the longest pulse and 100% lie no duties. If that gap is wide enough to see,
        # the light in it is made from the longest pulse and more current.
        longest = limits.most_duty / FULL_DUTY
        self._gap_start = int(self.steps.floor * longest) if longest < 0.985 else FULL_CURRENT
        self._gap_gain = min(1023, math.ceil(256 / longest))

    def refit(self) -> "list[int]":
        """The PWM frequency has changed. Return the duties for it."""
        self._fit()
        self.update(0)
        return self.duties

    def cap(self, ceiling: int) -> None:
        self.ceiling = ceiling

    def hold_start_limits(self) -> None:
        """Keep to the least duty and current of a start-up, and work out its first period."""
        self._set_out(True)
        duties = self.duties
        if self._first_low_light and duties[0] < FULL_DUTY:
            duties[0] = self._duty_for(
                max(0, self._lights[0] - self._first_low_light), self.current
            )
        if duties[0] and duties[0] < self.limits.first_duty:
            duties[0] = self.limits.first_duty

    def ease_start_limits(self, elapsed_ms: int) -> bool:
        """Let go of the start-up limits, and say whether they are gone.

        The DAC acts at once and a duty only at the period's end, so the current comes down
        slowly, a quarter of a percent in a millisecond, while the duty makes up for it.
        """
        self._is_starting = False
        self._least_duty = self.limits.least_duty
        self._least_step = max(0, self._least_step - self._steps_in(elapsed_ms, 400))
        self.update(elapsed_ms)
        return not self._least_step

    def light_floor(self) -> None:
        """Put the zones that were last lit, or all if none was, at the least light."""
        for zone in range(len(self.fades)):
            self.fades[zone].hold(1 if self._was_lit & 1 << zone or not self._was_lit else 0)
        self._set_out(False)
        for zone in range(len(self.duties)):
            self.duties[zone] = min(self.duties[zone], self.limits.drain_duty)

    def _set_out(self, is_starting: bool) -> None:
        """Work out the outputs with no regard to what they were."""
        self._is_starting = is_starting
        self._least_duty = self.limits.start_duty if is_starting else self.limits.least_duty
        self._step = self._least_step = self.steps.start_step if is_starting else 0
        self.is_lit = False
        if self._recharge:
            self._recharge.reset()
        self.update(0)

    def note_dark_start(self) -> None:
        """With no string to regulate to, a soft start leaves VOUT where it was."""
        if self._recharge:
            self._recharge.owe(self.limits.empty_work, self.limits)

    def has_sagged_too_far(self) -> bool:
        """Is the chip better started afresh than relit?"""
        return self._recharge is not None and self._recharge.owed_work > self.limits.restart_work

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
        if step != self._step:
            paced = self._pace(step, elapsed_ms)
            is_moving = is_moving or paced != step
            self._step = step = paced
        self.current = current = (steps.floor + step * steps.per_step) >> 10
        self.dac_code = steps.floor_code + step * steps.direction

        duties = self.duties
        was_lit = zone = 0
        for light in lights:
            if duties[zone]:
                was_lit |= 1 << zone
            duties[zone] = light and self._duty_for(light, current)
            zone += 1
        self._was_lit = was_lit or self._was_lit

        is_lit = brightest > 0
        recharge = self._recharge
        if recharge:
            recharge.lift(duties, elapsed_ms, self.limits)
            if recharge.held:
                is_lit = is_moving = True
        self.is_lit = is_lit
        self.is_moving = is_moving
        self.is_steady = is_lit and not is_moving

    def _pace(self, step: int, elapsed_ms: int) -> int:
        """How far towards this step the current may go now."""
        now = self._step
        if self._recharge and self.limits.rise_ms and step > now:
            # More current needs more VOUT, which takes the converter time at full duty.
            if self._recharge.full_ms <= self.limits.period_ms:
                return now
            step = min(step, now + self._steps_in(elapsed_ms, self.limits.rise_ms))
        if len(self.duties) > 1 and self.is_lit and self._is_opposed(step):
            # Zones share the current, and make up for it by a duty that lags: go gently.
            limit = self._steps_in(elapsed_ms, 100)
            step = min(max(step, now - limit), now + limit)
        return step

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
        most_duty = self.limits.most_duty
        if duty <= most_duty and duty < FULL_DUTY:
            return duty
        return FULL_DUTY if 2 * duty >= most_duty + FULL_DUTY else most_duty
