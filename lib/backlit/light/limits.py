"""The duties that keep a chip's rules, at one PWM frequency.

*Work* is time with PWM high, counted as duty times milliseconds.
"""

import math

from backlit.clock import whole_ms
from backlit.light.current import FULL_CURRENT
from backlit.units import FULL_DUTY

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.light.converter import Converter
    from backlit.light.current import CurrentSteps
    from backlit.ports.interface import Board, Pwm

_START_LIGHT = 0.018  # a start may be this bright to be quick, as nobody sees a flash under 2%
_QUICK_START_S = 0.4
_QUICK_RESTART_S = 1.0
_LEAKS = 2  # the capacitor and the diode may take as much from VOUT as the dividers do
_MOST_RECHARGE_DUTY = 0.9


def _small(duty: int) -> int:
    """A result of long-integer sums stays a long integer, and would make garbage in every use."""
    return int(float(duty))


def _duty_of(pwm: "Pwm", high_s: float) -> int:
    return _small(pwm.least_duty(min(math.ceil(high_s * 1e9), pwm.period_ns)))


def _work_of(high_s: float) -> int:
    return math.ceil(high_s * 1000 * FULL_DUTY)


class Limits:
    def __init__(self, board: "Board", chip: "Chip", steps: "CurrentSteps", pwm: "Pwm") -> None:
        period_s = pwm.period_ns / 1e9
        self.period_ms = whole_ms(period_s)
        floor_current = steps.floor / FULL_CURRENT
        start_current = floor_current + steps.start_step * steps.per_step / FULL_CURRENT

        high_s = chip.shortest_high_s
        if chip.longest_low_s:
            high_s = max(high_s, period_s - chip.longest_low_s * 0.999)
        is_analog = board["dimming"]["mode"] == "analog"
        self.drain_duty = FULL_DUTY if is_analog else _duty_of(pwm, high_s)  # VOUT is meant to fall
        start_on_s = chip.start_on_s
        converter = None
        if chip.count_s:
            from backlit.light.converter import Converter

            converter = Converter(board, chip)
            high_s = max(high_s, converter.holding_duty(floor_current) * period_s - chip.overrun_s)
            charge_s = converter.charge_s(max(converter.rest_v, chip.start_free_v), start_current)
            start_on_s = max(start_on_s, charge_s - chip.start_free_s)

        self.least_duty = max(1, _duty_of(pwm, high_s))
        self.most_duty = _small(pwm.greatest_duty(math.ceil(chip.shortest_low_s * 1e9)))
        if self.least_duty > self.most_duty or chip.shortest_high_s > period_s:
            raise ValueError("the chip's shortest pulses do not fit: lower dimming.frequency")
        # The least light, as a share of full.
        self.floor = floor_current * (1 if is_analog else self.least_duty / FULL_DUTY)

        self.start_work = _work_of(start_on_s)
        self.dead_duty = math.ceil(chip.start_dead_s / period_s * FULL_DUTY)
        high_s = chip.start_high_s
        if chip.start_window_s:
            high_s = chip.start_dead_s + 1.01 * start_on_s * period_s / chip.start_window_s
        elif chip.start_dead_s:
            quick_s = chip.start_dead_s + start_on_s * period_s / _QUICK_START_S
            high_s = max(high_s, min(quick_s, _START_LIGHT / floor_current * period_s))
        self.start_duty = self._legal(_duty_of(pwm, max(0, high_s)))
        self.first_duty = self._legal(_duty_of(pwm, chip.first_high_s))

        self.count_ms = 0  # 0: the chip is never left enabled in the dark, or does not mind
        if converter and not chip.longest_low_s:
            self._plan_recharge(chip, converter, floor_current, start_current)

    def _legal(self, duty: int) -> int:
        return max(duty, self.least_duty) if duty <= self.most_duty else FULL_DUTY

    def _plan_recharge(
        self, chip: "Chip", converter: "Converter", floor_current: float, start_current: float
    ) -> None:
        self.count_ms = int(1000 * chip.count_s)
        empty_s = converter.charge_s(converter.rest_v, floor_current)
        self.empty_work = _work_of(empty_s)
        self.sag_work = _work_of(_LEAKS * converter.holding_duty(floor_current) / 1000)  # each ms
        zone_s = converter.charge_s(converter.top_v - converter.spread_v, floor_current)
        self.zone_work = _work_of(zone_s) if len(chip.pwm_pins) > 1 else 0

        # Beyond this much sag, the chip is better started afresh: that is dimmer, or the only way.
        duty = _MOST_RECHARGE_DUTY * FULL_DUTY
        if chip.restart_s <= _QUICK_RESTART_S and not chip.drain_s:
            duty = min(duty, self.start_duty * start_current / floor_current)
        self.restart_work = int(duty * self.count_ms)

        # The current needs pacing only if a jump to full could outlast the count.
        swing_s = converter.charge_s(converter.glow_v, 1)
        is_slow = self.period_ms + 1000 * (empty_s + swing_s) > self.count_ms
        self.rise_ms = 10 + whole_ms(swing_s) if is_slow else 0
