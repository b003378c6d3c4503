"""The settings record in a file. Write, close, rename: a power cut leaves the old or the new."""

import gc
import os

_FILE = "backlit_settings.bin"
_DRAFT = "backlit_settings.new"
_RECORD_BYTES = 32


def stored_records() -> "list[bytes]":
    # A draft counts only if the file is unusable: FAT, unlike littlefs, renames in two steps.
    records = []
    for name in (_FILE, _DRAFT):
        try:
            with open(name, "rb") as file:
                records.append(file.read(_RECORD_BYTES))
        except OSError:
            pass
    return records


def store_record(record: bytes) -> bool:
    try:
        with open(_DRAFT, "wb") as file:
            written = file.write(record)
        if written != len(record):
            return False
        os.rename(_DRAFT, _FILE)
    except OSError:
        return False
    finally:
        # The loop has stalled anyway, and this garbage would slow every later call's frame.
        gc.collect()
    return True
