"""The chip's dissipation at level 100, against what its package can shed."""

from .. import formulas, operating
from ..review import Review, Rule

_BD6142AMUV_SWITCH_OHMS = 0.58


def check(review: Review) -> None:
    parts, sheet = review.board.parts, review.sheet
    supply = review.board.supply
    loss_w = max(_loss_w(review, vin) for vin in (supply.vin_min, supply.vin_max))
    review.note("chip dissipation", loss_w, "W")
    headroom_c = max(sheet.junction_c - parts.get("t_ambient", 25), 0)
    best, plainest = (parts["theta_ja"],) * 2 if "theta_ja" in parts else sheet.theta_ja
    # Only the BD81A24's datasheet has a formula; for the others this is an estimate.
    rule = Rule("dissipation", "heat", "error" if review.board.chip == "bd81a24" else "warning")
    what = "The chip dissipates about {}, and its package can shed {}."
    remedy = "Lower the current or the Vf spread, or cool it better and give parts.theta_ja"
    if review.at_most(rule, "leds.current", what, loss_w, headroom_c / best, "W", remedy):
        rule = Rule("dissipation", "heat", "warning")
        what = "The chip dissipates about {}, and on a one-layer board it can shed {}."
        remedy = "Use a four-layer board, and give its parts.theta_ja"
        review.at_most(rule, "leds.current", what, loss_w, headroom_c / plainest, "W", remedy)


def _loss_w(review: Review, vin: float) -> float:
    board, leds = review.board, review.board.leds
    loss_w = review.sheet.supply_current_a * vin
    spread_v, pin_v = leds.series * leds.vf_spread, operating.pin_v(board).typical
    if board.chip != "bd9420f":  # whose strings heat external transistors instead
        loss_w += formulas.sink_loss_w(pin_v, leds.strings, spread_v, leds.current)
    stage = operating.converter(board, vin)
    if board.chip == "bd81a24" and stage.duty > 0:
        has_buck_fet = board.supply.topology != "boost"
        c_iss = board.parts.get("c_iss", 2e-9 if has_buck_fet else 0)
        loss_w += formulas.bd81a24_switch_loss_w(stage, c_iss)
    if board.chip == "bd6142amuv" and stage.duty > 0:
        loss_w += _BD6142AMUV_SWITCH_OHMS * stage.mean_a**2 * stage.duty
    return loss_w
