"""Whether a healthy board stays clear of the chip's own protections."""

from ...boardfile.quantities import show
from .. import formulas, operating
from ..findings import Part, standard_part
from ..review import Review, Rule

_OVP_MARGIN = 1.06  # the BD6142AMUV's advice, for ripple and noise; the others give none


def check(review: Review) -> None:
    _overvoltage(review)
    _ratings(review)
    _spread(review)
    _lsp(review)
    _start_up(review)


def _ovp_part(review: Review, vout: float, pin_v: float, is_floor: bool) -> Part | None:
    if bottom := review.board.parts.get("r_ovp_bottom"):
        top = formulas.divider_top(bottom, vout, pin_v)
        return standard_part("parts.r_ovp_top", top, "up" if is_floor else "down", precise=True)
    return None


def _overvoltage(review: Review) -> None:
    board, sheet = review.board, review.sheet
    vout, trip = operating.vout_v(board), operating.trip_v(board)
    review.note("output, typical", vout.typical, "V")
    review.note("output, highest", vout.most, "V")
    review.note("overvoltage trip, lowest", trip.least, "V")
    review.note("overvoltage trip, highest", trip.most, "V")
    wanted_v = vout.most * _OVP_MARGIN
    part = _ovp_part(review, wanted_v, sheet.ovp_v.least, is_floor=True)
    key, remedy = ("parts.r_ovp_top", "Raise the trip")
    if "r_ovp_top" not in board.parts:
        key, remedy = "leds.series", "Use fewer LEDs in series, as the trip is fixed"
    what = "Overvoltage may trip at {}, and the worst-case string needs {}."
    if review.at_least(Rule("ovp-low", "ovp"), key, what, trip.least, vout.most, "V", remedy, part):
        what = "Overvoltage may trip at {}; 6% above the worst-case string is {}."
        rule = Rule("ovp-margin", "ovp", "warning")
        review.at_least(rule, key, what, trip.least, wanted_v, "V", remedy, part)

    what = "A healthy string may put only {} on the OVP pin; up to {} is taken for an output short."
    pin_v, rule = vout.least / operating.ovp_gain(board), Rule("output-short", "ovp")
    review.at_least(rule, key, what, pin_v, sheet.output_short_v, "V", "Lower the trip", part)


def _ratings(review: Review) -> None:
    board, sheet = review.board, review.sheet
    if sheet.max_output_v:
        what, rule = (
            "The worst-case string needs {}; the chip gives {}.",
            Rule("output-range", "ovp"),
        )
        needed_v, remedy = operating.vout_v(board).most, "Use fewer LEDs in series"
        review.at_most(rule, "leds.series", what, needed_v, sheet.max_output_v, "V", remedy)
    # An open string drives VOUT to the trip, and while PWM is low the other pins float up after it.
    limit_v = sheet.vout_rating_v or sheet.pin_rating_v + operating.knee_v(board)
    if "r_ovp_top" in board.parts:
        review.at_most(
            Rule("ovp-high", "ratings"),
            "parts.r_ovp_top",
            "VOUT may reach {} before overvoltage trips, and the chip's pins stand {}.",
            operating.trip_v(board).most,
            limit_v,
            "V",
            "Lower the trip",
            _ovp_part(review, limit_v, sheet.ovp_v.most, is_floor=False),
        )


def _spread(review: Review) -> None:
    board, leds = review.board, review.board.leds
    if leds.strings == 1 or board.pins.get("shdeten") == "high":
        return
    threshold_v = review.sheet.short_v
    if "v_lsp" in board.parts:
        threshold_v *= board.parts["v_lsp"] / 0.9
    base_v = operating.pin_v(board).most
    highest_v = base_v + 2 * leds.series * leds.vf_spread
    review.note("highest healthy LED pin", highest_v, "V")
    allowed_v = (threshold_v - base_v) / (2 * leds.series)
    remedies = [f"use LEDs binned to within {show(allowed_v, 'V')}"] if allowed_v > 0 else []
    if board.chip == "bd9420f":
        remedies.append("raise parts.v_lsp")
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


def _lsp(review: Review) -> None:
    parts = review.board.parts
    if "v_lsp" not in parts:
        return
    wanted_v = parts["v_lsp"]
    review.within(Rule("lsp-range", "short"), "parts.v_lsp", wanted_v, (0.3, 2.5), "V")
    if "r_lsp_top" not in parts:
        return
    key, bottom = "parts.r_lsp_top", parts["r_lsp_bottom"]
    divided_v = formulas.lsp_v(parts["r_lsp_top"], bottom)
    review.note("LED short threshold", 10 * divided_v, "V")
    if abs(divided_v / wanted_v - 1) > 0.02:
        top = (7.5 - wanted_v) / (
            wanted_v / bottom + wanted_v / 450e3 - (4 - wanted_v) / 1550e3 or 1
        )
        review.add(
            Rule("lsp-divider", "short", "warning"),
            key,
            f"Loaded by the chip, the divider gives {show(divided_v, 'V')}, "
            f"more than 2% from parts.v_lsp, {show(wanted_v, 'V')}.",
            divided_v,
            wanted_v,
            "Correct parts.v_lsp, or change the divider",
            standard_part(key, top, "nearest", precise=True),
            "V",
        )


def _start_up(review: Review) -> None:
    """A board that cannot start at 100% duty cannot start at all."""
    board, parts = review.board, review.board.parts
    low, high = 1 - parts["capacitor_tolerance"], 1 + parts["capacitor_tolerance"]
    if board.chip == "bd93942f":
        name, remedy, rise_s = "c_ssfb", "Raise it", parts["rise_time"]
        deadline_s = parts[name] * low * parts.get("v_ssfb_end", 4) / 13e-6
        part = standard_part(f"parts.{name}", parts[name] * rise_s / deadline_s, "up")
    elif board.chip == "bd81a24" and board.supply.topology == "boost":
        name, remedy, hz = "c_pc", "Lower it", operating.clock_hz(board)
        rise_s = formulas.bd81a24_rise_s(
            board.leds.series, board.supply.vin_min, hz * 0.95, parts["r_rt"], parts[name] * high, 1
        )
        deadline_s = formulas.bd81a24_deadline_s(parts["c_ss"] * low, hz * 1.05)
        part = standard_part(f"parts.{name}", parts[name] * deadline_s / rise_s, "down")
    else:
        return
    what = "Even at 100% duty VOUT takes {} to rise, and the chip's protection allows {}."
    rule = Rule("start-time", "start")
    review.at_most(rule, f"parts.{name}", what, rise_s, deadline_s, "s", remedy, part)
