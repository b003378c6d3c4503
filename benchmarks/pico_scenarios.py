"""What the benchmark does to a booted Pico. Each scenario returns its figures by row name."""

import random
from bisect import bisect_left
from collections.abc import Callable
from pathlib import Path
from statistics import fmean, median

from backlit_tools.boardfile.model import Board
from pico_tests.emulator.heap import Heap
from pico_tests.emulator.pico import Pico, built_files
from pico_tests.emulator.pins import FAULT_PINS

from .pico_probes import HeapWatch, fault_reads_ns, last_dac_write_ns, passes_ms, tap_refresh_ms

Figures = dict[str, float]

HOLD_MS = 500
FADE_MS = 800
TRIALS = 8
SAVES = 20
FLOOD_MS = 1000
FLOOD = b"status\rtaps\rset 60 0\rinfo\rhelp\rnonsense\rlog\r" + b"x" * 150 + b"\r"


def boot(pico: Pico) -> Figures:
    pico.wait_for_boot()
    figures = {"boot": pico.now_ns / 1e9, "heap-garbage": Heap(pico.chip).used_bytes / 1024}
    settle(pico)
    with HeapWatch(pico) as heap:
        heap.bring_collection_forward()
        pico.wait(10)
        pico.command("set 59.5 0")  # writing the settings is sure to allocate
        pico.command("save")
        pico.wait_until(lambda: heap.kept_bytes, 500)
    return figures | {"heap": (heap.kept_bytes or 0) / 1024}


def settle(pico: Pico, level: int = 60) -> None:
    """Lit and healthy, with nothing left to say or to save."""
    pico.command(f"on {level} 0")
    pico.wait_for_status(state="on", level=str(level), faults="none")
    pico.command("save")
    pico.wait(150)


def stop_and_start(pico: Pico) -> Figures:
    """Fault pins are not read while the chip is off, so this one trusts the firmware's `stats`."""
    settle(pico)
    pico.command("stats")
    for line in ("off 50ms", "on"):
        pico.command(line)
        pico.wait(300)
    return {"pass-switch": int(pico.command("stats")["loop_worst_us"]) / 1000}


def hold_and_fade(pico: Pico) -> Figures:
    settle(pico, 100)
    holding_ns = pico.now_ns
    with HeapWatch(pico) as holding:
        pico.wait(HOLD_MS)
    hold_passes, hold_taps = passes_ms(pico, holding_ns), tap_refresh_ms(pico, holding_ns)
    pico.command(f"set 1 {FADE_MS}ms")  # through both analog and PWM dimming
    pico.wait(5)
    fading_ns = pico.now_ns
    with HeapWatch(pico) as fading:
        pico.wait(FADE_MS + 50)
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
    pico.usb.send(b"log\r")
    if "pin-low=" not in pico.read_until(rb"\nok[^\n]*\n", 5000):
        raise RuntimeError("the supervisor logged none of the edges")
    pico.command("clear")
    return {"edge": edge_ms, "gap": gap_ms}


def flooded_fault_edge(pico: Pico) -> Figures:
    def flood(duration_ms: float) -> None:
        for _ in range(round(duration_ms / 10)):
            if pico.usb.unsent_bytes < 64:
                pico.usb.send(FLOOD)
            pico.wait(10)

    settle(pico)
    since_ns = pico.now_ns
    with HeapWatch(pico) as heap:
        flood(FLOOD_MS)
        figures = {"gap-flood": max(passes_ms(pico, since_ns))}
        figures["garbage-flood"] = heap.allocated_bytes / (FLOOD_MS / 1000)
        figures["edge-flood"] = max(_edges_ms(pico, flood))
        if heap.allocated_bytes:  # then a long enough flood brings a collection
            since_ns = pico.now_ns
            heap.bring_collection_forward()
            flood(FLOOD_MS / 2)
            figures["gap-collection"] = max(passes_ms(pico, since_ns))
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
        pico.command("set 10 0")  # low enough that a DAC alone cannot make the step
        early, last = (b"", b"set 40 0\r") if row == "set" else (b"set 40 0", b"\r")
        pico.usb.send(early)
        pico.wait(20 + chance.uniform(0, 4))
        count = len(writes)
        pico.usb.send(last)
        pico.read_until(rb"\nok[^\n]*\n")
        pico.wait(20)
        if len(writes) == count:
            raise RuntimeError("`set 40 0` wrote no duty")
        written_ns = max(writes[-1][0], last_dac_write_ns(pico))
        delays_ms[row].append((written_ns - pico.usb.delivered_ns) / 1e6)
    return {row: max(delays) for row, delays in delays_ms.items()}


def save(pico: Pico) -> Figures:
    """Enough writes to make littlefs erase a sector. CircuitPython erases only at each 128th."""
    settle(pico)
    since_ns, count = pico.now_ns, len(pico.chip.flash_commands)
    for level in range(41, 41 + SAVES):
        pico.command(f"set {level} 0")
        pico.command("save")
        pico.wait(20)
    reads_ns = fault_reads_ns(pico, since_ns)
    stalled = {bisect_left(reads_ns, time_ns) for time_ns, _ in pico.chip.flash_commands[count:]}
    if len(stalled) < SAVES:
        raise RuntimeError("not every `save` wrote to flash")
    stalls_ms = [(reads_ns[index] - reads_ns[index - 1]) / 1e6 for index in stalled]
    return {"save": max(stalls_ms), "save-median": median(stalls_ms)}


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
    since_ns = pico.now_ns
    with HeapWatch(pico) as heap:
        pico.wait(HOLD_MS)
    passes = passes_ms(pico, since_ns)
    return {
        "taps": tap_refresh_ms(pico, since_ns),
        "garbage-hold": heap.allocated_bytes,
        "pass": max(passes),
        "pass-mean": fmean(passes),
        "gap": max(passes),
    }
