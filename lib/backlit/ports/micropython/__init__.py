"""The MicroPython port, for 1.25.0 and later. `interface` describes each call."""

import gc
import sys
from time import ticks_ms, ticks_us

import machine
from machine import Pin

from backlit.ports.micropython.console import Console
from backlit.ports.micropython.i2c import Adc, Bus, Dac
from backlit.ports.micropython.storage import store_record, stored_records
from backlit.ports.rp2 import Rp2

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence
    from typing import Any

    from backlit.ports.interface import HighTime, Pwm, Serial

_RP2040_LONGEST_WATCHDOG_MS = 8388


class Port:
    def __init__(self, board: "dict[str, Any]") -> None:
        self.runtime = "micropython-%d.%d.%d" % sys.implementation.version[:3]
        self._rp2 = None if board["mcu"]["type"] == "generic" else _find_rp2()
        self._outputs: "list[Pin]" = []
        self._pwms: "list[Pwm]" = []
        self._busy_slices = 0
        self._host_pins: "list[int | str]" = []  # let go of when the program ends
        self._watchdog: "machine.WDT | None" = None
        self._watchdog_timeout_ms = 0
        self._watchdog_feeder: "machine.Timer | None" = None

        self.missing: "Sequence[str]" = ()
        if self._rp2:
            self.was_watchdog_reset = self._rp2.take_watchdog_timeout()
        else:
            has_watchdog = hasattr(machine, "WDT")
            self.missing = ("pwm-alignment", "watchdog-stop" if has_watchdog else "watchdog")
            # An RP2 reports a deliberate reset as the watchdog's too.
            can_tell = sys.platform != "rp2" and hasattr(machine, "WDT_RESET")
            self.was_watchdog_reset = can_tell and machine.reset_cause() == machine.WDT_RESET

        pins = board["pins"]
        self._bus = Bus(pins["scl"], pins["sda"]) if "scl" in pins and "sda" in pins else None

        # Bound here, since a method that only passes the call on would double its cost.
        self.ticks_us = ticks_us
        console = Console()
        self.read_byte = console.read_byte
        self.write = console.write
        self.stored_records = stored_records
        self.store_record = store_record

    def ticks_ms(self) -> int:
        return ticks_ms() & 0x1FFFFFFF

    def output(self, pin: "int | str") -> "Callable[[int], object]":
        output = Pin(pin, Pin.OUT, value=0)
        self._outputs.append(output)
        return output

    def input(self, pin: "int | str", pull: str = "up") -> "Callable[[], int]":
        return Pin(pin, Pin.IN, Pin.PULL_UP if pull == "up" else Pin.PULL_DOWN)

    def open_drain(self, pin: "int | str") -> "Callable[[int], object]":
        self._host_pins.append(pin)
        return Pin(pin, Pin.OPEN_DRAIN, value=1)

    def analog(self, pin: "int | str") -> "Callable[[], int]":
        return machine.ADC(Pin(pin)).read_u16

    def high_time(self, pin: "int | str") -> "HighTime":
        from backlit.ports.micropython.inputs import open_high_time

        high_time = open_high_time(self._rp2, pin, self._busy_slices, self.ticks_ms)
        self._host_pins.append(pin)
        return high_time

    def uart(self, tx: "int | str", rx: "int | str", baud: int) -> "Serial":
        from backlit.ports.micropython.inputs import open_uart

        return open_uart(tx, rx, baud, sys.platform == "rp2", self.ticks_ms)

    def allow_interrupt(self, is_allowed: bool) -> None:
        from micropython import kbd_intr

        kbd_intr(3 if is_allowed else -1)

    def pwm(self, pins: "Sequence[Any]", frequency_hz: float, staggered: bool = False) -> "Pwm":
        whole_hz = round(frequency_hz)
        if self._rp2:
            from backlit.ports.micropython.pwm import Rp2Pwm

            slices = Rp2Pwm(self._rp2, pins, whole_hz, staggered)
            self._busy_slices |= slices.mask
            self._pwms.append(slices)
        else:
            from backlit.ports.micropython.generic_pwm import GenericPwm

            self._pwms.append(GenericPwm(pins, whole_hz))
        return self._pwms[-1]

    def dac(self, address: int) -> Dac:
        return Dac(self._need_bus(), address)

    def adc(self, address: int) -> Adc:
        return Adc(self._need_bus(), address)

    def _need_bus(self) -> Bus:
        if self._bus is None:
            raise ValueError("a DAC or a tap needs pins.sda and pins.scl")
        return self._bus

    def free_bus(self) -> bool:
        return self._bus is None or self._bus.free()

    def make_safe(self) -> None:
        for output in self._outputs:
            output(0)
        for pwm in self._pwms:
            pwm.stop()
        for pin in self._host_pins:
            Pin(pin, Pin.IN)

    def start_watchdog(self, timeout_ms: int) -> None:
        if "watchdog" in self.missing:
            return
        if self._watchdog_feeder:
            self._watchdog_feeder.deinit()
            self._watchdog_feeder = None
        if sys.platform == "rp2":
            timeout_ms = min(timeout_ms, _RP2040_LONGEST_WATCHDOG_MS)
        self._watchdog_timeout_ms = timeout_ms
        self._watchdog = machine.WDT(timeout=timeout_ms)

    def feed_watchdog(self) -> None:
        if self._watchdog:
            self._watchdog.feed()

    def stop_watchdog(self) -> None:
        watchdog = self._watchdog
        if self._rp2:
            self._rp2.stop_watchdog()
        elif watchdog:
            # Nothing stops it, but a timer can feed it until the next soft reset.
            try:
                timer = machine.Timer(-1)
            except ValueError:  # this MCU has no virtual timers
                timer = machine.Timer(0)
            timer.init(period=self._watchdog_timeout_ms // 4, callback=lambda _: watchdog.feed())
            self._watchdog_feeder = timer
        self._watchdog = None

    def free_heap_bytes(self) -> int:
        return gc.mem_free()


def _find_rp2() -> "Rp2 | None":
    """Ask the runtime, not the board file: another chip's addresses would crash this one."""
    description = sys.implementation._machine.lower()
    for mcu_type in ("rp2040", "rp2350"):
        if mcu_type in description:
            return Rp2(mcu_type, _read_register, _write_register)
    return None


def _read_register(address: int) -> int:
    return machine.mem32[address]


def _write_register(address: int, value: int) -> None:
    machine.mem32[address] = value
