"""The design equations that the datasheets share, in base units."""

import math
from dataclasses import dataclass
from typing import NamedTuple


def parallel(*resistors: float) -> float:
    return 1 / sum(1 / resistor for resistor in resistors)


def divider_gain(top: float, bottom: float) -> float:
    """Volts at a divider's top for each volt at its middle."""
    return (top + bottom) / bottom


def divider_top(bottom: float, top_v: float, middle_v: float) -> float:
    return bottom * (top_v / middle_v - 1)


class Spread(NamedTuple):
    least: float
    typical: float
    most: float


@dataclass(frozen=True)
class Setting:
    """One channel's current at some analog level: `volts / resistor + offset_a`."""

    volts: float
    offset_a: float = 0

    def joined(self, channels: int) -> "Setting":
        """For a string on this many channels."""
        return Setting(self.volts * channels, self.offset_a * channels)

    def current_a(self, resistor: float) -> float:
        return self.volts / resistor + self.offset_a

    def resistor_for(self, current_a: float) -> float:
        """Or 0 if there is none."""
        return self.volts / (current_a - self.offset_a) if current_a > self.offset_a else 0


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
        """Only some datasheets have the lower, discontinuous figure."""
        if allow_discontinuous and self.valley_a(inductance) < 0:
            return self.vin / inductance * self.discontinuous_on_s(inductance)
        return self.mean_a + self.ripple_a(inductance) / 2

    def discontinuous_on_s(self, inductance: float) -> float:
        return math.sqrt(2 * self.mean_a * self.duty * inductance / (self.clock_hz * self.vin))

    @property
    def boundary_inductance(self) -> float:
        """The least for continuous conduction."""
        return self.inductance_for_ripple(2 * self.mean_a)

    def inductance_for_ripple(self, ripple_a: float) -> float:
        return self.ripple_a(1) / ripple_a


def corner_hz(resistance: float, capacitance: float) -> float:
    return 1 / (2 * math.pi * resistance * capacitance)


def sink_loss_w(pin_v: float, strings: int, spread_v: float, current_a: float) -> float:
    """In the current sinks, with one string `spread_v` above all the others."""
    return (pin_v * strings + spread_v * (strings - 1)) * current_a
