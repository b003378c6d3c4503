"""Decides which serial port a command is meant for."""

import os
from collections.abc import Iterable

from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from backlit_tools.client.errors import LinkError

_BOARD_VENDORS = {0x2E8A, 0x239A, 0xF055}  # Raspberry Pi, Adafruit, MicroPython
_DEBUG_PROBES = {(0x2E8A, 0x0004), (0x2E8A, 0x000C)}


def find_port(port: str | None = None) -> str:
    """Return `port`, else $BACKLIT_PORT, else the one board that is plugged in."""
    if port is not None and not port.strip():
        # Most likely an unset shell variable: falling back could light the wrong board.
        raise LinkError("the port name is empty; give one such as /dev/ttyACM0 or COM3")
    if named := port or os.environ.get("BACKLIT_PORT"):
        return named
    usb_ports = [found for found in sorted(list_ports.comports()) if found.vid is not None]
    boards = [found for found in usb_ports if _is_python_console(found)]
    if len(boards) == 1:
        return boards[0].device
    if boards:
        raise LinkError(
            f"{len(boards)} boards are plugged in: {_listed(boards)}; "
            "choose one with --port or BACKLIT_PORT"
        )
    others = f" (other USB serial ports: {_listed(usb_ports)})" if usb_ports else ""
    raise LinkError(
        f"no board found{others}; plug one in, or name its port with --port or BACKLIT_PORT"
    )


def _is_python_console(port: ListPortInfo) -> bool:
    """Judge by the USB descriptors: typing at an unknown bench instrument is not harmless."""
    labels = f"{port.manufacturer} {port.product} {port.interface}".lower()
    if "cdc2" in labels or (port.vid, port.pid) in _DEBUG_PROBES:  # CDC2: CircuitPython's data port
        return False
    return port.vid in _BOARD_VENDORS or "micropython" in labels or "circuitpython" in labels


def _listed(ports: Iterable[ListPortInfo]) -> str:
    return ", ".join(port.device for port in ports)
