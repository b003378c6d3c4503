"""Time, console, stored settings and watchdog on a CircuitPython board."""

import gc
import sys

import microcontroller
import supervisor

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

_RECORD_BYTES = 32
_SECTOR_BYTES = 4096
_WRITE_BYTES = 64  # one USB packet


def _open_console() -> "Any":
    try:
        from usb_cdc import console
    except ImportError:
        console = None
    if console is None:
        from backlit.ports.circuitpython.stdio import StdioConsole

        return StdioConsole()
    # `print` blocks for ever once the host stops reading; with no timeouts this never does.
    console.timeout = 0
    console.write_timeout = 0
    return console


class System:
    owns_pin_functions = True  # a pin can pass between GPIO, PWM and I2C at will

    def __init__(self, mcu_type: str) -> None:
        # A host that touches the drive must not restart the program under a lit panel.
        supervisor.runtime.autoreload = False
        self.ticks_ms = supervisor.ticks_ms
        self._console = _open_console()
        self._byte = bytearray(1)
        self._nvm: "Any" = getattr(microcontroller, "nvm", None)
        self._next_record = -1
        self._watchdog: "Any" = getattr(microcontroller, "watchdog", None)
        if sys.platform.startswith("nRF"):
            # Its watchdog only pretends to stop, and would reset the board during the next flash.
            self._watchdog = None
        self._is_watched = False
        # The reset reason outlives a reload, which is no new timeout.
        self.was_watchdog_reset = (
            microcontroller.cpu.reset_reason == microcontroller.ResetReason.WATCHDOG
            and supervisor.runtime.run_reason == supervisor.RunReason.STARTUP
        )
        self.missing: "list[str]" = []
        if self._watchdog is None:
            self.missing.append("watchdog")
        elif mcu_type == "generic":
            self.missing.append("watchdog-stop")  # some cannot, and none says so beforehand
        if self._nvm is None:
            self.missing.append("storage")
        elif mcu_type == "generic" and not sys.platform.startswith("RP2"):
            self.missing.append("safe-storage")  # only an RP2 adds to `nvm` without erasing it

    def ticks_us(self) -> int:
        """Milliseconds times 1024 - 24, kept within small integers: finer clocks allocate."""
        ms = supervisor.ticks_ms()
        return (((ms & 0x7FFFF) << 10) - (((ms & 0x3FFFFFF) * 3 & 0x3FFFFFF) << 3)) & 0x1FFFFFFF

    def read_byte(self) -> int:
        return self._byte[0] if self._console.readinto(self._byte) else -1

    def write(self, data: "bytes | bytearray", start: int) -> int:
        if not self._console.connected:
            return len(data) - start
        return self._console.write(data, start, _WRITE_BYTES) or 0

    def allow_interrupt(self, is_allowed: bool) -> None:
        try:
            from micropython import kbd_intr  # type: ignore[attr-defined]
        except ImportError:  # as in every released build
            if not is_allowed:
                self.missing.append("interrupt-off")
        else:
            kbd_intr(3 if is_allowed else -1)

    def stored_records(self) -> "Iterable[bytes]":
        if self._nvm is not None:
            for offset in range(self._records_end() - _RECORD_BYTES, -1, -_RECORD_BYTES):
                yield bytes(self._nvm[offset : offset + _RECORD_BYTES])

    def store_record(self, record: bytes) -> bool:
        """Append, which only programs blank flash and so cannot harm an older record.

        A full sector is erased and restarted in a single call, with the record in the page that
        is programmed first. Only a power cut within that erase loses the settings.
        """
        if self._nvm is None:
            return False
        offset, size = self._records_end(), self._usable_bytes()
        try:
            if offset < size:
                self._nvm[offset : offset + _RECORD_BYTES] = record
            else:
                offset = 0
                sector = bytearray(b"\xff") * size
                sector[0:_RECORD_BYTES] = record
                self._nvm[0:size] = sector
        except (OSError, RuntimeError, MemoryError):
            self._next_record = -1
            return False
        self._next_record = offset + _RECORD_BYTES
        return bytes(self._nvm[offset : offset + _RECORD_BYTES]) == record

    def _usable_bytes(self) -> int:
        return min(len(self._nvm), _SECTOR_BYTES) // _RECORD_BYTES * _RECORD_BYTES

    def _records_end(self) -> int:
        """The offset past the last slot that is not blank, torn or whole."""
        if self._next_record < 0:
            # Slot by slot: a heap that is nearly full has no room for the whole sector.
            end, blank = self._usable_bytes(), bytearray(b"\xff") * _RECORD_BYTES
            while end and self._nvm[end - _RECORD_BYTES : end] == blank:
                end -= _RECORD_BYTES
            self._next_record = end
        return self._next_record

    def start_watchdog(self, timeout_ms: int) -> None:
        if self._watchdog is not None:
            from watchdog import WatchDogMode

            self._watchdog.timeout = timeout_ms / 1000  # before the mode, which starts it
            self._watchdog.mode = WatchDogMode.RESET
            self._is_watched = True

    def feed_watchdog(self) -> None:
        if self._is_watched:
            self._watchdog.feed()

    def stop_watchdog(self) -> None:
        if self._is_watched:
            try:
                self._watchdog.mode = None
            except RuntimeError:  # this MCU's runs until the next reset
                return
            self._is_watched = False

    def free_heap_bytes(self) -> int:
        return gc.mem_free()  # type: ignore[attr-defined]
