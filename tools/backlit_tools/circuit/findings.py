"""What a check says is wrong, and what might put it right."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from .standard import Part

Severity = Literal["error", "warning"]
_LAST_RESORT = "Change the panel or its supply"


class Remedy:
    """Parts to change together. `action` is an imperative clause, such as "Raise the trip"."""

    def __init__(self, action: str, *parts: Part | None) -> None:
        self.action = action
        self.parts = [part for part in parts if part] if all(parts) else []


@dataclass(frozen=True)
class Options:
    """A check's ideas, best first. None is given to the user before it has been tried."""

    remedies: tuple[Remedy, ...]
    otherwise: str  # an imperative clause, for when none of them works

    @staticmethod
    def of(remedies: Iterable[Remedy], otherwise: str = _LAST_RESORT) -> "Options":
        return Options(tuple(remedy for remedy in remedies if remedy.parts), otherwise)


NO_OPTIONS = Options((), "")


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
    part: Part | None = None  # the first of `parts`
    parts: tuple[Part, ...] = ()  # every value that the remedy changes
    nothing_fits: bool = False  # no change of parts mends it; `remedy` says what would

    def __str__(self) -> str:
        return f"{self.severity}: {self.key}: {self.problem} {self.remedy} [{self.section}]"
