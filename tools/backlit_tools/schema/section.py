"""One table of a board file, read key by key. Problems are collected, not raised."""

import difflib
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ..text import printable
from .model import Doubt
from .quantities import AmbiguousError, Kind, parse_level, parse_quantity

REQUIRED: Any = object()
_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def either(words: Iterable[str]) -> str:
    *others, last = (f'"{word}"' for word in words)
    return f"{', '.join(others)} or {last}" if others else last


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
        except ValueError as hint:
            self.refuse(key, f"{allowed} ({hint})" if str(hint) else allowed)
            return None

    def quantity(
        self, key: str, kind: Kind, default: Any = REQUIRED, words: Sequence[str] = ()
    ) -> Any:
        def convert(value: object) -> float | str:
            if isinstance(value, str) and value.strip().lower() in words:
                return value.strip().lower()
            try:
                number = parse_quantity(value, kind.unit)
            except AmbiguousError as error:
                raise ValueError(f"the comma is ambiguous: {error}") from None
            if kind.least <= number <= kind.most:
                return number
            if isinstance(value, str) and "m" in value.lower().replace("ohm", ""):
                raise ValueError("m is milli and M is mega")
            if not isinstance(value, str) and kind.unit in ("%", "F", "H", "A", "s"):
                raise ValueError("a bare number is in base units; quote it with its unit")
            raise ValueError

        return self.get(
            key, convert, f"{either(words)}, or {kind}" if words else f"{kind}", default
        )

    def integer(
        self, key: str, least: int, most: int, default: Any = REQUIRED, allowed: str = ""
    ) -> Any:
        def convert(value: object) -> int:
            if isinstance(value, str):
                try:
                    value = int(value, 16 if "x" in value.lower() else 10)
                except ValueError:
                    raise ValueError from None
            if isinstance(value, bool) or not isinstance(value, int | float):
                raise ValueError
            if not least <= value <= most or value != int(value):
                raise ValueError
            return int(value)

        return self.get(key, convert, allowed or f"a whole number from {least} to {most}", default)

    def word(self, key: str, choices: Sequence[str], default: Any = REQUIRED, why: str = "") -> Any:
        def convert(value: object) -> str:
            if isinstance(value, str) and value.strip().lower() in choices:
                return value.strip().lower()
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
