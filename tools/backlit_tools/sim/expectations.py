"""The directives that let time pass and look at `status`."""

from dataclasses import dataclass

from backlit_tools.errors import BacklitError
from backlit_tools.sim.hardware import Hardware
from backlit_tools.sim.steps import Runner, Step, time_ms, with_units

_USUAL_PATIENCE_MS = 10_000
_LOOK_EVERY_MS = 10


@dataclass(frozen=True)
class Expect:
    pairs: tuple[tuple[str, str], ...]

    def mismatches(self, status: dict[str, str]) -> list[str]:
        return [
            f"{key} is {status[key]}, not {wanted}"
            if key in status
            else f"status has no {key}, only {', '.join(status)}"
            for key, wanted in self.pairs
            if key not in status or not _matches(key, wanted, status[key].lower())
        ]


def wait(words: list[str], _: Hardware) -> Step:
    ms = time_ms(words)
    if ms is None:
        raise BacklitError("@wait takes a time with its unit, up to 24h, such as 500ms, 2s or 1min")
    return lambda runner: runner.let_time_pass(ms)


def expect(words: list[str], _: Hardware) -> Step:
    wanted = _expectation(words, "@expect takes pairs from `status`, such as state=on faults=none")

    def step(runner: Runner) -> None:
        if mismatches := wanted.mismatches(runner.status()):
            runner.fail("; ".join(mismatches))

    return step


def until(words: list[str], _: Hardware) -> Step:
    usage = "@until takes pairs from `status`, and then perhaps a time up to 24h: state=on 2s"
    words = with_units(words)
    has_time = bool(words) and "=" not in words[-1]
    patience_ms = time_ms(words[-1:]) if has_time else _USUAL_PATIENCE_MS
    wanted = _expectation(words[:-1] if has_time else words, usage)
    if patience_ms is None:
        raise BacklitError(usage)

    def step(runner: Runner) -> None:
        end_us = runner.simulation.now_us + round(patience_ms * 1000)
        while mismatches := wanted.mismatches(runner.status()):
            left_ms = (end_us - runner.simulation.now_us) / 1000
            if left_ms <= 0:
                runner.fail(f"after {patience_ms / 1000:g} s, {'; '.join(mismatches)}")
                return
            runner.let_time_pass(min(left_ms, _LOOK_EVERY_MS))

    return step


def _expectation(words: list[str], usage: str) -> Expect:
    pairs = tuple((key, value) for key, _, value in (word.lower().partition("=") for word in words))
    if not pairs or not all(key and value for key, value in pairs):
        raise BacklitError(usage)
    return Expect(pairs)


def _number(text: str) -> float | None:
    try:
        return float(text.removesuffix("%").replace(",", "."))
    except ValueError:
        return None


def _matches(key: str, wanted: str, found: str) -> bool:
    if key == "faults":
        return set(wanted.split(",")) == set(found.split(","))
    if "," in found:  # a level for each zone
        wanted_items, found_items = wanted.split(","), found.split(",")
        return len(wanted_items) == len(found_items) and all(
            _matches(key, *pair) for pair in zip(wanted_items, found_items, strict=True)
        )
    return wanted == found or (_number(found) is not None and _number(wanted) == _number(found))
