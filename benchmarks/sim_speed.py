"""How fast `backlit sim --script` runs, and whether a longer run costs more than its length.

Each run is a process of its own. Time is the CPU time of the whole command less that of an
empty script, so neither start-up nor other work on the computer is counted.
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
SIM = [sys.executable, "-c", "from backlit_tools.cli.main import main; main()", "sim"]


def measure(board: str, cycles: int, *options: str) -> tuple[float, float]:
    """CPU seconds and peak megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "script.txt").write_text(CYCLE * cycles)
        command = [*SIM, board, "--script", "script.txt", *options]
        process = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"the simulation of {board} failed")
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * bytes_per_unit / 1e6


def main() -> None:
    print(f"Python {platform.python_version()}, {platform.machine()}")
    start_up_s = min(measure("bd81a24", 0)[0] for _ in range(3))
    print(f"start-up {start_up_s:.2f} s\n\n{'times real time':16}{'plain':>7}{'--trace':>9}")
    misses = []
    for board in shipped_boards():
        plain, traced = (
            2 * CYCLE_S / (measure(board, 2, *options)[0] - start_up_s)
            for options in ((), ("--trace", "t.csv"))
        )
        print(f"{board:16}{plain:7.1f}{traced:9.1f}")
        if min(plain, traced) < LEAST_SPEED:
            misses.append(f"{board} runs under {LEAST_SPEED} times real time")

    outputs = ("--trace", "t.csv", "--vcd", "w.vcd")
    (short_s, short_mb), (long_s, long_mb) = (measure("bd81a24", n, *outputs) for n in (2, 20))
    ratio = (long_s - start_up_s) / (short_s - start_up_s)
    print(f"\nbd81a24 with --trace and --vcd, {20 * CYCLE_S} s against {2 * CYCLE_S} s:")
    print(f"{ratio:.1f} times the time; {long_mb:.1f} MB against {short_mb:.1f} MB")
    if ratio > MOST_TIME_RATIO:
        misses.append("time grows faster than the script")
    if long_mb - short_mb > MOST_EXTRA_MEMORY_MB:
        misses.append("memory grows with the script")
    sys.exit("\n".join(misses) or None)


if __name__ == "__main__":
    main()
