"""The real firmware on a simulated MCU and a simulated board, in simulated time."""

from collections.abc import Callable
from typing import Any

from backlit.program import Program
from backlit_tools.errors import BacklitError, FailedError
from backlit_tools.schema.model import Board
from backlit_tools.sim.actual import as_built
from backlit_tools.sim.hardware import Hardware
from backlit_tools.sim.mcu import Mcu
from backlit_tools.sim.peripherals import Flash, PowerCut, Serial, WatchdogTimeout
from backlit_tools.sim.pins import PinListener, Signal, control_pins
from backlit_tools.sim.runtime import load_port, stand_ins
from backlit_tools.sim.terminal import Terminal, is_closing, parse_pairs
from backlit_tools.sim.wires import Wires

_PASS_US = 1000
_BUSY_PASS_US = 100  # while console bytes are moving
_QUIET_PASSES = 3  # the firmware may give a pass or two in mid-line to other work
_REPLY_TIMEOUT_US = 15_000_000  # a selftest may take 10 s
_CIRCUITPYTHON_TICKS_START_MS = 0x1FFF0000  # it wraps 65.5 s after boot


class NoReplyError(FailedError):
    """A console line got no closing line."""


class Simulation:
    """Boots at once, at time 0. A loop pass takes no time, unless the MCU stalls in it.

    The firmware is given `board`. The hardware is built from `actual` if there is one, with the
    tolerances that `seed` draws and, if `harsh`, in the harsh world.

    For tests of the firmware: `ticks_start_ms` and `jump_ticks` move the tick counter,
    `host_reads = False` lets the console's output back up, `hang` stops the loop, `flash.writes`
    counts writes, and `flash.cut_after_bytes = n` cuts the power n bytes into the next one.
    """

    def __init__(
        self,
        board: Board,
        seed: int | None = None,
        harsh: bool = False,
        actual: Board | None = None,
        *,
        ticks_start_ms: int = _CIRCUITPYTHON_TICKS_START_MS,
    ) -> None:
        self.board = board
        self.hardware = Hardware(as_built(board, actual) if actual else board, seed, harsh=harsh)
        self.flash = Flash(self._pass_time)
        self.wires = Wires(lambda: self.hardware.now_us)
        self.terminal = Terminal()
        self.unasked = self.terminal.unasked
        self.observers: list[Callable[[Simulation], None]] = []  # called after every step
        self.pin_listeners: list[PinListener] = []
        self.output_listeners: list[Callable[[bytes], None]] = []  # get the console's raw bytes
        self.host_reads = True
        self.pass_us = _PASS_US  # from one pass of the loop to the next
        self.watchdog_resets = 0
        self.is_running = False  # False once the program has ended, or while it hangs
        self.has_ended = False  # by `maintenance` or Ctrl-C
        self._ticks_start_ms = ticks_start_ms
        self._next_pass_us = 0
        self._busy_passes_left = 0
        self._boot("power")

    @property
    def now_us(self) -> int:
        return self.hardware.now_us

    def pin_signals(self) -> dict[str, Signal]:
        """What is on each control pin now. `pin_listeners` hear of every change."""
        pads, pins = self._mcu.pads, self.board.pins
        return {name: pads[pins[name]].signal for name in control_pins(self.board)}

    def wait(self, ms: float) -> None:
        end_us = self.hardware.now_us + round(ms * 1000)
        while self.hardware.now_us < end_us:
            self._step(end_us)

    def send(self, data: bytes) -> None:
        """Type bytes, and let no time pass. Their answers gather in `terminal.lines`."""
        self._serial.typed.extend(data)
        self._busy_passes_left = _QUIET_PASSES
        self._next_pass_us = min(self._next_pass_us, self.now_us + _BUSY_PASS_US)

    @property
    def unread_bytes(self) -> int:
        return len(self._serial.typed)

    def command(self, line: str) -> list[str]:
        """Type a line and return its reply without the echo, the closing line last."""
        typed = line.encode(errors="surrogateescape")
        self._type(typed)
        self.terminal.await_reply(typed)
        lines = self.terminal.lines
        if line.partition("#")[0].strip(" \t"):
            self.send(b"\r")
            self._run_until(lambda: bool(lines) and is_closing(lines[-1]))
        else:
            self._type(b"\r")
        reply = list(lines)
        lines.clear()
        return reply

    def status(self) -> dict[str, str]:
        return parse_pairs(self.command("status")[-1])

    def reset(self) -> None:
        """Reset the MCU alone."""
        self._restart("reset")

    def power_cycle(self) -> None:
        self._restart("power")

    def interrupt(self) -> None:
        """Ctrl-C: the program ends, and the runtime lets the pins float."""
        self.is_running = False
        self.hardware.program_ended()
        if not self.has_ended:
            self.has_ended = True
            self.port.make_safe()
            self.port.stop_watchdog()
            self._mcu.halt()

    def reload(self) -> None:
        """Ctrl-D at the REPL."""
        self._restart("reload")

    def hang(self) -> None:
        """The loop makes no more passes, and leaves its outputs as they are."""
        self.is_running = False

    def jump_ticks(self, ms: int) -> None:
        """Move the firmware's tick counter forward, with no time passing for the hardware."""
        self._mcu.ticks_offset_us += ms * 1000

    def _restart(self, cause: str) -> None:
        self.hardware.program_ended()
        self._mcu.halt()
        if cause == "power":
            self.hardware.power_cycle()
        self._boot(cause)

    def _boot(self, cause: str) -> None:
        self._mcu = Mcu(
            self.board,
            self.hardware,
            self.pin_listeners,
            self._pass_time,
            self._ticks_start_ms,
            self.wires,
        )
        self._serial = Serial()
        self.terminal.forget_partial()
        self._next_pass_us = self.now_us
        self.has_ended = False
        try:
            self._start_program(stand_ins(self._mcu, self._serial, self.flash, cause))
        except ValueError as error:
            raise BacklitError(f"the firmware cannot run this board: {error}") from error
        except PowerCut:
            self._restart("power")
        self.is_running = True

    def _start_program(self, modules: dict[str, Any]) -> None:
        values = self.board.values()
        self.port: Any = load_port(modules)(values)
        self.program = Program(values, self.port)

    def _type(self, data: bytes) -> None:
        """Send, and run until all is read and echoed."""
        self.send(data)
        while unread := self.unread_bytes:
            self._run_until(lambda: self.unread_bytes < unread)
        self._run_until(lambda: not self._busy_passes_left)

    def _run_until(self, is_done: Callable[[], bool]) -> None:
        serial, deadline_us = self._serial, self.now_us + _REPLY_TIMEOUT_US
        while not is_done():
            if self.has_ended:
                raise NoReplyError("no reply: the program has ended; a reset starts it again")
            if self._serial is not serial:
                raise NoReplyError("no reply: the MCU restarted before it answered")
            if self.now_us >= deadline_us:
                raise NoReplyError(f"no reply within {_REPLY_TIMEOUT_US // 1_000_000} s")
            self._step(deadline_us)

    def _step(self, end_us: int) -> None:
        """Let time pass until the next loop pass and make it, or else until `end_us`."""
        # Observers see a new duty when it takes effect, and not only at the next pass.
        end_us = max(self.now_us, int(min(end_us, self._mcu.timer.next_latch_us + 1)))
        try:
            if self._next_pass_us > end_us:
                self._mcu.advance_to(end_us)
            else:
                self._mcu.advance_to(self._next_pass_us)
                self._make_pass()
        except WatchdogTimeout:
            self.watchdog_resets += 1
            self._restart("watchdog")
        except PowerCut:
            self._restart("power")
        for observer in self.observers:
            observer(self)

    def _make_pass(self) -> None:
        serial = self._serial
        serial.has_moved = False
        if self.is_running and not self.program.tick():
            self.interrupt()
        if serial.output and self.host_reads:
            data = serial.take_output()
            self.terminal.receive(data)
            for listener in self.output_listeners:
                listener(data)
        if serial.has_moved:
            self._busy_passes_left = _QUIET_PASSES
        elif self._busy_passes_left:
            self._busy_passes_left -= 1
        pass_us = _BUSY_PASS_US if self._busy_passes_left else self.pass_us
        self._next_pass_us = self.hardware.now_us + pass_us

    def _pass_time(self, duration_us: int) -> None:
        """The firmware is stalled in a call, and the board carries on."""
        end_us = self.now_us + duration_us
        while self.now_us < end_us:
            self._mcu.advance_to(min(end_us, self.now_us + _PASS_US))
            for observer in self.observers:
                observer(self)
