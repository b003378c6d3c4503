"""The power stage: duty, inductor currents and ripple."""

from ...chips import DatasheetChip
from ...circuit.findings import standard_part
from ...circuit.formulas import Converter
from ...circuit.review import Review, Rule


def check(review: Review, chip: DatasheetChip) -> None:
    if _can_regulate(review, chip):
        _stage(review, chip)
    chip.check_loop(review)


def _stage(review: Review, chip: DatasheetChip) -> None:
    board = review.board
    # The peak is highest at one end of the supply range; the valley may be lowest in between.
    low, high = board.supply.vin_min, board.supply.vin_max
    stages = [chip.converter(low + (high - low) * step / 8) for step in range(9)]
    review.note("converter duty, highest", stages[0].duty, "%")
    review.note("inductor mean current", stages[0].mean_a, "A")
    if chip.max_duty:
        what = "At the lowest supply the converter needs {} duty, and may stop at {}."
        remedy = "Raise the supply, or use fewer LEDs in series"
        rule = Rule("converter-duty", "electrical")
        review.at_most(rule, "supply.vin", what, stages[0].duty, chip.max_duty, "%", remedy)
    if inductance := board.parts.get("l"):
        _peak(review, chip, stages, inductance)
        _mode(review, chip, stages, inductance)
        _ripple(review, chip, stages, inductance)


def _can_regulate(review: Review, chip: DatasheetChip) -> bool:
    supply, vout = review.board.supply, chip.vout_v
    rule = Rule("topology", "Backlit: converter topology")
    if supply.topology == "boost":
        what = "The supply reaches {}, and a boost converter cannot go down to a string's {}."
        remedy = "Lower the supply, or use more LEDs in series"
        return review.at_most(
            rule, "supply.vin", what, supply.vin_max, vout.least - 1e-3, "V", remedy
        )
    if supply.topology == "buck":
        what = "The supply falls to {}, and a buck converter cannot go up to a string's {}."
        remedy = "Use buck-boost, or fewer LEDs in series"
        return review.at_least(
            rule, "supply.vin", what, supply.vin_min, vout.most + 1e-3, "V", remedy
        )
    return True


def _peak(review: Review, chip: DatasheetChip, stages: list[Converter], inductance: float) -> None:
    parts, sense_v = review.board.parts, chip.sense_v
    is_allowed = chip.may_run_discontinuously
    peak_a = max(stage.peak_a(inductance, is_allowed) for stage in stages)
    review.note("inductor ripple current", max(stage.ripple_a(inductance) for stage in stages), "A")
    review.note("inductor peak current", peak_a, "A")
    if chip.switch_limit_a:
        (least_a, most_a), key, remedy = chip.switch_limit_a, "parts.l", "Use a larger inductor"
        spare_a = least_a - stages[0].mean_a
        if spare_a > 0:
            part = standard_part(
                key, max(s.inductance_for_ripple(2 * spare_a) for s in stages), "up"
            )
        else:
            key, remedy, part = "supply.vin", "Raise the supply, or lighten the load", None
    elif sense_v and "r_cs" in parts:
        least_a, most_a = sense_v.least / parts["r_cs"], sense_v.most / parts["r_cs"]
        key, remedy = "parts.r_cs", "Lower the sense resistor"
        part = standard_part(key, sense_v.least / peak_a, "down")
    else:
        return
    review.note("current limit, lowest", least_a, "A")
    review.note("current limit, highest", most_a, "A")
    what = "The inductor peaks at {}, and the current limit may act at {}."
    review.at_most(Rule("peak-current", "peak"), key, what, peak_a, least_a, "A", remedy, part)
    if "i_rated" in parts:
        what = "The power parts are rated for {}, and the current limit may let {} through."
        rule, remedy = Rule("current-rating", "peak", "warning"), "Use parts of a higher rating"
        if parts["i_rated"] < peak_a:
            what = "The power parts are rated for {}, and the inductor peaks at {}."
            rule, most_a = Rule("current-rating", "peak"), peak_a
        review.at_least(rule, "parts.i_rated", what, parts["i_rated"], most_a, "A", remedy)


def _mode(review: Review, chip: DatasheetChip, stages: list[Converter], inductance: float) -> None:
    boundary = max(stage.boundary_inductance for stage in stages)
    review.note("conduction", "continuous" if inductance >= boundary else "discontinuous")
    review.note("least inductance for continuous conduction", boundary, "H")
    chip.check_conduction(review, stages)


def _ripple(
    review: Review, chip: DatasheetChip, stages: list[Converter], inductance: float
) -> None:
    parts = chip.parts
    c_out = parts["c_out"] * (1 - parts.get("c_out_derating", parts["capacitor_tolerance"]))

    def ripple_v(capacitance: float) -> float:
        r_esr = parts.get("r_esr", 0)
        return max(chip.output_ripple_v(stage, inductance, capacitance, r_esr) for stage in stages)

    total_v, esr_v, limit_v = ripple_v(c_out), ripple_v(float("inf")), chip.pin_v.least
    review.note("output ripple", total_v, "V")
    key, remedy, part = "parts.r_esr", "Use a capacitor of lower ESR", None
    if esr_v < limit_v:
        key, remedy = "parts.c_out", "Add capacitance"
        part = standard_part(key, parts["c_out"] * (total_v - esr_v) / (limit_v - esr_v), "up")
    what = "VOUT ripples by {}, which starves LED pins that regulate at {}."
    rule = Rule("output-ripple", "ripple", "warning")
    review.at_most(rule, key, what, total_v, limit_v, "V", remedy, part)
