"""The record that is kept in flash."""

import struct

from backlit import faults
from backlit.units import FULL_LEVEL

BOOT_MODES = (b"off", b"on", b"last")
BOOT_OFF, BOOT_ON, BOOT_LAST = range(3)
BOOT_BY_POLICY = 3  # `boot` was never given, so the board file decides
WATCHDOG_STOP = 31  # as the last stop; otherwise that is 0, or the reason for a lock-out

# Version 1: a mark, the version and these fields; zeros up to 30 bytes; their CRC-16/CCITT.
# Each field that is added means "as before" at 0, so older and newer firmware share their records.
BOOT, IS_ON, IS_LOCKED, LAST_STOP, LEVEL, FIRST_ZONE = range(6)
FREQUENCY_HZ = 8  # after three zones; 0 is the board file's
IS_MANUAL = 9  # the light sensor is no longer followed
FIELD_COUNT = 10
_LAYOUT = "<3sBBBHHHHHIB9s"
_MARK = b"BL\x01"


def _crc(data: bytes) -> bytes:
    crc = 0xFFFF
    for byte in data:
        byte ^= crc >> 8
        byte ^= byte >> 4
        crc = (crc << 8 ^ byte << 12 ^ byte << 5 ^ byte) & 0xFFFF
    return struct.pack("<H", crc)


def pack(fields: "list[int]") -> bytes:
    body = struct.pack(_LAYOUT, _MARK, *fields, bytes(9))
    return body + _crc(body)


def unpack(record: bytes) -> "list[int] | None":
    """What `pack` was given, or None if the record is torn or makes no sense."""
    if len(record) != 32 or not record.startswith(_MARK) or _crc(record[:30]) != record[30:]:
        return None
    fields = list(struct.unpack_from(_LAYOUT, record)[1:-1])
    fault = faults.fault_of(fields[LAST_STOP])
    is_fault = 0 < fault < len(faults.NAMES)
    is_other_stop = not fault or fields[LAST_STOP] == WATCHDOG_STOP
    is_sane = fields[BOOT] <= BOOT_BY_POLICY and max(fields[LEVEL:FREQUENCY_HZ]) <= FULL_LEVEL
    return fields if is_sane and (is_fault or (is_other_stop and not fields[IS_LOCKED])) else None
