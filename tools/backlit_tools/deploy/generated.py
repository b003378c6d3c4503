"""The two files that are written for a board: its values, and the entry point with its pins."""

import re
import zlib

from ..chips import CHIPS
from ..resources import FIRMWARE_DIR
from ..schema.model import STRAPS, Board, Pin

BOARD_MODULE = "backlit_board.py"


def board_module(board: Board) -> bytes:
    """Nothing but literals, all in ASCII, so that no name can become code on any runtime."""
    fields = "".join(f"    {key!a}: {value!a},\n" for key, value in board.values().items())
    return (
        "# Written by `backlit build`. Change the board file instead: an edit here is refused.\n"
        f"BOARD = {{\n{fields}}}\n"
    ).encode("ascii")


def safe_pins(board: Board) -> tuple[Pin, ...]:
    """Every pin of the driver that the MCU drives, enable first. `[control]` has none."""
    chip = CHIPS[board.chip]
    inputs = ("sda", "scl", *chip.fault_pins)
    names = sorted(board.pins, key=lambda name: name != chip.enable_pin)
    pins = [board.pins[name] for name in names if name not in inputs]
    return tuple(pin for pin in dict.fromkeys(pins) if pin not in STRAPS)


def entry_point(board: Board, runtime_version: tuple[int, ...] = ()) -> bytes:
    source = (FIRMWARE_DIR / "main.py").read_text(encoding="utf-8")
    source = _assign(source, "SAFE_PINS", ascii(safe_pins(board)))
    source = _assign(source, "BOARD_CRC", f"0x{zlib.crc32(board_module(board)):08X}")
    source = _assign(source, "BUILT_FOR", ascii(runtime_version))
    body = source.encode()
    return _stamp(body) + body


def is_our_entry_point(contents: bytes) -> bool:
    """Whether a build wrote this, and nobody has made it their own by editing it since."""
    first_line, newline, body = contents.partition(b"\n")
    return first_line + newline == _stamp(body)


def _stamp(body: bytes) -> bytes:
    return b"# Written by `backlit build`, checksum %08x.\n" % zlib.crc32(body)


def _assign(source: str, name: str, literal: str) -> str:
    (assignment,) = re.findall(rf"^{name}\b.*$", source, flags=re.MULTILINE)
    return source.replace(assignment, f"{name} = {literal}")
