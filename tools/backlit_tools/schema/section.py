"""One table of a board file, read key by key. Problems are collected, not raised."""

import difflib
import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ..text import printable
from .model import Doubt
from .number import SpellingError, is_bare, plain_text
from .quantities import Kind, parse_level, show
from .schematic import parse_tolerance, same_word

REQUIRED: Any = object()
_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_NOT_FITTED = re.compile(
    r"n[./]?[ca]\.?|dn[pfi]|none|not (fitted|used)|unused|open|-?", re.IGNORECASE
)


def either(words: Iterable[str]) -> str:
    *others, last = (f'"{word}"' for word in words)
    return f"{', '.join(others)} or {last}" if others else last


def find_word(value: object, words: Iterable[str]) -> str | None:
    return next((word for word in words if same_word(value, word)), None)


def nearest(word: str, choices: Iterable[str]) -> str | None:
    matches = difflib.get_close_matches(word[:40].lower(), list(choices), n=1, cutoff=0.5)
    return matches[0] if matches else None


def _describe(value: object) -> str:
    if isinstance(value, str):
        return f'"{printable(value, 40)}"'
    if isinstance(value, dict | list):
        return "a table" if isinstance(value, dict) else "a list"
    if isinstance(value, int) and abs(value) >= 10**18:
        return "a huge number"
    return str(value).lower()


def _whole_number(text: str, names: dict[str, int], label: str) -> int:
    text = plain_text(text).lower()
    if (name := text.replace(" ", "")) in names:
        return names[name]
    text = re.sub(label, "", text)
    if re.fullmatch(r"[0-9a-f]{2}h", text):
        text = f"0x{text[:2]}"
    try:
        return int(text, 16 if "x" in text else 2 if text.startswith("0b") else 10)
    except ValueError:
        raise SpellingError from None


