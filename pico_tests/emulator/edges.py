"""The record of what a pin really did."""

from bisect import bisect_right
from itertools import pairwise
from math import inf
from typing import NamedTuple

Level = bool | None  # None: not driven


class Edge(NamedTuple):
    time_ns: float
    level: Level


class Pulse(NamedTuple):
    start_ns: float
    width_ns: float


class PinRecord:
    def __init__(self) -> None:
        self.edges = [Edge(0.0, None)]

    @property
    def level(self) -> Level:
        return self.edges[-1].level

    def add(self, time_ns: float, level: Level) -> None:
        # Two changes in one instant are the emulator ordering its events, not a pulse.
        if len(self.edges) > 1 and time_ns - self.edges[-1].time_ns < 1:
            self.edges.pop()
        if level != self.level:
            self.edges.append(Edge(time_ns, level))

    def level_at(self, time_ns: float) -> Level:
        return self.edges[
            bisect_right(self.edges, time_ns, key=lambda edge: edge.time_ns) - 1
        ].level

    def rises(self, since_ns: float = 0, until_ns: float = inf) -> list[float]:
        return [time for time, level in self.edges if level and since_ns <= time < until_ns]

    def falls(self, since_ns: float = 0) -> list[float]:
        """Ends of high times. The drivers pull their inputs down, so letting go is one too."""
        return [
            edge.time_ns
            for before, edge in pairwise(self.edges)
            if before.level and edge.time_ns >= since_ns
        ]

    def highs(self, since_ns: float = 0) -> list[Pulse]:
        """Finished high times."""
        return [
            Pulse(edge.time_ns, following.time_ns - edge.time_ns)
            for edge, following in pairwise(self.edges)
            if edge.level and edge.time_ns >= since_ns
        ]

    def lows(self, since_ns: float = 0) -> list[Pulse]:
        """The gaps between high times."""
        return [
            Pulse(fall, rise - fall)
            for fall, rise in zip(self.falls(), self.rises()[1:], strict=False)
            if fall >= since_ns
        ]

    def duty(self, since_ns: float) -> float:
        """The mean over the whole periods since then; 0 or 1 for a pin that has stood still."""
        rises = self.rises(since_ns)
        if len(rises) < 2:
            return float(bool(self.level))
        high_ns = sum(width for start, width in self.highs(since_ns) if start < rises[-1])
        return high_ns / (rises[-1] - rises[0])
