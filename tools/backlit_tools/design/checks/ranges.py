"""Values that have a plain range: supply, clock, PWM frequency and single parts."""

from ...boardfile.chips import part_kind
from ...boardfile.quantities import show
from .. import operating
from ..findings import standard_part
from ..review import Review, Rule

# The resistor that sets the clock, and its values at the fastest and slowest clocks allowed.
_CLOCK_RESISTORS = {
    "bd93942f": ("r_rt", 18.75e3, 150e3),
    "bd9420f": ("r_rt", 18.75e3, 150e3),
    "bd81a24": ("r_rt", 3.6e3, 41e3),
    "bd6142amuv": ("r_fset", 70e9 / 1.6e6, 70e9 / 0.6e6),
}


def check(review: Review) -> None:
    _supply(review)
    _clock(review)
    _sync(review)
    _pwm_frequency(review)
    _parts(review)


def _supply(review: Review) -> None:
    supply, rule = review.board.supply, Rule("supply-range", "supply")
    ends = {"vin_min": supply.vin_min, "vin_max": supply.vin_max}
    ends = {"vin" if volts == supply.vin else key: volts for key, volts in ends.items()}
    for key, volts in ends.items():
        review.within(rule, f"supply.{key}", volts, review.sheet.supply_v, "V")


def _clock(review: Review) -> None:
    parts, rule = review.board.parts, Rule("clock-range", "clock")
    hz = operating.clock_hz(review.board)
    review.note("clock", hz, "Hz")
    if "f_sw" in parts:
        review.within(rule, "parts.f_sw", hz, (0.6e6, 1.6e6), "Hz")
        return
    name, least, most = _CLOCK_RESISTORS.get(review.board.chip, ("", 0, 0))
    if name not in parts:
        return
    key, ohms = f"parts.{name}", parts[name]
    what = f"{{}} gives a {show(hz, 'Hz')} clock, too %s; the %s allowed is {{}}."
    fast, slow = what % ("fast", "least"), what % ("slow", "most")
    review.at_least(rule, key, fast, ohms, least, "Ω", "Raise it", standard_part(key, least, "up"))
    review.at_most(rule, key, slow, ohms, most, "Ω", "Lower it", standard_part(key, most, "down"))
    if name == "r_fset" and ohms != operating.FSET_OHMS:
        review.add(
            Rule("clock-estimated", "clock", "warning"),
            key,
            f"The clock is known only for 56 kΩ; {show(hz, 'Hz')} at {show(ohms, 'Ω')} is a guess.",
            ohms,
            operating.FSET_OHMS,
            "Measure it and give it as parts.f_sw",
            unit="Ω",
        )


def _sync(review: Review) -> None:
    if sync_hz := review.board.parts.get("f_sync"):
        hz = operating.clock_hz(review.board)
        limits = max(200e3, 0.8 * hz), min(2.2e6, 1.2 * hz)
        review.within(Rule("sync-range", "supply"), "parts.f_sync", sync_hz, limits, "Hz")


def _pwm_frequency(review: Review) -> None:
    board, key = review.board, "dimming.frequency"
    hz, rule = board.dimming.frequency, Rule("pwm-frequency", "pwm")
    if limits := (100, 1e3) if board.dimming.input == "pwmpow" else review.sheet.pwm_hz:
        review.within(rule, key, hz, limits, "Hz")
        return
    # These two datasheets give a shortest pulse but no range.
    pulse_s = 30e-6 if board.chip == "bd93942f" else 4 / (0.95 * operating.clock_hz(board))
    what = "At {} the period is under the shortest pulse, which lasts a whole period at {}."
    review.at_most(rule, key, what, hz, 1 / pulse_s, "Hz", "Lower it")
    flicker = Rule("pwm-flicker", "Backlit: PWM frequency", "warning")
    review.at_least(flicker, key, "{} flickers visibly, being under {}.", hz, 100, "Hz", "Raise it")


def _parts(review: Review) -> None:
    board = review.board
    for name, (least, most, heading) in review.sheet.recommended.items():
        if name not in board.parts:
            continue
        key, value, unit = f"parts.{name}", board.parts[name], part_kind(name).unit
        rule = Rule("part-range", f"{board.chip.upper()}: {heading}")
        what, part = "{} is under the minimum of {}.", standard_part(key, least, "up")
        review.at_least(rule, key, what, value, least, unit, "Raise it", part)
        what, part = "{} is over the maximum of {}.", standard_part(key, most, "down")
        review.at_most(rule, key, what, value, most, unit, "Lower it", part)
    if "t_ambient" in board.parts:
        rule, limits = Rule("ambient-range", "ratings"), review.sheet.ambient_c
        review.within(rule, "parts.t_ambient", board.parts["t_ambient"], limits, "°C")
    for name, is_unused in (("r_dac", not board.dac), ("v_vref", bool(board.dac))):
        if is_unused and name in board.parts:
            review.add(
                Rule("part-unused", "analog", "warning"),
                f"parts.{name}",
                f"It has no effect {'with a' if board.dac else 'without a'} [dac].",
                board.parts[name],
                "none",
                "Remove it",
                unit=part_kind(name).unit,
            )
