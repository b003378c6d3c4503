"""Values that have a plain range: supply, clock, PWM frequency and single parts."""

from ...chips import Chip, DatasheetChip
from ...circuit.review import Review, Rule
from ...circuit.standard import standard_part
from ...schema.parts import part_kind
from ...schema.quantities import show


def check(review: Review, chip: Chip) -> None:
    _supply(review, chip)
    _split_supply(review, chip)
    if isinstance(chip, DatasheetChip):
        _clock(review, chip)
        chip.check_clock(review)
    _pwm_frequency(review, chip)
    if isinstance(chip, DatasheetChip):
        _parts(review, chip)


def _supply(review: Review, chip: Chip) -> None:
    if not chip.supply_v:
        return
    supply, rule = review.board.supply, Rule("supply-range", "supply")
    ends = {"vin_min": supply.vin_min, "vin_max": supply.vin_max}
    ends = {"vin" if volts == supply.vin else key: volts for key, volts in ends.items()}
    if supply.vcc:  # the coil's supply then reaches no pin of the chip's
        ends = {"vcc": supply.vcc}
    can_split = chip.can_have_own_supply and not supply.vcc
    split = ", or feed the chip apart from the coil and set supply.vcc" if can_split else ""
    for key, volts in ends.items():
        key, what = f"supply.{key}", "{} is over the maximum of {}."
        if review.at_most(rule, key, what, volts, chip.supply_v[1], "V", f"Lower it{split}"):
            what = "{} is under the minimum of {}."
            review.at_least(rule, key, what, volts, chip.supply_v[0], "V", f"Raise it{split}")


def _split_supply(review: Review, chip: Chip) -> None:
    supply = review.board.supply
    is_split = supply.vcc and not supply.vin_min == supply.vcc == supply.vin_max
    if supply.vcc and is_split and not chip.can_have_own_supply:
        review.add(
            Rule("split-supply", "peak"),
            "supply.vcc",
            "The chip senses the coil's current against VCC, so both need the same supply.",
            supply.vcc,
            supply.vin,
            "Feed VCC from supply.vin, and remove supply.vcc",
            unit="V",
        )


def _clock(review: Review, chip: DatasheetChip) -> None:
    parts, rule = review.board.parts, Rule("clock-range", "clock")
    hz = chip.clock_hz
    review.note("clock", hz, "Hz")
    name, least, most = chip.clock_resistor or ("", 0, 0)
    if name not in parts:
        return
    key, ohms = f"parts.{name}", parts[name]
    what = f"{{}} gives a {show(hz, 'Hz')} clock, too %s; the %s allowed is {{}}."
    fast, slow = what % ("fast", "least"), what % ("slow", "most")
    review.at_least(rule, key, fast, ohms, least, "Ω", "Raise it", standard_part(key, least, "up"))
    review.at_most(rule, key, slow, ohms, most, "Ω", "Lower it", standard_part(key, most, "down"))


def _pwm_frequency(review: Review, chip: Chip) -> None:
    board, key = review.board, "dimming.frequency"
    hz, rule = board.dimming.frequency, Rule("pwm-frequency", "pwm")
    if chip.pwm_hz and not review.within(rule, key, hz, chip.pwm_hz, "Hz", is_choice=True):
        return
    if chip.shortest_high_s:
        what = "At {} the period is under the shortest pulse, which lasts a whole period at {}."
        review.at_most(rule, key, what, hz, 1 / chip.shortest_high_s, "Hz", "Lower it")
    flicker = Rule("pwm-flicker", "Backlit: PWM frequency", "warning")
    review.at_least(flicker, key, "{} flickers visibly, being under {}.", hz, 100, "Hz", "Raise it")


def _parts(review: Review, chip: DatasheetChip) -> None:
    board = review.board
    for name, (least, most, heading) in chip.recommended.items():
        if name not in board.parts:
            continue
        key, value, unit = f"parts.{name}", board.parts[name], part_kind(name).unit
        rule = Rule("part-range", f"{chip.name}: {heading}")
        what, part = "{} is under the minimum of {}.", standard_part(key, least, "up")
        review.at_least(rule, key, what, value, least, unit, "Raise it", part)
        what, part = "{} is over the maximum of {}.", standard_part(key, most, "down")
        review.at_most(rule, key, what, value, most, unit, "Lower it", part)
    for name in ("t_ambient", "t_ambient_min"):
        if name in board.parts:
            rule = Rule("ambient-range", "ratings")
            review.within(rule, f"parts.{name}", board.parts[name], chip.ambient_c, "°C")
