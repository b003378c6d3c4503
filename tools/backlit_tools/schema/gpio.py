"""The MCU's pins, as a board file names them."""

import re
from typing import Any

from .model import STRAPS, Pin
from .section import Section

GPIO_COUNTS = {"rp2040": 30, "rp2350": 48}


class Gpios:
    """Reads the pin names of one type of MCU."""

    def __init__(self, mcu_type: str | None) -> None:
        self._count = GPIO_COUNTS.get(mcu_type or "generic")

    def __str__(self) -> str:
        if self._count is None:
            return 'a GPIO, by number or by the runtime\'s name for it, such as "D5"'
        return f'a GPIO from "GP0" to "GP{self._count - 1}"'

    def parse(self, value: object) -> Pin:
        if isinstance(value, str):
            name = value.strip().upper()
            if name.lower() in STRAPS:
                raise ValueError("this pin cannot be strapped so")
            if self._count is None and re.fullmatch(r"[A-Z][A-Z0-9_]{0,31}", name):
                return name
            if match := re.fullmatch(r"(?:GP(?:IO)? ?)?([0-9]{1,4})", name):
                value = int(match[1])
        if type(value) is not int or not 0 <= value < (self._count or 10_000):
            raise ValueError
        return value

    def read(self, table: Section, key: str, default: Any = None, why: str = "") -> Any:
        return table.get(key, self.parse, f"{self} ({why})" if why else str(self), default)
