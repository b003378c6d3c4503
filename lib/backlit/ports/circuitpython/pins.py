"""Pins by their board-file names, and RP2 registers, on CircuitPython."""

import board
import microcontroller

try:
    import memorymap
except ImportError:
    memorymap = None

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from backlit.ports.interface import Pin

_registers: "dict[int, Any]" = {}


def find_pin(pin: "Pin") -> "Any":
    """The runtime's object for a GPIO number or a pin name."""
    names = [pin, pin.upper()] if isinstance(pin, str) else ["GPIO%d" % pin, "D%d" % pin]
    for name in names:
        for module in (microcontroller.pin, board):
            if hasattr(module, name):
                return getattr(module, name)
    raise ValueError("this MCU has no pin %s: `dir(board)` lists its names" % names[0])


def has_registers(mcu_type: str) -> bool:
    return mcu_type != "generic" and memorymap is not None


def _register(address: int) -> "Any":
    register = _registers.get(address)
    if register is None:
        register = _registers[address] = memorymap.AddressRange(start=address, length=4)
    return register


def read_register(address: int) -> int:
    return int.from_bytes(_register(address)[0:4], "little")


def write_register(address: int, value: int) -> None:
    _register(address)[0:4] = value.to_bytes(4, "little")
