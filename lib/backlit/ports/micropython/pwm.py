"""PWM outputs on an RP2 under MicroPython, with exact pulse limits."""

from time import sleep_us

from machine import PWM, Pin, freq

from backlit.ports.rp2 import Rp2, Slices

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

_FULL = 65535


class Rp2Pwm(Slices):
    def __init__(
        self, chip: Rp2, gpios: "Sequence[int]", frequency_hz: int, staggered: bool
    ) -> None:
        self._outputs = [PWM(Pin(gpio), freq=frequency_hz, duty_u16=0) for gpio in gpios]
        super().__init__(chip, gpios, freq(), staggered)

    def _counts_of(self, duty: int) -> int:
        """As the runtime rounds (ports/rp2/machine_pwm.c). The limits below invert this."""
        return (duty * self.period_counts + _FULL // 2) // _FULL

    def least_duty(self, high_ns: int) -> int:
        duty = -((_FULL // 2 - self.least_counts(high_ns) * _FULL) // self.period_counts)
        return max(0, min(duty, _FULL))

    def greatest_duty(self, low_ns: int) -> int:
        counts = self.period_counts - self.least_counts(low_ns)
        return max(0, min((counts * _FULL + _FULL // 2) // self.period_counts, _FULL))

    def set_duty(self, index: int, duty: int) -> None:
        self._outputs[index].duty_u16(duty if duty > 0 else 0)  # a negative duty gives 100%

    def retune(self, frequency_hz: float, choose_duties: "Callable[[], Sequence[int]]") -> None:
        from backlit.ports.rp2_retune import retune

        # The runtime reads TOP for each duty, so it need not be told.
        retune(self, frequency_hz, lambda: [self._counts_of(d) for d in choose_duties()], sleep_us)
