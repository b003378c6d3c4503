"""What is kept in flash, its record, and when it is written."""

import struct

from backlit import faults
from backlit.curve import FULL_LEVEL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board, Port
    from backlit.supervisor import Supervisor

BOOT_MODES = (b"off", b"on", b"last")
BOOT_OFF, BOOT_ON, BOOT_LAST = range(3)
BOOT_BY_POLICY = 3  # `boot` was never given, so the board file decides
WATCHDOG_STOP = 31  # as `last_stop`; otherwise that is 0, or the reason for a lock-out

# Format 1: mark, version, boot mode, power, locked, last stop, level, three zones' levels.
# Zeros fill it to 30 bytes, and a CRC-16/CCITT of those ends it.
_LAYOUT = "<2sBBBBHHHHH"
_MARK = b"BL"
_VERSION = 1
_BODY_BYTES = 30

_QUIET_MS = 5_000
_BETWEEN_WRITES_MS = 60_000


def _crc(data: bytes) -> bytes:
    crc = 0xFFFF
    for byte in data:
        byte ^= crc >> 8
        byte ^= byte >> 4
        crc = (crc << 8 ^ byte << 12 ^ byte << 5 ^ byte) & 0xFFFF
    return struct.pack("<H", crc)


def _unpack(record: bytes) -> "tuple[int, ...] | None":
    if len(record) != _BODY_BYTES + 2 or _crc(record[:_BODY_BYTES]) != record[_BODY_BYTES:]:
        return None
    fields = struct.unpack_from(_LAYOUT, record)
    mark, version, boot, _, is_locked, last_stop = fields[:6]
    fault = faults.fault_of(last_stop)
    is_stop_known = last_stop == WATCHDOG_STOP or fault < len(faults.NAMES)
    is_sane = boot <= BOOT_BY_POLICY and max(fields[6:]) <= FULL_LEVEL and is_stop_known
    if is_locked and (last_stop == WATCHDOG_STOP or not fault):
        return None
    return fields[2:] if mark == _MARK and version == _VERSION and is_sane else None


class Settings:
    def __init__(self, board: "Board", port: "Port", supervisor: "Supervisor") -> None:
        self.boot = BOOT_BY_POLICY
        self.last_stop = 0
        self._policy_boot = BOOT_MODES.index(board["policy"]["boot"].encode())
        self._port = port
        self._supervisor = supervisor
        self._was_on = False
        self._is_locked = False
        self._is_in_flash = False
        self._is_urgent = False
        self._quiet_ms = -1  # left until a change is written; -1 with none pending
        self._rest_ms = 0
        for record in port.stored_records():
            fields = _unpack(record)
            if fields:
                self._restore(fields)
                break
        self._stored = self._pack()

    def _restore(self, fields: "tuple[int, ...]") -> None:
        supervisor = self._supervisor
        self.boot, was_on, is_locked, self.last_stop, level = fields[:5]
        self._was_on, self._is_locked = bool(was_on), bool(is_locked)
        self._is_in_flash = True
        supervisor.set_level(level, 0)
        for zone in range(len(supervisor.levels)):
            supervisor.set_zone(zone, fields[5 + zone], 0)

    def boot_mode(self) -> int:
        return self._policy_boot if self.boot == BOOT_BY_POLICY else self.boot

    def wants_light_at_boot(self) -> bool:
        return self.boot_mode() == BOOT_ON or (self.boot_mode() == BOOT_LAST and self._was_on)

    def stored_lock(self) -> int:
        return self.last_stop if self._is_locked else 0

    def note_watchdog(self) -> None:
        if not self._is_locked:  # the reason for a lock-out matters more
            self.last_stop = WATCHDOG_STOP
            self._is_urgent = True

    def note_change(self) -> None:
        self._was_on = self._supervisor.is_wanted
        self._quiet_ms = _QUIET_MS

    def tick(self, elapsed_ms: int) -> None:
        supervisor = self._supervisor
        if self._is_locked != bool(supervisor.lock_reason):
            # A reset must undo neither a lock-out nor a `clear`, so these do not wait.
            self._is_locked = not self._is_locked
            self.last_stop = supervisor.lock_reason or self.last_stop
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
        supervisor = self._supervisor
        zones = (supervisor.levels + [supervisor.target] * 2)[:3]
        # Switching costs no write unless `boot last` needs it.
        is_on = self._was_on and self.boot_mode() == BOOT_LAST
        body = struct.pack(
            _LAYOUT,
            _MARK,
            _VERSION,
            self.boot,
            is_on,
            self._is_locked,
            self.last_stop,
            supervisor.target,
            *zones,
        )
        body += bytes(_BODY_BYTES - len(body))
        return body + _crc(body)
