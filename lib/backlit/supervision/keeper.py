"""Keeps the wishes and a lock-out across a reset: takes them up at boot, and says when to write."""

from backlit import events, settings
from backlit.supervision.supervisor import STARTING, Supervisor
from backlit.supervision.wishes import BOOT, KEPT_LEVEL, Wishes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from backlit.ports.interface import Board, Port

_QUIET_MS = 5_000
_MINUTE_MS = 60_000  # the least time between two writes, and the longest that a change waits


class Keeper:
    def __init__(
        self, board: "Board", port: "Port", wishes: Wishes, supervisor: Supervisor
    ) -> None:
        self.can_store = "storage" not in port.missing
        self._policy_boot = settings.BOOT_MODES.index(board["policy"]["boot"].encode())
        self._port = port
        self._wishes = wishes
        self._supervisor = supervisor
        self._uses = wishes.uses
        self._is_urgent = False
        self._waited_ms = -1  # since the oldest change that is not stored; -1 with none
        self._quiet_ms = 0  # since the newest
        self._rest_ms = 0  # until the next write
        self._is_in_flash = False
        self._fields = [settings.BOOT_BY_POLICY] + [0] * (settings.FIELD_COUNT - 1)
        self._stored = self._fields

    def resume(self, log: events.Events, set_frequency: "Callable[[int], None]") -> None:
        """Log why the last run ended, stay locked if it was, and light up if that is asked for."""
        port = self._port
        wishes = self._wishes
        for record in port.stored_records():
            found = settings.unpack(record)
            if found:
                self._restore(found, set_frequency)
                break
        fields = self._fields
        last_stop = fields[settings.LAST_STOP]
        if last_stop:
            log.record(events.LAST_STOP | (0 if last_stop == settings.WATCHDOG_STOP else last_stop))
        log.record(events.BOOT | port.was_watchdog_reset)
        if fields[settings.IS_LOCKED]:
            self._supervisor.restore_lock(last_stop)
        mode = self._boot_mode()
        if mode == settings.BOOT_ON or (mode == settings.BOOT_LAST and fields[settings.IS_ON]):
            wishes.switch_on(KEPT_LEVEL, wishes.default_fade_ms, BOOT)

        self._follow_wishes()
        self._stored = list(fields)
        self._waited_ms = -1
        if port.was_watchdog_reset and not fields[settings.IS_LOCKED]:  # that reason matters more
            self._change(settings.LAST_STOP, settings.WATCHDOG_STOP)
            self._is_urgent = True

    def _restore(self, fields: "list[int]", set_frequency: "Callable[[int], None]") -> None:
        self._fields = fields
        self._is_in_flash = True
        zones = fields[settings.FIRST_ZONE :]
        self._wishes.restore(fields[settings.LEVEL], zones, not fields[settings.IS_MANUAL])
        if fields[settings.FREQUENCY_HZ]:
            try:
                set_frequency(fields[settings.FREQUENCY_HZ])
            except ValueError:  # it was stored under another board file
                fields[settings.FREQUENCY_HZ] = 0

    def set_boot_mode(self, mode: int) -> None:
        self._change(settings.BOOT, mode)

    def set_frequency(self, frequency_hz: int) -> None:
        self._change(settings.FREQUENCY_HZ, frequency_hz)

    def note_clear(self) -> None:
        """A reset must not undo a `clear`, so that does not wait."""
        self._follow_lock()
        if self._stored[settings.IS_LOCKED]:
            self._is_urgent = True

    def tick(self, elapsed_ms: int) -> None:
        if self._uses != self._wishes.uses:
            self._follow_wishes()
        self._follow_lock()
        if self._rest_ms > 0:
            self._rest_ms -= elapsed_ms
        if self._waited_ms >= 0:
            self._waited_ms += elapsed_ms
            self._quiet_ms += elapsed_ms
            if self._is_time_to_write():
                self.save()

    def save(self, even_if_default: bool = False) -> bool:
        """Write the record unless nothing has changed. False if that failed."""
        self._follow_wishes()
        self._is_urgent = False
        self._waited_ms = -1
        if self._fields == self._stored and (self._is_in_flash or not even_if_default):
            return True
        self._rest_ms = _MINUTE_MS
        if not self._port.store_record(settings.pack(self._fields)):
            self._waited_ms = 0
            return False
        self._stored = list(self._fields)
        self._is_in_flash = True
        return True

    def _is_time_to_write(self) -> bool:
        """A write stalls the loop. That waits for a calm moment, but not for ever."""
        supervisor = self._supervisor
        if self._waited_ms >= _MINUTE_MS:
            return supervisor.state != STARTING
        if self._is_urgent:
            return supervisor.may_stall() or not supervisor.is_enabled()
        return self._quiet_ms >= _QUIET_MS and self._rest_ms <= 0 and supervisor.may_stall()

    def _boot_mode(self) -> int:
        mode = self._fields[settings.BOOT]
        return self._policy_boot if mode == settings.BOOT_BY_POLICY else mode

    def _follow_wishes(self) -> None:
        wishes = self._wishes
        levels = wishes.kept_levels
        self._uses = wishes.uses
        # Switching costs no write unless `boot last` needs it.
        self._change(settings.IS_ON, wishes.kept_on and self._boot_mode() == settings.BOOT_LAST)
        self._change(settings.IS_MANUAL, wishes.has_ambient and not wishes.kept_auto)
        self._change(settings.LEVEL, wishes.kept_target)
        for zone in range(3):
            level = levels[zone] if zone < len(levels) else wishes.kept_target
            self._change(settings.FIRST_ZONE + zone, level)

    def _follow_lock(self) -> None:
        """A lock-out is stored at once. One that ends by itself waits like any other change."""
        reason = self._supervisor.lock_reason
        if self._fields[settings.IS_LOCKED] and reason:
            self._change(settings.LAST_STOP, reason)  # a trial may have found a grounded pin
        elif self._fields[settings.IS_LOCKED] != (reason > 0):
            self._change(settings.IS_LOCKED, reason > 0)
            if reason:
                self._change(settings.LAST_STOP, reason)
                self._is_urgent = not self._stored[settings.IS_LOCKED]

    def _change(self, field: int, value: int) -> None:
        if self._fields[field] != value:
            self._fields[field] = value
            self._quiet_ms = 0
            self._waited_ms = max(self._waited_ms, 0)
