"""The 32 bytes that are kept in flash."""

import pytest

from backlit import settings
from core.supervision.test_settings import FORMAT_1, sealed

FIELDS = [2, 1, 0, 0, 3750, 3750, 1000, 25, 0, 0]


def test_a_record_of_the_first_release_is_read_and_written_alike():
    assert settings.unpack(FORMAT_1) == FIELDS
    assert settings.pack(FIELDS) == FORMAT_1


def test_the_newer_fields_use_only_bytes_that_were_spare():
    fields = [*FIELDS[:8], 70_000, 1]
    record = sealed(FORMAT_1[:16] + b"\x70\x11\x01\x00\x01" + bytes(9))
    assert settings.pack(fields) == record
    assert settings.unpack(record) == fields


def test_a_record_that_is_cut_short_or_has_any_bit_flipped_is_refused():
    for at in range(32):
        assert settings.unpack(FORMAT_1[:at]) is None
        for bit in range(8):
            damaged = bytearray(FORMAT_1)
            damaged[at] ^= 1 << bit
            assert settings.unpack(bytes(damaged)) is None


@pytest.mark.parametrize(
    "changes",
    [
        {settings.BOOT: 4},
        {settings.LEVEL: 10_001},
        {settings.FIRST_ZONE + 2: 10_001},
        {settings.LAST_STOP: 30},
        {settings.IS_LOCKED: 1},
        {settings.IS_LOCKED: 1, settings.LAST_STOP: settings.WATCHDOG_STOP},
    ],
)
def test_a_record_that_makes_no_sense_is_refused(changes):
    fields = [changes.get(field, value) for field, value in enumerate(FIELDS)]
    assert settings.unpack(settings.pack(fields)) is None
