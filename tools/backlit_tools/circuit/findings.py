"""What a check says is wrong, and the standard part that would put it right."""

from dataclasses import dataclass
from typing import Literal

import eseries  # type: ignore[import-untyped]

from ..schema.quantities import show

Severity = Literal["error", "warning"]
_UNITS = {"r": "Ω", "top": "Ω", "bottom": "Ω", "c": "F", "filter": "F", "l": "H"}


@dataclass(frozen=True)
class Part:
    key: str
    value: float
    unit: str
    series: str

    def __str__(self) -> str:
        return f"{self.key} = {show(self.value, self.unit)} ({self.series})"


@dataclass(frozen=True)
class Finding:
    severity: Severity
    check: str  # a stable name, listed in docs/design-checks.md
    key: str
    problem: str  # a sentence that holds the value and the limit
    value: float | str
    limit: float | str
    unit: str
    section: str
    remedy: str
    part: Part | None

    def __str__(self) -> str:
        return f"{self.severity}: {self.key}: {self.problem} {self.remedy} [{self.section}]"


def standard_part(
    key: str, ideal: float, rounding: Literal["up", "down", "nearest"], precise: bool = False
) -> Part | None:
    """The E-series value by `ideal` on the side that meets a limit; None if none can be bought."""
    unit = _UNITS.get(key.split(".")[-1].split("_")[0])
    if unit is None or not 1e-13 < ideal < 1e9:
        return None
    series = eseries.E12 if unit != "Ω" else eseries.E96 if precise else eseries.E24
    if rounding == "nearest":
        value = eseries.find_nearest(series, ideal)
    elif rounding == "up":
        value = eseries.find_greater_than_or_equal(series, ideal * (1 - 1e-9))
    else:
        value = eseries.find_less_than_or_equal(series, ideal * (1 + 1e-9))
    return Part(key, value, unit, series.name)
