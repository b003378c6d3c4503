"""Pins by their board-file names, and RP2 registers, on CircuitPython."""

from struct import pack_into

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
    from backlit.ports.rp2 import Rp2

_registers: "dict[int, Any]" = {}
# With these a write makes no garbage. A read always does.
WHOLE_WORD = slice(0, 4)
_word = bytearray(4)


def find_pin(pin: "Pin") -> "Any":
    """The runtime's object for a GPIO number or a pin name."""
    names = [pin, pin.upper()] if isinstance(pin, str) else ["GPIO%d" % pin, "D%d" % pin]
    for name in names:
        for module in (microcontroller.pin, board):
            if hasattr(module, name):
                return getattr(module, name)
    raise ValueError("this MCU has no pin %s: `dir(board)` lists its names" % names[0])


def find_rp2(mcu_type: str) -> "Rp2 | None":
    """None unless the registers can be reached."""
    if mcu_type == "generic" or memorymap is None:
        return None
    from backlit.ports.rp2 import Rp2

    chip = Rp2(mcu_type, read_register, write_register)
    try:
        chip.read(chip.enable_address)
    except ValueError:  # an RP2350's are admitted only by a slip in `memorymap`'s range check
        return None
    return chip


def register_at(address: int) -> "Any":
    register = _registers.get(address)
    if register is None:
        register = _registers[address] = memorymap.AddressRange(start=address, length=4)
    return register


def read_register(address: int) -> int:
    return int.from_bytes(register_at(address)[WHOLE_WORD], "little")


def write_register(address: int, value: int) -> None:
    pack_into("<I", _word, 0, value)
    register_at(address)[WHOLE_WORD] = _word
