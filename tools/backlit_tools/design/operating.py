"""Where a board runs: its clock, currents and voltages, worked out from its parts."""

from dataclasses import dataclass

from ..boardfile import Board
from . import formulas
from .datasheets import DATASHEETS, Spread

ABC_REST_V = 0.733
# Inside a BD6142AMUV, ABC is the middle of a divider from 1.2 V whose top is 120.9 kΩ.
_ABC_SOURCE_OHMS = 120.9e3 * ABC_REST_V / 1.2
FSET_OHMS, FSET_HZ = 56e3, 1.25e6


def clock_hz(board: Board) -> float:
    """Of the chip's own oscillator."""
    if board.chip == "bd6592muv":
        return 1e6
    if board.chip == "bd6142amuv":
        return board.parts.get("f_sw", FSET_HZ * FSET_OHMS / board.parts.get("r_fset", FSET_OHMS))
    if board.chip == "bd81a24":
        return formulas.bd81a24_clock_hz(board.parts["r_rt"])
    return formulas.rt_clock_hz(board.parts["r_rt"])


def pin_v(board: Board) -> Spread:
    """Where the lowest LED pin regulates at level 100."""
    least, typical, most = DATASHEETS[board.chip].pin_v
    if board.chip == "bd9420f":
        vref = 3 * board.parts["r_cl"] * board.leds.current
        return Spread(least * vref, typical * vref, most * vref)
    if board.chip == "bd93942f":
        typical = max(typical, 3 * board.leds.current)
    return Spread(least, typical, max(typical, most))


def vout_v(board: Board) -> Spread:
    leds, pin = board.leds, pin_v(board)
    return Spread(
        leds.series * (leds.vf - leds.vf_spread) + pin.least,
        leds.series * leds.vf + pin.typical,
        leds.series * (leds.vf + leds.vf_spread) + pin.most,
    )


def knee_v(board: Board) -> float:
    """Below this a whole string carries no current."""
    default = 2.4 if board.leds.vf >= 3 else 0.75 * board.leds.vf
    return board.leds.series * board.parts.get("v_knee", default)


def ovp_gain(board: Board) -> float:
    if "r_ovp_top" not in board.parts:
        return 1
    return formulas.divider_gain(board.parts["r_ovp_top"], board.parts["r_ovp_bottom"])


def trip_v(board: Board) -> Spread:
    """VOUT at which overvoltage protection acts."""
    return Spread(*(volts * ovp_gain(board) for volts in DATASHEETS[board.chip].ovp_v))


def converter(board: Board, vin: float) -> formulas.Converter:
    """At its hardest: the highest string and the slowest clock."""
    load_a = board.leds.strings * board.leds.current * (1.05 if board.chip == "bd81a24" else 1)
    slowest_hz = clock_hz(board) * (1 - DATASHEETS[board.chip].clock_tolerance)
    supply, hz = board.supply, board.parts.get("f_sync", slowest_hz)
    return formulas.Converter(
        supply.topology, vin, vout_v(board).most, load_a, supply.efficiency, hz
    )


@dataclass(frozen=True)
class Setting:
    """One string's current at some analog level: `volts / resistor + offset_a`."""

    volts: float
    offset_a: float = 0

    def current_a(self, resistor: float) -> float:
        return self.volts / resistor + self.offset_a

    def resistor_for(self, current_a: float) -> float:
        """Or 0 if there is none."""
        return self.volts / (current_a - self.offset_a) if current_a > self.offset_a else 0


@dataclass(frozen=True)
class CurrentLaw:
    resistor: str
    volts_per_pin_volt: float
    fixed_volts: float  # with no DAC
    pin_range_v: tuple[float, float] = (0, 0)


CURRENT_LAWS = {
    "bd93942f": CurrentLaw("r_iset", 3000, 7500, (0.2, 2.7)),
    "bd9420f": CurrentLaw("r_cl", 1 / 3, 0, (0.6, 3)),
    "bd6592muv": CurrentLaw("r_iseth", 0, 480),
    "bd81a24": CurrentLaw("r_iset", 0, 5000),
    "bd6142amuv": CurrentLaw("r_iset", 720 / ABC_REST_V, 720, (0.05, ABC_REST_V)),
}


def _dac_source(board: Board) -> tuple[float, float]:
    """The highest open-circuit voltage and the resistance of the DAC with its divider."""
    assert board.dac
    volts, top, bottom = board.dac.vdd * 4095 / 4096, board.dac.top, board.dac.bottom
    if top and bottom:
        return volts / formulas.divider_gain(top, bottom), formulas.parallel(top, bottom)
    return volts, 0


def analog_reach_v(board: Board) -> tuple[float, float]:
    """What the DAC can put on ADIM, VREF or ABC."""
    volts, ohms = _dac_source(board)
    pull = ohms / (ohms + _ABC_SOURCE_OHMS) if board.chip == "bd6142amuv" else 0
    return ABC_REST_V * pull, ABC_REST_V * pull + volts * (1 - pull)


def current_settings(board: Board) -> tuple[Setting, Setting]:
    """The dimmest and the brightest that the DAC and the chip both allow."""
    law = CURRENT_LAWS[board.chip]
    if not board.dac:
        fixed = Setting(law.fixed_volts or law.volts_per_pin_volt * board.parts["v_vref"])
        return fixed, fixed
    if board.chip == "bd6592muv":
        volts, ohms = _dac_source(board)
        gain = 800 / (board.parts["r_dac"] + ohms)
        return Setting(law.fixed_volts, gain * (0.6 - volts)), Setting(law.fixed_volts, gain * 0.6)
    (low, high), (least, most) = analog_reach_v(board), law.pin_range_v
    scale = law.volts_per_pin_volt
    return Setting(scale * max(low, least)), Setting(scale * min(high, most))
