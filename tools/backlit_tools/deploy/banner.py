"""What a runtime says about itself at its prompt, and whether the firmware can run on it."""

import re
from dataclasses import dataclass

from ..boardfile.model import Board
from ..errors import BacklitError

_BANNER = re.compile(r"(MicroPython|CircuitPython) v?(\d{1,3})\.(\d{1,3})\S*.* on [^;]*; (.*)")
_OLDEST = {"micropython": (1, 25), "circuitpython": (9, 0)}


@dataclass(frozen=True)
class Banner:
    name: str
    version: tuple[int, int]
    hardware: str  # such as "Raspberry Pi Pico with RP2040"

    @property
    def runtime(self) -> str:
        return self.name.lower()

    @property
    def mcu_type(self) -> str:
        found = re.search("rp2040|rp2350", self.hardware.lower())
        return found[0] if found else "generic"

    def check_suits(self, board: Board) -> None:
        oldest = _OLDEST[self.runtime]
        if self.version < oldest:
            raise BacklitError(
                f"The board runs {self.name} {self.version[0]}.{self.version[1]}. "
                f"Update it to {oldest[0]}.{oldest[1]} or later, then flash again."
            )
        if board.mcu.type not in ("generic", self.mcu_type):
            raise BacklitError(
                f"The board file is for an {board.mcu.type.upper()}, but this is a "
                f"{self.hardware}. Check the port, or change mcu.type in the board file."
            )


def read_banner(text: str) -> Banner | None:
    found = _BANNER.search(text)
    if not found:
        return None
    return Banner(found[1], (int(found[2]), int(found[3])), found[4].strip())
