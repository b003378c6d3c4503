"""Measures the built firmware on the emulated Pico, in simulated time.

    make bench
    python -m benchmarks.pico_bench --board bd81a24 --runtime micropython --rows loop set

The emulator counts cycles at 125 MHz. It has no flash cache to miss, so silicon will be slower.
"""

import argparse
import sys
from typing import NamedTuple

from rich import box
from rich.console import Console
from rich.table import Table

from backlit_tools.boardfile import load_board
from backlit_tools.errors import BacklitError
from pico_tests.emulator.images import RUNTIMES, find_images
from pico_tests.emulator.pico import Pico

from . import pico_scenarios as scenarios
from .pico_scenarios import FADE_MS, HOLD_MS, SAVES, TRIALS, Figures

BOARDS = ("bd6142amuv", "bd81a24")
SCENARIOS = {
    "loop": scenarios.hold_and_fade,
    "switch": scenarios.stop_and_start,
    "set": scenarios.set_level,
    "save": scenarios.save,
    "fault": scenarios.fault_edge,
    "flood": scenarios.flooded_fault_edge,
}
GROUPS = ("boot", *SCENARIOS, "baseline")


class Row(NamedTuple):
    label: str
    unit: str
    micropython: float | None = None  # the most that meets the target
    circuitpython: float | None = None


ROWS = {
    "taps": Row("Every tap refreshed within", "ms", 10, 15),
    "garbage-hold": Row(f"Heap allocated, holding a level for {HOLD_MS} ms", "B", 0),
    "garbage-fade": Row(f"Heap allocated in a fade of {FADE_MS} ms", "B", 0),
    "pass": Row("Worst loop pass, holding or fading", "ms", 2.5),
    "pass-hold": Row("  worst, holding", "ms"),
    "pass-mean": Row("  mean, holding", "ms"),
    "pass-switch": Row("Worst loop pass, stopping and starting", "ms", 2.5),
    "edge": Row(f"Fault pin edge to its read, worst of {TRIALS}", "ms", 3),
    "gap": Row("  worst gap between reads", "ms", 3),
    "edge-flood": Row("The same with a flooded console", "ms", 3),
    "gap-flood": Row("  worst gap between reads", "ms", 3),
    "garbage-flood": Row("  heap allocated", "B/s"),
    "gap-collection": Row("  worst gap once that garbage is collected", "ms", 3),
    "set": Row(f"`set 40 0` in one packet to duty written, worst of {TRIALS}", "ms", 10),
    "set-typed": Row("  with the last byte sent alone", "ms", 10),
    "boot": Row("Reset to console ready", "s", 1.5),
    "heap": Row("Heap in use after boot, lit and collected", "KB", 64),
    "heap-garbage": Row("  at console ready, garbage included", "KB"),
    "save": Row(f"Settings write stalls the loop, worst of {SAVES}", "ms"),
    "save-median": Row("  median", "ms"),
}


def measure(board_name: str, runtime: str, groups: list[str]) -> tuple[Figures, Figures]:
    """The firmware's figures and the baseline's."""
    board = load_board(board_name)
    figures: Figures = {}
    if groups != ["baseline"]:
        pico = Pico(board, runtime)
        figures = scenarios.boot(pico)
        for name, scenario in SCENARIOS.items():
            if name in groups:
                figures |= scenario(pico)
        if pico.hardware.violations or pico.chip.resets:
            raise RuntimeError(f"a bad run: {pico.hardware.violations + pico.chip.resets}")
    return figures, scenarios.baseline(board, runtime) if "baseline" in groups else {}


def report(title: str, runtime: str, figures: Figures, baseline: Figures) -> int:
    """Print one table, and return how many targets it misses."""
    table = Table("", "Target", "Measured", "", "Blocking loop", title=title, box=box.MARKDOWN)
    missed = 0
    for name, row in ROWS.items():
        if name in figures or name in baseline:
            target, value = getattr(row, runtime), figures.get(name)
            verdict = "" if target is None or value is None else ("met", "MISSED")[value > target]
            missed += verdict == "MISSED"
            cells = [quantity(each, row.unit) for each in (target, value, baseline.get(name))]
            table.add_row(row.label, *cells[:2], verdict, cells[2])
    Console(width=120, markup=False).print(table)
    return missed


def quantity(value: float | None, unit: str) -> str:
    if value is None:
        return ""
    return f"{value:.3g} {unit}" if value < 1000 else f"{value:.0f} {unit}"


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--board", nargs="+", choices=BOARDS, default=BOARDS)
    parser.add_argument("--runtime", nargs="+", choices=RUNTIMES, default=RUNTIMES)
    parser.add_argument("--rows", nargs="+", choices=GROUPS, default=GROUPS)
    options = parser.parse_args()
    try:
        images = find_images(*options.runtime)
    except BacklitError as error:
        print(error, file=sys.stderr)
        return 2
    missed = 0
    for runtime, image in zip(options.runtime, images, strict=True):
        for board in options.board:
            figures, baseline = measure(board, runtime, list(options.rows))
            missed += report(f"{board.upper()} on {image.stem}", runtime, figures, baseline)
    print(f"Targets missed: {missed}")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
