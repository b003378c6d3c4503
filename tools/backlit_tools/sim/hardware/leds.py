"""A string of LEDs, its faults, and the sink pin under it."""

from math import exp, log, log1p

from backlit_tools.schema.model import Board

from .led_law import LedLaw
from .temperature import ROOM_C
from .tolerances import Draw
from .waveform import Waveform

PIN_LEAK_SIEMENS = 1 / 50e6


def _wright_omega(z: float) -> float:
    """The w for which w + ln(w) = z: Winitzki's estimate and one Newton step."""
    if z < -20:
        return exp(z)
    soft = z if z > 20 else log1p(exp(z))
    w = soft * (1 - log1p(soft) / (2 + soft))
    return w * (1 + z - log(w)) / (1 + w)


class LedString:
    """`channels` are the chip's sinks that are joined under it. An unused pin has no LEDs."""

    def __init__(
        self, number: int, channels: range, board: Board, draw: Draw, accuracy: float
    ) -> None:
        self.number = number
        self.channels = channels
        self.fitted = number <= board.leds.strings
        # Its current, for each ampere that one sink is set to.
        self.gain = sum(draw.around(f"led{channel} current", 1.0, accuracy) for channel in channels)
        self.pin_siemens = PIN_LEAK_SIEMENS * len(channels)
        self._series = board.leds.series
        self._law = LedLaw(number, board, draw)
        self.set_temperature(ROOM_C)
        self.repair()

        # What the chip does with the channel.
        self.isolated = False
        self.pull_up_v = 0.0
        self.set_a = 0.0  # while PWM is high
        self.idle_a = 0.0  # while it is low
        self.duty = 0.0
        self.pwm: Waveform | None = None
        # What comes of it.
        self.forward_v = 0.0  # at set_a
        self.on_v = self.off_v = self.mean_v = 0.0  # the pin, with PWM high and low
        self.mean_a = 0.0

    def set_temperature(self, celsius: float) -> None:
        self._log_saturation = self._law.log_saturation(celsius)

    def repair(self) -> None:
        self.broken = not self.fitted  # the chain of LEDs is
        self.grounded = False
        self.leak(0.0)
        self.short(0)

    def break_open(self) -> None:
        self.broken = True
        self.leak(self.leak_ohm)

    def leak(self, ohm: float) -> None:
        """Puts a resistance across the string, or with 0 takes it away."""
        self.leak_ohm = ohm
        self.open = self.broken and not ohm  # nothing joins the pin to VOUT

    def short(self, count: int) -> None:
        self.shorted = count
        self.slope_v = (self._series - count) * self._law.slope_v
        self.ohm = (self._series - count) * self._law.ohm

    def voltage(self, current_a: float) -> float:
        if leak_ohm := self.leak_ohm:
            leak_alone_v = current_a * leak_ohm
            current_a = 0.0 if self.broken else self._led_a(leak_alone_v, leak_ohm)
            if not current_a:
                return leak_alone_v
        return self.slope_v * (log(current_a) - self._log_saturation) + self.ohm * current_a

    def current(self, across_v: float, in_series_ohm: float) -> float:
        """The current when across_v lies over the string and a resistance together."""
        if not self.leak_ohm:
            return self._led_a(across_v, in_series_ohm)
        # The LEDs see the leak and the resistance as a divider.
        share = self.leak_ohm / (self.leak_ohm + in_series_ohm)
        led_a = 0.0 if self.broken else self._led_a(across_v * share, in_series_ohm * share)
        return max(across_v, 0.0) / (self.leak_ohm + in_series_ohm) + led_a * share

    def siemens(self, current_a: float, in_series_ohm: float) -> float:
        """How fast that current grows with the voltage; with a leak, an upper bound."""
        if not current_a:
            return 0.0
        if self.broken:
            return 1 / (self.leak_ohm + in_series_ohm)
        return current_a / (self.slope_v + (self.ohm + in_series_ohm) * current_a)

    def light_a(self, across_v: float) -> float:
        """The mean current through the LEDs themselves, with across_v on the string and sink."""
        if not self.leak_ohm:
            return self.mean_a
        if self.broken:
            return 0.0
        share = 1.0 if self.grounded else self.duty
        return max(self.mean_a - share * (across_v - self.on_v) / self.leak_ohm, 0.0)

    def _led_a(self, across_v: float, in_series_ohm: float) -> float:
        if across_v <= 0:
            return 0.0
        ohm = self.ohm + in_series_ohm
        if not self.slope_v:
            return across_v / ohm
        scale_a = self.slope_v / ohm
        z = across_v / self.slope_v + self._log_saturation - log(scale_a)
        return scale_a * _wright_omega(z)
