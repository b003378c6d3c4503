"""Measures the built firmware on the emulated Pico, in simulated time.

    make bench
    python -m benchmarks.pico_bench --board bd81a24 --image micropython-1.25.0 --rows loop answer
    python -m benchmarks.pico_bench --board bd81a24 --image micropython --profile

The emulator counts cycles at 125 MHz. It has no flash cache to miss, so silicon will be slower.
"""

import argparse
import os
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

from rich import box
from rich.console import Console
from rich.table import Table

from backlit_tools.boardfile import load_board
from backlit_tools.errors import BacklitError
from host_tests.board_variants import variant
from pico_tests.boards import EVERY_INPUT
from pico_tests.emulator.images import RUNTIMES, Image, find_images, newest_image
from pico_tests.emulator.pico import Pico

from . import pico_scenarios as scenarios
from .pico_scenarios import FADE_MS, HOLD_MS, SAVES, TRIALS, Figures

BOARDS = ("bd6142amuv", "bd81a24")
# These share one boot of the firmware. Each other group boots a Pico of its own.
SCENARIOS = {
    "heap": scenarios.heap,
    "loop": scenarios.hold_and_fade,
    "answer": scenarios.answer,
    "flood": scenarios.flood,
    "save": scenarios.save,
}
GROUPS = (*SCENARIOS, "inputs", "library", "baseline")


class Row(NamedTuple):
    label: str
    unit: str
    micropython: float | None = None  # the most that meets the target
    circuitpython: float | None = None


ROWS = {
    "heap": Row("Heap after boot, lit and collected", "KB", 90, 100),
    "heap-library": Row("  as a library, with no console", "KB", 70),
    "boot": Row("Reset to console ready", "s", 1.0, 3.5),
    "taps": Row("Every tap refreshed within", "ms", 10, 15),
    "taps-flood": Row("  with a flooded console", "ms", 10, 15),
    "garbage-hold": Row(f"Garbage, holding a level for {HOLD_MS} ms", "B", 0, 0),
    "garbage-fade": Row(f"  in a fade of {FADE_MS} ms", "B", 0, 0),
    "garbage-answer": Row("  answering `set` and `status`", "B", 0, 0),
    "garbage-flood": Row("  in a flood that has rare commands too", "B/s"),
    "fade-gap": Row("Longest gap in a fade", "ms", 5, 5),
    "fade-gap-flood": Row("  with a flooded console", "ms", 5, 5),
    "fault-gap": Row("Longest gap between reads of a fault pin", "ms", 5, 5),
    "fault-gap-flood": Row("  with a flooded console", "ms", 5, 5),
    "fault-gap-load": Row("  while a rare command is loaded", "ms"),
    "fault-gap-collection": Row("  when the flood's garbage is collected", "ms"),
    "set": Row(f"`set 40 0` in one packet to the duty written, worst of {TRIALS}", "ms", 10, 10),
    "set-typed": Row("  with the last byte sent alone", "ms", 10, 10),
    "save": Row(f"A settings write stalls the loop, worst of {SAVES}", "ms"),
    "save-median": Row("  median", "ms"),
    "inputs-heap": Row("With the host's pins, UART, button and ADC: heap", "KB"),
    "inputs-garbage": Row("  garbage while all are used", "B", 0, 0),
    "inputs-taps": Row("  every tap refreshed within", "ms", 10, 15),
    "inputs-fade-gap": Row("  longest gap in a fade", "ms", 5, 5),
    "inputs-fault-gap": Row("  longest gap between reads of a fault pin", "ms", 5, 5),
}


def measure(board_name: str, image: Image, groups: list[str]) -> tuple[Figures, Figures]:
    """The firmware's figures and the baseline's."""
    board = load_board(board_name)
    figures: Figures = {}
    if chosen := [scenario for name, scenario in SCENARIOS.items() if name in groups]:
        pico = Pico(board, image)
        for scenario in (scenarios.boot, *chosen):
            figures |= scenario(pico)
        scenarios.check_run(pico)
    if "inputs" in groups:
        figures |= scenarios.inputs(variant(board_name, EVERY_INPUT), image)
    if "library" in groups:
        figures |= scenarios.library(board, image)
    return figures, scenarios.baseline(board, image) if "baseline" in groups else {}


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


def report_profile(title: str, sizes: dict[str, int]) -> None:
    rooms: Counter[str] = Counter()
    for name, size in sizes.items():
        rooms[name.removeprefix("backlit.").partition(".")[0]] += size
    table = Table("Room", "Bytes", "Its modules", title=title, box=box.MARKDOWN)
    for room, total in rooms.most_common():
        inside = Counter({k: v for k, v in sizes.items() if k.startswith(f"backlit.{room}.")})
        parts = (f"{name.split('.', 2)[2]} {size}" for name, size in inside.most_common())
        table.add_row(room, str(total), ", ".join(parts))
    table.add_row("All", str(rooms.total()), "")
    Console(width=120, markup=False).print(table)


def choose_image(name: str) -> Image:
    """By its file's name, or a runtime's newest."""
    if name in RUNTIMES:
        return newest_image(name)
    images = {image.name: image for image in find_images(*RUNTIMES)}
    if name not in images:
        raise BacklitError(f"There is no image {name}. There are: {', '.join(images)}.")
    return images[name]


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--board", nargs="+", choices=BOARDS, default=BOARDS)
    parser.add_argument("--image", nargs="+", default=RUNTIMES, help="default: each one's newest")
    parser.add_argument("--rows", nargs="+", choices=GROUPS, default=GROUPS)
    parser.add_argument("--profile", action="store_true", help="only the heap, by module")
    parser.add_argument("--jobs", type=int, default=os.cpu_count(), help="emulators at a time")
    options = parser.parse_args()
    try:
        runs = [(board, choose_image(name)) for name in options.image for board in options.board]
    except BacklitError as error:
        print(error, file=sys.stderr)
        return 2
    titles = [f"{board.upper()} on {image.name}" for board, image in runs]
    if options.profile:
        for title, (board, image) in zip(titles, runs, strict=True):
            report_profile(title, scenarios.heap_profile(load_board(board), image))
        return 0
    with ProcessPoolExecutor(options.jobs) as pool:
        results = [pool.submit(measure, *run, list(options.rows)) for run in runs]
        missed = sum(
            report(title, image.runtime, *result.result())
            for title, (_, image), result in zip(titles, runs, results, strict=True)
        )
    print(f"Targets missed: {missed}")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
