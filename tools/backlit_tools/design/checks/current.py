"""Whether the set resistor, the DAC and the chip can give the string current asked for."""

from ...boardfile import Board
from ...boardfile.chips import LAYOUTS
from ...boardfile.quantities import show
from .. import formulas, operating
from ..findings import Part, standard_part
from ..review import Review, Rule

_CLOSE = 0.02  # an E96 part comes this near to any current
_FAR = 0.05
_START_ADIM_V = 1.0


def check(review: Review) -> None:
    board = review.board
    rule = Rule("current-range", "current")
    review.within(rule, "leds.current", board.leds.current, review.sheet.current_a, "A")
    if not board.dac:
        _fixed_current(review)
    elif board.chip == "bd6592muv" or _dac_reaches_pin_range(review):
        _adjustable_current(review)


def _fixed_current(review: Review) -> None:
    board = review.board
    law, wanted_a = operating.CURRENT_LAWS[board.chip], board.leds.current
    setting, key = operating.current_settings(board)[0], f"parts.{law.resistor}"
    set_a = setting.current_a(board.parts[law.resistor])
    review.note("current set", set_a, "A")
    if board.chip == "bd9420f":
        rule = Rule("analog-range", "analog")
        review.within(rule, "parts.v_vref", board.parts["v_vref"], law.pin_range_v, "V")
    miss = abs(set_a / wanted_a - 1)
    if miss > _CLOSE:
        review.add(
            Rule("current-mismatch", "current", "error" if miss > _FAR else "warning"),
            key,
            f"It sets {show(set_a, 'A')}, and leds.current is {show(wanted_a, 'A')}.",
            set_a,
            wanted_a,
            "Correct leds.current, or change the resistor",
            standard_part(key, setting.resistor_for(wanted_a), "nearest", precise=True),
            "A",
        )


def _dac_reaches_pin_range(review: Review) -> bool:
    board, rule = review.board, Rule("analog-range", "analog")
    assert board.dac
    pin = LAYOUTS[board.chip].analog_pin
    needed_v = operating.CURRENT_LAWS[board.chip].pin_range_v[0]
    if board.chip == "bd93942f":
        needed_v = _START_ADIM_V
    what = f"The DAC can put at most {{}} on {pin}, which needs {{}} for the chip to start."
    key, remedy = ("dac.top", "Divide it less") if board.dac.top else ("dac.vdd", "Raise it")
    highest_v, part = operating.analog_reach_v(board)[1], _wider_divider(board)
    return review.at_least(rule, key, what, highest_v, needed_v, "V", remedy, part)


def _wider_divider(board: Board) -> Part | None:
    """The top resistor that lets the DAC reach the end of the pin's range, if it now cannot."""
    full_v = operating.CURRENT_LAWS[board.chip].pin_range_v[1]
    if not board.dac or not board.dac.bottom or operating.analog_reach_v(board)[1] >= full_v:
        return None
    top = formulas.divider_top(board.dac.bottom, board.dac.vdd, full_v)
    return standard_part("dac.top", top, "down")


def _adjustable_current(review: Review) -> None:
    board, rule = review.board, Rule("current-unreachable", "current")
    law, wanted_a = operating.CURRENT_LAWS[board.chip], board.leds.current
    key, ohms = f"parts.{law.resistor}", board.parts[law.resistor]
    dimmest, brightest = operating.current_settings(board)
    least_a, most_a = max(dimmest.current_a(ohms), 0), brightest.current_a(ohms)
    review.note("lowest current the DAC can set", least_a, "A")
    review.note("highest current the DAC can set", most_a, "A")

    what = "The DAC can set at most {}, and leds.current is {}."
    part = standard_part(key, brightest.resistor_for(wanted_a), "down", precise=True)
    if most_a < wanted_a * (1 - _CLOSE / 2):
        if divider := _wider_divider(board):
            review.at_least(
                rule, divider.key, what, most_a, wanted_a, "A", "Divide it less", divider
            )
        else:
            review.at_least(rule, key, what, most_a, wanted_a, "A", "Lower the resistor", part)
    what = "The DAC can set no less than {}, and leds.current is {}."
    if not review.at_most(rule, key, what, least_a, wanted_a, "A", "Raise the resistor", part):
        return

    if board.chip == "bd93942f":
        start_a = operating.Setting(law.volts_per_pin_volt * _START_ADIM_V).current_a(ohms)
        what = "Start-up needs 1 V on ADIM, which gives {}, and leds.current is only {}."
        rule = Rule("start-current", "analog")
        review.at_most(rule, key, what, start_a, wanted_a, "A", "Raise the resistor", part)
    if board.leds.min_current:
        floor_a = max(least_a, review.sheet.current_a[0]) if board.chip == "bd6592muv" else least_a
        what = "{} is under the lowest current that this board can set, {}."
        rule = Rule("min-current", "analog", "warning")
        key = "leds.min_current"
        review.at_least(rule, key, what, board.leds.min_current, floor_a, "A", "Raise it")
