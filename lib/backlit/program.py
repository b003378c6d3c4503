"""The whole firmware: a backlight, with its console, stored settings and watchdog."""

import gc

from backlit.backlight import Backlight
from backlit.clock import LoopTimes
from backlit.console.commands import Commands
from backlit.console.console import Console
from backlit.console.history import History
from backlit.console.line import Line
from backlit.console.maintenance import Maintenance
from backlit.console.reports import Reports
from backlit.console.sender import Sender
from backlit.console.status import Status
from backlit.core import Core
from backlit.supervision.keeper import Keeper

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from backlit.ports.interface import Board, Port

_WATCHDOG_FEED_MS = 20


class Program:
    def __init__(self, board: "Board", port: "Port", low_since_ms: "int | None" = None) -> None:
        core = Core(board, port, low_since_ms)
        self.backlight = Backlight(board, port, core)
        self._port = port
        self._run_pass = core.schedule.run_pass
        self._times = LoopTimes(port.ticks_us)

        keeper = Keeper(board, port, core.wishes, core.supervisor, core.log)
        core.schedule.add_chore(keeper.tick, 1)
        core.schedule.add_chore(self._build_console(board, core, keeper).tick)
        keeper.resume()
        if board["policy"]["watchdog"]:
            port.start_watchdog(int(board["policy"]["watchdog"] * 1000))
            core.schedule.add_chore(lambda _: port.feed_watchdog(), _WATCHDOG_FEED_MS)

    def _build_console(self, board: "Board", core: Core, keeper: Keeper) -> Console:
        port = self._port
        line = Line()
        sender = Sender(port)

        def start_selftest() -> "Callable[[int], bool]":
            from backlit.console.selftest import Selftest  # big and rare, so loaded only now

            return Selftest(
                board,
                sender,
                port.ticks_ms,
                core.supervisor,
                core.diagnosis,
                core.expected,
                core.dimmer.steps,
                core.bus,
                core.taps,
                core.flags,
                core.listed,
                core.chip,
            ).step

        self._maintenance = Maintenance(sender, core.wishes, core.supervisor, keeper, port)
        history = History(sender, core.log, core.flags.names)
        commands = Commands(
            line,
            sender,
            core.wishes,
            core.supervisor,
            keeper,
            Status(sender, core.wishes, core.supervisor, core.dimmer, core.listed),
            Reports(sender, board, port, core.chip, core.dimmer, core.taps, self._times),
            history,
            start_selftest,
            self._maintenance.step,
            len(core.chip.pwm_pins) > 1,
        )
        return Console(port, line, sender, commands, history, core.log)

    def tick(self) -> bool:
        """One pass of the loop. False once `maintenance` has finished."""
        self._run_pass()
        self._times.count()
        return not self._maintenance.is_done

    def run(self) -> None:
        try:
            gc.collect()  # now, so that what setting up left behind never stalls the loop
            while self.tick():
                pass
        finally:
            self._port.make_safe()
            self._port.stop_watchdog()
