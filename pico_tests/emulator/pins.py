"""Wires the board's control and fault pins between the emulated chip and the simulated hardware."""

from collections.abc import Callable

from rp2040py.gpio_pin import FUNCTION_PWM, GPIOPinState
from rp2040py.peripherals.pwm import CHN_CC

from backlit_tools.boardfile import Board
from backlit_tools.sim.hardware import Hardware

from . import sio
from .chip import Chip, after
from .edges import Level, PinRecord

FAULT_PINS = ("fault", "fail1", "fail2")
BUS_PINS = ("sda", "scl")
DRIVEN = {GPIOPinState.LOW: False, GPIOPinState.HIGH: True}


def catch_up(hardware: Hardware, chip: Chip) -> None:
    """The hardware is advanced only when the chip is about to touch it."""
    now_us = int(chip.now_ns // 1000)
    if now_us > hardware.now_us:
        hardware.advance_to(now_us)


class ControlPin:
    """Records every real edge, and tells the hardware the level or waveform that makes them."""

    def __init__(self, name: str, number: int, chip: Chip, hardware: Hardware) -> None:
        self.record = PinRecord()
        self.duty_writes: list[tuple[float, int]] = []  # time in ns, and each new compare value
        self._name, self._chip, self._hardware = name, chip, hardware
        self._gpio = chip.rp2040.gpio[number]
        self._slice = chip.rp2040.pwm.channels[number >> 1 & 7]
        self._compare = self._slice.alarm_b if number & 1 else self._slice.alarm_a
        self._compare_shift = 16 * (number & 1)
        self._told: Level | tuple[float, float] = None
        self._told_rise_ns = 0.0
        self._gpio.add_listener(self._pin_changed)
        after(self._slice.alarm_bottom, "callback", self.tell_hardware)
        after(self._slice, "write_register", self._slice_written)

    def release(self) -> None:
        self.record.add(self._chip.now_ns, None)
        self._tell_level(None)

    def tell_hardware(self) -> None:
        timer = self._slice.timer
        if not self._follows_timer():
            self._tell_level(self.record.level)
            return
        period_ns = timer.to_nanos(timer.top + 1)
        high_ns = min(timer.to_nanos(self._compare.target), period_ns)
        rise_ns = self._chip.now_ns - timer.to_nanos(timer.counter)
        slip_ns = (rise_ns - self._told_rise_ns + period_ns / 2) % period_ns - period_ns / 2
        if self._told != (period_ns, high_ns) or abs(slip_ns) > timer.to_nanos(2):
            self._told, self._told_rise_ns = (period_ns, high_ns), rise_ns
            catch_up(self._hardware, self._chip)
            self._hardware.set_pwm(self._name, round(period_ns), round(high_ns), round(rise_ns))

    def _follows_timer(self) -> bool:
        # Any other bit in the pin's control register is an override.
        return self._gpio.ctrl == FUNCTION_PWM and self._slice.timer.enable

    def _tell_level(self, level: Level) -> None:
        if level != self._told:
            self._told = level
            catch_up(self._hardware, self._chip)
            self._hardware.set_level(self._name, level)

    def _pin_changed(self, state: GPIOPinState, _before: GPIOPinState) -> None:
        self.record.add(self._chip.now_ns, DRIVEN.get(state))
        self._gpio.set_input_value(state == GPIOPinState.HIGH)
        if not self._follows_timer():
            self.tell_hardware()

    def _slice_written(self, offset: int, value: int) -> None:
        compare = value >> self._compare_shift & 0xFFFF
        if offset == CHN_CC and (not self.duty_writes or self.duty_writes[-1][1] != compare):
            self.duty_writes.append((self._chip.now_ns, compare))


class Pins:
    def __init__(self, board: Board, chip: Chip, hardware: Hardware) -> None:
        wired = {name: pin for name, pin in board.pins.items() if isinstance(pin, int)}
        self.controls = {
            name: ControlPin(name, number, chip, hardware)
            for name, number in wired.items()
            if name not in FAULT_PINS + BUS_PINS
        }
        self.faults = {name: chip.rp2040.gpio[wired[name]] for name in FAULT_PINS if name in wired}
        self.fault_reads_ns: dict[str, list[float]] = {name: [] for name in self.faults}
        self.on_fault_read: Callable[[], None] | None = None
        self._chip, self._hardware = chip, hardware
        sio.intercept(chip.rp2040.sio, self._sample_faults)
        after(chip.rp2040.pwm, "write_uint32", self._configuration_changed)
        after(chip.rp2040.peripherals[0x40014], "write_uint32", self._configuration_changed)
        chip.on_reset.append(self._release)

    def _sample_faults(self) -> None:
        """One register holds every input. Both runtimes have the pin's number and mask in r0-r2."""
        operands = [self._chip.rp2040.core.registers[number] for number in range(3)]
        catch_up(self._hardware, self._chip)
        for name, gpio in self.faults.items():
            gpio.set_input_value(self._hardware.read_pin(name))
            if gpio.index in operands and 1 << gpio.index in operands:
                self.fault_reads_ns[name].append(self._chip.now_ns)
                if self.on_fault_read:
                    self.on_fault_read()

    def _configuration_changed(self, _offset: int, _value: int) -> None:
        for pin in self.controls.values():
            pin.tell_hardware()

    def _release(self) -> None:
        """rp2040py lets go of the pins in a reset without telling their listeners."""
        catch_up(self._hardware, self._chip)
        self._hardware.program_ended()
        for pin in self.controls.values():
            pin.release()
