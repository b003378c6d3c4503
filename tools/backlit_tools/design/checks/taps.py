"""The dividers into the ADC: their voltage, their speed and the current they leak."""

from ...chips import Chip
from ...circuit import formulas
from ...circuit.findings import Options, Remedy
from ...circuit.review import Review, Rule
from ...circuit.standard import setting, standard_part
from ...schema.model import Tap
from ...schema.quantities import show
from ..behaviour import Behaviour

_SOURCE = "Backlit: taps"
_WORST_CASES = {
    "vout": "At the highest output",
    "vin": "At the highest supply",
    "reg": "With the regulator on",
}
MOST_TOP_OHMS = 5.6e6  # each megohm adds about 17 mV to what the node seems to have
MOST_SOURCE_OHMS = 250e3  # the ADC's load then moves a reading by about 5%
_LEAST_PERIODS = 2  # then ripple is at most an eighth of the pin's swing
_LARGEST_FILTER_F = 10e-6  # a tap that needs more has the wrong bottom resistor
_SLOWEST_S = 0.1  # five time constants then leave half of the second that a diagnosis may take


def check(review: Review, chip: Chip, behaviour: Behaviour | None) -> None:
    for node, tap in review.board.taps.items():
        _voltage(review, chip, node, tap)
        _impedance(review, node, tap)
        _filter(review, chip, node, tap)
    if behaviour:
        _leakage(review, chip, behaviour.dimming_ratio, behaviour.floor_current_a)


def highest_node_v(chip: Chip, node: str) -> float:
    rails_v = {"vin": chip.board.supply.vin_max, "reg": chip.regulator_v}
    return rails_v.get(node, chip.highest_output_v)


def floating_pin_v(chip: Chip) -> float:
    """Where an LED pin goes while PWM is low."""
    return max(chip.vout_v.typical - chip.knee_v, 0)


def _voltage(review: Review, chip: Chip, node: str, tap: Tap) -> None:
    board, node_v = review.board, highest_node_v(chip, node)
    when = _WORST_CASES.get(node, "At the highest output with its string shorted")
    key, gain = f"taps.{node}.top", formulas.divider_gain(tap.top, tap.bottom)
    leak_v = 0 if node in ("vin", "reg") else chip.leak_rise_v
    is_ok_unleaked = (node_v - leak_v) / gain <= board.adc_supply_v(tap) + 1e-9
    review.at_most(
        Rule("tap-voltage", f"{board.adc.chip.upper()}: input range").warning_if(is_ok_unleaked),
        key,
        f"{when} ({show(node_v, 'V')}) it puts {{}} on the ADC, whose supply is {{}}.",
        node_v / gain,
        board.adc_supply_v(tap),
        "V",
        "Divide it more",
        standard_part(key, formulas.divider_top(tap.bottom, node_v, board.adc_supply_v(tap)), "up"),
    )


def _impedance(review: Review, node: str, tap: Tap) -> None:
    """While it converts, the ADC draws on a tap like a few megohms to about 0.5 V."""
    source_ohms = formulas.parallel(tap.top, tap.bottom)
    excess = max(tap.top / MOST_TOP_OHMS, source_ohms / MOST_SOURCE_OHMS)
    if excess <= 1:
        return
    name, value, limit = "top resistor", tap.top, MOST_TOP_OHMS
    if source_ohms > MOST_SOURCE_OHMS:
        name, value, limit = "source resistance", source_ohms, MOST_SOURCE_OHMS
    top = standard_part(f"taps.{node}.top", tap.top / excess, "down")
    scale = top.value / tap.top if top else 1
    bottom = standard_part(f"taps.{node}.bottom", tap.bottom * scale, "down")
    action = "Use smaller resistors"
    remedies = [Remedy(action, top), Remedy(action, bottom), Remedy(action, top, bottom)]
    review.at_most(
        Rule("tap-impedance", _SOURCE, "warning"),
        f"taps.{node}.top",
        f"The ADC's own input current upsets a tap whose {name} is {{}}; keep it to {{}}.",
        value,
        limit,
        "Ω",
        Options.of(remedies, "Put a buffer before the ADC"),
    )


def _filter(review: Review, chip: Chip, node: str, tap: Tap) -> None:
    key, dimming = f"taps.{node}.filter", review.board.dimming
    ohms = formulas.parallel(tap.top, tap.bottom)
    if node.startswith("led") and dimming.mode != "analog":
        least_s = _LEAST_PERIODS / dimming.frequency
        what = "Its time constant of {} lets the PWM through; two periods are {}."
        remedy, part = "Add capacitance", standard_part(key, least_s / ohms, "up")
        gain = highest_node_v(chip, node) / review.board.adc_supply_v(tap)
        if least_s / ohms > _LARGEST_FILTER_F and tap.top / max(gain, 1) > 2 * tap.bottom:
            remedy = "Divide it less"
            part = standard_part(f"taps.{node}.bottom", tap.top / max(gain, 1), "down")
        rule = Rule("filter-fast", _SOURCE, "warning")
        review.at_least(rule, key, what, ohms * tap.filter, least_s, "s", remedy, part)
    what = "Its time constant of {} is too slow to name a fault within a second; keep it to {}."
    rule, part = (
        Rule("filter-slow", _SOURCE, "warning"),
        standard_part(key, _SLOWEST_S / ohms, "down"),
    )
    review.at_most(
        rule, key, what, ohms * tap.filter, _SLOWEST_S, "s", "Use less capacitance", part
    )


def _leakage(review: Review, chip: Chip, dimming_ratio: float, floor_current_a: float) -> None:
    """While PWM is low a tap still draws current through its string. Reports the worst tap."""
    board = review.board
    ohms = {node: t.top + t.bottom for node, t in board.taps.items() if node.startswith("led")}
    if not ohms or board.dimming.mode == "analog":
        return
    node = min(ohms, key=ohms.__getitem__)
    floating_v = floating_pin_v(chip)
    dimmest_a = board.leds.current / dimming_ratio
    needed_ohms = floating_v / dimmest_a

    def options() -> Options:
        leaky = [name for name in sorted(ohms, key=ohms.__getitem__) if ohms[name] < needed_ohms]
        tops = [
            standard_part(f"taps.{name}.top", needed_ohms - board.taps[name].bottom, "up")
            for name in leaky
        ]
        remedies = [Remedy("Raise the resistance", *tops)]
        if board.dimming.mode == "hybrid":
            floor_a = floor_current_a * needed_ohms / ohms[node]
            floor = setting("leds.min_current", floor_a * 1.05, "A", "up")
            if floor.value <= board.leds.current:
                remedies.append(Remedy("Accept a brighter lowest level", floor))
        return Options.of(remedies, "Accept that the lowest levels are too bright")

    review.at_most(
        Rule("tap-leakage", _SOURCE, "warning"),
        f"taps.{node}.top",
        "The tap draws {} through its string, more than the dimmest setting's {}.",
        floating_v / ohms[node],
        dimmest_a,
        "A",
        options,
    )
