"""Quantities as engineers type them, and back."""

import math
import re
from dataclasses import dataclass

_EXPONENTS = {"": 0, "p": -12, "n": -9, "u": -6, "m": -3, "k": 3, "M": 6, "meg": 6, "G": 9}
_PREFIXES = {-12: "p", -9: "n", -6: "µ", -3: "m", 0: "", 3: "k", 6: "M", 9: "G"}
_SPELLINGS = {
    "Ω": ("Ω", "ohm", "ohms", "r"),
    "V": ("v", "volt", "volts"),
    "A": ("a", "amp", "amps"),
    "F": ("f",),
    "H": ("h",),
    "Hz": ("hz",),
    "s": ("s", "sec"),
    "°C": ("°c", "c"),
    "K": ("k",),
    "V/K": ("v/k", "v/°c", "v/c", "v"),
    "°C/W": ("°c/w", "c/w", "k/w"),
}
_OTHER_UNITS = {
    ("%", "%"): 100,
    ("s", "min"): 1 / 60,
    ("s", "h"): 1 / 3600,
}  # how many make one base unit
# Micro, mu and its capital; the ohm sign and small omega; minus; the ordinal often typed for °.
_LOOK_ALIKES = str.maketrans("\u00b5\u03bc\u039c\u2126\u03c9\u2212\u00ba", "uuuΩΩ-°")
_PLAIN = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+))(?:[eE]([+-]?\d{1,3}))?\s*(.*)", re.ASCII)
_LETTER_AS_POINT = re.compile(r"(\d*)([A-Za-z])(\d+)\s*(\D*)", re.ASCII)
_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_MAX_CHARACTERS = 40


class AmbiguousError(ValueError):
    """The text could be either of two values; the message says which."""


@dataclass(frozen=True)
class Kind:
    """What a key measures, and the values that any real part of its sort lies between."""

    noun: str
    unit: str
    least: float
    most: float

    def __str__(self) -> str:
        return f"{self.noun} from {show(self.least, self.unit)} to {show(self.most, self.unit)}"


# These ranges catch a slipped unit or prefix. The datasheets' ranges are for `backlit check`.
RESISTOR = Kind("a resistance", "Ω", 10, 100e6)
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
    if not isinstance(value, str) or len(value) > _MAX_CHARACTERS:
        raise ValueError
    text = " ".join(value.translate(_LOOK_ALIKES).split())
    if match := _LETTER_AS_POINT.fullmatch(text):
        whole, letter, fraction, rest = match.groups()
        if letter not in "eE":
            text = f"{whole}.{fraction}{letter}{rest}"
    match = _PLAIN.fullmatch(text)
    if not match:
        raise ValueError
    digits, exponent, suffix = match[1], int(match[2] or 0), match[3].replace(" ", "")
    if _THOUSANDS_OR_DECIMAL.fullmatch(digits):
        raise AmbiguousError(f"write {digits.replace(',', '')} or {digits.replace(',', '.')}")
    per_unit = _OTHER_UNITS.get((unit, suffix.lower()))
    if per_unit is None:
        exponent += _prefix_exponent(suffix, unit)
    # Scaling in the text, not by a product, makes "2.2u" the very same float as 2.2e-6.
    return float(f"{digits.replace(',', '.')}e{exponent}") / (per_unit or 1)


def _prefix_exponent(suffix: str, unit: str) -> int:
    for spelling in (*_SPELLINGS.get(unit, ()), ""):
        if suffix.lower().endswith(spelling.lower()):
            prefix = suffix[: len(suffix) - len(spelling)]
            exponent = _EXPONENTS.get(prefix, _EXPONENTS.get(prefix.lower()))
            if exponent is not None and (unit in _SPELLINGS or not prefix):
                return exponent
    raise ValueError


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
