"""Advice that ends: each remedy is tried on the board before it is given.

A remedy stands if it clears its finding and brings no new error, nor a new warning unless it
clears an error. Where it brings one, that one's remedies are followed too, and become part of it.
So every piece of advice leaves a better board, and following it cannot lead in a circle.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

from ..circuit.findings import NO_OPTIONS, Finding, Remedy
from ..circuit.review import Review
from ..circuit.standard import Part
from ..schema.changes import changed, value_at
from ..schema.model import Board

_MOST_STEPS = 4  # of one remedy leading to the next
_MOST_TRIALS = 40  # for one finding

Inspect = Callable[[Board], Review]
Changes = dict[str, Part]
Subject = tuple[str, str]  # a finding's check and key


def _subject(finding: Finding) -> Subject:
    return finding.check, finding.key


def _subjects(review: Review) -> set[Subject]:
    return {_subject(finding) for finding in review.findings}


@dataclass(frozen=True)
class _Trial:
    action: str
    changes: Changes
    review: Review  # of the board with those changes

    @property
    def cost(self) -> tuple[int, int, int]:
        findings = self.review.findings
        return sum(f.severity == "error" for f in findings), len(findings), len(self.changes)


@dataclass
class _Search:
    """For the best change of parts that clears one finding."""

    start: Review
    target: Finding
    inspect: Inspect
    trials: dict[frozenset[Part], _Trial] = field(default_factory=dict)

    def best(self) -> _Trial | None:
        for remedy in self.start.options_for(self.target).remedies:
            self._follow(remedy.action, _changes([remedy]), _MOST_STEPS)
        # One wrong part may be behind several findings, and be named by only one of them.
        for remedy in self._neighbours_remedies():
            self._follow(remedy.action, _changes([remedy]), 0)
        working = (trial for trial in self.trials.values() if not self.obstacles(trial))
        return min(working, key=lambda trial: trial.cost, default=None)

    def obstacles(self, trial: _Trial) -> list[Finding]:
        """What keeps a trial from being given as advice."""
        return [
            finding
            for finding in self._loose_ends(trial)
            if _subject(finding) == _subject(self.target)
            or finding.severity == "error"
            or self.target.severity == "warning"
        ]

    def _loose_ends(self, trial: _Trial) -> list[Finding]:
        """The target, any finding that is new, and any error in a part that was changed."""
        before = {(*_subject(finding), finding.severity) for finding in self.start.findings}
        return [
            finding
            for finding in trial.review.findings
            if _subject(finding) == _subject(self.target)
            or (*_subject(finding), finding.severity) not in before
            or (finding.severity == "error" and finding.key in trial.changes)
        ]

    def _neighbours_remedies(self) -> Iterator[Remedy]:
        table = self.target.key.rpartition(".")[0]
        for finding in self.start.findings:
            if finding.key.rpartition(".")[0] == table:
                yield from self.start.options_for(finding).remedies[:1]

    def _follow(self, action: str, changes: Changes, steps_left: int) -> None:
        board = self.start.board
        changes = {key: part for key, part in changes.items() if part.value != value_at(board, key)}
        name = frozenset(changes.values())
        if not changes or name in self.trials or len(self.trials) >= _MOST_TRIALS:
            return
        review = _tried(self.start, changes, self.inspect)
        trial = self.trials[name] = _Trial(action, changes, review)
        if not steps_left:
            return
        offers = [review.options_for(finding).remedies for finding in self._loose_ends(trial)]
        for rank in range(max(map(len, offers), default=0)):
            remedies = [offer[min(rank, len(offer) - 1)] for offer in offers if offer]
            self._follow(action, changes | _changes(remedies), steps_left - 1)


def _tried(start: Review, changes: Changes, inspect: Inspect) -> Review:
    return inspect(changed(start.board, {key: part.value for key, part in changes.items()}))


def _changes(remedies: list[Remedy]) -> Changes:
    return {part.key: part for remedy in remedies for part in remedy.parts}


def advise(review: Review, inspect: Inspect) -> list[Finding]:
    """The review's findings with their remedies, which hold together when all are applied."""
    mends: dict[Subject, _Trial] = {}
    failures: dict[Subject, _Search] = {}
    plan: Changes = {}
    now = review
    while target := _next_target(review, now, failures):
        search = _Search(now, target, inspect)
        if trial := search.best():
            mends |= dict.fromkeys(_subjects(now) - _subjects(trial.review), trial)
            plan |= trial.changes
            now = trial.review
        else:
            failures[_subject(target)] = search

    advised = []
    for finding in review.findings:
        if trial := mends.get(_subject(finding)):
            changes = {key: plan[key] for key in trial.changes}
            if _subject(finding) in _subjects(_tried(review, changes, inspect)):
                changes |= plan  # it works only together with the other remedies
            finding = _with_parts(finding, trial.action, list(changes.values()))
        elif failure := failures.get(_subject(finding)):
            finding = _with_nothing_fitting(finding, failure)
        elif not finding.remedy:  # the changes above have used up its options
            finding = replace(finding, remedy=f"{review.options_for(finding).otherwise}.")
        advised.append(finding)
    return advised


def _next_target(first: Review, now: Review, failures: dict[Subject, _Search]) -> Finding | None:
    """In the order of the checks, which runs from causes to effects."""
    waiting = _subjects(first) - failures.keys()
    for finding in now.findings:
        if _subject(finding) in waiting and now.options_for(finding) != NO_OPTIONS:
            return finding
    return None


def _with_parts(finding: Finding, action: str, parts: list[Part]) -> Finding:
    first, *others = parts
    remedy = f"{action}: {first}."
    if others:
        remedy += f" With it, set {', '.join(map(str, others))}."
    return replace(finding, remedy=remedy, part=first, parts=tuple(parts))


def _with_nothing_fitting(finding: Finding, search: _Search) -> Finding:
    options = search.start.options_for(search.target)
    is_divider = any(part.key.endswith("top") for r in options.remedies[:1] for part in r.parts)
    noun = "divider" if is_divider else "value" if options.remedies else "choice of parts"
    sentences = [f"No {noun} fits."]
    if options.remedies and search.trials:
        trial = next(iter(search.trials.values()))
        tried, obstacle = next(iter(trial.changes.values())), search.obstacles(trial)[0]
        sentences.append(f"With {tried}: {obstacle.problem}")
    sentences.append(f"{options.otherwise}.")
    return replace(finding, remedy=" ".join(sentences), nothing_fits=True)
