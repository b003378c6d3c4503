"""The RP2040 itself: rp2040py, run in step with the caller, and corrected where it matters here."""

import operator
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.device.load_flash import load_uf2
from rp2040py.execute_batch import execute_batch
from rp2040py.peripherals import pwm, ssi, watchdog
from rp2040py.peripherals.vreg_and_chip_reset import HAD_RUN
from rp2040py.rp2040 import RP2040
from rp2040py.utils.logging import ConsoleLogger, LogLevel

# rp2040py writes flash in no time. These are typical for the Pico's W25Q16.
FLASH_BUSY_NS = {ssi.CMD_SECTOR_ERASE: 45e6, ssi.CMD_BLOCK_ERASE: 150e6, ssi.CMD_PAGE_PROGRAM: 4e5}
UNUSED_ADDRESS = 0x10F00000  # emulated flash, beyond the Pico's 2 MB
BRANCH_TO_SELF = 0xE7FE


def after(owner: Any, method: str, listener: Callable[..., object]) -> None:
    """Call `listener` with the same arguments after each call of a method that returns nothing."""
    original = getattr(owner, method)

    def both(*arguments: Any) -> None:
        original(*arguments)
        listener(*arguments)

    setattr(owner, method, both)


class Chip:
    """Time passes only inside `run`. `rp2040`, `clock` and `stopped` are for `execute_batch`."""

    __slots__ = ("stopped", "__dict__")  # it is read before every instruction

    def __init__(self, image: Path) -> None:
        self.rp2040: Any = RP2040()
        self.clock = self.rp2040.clock
        self.stopped = False
        self.resets: list[tuple[float, str]] = []  # time in ns; "pin", "software" or "watchdog"
        self.flash_commands: list[tuple[float, int]] = []  # time in ns, erase or program opcode
        self.on_reset: list[Callable[[], None]] = []
        self._due_reset: str | None = None
        self._deadline = self.clock.create_alarm(self.stop)

        mcu: Any = self.rp2040
        mcu.logger = ConsoleLogger(LogLevel.ERROR)
        mcu.load_bootrom(BOOTROM_B1)
        load_uf2(image, mcu)
        mcu.watchdog.on_watchdog_trigger = self._watchdog_fired
        self._correct_pwm()
        self._correct_uarts()
        self._slow_down_flash()
        self._hurry_boot_waits()
        # Speed: nothing here uses PIO or traces calls, and both cost time on every instruction.
        self._pio, mcu.pio = mcu.pio, ()
        mcu.core.bl_taken = operator.is_
        mcu.leave_reset()

    @property
    def now_ns(self) -> float:
        return self.clock.nanos

    def run(self, duration_ns: float) -> None:
        """Execute for this long, or until `stop` is called or the chip resets itself."""
        self.stopped = False
        self._deadline.schedule(duration_ns)
        while not self.stopped:
            execute_batch(self, 1)  # type: ignore[arg-type]
        if self._due_reset:
            self.reset(self._due_reset)

    def stop(self) -> None:
        self.stopped = True

    def hang(self) -> None:
        """Send the CPU into a branch to itself, as a wild jump might."""
        self.rp2040.write_uint32(UNUSED_ADDRESS, BRANCH_TO_SELF)
        self.rp2040.core.pc = UNUSED_ADDRESS

    def reset(self, cause: str = "pin") -> None:
        mcu = self.rp2040
        self._due_reset = None
        self.resets.append((self.now_ns, cause))
        for listener in self.on_reset:
            listener()
        mcu.pio = self._pio
        mcu.enter_reset(from_watchdog=cause != "pin")
        mcu.pio = ()
        mcu.pwm.gpio_value = 0  # rp2040py keeps the slices' outputs, and the watchdog running
        mcu.watchdog.write_uint32(watchdog.CTRL, 0)
        if cause == "pin":
            mcu.watchdog.reset()
            mcu.vreg_and_chip_reset.record_reset_cause(HAD_RUN)
        self._hurry_boot_waits()
        mcu.leave_reset()

    def _watchdog_fired(self) -> None:
        timed_out = self.rp2040.watchdog.read_uint32(watchdog.REASON) == watchdog.TIMER
        self._due_reset = "watchdog" if timed_out else "software"
        self.stop()

    def _correct_pwm(self) -> None:
        """In rp2040py EN reads as 0, writing DIV starts a slice, outputs wait for a wrap, and a
        gated counter misses its pin's edges.
        """
        block = self.rp2040.pwm
        read, write = block.read_uint32, block.write_uint32

        def read_with_enables(offset: int) -> int:
            if offset == pwm.EN:
                return sum((each.csr & pwm.CSR_EN) << each.index for each in block.channels)
            return read(offset)

        def write_and_compare(offset: int, value: int) -> None:
            halted = [each for each in block.channels if not each.timer.enable]
            write(offset, value)
            for each in halted:
                each.update_enable()
                if each.timer.enable:
                    each.set_a(each.timer.counter < each.alarm_a.target)
                    each.set_b(each.timer.counter < each.alarm_b.target)

        block.read_uint32, block.write_uint32 = read_with_enables, write_and_compare
        block.gpio_on_input = lambda gpio: block.channels[gpio >> 1 & 7].gpio_b_changed()

    def _correct_uarts(self) -> None:
        """rp2040py holds the transmit interrupt up for ever. Bytes go at once, so none is due."""
        mcu = self.rp2040

        def check_interrupts(block: Any) -> None:
            mcu.set_interrupt(block.irq, bool(block._interrupt_status & block._interrupt_mask))

        for block in mcu.uart:
            block.check_interrupts = partial(check_interrupts, block)

    def _slow_down_flash(self) -> None:
        flash = self.rp2040.ssi
        apply_command = flash._apply_command

        def apply_and_wait() -> None:
            opcode = flash._tx_buffer[0] if flash._tx_buffer else None
            apply_command()
            if opcode in FLASH_BUSY_NS:
                self.flash_commands.append((self.now_ns, opcode))
                self.clock.tick(FLASH_BUSY_NS[opcode])

        flash._apply_command = apply_and_wait

    def _hurry_boot_waits(self) -> None:
        """Speed: CircuitPython spins on the timer for over a second before it starts USB."""
        timer, usb = self.rp2040.timer, self.rp2040.usb_ctrl
        last_read_ns, quick_reads = 0.0, 0

        def read(offset: int) -> int:
            nonlocal last_read_ns, quick_reads
            quick_reads = quick_reads + 1 if self.now_ns - last_read_ns < 10_000 else 0
            if usb._main_ctrl:
                del timer.read_uint32
            elif quick_reads > 100:
                self.clock.tick(20_000)
            last_read_ns = self.now_ns
            return type(timer).read_uint32(timer, offset)

        timer.read_uint32 = read
