"""Says where the loop's time goes on the emulated Pico under MicroPython, function by function.

    python -m benchmarks.pico_profile bd6142amuv "set 10 400ms"

The board is lit at level 100 and sent the line, if any. Its stack is then sampled from outside,
which costs the firmware nothing.
"""

import argparse
from collections import Counter
from itertools import groupby, pairwise

from backlit_tools.boardfile import load_board
from pico_tests.emulator.heap import SRAM_START
from pico_tests.emulator.images import newest_image
from pico_tests.emulator.pico import Pico, built_files

from .pico_scenarios import settle

STEP_MS = 0.05
SAMPLES = 6000
SHOWN = 45
LONGEST_FUNCTION_BYTES = 1500
STACK_POINTER = 13


def read_number(data: bytes, at: int) -> tuple[int, int]:
    """One of a .mpy file's integers, and where it ends."""
    value = 0
    while True:
        value, at = value << 7 | data[at] & 0x7F, at + 1
        if data[at - 1] < 0x80:
            return value, at


def names_in(mpy: bytes) -> list[str]:
    """The first is the module's. One that the runtime has built in is only a number here."""
    count, at = read_number(mpy, 4)
    _, at = read_number(mpy, at)
    names = []
    for _ in range(count):
        size, at = read_number(mpy, at)
        names.append(f"#{size >> 1}" if size & 1 else mpy[at : at + (size >> 1)].decode())
        at += 0 if size & 1 else (size >> 1) + 1
    return names


class Stack:
    """A call's frame starts with its function and its place in that function's bytecode."""

    def __init__(self, pico: Pico, files: dict[str, bytes]) -> None:
        self._core = pico.chip.rp2040.core
        self._sram = pico.chip.rp2040.sram
        self._words = self._sram.cast("I")
        self._files = [data for path, data in files.items() if path.endswith(".mpy")]
        self._names: dict[int, str] = {}

    def calls(self) -> list[str]:
        """Innermost first."""
        found = []
        for frame in self._words[(self._core.registers[STACK_POINTER] - SRAM_START) // 4 :]:
            bytecode = self._word(self._word(frame) + 12)
            if bytecode and 0 < self._word(frame + 4) - bytecode < LONGEST_FUNCTION_BYTES:
                found.append(self._name(bytecode))
        return list(dict.fromkeys(filter(None, found)))

    def _word(self, address: int) -> int:
        index, rest = divmod(address - SRAM_START, 4)
        return self._words[index] if not rest and 0 <= index < len(self._words) else 0

    def _name(self, bytecode: int) -> str:
        if bytecode not in self._names:
            start = bytes(self._sram[bytecode - SRAM_START :][:14])
            self._names[bytecode] = ""
            for mpy in self._files if len(start) == 14 and any(start) else ():
                if start in mpy:
                    _, at = read_number(start, read_number(start, 0)[1])
                    names, index = names_in(mpy), read_number(start, at)[0]
                    if index < len(names):
                        self._names[bytecode] = (
                            f"{names[0].removeprefix('backlit.')}:{names[index]}"
                        )
        return self._names[bytecode]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("board")
    parser.add_argument("line", nargs="?", default="")
    options = parser.parse_args()
    board, image = load_board(options.board), newest_image("micropython")
    pico = Pico(board, image)
    stack = Stack(pico, built_files(board, image))
    pico.wait_for_boot()
    settle(pico, 100)
    pico.usb.send(options.line.encode() + b"\r")
    since_ns = pico.now_ns
    samples = []
    for _ in range(SAMPLES):
        pico.wait(STEP_MS)
        samples.append((pico.now_ns, stack.calls() or ["?"]))

    own = Counter(calls[0] for _, calls in samples)
    print("With what it calls, by itself:")
    for name, count in Counter(name for _, calls in samples for name in calls).most_common(SHOWN):
        print(f"{count / SAMPLES:6.1%} {own[name] / SAMPLES:6.1%}  {name}")
    for reads_ns in list(pico.pins.fault_reads_ns.values())[:1]:
        gaps = [gap for gap in pairwise(reads_ns) if gap[0] > since_ns]
        start_ns, end_ns = max(gaps, key=lambda gap: gap[1] - gap[0])
        print(f"Of {len(gaps)} gaps between reads of the fault pin, the longest went in µs to:")
        inside = [calls[0] for time_ns, calls in samples if start_ns < time_ns <= end_ns]
        print(
            ", ".join(
                f"{name} {len(list(run)) * STEP_MS * 1000:.0f}" for name, run in groupby(inside)
            )
        )


if __name__ == "__main__":
    main()
