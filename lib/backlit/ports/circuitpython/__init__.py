"""The port for CircuitPython, and for a Linux board through Blinka. See `interface.py`."""

import sys

import digitalio

from backlit.ports.circuitpython.pins import find_pin, find_rp2

try:
    import supervisor  # noqa: F401
except ImportError:
    from backlit.ports.circuitpython.linux import System
else:
    from backlit.ports.circuitpython.system import System  # type: ignore[assignment]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from backlit.ports.interface import Adc, Board, Dac, HighTime, Pin, Pwm, Serial


class Port(System):
    """Pins, PWM and the bus. Time, console, storage and watchdog come from `System`."""

    def __init__(self, board: "Board") -> None:
        mcu_type = board["mcu"]["type"]
        super().__init__(mcu_type)
        name, version = sys.implementation.name, sys.implementation.version
        self.runtime = "%s-%d.%d.%d" % (name, version[0], version[1], version[2])
        self._board = board
        self._rp2 = find_rp2(mcu_type)
        if not self._rp2:
            self.missing.insert(0, "pwm-alignment")
        self._outputs: "list[digitalio.DigitalInOut]" = []
        self._pwms: "list[Pwm]" = []
        self._busy_slices = 0
        self._drains: "list[Callable[[int], object]]" = []
        self._bus = None
        self._parts: "dict[int, Any]" = {}
        pins = board["pins"]
        taps = list(board["taps"].values()) + list(board.get("sensors", {}).values())
        if board["dac"] or any(tap.get("address") for tap in taps):
            from backlit.ports.circuitpython.i2c import Bus

            self._bus = Bus(pins["scl"], pins["sda"], bool(self._rp2), self)

    def output(self, pin: "Pin") -> "Callable[[int], object]":
        line = digitalio.DigitalInOut(find_pin(pin))
        line.switch_to_output(False)
        self._outputs.append(line)

        def drive(level: int) -> None:
            line.value = level

        return drive

    def input(self, pin: "Pin", pull: str = "up") -> "Callable[[], int]":
        line = digitalio.DigitalInOut(find_pin(pin))
        line.switch_to_input(digitalio.Pull.UP if pull == "up" else digitalio.Pull.DOWN)
        return lambda: 1 if line.value else 0

    def open_drain(self, pin: "Pin") -> "Callable[[int], object]":
        from backlit.ports.circuitpython.inputs import open_drain

        self._drains.append(open_drain(pin))
        return self._drains[-1]

    def analog(self, pin: "Pin") -> "Callable[[], int]":
        from backlit.ports.circuitpython.inputs import open_analog

        return open_analog(pin)

    def high_time(self, pin: "Pin") -> "HighTime":
        from backlit.ports.circuitpython.inputs import open_high_time

        return open_high_time(self._rp2, pin, self._busy_slices, self._board, self.ticks_ms)

    def uart(self, tx: "Pin", rx: "Pin", baud: int) -> "Serial":
        from backlit.ports.circuitpython.inputs import open_uart

        return open_uart(tx, rx, baud, self.ticks_ms)

    def pwm(self, pins: "Sequence[Pin]", frequency_hz: float, staggered: bool = False) -> "Pwm":
        whole_hz = round(frequency_hz)  # pwmio takes no fraction
        if self._rp2:
            from backlit.ports.circuitpython.pwm import Rp2Pwm

            slices = Rp2Pwm(self._rp2, pins, whole_hz, staggered)
            self._busy_slices |= slices.mask
            self._pwms.append(slices)
        else:
            from backlit.ports.circuitpython.plain_pwm import PlainPwm

            plain = PlainPwm(pins, whole_hz, self.owns_pin_functions)
            if plain.is_software() and "hardware-pwm" not in self.missing:
                self.missing.append("hardware-pwm")
            self._pwms.append(plain)
        return self._pwms[-1]

    def dac(self, address: int) -> "Dac":
        return self._part_at(address)

    def adc(self, address: int) -> "Adc":
        return self._part_at(address)

    def _part_at(self, address: int) -> "Any":
        if not self._parts:  # not sooner: the driver's pins are low by now
            from backlit.ports.circuitpython.parts import bring_up_parts

            assert self._bus
            self._parts = bring_up_parts(self._bus, self._board)
        return self._parts[address]

    def free_bus(self) -> bool:
        return self._bus.free() if self._bus else True

    def make_safe(self) -> None:
        for line in self._outputs:
            line.value = False
        for pwm in self._pwms:
            pwm.stop()
        for drive in self._drains:
            drive(1)
