"""The simulator's `@` lines, parsed and checked."""

import difflib
import re
from dataclasses import dataclass

from backlit_tools.boardfile.model import Board
from backlit_tools.errors import BacklitError
from backlit_tools.sim.hardware import Hardware

NAMES = ("@wait", "@expect", "@inject", "@repair", "@supply", "@reset", "@power-cycle")

_QUANTITY = re.compile(r"(\d{1,12}(?:[.,]\d{0,12})?|[.,]\d{1,12}) ?([a-zµμ]*)", re.ASCII)
_MS_PER_UNIT = {"us": 1e-3, "µs": 1e-3, "μs": 1e-3, "ms": 1, "s": 1e3, "min": 60e3, "h": 3600e3}
_VOLTS_PER_UNIT = {"": 1, "v": 1, "mv": 1e-3}
_LONGEST_WAIT_MS = 24 * 3600e3
_HIGHEST_SUPPLY_V = 100
_LONGEST_DIRECTIVE = 1000


@dataclass(frozen=True)
class Wait:
    ms: float


@dataclass(frozen=True)
class Expect:
    pairs: tuple[tuple[str, str], ...]

    def mismatches(self, status: dict[str, str]) -> list[str]:
        return [
            f"{key} is {status[key]}, not {wanted}"
            if key in status
            else f"status has no {key}, only {', '.join(status)}"
            for key, wanted in self.pairs
            if key not in status or not _matches(key, wanted, status[key].lower())
        ]


@dataclass(frozen=True)
class Inject:
    kind: str
    numbers: tuple[int, ...]


@dataclass(frozen=True)
class Supply:
    volts: float


@dataclass(frozen=True)
class Action:
    name: str  # "@repair", "@reset" or "@power-cycle"


Directive = Wait | Expect | Inject | Supply | Action


class DirectiveParser:
    def __init__(self, board: Board) -> None:
        self._spare_hardware = Hardware(board)  # knows which faults this board can have

    def parse(self, line: str) -> Directive | None:
        """None for a console line. Raises `BacklitError` for a bad directive."""
        text = line.partition("#")[0].strip()
        if not text.startswith("@"):
            return None
        if len(text) > _LONGEST_DIRECTIVE:
            raise BacklitError(f"a directive has at most {_LONGEST_DIRECTIVE} characters")
        name, *words = text.lower().split()
        if name not in NAMES:
            near = difflib.get_close_matches(name, NAMES, n=1, cutoff=0.7)
            advice = f"did you mean {near[0]}?" if near else f"use {', '.join(NAMES)}"
            raise BacklitError(f"{name} is no directive: {advice}")
        if name == "@wait":
            return _parse_wait(words)
        if name == "@expect":
            return _parse_expect(words)
        if name == "@inject":
            return self._parse_inject(words)
        if name == "@supply":
            return _parse_supply(words)
        if words:
            raise BacklitError(f"{name} takes nothing after it")
        return Action(name)

    def _parse_inject(self, words: list[str]) -> Inject:
        if not words or not all(re.fullmatch(r"[0-9]{1,9}", word) for word in words[1:]):
            raise BacklitError(
                "@inject takes a fault and its whole numbers, such as `open 2` or `short 1 3`"
            )
        inject = Inject(words[0], tuple(map(int, words[1:])))
        try:
            self._spare_hardware.inject(inject.kind, *inject.numbers)
        except ValueError as error:
            raise BacklitError(f"@inject: {error}") from None
        self._spare_hardware.repair()
        return inject


def _quantity(words: list[str], scale_by_unit: dict[str, float]) -> float | None:
    match = _QUANTITY.fullmatch(" ".join(words))
    if not match or match[2] not in scale_by_unit:
        return None
    return float(match[1].replace(",", ".")) * scale_by_unit[match[2]]


def _parse_wait(words: list[str]) -> Wait:
    ms = 0 if words == ["0"] else _quantity(words, _MS_PER_UNIT)
    if ms is None or ms > _LONGEST_WAIT_MS:
        raise BacklitError("@wait takes a time with its unit, up to 24h, such as 500ms, 2s or 1min")
    return Wait(ms)


def _parse_supply(words: list[str]) -> Supply:
    volts = _quantity(words, _VOLTS_PER_UNIT)
    if volts is None or volts > _HIGHEST_SUPPLY_V:
        raise BacklitError(f"@supply takes 0 to {_HIGHEST_SUPPLY_V} volts, such as 6V")
    return Supply(volts)


def _parse_expect(words: list[str]) -> Expect:
    pairs = tuple((key, value) for key, _, value in (word.partition("=") for word in words))
    if not pairs or not all(key and value for key, value in pairs):
        raise BacklitError("@expect takes pairs from `status`, such as state=on faults=none")
    return Expect(pairs)


def _number(text: str) -> float | None:
    try:
        return float(text.removesuffix("%").replace(",", "."))
    except ValueError:
        return None


def _matches(key: str, wanted: str, found: str) -> bool:
    if key == "faults":
        return set(wanted.split(",")) == set(found.split(","))
    if "," in found:  # a level for each zone
        wanted_items, found_items = wanted.split(","), found.split(",")
        return len(wanted_items) == len(found_items) and all(
            _matches(key, *pair) for pair in zip(wanted_items, found_items, strict=True)
        )
    return wanted == found or (_number(found) is not None and _number(wanted) == _number(found))
