"""The power stage: duty, inductor currents and ripple."""

from dataclasses import replace

from ...chips import DatasheetChip
from ...circuit.findings import Options, Remedy
from ...circuit.review import Review, Rule
from ...circuit.standard import standard_part
from ...schema.quantities import show


def check(review: Review, chip: DatasheetChip) -> None:
    if _can_regulate(review, chip):
        _duty(review, chip)
        if inductance := chip.parts.get("l"):
            _peak(review, chip, inductance)
            _conduction(review, chip, inductance)
            _ripple(review, chip, inductance)
    chip.check_loop(review)


def _can_regulate(review: Review, chip: DatasheetChip) -> bool:
    supply, vout = review.board.supply, chip.vout_v
    rule, key = Rule("topology", "Backlit: converter topology"), "supply.vin"
    if supply.topology == "boost":
        what = "The supply reaches {}, and a boost converter cannot go down to a string's {}."
        remedy = "Lower the supply, or use more LEDs in series"
        return review.at_most(rule, key, what, supply.vin_max, vout.least - 1e-3, "V", remedy)
    if supply.topology == "buck":
        what = "The supply falls to {}, and a buck converter cannot go up to a string's {}."
        remedy = "Use buck-boost, or fewer LEDs in series"
        return review.at_least(rule, key, what, supply.vin_min, vout.most + 1e-3, "V", remedy)
    return True


def _duty(review: Review, chip: DatasheetChip) -> None:
    stage = chip.stages[0]
    review.note("converter duty, highest", stage.duty, "%")
    review.note("inductor mean current", stage.mean_a, "A")
    if not chip.max_duty:
        return
    rule = Rule("converter-duty", "electrical")
    rule = rule.warning_if(chip.as_printed(stage).duty <= chip.max_duty + 1e-9)
    least_vin = show(chip.cold_vout_v * (1 - chip.max_duty) * 1.005, "V")
    remedy = f"Keep the supply above {least_vin}, or use fewer LEDs in series"
    for when, duty in (
        ("At the lowest supply", stage.duty),
        ("In the cold, at the lowest supply,", replace(stage, vout=chip.cold_vout_v).duty),
    ):
        what = f"{when} the converter needs {{}} duty, and may stop at {{}}."
        if not review.at_most(rule, "supply.vin", what, duty, chip.max_duty, "%", remedy):
            return


def _peak(review: Review, chip: DatasheetChip, inductance: float) -> None:
    stages, limit_a, peak_a = chip.stages, chip.current_limit_a, chip.peak_a(chip.stages)
    review.note("inductor ripple current", max(stage.ripple_a(inductance) for stage in stages), "A")
    review.note("inductor peak current", peak_a, "A")
    if not limit_a:
        return
    review.note("current limit, lowest", limit_a.least, "A")
    review.note("current limit, highest", limit_a.most, "A")

    key, remedies = "supply.vin", []
    if chip.sense_v:
        key = "parts.r_cs"
        part = standard_part(key, chip.sense_v.least / peak_a, "down")
        remedies.append(Remedy("Lower the sense resistor", part))
    if (spare_a := limit_a.least - stages[0].mean_a) > 0:
        key = key if chip.sense_v else "parts.l"
        needed = max(stage.inductance_for_ripple(2 * spare_a) for stage in stages)
        remedies.append(Remedy("Use a larger inductor", standard_part("parts.l", needed, "up")))
    printed_peak_a = chip.peak_a([chip.as_printed(stage) for stage in stages])
    printed_limit_a = limit_a.typical if chip.reckons_with_typical_limit else limit_a.least
    review.at_most(
        Rule("peak-current", "peak").warning_if(printed_peak_a < printed_limit_a),
        key,
        "The inductor peaks at {}, and the current limit may act at {}.",
        peak_a,
        limit_a.least,
        "A",
        Options.of(remedies + chip.reclock(), "Raise the supply, or lighten the load"),
    )
    if "i_rated" in chip.parts:
        _rating(review, chip, peak_a, limit_a.most, printed_peak_a)


def _rating(
    review: Review, chip: DatasheetChip, peak_a: float, limit_a: float, printed_peak_a: float
) -> None:
    rated_a, remedies = chip.parts["i_rated"], []
    advice = f"Use parts rated for {show(max(peak_a, limit_a) * 1.005, 'A')} or more"
    what, needed_a = "The power parts are rated for {}, and the inductor peaks at {}.", peak_a
    if rated_a >= peak_a:
        what = "The power parts are rated for {}, and the current limit may let {} through."
        needed_a = limit_a
    if chip.sense_v:
        part = standard_part("parts.r_cs", chip.sense_v.most / rated_a, "up")
        remedies.append(Remedy("Use parts of a higher rating, or lower the current limit", part))
    rule = Rule("current-rating", "peak").warning_if(rated_a >= printed_peak_a)
    options = Options.of(remedies, advice)
    review.at_least(rule, "parts.i_rated", what, rated_a, needed_a, "A", options)


def _conduction(review: Review, chip: DatasheetChip, inductance: float) -> None:
    boundary = chip.boundary_inductance
    review.note("conduction", "continuous" if inductance >= boundary else "discontinuous")
    review.note("least inductance for continuous conduction", boundary, "H")
    chip.check_conduction(review)


def _ripple(review: Review, chip: DatasheetChip, inductance: float) -> None:
    c_out, limit_v = chip.parts["c_out"], chip.pin_v.least
    total_v, esr_v = chip.ripple_v(c_out), chip.ripple_v(float("inf"))
    review.note("output ripple", total_v, "V")
    if esr_v < limit_v:
        key, action = "parts.c_out", "Add capacitance"
        part = standard_part(key, c_out * (total_v - esr_v) / (limit_v - esr_v), "up")
    else:
        key, action = "parts.r_esr", "Use a capacitor of lower ESR"
        part = standard_part(key, chip.parts["r_esr"] * limit_v / esr_v / 2, "down")
    review.at_most(
        Rule("output-ripple", "ripple", "warning"),
        key,
        "VOUT ripples by {}, which starves LED pins that regulate at {}.",
        total_v,
        limit_v,
        "V",
        Options.of([Remedy(action, part), *chip.reclock()], "Lighten the load"),
    )
