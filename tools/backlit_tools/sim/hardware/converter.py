"""What the DC/DC converter can deliver, from its current limit and topology."""

from backlit_tools.schema.model import Board

DIODE_V = 0.4
UNKNOWN_PARTS_MARGIN = 2.0  # times the full load, for a board file with no sense resistor


class Converter:
    def __init__(
        self, board: Board, peak_a: float | None, switching_hz: float, most_duty: float
    ) -> None:
        self.topology = board.supply.topology
        self._efficiency = board.supply.efficiency
        self._peak_a = peak_a
        self._fallback_a = UNKNOWN_PARTS_MARGIN * board.leds.strings * board.leds.current
        self._ripple_a_per_v = 1 / (board.parts["l"] * switching_hz) if "l" in board.parts else 0
        self._most_duty = most_duty

    def floor_v(self, vin_v: float) -> float:
        """A boost feeds its output through the coil and diode even when it is off."""
        return max(vin_v - DIODE_V, 0.0) if self.topology == "boost" else 0.0

    def reach_v(self, vin_v: float) -> float:
        """The highest output that the switch's longest duty allows."""
        if self.topology == "buck":
            return vin_v * self._most_duty
        boosted_v = vin_v / (1 - self._most_duty)
        return boosted_v if self.topology == "boost" else boosted_v * self._most_duty

    def output_a(self, vin_v: float, vout_v: float) -> float:
        """The output current with the coil at its limit."""
        if not vin_v:
            return 0.0
        if self._peak_a is None:
            return self._fallback_a
        if self.topology == "boost":
            delivered = vin_v / max(vout_v, vin_v)
            ripple_v = vin_v * (1 - delivered)
        elif self.topology == "buck":
            delivered = 1.0
            ripple_v = vout_v * max(1 - vout_v / vin_v, 0.0)
        else:
            delivered = vin_v / (vin_v + vout_v)
            ripple_v = vin_v * (1 - delivered)
        ripple_a = ripple_v * self._ripple_a_per_v
        if ripple_a < self._peak_a:
            coil_a = self._peak_a - ripple_a / 2
        else:
            coil_a = self._peak_a**2 / (2 * ripple_a)  # discontinuous
        return self._efficiency * delivered * coil_a
