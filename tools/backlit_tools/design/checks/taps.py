"""The dividers into the ADC: their voltage, their speed and the current they leak."""

from ...chips import Chip
from ...circuit import formulas
from ...circuit.findings import standard_part
from ...circuit.review import Review, Rule
from ...schema.model import Tap
from ...schema.quantities import show

_SOURCE = "Backlit: taps"
_WORST_CASES = {
    "vout": "At the highest output",
    "vin": "At the highest supply",
    "reg": "With the regulator on",
}
_LEAST_PERIODS = 2  # then ripple is at most an eighth of the pin's swing
_SLOWEST_S = 0.1  # five time constants then leave half of the second that a diagnosis may take


def check(review: Review, chip: Chip, dimming_ratio: float | None) -> None:
    for node, tap in review.board.taps.items():
        _voltage(review, chip, node, tap)
        _filter(review, chip, node, tap)
    if dimming_ratio:
        _leakage(review, chip, dimming_ratio)


def highest_node_v(chip: Chip, node: str) -> float:
    rails_v = {"vin": chip.board.supply.vin_max, "reg": chip.regulator_v}
    return rails_v.get(node, chip.highest_output_v)


def _voltage(review: Review, chip: Chip, node: str, tap: Tap) -> None:
    board, node_v = review.board, highest_node_v(chip, node)
    when = _WORST_CASES.get(node, "At the highest output with its string shorted")
    key = f"taps.{node}.top"
    review.at_most(
        Rule("tap-voltage", f"{board.adc.chip.upper()}: input range"),
        key,
        f"{when} ({show(node_v, 'V')}) it puts {{}} on the ADC, whose supply is {{}}.",
        node_v / formulas.divider_gain(tap.top, tap.bottom),
        board.adc_supply_v(tap),
        "V",
        "Divide it more",
        standard_part(key, formulas.divider_top(tap.bottom, node_v, board.adc_supply_v(tap)), "up"),
    )


def _filter(review: Review, chip: Chip, node: str, tap: Tap) -> None:
    key, dimming = f"taps.{node}.filter", review.board.dimming
    ohms = formulas.parallel(tap.top, tap.bottom)
    if node.startswith("led") and dimming.mode != "analog":
        least_s = _LEAST_PERIODS / dimming.frequency
        what = "Its time constant of {} lets the PWM through; two periods are {}."
        rule, part = (
            Rule("filter-fast", _SOURCE, "warning"),
            standard_part(key, least_s / ohms, "up"),
        )
        review.at_least(rule, key, what, ohms * tap.filter, least_s, "s", "Add capacitance", part)
    what = "Its time constant of {} is too slow to name a fault within a second; keep it to {}."
    rule, part = (
        Rule("filter-slow", _SOURCE, "warning"),
        standard_part(key, _SLOWEST_S / ohms, "down"),
    )
    review.at_most(
        rule, key, what, ohms * tap.filter, _SLOWEST_S, "s", "Use less capacitance", part
    )


def _leakage(review: Review, chip: Chip, dimming_ratio: float) -> None:
    """While PWM is low a tap still draws current through its string. Reports the worst tap."""
    board = review.board
    ohms = {node: t.top + t.bottom for node, t in board.taps.items() if node.startswith("led")}
    if not ohms or board.dimming.mode == "analog":
        return
    node = min(ohms, key=ohms.__getitem__)
    floating_v = max(chip.vout_v.typical - chip.knee_v, 0)
    dimmest_a, key = board.leds.current / dimming_ratio, f"taps.{node}.top"
    review.at_most(
        Rule("tap-leakage", _SOURCE, "warning"),
        key,
        "The tap draws {} through its string, more than the dimmest setting's {}.",
        floating_v / ohms[node],
        dimmest_a,
        "A",
        "Accept a brighter lowest level, or raise every LED tap's resistance",
        standard_part(key, floating_v / dimmest_a - board.taps[node].bottom, "up"),
    )
