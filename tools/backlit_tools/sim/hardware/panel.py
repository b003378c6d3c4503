"""All the strings together: what they draw from VOUT, and where their pins stand."""

from backlit_tools.schema.model import Board

from .harsh import HOT_STRING_K
from .leds import LedString
from .tolerances import Draw

SATURATION = 0.8  # of the regulated headroom: a sink with less behaves as a resistance
GROUND_FAULT_OHM = 0.1


class Panel:
    def __init__(
        self, board: Board, draw: Draw, channels: int, accuracy: float, drop_v: float
    ) -> None:
        """Fits the strings on the chip's first channels. Each one left over is an unused pin."""
        count, joined = board.leds.strings, board.leds.channels
        groups = [range(1 + index * joined, 1 + (index + 1) * joined) for index in range(count)]
        groups += [range(spare, spare + 1) for spare in range(1 + count * joined, 1 + channels)]
        self.strings = [
            LedString(number, group, board, draw, accuracy)
            for number, group in enumerate(groups, 1)
        ]
        self._hot_string = self.strings[int(draw.harsh("hot string", (0, count), 0)) % count]
        self._hotter_k = draw.harsh("hot string's rise", HOT_STRING_K, 0.0)
        self.drop_v = drop_v  # between a string's cathode and its pin
        self.grounded_a = 0.0
        self.leak_a = 0.0  # through the LEDs into the pins' taps
        self.configure(1.0)

    def set_temperature(self, celsius: float) -> None:
        for string in self.strings:
            string.set_temperature(celsius + (self._hotter_k if string is self._hot_string else 0))

    def configure(self, headroom_v: float) -> None:
        """Sorts the strings again after the chip or a fault has changed any of them."""
        self.lit: list[LedString] = []  # whole, with the sink working
        self.dead: list[LedString] = []  # the sink works, but its pin is stuck at 0 V
        self.grounded: list[LedString] = []  # straight across VOUT
        self._saturation_v = SATURATION * headroom_v
        highest_v, lowest_v = -1.0, 1e9
        for string in self.strings:
            string.mean_a = 0.0
            if string.open or string.grounded:
                if not string.open:
                    self.grounded.append(string)
                if string.duty and not string.isolated:
                    self.dead.append(string)
            elif string.duty:
                self.lit.append(string)
                forward_v = string.forward_v = string.voltage(string.set_a) + self.drop_v
                if not string.isolated:
                    if forward_v > highest_v:
                        highest_v = forward_v
                    if forward_v < lowest_v:
                        lowest_v = forward_v
        # The VOUT that regulates the whole strings in the feedback loop; 0 if there are none.
        self.needed_v = highest_v + headroom_v if highest_v >= 0 else 0.0
        self.highest_forward_v, self.lowest_forward_v = highest_v, lowest_v

    def load(self, vout_v: float) -> tuple[float, float]:
        """The mean current at this VOUT, and its slope in siemens."""
        total_a = siemens = 0.0
        saturation_v = self._saturation_v
        for string in self.lit:
            pin_v = vout_v - string.forward_v
            current_a = string.set_a
            if pin_v < saturation_v:
                sink_ohm = saturation_v / current_a
                current_a = string.current(vout_v - self.drop_v, sink_ohm)
                pin_v = current_a * sink_ohm
                siemens += string.duty * string.siemens(current_a, sink_ohm)
            string.on_v = pin_v
            string.mean_a = current_a = current_a * string.duty
            total_a += current_a
        self.grounded_a = 0.0
        for string in self.grounded:
            string.mean_a = string.current(vout_v - self.drop_v, GROUND_FAULT_OHM)
            self.grounded_a += string.mean_a
            siemens += string.siemens(string.mean_a, GROUND_FAULT_OHM)
        return total_a + self.grounded_a + self.leak_a, siemens

    def float_pins(self, vout_v: float) -> None:
        """After load(): works out each pin with its sink off, and so its mean."""
        across_v = vout_v - self.drop_v
        leak_a = 0.0
        for string in self.strings:
            if string.open or string.grounded:
                pin_v = 0.0 if string.grounded else string.pull_up_v
                string.on_v = string.off_v = string.mean_v = pin_v
                continue
            duty = string.duty
            if duty == 1:
                string.off_v = string.mean_v = string.on_v
                continue
            if string.idle_a:
                sink_ohm = self._saturation_v / string.idle_a
                current_a = min(string.current(across_v, sink_ohm), string.idle_a)
                pin_v = max(across_v - string.voltage(string.idle_a), current_a * sink_ohm)
                string.mean_a = (string.mean_a if duty else 0.0) + current_a * (1 - duty)
            else:
                current_a = string.current(across_v, 1 / string.pin_siemens)
                pin_v = current_a / string.pin_siemens
                if pin_v < string.pull_up_v:
                    pin_v = string.pull_up_v
            leak_a += current_a * (1 - duty)
            string.off_v = pin_v
            if not duty:
                string.on_v = pin_v
            string.mean_v = pin_v + (string.on_v - pin_v) * duty
        self.leak_a = leak_a
