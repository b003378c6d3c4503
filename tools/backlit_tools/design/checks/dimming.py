"""What the user will see: how far the light dims, and whether it flashes at a start."""

from ...chips import Chip
from ...circuit.findings import Options, Remedy
from ...circuit.review import Review, Rule
from ...circuit.standard import Part, standard_part
from ...schema.changes import changed
from ...schema.quantities import show
from ..behaviour import Behaviour, dimming_ratio

_SOURCE = "Backlit: dimming"
_POOR_RATIO, _GOOD_RATIO = 50, 100
_ROUND_HZ = (100, 120, 150, 200, 300, 500, 1e3, 2e3, 3e3, 5e3, 10e3, 20e3)
_UNNOTICED_FLASH = 0.02  # of full light
_FLASH_OVER_FLOOR = 1.1


def check(review: Review, chip: Chip, behaviour: Behaviour) -> None:
    _ratio(review, chip, behaviour.dimming_ratio)
    _flash(review, chip, behaviour)
    chip.check_dimmest(review, behaviour.dimming_ratio)


def _ratio(review: Review, chip: Chip, ratio: float) -> None:
    """Too slow a PWM meets the chip's longest gap, and too fast a one its shortest pulse."""
    board, key, hz = review.board, "dimming.frequency", review.board.dimming.frequency
    if ratio >= _POOR_RATIO or board.dimming.mode == "analog":
        return
    least_hz, most_hz = chip.pwm_hz or (0, _ROUND_HZ[-1])
    allowed = (other for other in _ROUND_HZ if least_hz <= other <= most_hz)
    for other in sorted(allowed, key=lambda other: max(other / hz, hz / other)):
        if (better := dimming_ratio(changed(board, {key: other}))) >= _GOOD_RATIO:
            review.add(
                Rule("dimming-ratio", _SOURCE, "warning"),
                key,
                f"At {show(hz, 'Hz')} the light dims only {ratio:g}:1; "
                f"at {show(other, 'Hz')} it dims {better:g}:1.",
                ratio,
                _POOR_RATIO,
                "Change it",
                Part(key, other, "Hz", ""),
            )
            return


def _flash(review: Review, chip: Chip, behaviour: Behaviour) -> None:
    limit = max(_UNNOTICED_FLASH, _FLASH_OVER_FLOOR / behaviour.dimming_ratio)
    excess = behaviour.start_light / limit
    if excess <= 1:
        return
    remedies = []
    for name, way in (lever for lever in chip.gentler_start if lever[0] in chip.parts):
        action, factor = ("Raise", excess) if way == "up" else ("Lower", 1 / excess)
        part = standard_part(f"parts.{name}", chip.parts[name] * factor, way)
        remedies.append(Remedy(f"{action} {name}", part))
    review.at_most(
        Rule("start-flash", _SOURCE, "warning"),
        remedies[0].parts[0].key if remedies and remedies[0].parts else "dimming",
        "Each start shows at least {} of full light, and over {} is seen as a flash in the dark.",
        behaviour.start_light,
        limit,
        "%",
        Options.of(remedies, "Raise the supply or lighten the load, or accept the flash"),
    )
