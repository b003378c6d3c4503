"""Turns each zone's level into one current and a duty for each zone."""

import math
import sys

from backlit.light.current import FULL_CURRENT, CurrentSteps
from backlit.light.curve import FULL_LIGHT, Curve
from backlit.light.fade import Fade
from backlit.units import FULL_DUTY, FULL_LEVEL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.light.recharge import Recharge
    from backlit.ports.interface import Board, Pwm


def _unload(name: str) -> None:
    """Let go of a module of this package, if it is loaded."""
    if sys.modules.pop("backlit.light." + name, None):
        delattr(sys.modules["backlit.light"], name)


class Dimmer:
    def __init__(self, board: "Board", chip: "Chip", pwm: "Pwm", zone_count: int) -> None:
        self.steps = steps = CurrentSteps(board, chip)
        self.fades = [Fade() for _ in range(zone_count)]
        self.duties = [0] * zone_count
        self.ceiling = FULL_LEVEL  # no zone is brighter, wherever its fade has got to
        self.is_lit = False
        self.is_moving = False
        self.is_steady = False  # lit and not moving, so that it needs no update
        self._board = board
        self._chip = chip
        self._pwm = pwm
        self._lit = 0  # a bit for each zone
        self._was_lit = 0  # likewise before the last update, or before going dark
        self._lights = [0] * zone_count
        self._set_step(0)
        self._least_step = 0
        self._is_starting = False
        self._first_low_light = int(FULL_LIGHT * chip.first_low_a / steps.full_a)
        self._fit()
        self.curve = Curve(board["dimming"]["curve"], self.floor)
        self._recharge: "Recharge | None" = None
        if self.limits.count_ms:
            from backlit.light import recharge

            self._recharge = recharge.Recharge()

    def _fit(self) -> None:
        """Work out all that depends on the PWM frequency."""
        from backlit.light.planning import plan

        self.limits = limits = plan(self._board, self._chip, self.steps, self._pwm)
        _unload("planning")
        _unload("converter")
        self.period_us = self._pwm.period_ns // 1000
        self.floor = limits.floor
        self._least_duty = limits.start_duty if self._is_starting else limits.least_duty
        # Between the longest pulse and 100% lie no duties. If that gap is wide enough to see,
        # the light in it is made from the longest pulse and more current.
        longest = limits.most_duty / FULL_DUTY
        self._gap_start = int(self.steps.floor * longest) if longest < 0.985 else FULL_CURRENT
        self._gap_gain = min(1023, math.ceil(256 / longest))

    def refit(self) -> "list[int]":
        """The PWM frequency has changed. Return the duties for it.

        The curve stays, so that a level keeps its light wherever the new floor allows.
        """
        self._fit()
        self.curve.move_floor(self.floor)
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
        self._least_step = self.steps.start_step if is_starting else 0
        self._set_step(self._least_step)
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
        """Advance the fades, and work out `duties` and `dac_code` anew.

        This is most of a step of the light, so it makes few calls: `min` costs what ten `if`s do.
        """
        lights = self._lights
        is_moving = False
        zone = brightest = light = last_level = 0
        for fade in self.fades:
            if fade.level != fade.goal:
                fade.advance(elapsed_ms)
                is_moving = is_moving or fade.level != fade.goal
            level = fade.level
            if level != last_level:
                last_level = level
                light = self.curve.light(level if level < self.ceiling else self.ceiling)
                if light > brightest:
                    brightest = light
            lights[zone] = light
            zone += 1

        steps = self.steps
        floor = steps.floor
        wanted = brightest << 4
        if self._gap_start < wanted < floor:
            wanted = min(FULL_CURRENT, (brightest * self._gap_gain >> 4) + steps.per_step)
        step = (wanted - floor) // steps.per_step
        if step < self._least_step:
            step = self._least_step
        if step != self._step:
            paced = self._pace(step, elapsed_ms) if zone > 1 or self.limits.rise_ms else step
            is_moving = is_moving or paced != step
            self._set_step(paced)

        duties = self.duties
        lit = zone = duty = last_light = 0
        for light in lights:
            if light != last_light:
                last_light = light
                duty = light and self._duty_for(light, self.current)
            duties[zone] = duty
            if duty:
                lit |= 1 << zone
            zone += 1

        recharge = self._recharge
        if recharge is not None and (recharge.is_busy or lit != recharge.lit):
            recharge.lift(duties, lit, elapsed_ms, self.limits)
            if recharge.held:
                lit = recharge.lit
                is_moving = True
        self._was_lit = self._lit or self._was_lit
        self._lit = lit
        self.is_lit = lit != 0
        self.is_moving = is_moving
        self.is_steady = lit != 0 and not is_moving

    def _set_step(self, step: int) -> None:
        steps = self.steps
        self._step = step
        self.current = (steps.floor + step * steps.per_step) >> 10  # 16384 is full
        self.dac_code = steps.floor_code + step * steps.direction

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
        zone = last_light = last_duty = 0
        for light in self._lights:
            duty = self.duties[zone]
            is_new = light != last_light or duty != last_duty
            change = is_new and light and duty and self._duty_for(light, current) - duty
            if change * (step - self._step) < 0:
                return True
            last_light = light
            last_duty = duty
            zone += 1
        return False

    def _duty_for(self, light: int, current: int) -> int:
        duty = ((light if light < FULL_LIGHT else FULL_LIGHT - 1) << 10) // current
        if duty <= self._least_duty:
            return self._least_duty
        most_duty = self.limits.most_duty
        if duty <= most_duty and duty < FULL_DUTY:
            return duty
        return FULL_DUTY if 2 * duty >= most_duty + FULL_DUTY else most_duty
