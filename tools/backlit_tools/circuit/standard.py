"""Values that can be bought, or typed, on the safe side of a calculated one."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context
from functools import lru_cache
from typing import Literal

import eseries  # type: ignore[import-untyped]

from ..schema.parts import part_kind
from ..schema.quantities import FILTER, RESISTOR, Kind, show

Rounding = Literal["up", "down", "nearest"]
_DIVIDER_KINDS = {"top": RESISTOR, "bottom": RESISTOR, "filter": FILTER}
_DECIMAL_ROUNDINGS = {"up": ROUND_CEILING, "down": ROUND_FLOOR, "nearest": ROUND_HALF_EVEN}
_SLACK = {"up": 1 - 1e-9, "down": 1 + 1e-9, "nearest": 1}  # a value at its limit stays there


@dataclass(frozen=True)
class Part:
    key: str
    value: float
    unit: str
    series: str  # such as "E24"; empty for a value that is not bought

    def __str__(self) -> str:
        series = f" ({self.series})" if self.series else ""
        return f"{self.key} = {show(self.value, self.unit)}{series}"


def kind_of(key: str) -> Kind:
    """Of a key of [parts], or of a tap's or the DAC's divider."""
    name = key.rpartition(".")[2]
    return _DIVIDER_KINDS.get(name) or part_kind(name)


@lru_cache(maxsize=4096)  # trying a remedy asks for most parts again
def standard_part(key: str, ideal: float, rounding: Rounding, series: str = "") -> Part | None:
    """The E-series value beside `ideal`; None if no board file could hold it.

    Resistors are E24 and other parts E12, unless `series` names another.
    """
    kind = kind_of(key)
    if not 1e-13 < ideal < 1e9:
        return None
    series = series or ("E24" if kind.unit == "Ω" else "E12")
    find = {
        "up": eseries.find_greater_than_or_equal,
        "down": eseries.find_less_than_or_equal,
        "nearest": eseries.find_nearest,
    }[rounding]
    value = find(eseries.ESeries[series], ideal * _SLACK[rounding])
    return Part(key, value, kind.unit, series) if kind.least <= value <= kind.most else None


def values_between(series: str, least: float, most: float) -> list[float]:
    return list(eseries.erange(eseries.ESeries[series], least, most))


def setting(key: str, ideal: float, unit: str, rounding: Rounding) -> Part:
    """A voltage, a frequency or the like, to three digits."""
    context = Context(prec=3, rounding=_DECIMAL_ROUNDINGS[rounding])
    return Part(key, float(context.create_decimal(ideal * _SLACK[rounding])), unit, "")
