"""Values and names as a schematic prints them: "360k 1%", "4x10uF/50V", "GND", "Pico"."""

import re

from .number import UNIT_SPELLINGS, AmbiguousError, SpellingError, parse_number, plain_text

_MAX_CHARACTERS = 100
_NUMBER = r"(?:\d+(?:[.,]\d+)?|\.\d+)"
_RATINGS = {"V": "V(?:DC)?", "A": "A", "W": "W", "°C": "°C", "Ω": "(?:Ω|ohms?)"}
_NOTES = (
    rf"± ?{_NUMBER}(?: ?(?:%|[pnumk]?[VAFHΩ]))?",
    rf"\+{_NUMBER}%?/-{_NUMBER}%",
    rf"{_NUMBER} ?(?:%|ppm(?:/(?:°?C|K))?)",
    r"1/\d{1,2} ?W",
    r"[XYZ]\d[A-Z]|C[0O]G|NP[0O]",  # dielectrics
    r"0201|0402|0603|0805|1206|1210|1812|2010|2220|2512",  # package sizes
    r"(?:typ|nom)(?:ical|inal|\.)?|DC|SMD|MLCC|ceramic|electrolytic|film|tantalum|NTC",
    r"(?:per )?string|B(?:eta)?=?",
)
_SEPARATORS = " /,;()@_~≈"
# Where a note touches the value: "47uF63V", "47uF-50V", "100k-1%", "DC12V", "B3950".
_JOINT = re.compile(r"(?<=[FHΩ])-?(?=\d)|(?<=[kKMR])-(?=\d)|(?:(?<=^DC)|(?<=^B)|(?<=^B=))(?=\d)")
_TOLERANCE = re.compile(rf"± ?({_NUMBER} ?(?:%|m?V)?)|(?<=[ /(])({_NUMBER} ?%)", re.IGNORECASE)
_SEVERAL = re.compile(r"([1-9]\d?) ?[x×*] ?(.+)|(.+?) ?[x×*] ?([1-9]\d?)", re.IGNORECASE)

_SYNONYMS = {
    "low": r"l|lo|[adps]?gnd|ground|vss|0v",
    "high": r"h|hi|vreg|reg58|reg75|vcc|vdd|3v3|3\.3v",
    "rp2040": r"(raspberrypi|rpi|pi)?(pico1?w?h?|rp2040)",
    "rp2350": r"(raspberrypi|rpi|pi)?(pico2w?h?|rp235[04][ab]?)",
    "ads1115": r"ads1115[a-z]+",
    "ads1015": r"ads1015[a-z]+",
    "boost": r"stepup",
    "buck": r"stepdown",
    "cie1931": r"cie",
    "analog": r"analogue",
    "on": r"true",
    "off": r"false",
    "never": r"false|off",
}


def same_word(value: object, word: str) -> bool:
    """Whether a value is this word, in any case, however it is spaced, or by another name."""
    if not isinstance(value, str | bool):
        return False
    typed = re.sub(r"[ _+-]", "", plain_text(str(value)).lower())
    return bool(re.fullmatch(_SYNONYMS.get(word, "(?!)"), typed)) or typed == word.replace("-", "")


def parse_marking(text: str, unit: str) -> float:
    """The value in base units. Tolerances, ratings and packages beside it are passed over."""
    if len(text) > _MAX_CHARACTERS:
        raise SpellingError
    text = _with_one_plus_minus(text)
    try:
        return parse_number(text, unit)
    except SpellingError:
        if unit not in UNIT_SPELLINGS:
            raise
    ratings = "|".join(pattern for name, pattern in _RATINGS.items() if name != unit)
    notes = "|".join((*_NOTES, rf"{_NUMBER} ?[mk]?(?:{ratings})"))
    apart = rf"(?i)(?<![^{_SEPARATORS}])(?:{notes})(?![^{_SEPARATORS}])"
    return _network(re.sub(apart, "", _JOINT.sub(" ", text)), unit)


def parse_tolerance(text: str, nominal_v: float) -> float | None:
    """In volts, the tolerance printed beside a voltage: "12V ±10%" or "3.2V ±0.1V"."""
    match = _TOLERANCE.search(_with_one_plus_minus(text))
    if not match:
        return None
    tolerance = match[1] or match[2]
    if tolerance.endswith("%"):
        return _tidy(nominal_v * parse_number(tolerance, "%"))
    return parse_number(tolerance.strip(), "V")


def without_plus_minus(text: str) -> str:
    return _with_one_plus_minus(text).removeprefix("±").strip()


def _with_one_plus_minus(text: str) -> str:
    return plain_text(re.sub(r"\+/?-|±", " ±", plain_text(text)))


def _network(text: str, unit: str) -> float:
    """Resistors or capacitors that stand for one: "4x10uF + 100nF", "200k + 16k", "1M || 1M"."""
    if unit not in ("F", "Ω"):
        return parse_number(text.strip(_SEPARATORS), unit)
    branches = [
        [_part(part.strip(_SEPARATORS), unit) for part in branch.split("+")]
        for branch in re.split(r"\|\||∥", text)
    ]
    if unit == "F" or len(branches) == 1:
        return _tidy(sum(map(sum, branches)))
    if any(len(branch) > 1 for branch in branches):
        raise AmbiguousError("+ and || together are ambiguous: give the total")
    if any(ohms <= 0 for (ohms,) in branches):
        return 0.0
    return _tidy(1 / (sum(1 / ohms for (ohms,) in branches) or float("nan")))


def _part(text: str, unit: str) -> float:
    match = _SEVERAL.fullmatch(text)
    if not match:
        return parse_number(text, unit)
    each = (match[2] or match[3]).strip(_SEPARATORS)
    value = parse_number(each, unit)
    if unit == "Ω":
        raise AmbiguousError(f"write {each} + {each} in series, or {each} || {each} in parallel")
    return int(match[1] or match[4]) * value


def _tidy(value: float) -> float:
    """Without arithmetic's last digit, so that "3x10uF" is the very same float as "30uF"."""
    return float(f"{value:.12g}")
