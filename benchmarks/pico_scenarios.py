"""What the benchmark does to a Pico. Each scenario returns its figures by row name."""

import random
import re
from bisect import bisect_left
from pathlib import Path
from statistics import median

from backlit_tools.boardfile import Board
from backlit_tools.deploy.contents import ENTRY_POINTS, adafruit_files
from pico_tests.boards import BUTTON, HOST_ENABLE, HOST_PWM
from pico_tests.emulator.images import Image
from pico_tests.emulator.pico import BOOT_TIMEOUT_MS, Pico, built_files
from pico_tests.emulator.pins import FAULT_PINS

from .pico_probes import HeapWatch, fade_gap_ms, fault_gap_ms, output_changes_ns, tap_refresh_ms

Figures = dict[str, float]

HOLD_MS = 400
FADE_MS = 700
TRIALS = 8
SAVES = 20
FLOOD_MS = 800
# Its `set` starts a fade again and again, which stays steep enough for every step to show.
FLOOD = b"status\rtaps\rset 10 2s\rinfo\rhelp\rnonsense\rlog\r" + b"x" * 150 + b"\r"


def boot(pico: Pico) -> Figures:
    pico.wait_for_boot()
    return {"boot": pico.now_ns / 1e9}


def heap(pico: Pico) -> Figures:
    settle(pico)
    with HeapWatch(pico) as watch:
        watch.bring_collection_forward()
        pico.wait(10)
        pico.command("set 59.5 0")  # writing the settings is sure to allocate
        pico.command("save")
        pico.wait_until(lambda: watch.kept_bytes, 500)
    return {"heap": (watch.kept_bytes or 0) / 1024}


def settle(pico: Pico, level: int = 60) -> None:
    """Lit and healthy, with nothing left to say or to save."""
    pico.command(f"on {level} 0")
    pico.wait_for_status(state="on", level=str(level), faults="none")
    pico.command("save")
    pico.wait(100)


def hold_and_fade(pico: Pico) -> Figures:
    settle(pico, 100)
    holding_ns = pico.now_ns
    with HeapWatch(pico) as holding:
        pico.wait(HOLD_MS)
    pico.command(f"set 10 {FADE_MS}ms")  # through both analog and PWM dimming
    fading_ns = pico.now_ns
    with HeapWatch(pico) as fading:
        pico.wait(FADE_MS + 20)
    return {
        "taps": tap_refresh_ms(pico, holding_ns),
        "garbage-hold": holding.allocated_bytes,
        "garbage-fade": fading.allocated_bytes,
        "fade-gap": fade_gap_ms(pico, fading_ns),
        "fault-gap": fault_gap_ms(pico, holding_ns),
    }


def answer(pico: Pico) -> Figures:
    """The last byte comes alone, as typed, or in one packet with its line, as a script sends it."""
    chance = random.Random(2)
    delays_ms: dict[str, list[float]] = {"set": [], "set-typed": []}
    settle(pico)
    with HeapWatch(pico) as watch:
        for row in [*delays_ms] * TRIALS:
            pico.command("set 10 0")  # low enough that a DAC alone cannot make the step
            early, last = (b"", b"set 40 0\r") if row == "set" else (b"set 40 0", b"\r")
            pico.usb.send(early)
            pico.wait(15 + chance.uniform(0, 4))
            sent_ns = pico.now_ns
            pico.usb.send(last)
            pico.read_until(rb"\nok[^\n]*\n")
            pico.wait(15)
            if pico.pins.controls["pwm"].duty_writes[-1][0] < sent_ns:
                raise RuntimeError("`set 40 0` wrote no duty")
            written_ns = output_changes_ns(pico, sent_ns)[-1]
            delays_ms[row].append((written_ns - pico.usb.delivered_ns) / 1e6)
        for _ in range(3):
            pico.command("status")
        pico.wait(10)
    return {row: max(each) for row, each in delays_ms.items()} | {
        "garbage-answer": watch.allocated_bytes
    }


