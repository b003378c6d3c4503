"""The datasheets' design equations, in base units. Each is tested against its worked examples."""

import math
from dataclasses import dataclass
from itertools import pairwise

_RT_CORRECTION = ((3.6e3, 0.9), (3.9e3, 0.91), (10e3, 0.96), (18e3, 0.98), (27e3, 1), (41e3, 1.01))
_ERROR_AMPLIFIER_SIEMENS = 4e-4


def parallel(*resistors: float) -> float:
    return 1 / sum(1 / resistor for resistor in resistors)


def divider_gain(top: float, bottom: float) -> float:
    """Volts at a divider's top for each volt at its middle."""
    return (top + bottom) / bottom


def divider_top(bottom: float, top_v: float, middle_v: float) -> float:
    return bottom * (top_v / middle_v - 1)


def rt_clock_hz(r_rt: float) -> float:
    """BD93942F and BD9420F."""
    return 1.5e10 / r_rt


def bd81a24_clock_hz(r_rt: float) -> float:
    """The correction is interpolated in the datasheet's table, and held beyond its ends."""
    correction = _RT_CORRECTION[0][1]
    for (r_low, a_low), (r_high, a_high) in pairwise(_RT_CORRECTION):
        if r_rt > r_low:
            correction = a_low + (a_high - a_low) * min((r_rt - r_low) / (r_high - r_low), 1)
    return 8.1e9 / r_rt * correction


@dataclass(frozen=True)
class Converter:
    topology: str
    vin: float
    vout: float
    load_a: float
    efficiency: float
    clock_hz: float

    @property
    def duty(self) -> float:
        if self.topology == "buck":
            return self.vout / self.vin
        if self.topology == "boost":
            return 1 - self.vin / self.vout
        return self.vout / (self.vin + self.vout)

    @property
    def mean_a(self) -> float:
        """Of the inductor."""
        if self.topology == "buck":
            return self.load_a / self.efficiency
        return self.load_a / (1 - self.duty) / self.efficiency

    def ripple_a(self, inductance: float) -> float:
        charging_v = self.vin - self.vout if self.topology == "buck" else self.vin
        return charging_v * self.duty / (inductance * self.clock_hz)

    def valley_a(self, inductance: float) -> float:
        """Negative in discontinuous mode."""
        return self.mean_a - self.ripple_a(inductance) / 2

    def peak_a(self, inductance: float, allow_discontinuous: bool = False) -> float:
        """Only the BD6592MUV and BD6142AMUV datasheets have the lower, discontinuous figure."""
        if allow_discontinuous and self.valley_a(inductance) < 0:
            return self.vin / inductance * self.discontinuous_on_s(inductance)
        return self.mean_a + self.ripple_a(inductance) / 2

    def discontinuous_on_s(self, inductance: float) -> float:
        return math.sqrt(2 * self.mean_a * self.duty * inductance / (self.clock_hz * self.vin))

    def inductance_for_ripple(self, ripple_a: float) -> float:
        return self.ripple_a(1) / ripple_a


def output_ripple_v(
    chip: str, converter: Converter, inductance: float, c_out: float, r_esr: float
) -> float:
    """Peak to peak, by the chip's own datasheet; the BD6592MUV has none and takes its sibling's."""
    droop_v = converter.load_a / (c_out * converter.clock_hz)
    if chip == "bd81a24":
        return 20 * droop_v / converter.efficiency + converter.ripple_a(inductance) * r_esr
    if chip in ("bd93942f", "bd9420f"):
        return droop_v / converter.efficiency + converter.peak_a(inductance) * r_esr
    return droop_v * converter.duty + converter.peak_a(inductance, True) * r_esr


def corner_hz(resistance: float, capacitance: float) -> float:
    return 1 / (2 * math.pi * resistance * capacitance)


def compensation(
    chip: str, converter: Converter, inductance: float, c_out: float, r_cs: float
) -> tuple[float, float]:
    """R_FB1 and C_FB1 of a BD93942F or BD9420F, for a crossover at a fifth of the RHP zero."""
    vout, load_a, off_duty = converter.vout, converter.load_a, 1 - converter.duty
    pole_hz = corner_hz(vout / load_a, c_out)
    crossover_hz = vout * off_duty**2 / (2 * math.pi * inductance * load_a) / 5
    r_fb1 = crossover_hz * r_cs * load_a / (pole_hz * _ERROR_AMPLIFIER_SIEMENS * vout * off_duty)
    # One datasheet puts the zero at the crossover, the other on the output pole.
    zero_hz = crossover_hz if chip == "bd93942f" else pole_hz
    return r_fb1, 1 / (2 * math.pi * r_fb1 * zero_hz)


def lsp_v(top: float, bottom: float) -> float:
    """BD9420F: a divider from REG75, loaded by 1550 kΩ to 4 V and 450 kΩ to ground."""
    return (7.5 / top + 4 / 1550e3) * parallel(top, bottom, 1550e3, 450e3)


def sink_loss_w(pin_v: float, strings: int, spread_v: float, current_a: float) -> float:
    """In the current sinks, with one string `spread_v` above all the others."""
    return (pin_v * strings + spread_v * (strings - 1)) * current_a


def bd81a24_switch_loss_w(converter: Converter, c_iss: float) -> float:
    """Gate drive and the built-in boost FET, with the datasheet's 65 pF, 0.8 Ω and 20 ns edges."""
    gates_w = (65e-12 + c_iss) * 5**2 * converter.clock_hz
    fet_a = 0 if converter.topology == "buck" else converter.mean_a * converter.duty
    return gates_w + 0.8 * fet_a**2 + fet_a * converter.vout / 6 * 40e-9 * converter.clock_hz


def bd81a24_rise_s(
    series: int, vin: float, clock_hz: float, r_rt: float, c_pc: float, duty: float
) -> float:
    """The datasheet's t1, which takes duty in percent and C_PC in µF."""
    knee_v = 0.4 + 2.7 * series
    comp_v = max(knee_v - vin, 0) / knee_v / (clock_hz * r_rt * 1.38e-10) + 1.56
    return comp_v * c_pc * 1e6 / (0.46 * duty * 100)


def bd81a24_deadline_s(c_ss: float, clock_hz: float) -> float:
    """The datasheet's t2."""
    return c_ss * 6.1e5 + 29791 / clock_hz
