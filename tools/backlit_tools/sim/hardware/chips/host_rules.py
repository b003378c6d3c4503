"""The checks that every chip makes in the same way. Each returns the problem, or None."""

from dataclasses import dataclass
from math import inf

from ..timing import MS, US
from ..waveform import Waveform

ROUNDING = 1e-9  # of floats, not of the host's timer or DAC


def outside(name: str, value: float, least: float, most: float, unit: str) -> str | None:
    if least * (1 - ROUNDING) <= value <= most * (1 + ROUNDING):
        return None
    return f"{name} is {value:.6g} {unit}, outside {least:.6g} to {most:.6g} {unit}"


def low_too_briefly(pin: Waveform, low_ns: int, least_ns: float) -> str | None:
    if low_ns >= least_ns:
        return None
    return f"{pin.label} was low for {low_ns / MS:.6g} ms, and needs {least_ns / MS:.6g} ms"


@dataclass(frozen=True)
class PulseLimits:
    high_ns: float
    low_ns: float = 0
    least_hz: float = 0
    most_hz: float = inf

    def stretch_problem(self, pin: Waveform, high: bool, lasted_ns: int) -> str | None:
        least_ns = self.high_ns if high else self.low_ns
        if lasted_ns >= least_ns:
            return None
        level = "high" if high else "low"
        return f"{pin.label} is {level} for {lasted_ns / US:.6g} us, under {least_ns / US:.6g} us"

    def width_problem(self, pin: Waveform) -> str | None:
        if not pin.pulsing:
            return None
        too_short = self.stretch_problem(pin, True, pin.high_ns)
        return too_short or self.stretch_problem(pin, False, pin.period_ns - pin.high_ns)

    def frequency_problem(self, pin: Waveform) -> str | None:
        if not pin.pulsing:
            return None
        return outside(pin.label, 1e9 / pin.period_ns, self.least_hz, self.most_hz, "Hz")
