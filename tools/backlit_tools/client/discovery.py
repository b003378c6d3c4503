"""Decides which serial port a command is meant for."""

import os
from collections.abc import Iterable

from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from backlit_tools.client.errors import LinkError

_BOARD_VENDORS = {0x2E8A, 0x239A, 0xF055}  # Raspberry Pi, Adafruit, MicroPython
_DEBUG_PROBES = {(0x2E8A, 0x0004), (0x2E8A, 0x000C)}
# MicroPython on an ESP32-S2 or S3 keeps Espressif's stock IDs and names. Its debug port, 0x1001,
# looks the same whatever the chip runs, and so is not among them.
_ESP32_MICROPYTHON = (0x303A, 0x4001)


def find_port(port: str | os.PathLike[str] | None = None) -> str:
    """Return `port`, else $BACKLIT_PORT, else the one board that is plugged in."""
    if isinstance(port, os.PathLike):
        port = os.fspath(port)
    if not isinstance(port, str | None):
        raise LinkError(f"the port is {port!r}; give a name such as /dev/ttyACM0 or COM3")
    if port is not None and not port.strip():
        # Most likely an unset shell variable: falling back could light the wrong board.
        raise LinkError("the port name is empty; give one such as /dev/ttyACM0 or COM3")
    if named := port or os.environ.get("BACKLIT_PORT"):
        return named
    ports = usb_ports()
    boards = [found for found in ports if _is_python_console(found)]
    if len(boards) == 1:
        return boards[0].device
    if boards:
        raise LinkError(
            f"{len(boards)} boards are plugged in: {_listed(boards)}; "
            "choose one with --port or BACKLIT_PORT"
        )
    others = f" (other USB serial ports: {_listed(ports)})" if ports else ""
    raise LinkError(
        f"no board found{others}; plug one in, or name its port with --port or BACKLIT_PORT"
    )


def usb_ports() -> list[ListPortInfo]:
    return [found for found in sorted(list_ports.comports()) if found.vid is not None]


def is_boards_own_usb(port: str) -> bool:
    """Whether this is an MCU's USB port, as against an adapter's."""
    device = os.path.realpath(port)
    return any(
        os.path.realpath(found.device) == device and _is_python_console(found)
        for found in usb_ports()
    )


def _is_python_console(port: ListPortInfo) -> bool:
    """Judge by the USB descriptors: typing at an unknown bench instrument is not harmless."""
    labels = f"{port.manufacturer} {port.product} {port.interface}".lower()
    if "cdc2" in labels or (port.vid, port.pid) in _DEBUG_PROBES:  # CDC2: CircuitPython's data port
        return False
    if (port.vid, port.pid) == _ESP32_MICROPYTHON and port.product in ("Espressif Device", None):
        return True  # Windows does not give the product's name
    return port.vid in _BOARD_VENDORS or "micropython" in labels or "circuitpython" in labels


def _listed(ports: Iterable[ListPortInfo]) -> str:
    return ", ".join(port.device for port in ports)
