"""Counts outcomes."""

import statistics
from collections.abc import Callable, Iterable

from backlit_tools.verify.kinds import KINDS, Group
from backlit_tools.verify.trial import GOOD_SCORES, Outcome, Score, Wrong


class Tally(list[Outcome]):
    def where(self, test: Callable[[Outcome], object]) -> "Tally":
        return Tally(filter(test, self))

    def of_group(self, *groups: Group) -> "Tally":
        return self.where(lambda outcome: KINDS[outcome.trial.kind].group in groups)

    def by_kind(self) -> dict[str, "Tally"]:
        return self.split(lambda outcome: outcome.trial.kind)

    def split(self, key: Callable[[Outcome], str]) -> dict[str, "Tally"]:
        parts: dict[str, Tally] = {}
        for outcome in self:
            parts.setdefault(key(outcome), Tally()).append(outcome)
        return parts

    def judged(self) -> "Tally":
        """Without the worlds that the bare chip could not light either."""
        return self.where(lambda outcome: not outcome.chip_limit)

    def wrong(self, *wrongs: Wrong) -> "Tally":
        """With any of these, or with any at all."""
        return self.where(lambda outcome: outcome.wrongs.keys() & (wrongs or Wrong))

    def scored(self, *scores: Score) -> "Tally":
        return self.where(lambda outcome: outcome.score in scores)

    def handled(self) -> "Tally":
        """Named, or mended."""
        return self.scored(*GOOD_SCORES)

    def missed(self) -> "Tally":
        return self.where(lambda outcome: outcome.score and outcome.score not in GOOD_SCORES)

    @property
    def median_ms(self) -> float | None:
        return self._time_ms(statistics.median)

    @property
    def worst_ms(self) -> float | None:
        return self._time_ms(max)

    def _time_ms(self, choose: Callable[[Iterable[float]], float]) -> float | None:
        times_ms = [each.naming_ms for each in self.handled() if each.naming_ms is not None]
        return round(choose(times_ms)) if times_ms else None
