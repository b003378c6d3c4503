"""PWM outputs through `pwmio` on an RP2, whose registers give the true period and the phases."""

import microcontroller
import pwmio

from backlit.ports.circuitpython.pins import find_pin
from backlit.ports.rp2 import Slices

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from backlit.ports.rp2 import Rp2

_FULL = 65535


class Rp2Pwm(Slices):
    """CircuitPython (ports/raspberrypi/common-hal/pwmio/PWMOut.c) turns a duty below 65535 into
    `(duty * top + 32767) // 65534` counts, and any duty above 0 into at least one.
    """

    def __init__(
        self, chip: "Rp2", gpios: "Sequence[Any]", frequency_hz: int, staggered: bool
    ) -> None:
        self._claims = [pwmio.PWMOut(find_pin(gpio), frequency=frequency_hz) for gpio in gpios]
        self._outputs: "Sequence[Any]" = self._claims
        super().__init__(chip, gpios, microcontroller.cpu.frequency, staggered)

    def least_duty(self, high_ns: int) -> int:
        return self._first_duty_with(self.least_counts(high_ns))

    def greatest_duty(self, low_ns: int) -> int:
        if low_ns <= 0:
            return _FULL
        most_counts = self.period_counts - self.least_counts(low_ns)
        return max(0, self._first_duty_with(most_counts + 1) - 1)

    def _first_duty_with(self, counts: int) -> int:
        if counts <= 1:
            return max(0, counts)
        return min(_FULL, -((32767 - counts * 65534) // (self.period_counts - 1)))

    def set_duty(self, index: int, duty: int) -> None:
        self._outputs[index].duty_cycle = duty

    def retune(self, frequency_hz: float, choose_duties: "Callable[[], Sequence[int]]") -> None:
        from backlit.ports.circuitpython.retuned import retune_outputs

        self._outputs = retune_outputs(self, frequency_hz, choose_duties)
