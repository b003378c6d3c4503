"""One board under review: the checks add findings and calculated figures to it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from ..schema.model import Board
from ..schema.quantities import show
from .findings import NO_OPTIONS, Finding, Options, Remedy, Severity
from .standard import Part, setting

_ROUNDING = 1e-9  # a value that is exactly at its limit passes

# An imperative clause, or changes of parts to try. A function is called only if they are needed.
Advice = str | Options | Callable[[], Options]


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

    def warning_if(self, condition: bool) -> "Rule":
        """For a board that fails our worst case, but passes the datasheet's own formula."""
        return replace(self, severity="warning") if condition else self


class Review:
    def __init__(self, board: Board, headings: Mapping[str, str]) -> None:
        """`headings` are those of the chip's datasheet, by topic."""
        self.board = board
        self._headings = headings
        self.findings: list[Finding] = []
        self.figures: list[Figure] = []
        self._options: dict[Finding, Options | Callable[[], Options]] = {}

    def note(self, name: str, value: float | str, unit: str = "") -> None:
        self.figures.append(Figure(name, value, unit))

    def add(
        self,
        rule: Rule,
        key: str,
        problem: str,
        value: float | str,
        limit: float | str,
        remedy: Advice,
        part: Part | None = None,
        unit: str = "",
    ) -> None:
        """`part` goes with a `remedy` in words, as one way to carry it out."""
        heading = self._headings.get(rule.source)
        section = f"{self.board.chip.upper()}: {heading}" if heading else rule.source
        words = f"{remedy}." if isinstance(remedy, str) else ""  # the rest waits for `advise`
        finding = Finding(
            rule.severity, rule.check, key, problem, value, limit, unit, section, words
        )
        self.findings.append(finding)
        if isinstance(remedy, str):
            remedy = Options.of([Remedy(remedy, part)]) if part else NO_OPTIONS
        self._options[finding] = remedy

    def options_for(self, finding: Finding) -> Options:
        options = self._options[finding]
        if callable(options):
            options = self._options[finding] = options()
        return options

    def at_most(
        self,
        rule: Rule,
        key: str,
        what: str,
        value: float,
        limit: float,
        unit: str,
        remedy: Advice,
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
        remedy: Advice,
        part: Part | None = None,
    ) -> bool:
        if value >= limit - abs(limit) * _ROUNDING:
            return True
        self.add(rule, key, _compare(what, value, limit, unit), value, limit, remedy, part, unit)
        return False

    def within(
        self,
        rule: Rule,
        key: str,
        value: float,
        limits: tuple[float, float],
        unit: str,
        is_choice: bool = False,
    ) -> bool:
        """For a key whose own value has a range. A value is advised only where `is_choice`."""
        low, high = limits
        if value < low:
            what, part = "{} is under the minimum of {}.", setting(key, low, unit, "up")
            return self.at_least(
                rule, key, what, value, low, unit, "Raise it", part if is_choice else None
            )
        if value > high:
            what, part = "{} is over the maximum of {}.", setting(key, high, unit, "down")
            return self.at_most(
                rule, key, what, value, high, unit, "Lower it", part if is_choice else None
            )
        return True


def _compare(what: str, value: float, limit: float, unit: str) -> str:
    digits = next((n for n in (3, 4, 5) if show(value, unit, n) != show(limit, unit, n)), 6)
    return what.format(show(value, unit, digits), show(limit, unit, digits))