class Section:
    """Each getter returns None for a value it has complained of, so reading can go on."""

    def __init__(self, table: dict[str, Any], path: str = "", parent: "Section | None" = None):
        self.problems: list[str] = parent.problems if parent else []
        self.doubts: list[Doubt] = parent.doubts if parent else []
        self._path = path
        self._values: dict[str, Any] = {}
        self._known: list[str] = []
        self._refused: set[str] = set()
        self._children: list[Section] = []
        self._is_quiet = False
        for key, value in table.items():
            if key.lower() in self._values:
                self.complain(key, "given twice, in different letter case; keep one")
            self._values[key.lower()] = value

    def __contains__(self, key: str) -> bool:
        return key in self._values

    def complain(self, key: str, message: str) -> None:
        if not self._is_quiet:
            self.problems.append(f"{self._path}{printable(key, 40)}: {message}")

    def refuse(self, key: str, allowed: str) -> None:
        self._refused.add(key)
        found = f"found {_describe(self._values[key])}" if key in self else "missing"
        self.complain(key, f"{found}; allowed: {allowed}")

    def doubt(self, key: str, problem: str, remedy: str) -> None:
        """For a value that can be read, but is probably not what was meant."""
        self.doubts.append(Doubt(self._path + key, problem, remedy))

    def is_bare(self, key: str) -> bool:
        return key in self and is_bare(self._values[key])

    def has_refused(self, key: str) -> bool:
        return key in self._refused

    def get(self, key: str, convert: Callable[[Any], Any], allowed: str, default: Any) -> Any:
        """`convert` raises ValueError to refuse a value, with a hint as its message or none."""
        self._known.append(key)
        if key not in self:
            if default is not REQUIRED:
                return default
            self.refuse(key, allowed)
            return None
        try:
            return convert(self._values[key])
        except ValueError as error:
            value, hint = self._values[key], str(error)
            if default is not REQUIRED and _NOT_FITTED.fullmatch(_describe(value).strip('" ')):
                self.refuse(key, f"{allowed} (for what is not fitted, leave the key out)")
            elif isinstance(error, SpellingError):
                self._refused.add(key)
                advice = hint or f"write {allowed}"
                self.complain(key, f"cannot read the spelling of {_describe(value)}; {advice}")
            else:
                self.refuse(key, f"{allowed} ({hint})" if hint else allowed)
            return None

    def quantity(
        self, key: str, kind: Kind, default: Any = REQUIRED, words: Sequence[str] = ()
    ) -> Any:
        def convert(value: object) -> float | str:
            if word := find_word(value, words):
                return word
            if words and isinstance(value, str) and not re.search(r"\d", value):
                raise ValueError
            number = kind.parse(value)
            if is_bare(value) and (unit := kind.likelier_unit(number)):
                taken, meant = show(number, kind.unit), f"{number:g}{unit}"
                problem = f"The bare number {number:g} means {taken}, not {number:g} {unit}."
                remedy = f'Give the unit: "{meant}", or "{taken.replace(" ", "")}" if that is meant'
                self.doubt(key, problem, remedy)
            return number

        return self.get(
            key, convert, f"{either(words)}, or {kind}" if words else f"{kind}", default
        )

    def tolerance_v(self, key: str, nominal_v: float | None) -> float | None:
        """What a voltage that has been read gives after its ±, if anything."""
        text = self._values.get(key)
        if not isinstance(text, str) or nominal_v is None:
            return None
        try:
            return parse_tolerance(text, nominal_v)
        except ValueError:
            self.refuse(key, 'a tolerance in volts or percent, such as "12V ±10%"')
            return None

    def integer(
        self,
        key: str,
        least: int,
        most: int,
        default: Any = REQUIRED,
        allowed: str = "",
        names: dict[str, int] | None = None,
        label: str = "",
    ) -> Any:
        """`names` may stand for a number, and the pattern `label` beside it; in lower case."""

        def convert(value: object) -> int:
            if isinstance(value, str):
                value = _whole_number(value, names or {}, label)
            if isinstance(value, bool) or not isinstance(value, int | float):
                raise ValueError
            if not least <= value <= most or value != int(value):
                raise ValueError
            return int(value)

        return self.get(key, convert, allowed or f"a whole number from {least} to {most}", default)

    def word(self, key: str, choices: Sequence[str], default: Any = REQUIRED, why: str = "") -> Any:
        def convert(value: object) -> str:
            if word := find_word(value, choices):
                return word
            raise ValueError(why)

        return self.get(key, convert, either(choices), default)

    def boolean(self, key: str, default: bool) -> Any:
        def convert(value: object) -> bool:
            word = str(value).strip().lower()
            if word not in _TRUTH:
                raise ValueError
            return _TRUTH[word]

        return self.get(key, convert, "true or false", default)

    def level(self, key: str, default: float | None) -> Any:
        return self.get(key, parse_level, "a level from 0 to 100", default)

    def section(self, key: str) -> "Section":
        """The table under `key`; an empty one if it is absent."""
        self._known.append(key)
        table = self._values.get(key, {})
        child = Section(table if isinstance(table, dict) else {}, f"{self._path}{key}.", self)
        if not isinstance(table, dict):
            self.refuse(key, "a table of keys")
            child._is_quiet = True
        self._children.append(child)
        return child

    def skip_unread(self) -> None:
        """Call no key unknown, where an earlier problem hides which ones belong."""
        self._refused.update(self._values)

    def report_unknown_keys(self, root: "Section | None" = None) -> None:
        root = root or self
        for key in self._values:
            if key in self._known or key in self._refused:
                continue
            homes = [f"{child._path}{key}" for child in root._children if key in child._known]
            unused = [known for known in self._known if known not in self]
            guess = homes[0] if homes else nearest(key, unused) or nearest(key, self._known)
            question = f' (did you mean "{guess}"?)' if guess else ""
            self.complain(key, f"unknown key{question}; allowed: {', '.join(self._known)}")
        for child in self._children:
            child.report_unknown_keys(root)
