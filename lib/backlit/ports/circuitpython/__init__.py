"""The port for CircuitPython, and for a Linux board through Blinka. See `interface.py`."""

import sys

import digitalio

from backlit.ports.circuitpython.pins import find_pin, has_registers
from backlit.ports.circuitpython.pwm import PlainPwm, Rp2Pwm

try:
    import supervisor  # noqa: F401
except ImportError:
    from backlit.ports.circuitpython.linux import System
else:
    from backlit.ports.circuitpython.system import System  # type: ignore[assignment]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from backlit.ports.interface import Adc, Board, Dac, Pin, Pwm


class Port(System):
    """Pins, PWM and the bus. Time, console, storage and watchdog come from `System`."""

    def __init__(self, board: "Board") -> None:
        mcu_type = board["mcu"]["type"]
        super().__init__(mcu_type)
        name, version = sys.implementation.name, sys.implementation.version
        self.runtime = "%s-%d.%d.%d" % (name, version[0], version[1], version[2])
        self._rp2_type = mcu_type if has_registers(mcu_type) else None
        if not self._rp2_type:
            self.missing.insert(0, "pwm-alignment")
        self._outputs: "list[digitalio.DigitalInOut]" = []
        self._pwms: "list[Pwm]" = []
        self._adc_chip = board["adc"]["chip"]
        self._bus = None
        if board["dac"] or board["taps"]:
            from backlit.ports.circuitpython.i2c import Bus

            pins = board["pins"]
            self._bus = Bus(pins["scl"], pins["sda"], bool(self._rp2_type), self)

    def output(self, pin: "Pin") -> "Callable[[int], object]":
        line = digitalio.DigitalInOut(find_pin(pin))
        line.switch_to_output(False)
        self._outputs.append(line)

        def drive(level: int) -> None:
            line.value = level

        return drive

    def input(self, pin: "Pin") -> "Callable[[], int]":
        line = digitalio.DigitalInOut(find_pin(pin))
        line.switch_to_input(digitalio.Pull.UP)
        return lambda: 1 if line.value else 0

    def pwm(self, pins: "Sequence[Pin]", frequency_hz: float, staggered: bool = False) -> "Pwm":
        whole_hz = round(frequency_hz)  # pwmio takes no fraction
        pwm: "Pwm"
        if self._rp2_type:
            pwm = Rp2Pwm(self._rp2_type, pins, whole_hz, staggered)
        else:
            pwm = PlainPwm(pins, whole_hz, self.owns_pin_functions)
        self._pwms.append(pwm)
        return pwm

    def dac(self, address: int) -> "Dac":
        from backlit.ports.circuitpython.parts import Mcp4725

        assert self._bus
        return Mcp4725(self._bus, address)

    def adc(self, address: int) -> "Adc":
        from backlit.ports.circuitpython.parts import Ads1x15

        assert self._bus
        return Ads1x15(self._bus, address, self._adc_chip)

    def free_bus(self) -> bool:
        return self._bus.free() if self._bus else True

    def make_safe(self) -> None:
        for line in self._outputs:
            line.value = False
        for pwm in self._pwms:
            pwm.stop()
