"""A divider and its filter between a node of the board and an ADC input."""

from math import exp

from backlit_tools.boardfile.model import Tap

from .leds import LedString
from .tolerances import Draw

USUAL_INPUT_OHM = 4.3e6  # for the time constant; a sample uses the ADC's own at its gain
NOTICED_V = 1e-4


class Divider:
    """Follows the node's mean in closed form; PWM ripple is added only when it is sampled."""

    def __init__(self, name: str, tap: Tap, draw: Draw, string: LedString | None) -> None:
        top_ohm = draw.resistor(f"{name} top", tap.top)
        bottom_ohm = draw.resistor(f"{name} bottom", tap.bottom)
        self.siemens = 1 / (top_ohm + bottom_ohm)
        self.string = string
        self._ratio = bottom_ohm * self.siemens
        self._source_ohm = top_ohm * self._ratio
        loaded_ohm = self._source_ohm * USUAL_INPUT_OHM / (self._source_ohm + USUAL_INPUT_OHM)
        self._tau_ns = loaded_ohm * draw.capacitor(f"{name} filter", tap.filter) * 1e9
        self.jump(0.0)

    def jump(self, node_v: float) -> None:
        self._node_v = node_v
        self._lag_v = 0.0
        self._since_ns = 0

    def follow(self, node_v: float, from_ns: int) -> None:
        change_v = node_v - self._node_v
        if -NOTICED_V < change_v < NOTICED_V:
            return
        if self._tau_ns:
            self._lag_v = self._lag_v * exp((self._since_ns - from_ns) / self._tau_ns) - change_v
        self._node_v = node_v
        self._since_ns = from_ns

    def sample(self, start_ns: int, end_ns: int, input_ohm: float) -> float:
        """The ADC input's mean over one conversion."""
        node_v = self._node_v
        if self._lag_v:
            age_ns = (start_ns + end_ns) // 2 - self._since_ns
            node_v += self._lag_v * exp(-age_ns / self._tau_ns) if age_ns > 0 else self._lag_v
        string = self.string
        if string and 0 < string.duty < 1 and string.pwm and string.pwm.pulsing:
            ripple = string.pwm.filtered_mean(start_ns, end_ns, self._tau_ns) - string.pwm.duty
            node_v += ripple * (string.on_v - string.off_v)
        return node_v * self._ratio * input_ohm / (input_ohm + self._source_ohm)
