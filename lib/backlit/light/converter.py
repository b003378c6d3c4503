"""How long the DC/DC converter needs to charge VOUT, at the worst. Used only in setting up.

It works only while PWM is high, so every time here is time with PWM high.
"""

from backlit.chips.base import COLD_RISE_V, RESISTOR_TOLERANCE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.ports.interface import Board

_HIGHEST_BIN = 1.05  # of `vf`
_HEADROOM_V = 1.1  # across a sink
_DIODE_V = 0.4
_GLOW = 0.7  # of the highest VOUT: below this, no string takes a current that matters
_HIDDEN_SPREAD_V = 0.3  # between strings, for each LED: their knees, and one being 20 K hotter
_UNKNOWN_LIMIT = 1.2  # times the full load, for a board file with no sense resistor
_LEAST_SPARE = 0.1  # of the full load
_SLICES = 8


class Converter:
    def __init__(self, board: "Board", chip: "Chip") -> None:
        leds, parts, supply = board["leds"], board["parts"], board["supply"]
        self._chip = chip
        self._supply = supply
        self._load_a = leds["strings"] * leds["current"] * 1.03
        self._farads = parts["c_out"] * chip.capacitor_max

        led_v = (leds["vf"] + leds["vf_spread"]) * _HIGHEST_BIN + COLD_RISE_V
        self.top_v = top_v = leds["series"] * led_v + _HEADROOM_V
        self.glow_v = _GLOW * top_v
        self.rest_v = supply["vin_min"] - _DIODE_V if supply["topology"] == "boost" else 0
        self.spread_v = leds["series"] * (2 * leds["vf_spread"] + _HIDDEN_SPREAD_V)

        # What empties VOUT while PWM is low. A string's tap sees only what the LEDs leave.
        self._bleed_a = top_v / (parts["r_ovp_top"] + parts["r_ovp_bottom"])
        for name, tap in board["taps"].items():
            share = 1 if name == "vout" else 0.5 * name.startswith("led")
            self._bleed_a += share * top_v / (tap["top"] + tap["bottom"])

    def charge_s(self, from_v: float, current: float) -> float:
        """Up to the highest VOUT, with the strings set to this share of their full current."""
        slice_v = max(0, self.top_v - from_v) / _SLICES
        volts = [from_v + (index + 0.5) * slice_v for index in range(_SLICES)]
        return self._farads * slice_v * sum(1 / self._spare_a(each, current) for each in volts)

    def holding_duty(self, current: float) -> float:
        """The duty that just makes up for the dividers on VOUT."""
        return self._bleed_a / self._spare_a(self.top_v, current)

    def _spare_a(self, vout_v: float, current: float) -> float:
        lit = max(0, vout_v - self.glow_v) / (self.top_v - self.glow_v)
        spare_a = self._output_a(vout_v) - self._load_a * current * lit
        return max(spare_a, _LEAST_SPARE * self._load_a)

    def _output_a(self, vout_v: float) -> float:
        """With the coil at its lowest current limit, on the lowest supply."""
        parts, supply = self._chip.parts, self._supply
        peak_a = self._chip.switch_a
        if "r_cs" in parts:
            peak_a = self._chip.sense_v / (parts["r_cs"] * (1 + RESISTOR_TOLERANCE))
        if not peak_a:
            return _UNKNOWN_LIMIT * self._load_a
        vin_v = supply["vin_min"]
        if supply["topology"] == "buck":
            delivered = 1.0
            ripple_v = vout_v * max(0, 1 - vout_v / supply["vin_max"])
        else:
            delivered = min(1, vin_v / (vout_v + (supply["topology"] != "boost") * vin_v))
            ripple_v = vin_v * (1 - delivered)
        ripple_a = ripple_v / (parts["l"] * self._chip.switching_hz) if "l" in parts else peak_a
        coil_a = peak_a - ripple_a / 2 if ripple_a < peak_a else peak_a**2 / (2 * ripple_a)
        return supply["efficiency"] * delivered * coil_a
