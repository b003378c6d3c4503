"""Breaks every string of the five boards in three ways at five levels, and scores the reports."""

import argparse
import statistics
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

from backlit_tools.boardfile import load_board, shipped_boards
from backlit_tools.sim.simulation import Simulation

KINDS = ("open", "short", "ground")
LEVELS = (0.01, 1, 10, 50, 100)
SHORTED_LEDS = 3
LIMIT_MS = 1500
AFTERMATH_MS = 400  # watched after the first report, for a wrong name that comes late
CANNOT_TELL_GROUND = ("bd6592muv", "bd6142amuv")


@dataclass(frozen=True)
class Case:
    board: str
    string: int
    kind: str
    level: float
    seed: int | None
    shorted_leds: int = SHORTED_LEDS


@dataclass(frozen=True)
class Outcome:
    case: Case
    faults: frozenset[str]
    report_ms: int
    broken_rules: int

    @property
    def score(self) -> str:
        case = self.case
        right = {f"led-{case.kind}:{case.string}"}
        if case.kind != "short" and (case.board in CANNOT_TELL_GROUND or case.level < 10):
            right.add(f"led-open-or-ground:{case.string}")
        named = {fault for fault in self.faults if ":" in fault}
        if any(not fault.endswith(f":{case.string}") for fault in named):
            return "wrong string"
        if named and named <= right:
            return "right"
        if self.faults == {"driver"}:
            return "driver"
        return "wrong name" if self.faults else "missed"


def cases(seeds: range) -> list[Case]:
    """Each case draws tolerances of its own."""
    matrix = [
        (name, string, kind, level)
        for name in shipped_boards()
        for string in range(1, load_board(name).leds.strings + 1)
        for kind in KINDS
        for level in LEVELS
    ]
    return [Case(*row, seed * 1000 + at) for seed in seeds for at, row in enumerate(matrix)]


def run(case: Case) -> Outcome:
    simulation = Simulation(load_board(case.board), case.seed)
    backlight = simulation.program.backlight
    simulation.command(f"on {case.level} 0")
    while backlight.state != "on" and simulation.now_us < 5_000_000:
        simulation.wait(10)
    simulation.wait(200 + (case.seed or 0) % 8)  # at any point in the scan
    numbers = (case.shorted_leds,) if case.kind == "short" else ()
    simulation.hardware.inject(case.kind, case.string, *numbers)
    report_ms = 0
    while not backlight.faults and report_ms < LIMIT_MS:
        simulation.wait(1)
        report_ms += 1
    faults = set(backlight.faults)
    for _ in range(AFTERMATH_MS // 20):
        simulation.wait(20)
        faults.update(fault for fault in backlight.faults if ":" in fault)
    return Outcome(case, frozenset(faults), report_ms, len(simulation.hardware.violations))


def smallest_short(board: str) -> int:
    """The fewest shorted LEDs that are named rightly at every level, over six tolerance draws."""
    for leds in range(1, load_board(board).leds.series):
        trials = (
            Case(board, 1 + seed % 4, "short", level, seed, leds)
            for seed in range(6)
            for level in (*LEVELS, 75)
        )
        if all(run(trial).score == "right" for trial in trials):
            return leds
    return 0


def _row(label: str, outcomes: list[Outcome], short: object) -> str:
    scores = Counter(outcome.score for outcome in outcomes)
    times_ms = [outcome.report_ms for outcome in outcomes]
    other = len(outcomes) - scores["right"] - scores["driver"] - scores["wrong string"]
    cells = (label, len(outcomes), f"{scores['right'] / len(outcomes):.1%}", scores["driver"])
    times = (f"{statistics.median(times_ms):.0f} ms", f"{max(times_ms)} ms")
    row = (*cells, scores["wrong string"], other, *times, short)
    return "| " + " | ".join(map(str, row)) + " |"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3, help="tolerance draws for each case")
    boards = shipped_boards()
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(run, cases(range(parser.parse_args().seeds)), chunksize=10))
        shorts = list(pool.map(smallest_short, boards))
    print(
        "| Board | Cases | Named rightly | `driver` | Wrong string | Other | Median | Worst |",
        end="",
    )
    print(" Smallest short, LEDs |\n" + "|---" * 9 + "|")
    for board, leds in zip(boards, shorts, strict=True):
        own = [outcome for outcome in outcomes if outcome.case.board == board]
        print(_row(board.upper(), own, leds))
    print(_row("All", outcomes, ""))

    for outcome in outcomes:
        if outcome.score != "right" or outcome.broken_rules:
            print(outcome.score, outcome)
    times_ms = [outcome.report_ms for outcome in outcomes]
    scores = Counter(outcome.score for outcome in outcomes)
    is_met = (
        scores["right"] >= 0.95 * len(outcomes)
        and scores["right"] + scores["driver"] == len(outcomes)
        and statistics.median(times_ms) <= 150
        and max(times_ms) <= 1000
        and not any(outcome.broken_rules for outcome in outcomes)
    )
    print("Targets met." if is_met else "Targets missed.")
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
