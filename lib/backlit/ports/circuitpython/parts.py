"""The DAC and the ADCs, through Adafruit's drivers and without ever waiting for them.

Each driver brings its part up, and then only its `I2CDevice` is kept, with buffers made once: the
drivers' own reads spin, allocate, or drop the DAC's power-down bits. A device cannot be made while
its part is absent, and belongs to one opening of the bus, so it is made again when needed.
"""

import sys

from adafruit_bus_device.i2c_device import I2CDevice

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from backlit.ports.circuitpython.i2c import Bus
    from backlit.ports.interface import Board

_FAILURES = (OSError, ValueError, RuntimeError)
_RESULT_POINTER = b"\x00"
_CONFIG_POINTER = b"\x01"


def bring_up_parts(bus: "Bus", board: "Board") -> "dict[int, Any]":
    """The board's parts by address. Making them all at once lets the drivers go early."""
    parts: "dict[int, Any]" = {}
    for taps in (board["taps"], board.get("sensors", {})):
        for tap in taps.values():
            address = tap.get("address")
            if address is not None and address not in parts:
                parts[address] = Ads1x15(bus, address, board["adc"]["chip"])
    if board["dac"]:
        parts[board["dac"]["address"]] = Mcp4725(bus, board["dac"]["address"])
    if sys.implementation.name == "circuitpython":
        for name in list(sys.modules):
            if name.split(".")[0] in ("adafruit_ads1x15", "adafruit_mcp4725"):
                del sys.modules[name]
    return parts


class _Part:
    def __init__(self, bus: "Bus", address: int, bring_up: "Callable[[Any], Any]") -> None:
        self._bus = bus
        self._address = address
        self.device: "Any" = None
        bus.parts.append(self)
        try:
            self.device = bus.i2c and bring_up(bus.i2c)
        except _FAILURES as error:
            bus.note_failure(error)

    def _attach(self) -> "Any":
        if self._bus.i2c is None:
            raise ValueError
        self.device = I2CDevice(self._bus.i2c, self._address)
        return self.device


class Mcp4725(_Part):
    def __init__(self, bus: "Bus", address: int) -> None:
        from adafruit_mcp4725 import MCP4725

        self._command = bytearray(2)
        self._reply = bytearray(3)
        super().__init__(bus, address, lambda i2c: MCP4725(i2c, address=address)._i2c)

    def write(self, code: int) -> bool:
        command = self._command
        command[0] = code >> 8 & 0x0F  # a fast-mode write, powered up
        command[1] = code & 0xFF
        try:
            with self.device or self._attach() as device:
                device.write(command)
        except _FAILURES as error:
            self._bus.note_failure(error)
            return False
        return True

    def read(self) -> int:
        reply = self._reply
        try:
            with self.device or self._attach() as device:
                device.readinto(reply)
        except _FAILURES as error:
            self._bus.note_failure(error)
            return -1
        return 4096 if reply[0] & 0x06 else reply[1] << 4 | reply[2] >> 4


class Ads1x15(_Part):
    def __init__(self, bus: "Bus", address: int, chip: str) -> None:
        from adafruit_ads1x15 import ADS1015, ADS1115

        driver = ADS1015 if chip == "ads1015" else ADS1115
        self._command = bytearray(b"\x01\x00\x00")
        self._reply = bytearray(2)
        self._points_at_config = False
        super().__init__(bus, address, lambda i2c: driver(i2c, address=address).i2c_device)

    def write_config(self, config: int) -> bool:
        command = self._command
        command[1] = config >> 8
        command[2] = config & 0xFF
        try:
            with self.device or self._attach() as device:
                device.write(command)
        except _FAILURES as error:
            self._bus.note_failure(error)
            return False
        self._points_at_config = True
        return True

    def read_config(self) -> int:
        reply = self._reply
        try:
            with self.device or self._attach() as device:
                if self._points_at_config:
                    device.readinto(reply)
                else:
                    device.write_then_readinto(_CONFIG_POINTER, reply)
        except _FAILURES as error:
            self._bus.note_failure(error)
            return -1
        return reply[0] << 8 | reply[1]

    def read_result(self) -> int:
        reply = self._reply
        self._points_at_config = False
        try:
            with self.device or self._attach() as device:
                device.write_then_readinto(_RESULT_POINTER, reply)
        except _FAILURES as error:
            self._bus.note_failure(error)
            return -1
        return reply[0] << 8 | reply[1]
