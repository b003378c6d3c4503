"""A MicroPython board's file system, through mpremote."""

import contextlib
import errno
import io
import os
import struct
import zlib
from collections.abc import Callable, Iterator
from pathlib import PurePosixPath
from typing import Any

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

_CHUNK_BYTES = 1024
# Run once on the board, so that each later step is a single short exchange.
_HELPERS = """
import os, binascii
def crc(path):
    try:
        with open(path, 'rb') as file:
            value = 0
            while chunk := file.read(1024):
                value = binascii.crc32(chunk, value)
            return value
    except OSError as error:
        if error.errno != 2:
            raise
def walk(path):
    found = []
    try:
        entries = list(os.ilistdir(path))
    except OSError:
        return found
    for entry in entries:
        child = path + '/' + entry[0]
        found += walk(child) if entry[1] & 0x4000 else [child]
    return found
def remove(path):
    try:
        os.remove(path)
    except OSError as error:
        if error.errno != 2:
            raise
    try:
        while path := path.rpartition('/')[0]:
            os.rmdir(path)
    except OSError:
        pass
"""


class _Transport(SerialTransport):
    """mpremote gives up after a fixed 10 s, and on some reads never."""

    def __init__(self, port: str, timeout_s: float) -> None:
        super().__init__(port, timeout=timeout_s)
        self.serial.write_timeout = None if port.startswith("rfc2217://") else timeout_s
        self._timeout_s = timeout_s

    def read_until(
        self,
        min_num_bytes: int,
        ending: bytes,
        timeout: float | None = None,
        data_consumer: Any = None,
        timeout_overall: float | None = None,
    ) -> bytes:
        patience_s = 2 * self._timeout_s
        return super().read_until(min_num_bytes, ending, patience_s, data_consumer, 2 * patience_s)


@contextlib.contextmanager
def open_remote(port: str, timeout_s: float, soft_reset: bool) -> Iterator["Remote"]:
    """Whatever goes wrong, on the board or on the way to it, is an OSError."""
    try:
        transport = _Transport(port, timeout_s)
        try:
            with contextlib.redirect_stdout(io.StringIO()):  # it prints raw bytes when it fails
                transport.enter_raw_repl(soft_reset=soft_reset)
            transport.exec(_HELPERS)
            yield Remote(transport)
        finally:
            # It clears RTS before DTR, since the other order resets an ESP32 board.
            with contextlib.suppress(OSError):
                transport.close()
            with contextlib.suppress(OSError):  # in case that failed, on a port that is gone
                transport.serial.close()
    except (TransportError, struct.error) as error:
        last_line = str(error).strip().rpartition("\n")[2]
        raise OSError(errno.EIO, last_line) from error


class Remote:
    def __init__(self, transport: SerialTransport) -> None:
        self._transport = transport
        self._directories: set[PurePosixPath] = set()

    def read(self, path: str) -> bytes | None:
        if self._crc(path) is None:
            return None
        return bytes(self._transport.fs_readfile(path, chunk_size=_CHUNK_BYTES))

    def holds(self, path: str, contents: bytes) -> bool:
        return self._crc(path) == zlib.crc32(contents)

    def files_under(self, directory: str) -> list[str]:
        return self._transport.eval(f"walk({directory!r})")

    def write(self, path: str, contents: bytes, advance: Callable[[int], None]) -> None:
        for directory in reversed(PurePosixPath(path).parents[:-1]):
            if directory not in self._directories:
                with contextlib.suppress(FileExistsError):
                    self._transport.fs_mkdir(str(directory))
                self._directories.add(directory)
        try:
            self._transport.fs_writefile(path, contents, chunk_size=_CHUNK_BYTES)
        except OSError as error:
            if error.errno is None:
                raise
            # mpremote puts the path where the reason belongs.
            raise OSError(error.errno, os.strerror(error.errno), path) from error
        if not self.holds(path, contents):
            raise OSError(errno.EIO, "it reads back differently", path)
        advance(len(contents))

    def rename(self, old_path: str, new_path: str) -> None:
        self._transport.exec(f"os.rename({old_path!r}, {new_path!r})")

    def remove(self, path: str) -> None:
        self._transport.exec(f"remove({path!r})")
        self._directories.clear()

    def _crc(self, path: str) -> int | None:
        return self._transport.eval(f"crc({path!r})")
