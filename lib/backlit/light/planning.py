"""Works out a chip's limits. It is in memory only while setting up or changing the frequency."""

import math

from backlit.clock import whole_ms
from backlit.light import Limits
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


def plan(board: "Board", chip: "Chip", steps: "CurrentSteps", pwm: "Pwm") -> Limits:
    converter = None
    if chip.count_s or chip.switch_a:
        from backlit.light.converter import Converter

        converter = Converter(board, chip)
    # Both as shares of the full current.
    floor_current = steps.floor / FULL_CURRENT
    start_current = floor_current + steps.start_step * steps.per_step / FULL_CURRENT

    limits = Limits()
    _plan_pulses(limits, chip, pwm, converter.holding_duty(floor_current) if converter else 0)
    limits.floor = floor_current
    if board["dimming"]["mode"] == "analog":
        limits.drain_duty = FULL_DUTY
    else:
        limits.floor *= limits.least_duty / FULL_DUTY

    on_s = chip.start_on_s
    if converter:
        charge_s = converter.charge_s(max(converter.rest_v, chip.start_free_v), start_current)
        on_s = max(on_s, charge_s - chip.start_free_s)
    _plan_start(limits, chip, pwm, on_s, floor_current)
    if converter and not chip.longest_low_s:
        _plan_recharge(limits, chip, converter, floor_current, start_current)
    return limits


def _plan_pulses(limits: Limits, chip: "Chip", pwm: "Pwm", holding_duty: float) -> None:
    period_s = pwm.period_ns / 1e9
    limits.period_ms = whole_ms(period_s)
    high_s = chip.shortest_high_s
    if chip.longest_low_s:
        high_s = max(high_s, period_s - chip.longest_low_s * 0.999)
    limits.drain_duty = _duty_of(pwm, high_s)
    # Except in a drain, the pulses must also feed the dividers on VOUT.
    limits.least_duty = max(1, _duty_of(pwm, max(high_s, holding_duty * period_s - chip.overrun_s)))
    limits.most_duty = _small(pwm.greatest_duty(math.ceil(chip.shortest_low_s * 1e9)))
    if limits.least_duty > limits.most_duty or chip.shortest_high_s > period_s:
        raise ValueError("the chip's shortest pulses do not fit: lower dimming.frequency")


def _plan_start(limits: Limits, chip: "Chip", pwm: "Pwm", on_s: float, current: float) -> None:
    """`on_s` is the time with PWM high that the start needs."""

    def legal_duty(high_s: float) -> int:
        duty = _duty_of(pwm, max(0, high_s))
        return max(duty, limits.least_duty) if duty <= limits.most_duty else FULL_DUTY

    period_s = pwm.period_ns / 1e9
    limits.start_work = _work_of(on_s)
    limits.dead_duty = math.ceil(chip.start_dead_s / period_s * FULL_DUTY)
    high_s = chip.start_high_s
    if chip.start_window_s:
        high_s = chip.start_dead_s + 1.01 * on_s * period_s / chip.start_window_s
    elif chip.start_dead_s:
        quick_s = chip.start_dead_s + on_s * period_s / _QUICK_START_S
        high_s = max(high_s, min(quick_s, _START_LIGHT / current * period_s))
    limits.start_duty = legal_duty(high_s)
    limits.first_duty = legal_duty(chip.first_high_s)


def _plan_recharge(
    limits: Limits, chip: "Chip", converter: "Converter", floor_current: float, start_current: float
) -> None:
    limits.count_ms = int(1000 * chip.count_s)
    empty_s = converter.charge_s(converter.rest_v, floor_current)
    limits.empty_work = _work_of(empty_s)
    limits.sag_work = _work_of(_LEAKS * converter.holding_duty(floor_current) / 1000)
    zone_s = converter.charge_s(converter.top_v - converter.spread_v, floor_current)
    limits.zone_work = _work_of(zone_s) if len(chip.pwm_pins) > 1 else 0

    # Beyond this much sag, the chip is better started afresh: that is dimmer, or the only way.
    duty = _MOST_RECHARGE_DUTY * FULL_DUTY
    if chip.restart_s <= _QUICK_RESTART_S and not chip.drain_s:
        duty = min(duty, limits.start_duty * start_current / floor_current)
    limits.restart_work = int(duty * limits.count_ms)

    # The current needs pacing only if a jump to full could outlast the count.
    swing_s = converter.charge_s(converter.glow_v, 1)
    is_slow = limits.period_ms + 1000 * (empty_s + swing_s) > limits.count_ms
    limits.rise_ms = 10 + whole_ms(swing_s) if is_slow else 0
