"""The I2C bus on CircuitPython, and its recovery.

A transfer on a stuck bus takes a fixed second. So the first one that times out closes the bus,
all others fail at once, and it opens again only when both lines are seen high.
"""

import busio
import digitalio

from backlit.ports.circuitpython.pins import find_pin, read_register

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_FREQUENCY_HZ = 400_000
_NO_ANSWER = (6, 19, 121)  # ENXIO, ENODEV, and Linux's EREMOTEIO
_TIMED_OUT = 110  # Linux's ETIMEDOUT
_LINUX_REST_MS = 10_000
_RP2_GPIO_IN = 0xD0000004


class Bus:
    """`i2c` is None while the bus is closed. Each of `parts` loses its `device` when it closes."""

    def __init__(self, scl: "Any", sda: "Any", has_registers: bool, system: "Any") -> None:
        self._scl, self._sda = find_pin(scl), find_pin(sda)
        self._gpios = (scl, sda) if has_registers else ()
        self._system = system
        self._timed_out_ms: "int | None" = None
        self.i2c: "Any" = None
        self.parts: "list[Any]" = []
        self.free()  # a reset in mid-transfer leaves SDA held

    def note_failure(self, error: Exception) -> None:
        """Close the bus, unless `error` only says that a part did not answer."""
        if self.i2c is None or isinstance(error, ValueError):  # as a driver reports no part
            return
        code = error.args[0] if error.args else None
        if self._system.owns_pin_functions:
            if code not in _NO_ANSWER:
                self._close()
        elif code == _TIMED_OUT:
            self._timed_out_ms = self._system.ticks_ms()
            self._close()

    def free(self) -> bool:
        if self.i2c is not None:
            if self._looks_idle():
                return True
            self._close()
        try:
            if self._clock_free() if self._system.owns_pin_functions else self._has_rested():
                self.i2c = busio.I2C(self._scl, self._sda, frequency=_FREQUENCY_HZ)
        except (OSError, RuntimeError, ValueError):  # no pull-ups, or no I2C on these pins
            pass
        return self.i2c is not None

    def _close(self) -> None:
        self.i2c.deinit()
        self.i2c = None
        for part in self.parts:
            part.device = None

    def _looks_idle(self) -> bool:
        # An RP2 reports lost arbitration, which a held SDA can cause, as a missing part.
        for gpio in self._gpios:
            if not read_register(_RP2_GPIO_IN + 4 * (gpio >> 5)) >> (gpio & 31) & 1:
                return False
        return True

    def _clock_free(self) -> bool:
        """Up to nine clocks finish the byte that a part is sending; then a stop ends it."""
        pull_up = digitalio.Pull.UP
        with digitalio.DigitalInOut(self._scl) as scl, digitalio.DigitalInOut(self._sda) as sda:
            scl.switch_to_input(pull_up)
            sda.switch_to_input(pull_up)
            for _ in range(9):
                if sda.value:
                    break
                scl.switch_to_output(False)
                scl.switch_to_input(pull_up)
            if not (scl.value and sda.value):
                return False
            sda.switch_to_output(False)
            sda.switch_to_input(pull_up)
            return True

    def _has_rested(self) -> bool:
        """Linux keeps the pins and clocks the bus itself: all we can do is try seldom."""
        if self._timed_out_ms is None:
            return True
        return (self._system.ticks_ms() - self._timed_out_ms) & 0x1FFFFFFF >= _LINUX_REST_MS
