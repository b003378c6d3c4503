"""PWM outputs through `pwmio` alone, with pulse limits that survive the timer's rounding."""

import digitalio
import microcontroller
import pwmio

from backlit.ports.circuitpython.pins import find_pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from backlit.ports.interface import Pin

_FULL = 65535


class PlainPwm:
    """For any MCU but an RP2. Its timer is unknown, so the limits allow for one coarse step.

    Stopping at once means taking the pin from the timer. Linux would not give it back, so
    without `owns_pin_functions` an output stops by zero duty, at the end of its period.
    """

    def __init__(self, pins: "Sequence[Pin]", frequency_hz: int, owns_pin_functions: bool) -> None:
        self._pins = [find_pin(pin) for pin in pins]
        self._owns_pin_functions = owns_pin_functions
        self._outputs: "list[Any]" = []
        self._held_low: "list[Any]" = []
        self._is_running = False
        self._tune(frequency_hz)

    def retune(self, frequency_hz: float, choose_duties: "Callable[[], Sequence[int]]") -> None:
        was_running = self._is_running
        for output in self._outputs:
            output.duty_cycle = 0
        if was_running:
            # The period ends, and a whole gap follows.
            microcontroller.delay_us(2 * self.period_ns // 1000)
        while self._outputs:
            self._outputs.pop().deinit()
        self._tune(round(frequency_hz))
        duties = choose_duties()
        if was_running:
            self.start(duties)

    def is_software(self) -> bool:
        """Blinka quietly toggles a Raspberry Pi's pin from a thread if no overlay gives it PWM."""
        drivers = [getattr(output, "_pwm", None) for output in self._outputs]
        engines = [getattr(driver, "_engine", None) for driver in drivers]
        return "SoftwarePWM" in [type(engine).__name__ for engine in engines]

    def _tune(self, frequency_hz: int) -> None:
        self._frequency_hz = frequency_hz
        self._open_outputs()
        actual_hz = round(self._outputs[0].frequency)
        self.stop()
        self.period_ns = 1_000_000_000 // actual_hz
        self._shortest_period_ns = 1_000_000_000 // (actual_hz + 1)  # it is told in whole hertz
        self._step_ns = max(self.period_ns >> 13, 125)  # 13 bits, or an 8 MHz count

    def least_duty(self, high_ns: int) -> int:
        if high_ns <= 0:
            return 0
        return min(_FULL, -(-(high_ns + self._step_ns) * 65536 // self._shortest_period_ns))

    def greatest_duty(self, low_ns: int) -> int:
        return _FULL - self.least_duty(low_ns)

    def start(self, duties: "Sequence[int]") -> None:
        self._is_running = True
        if not self._outputs:
            self._open_outputs()
        for output, duty in zip(self._outputs, duties):
            output.duty_cycle = duty

    def _open_outputs(self) -> None:
        # At zero duty: a timer runs before it gets the pin, which would clip the first pulse.
        while self._held_low:
            self._held_low.pop().deinit()
        for pin in self._pins:
            self._outputs.append(pwmio.PWMOut(pin, frequency=self._frequency_hz, duty_cycle=0))

    def set_duty(self, index: int, duty: int) -> None:
        self._outputs[index].duty_cycle = duty

    def stop(self) -> None:
        self._is_running = False
        for output in self._outputs:
            output.duty_cycle = 0
        if not self._owns_pin_functions:
            return
        outputs, self._outputs = self._outputs, []
        for output, pin in zip(outputs, self._pins):
            output.deinit()
            line = digitalio.DigitalInOut(pin)
            line.switch_to_output(False)
            self._held_low.append(line)
