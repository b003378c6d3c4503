"""What a runtime says about itself at its prompt, and whether the firmware can run on it."""

import re
from dataclasses import dataclass

from ..errors import BacklitError
from ..schema.model import Board
from .bytecode import Version, format_version

_BANNER = re.compile(
    r"(MicroPython|CircuitPython) v?(\d{1,3}(?:\.\d{1,3}){1,2})(\S*).* on [^;]*; (.*)"
)
_OLDEST = {"micropython": (1, 25), "circuitpython": (9, 0)}
_OLDEST_WITH_STM32_PWM = (1, 28)


def check_version(runtime: str, version: Version, hardware: str = "") -> None:
    is_stm32 = runtime == "micropython" and "STM32" in hardware
    oldest = _OLDEST_WITH_STM32_PWM if is_stm32 else _OLDEST[runtime]
    if version < oldest:
        reason = "has no `machine.PWM` on an STM32" if is_stm32 else "is too old"
        raise BacklitError(
            f"The board's runtime, version {format_version(version)}, {reason}. "
            f"Update it to {format_version(oldest)} or later, then try again."
        )


@dataclass(frozen=True)
class Banner:
    name: str
    version: Version
    hardware: str  # such as "Raspberry Pi Pico with RP2040"
    is_release: bool = True  # not a beta or a build from between two releases

    @property
    def bytecode_version(self) -> Version:
        """Only a release has been tried; any other build counts as its major version alone."""
        return self.version if self.is_release else self.version[:1]

    @property
    def runtime(self) -> str:
        return self.name.lower()

    @property
    def mcu_type(self) -> str:
        found = re.search("rp2040|rp2350", self.hardware.lower())
        return found[0] if found else "generic"

    def check_suits(self, board: Board) -> None:
        check_version(self.runtime, self.version, self.hardware)
        if board.mcu.type not in ("generic", self.mcu_type):
            raise BacklitError(
                f"The board file is for an {board.mcu.type.upper()}, but this is a "
                f"{self.hardware}. Check the port, or change mcu.type in the board file."
            )


def read_banner(text: str) -> Banner | None:
    found = _BANNER.search(text)
    if not found:
        return None
    return Banner(found[1], tuple(map(int, found[2].split("."))), found[4].strip(), not found[3])
