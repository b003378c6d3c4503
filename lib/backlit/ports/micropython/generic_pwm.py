"""PWM outputs on MicroPython on any MCU but an RP2, with a safety margin in the pulse limits."""

from time import sleep_us

from machine import PWM, Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

_FULL = 65535
# One step of the coarsest timer that MicroPython drives, which has 10 bits.
_GENERIC_MARGIN = 64


class GenericPwm:
    """The timer's resolution is unknown, and outputs are neither aligned nor staggered."""

    def __init__(self, pins: "Sequence[int | str]", frequency_hz: int) -> None:
        self._pins = [Pin(pin, Pin.OUT, value=0) for pin in pins]
        self._outputs: "list[PWM]" = []
        self._tune(frequency_hz)

    def _tune(self, frequency_hz: int) -> None:
        self._frequency_hz = frequency_hz
        self._open()
        self.period_ns = 1_000_000_000 // self._outputs[0].freq()
        self.stop()

    def retune(self, frequency_hz: float, choose_duties: "Callable[[], Sequence[int]]") -> None:
        was_running = bool(self._outputs)
        for output in self._outputs:
            output.duty_u16(0)
        if was_running:
            sleep_us(2 * self.period_ns // 1000)  # the period ends, and a whole gap follows
        self.stop()
        self._tune(round(frequency_hz))
        duties = choose_duties()
        if was_running:
            self.start(duties)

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
