"""The chip's dissipation at level 100, against what its package can shed."""

from ...chips import DatasheetChip
from ...circuit.review import Review, Rule


def check(review: Review, chip: DatasheetChip) -> None:
    parts = chip.parts
    supply = review.board.supply
    loss_w = max(_loss_w(chip, vin) for vin in (supply.vin_min, supply.vin_max))
    review.note("chip dissipation", loss_w, "W")
    headroom_c = max(chip.junction_c - parts.get("t_ambient", 25), 0)
    best, plainest = (parts["theta_ja"],) * 2 if "theta_ja" in parts else chip.theta_ja
    rule = Rule("dissipation", "heat", "error" if chip.has_loss_formula else "warning")
    what = "The chip dissipates about {}, and its package can shed {}."
    remedy = "Lower the current or the Vf spread, or cool it better and give parts.theta_ja"
    if review.at_most(rule, "leds.current", what, loss_w, headroom_c / best, "W", remedy):
        rule = Rule("dissipation", "heat", "warning")
        what = "The chip dissipates about {}, and on a one-layer board it can shed {}."
        remedy = "Use a four-layer board, and give its parts.theta_ja"
        review.at_most(rule, "leds.current", what, loss_w, headroom_c / plainest, "W", remedy)


def _loss_w(chip: DatasheetChip, vin: float) -> float:
    leds, stage = chip.board.leds, chip.converter(vin)
    loss_w = chip.supply_current_a * (chip.board.supply.vcc or vin)
    loss_w += chip.sink_loss_w(leds.series * leds.vf_spread)
    return loss_w + (chip.switch_loss_w(stage) if stage.duty > 0 else 0)
