"""What every directive is made of: words in, and a step to run out."""

import re
from collections.abc import Callable
from typing import Protocol

from backlit_tools.sim.hardware import Hardware
from backlit_tools.sim.simulation import Simulation

_QUANTITY = re.compile(r"([+-]?(?:\d{1,12}(?:[.,]\d{0,12})?|[.,]\d{1,12}))(\D*)", re.ASCII)
_MS_PER_UNIT = {"us": 1e-3, "µs": 1e-3, "μs": 1e-3, "ms": 1, "s": 1e3, "min": 60e3, "h": 3600e3}
_VOLTS_PER_UNIT = {"": 1, "v": 1, "mv": 1e-3}
_LONGEST_TIME_MS = 24 * 3600e3


class Runner(Protocol):
    """What a step may use."""

    simulation: Simulation

    def let_time_pass(self, ms: float) -> None: ...

    def status(self) -> dict[str, str]: ...

    def fail(self, reason: str) -> None:
        """The run goes on, and ends as a failure."""


Step = Callable[[Runner], None]
# Takes the words after its name, and spare hardware on which to try a change.
# Raises `BacklitError` or, from the hardware, ValueError.
Directive = Callable[[list[str], Hardware], Step]


def with_units(words: list[str]) -> list[str]:
    """Joins each number to a unit that was written apart from it."""
    joined: list[str] = []
    for word in words:
        is_unit = not any(letter.isdigit() or letter == "=" for letter in word)
        if is_unit and joined and joined[-1][-1].isdigit() and "=" not in joined[-1]:
            joined[-1] += word
        else:
            joined.append(word)
    return joined


def quantity(words: list[str], scale_by_unit: dict[str, float]) -> float | None:
    """The one number in `words`, or None. The units are in lower case."""
    match = _QUANTITY.fullmatch(" ".join(with_units(words)).lower().replace("\N{MINUS SIGN}", "-"))
    if not match or match[2] not in scale_by_unit:
        return None
    return float(match[1].replace(",", ".")) * scale_by_unit[match[2]]


def time_ms(words: list[str]) -> float | None:
    """A time of up to 24 h, or None."""
    ms = 0 if words == ["0"] else quantity(words, _MS_PER_UNIT)
    return ms if ms is not None and 0 <= ms <= _LONGEST_TIME_MS else None


def volts(words: list[str]) -> float | None:
    return quantity(words, _VOLTS_PER_UNIT)
