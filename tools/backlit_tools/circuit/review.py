"""One board under review: the checks add findings and calculated figures to it."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..schema.model import Board
from ..schema.quantities import show
from .findings import Finding, Part, Severity

_ROUNDING = 1e-9  # a value that is exactly at its limit passes


@dataclass(frozen=True)
class Figure:
    name: str
    value: float | str
    unit: str = ""

    def __str__(self) -> str:
        return self.value if isinstance(self.value, str) else show(self.value, self.unit)


@dataclass(frozen=True)
class Rule:
    """What findings of one kind share. `source` is a topic of the chip's datasheet, or a title."""

    check: str
    source: str
    severity: Severity = "error"


class Review:
    def __init__(self, board: Board, headings: Mapping[str, str]) -> None:
        """`headings` are those of the chip's datasheet, by topic."""
        self.board = board
        self._headings = headings
        self.findings: list[Finding] = []
        self.figures: list[Figure] = []

    def note(self, name: str, value: float | str, unit: str = "") -> None:
        self.figures.append(Figure(name, value, unit))

    def add(
        self,
        rule: Rule,
        key: str,
        problem: str,
        value: float | str,
        limit: float | str,
        remedy: str,
        part: Part | None = None,
        unit: str = "",
    ) -> None:
        """`remedy` is an imperative clause; `part` is offered as one way to carry it out."""
        heading = self._headings.get(rule.source)
        section = f"{self.board.chip.upper()}: {heading}" if heading else rule.source
        remedy = f"{remedy}: {part}." if part else f"{remedy}."
        self.findings.append(
            Finding(
                rule.severity, rule.check, key, problem, value, limit, unit, section, remedy, part
            )
        )

    def at_most(
        self,
        rule: Rule,
        key: str,
        what: str,
        value: float,
        limit: float,
        unit: str,
        remedy: str,
        part: Part | None = None,
    ) -> bool:
        """Whether the limit is kept. `what` is a sentence with a {} for the value and the limit."""
        if value <= limit + abs(limit) * _ROUNDING:
            return True
        self.add(rule, key, _compare(what, value, limit, unit), value, limit, remedy, part, unit)
        return False

    def at_least(
        self,
        rule: Rule,
        key: str,
        what: str,
        value: float,
        limit: float,
        unit: str,
        remedy: str,
        part: Part | None = None,
    ) -> bool:
        if value >= limit - abs(limit) * _ROUNDING:
            return True
        self.add(rule, key, _compare(what, value, limit, unit), value, limit, remedy, part, unit)
        return False

    def within(
        self, rule: Rule, key: str, value: float, limits: tuple[float, float], unit: str
    ) -> bool:
        """For a key whose own value has a range."""
        low, high = limits
        return self.at_least(
            rule, key, "{} is under the minimum of {}.", value, low, unit, "Raise it"
        ) and self.at_most(
            rule, key, "{} is over the maximum of {}.", value, high, unit, "Lower it"
        )


def _compare(what: str, value: float, limit: float, unit: str) -> str:
    digits = next((n for n in (3, 4, 5) if show(value, unit, n) != show(limit, unit, n)), 6)
    return what.format(show(value, unit, digits), show(limit, unit, digits))
