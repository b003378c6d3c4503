"""Whether healthy strings differ so much that the chip takes one for shorted."""

from ...chips import DatasheetChip
from ...circuit.findings import Options
from ...circuit.review import Review, Rule
from ...circuit.standard import setting
from ...schema.quantities import show


def check(review: Review, chip: DatasheetChip) -> None:
    leds, threshold_v, highest_v = review.board.leds, chip.short_threshold_v, chip.highest_pin_v
    if leds.strings == 1 or threshold_v is None:
        return
    review.note("highest healthy LED pin", highest_v, "V")
    advice = binning_advice(chip)
    remedies = chip.spread_remedies()
    review.at_most(
        Rule("vf-spread", "short").warning_if(chip.printed_highest_pin_v < threshold_v),
        "leds.vf_spread",
        "The lowest string's pin may sit at {}, and the chip may take {} for a short.",
        highest_v,
        threshold_v,
        "V",
        Options.of(remedies, advice) if remedies else advice,
    )


def binning_advice(chip: DatasheetChip) -> str:
    allowed_v = ((chip.short_threshold_v or 0) - chip.pin_v.most) / (2 * chip.board.leds.series)
    if allowed_v <= 0:
        return "Use fewer LEDs in series"
    binned = setting("leds.vf_spread", allowed_v, "V", "down")
    return f"Use LEDs binned to within {show(binned.value, 'V')}"
