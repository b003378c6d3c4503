"""Simulated time, and the counters behind the chips' delayed protections."""

from collections.abc import Sequence
from typing import Generic, TypeVar

US = 1_000  # in nanoseconds, the unit of every instant
MS = 1_000_000
NEVER = 1 << 80
LONG_AGO = -NEVER

Key = TypeVar("Key")


class Clock:
    """The time that all parts share."""

    __slots__ = ("ns",)

    def __init__(self) -> None:
        self.ns = 0


class Counter:
    """Counts while a condition holds, and starts again when it does not."""

    def __init__(self, limit_s: float) -> None:
        self.limit_s = limit_s
        self.elapsed_s = 0.0

    def expired(self, holds: bool, dt_s: float) -> bool:
        self.elapsed_s = self.elapsed_s + dt_s if holds else 0.0
        return self.elapsed_s >= self.limit_s


class Counters(Generic[Key]):
    """A counter for each channel."""

    def __init__(self, limit_s: float) -> None:
        self.limit_s = limit_s
        self.elapsed_s: dict[Key, float] = {}

    def expired(self, holding: Sequence[Key], dt_s: float) -> Sequence[Key]:
        before = self.elapsed_s
        if not holding and not before:
            return ()
        self.elapsed_s = {key: before.get(key, 0.0) + dt_s for key in holding}
        return [key for key in holding if self.elapsed_s[key] >= self.limit_s]
