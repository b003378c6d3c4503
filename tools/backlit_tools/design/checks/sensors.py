"""The NTC and its temperatures, the knob, the light sensor, and the limits on the level."""

import math
from itertools import pairwise

from ...circuit import formulas
from ...circuit.review import Review, Rule
from ...circuit.standard import standard_part
from ...schema.model import FIRST_LEVEL, Sensor, Tap, Thermal
from ...schema.quantities import show

_HEAT, _INPUTS = "Backlit: heat", "Backlit: inputs"
_KELVIN = 273.15
_NEAR_A_RAIL = 0.03  # of the supply: any nearer, and a whole NTC looks open or shorted
_COLDEST_NTC_C = -45
_MOST_NTC_W = 2e-3  # a small chip NTC warms itself by about a kelvin for each milliwatt
_LEAST_SPAN_K = 5
_INPUT_MARGIN_V = 0.3  # an ADC's absolute maximum lies this far above its supply
_NOISE_V = 5e-3
_MOST_LEVELS_IN_NOISE = 5
_SLOWEST_KNOB_S = 0.1
_MOST_OHMS_FOR_MCU = 50e3  # a GPIO may leak 1 µA, which is 50 mV here


def check(review: Review) -> None:
    board = review.board
    if board.thermal:
        _ntc(review, board.sensors["ntc"], board.thermal)
        _temperatures(review, board.thermal)
    if "ambient" in board.sensors:
        _ambient(review, board.sensors["ambient"])
    if "knob" in board.sensors:
        _knob(review, board.sensors["knob"])
    for name, tap in (board.taps | board.sensors).items():
        if tap.pin is not None:
            _source_resistance(review, name, tap)
    _levels(review)


def ntc_ohms(ntc: Sensor, celsius: float) -> float:
    assert ntc.r25 and ntc.beta
    return ntc.r25 * math.exp(ntc.beta * (1 / (celsius + _KELVIN) - 1 / (25 + _KELVIN)))


def _ntc(review: Review, ntc: Sensor, thermal: Thermal) -> None:
    board, key, top = review.board, "taps.ntc.top", ntc.top
    assert top
    supply_v, coldest_c = board.adc_supply_v(ntc), board.parts.get("t_ambient_min", 0)
    cold, warm, hot = (ntc_ohms(ntc, c) for c in (coldest_c, thermal.derate, thermal.off))
    review.note("NTC at thermal.derate", supply_v * warm / (top + warm), "V")
    review.note("NTC at thermal.off", supply_v * hot / (top + hot), "V")

    odds = _NEAR_A_RAIL / (1 - _NEAR_A_RAIL)
    least, most = cold * odds, hot / odds  # for `top`
    rule = Rule("ntc-range", _HEAT, "warning")
    remedy, part = "Match it to the NTC", standard_part(key, math.sqrt(least * most), "nearest")
    if part is None or not least <= part.value <= most:
        remedy, part = "No resistor suits both ends: use an NTC of lower beta", None
    what = f"With {{}} the NTC looks shorted at {show(thermal.off, '°C')}; the most is {{}}."
    if review.at_most(rule, key, what, top, most, "Ω", remedy, part):
        what = f"With {{}} the NTC looks open at {show(coldest_c, '°C')}; the least is {{}}."
        review.at_least(rule, key, what, top, least, "Ω", remedy, part)

    what = "At {} the firmware takes the NTC for open, and limits the light; it reads down to {}."
    remedy = "Accept less light until the LEDs have warmed it"
    review.at_least(rule, "parts.t_ambient_min", what, coldest_c, _COLDEST_NTC_C, "°C", remedy)

    worst = min(max(top, hot), warm)  # it takes most power where it equals `top`
    review.at_most(
        Rule("ntc-self-heating", _HEAT, "warning"),
        "taps.ntc.r25",
        "The NTC takes {} while it limits the light, and warms itself; keep it to {}.",
        (supply_v / (top + worst)) ** 2 * worst,
        _MOST_NTC_W,
        "W",
        "Use an NTC and a resistor of 10 kΩ or more",
    )


