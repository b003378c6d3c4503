"""Keeps the wishes and a lock-out across a reset: takes them up at boot, and says when to write."""

from backlit import events, settings
from backlit.settings import BOOT_BY_POLICY, BOOT_LAST, BOOT_MODES, BOOT_ON, WATCHDOG_STOP
from backlit.supervision.wishes import KEPT_LEVEL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board, Port
    from backlit.supervision.supervisor import Supervisor
    from backlit.supervision.wishes import Wishes

_QUIET_MS = 5_000
_BETWEEN_WRITES_MS = 60_000


class Keeper:
    def __init__(
        self,
        board: "Board",
        port: "Port",
        wishes: "Wishes",
        supervisor: "Supervisor",
        log: "events.Events",
    ) -> None:
        self.can_store = "storage" not in port.missing
        self._boot = BOOT_BY_POLICY
        self._last_stop = 0
        self._policy_boot = BOOT_MODES.index(board["policy"]["boot"].encode())
        self._port = port
        self._wishes = wishes
        self._supervisor = supervisor
        self._log = log
        self._was_on = False
        self._is_locked = False
        self._is_in_flash = False
        self._is_urgent = False
        self._quiet_ms = -1  # left until a change is written; -1 with none pending
        self._rest_ms = 0
        for record in port.stored_records():
            fields = settings.unpack(record)
            if fields:
                self._restore(fields)
                break
        self._stored = self._pack()

    def _restore(self, fields: "tuple[int, ...]") -> None:
        self._boot, was_on, is_locked, self._last_stop, level = fields[:5]
        self._was_on, self._is_locked = bool(was_on), bool(is_locked)
        self._is_in_flash = True
        self._wishes.restore(level, fields[5:])

    def resume(self) -> None:
        """Log why the last run ended, stay locked if it was, and light up if that is asked for."""
        last_stop = self._last_stop
        if last_stop:
            self._log.record(events.LAST_STOP | (0 if last_stop == WATCHDOG_STOP else last_stop))
        self._log.record(events.BOOT | self._port.was_watchdog_reset)
        if self._is_locked:
            self._supervisor.restore_lock(last_stop)
        elif self._port.was_watchdog_reset:  # the reason for a lock-out matters more
            self._last_stop = WATCHDOG_STOP
            self._is_urgent = True
        mode = self._boot_mode()
        if mode == BOOT_ON or (mode == BOOT_LAST and self._was_on):
            self._wishes.switch_on(KEPT_LEVEL, self._wishes.default_fade_ms)

    def _boot_mode(self) -> int:
        return self._policy_boot if self._boot == BOOT_BY_POLICY else self._boot

    def set_boot_mode(self, mode: int) -> None:
        self._boot = mode

    def note_change(self) -> None:
        self._was_on = self._wishes.kept_on
        self._quiet_ms = _QUIET_MS

    def tick(self, elapsed_ms: int) -> None:
        supervisor = self._supervisor
        if self._is_locked != bool(supervisor.lock_reason):
            # A reset must undo neither a lock-out nor a `clear`, so these do not wait.
            self._is_locked = not self._is_locked
            self._last_stop = supervisor.lock_reason or self._last_stop
            self._is_urgent = True
        if self._rest_ms > 0:
            self._rest_ms -= elapsed_ms
        if self._quiet_ms > 0:
            self._quiet_ms = max(0, self._quiet_ms - elapsed_ms)
        if self._is_urgent:
            if not supervisor.is_enabled() or supervisor.may_stall():
                self.save()
        elif not self._quiet_ms and self._rest_ms <= 0 and supervisor.may_stall():
            self.save()

    def has_pending(self) -> bool:
        return self._is_urgent or self._quiet_ms >= 0

    def save(self, is_forced: bool = False) -> bool:
        """Write the record unless nothing has changed. False if that failed."""
        self._is_urgent = False
        self._quiet_ms = -1
        record = self._pack()
        if record == self._stored and (self._is_in_flash or not is_forced):
            return True
        self._rest_ms = _BETWEEN_WRITES_MS
        if not self._port.store_record(record):
            self._quiet_ms = 0
            return False
        self._stored = record
        self._is_in_flash = True
        return True

    def _pack(self) -> bytes:
        wishes = self._wishes
        # Switching costs no write unless `boot last` needs it.
        is_on = self._was_on and self._boot_mode() == BOOT_LAST
        zones = (wishes.kept_levels + [wishes.kept_target] * 2)[:3]
        return settings.pack(
            self._boot, is_on, self._is_locked, self._last_stop, wishes.kept_target, *zones
        )
