"""The console of a CircuitPython board that has no `usb_cdc`, such as an ESP32-C3."""

import sys

import supervisor

_WRITE_BYTES = 4  # 0.35 ms at 115200 baud


class StdioConsole:
    """As much of `usb_cdc.Serial` as the port uses, on the standard streams."""

    connected = True

    def readinto(self, buffer: bytearray) -> int:
        if not supervisor.runtime.serial_bytes_available:
            return 0
        try:
            buffer[0] = min(ord(sys.stdin.read(1)), 0xFF)
        except (UnicodeError, TypeError):
            buffer[0] = 0xFF
        return 1

    def write(self, data: "bytes | bytearray", start: int, most: int) -> int:
        chunk = bytes(data[start : start + min(most, _WRITE_BYTES)])
        # The stream takes text, and puts its own CR before each LF.
        sys.stdout.write(
            "".join([chr(byte) if byte < 128 else "?" for byte in chunk if byte != 13])
        )
        return len(chunk)
