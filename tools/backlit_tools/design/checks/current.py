"""Whether the set resistor, the DAC and the chip can give the string current asked for."""

import math

from ...chips import DatasheetChip
from ...circuit import formulas
from ...circuit.review import Review, Rule
from ...circuit.standard import Part, setting, standard_part
from ...schema.quantities import show

_CLOSE = 0.02  # an E96 part comes this near to any current
_FAR = 0.05


def check(review: Review, chip: DatasheetChip) -> None:
    board = review.board
    _current_range(review, chip)
    chip.check_analog(review)
    if not board.dac:
        _fixed_current(review, chip)
    elif _dac_reaches_pin_range(review, chip):
        _adjustable_current(review, chip)


def _current_range(review: Review, chip: DatasheetChip) -> None:
    leds, (least_a, most_a) = chip.board.leds, chip.current_a
    rule, key, remedy = Rule("current-range", "current"), "leds.current", "Lower it"
    needed = chip.channels_for(leds.current)
    if needed * leds.strings <= chip.channels:
        remedy += f", or join {needed} channels on each string and set leds.channels = {needed}"
    what = "{} is over the maximum of {}."
    if review.at_most(rule, key, what, leds.current, most_a * leds.channels, "A", remedy):
        review.within(rule, key, leds.current, (least_a * leds.channels, math.inf), "A")
    if leds.channels > 1 and not chip.draws_joined_channels:
        review.add(
            Rule("joined-channels", "current", "warning"),
            "leds.channels",
            f"The datasheet shows no string on {leds.channels} joined channels.",
            leds.channels,
            1,
            "Try start-up and each protection on the bench",
        )


def _fixed_current(review: Review, chip: DatasheetChip) -> None:
    board = review.board
    wanted_a = board.leds.current
    fixed, key = chip.fixed_setting.joined(board.leds.channels), f"parts.{chip.set_resistor}"
    set_a = fixed.current_a(board.parts[chip.set_resistor])
    review.note("current set", set_a, "A")
    miss = abs(set_a / wanted_a - 1)
    if miss > _CLOSE:
        review.add(
            Rule("current-mismatch", "current", "error" if miss > _FAR else "warning"),
            key,
            f"It sets {show(set_a, 'A')}, and leds.current is {show(wanted_a, 'A')}.",
            set_a,
            wanted_a,
            "Correct leds.current, or change the resistor",
            standard_part(key, fixed.resistor_for(wanted_a), "nearest", "E96"),
            "A",
        )


def _dac_reaches_pin_range(review: Review, chip: DatasheetChip) -> bool:
    board, rule = review.board, Rule("analog-range", "analog")
    assert board.dac
    pin = chip.analog_pin
    needed_v = max(chip.analog_range_v[0], chip.start_analog_v)
    what = f"The DAC can put at most {{}} on {pin}, which needs {{}} for the chip to start."
    key, remedy = ("dac.top", "Divide it less") if board.dac.top else ("dac.vdd", "Raise it")
    highest_v, part = chip.analog_reach_v[1], _wider_divider(chip)
    return review.at_least(rule, key, what, highest_v, needed_v, "V", remedy, part)


def _wider_divider(chip: DatasheetChip) -> Part | None:
    """The top resistor that lets the DAC reach the end of the pin's range, if it now cannot."""
    board, full_v = chip.board, chip.analog_range_v[1]
    if not board.dac or not board.dac.bottom or chip.analog_reach_v[1] >= full_v:
        return None
    top = formulas.divider_top(board.dac.bottom, board.dac.vdd, full_v)
    return standard_part("dac.top", top, "down")


def _adjustable_current(review: Review, chip: DatasheetChip) -> None:
    board, rule = review.board, Rule("current-unreachable", "current")
    wanted_a = board.leds.current
    key, ohms = f"parts.{chip.set_resistor}", board.parts[chip.set_resistor]
    dimmest, brightest = (end.joined(board.leds.channels) for end in chip.dac_settings)
    least_a, most_a = max(dimmest.current_a(ohms), 0), brightest.current_a(ohms)
    review.note("lowest current the DAC can set", least_a, "A")
    review.note("highest current the DAC can set", most_a, "A")

    what = "The DAC can set at most {}, and leds.current is {}."
    part = standard_part(key, brightest.resistor_for(wanted_a), "down", "E96")
    if most_a < wanted_a * (1 - _CLOSE / 2):
        if divider := _wider_divider(chip):
            review.at_least(
                rule, divider.key, what, most_a, wanted_a, "A", "Divide it less", divider
            )
        else:
            review.at_least(rule, key, what, most_a, wanted_a, "A", "Lower the resistor", part)
    what = "The DAC can set no less than {}, and leds.current is {}."
    if not review.at_most(rule, key, what, least_a, wanted_a, "A", "Raise the resistor", part):
        return

    if chip.start_analog_v:
        start_a = board.leds.channels * chip.set_v_per_pin_v * chip.start_analog_v / ohms
        what = f"Start-up needs {show(chip.start_analog_v, 'V')} on {chip.analog_pin}, "
        what += "which gives {}, and leds.current is only {}."
        rule = Rule("start-current", "analog")
        review.at_most(rule, key, what, start_a, wanted_a, "A", "Raise the resistor", part)
    if board.leds.min_current:
        floor_a = board.leds.channels * chip.least_setting_a
        what = "{} is under the lowest current that this board can set, {}."
        rule = Rule("min-current", "analog", "warning")
        key = "leds.min_current"
        part = setting(key, floor_a, "A", "up") if floor_a * 1.01 < wanted_a else None
        review.at_least(rule, key, what, board.leds.min_current, floor_a, "A", "Raise it", part)
