"""Whether a healthy board stays clear of the chip's own protections."""

from ...chips import DatasheetChip
from ...circuit import formulas
from ...circuit.findings import Part, standard_part
from ...circuit.review import Review, Rule
from ...schema.quantities import show

_OVP_MARGIN = 1.06  # for ripple and noise; the only margin that any of the datasheets gives


def check(review: Review, chip: DatasheetChip) -> None:
    _overvoltage(review, chip)
    _ratings(review, chip)
    _spread(review, chip)
    chip.check_protection(review)


def _ovp_part(
    review: Review, chip: DatasheetChip, vout: float, pin_v: float, is_floor: bool
) -> Part | None:
    if bottom := review.board.parts.get("r_ovp_bottom"):
        top = formulas.divider_top(bottom, vout, pin_v)
        return standard_part("parts.r_ovp_top", top, "up" if is_floor else "down", precise=True)
    return None


def _overvoltage(review: Review, chip: DatasheetChip) -> None:
    board = review.board
    vout, trip = chip.vout_v, chip.trip_v
    review.note("output, typical", vout.typical, "V")
    review.note("output, highest", vout.most, "V")
    review.note("overvoltage trip, lowest", trip.least, "V")
    review.note("overvoltage trip, highest", trip.most, "V")
    wanted_v = vout.most * _OVP_MARGIN
    part = _ovp_part(review, chip, wanted_v, chip.ovp_v.least, is_floor=True)
    key, remedy = ("parts.r_ovp_top", "Raise the trip")
    if "r_ovp_top" not in board.parts:
        key, remedy = "leds.series", "Use fewer LEDs in series, as the trip is fixed"
    what = "Overvoltage may trip at {}, and the worst-case string needs {}."
    if review.at_least(Rule("ovp-low", "ovp"), key, what, trip.least, vout.most, "V", remedy, part):
        what = "Overvoltage may trip at {}; 6% above the worst-case string is {}."
        rule = Rule("ovp-margin", "ovp", "warning")
        review.at_least(rule, key, what, trip.least, wanted_v, "V", remedy, part)

    what = "A healthy string may put only {} on the OVP pin; up to {} is taken for an output short."
    pin_v, rule = vout.least / chip.ovp_gain, Rule("output-short", "ovp")
    review.at_least(rule, key, what, pin_v, chip.output_short_v, "V", "Lower the trip", part)


def _ratings(review: Review, chip: DatasheetChip) -> None:
    board = review.board
    if chip.max_output_v:
        what, rule = (
            "The worst-case string needs {}; the chip gives {}.",
            Rule("output-range", "ovp"),
        )
        needed_v, remedy = chip.vout_v.most, "Use fewer LEDs in series"
        review.at_most(rule, "leds.series", what, needed_v, chip.max_output_v, "V", remedy)
    # An open string drives VOUT to the trip, and while PWM is low the other pins float up after it.
    limit_v = chip.vout_rating_v or chip.pin_rating_v + chip.knee_v
    if "r_ovp_top" in board.parts:
        review.at_most(
            Rule("ovp-high", "ratings"),
            "parts.r_ovp_top",
            "VOUT may reach {} before overvoltage trips, and the chip's pins stand {}.",
            chip.trip_v.most,
            limit_v,
            "V",
            "Lower the trip",
            _ovp_part(review, chip, limit_v, chip.ovp_v.most, is_floor=False),
        )


def _spread(review: Review, chip: DatasheetChip) -> None:
    leds, threshold_v = review.board.leds, chip.short_threshold_v
    if leds.strings == 1 or threshold_v is None:
        return
    base_v = chip.pin_v.most
    highest_v = base_v + 2 * leds.series * leds.vf_spread
    review.note("highest healthy LED pin", highest_v, "V")
    allowed_v = (threshold_v - base_v) / (2 * leds.series)
    remedies = [f"use LEDs binned to within {show(allowed_v, 'V')}"] if allowed_v > 0 else []
    remedies += chip.spread_remedies()
    remedy = ", or ".join(remedies) or "use fewer LEDs in series"
    review.at_most(
        Rule("vf-spread", "short"),
        "leds.vf_spread",
        "The lowest string's pin may sit at {}, and the chip may take {} for a short.",
        highest_v,
        threshold_v,
        "V",
        remedy[0].upper() + remedy[1:],
    )
