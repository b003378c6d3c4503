"""The whole firmware: a backlight, with its console, stored settings and watchdog."""

import gc

from backlit import events, sequencer
from backlit.backlight import Backlight
from backlit.console import Console
from backlit.parts import TICKS_MASK
from backlit.settings import WATCHDOG_STOP, Settings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board, Port

_HOUSEKEEPING_MS = 20  # or twice that, to keep out of a pass with diagnosis in it


class Timing:
    """How long the loop's passes take."""

    def __init__(self) -> None:
        self._last_us = 0
        self.restart()

    def restart(self) -> None:
        self.total_us = self.worst_us = 0
        # The pass that restarts this is slow, and is counted only in the next: leave both out.
        self.passes = -2

    def count(self, now_us: int) -> None:
        pass_us = (now_us - self._last_us) & TICKS_MASK
        self._last_us = now_us
        self.passes += 1
        if self.passes <= 0:
            return
        self.total_us += pass_us
        if pass_us > self.worst_us:
            self.worst_us = min(pass_us, 99_999_999)
        if self.total_us > 1 << 28:
            self.total_us >>= 1
            self.passes = self.passes + 1 >> 1


class Program:
    def __init__(self, board: "Board", port: "Port") -> None:
        self.board = board
        self.port = port
        self.backlight = Backlight(board, port)
        # Kept out of the library's public surface, but the console needs them.
        self.parts = self.backlight._parts
        self.supervisor = self.backlight._supervisor
        self.timing = Timing()
        self.settings = Settings(board, port, self.supervisor)
        self._console = Console(self, port)
        self._is_leaving = False
        self._had_scanned = False
        self._housekeeping_ms = 0
        self._lock_reason = 0  # a change is stored without waiting

        self._recall()
        if self.settings.wants_light_at_boot():
            self.supervisor.switch_on(-1, self.supervisor.default_fade_ms)
        if board["policy"]["watchdog"]:
            port.start_watchdog(int(board["policy"]["watchdog"] * 1000))

    def _recall(self) -> None:
        """Log why the last run ended, and stay locked if it was."""
        settings = self.settings
        log = self.parts.events
        if settings.last_stop:
            is_watchdog = settings.last_stop == WATCHDOG_STOP
            log.record(events.LAST_STOP | (0 if is_watchdog else settings.last_stop))
        log.record(events.BOOT | self.port.was_watchdog_reset)
        if self.port.was_watchdog_reset:
            settings.note_watchdog()
        reason = settings.stored_lock()
        if reason:
            self.parts.faults.restore(reason)
            self.supervisor.lock(reason)

    def tick(self) -> bool:
        """One pass of the loop. False once `maintenance` has finished."""
        parts = self.parts
        supervisor = self.supervisor
        elapsed_ms = parts.tick()
        phase = supervisor.sequencer.phase
        supervisor.tick(elapsed_ms)
        if self._console.tick(elapsed_ms, parts.has_scanned or phase != supervisor.sequencer.phase):
            self._make_time_for_console()
        self._had_scanned = parts.has_scanned

        self._housekeeping_ms += elapsed_ms
        if (
            self._housekeeping_ms >= _HOUSEKEEPING_MS << parts.has_diagnosed
            or supervisor.lock_reason != self._lock_reason
        ):
            self._keep_house()
        self.timing.count(parts.now_us)
        return not (self._is_leaving and self._has_said_all())

    def _make_time_for_console(self) -> None:
        """A scan and a command would not fit in one pass, so a busy console gets two in three."""
        parts = self.parts
        parts.is_reserved = parts.is_reserved or parts.has_scanned or self._had_scanned
        if self.supervisor.has_news and not parts.has_scanned:
            self.supervisor.tick(0)

    def _has_said_all(self) -> bool:
        return not self._console.sender.count or self._console.sender.is_stalled()

    def _keep_house(self) -> None:
        self._lock_reason = self.supervisor.lock_reason
        self.port.feed_watchdog()
        if not self._console.commands.job:  # a selftest borrows the level
            self.settings.tick(self._housekeeping_ms)
        self._housekeeping_ms = 0

    def wind_down(self, step: int) -> bool:
        """The `maintenance` command, as a console job: False when it is done."""
        supervisor = self.supervisor
        if self._is_leaving:
            return True  # no further command is read
        if not step:
            supervisor.switch_off(0)
        if supervisor.sequencer.phase == sequencer.IDLE:
            if self.settings.has_pending():
                self.settings.save()
            self.port.stop_watchdog()
            self._console.sender.line(b"ok")
            self._is_leaving = True
        return True

    def run(self) -> None:
        try:
            gc.collect()  # now, so that what setting up left behind never stalls the loop
            while self.tick():
                pass
        finally:
            self.port.make_safe()
            self.port.stop_watchdog()
