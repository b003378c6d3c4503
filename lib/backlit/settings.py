"""The record that is kept in flash."""

import struct

from backlit import faults
from backlit.units import FULL_LEVEL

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


def _crc(data: bytes) -> bytes:
    crc = 0xFFFF
    for byte in data:
        byte ^= crc >> 8
        byte ^= byte >> 4
        crc = (crc << 8 ^ byte << 12 ^ byte << 5 ^ byte) & 0xFFFF
    return struct.pack("<H", crc)


def pack(*fields: int) -> bytes:
    """The fields are those of the layout, from the boot mode on."""
    body = struct.pack(_LAYOUT, _MARK, _VERSION, *fields)
    body += bytes(_BODY_BYTES - len(body))
    return body + _crc(body)


def unpack(record: bytes) -> "tuple[int, ...] | None":
    """What `pack` was given, or None if the record is torn or makes no sense."""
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
