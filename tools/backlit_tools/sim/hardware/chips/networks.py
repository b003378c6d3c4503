"""Small circuits round a chip that several of them share."""

from math import exp

from backlit_tools.schema.model import Board

from ..tolerances import Draw

EMPTY_V = 1e-3


def dac_divider(board: Board, draw: Draw) -> tuple[float, float]:
    """The ratio and the source resistance of what lies between the DAC and the chip."""
    dac = board.dac
    if dac is None or dac.top is None or dac.bottom is None:
        return 1.0, 0.0
    top_ohm = draw.resistor("dac top", dac.top)
    bottom_ohm = draw.resistor("dac bottom", dac.bottom)
    ratio = bottom_ohm / (top_ohm + bottom_ohm)
    return ratio, top_ohm * ratio


class Regulator:
    """REG58 or REG75: charged while the chip runs, then left to decay."""

    def __init__(self, board: Board, draw: Draw, full_v: float) -> None:
        self.volts = 0.0
        self.full_v = draw.around("regulator", full_v, 0.01)
        inner_ohm = board.parts.get("r_reg_discharge", 1e6)
        self.siemens = 1 / draw.around("r_reg_discharge", inner_ohm, 0.35)
        if "r_reg_bleed" in board.parts:
            self.siemens += 1 / draw.resistor("r_reg_bleed")
        self._farad = draw.capacitor("c_reg")

    def decay(self, dt_s: float) -> None:
        self.volts *= exp(-dt_s * self.siemens / self._farad)
        if self.volts < EMPTY_V:
            self.volts = 0.0
