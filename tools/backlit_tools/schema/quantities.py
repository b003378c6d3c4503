"""Quantities as engineers type them, and back."""

import math
from dataclasses import dataclass

from .number import SpellingError, is_bare
from .schematic import parse_marking, without_plus_minus

_PREFIXES = {-12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G"}
_EXAMPLES = {
    **{"Ω": "4.7k", "F": "100nF", "H": "22uH", "V": "3.3V", "A": "50mA", "Hz": "200Hz"},
    **{"s": "200ms", "%": "20%", "°C": "25°C", "K": "3950K", "V/K": "-3mV/K", "°C/W": "30°C/W"},
}
# For each unit: the bare numbers that are likely to be meant in it, and what another is more
# likely to be meant in, with that unit's size.
_BARE_NUMBERS = {
    "s": ((0, 1), "ms", 1e-3),
    "A": ((0, 1), "mA", 1e-3),
    "Ω": ((1000, math.inf), "kΩ", 1e3),
    "Hz": ((50, math.inf), "kHz", 1e3),
    "%": ((0, 1.5), "%", 1e-2),
}


@dataclass(frozen=True)
class Kind:
    """What a key measures, and the values that any real part of its sort lies between."""

    noun: str
    unit: str
    least: float
    most: float
    usual: tuple[float, float] | None = None  # for a bare number, where it is not the unit's own

    def __str__(self) -> str:
        return f"{self.noun} from {show(self.least, self.unit)} to {show(self.most, self.unit)}"

    def parse(self, value: object) -> float:
        """The value in base units. A ValueError's message, if it has one, is a hint."""
        if isinstance(value, str) and self.least == 0 and self.unit == "V":  # so a spread
            value = without_plus_minus(value)
        try:
            number = parse_quantity(value, self.unit)
        except SpellingError:
            if any(_is_in_unit(str(value), unit) for unit in _EXAMPLES if unit != "K"):
                raise ValueError("that is the wrong unit") from None
            example = _EXAMPLES.get(self.unit, "2.2")
            raise SpellingError(f'write {self.noun} as one value, such as "{example}"') from None
        if self.least <= number <= self.most:
            return number
        if is_bare(value) and self.unit not in ("", "°C", "K", "°C/W"):
            raise ValueError("a bare number is in base units; quote it with its unit")
        if isinstance(value, str) and "m" in value.lower().replace("ohm", ""):
            raise ValueError("m is milli and M is mega")
        raise ValueError

    def likelier_unit(self, bare_number: float) -> str | None:
        """The unit that a number given without one was probably meant in, if not the base unit."""
        if self.unit not in _BARE_NUMBERS:
            return None
        usual, unit, size = _BARE_NUMBERS[self.unit]
        low, high = self.usual or usual
        if self.unit == "Ω" and bare_number >= high:  # a shunt
            unit, size = "mΩ", 1e-3
        if low <= bare_number < high or not self.least <= bare_number * size <= self.most:
            return None
        return unit


# These ranges catch a slipped unit or prefix. The datasheets' ranges are for `backlit check`.
RESISTOR = Kind("a resistance", "Ω", 10, 100e6)
FILTER = Kind("a capacitance", "F", 0, 1e-3)  # of a tap
TEMPERATURE = Kind("a temperature", "°C", -60, 200)


def parse_level(value: object) -> float:
    level = parse_quantity(value.strip().removesuffix("%") if isinstance(value, str) else value, "")
    if not 0 <= level <= 100:
        raise ValueError
    return level


def parse_quantity(value: object, unit: str) -> float:
    """The value in base units, or ValueError if it is no quantity in `unit`."""
    if isinstance(value, float) or (type(value) is int and abs(value) < 10**18):
        return float(value)
    if not isinstance(value, str):
        raise ValueError
    return parse_marking(without_plus_minus(value) if unit == "%" else value, unit)


def _is_in_unit(text: str, unit: str) -> bool:
    try:
        parse_marking(text, unit)
    except ValueError:
        return False
    return True


def show(value: float, unit: str, digits: int = 3) -> str:
    """`show(4700, "Ω")` is "4.7 kΩ"; a fraction with the unit "%" is shown as a percentage."""
    if unit == "%":
        return f"{float(f'{value * 100:.{digits}g}'):g}%"
    value = float(f"{value:.{digits}g}")
    exponent = 0
    if value and math.isfinite(value) and unit in ("Ω", "V", "A", "F", "H", "Hz", "s", "W", "V/K"):
        exponent = min(max(math.floor(math.log10(abs(value)) / 3) * 3, -12), 9)
        if (unit == "s" and value >= 1) or (unit == "V" and 0.1 <= abs(value) < 1):
            exponent = 0
    return f"{value / 10**exponent:g} {_PREFIXES[exponent]}{unit}".rstrip()
