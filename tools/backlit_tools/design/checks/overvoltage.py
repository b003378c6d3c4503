"""The overvoltage trip: above all that a healthy string needs, and under every rating."""

from collections.abc import Callable
from functools import partial

from ...chips import Chip, DatasheetChip
from ...circuit.findings import Options, Remedy
from ...circuit.review import Review, Rule
from ...schema.quantities import show
from .. import trip

# A trip this far above the string stresses the output's parts for nothing.
_LOOSE_RATIO, _LOOSE_V = 1.4, 5.0


def check(review: Review, chip: DatasheetChip) -> None:
    vout, trip_v, coldest = chip.vout_v, chip.trip_v, show(chip.coldest_c, "°C")
    review.note("output, typical", vout.typical, "V")
    review.note("output, highest", vout.most, "V")
    review.note(f"output, highest when cold ({coldest})", chip.cold_vout_v, "V")
    review.note("overvoltage trip, lowest", trip_v.least, "V")
    review.note("overvoltage trip, highest", trip_v.most, "V")
    review.note(f"margin to the trip when cold ({coldest})", trip_v.least - chip.cold_vout_v, "V")
    _high_enough(review, chip)
    _low_enough(review, chip)
    if chip.max_output_v:
        # A datasheet counts its LEDs with the pin at its typical voltage.
        printed_v = vout.most - chip.pin_v.most + chip.pin_v.typical
        rule = Rule("output-range", "ovp").warning_if(printed_v <= chip.max_output_v + 1e-9)
        what = "The worst-case string needs {}; the chip gives {}."
        remedy = partial(_fewer_leds, chip)
        review.at_most(rule, "leds.series", what, vout.most, chip.max_output_v, "V", remedy)


def check_rating(review: Review, chip: Chip) -> None:
    if "v_rated" not in chip.parts:
        return
    needed_v = max(chip.highest_output_v, chip.board.supply.vin_max)
    better_parts = f"Use parts rated for {show(needed_v, 'V')} or more"
    remedy: str | Callable[[], Options] = better_parts
    if isinstance(chip, DatasheetChip) and chip.has_ovp_divider:
        remedy = partial(_dividers, chip, "Lower the trip", better_parts)
    what = "The output's parts are rated for {}, and with a string open they may see {}."
    rule = Rule("voltage-rating", "Backlit: ratings")
    review.at_least(rule, "parts.v_rated", what, chip.parts["v_rated"], needed_v, "V", remedy)


def _high_enough(review: Review, chip: DatasheetChip) -> None:
    key, remedy = trip.TOP, partial(_dividers, chip, "Raise the trip")
    if not chip.has_ovp_divider:
        key, remedy = "leds.series", partial(_fewer_leds, chip)
    lowest_v, needed_v = chip.trip_v.least, chip.vout_v.most
    # Before its pin's leakage and a transistor's drop, as the datasheets reckon it.
    is_printed_ok = chip.ovp_v.least * chip.ovp_gain >= chip.printed_vout_v * (1 - 1e-9)
    rule = Rule("ovp-low", "ovp").warning_if(is_printed_ok)
    what = "Overvoltage may trip at {}, and the worst-case string needs {}."
    if not review.at_least(rule, key, what, lowest_v, needed_v, "V", remedy):
        return
    rule = Rule("ovp-margin", "ovp", "warning")
    what = "Overvoltage may trip at {}; 6% above the worst-case string is {}."
    review.at_least(rule, key, what, lowest_v, needed_v * trip.MARGIN, "V", remedy)
    rule, coldest = Rule("ovp-cold", "ovp", "warning"), show(chip.coldest_c, "°C")
    what = f"Overvoltage may trip at {{}}, and at {coldest} the worst-case string needs {{}}."
    review.at_least(rule, key, what, lowest_v, chip.cold_vout_v, "V", remedy)


def _low_enough(review: Review, chip: DatasheetChip) -> None:
    if not chip.has_ovp_divider:
        return
    vout, trip_v, key = chip.vout_v, chip.trip_v, trip.TOP
    remedy = partial(_dividers, chip, "Lower the trip")
    what = "A healthy string may put only {} on the OVP pin; up to {} is taken for an output short."
    pin_v, rule = vout.least / chip.ovp_gain, Rule("output-short", "ovp")
    review.at_least(rule, key, what, pin_v, chip.output_short_v, "V", remedy)

    what = "VOUT may reach {} before overvoltage trips, and the chip's pins stand {}."
    rule = Rule("ovp-high", "ratings")
    is_rated = review.at_most(rule, key, what, trip_v.most, chip.output_limit_v, "V", remedy)
    loose_v = max(_LOOSE_RATIO * vout.most, vout.most + _LOOSE_V, 1.1 * chip.cold_vout_v)
    if is_rated and "v_rated" not in chip.parts and trip_v.least > loose_v:
        review.add(
            Rule("ovp-loose", "ovp", "warning"),
            key,
            f"An open string drives VOUT to {show(trip_v.typical, 'V')}, and at worst to "
            f"{show(trip_v.most, 'V')}, though the strings need only {show(vout.most, 'V')}.",
            trip_v.least,
            loose_v,
            partial(_dividers, chip, "Give parts.v_rated, or lower the trip"),
            unit="V",
        )


def _dividers(chip: DatasheetChip, action: str, otherwise: str = "") -> Options:
    """With the whole margin if there is room for it, and with one new resistor rather than two."""
    bottom, wanted_v = chip.parts["r_ovp_bottom"], trip.wanted_trip_v(chip)
    remedies = [Remedy(action, trip.top_for_lowest_trip(chip, bottom, wanted_v))]
    remedies.append(Remedy(action, trip.bottom_for_lowest_trip(chip, wanted_v)))
    if pair := trip.divider_for(chip, wanted_v):
        remedies.append(Remedy(action, pair.top, pair.bottom))
    else:
        highest = trip.top_for_highest_trip(chip, bottom, trip.allowed_trip_v(chip))
        remedies.append(Remedy(action, highest))
        if pair := trip.divider_for(chip, chip.vout_v.most):
            remedies.append(Remedy(action, pair.top, pair.bottom))
    return Options.of(remedies, otherwise or _fewer_leds(chip).otherwise)


def _fewer_leds(chip: DatasheetChip) -> Options:
    bare, safe = (trip.most_leds(chip, with_margin) for with_margin in (False, True))
    series = chip.board.leds.series
    if not bare:
        return Options((), "Use LEDs of a lower voltage, or parts of a higher rating")
    if safe == series:
        return Options((), "Use LEDs of a narrower vf_spread")
    if safe and bare in (safe, series):
        return Options((), f"Use at most {safe} LEDs in series")
    margin = f", or {safe} to keep a margin" if safe else ""
    return Options((), f"Use at most {bare} LEDs in series{margin}")