def flood(pico: Pico) -> Figures:
    """A flood of rare commands may make garbage, so one collection is made to fall in it."""

    def keep_flooding() -> None:
        for _ in range(FLOOD_MS // 10):
            if pico.usb.unsent_bytes < 64:
                pico.usb.send(FLOOD)
            pico.wait(10)

    settle(pico, 100)
    since_ns = pico.now_ns
    pico.command("help")  # a rare command is loaded on its first use
    pico.command("log")
    figures = {"fault-gap-load": fault_gap_ms(pico, since_ns)}
    pico.command("set 10 2s")
    since_ns = pico.now_ns
    with HeapWatch(pico) as watch:
        keep_flooding()
        figures |= {
            "taps-flood": tap_refresh_ms(pico, since_ns),
            "fade-gap-flood": fade_gap_ms(pico, since_ns),
            "fault-gap-flood": fault_gap_ms(pico, since_ns),
            "garbage-flood": watch.allocated_bytes / (FLOOD_MS / 1000),
        }
        if watch.allocated_bytes:
            since_ns = pico.now_ns
            watch.bring_collection_forward()
            keep_flooding()
            figures["fault-gap-collection"] = fault_gap_ms(pico, since_ns)
    pico.usb.send(b"flood_over\r")
    pico.read_until(rb"(?s)flood_over.*?\nerr[^\n]*\n", 60_000)
    return figures


def save(pico: Pico) -> Figures:
    """Enough writes to make littlefs erase a sector. CircuitPython erases only at each 128th."""
    settle(pico)
    count = len(pico.chip.flash_commands)
    for level in range(41, 41 + SAVES):
        pico.command(f"set {level} 0")
        pico.command("save")
        pico.wait(20)
    reads_ns = next(iter(pico.pins.fault_reads_ns.values()))
    stalled = {bisect_left(reads_ns, time_ns) for time_ns, _ in pico.chip.flash_commands[count:]}
    if len(stalled) < SAVES:
        raise RuntimeError("not every `save` wrote to flash")
    stalls_ms = [(reads_ns[index] - reads_ns[index - 1]) / 1e6 for index in stalled]
    return {"save": max(stalls_ms), "save-median": median(stalls_ms)}


def inputs(board: Board, image: Image) -> Figures:
    """`board` has every input. The host dims, the knob turns, the button and the UART are used."""
    pico = Pico(board, image)
    pico.host.drive(HOST_ENABLE, True)
    pico.host.drive(HOST_PWM, True)
    pico.wait_for_boot()
    pico.wait_for_status(state="on")
    figures = heap(pico)
    pico.host.pulse(HOST_PWM, 0.5, 1000)
    pico.wait(300)
    since_ns = pico.now_ns
    with HeapWatch(pico) as watch:
        pico.host.pulse(HOST_PWM, 0.2, 1000)
        pico.wait(250)
        pico.hardware.set_knob(0.9)
        pico.wait(250)
        for line in (b"status\r", b"set 100 0\r", b"set 10 400ms\r"):
            pico.uart.received.clear()
            pico.uart.send(line)
            pico.wait_until(lambda: re.search(rb"\nok[^\n]*\n", pico.uart.received), 500)
        fading_ns = pico.now_ns
        pico.wait(350)
        figures |= {
            "taps": tap_refresh_ms(pico, since_ns),
            "fade-gap": fade_gap_ms(pico, fading_ns),
        }
        figures["fault-gap"] = fault_gap_ms(pico, since_ns)
        pico.host.drive(BUTTON, False)
        pico.wait(60)
        pico.host.drive(BUTTON, None)
        pico.wait(60)
    check_run(pico)
    figures["garbage"] = watch.allocated_bytes
    return {f"inputs-{name}": value for name, value in figures.items()}


def check_run(pico: Pico) -> None:
    if pico.hardware.violations or pico.chip.resets:
        raise RuntimeError(f"a bad run: {pico.hardware.violations + pico.chip.resets}")


def _with_program(name: str, board: Board, image: Image, files: dict[str, bytes]) -> Pico:
    source = (Path(__file__).parent / "on_pico" / f"{name}.py").read_bytes()
    return Pico(board, image, files | {ENTRY_POINTS[image.runtime]: source})


def library(board: Board, image: Image) -> Figures:
    pico = _with_program("library", board, image, built_files(board, image))
    said = pico.read_until(rb"! heap \d+\r", BOOT_TIMEOUT_MS)
    return {"heap-library": int(said.split()[-1]) / 1024}


def heap_profile(board: Board, image: Image) -> dict[str, int]:
    pico = _with_program("profile", board, image, built_files(board, image))
    said = pico.read_until(rb"! done|Error[^\n]*\n", BOOT_TIMEOUT_MS)
    if "! done" not in said:
        raise RuntimeError(said)
    return {name: int(size) for name, size in re.findall(r"! module (\S+) (-?\d+)", said)}


def baseline(board: Board, image: Image) -> Figures:
    wiring = (
        f"SDA, SCL = {board.pins['sda']}, {board.pins['scl']}\n"
        f"TAPS = {[(tap.address, tap.channel) for tap in board.taps.values()]}\n"
        f"FAULT_PINS = {[board.pins[name] for name in FAULT_PINS if name in board.pins]}\n"
    )
    pico = _with_program(
        "baseline", board, image, adafruit_files() | {"wiring.py": wiring.encode()}
    )
    pico.wait_for_boot()
    pico.wait(50)
    since_ns = pico.now_ns
    with HeapWatch(pico) as watch:
        pico.wait(HOLD_MS)
    return {
        "taps": tap_refresh_ms(pico, since_ns),
        "garbage-hold": watch.allocated_bytes,
        "fault-gap": fault_gap_ms(pico, since_ns),
    }
