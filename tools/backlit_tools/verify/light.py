"""How much light a level should give, by the manual's formula and not by the firmware's code."""

from backlit_tools.schema.model import Dimming

# A string counts as lit from this share of its due. The chips' current accuracy, their resistors
# and the DAC's errors at the lowest current stay well inside the rest.
LIT_SHARE = 0.7


def due_light(dimming: Dimming, ratio: float, level: float) -> float:
    """As a share of full light. `ratio` is the dimming ratio that `info` states."""
    if not level:
        return 0
    level = min(max(level, dimming.min_level or 0), dimming.max_level or 100)
    if dimming.curve == "cie1931":
        curve = ((level + 16) / 116) ** 3 if level > 8 else level / 903.3
    else:
        curve = (level / 100) ** (1 if isinstance(dimming.curve, str) else dimming.curve)
    return 1 / ratio + (1 - 1 / ratio) * curve
