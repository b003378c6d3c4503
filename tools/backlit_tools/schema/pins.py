"""The [pins] table, read one pin at a time. Each chip says which pins it has."""

from collections.abc import Sequence
from typing import Any

from .gpio import Gpios
from .model import STRAPS, Pin
from .section import REQUIRED, Section, either, find_word


class PinReader:
    def __init__(self, section: Section, gpios: Gpios) -> None:
        self.pins: dict[str, Pin] = {}
        self._section = section
        self._gpios = gpios

    def read_bus(self, is_needed: bool) -> None:
        is_needed = is_needed or "sda" in self._section or "scl" in self._section
        for key in ("sda", "scl"):
            why = "the DAC and the taps need both I2C pins"
            self.read(key, default=REQUIRED if is_needed else None, why=why)

    def read(
        self, key: str, straps: Sequence[str] = (), default: Any = REQUIRED, why: str = ""
    ) -> Any:
        """A GPIO, or one of `straps`."""

        def convert(value: object) -> Pin:
            return find_word(value, straps) or self._gpios.parse(value)

        allowed = str(self._gpios) + (f", {either(straps)}" if straps else "")
        pin = self._section.get(key, convert, f"{allowed} ({why})" if why else allowed, default)
        if pin is not None:
            self.pins[key] = pin
        return pin

    def read_strap(self, key: str, default: str, why: str) -> None:
        self.pins[key] = self._section.word(key, STRAPS, default, why)

    def read_grounded_or_gpio(self, key: str) -> None:
        """An unused input tied low is the same to the firmware as one left open."""
        if self.read(key, ("low",), None) == "low":
            del self.pins[key]

    def require_gpio(self, key: str, why: str) -> None:
        """For a pin that has been read, and turns out to need more than a strap."""
        if self.pins.get(key, "low") in STRAPS and not self._section.has_refused(key):
            self._section.refuse(key, f"{self._gpios} ({why})")
