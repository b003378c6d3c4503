"""One channel: a string of LEDs that follow a diode law, and the sink pin under it."""

from math import exp, log, log1p

from backlit_tools.boardfile.model import Board

from .tolerances import Draw
from .waveform import Waveform

KNEE_CURRENT_A = 5e-6
RESISTIVE_SHARE = 0.35  # of the rise from the knee to Vf; the rest is logarithmic
PIN_LEAK_SIEMENS = 1 / 50e6


def _wright_omega(z: float) -> float:
    """The w for which w + ln(w) = z: Winitzki's estimate and one Newton step."""
    if z < -20:
        return exp(z)
    soft = z if z > 20 else log1p(exp(z))
    w = soft * (1 - log1p(soft) / (2 + soft))
    return w * (1 + z - log(w)) / (1 + w)


class LedString:
    def __init__(self, number: int, board: Board, draw: Draw, accuracy: float) -> None:
        leds = board.leds
        self.number = number
        self.fitted = number <= leds.strings
        self.gain = draw.around(f"led{number} current", 1.0, accuracy)
        self.pin_siemens = PIN_LEAK_SIEMENS

        vf = draw.around(f"led{number} vf", leds.vf, leds.vf_spread / leds.vf)
        knee_v = board.parts.get("v_knee", 2.4 if leds.vf >= 3.0 else 0.75 * leds.vf)
        knee_v = min(knee_v, 0.99 * leds.vf) * vf / leds.vf
        self._series = leds.series
        self._led_ohm = RESISTIVE_SHARE * (vf - knee_v) / leds.current
        decades = log(leds.current / KNEE_CURRENT_A)
        self._led_slope_v = (1 - RESISTIVE_SHARE) * (vf - knee_v) / decades
        self._log_saturation = log(KNEE_CURRENT_A) - knee_v / self._led_slope_v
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

    def repair(self) -> None:
        self.open = not self.fitted
        self.grounded = False
        self.short(0)

    def short(self, count: int) -> None:
        self.shorted = count
        self.slope_v = (self._series - count) * self._led_slope_v
        self.ohm = (self._series - count) * self._led_ohm

    def voltage(self, current_a: float) -> float:
        return self.slope_v * (log(current_a) - self._log_saturation) + self.ohm * current_a

    def current(self, across_v: float, in_series_ohm: float) -> float:
        """The current when across_v lies over the string and a resistance together."""
        if across_v <= 0:
            return 0.0
        ohm = self.ohm + in_series_ohm
        if not self.slope_v:
            return across_v / ohm
        scale_a = self.slope_v / ohm
        z = across_v / self.slope_v + self._log_saturation - log(scale_a)
        return scale_a * _wright_omega(z)

    def siemens(self, current_a: float, in_series_ohm: float) -> float:
        """How fast that current grows with the voltage."""
        if not current_a:
            return 0.0
        return current_a / (self.slope_v + (self.ohm + in_series_ohm) * current_a)