def _temperatures(review: Review, thermal: Thermal) -> None:
    review.at_least(
        Rule("derate-low", _HEAT, "warning"),
        "thermal.derate",
        "The light is cut back from {}, and the air alone reaches {}.",
        thermal.derate,
        review.board.parts.get("t_ambient", 25),
        "°C",
        "Raise it, if the LEDs allow, or accept less light on a hot day",
    )
    review.at_least(
        Rule("derate-steep", _HEAT, "warning"),
        "thermal.off",
        "The light falls too steeply to settle if it goes off at {}; allow it until {}.",
        thermal.off,
        thermal.derate + _LEAST_SPAN_K,
        "°C",
        "Raise it, or lower thermal.derate",
    )


def _gain(sensor: Sensor) -> float:
    return formulas.divider_gain(sensor.top, sensor.bottom) if sensor.top and sensor.bottom else 1


def _ambient(review: Review, sensor: Sensor) -> None:
    assert sensor.points
    key, gain = "taps.ambient.points", _gain(sensor)
    highest_v, supply_v = sensor.points[-1][0] / gain, review.board.adc_supply_v(sensor)
    is_harmful = highest_v > supply_v + _INPUT_MARGIN_V
    review.at_most(
        Rule("ambient-input", _INPUTS, "error" if is_harmful else "warning"),
        key,
        "The last point puts {} on the ADC, whose supply is {}.",
        highest_v,
        supply_v,
        "V",
        "Divide the sensor's output more, with taps.ambient.top and bottom",
    )
    slope = max(abs(b[1] - a[1]) / (b[0] - a[0]) for a, b in pairwise(sensor.points))
    review.at_most(
        Rule("ambient-steep", _INPUTS, "warning"),
        key,
        f"{show(_NOISE_V, 'V')} of noise at the ADC is worth {{}} levels; keep it to {{}}.",
        slope * gain * _NOISE_V,
        _MOST_LEVELS_IN_NOISE,
        "",
        "Spread the points over more volts",
    )


def _knob(review: Review, knob: Sensor) -> None:
    if not (knob.top and knob.bottom and knob.filter):
        return
    key, ohms = "taps.knob.filter", formulas.parallel(knob.top, knob.bottom)
    review.at_most(
        Rule("filter-slow", _INPUTS, "warning"),
        key,
        "With a time constant of {} the light lags behind the hand; keep it to {}.",
        ohms * knob.filter,
        _SLOWEST_KNOB_S,
        "s",
        "Use less capacitance",
        standard_part(key, _SLOWEST_KNOB_S / ohms, "down"),
    )


def _source_resistance(review: Review, name: str, tap: Tap | Sensor) -> None:
    if tap.top and tap.bottom:
        review.at_most(
            Rule("adc-source", _INPUTS, "warning"),
            f"taps.{name}.bottom",
            "The divider's {} lets the GPIO's leakage shift the reading; keep it to {}.",
            formulas.parallel(tap.top, tap.bottom),
            _MOST_OHMS_FOR_MCU,
            "Ω",
            "Scale both resistors down, or use an ADC on the bus",
        )


def _levels(review: Review) -> None:
    dimming, level = review.board.dimming, review.board.policy.level
    least, most = dimming.min_level or 0, dimming.max_level or 100
    rule = Rule("level-limits", "Backlit: levels", "warning")
    if least == most:
        problem = f"Every level above 0 becomes {most:g}, so the light cannot be dimmed."
        remedy = "Lower it, or raise dimming.max_level"
        review.add(rule, "dimming.min_level", problem, least, most, remedy)
    elif level and (kept := min(max(level, least), most)) != level and level != FIRST_LEVEL:
        problem = f"{level:g} is outside dimming.min_level and max_level, so it becomes {kept:g}."
        review.add(rule, "policy.level", problem, level, kept, f"Make it {kept:g}")
