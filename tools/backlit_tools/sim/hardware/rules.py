"""The record of broken rules."""

from dataclasses import dataclass

from .timing import MS, US, Clock

GRACE_NS = 100 * MS
MOST_VIOLATIONS = 1000


@dataclass(frozen=True)
class Violation:
    time_us: int
    rule: str
    detail: str


class Rules:
    """Records each episode once, and gives the host time to mend what it did not break."""

    def __init__(self, clock: Clock) -> None:
        self.violations: list[Violation] = []
        self.pending: dict[tuple[str, str], tuple[int, str]] = {}
        self._clock = clock
        self._broken: set[tuple[str, str]] = set()
        self._excused_until_ns: dict[str, int] = {}

    def trip(self, rule: str, detail: str) -> None:
        """A rule broken by one event."""
        if len(self.violations) < MOST_VIOLATIONS:
            self.violations.append(Violation(self._clock.ns // US, rule, detail))

    def hold(self, rule: str, problem: str | None, subject: str = "") -> None:
        """A rule that stays broken for as long as there is a problem."""
        key = (rule, subject)
        if problem is None:
            if self._broken:
                self._broken.discard(key)
                self.pending.pop(key, None)
        elif key not in self._broken:
            self._broken.add(key)
            deadline_ns = self._excused_until_ns.get(rule, 0)
            if self._clock.ns < deadline_ns:
                self.pending[key] = (deadline_ns, problem)
            else:
                self.trip(rule, problem)

    def excuse(self, *rules: str) -> None:
        """The world has just changed: these rules count only if still broken after the grace."""
        for rule in rules:
            self._excused_until_ns[rule] = self._clock.ns + GRACE_NS

    def end_excuse(self, *rules: str) -> None:
        for rule in rules:
            self._excused_until_ns.pop(rule, None)

    def review(self) -> None:
        for key, (deadline_ns, problem) in list(self.pending.items()):
            if self._clock.ns >= deadline_ns:
                del self.pending[key]
                self.trip(key[0], problem)

    def end_episodes(self) -> None:
        self._broken.clear()
        self.pending.clear()
