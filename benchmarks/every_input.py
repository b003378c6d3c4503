"""Mixes every input with commands, dips and resets in the harsh world, and lists what went wrong.

python benchmarks/every_input.py --runs 40 --seconds 30
"""

import argparse
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "host_tests"))

from core.control.random_host import RandomHost
from rig import CHIPS


def run(chip: str, seed: int, seconds: float) -> str:
    """What went wrong, and the last steps before it. Empty if nothing did."""
    host = RandomHost(chip, seed)
    host.play(seconds, dips=True, resets=True)
    problems = ", ".join(host.problems())
    return problems and f"{chip} seed {seed}: {problems}\n    {'; '.join(host.script)}"


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--chips", nargs="+", choices=CHIPS, default=CHIPS)
    parser.add_argument("--runs", type=int, default=20, help="for each chip")
    parser.add_argument("--seconds", type=float, default=30, help="simulated, in each run")
    parser.add_argument("--seed", type=int, default=100, help="of the first run")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()
    seeds = range(options.seed, options.seed + options.runs)
    with ProcessPoolExecutor(options.jobs) as pool:
        runs = [
            pool.submit(run, chip, seed, options.seconds)
            for chip in options.chips
            for seed in seeds
        ]
        failures = [failure for each in runs if (failure := each.result())]
    print(*failures, f"{len(failures)} of {len(runs)} runs went wrong", sep="\n")
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
