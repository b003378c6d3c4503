"""One number with its prefix and unit: "4k7", "2,2 µF", "12 VDC", "200 milliseconds"."""

import re
import unicodedata

_EXPONENTS = {
    **{"": 0, "p": -12, "n": -9, "u": -6, "m": -3, "k": 3, "M": 6, "meg": 6, "G": 9},
    **{"pico": -12, "nano": -9, "micro": -6, "milli": -3, "kilo": 3, "mega": 6},
}
UNIT_SPELLINGS = {
    "Ω": ("Ω", "ohm", "ohms", "r"),
    "V": ("v", "volt", "volts", "vdc"),
    "A": ("a", "amp", "amps", "ampere", "amperes"),
    "F": ("f", "farad", "farads"),
    "H": ("h", "henry"),
    "Hz": ("hz", "hertz"),
    "s": ("s", "sec", "secs", "second", "seconds"),
    "°C": ("°c", "c", "°", "degc", "celsius"),
    "K": ("k",),
    "V/K": ("v/k", "v/°c", "v/c", "v/degc", "v"),
    "°C/W": ("°c/w", "c/w", "k/w", "degc/w"),
}
_IN_A_BASE_UNIT = {
    **{("%", word): 100 for word in ("%", "percent")},
    **{("s", word): 1 / 60 for word in ("min", "mins", "minute", "minutes")},
    **{("s", word): 1 / 3600 for word in ("h", "hr", "hour", "hours")},
}
# Micro, mu and its capital; the ohm sign and small omega; minus and en dash; two false degrees.
_LOOK_ALIKES = str.maketrans("\u00b5\u03bc\u039c\u2126\u03c9\u2212\u2013\u00ba\u02da", "uuuΩΩ--°°")
_PLAIN = re.compile(r"([+-]?(?:\d+[.,]?\d*|[.,]\d+))(?:[eE]([+-]?\d{1,3}))?\s*(.*)", re.ASCII)
_LETTER_AS_POINT = re.compile(r"\+?(\d*)([A-Za-z])(\d+)\s*(\D*)", re.ASCII)
_THOUSANDS_OR_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_PLAINLY_THOUSANDS = re.compile(r"[1-9]\d{0,2}(?:(?:[ ']\d{3})+|(?:,\d{3}){2,})(?!\d)", re.ASCII)
_MAX_CHARACTERS = 40


class SpellingError(ValueError):
    """The text cannot be read at all, so nothing is known about its range."""


class AmbiguousError(ValueError):
    """The text could be either of two values; the message says which."""


def plain_text(text: str) -> str:
    """With one form for each sign. Full-width letters and signs such as ℃ are taken apart."""
    text = re.sub(
        "[\u2103\u3380-\u33df\uff01-\uff5e]", lambda m: unicodedata.normalize("NFKC", m[0]), text
    )
    return " ".join(text.translate(_LOOK_ALIKES).split())


def parse_number(text: str, unit: str) -> float:
    """The value of `plain_text` in base units."""
    if len(text) > _MAX_CHARACTERS:
        raise SpellingError
    if match := _PLAINLY_THOUSANDS.match(text):
        text = re.sub(r"\D", "", match[0]) + text[match.end() :]
    if match := _LETTER_AS_POINT.fullmatch(text):
        whole, letter, fraction, rest = match.groups()
        if letter not in "eE":
            text = f"{whole}.{fraction}{letter}{rest}"
    match = _PLAIN.fullmatch(text)
    if not match:
        raise SpellingError
    digits, exponent, suffix = match[1], int(match[2] or 0), match[3].replace(" ", "")
    per_unit = _IN_A_BASE_UNIT.get((unit, suffix.lower()))
    if per_unit is None:
        exponent += _prefix_exponent(suffix, unit)
    if _THOUSANDS_OR_DECIMAL.fullmatch(digits):
        either = f"{digits.replace(',', '')} or {digits.replace(',', '.')}"
        raise AmbiguousError(f"the comma is ambiguous: write {either}")
    # Scaling in the text, not by a product, makes "2.2u" the very same float as 2.2e-6.
    return float(f"{digits.replace(',', '.')}e{exponent}") / (per_unit or 1)


def is_bare(value: object) -> bool:
    """Whether a value that could be read was given with no prefix and no unit."""
    match = _PLAIN.fullmatch(plain_text(str(value)))
    return bool(match and not match[3])


def _prefix_exponent(suffix: str, unit: str) -> int:
    for spelling in (*UNIT_SPELLINGS.get(unit, ()), ""):
        if suffix.lower().endswith(spelling.lower()):
            prefix = suffix[: len(suffix) - len(spelling)]
            exponent = _EXPONENTS.get(prefix, _EXPONENTS.get(prefix.lower()))
            if exponent is not None and (unit in UNIT_SPELLINGS or not prefix):
                return exponent
    raise SpellingError
