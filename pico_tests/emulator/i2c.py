"""Puts the simulated I2C parts on the emulated chip's bus, with every byte taking its real time."""

from collections.abc import Callable
from typing import NamedTuple

from rp2040py.gpio_pin import GPIOPinState
from rp2040py.peripherals.i2c import I2CMode
from rp2040py.peripherals.reset import RESET_I2C0, RESET_I2C1

from backlit_tools.sim.hardware import Hardware

from .chip import Chip, after
from .pins import catch_up

CYCLE_NS = 8
RESETS_RESET = 0
LONGEST_READ = 5  # an MCP4725's; a part is asked before the master has said how many it wants


class Transfer(NamedTuple):
    time_ns: float  # of a write's end, or of a read's start
    address: int
    written: bytes | None  # None for a read


class Controller:
    """The parts as the chip's I2C block sees them."""

    def __init__(self, sda: int, chip: Chip, hardware: Hardware) -> None:
        self.transfers: list[Transfer] = []
        self._chip, self._hardware = chip, hardware
        self._block = block = chip.rp2040.i2c[sda >> 1 & 1]
        self._address = 0
        self._written: bytearray | None = None
        self._unread = bytearray()
        self._finish: Callable[[], object] | None = None
        self._alarm = chip.clock.create_alarm(self._finish_step)
        self._polls = 0
        self._read_register = block.read_uint32
        block.read_uint32 = self._skip_polling_and_read
        block.on_start = self._start
        block.on_connect = self._connect
        block.on_write_byte = self._write_byte
        block.on_read_byte = self._read_byte
        block.on_stop = self._stop
        chip.on_reset.append(self._abandon)
        self._reset_bit = RESET_I2C1 if sda & 2 else RESET_I2C0
        after(chip.rp2040.resets, "write_uint32", self._resets_written)

    def _after_clocks(self, clocks: int, finish: Callable[[], object]) -> None:
        self._finish, self._polls = finish, 0
        cycles = self._block.scl_low_period + self._block.scl_high_period
        self._alarm.schedule(clocks * cycles * CYCLE_NS)

    def _finish_step(self) -> None:
        finish, self._finish = self._finish, None
        if finish:
            finish()

    def _skip_polling_and_read(self, offset: int) -> int:
        """Speed: a CPU that only polls the block learns nothing until the next event."""
        if self._finish:
            self._polls += 1
            if self._polls > 4:
                self._chip.clock.tick(self._chip.clock.nanos_to_next_alarm)
        return self._read_register(offset)

    def _start(self, _repeated: bool = False) -> None:
        self._deliver()
        held = self._hardware.bus.sda_held_low
        self._after_clocks(1, self._start if held else self._block.complete_start)

    def _connect(self, address: int, mode: I2CMode) -> None:
        self._address = address
        self._after_clocks(9, lambda: self._block.complete_connect(self._answer(mode)))

    def _answer(self, mode: I2CMode) -> bool:
        catch_up(self._hardware, self._chip)
        if not self._hardware.bus.acknowledges(self._address):
            return False
        if mode == I2CMode.WRITE:
            self._written = bytearray()
        else:
            self._unread = bytearray(self._hardware.bus.read(self._address, LONGEST_READ) or b"")
            self.transfers.append(Transfer(self._chip.now_ns, self._address, None))
        return True

    def _write_byte(self, value: int) -> None:
        if self._written is not None:
            self._written.append(value)
        self._after_clocks(9, lambda: self._block.complete_write(True))

    def _read_byte(self, _acknowledge: bool) -> None:
        value = self._unread.pop(0) if self._unread else 0xFF
        self._after_clocks(9, lambda: self._block.complete_read(value))

    def _stop(self) -> None:
        self._deliver()
        self._after_clocks(1, self._block.complete_stop)

    def _deliver(self) -> None:
        if self._written is not None:
            written, self._written = bytes(self._written), None
            catch_up(self._hardware, self._chip)
            self._hardware.bus.write(self._address, written)
            self.transfers.append(Transfer(self._chip.now_ns, self._address, written))

    def _resets_written(self, offset: int, value: int) -> None:
        """rp2040py ignores the reset of one block, which is how the runtimes close a bus."""
        if offset == RESETS_RESET and value & self._reset_bit:
            self._abandon()
            self._block.reset()

    def _abandon(self) -> None:
        self._alarm.cancel()
        self._finish = self._written = None


class Wires:
    """The parts as software sees them on the pins: for address probes, and for bus recovery."""

    def __init__(self, sda: int, scl: int, chip: Chip, hardware: Hardware) -> None:
        self._hardware = hardware
        self._sda, self._scl = chip.rp2040.gpio[sda], chip.rp2040.gpio[scl]
        self._bits: list[bool] | None = None  # of the address byte, after a start
        self._acknowledging = False
        self._sda.add_listener(self._sda_changed)
        self._scl.add_listener(self._scl_changed)
        self.settle()

    def settle(self) -> None:
        """Both lines are pulled up, and low if anyone pulls them."""
        part_pulls = self._acknowledging or self._hardware.bus.sda_held_low
        self._sda.set_input_value(self._sda.value != GPIOPinState.LOW and not part_pulls)
        self._scl.set_input_value(self._scl.value != GPIOPinState.LOW)

    def _sda_changed(self, state: GPIOPinState, before: GPIOPinState) -> None:
        if self._scl.value != GPIOPinState.LOW and GPIOPinState.LOW in (state, before):
            self._bits = [] if state == GPIOPinState.LOW else None
        self.settle()

    def _scl_changed(self, state: GPIOPinState, before: GPIOPinState) -> None:
        if before == GPIOPinState.LOW:
            self._hardware.bus.clock()
            if self._bits is not None:
                self._bits.append(self._sda.value != GPIOPinState.LOW)
        elif state == GPIOPinState.LOW:
            self._acknowledging = False
            if self._bits and len(self._bits) == 8:
                address = sum(bit << 6 - index for index, bit in enumerate(self._bits[:7]))
                self._acknowledging = self._hardware.bus.acknowledges(address)
                self._bits = None
        self.settle()
