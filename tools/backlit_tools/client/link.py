"""A serial port as lines of text, with bounded memory and no endless wait."""

import contextlib
import errno
import os
import re
import time
from collections import deque

import serial

from backlit_tools.client.errors import LinkError

DEFAULT_BAUD = 115200  # only a UART adapter cares
_BITS_PER_BYTE = 10
_LONGEST_EXCHANGE_BYTES = 2000
_POLL_S = 0.05
_LONGEST_LINE_BYTES = 4096
_BUSY_ERRNOS = (errno.EAGAIN, errno.EBUSY)
# CircuitPython sets the terminal's title at any moment, even in the middle of a line.
_TITLE = re.compile(rb"\x1b\][^\x07\x1b]*(?:\x07|\x1b\\)")
_CURSOR_MOVE = re.compile(rb"\x1b\[[0-9;]*[DGK]")
_LINE_END = re.compile(rb"[\r\n]")


class Link:
    def __init__(self, port: str, timeout_s: float, baud: int = DEFAULT_BAUD) -> None:
        self.port = port
        self.baud = baud
        # What a slow line adds to any wait for a reply.
        self.delay_s = (
            _LONGEST_EXCHANGE_BYTES * _BITS_PER_BYTE * max(1 / baud - 1 / DEFAULT_BAUD, 0)
        )
        self._serial = _open_when_free(port, timeout_s, baud)
        self._lines: deque[bytes] = deque()
        self._unfinished = b""

    @property
    def unfinished_line(self) -> str:
        """What has come since the last line end, such as a prompt."""
        return _decode(self._unfinished)

    def write(self, text: str) -> None:
        try:
            self._serial.write(text.encode())
        except serial.SerialTimeoutException:
            raise LinkError(f"the board on {self.port} takes no input; reset it") from None
        except OSError:
            raise self._unplugged() from None

    def has_input(self) -> bool:
        try:
            return bool(self._lines or self._serial.in_waiting)
        except OSError:
            raise self._unplugged() from None

    def read_line(self) -> str | None:
        """The next line, "" while one is still arriving, or None after a moment of silence."""
        if not self._lines:
            try:
                data = self._serial.read(self._serial.in_waiting or 1)
            except OSError:
                raise self._unplugged() from None
            if not data:
                return None
            *finished, unfinished = _LINE_END.split(self._unfinished + data)
            self._unfinished = unfinished[-_LONGEST_LINE_BYTES:]
            self._lines.extend(filter(None, finished))
        return _decode(self._lines.popleft()) if self._lines else ""

    def close(self) -> None:
        # Linux holds close() for 30 s over unsent bytes. A port that is gone raises termios.error.
        with contextlib.suppress(Exception):
            self._serial.reset_output_buffer()
        # An ESP32 board resets while RTS is set and DTR is not, and Windows clears DTR first.
        with contextlib.suppress(Exception):  # not every port has these lines
            self._serial.rts = False
            self._serial.dtr = False
        with contextlib.suppress(OSError):
            self._serial.close()

    def _unplugged(self) -> LinkError:
        return LinkError(f"lost {self.port}: the board was unplugged or reset; check its cable")


def _decode(data: bytes) -> str:
    return _CURSOR_MOVE.sub(b"", _TITLE.sub(b"", data)).decode(errors="replace")


def _open_when_free(port: str, timeout_s: float, baud: int) -> serial.Serial:
    """Take the port for ourselves, since two readers would steal each other's replies."""
    deadline = time.monotonic() + timeout_s
    # pyserial refuses a write timeout over RFC 2217, whose socket has its own.
    write_timeout_s = None if port.lower().startswith("rfc2217://") else timeout_s
    while True:
        try:
            return serial.serial_for_url(
                port, baud, timeout=_POLL_S, write_timeout=write_timeout_s, exclusive=True
            )
        except Exception as error:  # the URL handlers raise all sorts for a malformed URL
            if not _is_busy(error) or time.monotonic() >= deadline:
                raise LinkError(f"cannot open {port}: {_explain(error)}") from None
        time.sleep(_POLL_S)


def _is_busy(error: Exception) -> bool:
    windows_busy = os.name == "nt" and "PermissionError" in str(error)
    return windows_busy or getattr(error, "errno", None) in _BUSY_ERRNOS


def _explain(error: Exception) -> str:
    number = getattr(error, "errno", None)
    if _is_busy(error):
        return "another program is using it; close that one first"
    if number == errno.ENOENT:
        return "there is no such port; check the name and the cable"
    if number == errno.EACCES:
        return "permission denied; on Linux, join the port's group (dialout or uucp)"
    if number == errno.EISDIR or "Could not configure port" in str(error):
        return "it is not a serial port; give one such as /dev/ttyACM0 or COM3"
    return f"{error}; give a serial port or a pyserial URL"
