"""The [pins] table: which pins each chip needs, and which of them may be strapped."""

from collections.abc import Sequence
from typing import Any

from .chips import LAYOUTS
from .gpio import Gpios
from .model import STRAPS, Pin
from .section import REQUIRED, Section, either

# BD81A24: the levels of LEDEN1 and LEDEN2 for each number of strings.
LEDEN_STRAPS = {4: ("low", "low"), 3: ("high", "low"), 2: ("low", "high"), 1: ("high", "high")}
PWM_INPUTS = ("pwmdrv", "pwmpow")


def sel_level(pins: dict[str, Pin]) -> str:
    """The BD9420F's SEL. Unless it is strapped, it is high just when PWMB has a GPIO."""
    if pins.get("sel") in STRAPS:
        return str(pins["sel"])
    return "high" if "pwmb" in pins else "low"


def zone_pins(pins: dict[str, Pin], strings: int) -> list[str]:
    """The BD9420F's PWM inputs that have a fitted string."""
    is_low = sel_level(pins) == "low"
    first_strings = {"pwma": 1, "pwmc": 4} if is_low else {"pwma": 1, "pwmb": 3, "pwmc": 5}
    return [pin for pin, first in first_strings.items() if first <= strings]


class PinReader:
    def __init__(self, section: Section, gpios: Gpios) -> None:
        self.pins: dict[str, Pin] = {}
        self._section = section
        self._gpios = gpios

    def read_bus(self, is_needed: bool) -> None:
        is_needed = is_needed or "sda" in self._section or "scl" in self._section
        for key in ("sda", "scl"):
            why = "the DAC and the taps need both I2C pins"
            self._read(key, default=REQUIRED if is_needed else None, why=why)

    def read_chip(self, chip: str, strings: int | None, dimming: Section) -> str | None:
        """Read the chip's own pins, and return the BD6592MUV's dimming input."""
        self._read(LAYOUTS[chip].enable_pin)
        for key in LAYOUTS[chip].fault_pins:
            self._read(key, default=None)
        if chip == "bd6592muv":
            return self._read_pwm_inputs(dimming)
        if chip == "bd9420f":
            self._read_zones(strings or 1)
        else:
            self._read("pwm")
        if chip == "bd81a24":
            self._read_grounded_or_gpio("sync")
            why = "it may not exceed VREG, which is 0 V while EN is low, so no GPIO drives it"
            defaults = (*LEDEN_STRAPS[strings or 4], "low")
            for key, default in zip(("leden1", "leden2", "shdeten"), defaults, strict=True):
                self.pins[key] = self._section.word(key, STRAPS, default, why)
        return None

    def _read_zones(self, strings: int) -> None:
        self._read("pwma")
        self._read_grounded_or_gpio("pwmb")
        self._read_grounded_or_gpio("pwmc")
        if self._read("sel", STRAPS, sel_level(self.pins)) is None:
            return
        for key in zone_pins(self.pins, strings):
            if key not in self.pins and not self._section.has_refused(key):
                self._section.refuse(key, f"{self._gpios} (its zone has fitted strings)")

    def _read_pwm_inputs(self, dimming: Section) -> str | None:
        failsel = self._read("failsel", STRAPS, "low")
        pwmdrv, pwmpow = (self._read(key, STRAPS) for key in PWM_INPUTS)
        prefers_pwmpow = pwmdrv in STRAPS or (failsel == "high" and pwmpow not in STRAPS)
        chosen = dimming.word("input", PWM_INPUTS, "pwmpow" if prefers_pwmpow else "pwmdrv")
        if self.pins.get(chosen) in STRAPS:
            self._section.refuse(chosen, f"{self._gpios} (it is the dimming input)")
        return chosen

    def _read_grounded_or_gpio(self, key: str) -> None:
        """An unused input tied low is the same to the firmware as one left open."""
        if self._read(key, ("low",), None) == "low":
            del self.pins[key]

    def _read(
        self, key: str, straps: Sequence[str] = (), default: Any = REQUIRED, why: str = ""
    ) -> Any:
        def convert(value: object) -> Pin:
            if isinstance(value, str) and value.strip().lower() in straps:
                return value.strip().lower()
            return self._gpios.parse(value)

        allowed = str(self._gpios) + (f", {either(straps)}" if straps else "")
        pin = self._section.get(key, convert, f"{allowed} ({why})" if why else allowed, default)
        if pin is not None:
            self.pins[key] = pin
        return pin
