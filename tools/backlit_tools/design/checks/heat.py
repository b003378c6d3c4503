"""The chip's dissipation at level 100, against what its package can shed."""

from ...chips import DatasheetChip
from ...circuit.findings import Options, Remedy
from ...circuit.review import Advice, Review, Rule


def check(review: Review, chip: DatasheetChip) -> None:
    parts, key = chip.parts, "leds.current"
    loss_w = _loss_w(chip, chip.string_spread_v)
    review.note("chip dissipation", loss_w, "W")
    headroom_c = max(chip.junction_c - parts.get("t_ambient", 25), 0)
    thetas = (parts["theta_ja"],) * 2 if "theta_ja" in parts else chip.theta_ja
    best_w, plainest_w = (headroom_c / theta for theta in thetas)

    # The datasheet's formula has the strings one vf_spread apart, where they may be two.
    is_printed_ok = not chip.has_loss_formula or _loss_w(chip, chip.string_spread_v / 2) <= best_w
    rule = Rule("dissipation", "heat").warning_if(is_printed_ok)
    what = "The chip dissipates about {}, and its package can shed {}."
    advice = "Lower the current or the Vf spread, or cool it better and give parts.theta_ja"
    if review.at_most(rule, key, what, loss_w, best_w, "W", _cooler(chip, advice)):
        what = "The chip dissipates about {}, and on a one-layer board it can shed {}."
        advice = "Use a four-layer board, and give its parts.theta_ja"
        rule = Rule("dissipation", "heat", "warning")
        review.at_most(rule, key, what, loss_w, plainest_w, "W", _cooler(chip, advice))


def _cooler(chip: DatasheetChip, advice: str) -> Advice:
    slower = [Remedy(f"{advice}. Or slow the clock", *r.parts) for r in chip.reclock()]
    is_switching_hot = chip.switch_loss_w(chip.stages[0]) > 0
    return Options.of(slower, advice) if slower and is_switching_hot else advice


def _loss_w(chip: DatasheetChip, spread_v: float) -> float:
    supply = chip.board.supply

    def supplied_w(vin: float) -> float:
        stage = chip.converter(vin)
        switch_w = chip.switch_loss_w(stage) if stage.duty > 0 else 0
        return chip.supply_current_a * (supply.vcc or vin) + switch_w

    return chip.sink_loss_w(spread_v) + max(supplied_w(supply.vin_min), supplied_w(supply.vin_max))
