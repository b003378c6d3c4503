"""A made-up chip and timer with round numbers, to test the light's parts with no simulator."""

from backlit.chips.base import Chip
from backlit.light.dimmer import Dimmer


class Timer:
    def __init__(self, hz=100):
        self.period_ns = 1_000_000_000 // hz

    def least_duty(self, high_ns):
        return -(-high_ns * 65535 // self.period_ns)

    def greatest_duty(self, low_ns):
        return 65535 - self.least_duty(low_ns)


def board(dac=True, mode="hybrid", **leds):
    """One 100 mA string that needs 30 V at the most, from 10.4 V; a DAC step is 1 mV."""
    return {
        "leds": {
            **{"strings": 1, "series": 10, "vf": 2.543, "vf_spread": 0},
            **{"current": 0.1, "min_current": None, **leds},
        },
        "supply": {"topology": "boost", "vin_min": 10.4},
        "parts": {"capacitor_tolerance": 0, "c_out": 10e-6, "r_ovp_top": 29e4, "r_ovp_bottom": 1e4},
        "dac": {"vdd": 4.096, "top": None, "bottom": None} if dac else None,
        "taps": {},
        "dimming": {"mode": mode, "curve": "linear"},
    }


def chip(values, **facts):
    """Pulses of 100 µs, and 100 mA at 2 V down to 25 mA."""
    made = Chip(values)
    usual = {"shortest_high_s": 100e-6, "fixed_a": 0.1, "a_per_v": 0.05, "floor_a": 0.025}
    vars(made).update(usual | facts)
    return made


def dimmer(values=None, timer=None, zones=1, **facts):
    values = values or board()
    return Dimmer(values, chip(values, **facts), timer or Timer(), zones)
