"""Time, console and stored settings on a Linux board, where Blinka offers none of them."""

import atexit
import os
import select
import signal
import sys
import termios
import threading
import time
import tty
from collections.abc import Iterable
from pathlib import Path

_TICKS_MASK = (1 << 29) - 1
_RECORD_BYTES = 32
_WRITE_BYTES = 64  # well within what a writable pipe or terminal takes without blocking
_STDIN, _STDOUT = 0, 1


def _settings_path() -> Path:
    chosen = os.environ.get("BACKLIT_SETTINGS")
    state_dir = os.environ.get("XDG_STATE_HOME") or os.path.expanduser("~/.local/state")
    return Path(chosen) if chosen else Path(state_dir, "backlit", "settings.bin")


def _exit_in_order_on_signals() -> None:
    """Linux leaves the pins as they are, so being told to end must run the clean-up."""
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGTERM, signal.SIGHUP):
            if signal.getsignal(number) == signal.SIG_DFL:
                signal.signal(number, lambda received, _: sys.exit(128 + received))


def _take_over_terminal(allows_interrupt: bool) -> None:
    """The console does its own echo and editing."""
    try:
        if os.tcgetpgrp(_STDIN) == os.getpgrp():
            atexit.register(termios.tcsetattr, _STDIN, termios.TCSANOW, termios.tcgetattr(_STDIN))
            tty.setcbreak(_STDIN, termios.TCSANOW)
            if not allows_interrupt:
                mode = termios.tcgetattr(_STDIN)
                mode[tty.CC][termios.VINTR] = b"\0"  # no key
                termios.tcsetattr(_STDIN, termios.TCSANOW, mode)
    except (OSError, termios.error):  # not a terminal
        pass


class System:
    owns_pin_functions = False  # a PWM or I2C pin once used as a GPIO stays one
    was_watchdog_reset = False

    def __init__(self, mcu_type: str) -> None:
        self.missing = ["watchdog"]
        self._settings = _settings_path()
        self._is_reading = False
        self._input_ended = False
        self._allows_interrupt = True
        _exit_in_order_on_signals()

    def ticks_ms(self) -> int:
        return time.monotonic_ns() // 1_000_000 & _TICKS_MASK

    def ticks_us(self) -> int:
        return time.monotonic_ns() // 1_000 & _TICKS_MASK

    def read_byte(self) -> int:
        if not self._is_reading:
            self._is_reading = True
            _take_over_terminal(self._allows_interrupt)
        try:
            if self._input_ended or not select.select([_STDIN], [], [], 0)[0]:
                return -1
            data = os.read(_STDIN, 1)
        except BlockingIOError:
            return -1
        except OSError:
            data = b""
        self._input_ended = not data
        return data[0] if data else -1

    def write(self, data: bytes | bytearray, start: int) -> int:
        try:
            if not select.select([], [_STDOUT], [], 0)[1]:
                return 0
            return os.write(_STDOUT, data[start : start + _WRITE_BYTES])
        except BlockingIOError:
            return 0
        except OSError:  # nobody is attached
            return len(data) - start

    def allow_interrupt(self, is_allowed: bool) -> None:
        """Counts from the console's first read, and until the terminal is given back at exit."""
        self._allows_interrupt = is_allowed

    def stored_records(self) -> Iterable[bytes]:
        try:
            with self._settings.open("rb") as file:
                return [file.read(_RECORD_BYTES)]
        except OSError:
            return []

    def store_record(self, record: bytes) -> bool:
        draft = self._settings.with_name(self._settings.name + ".new")
        try:
            self._settings.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("wb") as file:
                file.write(record)
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, self._settings)
        except OSError:
            return False
        return True

    def start_watchdog(self, timeout_ms: int) -> None:
        """There is none: Linux's own would restart the whole computer."""

    def feed_watchdog(self) -> None:
        pass

    def stop_watchdog(self) -> None:
        pass

    def free_heap_bytes(self) -> int:
        return -1
