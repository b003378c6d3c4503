"""PWM outputs on MicroPython: exact on an RP2, with a safety margin on any other MCU."""

from machine import PWM, Pin, freq

from backlit.ports.rp2 import Rp2, Slices

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_FULL = 65535
# One step of the coarsest timer that MicroPython drives, which has 10 bits.
_GENERIC_MARGIN = 64


class Rp2Pwm:
    def __init__(
        self, chip: Rp2, gpios: "Sequence[int]", frequency_hz: int, staggered: bool
    ) -> None:
        self._outputs = [PWM(Pin(gpio), freq=frequency_hz, duty_u16=0) for gpio in gpios]
        self._slices = Slices(chip, gpios, freq(), staggered)
        self.period_ns = self._slices.period_ns

    # The runtime turns a duty into (duty * period_counts + 32767) // 65535 counts.

    def least_duty(self, high_ns: int) -> int:
        counts = self._slices.least_counts(high_ns)
        duty = -((_FULL // 2 - counts * _FULL) // self._slices.period_counts)
        return max(0, min(duty, _FULL))

    def greatest_duty(self, low_ns: int) -> int:
        period_counts = self._slices.period_counts
        counts = period_counts - self._slices.least_counts(low_ns)
        return max(0, min((counts * _FULL + _FULL // 2) // period_counts, _FULL))

    def start(self, duties: "Sequence[int]") -> None:
        for index in range(len(self._outputs)):
            self.set_duty(index, duties[index])
        self._slices.start()

    def set_duty(self, index: int, duty: int) -> None:
        self._outputs[index].duty_u16(duty if duty > 0 else 0)  # a negative duty gives 100%

    def stop(self) -> None:
        self._slices.stop()


class GenericPwm:
    """The timer's resolution is unknown, and outputs are neither aligned nor staggered."""

    def __init__(self, pins: "Sequence[int | str]", frequency_hz: int) -> None:
        self._pins = [Pin(pin, Pin.OUT, value=0) for pin in pins]
        self._frequency_hz = frequency_hz
        self._outputs: "list[PWM]" = []
        self._open()
        self.period_ns = 1_000_000_000 // self._outputs[0].freq()
        self.stop()

    def least_duty(self, high_ns: int) -> int:
        if high_ns <= 0:
            return 0
        return min(-(-high_ns * _FULL // self.period_ns) + _GENERIC_MARGIN, _FULL)

    def greatest_duty(self, low_ns: int) -> int:
        return _FULL - self.least_duty(low_ns)

    def start(self, duties: "Sequence[int]") -> None:
        self._open()
        for index in range(len(self._outputs)):
            self.set_duty(index, duties[index])

    def set_duty(self, index: int, duty: int) -> None:
        self._outputs[index].duty_u16(duty if duty > 0 else 0)

    def stop(self) -> None:
        for output in self._outputs:
            output.duty_u16(0)
            output.deinit()
        self._outputs = []
        # `deinit` may freeze a pin high.
        for pin in self._pins:
            pin.init(Pin.OUT, value=0)

    def _open(self) -> None:
        self._outputs = [PWM(pin, freq=self._frequency_hz, duty_u16=0) for pin in self._pins]
