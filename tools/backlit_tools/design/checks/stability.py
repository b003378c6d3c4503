"""The control loop: the inductor's range and the compensation network."""

import math

from ...boardfile.chips import part_kind
from ...boardfile.quantities import show
from .. import formulas, operating
from ..findings import standard_part
from ..review import Review, Rule

_COMPENSATION_SLACK = 3  # the formulas are a starting point, to be tuned on the bench


def check(review: Review) -> None:
    if review.board.chip == "bd81a24":
        _bd81a24_inductor(review)
        _bd81a24_zero(review)
    elif review.board.chip in ("bd6592muv", "bd6142amuv"):
        _small_inductor(review)
    else:
        _compensation(review)


def _small_inductor(review: Review) -> None:
    parts, key = review.board.parts, "parts.l"
    if "l" not in parts:
        return
    # 3.3 µH itself is forbidden.
    rule = Rule("inductor-range", "inductor", "error" if parts["l"] <= 3.3e-6 else "warning")
    what = "{} risks subharmonic oscillation; the chip is designed for {} or more."
    part = standard_part(key, 4.7e-6, "up")
    review.at_least(rule, key, what, parts["l"], 4.7e-6, "H", "Use a larger inductor", part)
    if review.board.chip == "bd6592muv":
        # One, two and three 2.2 µF capacitors for 4.7, 6.8 and 10 µH; in proportion beyond.
        count = 1 if parts["l"] <= 4.7e-6 else 2 if parts["l"] <= 6.8e-6 else 3
        needed = 2.2e-6 * count * max(parts["l"] / 10e-6, 1)
        what = (
            f"{{}} leaves little phase margin with {show(parts['l'], 'H')}, which goes with {{}}."
        )
        rule, key = Rule("output-capacitor", "inductor", "warning"), "parts.c_out"
        part = standard_part(key, needed, "up")
        review.at_least(rule, key, what, parts["c_out"], needed, "F", "Add capacitance", part)


def _bd81a24_inductor(review: Review) -> None:
    board, parts, key = review.board, review.board.parts, "parts.l"
    if "l" not in parts:
        return
    rule, vout = Rule("inductor-range", "inductor", "warning"), operating.vout_v(board).typical
    hz, vin = parts.get("f_sync", operating.clock_hz(board)), board.supply.vin_min
    least, most = 0.0, math.inf
    if "r_cs" in parts:  # the sensed slope lies between 0.05 V/µs and 0.63 V a clock
        least, most = vout * parts["r_cs"] / (0.63 * hz), vout * parts["r_cs"] / 0.05e6
    if vin <= 5:
        power_w = vout * board.leds.current * board.leds.strings
        most = min(most, 12 * vin**2 * board.supply.efficiency / (power_w * hz))
    what, part = "{} is under the {} that keeps the loop stable.", standard_part(key, least, "up")
    review.at_least(rule, key, what, parts["l"], least, "H", "Use a larger inductor", part)
    what, part = "{} is over the {} that the loop can follow.", standard_part(key, most, "down")
    review.at_most(rule, key, what, parts["l"], most, "H", "Use a smaller inductor", part)


def _bd81a24_zero(review: Review) -> None:
    parts, key = review.board.parts, "parts.r_pc"
    if "r_pc" not in parts or "c_pc" not in parts:
        return
    zero_hz = formulas.corner_hz(parts["r_pc"], parts["c_pc"])
    review.note("compensation zero", zero_hz, "Hz")
    rule, what = Rule("compensation", "compensation", "warning"), "The zero is at {}, %s {}."
    part = standard_part(key, parts["r_pc"] * zero_hz / 1e3, "down")
    review.at_least(rule, key, what % "under", zero_hz, 1e3, "Hz", "Lower the resistor", part)
    part = standard_part(key, parts["r_pc"] * zero_hz / 10e3, "up")
    review.at_most(rule, key, what % "over", zero_hz, 10e3, "Hz", "Raise the resistor", part)


def _compensation(review: Review) -> None:
    board, parts = review.board, review.board.parts
    stage = operating.converter(board, board.supply.vin_min)
    if "l" not in parts or "r_cs" not in parts or stage.duty <= 0:
        return
    r_fb1, c_fb1 = formulas.compensation(
        board.chip, stage, parts["l"], parts["c_out"], parts["r_cs"]
    )
    advised = {"r_fb1": r_fb1, "c_fb1": c_fb1}
    if parts.get("r_esr"):
        advised["c_fb2"] = parts["r_esr"] * parts["c_out"] / r_fb1
    for name, ideal in advised.items():
        key, unit = f"parts.{name}", part_kind(name).unit
        review.note(f"advised {name}", ideal, unit)
        fitted = parts.get(name, ideal)
        if max(fitted / ideal, ideal / fitted) > _COMPENSATION_SLACK:
            review.add(
                Rule("compensation", "compensation", "warning"),
                key,
                f"{show(fitted, unit)} is over {_COMPENSATION_SLACK} times away from the "
                f"calculated {show(ideal, unit)}.",
                fitted,
                ideal,
                "Measure the phase margin, or change it",
                standard_part(key, ideal, "nearest"),
                unit,
            )
