"""The MCU's pins, as a board file names them."""

import re
from typing import Any

from .model import STRAPS, Pin
from .number import SpellingError, plain_text
from .section import Section, find_word

GPIO_COUNTS = {"rp2040": 30, "rp2350": 48}
# "GP26", "GPIO 26", "IO26", "board.GP26", and with its second name, as in "GP26_A0" or "GP26/ADC0".
_NUMBERED = re.compile(
    r"(?:(?:BOARD\.)?(?:GP|GPIO|IO)[ _]?)?([0-9]{1,4})(?:[_/]A(?:DC)?[0-7])?(?: \(PIN \d+\))?"
)
_RP2040_ADC_INPUTS = {"ADC0": 26, "ADC1": 27, "ADC2": 28, "ADC3": 29}


class Gpios:
    """Reads the pin names of one type of MCU."""

    def __init__(self, mcu_type: str | None) -> None:
        self._count = GPIO_COUNTS.get(mcu_type or "generic")
        self._names = _RP2040_ADC_INPUTS if mcu_type == "rp2040" else {}

    def __str__(self) -> str:
        if self._count is None:
            return 'a GPIO, by number or by the runtime\'s name for it, such as "D5"'
        return f'a GPIO from "GP0" to "GP{self._count - 1}"'

    def parse(self, value: object) -> Pin:
        if isinstance(value, str):
            name = plain_text(value).upper()
            is_runtimes_name = self._count is None and re.fullmatch(r"[A-Z][A-Z0-9_]{0,31}", name)
            if name.lower() in STRAPS or (find_word(name, STRAPS) and not is_runtimes_name):
                raise ValueError("this pin cannot be strapped so")
            if is_runtimes_name:
                return name
            if match := _NUMBERED.fullmatch(name):
                value = int(match[1])
            elif (value := self._names.get(name)) is None:
                raise SpellingError
        if type(value) is not int or not 0 <= value < (self._count or 10_000):
            raise ValueError
        return value

    def read(self, table: Section, key: str, default: Any = None, why: str = "") -> Any:
        return table.get(key, self.parse, f"{self} ({why})" if why else str(self), default)
