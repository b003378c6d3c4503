"""The BD81A24's oscillator, the delays counted from it, and its SYNC input."""

from itertools import pairwise

from ..tolerances import Draw
from ..waveform import Waveform
from .host_rules import outside

# Against R_RT in ohms: the formula's correction, and how much faster than the formula it may run.
CORRECTION = ((3.6e3, 0.90), (3.9e3, 0.91), (10e3, 0.96), (18e3, 0.98), (27e3, 1.0), (41e3, 1.01))
FASTEST = ((3.9e3, 2200 / 1890), (27e3, 1.05))
SLOWEST = 0.95


def _interpolate(table: tuple[tuple[float, float], ...], ohm: float) -> float:
    ohm = max(ohm, table[0][0])
    for (low_ohm, low), (high_ohm, high) in pairwise(table):
        if ohm <= high_ohm:
            return low + (high - low) * (ohm - low_ohm) / (high_ohm - low_ohm)
    return table[-1][1]


def clock_hz(rt_ohm: float) -> float:
    return 8.1e9 / rt_ohm * _interpolate(CORRECTION, rt_ohm)


def drawn_clock_hz(rt_ohm: float, draw: Draw) -> float:
    return clock_hz(rt_ohm) * draw.limit("clock", SLOWEST, 1.0, _interpolate(FASTEST, rt_ohm))


def delay_s(clocks: int, rt_ohm: float, draw: Draw) -> float:
    """The limits, 70 to 130 ms at 300 kHz, are much wider than the clock's own."""
    # They include the 5% of a 300 kHz clock. A faster one strays further, and takes them along.
    usual_hz = clock_hz(rt_ohm) * draw.limit("clock", SLOWEST, 1.0, FASTEST[-1][1])
    scale = 300e3 / clock_hz(rt_ohm) * usual_hz / drawn_clock_hz(rt_ohm, draw)
    return draw.limit("delay", 0.070, clocks / 300e3, 0.130) * scale


def sync_problem(sync: Waveform, own_hz: float) -> str | None:
    """own_hz is what this chip's oscillator really runs at."""
    if not sync.pulsing:
        return "SYNC is not running while EN is high"
    least_khz, most_khz = max(200, 0.8e-3 * own_hz), min(2200, 1.2e-3 * own_hz)
    wrong_rate = outside("SYNC", 1e6 / sync.period_ns, least_khz, most_khz, "kHz")
    return wrong_rate or outside("SYNC's duty", 100 * sync.duty, 40, 60, "%")
