"""The diode law of one LED, fitted through its knee and its Vf."""

from math import log

from backlit_tools.schema.model import Board

from . import harsh
from .temperature import ROOM_C
from .tolerances import Draw

KNEE_CURRENT_A = 5e-6
RESISTIVE_SHARE = 0.35  # of the rise from the knee to Vf; the rest is logarithmic
HIGHEST_KNEE_SHARE = 0.99
HIGHEST_DRAWN_KNEE_SHARE = 0.95  # where a low Vf and a high knee are drawn together


class LedLaw:
    """volts = slope_v * (ln(amps) - log_saturation) + ohm * amps, for the LEDs of one string."""

    def __init__(self, number: int, board: Board, draw: Draw) -> None:
        leds = board.leds
        vf = draw.around(f"led{number} vf", leds.vf, leds.vf_spread / leds.vf)
        vf *= draw.harsh("vf bin", harsh.VF_BIN, 1.0)
        self._knee_v = _knee_v(number, board, draw, vf)
        rise_v = vf - self._knee_v
        self.ohm = RESISTIVE_SHARE * rise_v / leds.current
        self.slope_v = (1 - RESISTIVE_SHARE) * rise_v / log(leds.current / KNEE_CURRENT_A)
        self._v_per_k = draw.harsh("tempco", harsh.TEMPCO_V_PER_K, leds.vf_tempco)

    def log_saturation(self, celsius: float) -> float:
        """Heat moves the whole curve down, the knee as much as Vf."""
        knee_v = self._knee_v + self._v_per_k * (celsius - ROOM_C)
        return log(KNEE_CURRENT_A) - knee_v / self.slope_v


def _knee_v(number: int, board: Board, draw: Draw, vf: float) -> float:
    marked_vf = board.leds.vf
    if draw.is_harsh:
        knee_v = board.parts.get("v_knee", marked_vf * draw.harsh("knee", harsh.KNEE_SHARE, 0))
        knee_v += draw.harsh(f"led{number} knee", harsh.STRING_KNEE_V, 0)
        return min(knee_v, HIGHEST_DRAWN_KNEE_SHARE * vf)
    knee_v = board.parts.get("v_knee", 2.4 if marked_vf >= 3.0 else 0.75 * marked_vf)
    return min(knee_v, HIGHEST_KNEE_SHARE * marked_vf) * vf / marked_vf
