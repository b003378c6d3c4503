"""What the benchmark does to a booted Pico. Each scenario returns its figures by row name."""

import random
from collections.abc import Callable
from pathlib import Path
from statistics import fmean

from backlit_tools.boardfile.model import Board
from pico_tests.emulator.heap import Heap
from pico_tests.emulator.pico import Pico, built_files
from pico_tests.emulator.pins import FAULT_PINS

from .pico_probes import HeapWatch, fault_reads_ns, passes_ms, tap_refresh_ms

Figures = dict[str, float]

HOLD_MS = 500
FADE_MS = 800
TRIALS = 12
LONGEST_FLOOD_MS = 6000
FLOOD = b"status\rtaps\rset 60 0\rinfo\rhelp\rnonsense\rlog\r" + b"x" * 150 + b"\r"


def boot(pico: Pico) -> Figures:
    pico.wait_for_boot()
    return {"boot": pico.now_ns / 1e9, "heap": Heap(pico.chip).used_bytes / 1024}


def settle(pico: Pico, level: int = 60) -> None:
    """Lit and healthy, with nothing left to say or to save."""
    pico.command(f"on {level} 0")
    pico.wait_for_status(state="on", level=str(level), faults="none")
    pico.command("save")
    pico.wait(150)


def hold_and_fade(pico: Pico) -> Figures:
    settle(pico, 100)
    holding, holding_ns = HeapWatch(pico), pico.now_ns
    holding.wait(HOLD_MS)
    hold_passes, hold_taps = passes_ms(pico, holding_ns), tap_refresh_ms(pico, holding_ns)
    pico.command(f"set 1 {FADE_MS}ms")  # through both analog and PWM dimming
    pico.wait(5)
    fading, fading_ns = HeapWatch(pico), pico.now_ns
    fading.wait(FADE_MS + 50)
    return {
        "taps": max(hold_taps, tap_refresh_ms(pico, fading_ns)),
        "garbage-hold": holding.allocated_bytes,
        "garbage-fade": fading.allocated_bytes,
        "pass": max(hold_passes + passes_ms(pico, fading_ns)),
        "pass-hold": max(hold_passes),
        "pass-mean": fmean(hold_passes),
    }


def _edges_ms(pico: Pico, pass_time: Callable[[float], object]) -> list[float]:
    """Pull a fault pin low at odd moments, until every fault pin has been read."""
    chance = random.Random(1)
    names = list(pico.pins.faults)
    delays_ms = []
    for trial in range(TRIALS):
        pass_time(20)
        pico.wait(chance.uniform(0, 4))
        edge_ns, seen = pico.now_ns, len(pico.pins.input_reads_ns) + len(names)
        pico.pins.pulled_low.add(names[trial % len(names)])
        _wait_for_reads(pico, seen)
        pico.pins.pulled_low.clear()
        delays_ms.append((pico.pins.input_reads_ns[seen - 1] - edge_ns) / 1e6)
    return delays_ms


def _wait_for_reads(pico: Pico, count: int) -> None:
    pico.wait_until(lambda: len(pico.pins.input_reads_ns) >= count, 1000, step_ms=0.05)


def fault_edge(pico: Pico) -> Figures:
    settle(pico)
    since_ns = pico.now_ns
    pico.wait(HOLD_MS)
    gap_ms = max(passes_ms(pico, since_ns))
    edge_ms = max(_edges_ms(pico, pico.wait))
    pico.command("clear")
    return {"edge": edge_ms, "gap": gap_ms}


def flooded_fault_edge(pico: Pico) -> Figures:
    def top_up() -> None:
        if pico.usb.unsent_bytes < len(FLOOD):
            pico.usb.send(FLOOD)

    settle(pico)
    heap, since_ns = HeapWatch(pico), pico.now_ns
    heap.wait(HOLD_MS, top_up)
    # If replies make garbage, the worst gap is the one that holds a collection.
    while heap.allocated_bytes and not heap.collections:
        if pico.now_ns - since_ns > LONGEST_FLOOD_MS * 1e6:
            break
        heap.wait(100, top_up)
    heap.wait(50, top_up)
    figures = {
        "gap-flood": max(passes_ms(pico, since_ns)),
        "garbage-flood": heap.allocated_bytes / ((pico.now_ns - since_ns) / 1e9),
        "collections": heap.collections,
        "edge-flood": max(_edges_ms(pico, lambda duration_ms: heap.wait(duration_ms, top_up))),
    }
    pico.usb.send(b"flood_over\r")
    pico.read_until(rb"(?s)flood_over.*?\nerr[^\n]*\n", 60_000)
    pico.command("clear")
    return figures


def set_level(pico: Pico) -> Figures:
    """The last byte comes alone, as typed, or in one packet with its line, as a script sends it."""
    chance = random.Random(2)
    writes = pico.pins.controls["pwm"].duty_writes
    delays_ms: dict[str, list[float]] = {"set": [], "set-typed": []}
    settle(pico)
    for row in [*delays_ms] * TRIALS:
        pico.command("set 60 0")
        early, last = (b"", b"set 40 0\r") if row == "set" else (b"set 40 0", b"\r")
        pico.usb.send(early)
        pico.wait(20 + chance.uniform(0, 4))
        count = len(writes)
        pico.usb.send(last)
        pico.read_until(rb"\nok[^\n]*\n")
        pico.wait(20)
        if len(writes) == count:
            raise RuntimeError("`set 40 0` wrote no duty")
        delays_ms[row].append((writes[-1][0] - pico.usb.delivered_ns) / 1e6)
    return {row: max(delays) for row, delays in delays_ms.items()}


def save(pico: Pico) -> Figures:
    settle(pico)
    since_ns, count = pico.now_ns, len(pico.chip.flash_commands)
    for level in range(41, 41 + 2 * TRIALS):  # enough to make littlefs erase a sector
        pico.command(f"set {level} 0")
        pico.command("save")
        pico.wait(20)
    if len(pico.chip.flash_commands) == count:
        raise RuntimeError("`save` wrote nothing to flash")
    reads_ns = fault_reads_ns(pico, since_ns)
    stalls_ms = sorted((b - a) / 1e6 for a, b in zip(reads_ns, reads_ns[1:], strict=False))
    return {"save": stalls_ms[-1], "save-median": stalls_ms[-TRIALS]}


def baseline(board: Board, runtime: str) -> Figures:
    built = built_files(board, "circuitpython")
    files = {path: source for path, source in built.items() if path.startswith("lib/adafruit")}
    files["main.py"] = Path(__file__).with_name("pico_baseline.py").read_bytes()
    files["wiring.py"] = (
        f"SDA, SCL = {board.pins['sda']}, {board.pins['scl']}\n"
        f"TAPS = {[(tap.address, tap.channel) for tap in board.taps.values()]}\n"
        f"FAULT_PINS = {[board.pins[name] for name in FAULT_PINS if name in board.pins]}\n"
    ).encode()
    pico = Pico(board, runtime, files)
    pico.wait_for_boot()
    pico.wait(50)
    heap, since_ns = HeapWatch(pico), pico.now_ns
    heap.wait(HOLD_MS)
    passes = passes_ms(pico, since_ns)
    return {
        "taps": tap_refresh_ms(pico, since_ns),
        "garbage-hold": heap.allocated_bytes,
        "pass": max(passes),
        "pass-mean": fmean(passes),
        "gap": max(passes),
    }
