"""The whole firmware: a backlight, with its consoles, stored settings and watchdog."""

import gc

from backlit.backlight import Backlight
from backlit.clock import LoopTimes
from backlit.console.commands import NAMES, Commands
from backlit.console.console import Console
from backlit.console.editor import Editor
from backlit.console.jobs import Jobs, load
from backlit.console.line import Line
from backlit.console.mirror import Mirror
from backlit.console.reports import Reports
from backlit.console.sender import Sender
from backlit.core import Core
from backlit.supervision.keeper import Keeper

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from backlit.console.jobs import Recipes
    from backlit.ports.interface import Board, Port, Serial

_LONGEST_LOAD_MS = 2000  # CircuitPython may have to compile the source


class Program:
    def __init__(self, board: "Board", port: "Port", low_since_ms: "int | None" = None) -> None:
        core = Core(board, port, low_since_ms)
        self.backlight = Backlight(board, port, core)
        self._port = port
        self._run_pass = core.schedule.run_pass
        self._times = LoopTimes(port.ticks_us)
        self._is_running = True
        self._is_watched = False
        self._errands: list[Callable[[], None]] = []  # run after the pass, on an empty stack
        self._watchdog_ms = int((board["policy"]["watchdog"] or 0) * 1000)

        keeper = Keeper(board, port, core.wishes, core.supervisor)
        keeper.resume(core.log, core.sequencer.set_frequency)
        core.schedule.add_chore(keeper.tick, 5)
        self._add_consoles(board, core, keeper)
        if self._watchdog_ms:
            core.schedule.add_chore(self._feed_watchdog, 20)

    def tick(self) -> bool:
        """One pass of the loop. False once `maintenance` has finished."""
        self._run_pass()
        while self._errands:
            self._errands.pop()()
        self._times.count()
        return self._is_running

    def run(self) -> None:
        try:
            gc.collect()  # now, so that what setting up left behind never stalls the loop
            while self.tick():
                pass
        finally:
            self._port.make_safe()
            self._port.stop_watchdog()

    def _add_consoles(self, board: "Board", core: Core, keeper: Keeper) -> None:
        port, wishes, supervisor = self._port, core.wishes, core.supervisor
        control = board.get("control", {})
        if not control.get("interrupt", True):
            port.allow_interrupt(False)
        # Each with the whole milliseconds that are sure to span one of its bytes.
        serials: list[tuple[Serial, int]] = [(port, 0)]
        if "tx" in control:
            uart = port.uart(control["tx"], control["rx"], control["baud"])
            serials.append((uart, 10_000 // control["baud"] + 2))

        recipes: Recipes = {
            b"help": ("help",),
            b"log": ("history", core.log, core.flags.names),
            b"stats": ("stats", port, core.taps, self._times),
            b"freq": ("frequency", core.sequencer, keeper, self._errands.append),
            b"maintenance": ("maintenance", wishes, supervisor, keeper, port, self._end),
            b"selftest": (
                "selftest",
                board,
                port.ticks_ms,
                wishes,
                supervisor,
                core.diagnosis,
                core.dimmer.steps,
                core.bus,
                core.taps,
                core.flags,
                core.listed,
                core.chip,
                core.input_readers,
            ),
        }
        identity = load("identity")
        info = identity.around_ratio(board, port, core.chip.name)
        has_zones = len(core.chip.pwm_pins) > 1
        for serial, byte_ms in serials:
            line = Line()
            sender = Sender(serial.write, byte_ms)
            editor = Editor(line, sender, NAMES)
            reports = Reports(
                sender, info, wishes, supervisor, core.dimmer, core.taps, core.listed, core.log
            )
            polled = {b"status": reports.status, b"taps": reports.taps, b"info": reports.info}
            jobs = Jobs(line, sender, supervisor, polled, recipes, self._load)
            commands = Commands(line, editor, reports, jobs, wishes, supervisor, keeper, has_zones)
            mirror = Mirror(serial.read_byte, line, byte_ms)
            console = Console(line, sender, editor, mirror, commands, jobs, reports)
            core.schedule.add_chore(console.tick)
            core.schedule.add_chore(jobs.tidy, 10_000)
            sender.end(identity.boot_line(core.chip.name))

    def _feed_watchdog(self, _: int) -> None:
        if self._is_watched:
            self._port.feed_watchdog()
        else:  # not sooner, as what follows the building of a `Program` may take long
            self._port.start_watchdog(self._watchdog_ms)
            self._is_watched = True

    def _load(self, name: str) -> "Any":
        """Load a rare command, which a short watchdog must not take for a hung loop."""
        port = self._port
        is_short = self._is_watched and self._watchdog_ms < _LONGEST_LOAD_MS
        must_pause = is_short and "watchdog-stop" not in port.missing
        if must_pause:
            port.stop_watchdog()
        try:
            return load(name)
        except Exception:
            port.allow_interrupt(True)  # `maintenance` may be no way out any more
            raise
        finally:
            if must_pause:
                port.start_watchdog(self._watchdog_ms)

    def _end(self) -> None:
        self._is_running = False
