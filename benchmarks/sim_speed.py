"""How fast `backlit sim --script` runs, and whether a longer run costs more than its length.

Each run is a process of its own. Time is the command's CPU time once its modules are imported,
so that neither start-up nor waiting for a busy computer is counted.
"""

import os
import platform
import subprocess
import sys
import tempfile
from pathlib import Path

from backlit_tools.boardfile import shipped_boards

LEAST_SPEED = 5
MOST_TIME_RATIO = 12
MOST_EXTRA_MEMORY_MB = 1

CYCLES = 4
CYCLE_S = 10  # lit for nine tenths of it, and fading for four
CYCLE = """on 100 1s
@wait 4s
@expect state=on faults=none
set 1 2s
@wait 3s
taps
set 60 1s
@wait 2s
off
@wait 1s
"""
TIMED_COMMAND = """
import pathlib, time
import backlit_tools.cli.main, backlit_tools.sim.run, backlit_tools.sim.vcd_dump
started_s = time.process_time()
try:
    backlit_tools.cli.main.main()
finally:
    pathlib.Path("seconds").write_text(str(time.process_time() - started_s))
"""


def measure(board: str, cycles: int, *options: str) -> tuple[float, float]:
    """CPU seconds and peak megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "script.txt").write_text(CYCLE * cycles)
        command = [
            sys.executable,
            "-c",
            TIMED_COMMAND,
            "sim",
            board,
            "--script",
            "script.txt",
            *options,
        ]
        process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"the simulation of {board} failed")
        seconds = float(Path(folder, "seconds").read_text())
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return seconds, usage.ru_maxrss * bytes_per_unit / 1e6


def main() -> None:
    print(f"Python {platform.python_version()}, {platform.machine()}")
    print(f"{'times real time':16}{'plain':>7}{'--trace':>9}")
    misses = []
    for board in shipped_boards():
        plain, traced = (
            CYCLES * CYCLE_S / measure(board, CYCLES, *options)[0]
            for options in ((), ("--trace", "t.csv"))
        )
        print(f"{board:16}{plain:7.1f}{traced:9.1f}")
        if min(plain, traced) < LEAST_SPEED:
            misses.append(f"{board} runs under {LEAST_SPEED} times real time")

    outputs = ("--trace", "t.csv", "--vcd", "w.vcd")
    short_s, short_mb = measure("bd81a24", CYCLES, *outputs)
    long_s, long_mb = measure("bd81a24", 10 * CYCLES, *outputs)
    ratio = long_s / short_s
    print(f"\nbd81a24 with --trace and --vcd, {CYCLES * CYCLE_S} s and ten times that:")
    print(f"{ratio:.1f} times the time; {long_mb:.1f} MB against {short_mb:.1f} MB")
    if ratio > MOST_TIME_RATIO:
        misses.append("time grows faster than the script")
    if long_mb - short_mb > MOST_EXTRA_MEMORY_MB:
        misses.append("memory grows with the script")
    sys.exit("\n".join(misses) or None)


if __name__ == "__main__":
    main()
