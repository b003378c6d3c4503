"""PWM outputs through `pwmio`, with pulse limits that survive the timer's rounding."""

import digitalio
import microcontroller
import pwmio

from backlit.ports.circuitpython.pins import find_pin, read_register, write_register

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from backlit.ports.interface import Pin

_FULL = 65535


class Rp2Pwm:
    """On an RP2040 or RP2350, whose registers give the true period and the outputs' phase.

    CircuitPython (ports/raspberrypi/common-hal/pwmio/PWMOut.c) turns a duty below 65535 into
    `(duty * top + 32767) // 65534` counts, and any duty above 0 into at least one.
    """

    def __init__(
        self, mcu_type: str, gpios: "Sequence[Any]", frequency_hz: int, staggered: bool
    ) -> None:
        from backlit.ports.rp2 import Rp2, Slices

        self._outputs = [pwmio.PWMOut(find_pin(gpio), frequency=frequency_hz) for gpio in gpios]
        chip = Rp2(mcu_type, read_register, write_register)
        self._slices = Slices(chip, gpios, microcontroller.cpu.frequency, staggered)
        self._top = self._slices.period_counts - 1
        self.period_ns = self._slices.period_ns

    def least_duty(self, high_ns: int) -> int:
        return self._first_duty_with(self._slices.least_counts(high_ns))

    def greatest_duty(self, low_ns: int) -> int:
        if low_ns <= 0:
            return _FULL
        most_counts = self._top + 1 - self._slices.least_counts(low_ns)
        return max(0, self._first_duty_with(most_counts + 1) - 1)

    def _first_duty_with(self, counts: int) -> int:
        if counts <= 1:
            return max(0, counts)
        return min(_FULL, -((32767 - counts * 65534) // self._top))

    def start(self, duties: "Sequence[int]") -> None:
        for output, duty in zip(self._outputs, duties):
            output.duty_cycle = duty
        self._slices.start()

    def set_duty(self, index: int, duty: int) -> None:
        self._outputs[index].duty_cycle = duty

    def stop(self) -> None:
        self._slices.stop()


class PlainPwm:
    """On any other MCU. Its timer is unknown, so the limits allow for one coarse step.

    Stopping at once means taking the pin from the timer. Linux would not give it back, so
    without `owns_pin_functions` an output stops by zero duty, at the end of its period.
    """

    def __init__(self, pins: "Sequence[Pin]", frequency_hz: int, owns_pin_functions: bool) -> None:
        self._pins = [find_pin(pin) for pin in pins]
        self._frequency_hz = frequency_hz
        self._owns_pin_functions = owns_pin_functions
        self._outputs: "list[Any]" = []
        self._held_low: "list[Any]" = []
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
