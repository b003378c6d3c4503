"""A value that the designer has chosen, and what set it."""

from dataclasses import dataclass

from ..schema.model import Tap
from .standard import Rounding, standard_part

_NEAR_ENOUGH = 0.005  # for the commoner series to be taken


@dataclass(frozen=True)
class Choice:
    key: str
    value: float | str | Tap | None  # None takes the key out
    why: str = ""


def choose(key: str, ideal: float, rounding: Rounding, why: str, series: str = "") -> list[Choice]:
    """A standard part. There may be none, and the checks then say what is wrong."""
    part = standard_part(key, ideal, rounding, series)
    return [Choice(key, part.value, why)] if part else []


def choose_closely(key: str, ideal: float, rounding: Rounding, why: str) -> list[Choice]:
    """An E24 resistor where one is as good, and otherwise an E96 one."""

    def miss(series: str) -> float:
        part = standard_part(key, ideal, rounding, series)
        return abs(part.value / ideal - 1) if part else 1

    is_as_good = miss("E24") <= max(miss("E96"), _NEAR_ENOUGH)
    return choose(key, ideal, rounding, why, "E24" if is_as_good else "E96")
