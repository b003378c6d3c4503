"""`backlit sim --program`, and `--actual` and `--harsh` beside it."""

import re
from pathlib import Path

import pytest

from backlit_tools.resources import EXAMPLES_DIR
from backlit_tools.sim.user_program import beside_script, clock, simulation
from board_variants import variant_text

PINS = """
import time, board, digitalio, pwmio
enable = digitalio.DigitalInOut(board.GP2)
enable.switch_to_output(False)
"""
LIBRARY = """
import time
from backlit_board import BOARD
from backlit.backlight import Backlight
from backlit.ports.circuitpython import Port

backlight = Backlight(BOARD, Port(BOARD))
backlight.on(60, fade_ms=0)
while True:
    backlight.tick()
"""


@pytest.fixture
def program(sim):
    def run(source, script="@wait 1min", *options, board="bd6142amuv"):
        Path("code.py").write_text(source)
        return sim(script, "--program", "code.py", *options, board=board)

    return run


def test_the_example_reads_vout_through_the_adafruit_driver(sim):
    result = sim("@wait 1min", "--program", "own_program", board="bd6142amuv")
    assert (result.status, result.err) == (0, "")
    volts = [float(text) for text in re.findall(r"VOUT is ([\d.]+) V", result.out)]
    assert volts == pytest.approx([10 * 3.2 + 0.8] * 3, abs=0.7)
    assert re.search(r"# The program ended at 0\.9\d s", result.out)


@pytest.mark.parametrize(
    ("line", "spoilt", "rule"),
    [
        ("PWM_HZ = 200", "PWM_HZ = 50_000", "pwm-frequency"),
        ("dac.normalized_value =", "unused =", "analog-range"),
    ],
)
def test_a_broken_rule_is_named(program, line, spoilt, rule):
    result = program((EXAMPLES_DIR / "own_program.py").read_text().replace(line, spoilt))
    assert result.status == 1
    assert re.search(rf"RULE BROKEN at [\d.]+ s: {rule}: ", result.out)


def test_a_changed_frequency_reaches_the_chip(program):
    source = PINS + (
        "pwm = pwmio.PWMOut(board.GP4, frequency=200, variable_frequency=True)\n"
        "time.sleep(0.1); pwm.duty_cycle = 30000; enable.value = True; time.sleep(0.3)\n"
        "pwm.frequency = 50_000; time.sleep(0.1)\n"
    )
    result = program(source, board="bd81a24")
    assert re.search(r"RULE BROKEN at 0\.40\d+ s: pwm-frequency", result.out)


@pytest.mark.parametrize("board", ["bd81a24", "bd6142amuv"])
@pytest.mark.parametrize("pause", ["", "    time.sleep(0.001)"])
def test_the_library_runs_beside_a_script(program, board, pause):
    script = "@until state=on level=60 2s\n@wait 400ms\n@inject short 2 3\n"
    result = program(LIBRARY + pause, script + "@until faults=led-short:2 1s", board=board)
    assert (result.status, result.err) == (0, ""), result.out


def test_every_clock_is_simulated(program):
    source = """
import asyncio, supervisor, time
async def nap():
    await asyncio.gather(asyncio.sleep(1), asyncio.create_task(asyncio.sleep_ms(2000)))
ticks = supervisor.ticks_ms()
time.sleep(2.5)
while time.monotonic() < 2.6:
    pass
asyncio.run(nap())
print(round(time.monotonic_ns() / 1e9, 2), (supervisor.ticks_ms() - ticks) // 10, time.time() % 60)
"""
    assert "\n4.6 460 4\n" in program(source).out


def test_a_pulse_made_by_hand_has_its_width(program):
    source = PINS + (
        "enable.value = True\nend = time.monotonic_ns() + 200_000\n"
        "while time.monotonic_ns() < end:\n    pass\nenable.value = False\n"
    )
    program(source, "@wait 1s", "--trace", "t.csv")
    rows = [row.split(",") for row in Path("t.csv").read_text().splitlines()]
    _, rise_us, fall_us = (int(time_us) for time_us, name, _ in rows if name == "enable")
    assert 200 <= fall_us - rise_us <= 260


def test_its_own_modules_meet_the_simulated_runtime_too(program):
    Path("lib/mine").mkdir(parents=True)
    Path("lib/mine/__init__.py").write_text("from . import naps")
    Path("lib/mine/naps.py").write_text("import time\ndef nap(): time.sleep(3)")
    source = "import board, mine.naps, struct, time\nmine.naps.nap()\n"
    out = program(source + "print(int(time.monotonic()), board.I2C().scan())").out
    assert f"\n3 {[0x48, 0x49, 0x4A, 0x62]}\n" in out


def test_one_that_raises_gets_its_own_traceback_and_its_recording(program):
    source = PINS + "def oops():\n    digitalio.DigitalInOut(board.GP2)\ntime.sleep(0.25)\noops()\n"
    result = program(source, "@wait 1s", "--trace", "t.csv")
    assert result.status == 1
    assert "at 0.250 s, code.py raised" in result.err
    assert 'File "code.py", line 6, in oops' in result.err
    assert result.err.endswith("ValueError: 2 in use\n")
    assert "backlit_tools" not in result.err
    assert Path("t.csv").exists()


def test_a_syntax_error_names_its_line(program):
    result = program("\nwhile True\n")
    assert result.status == 1
    assert 'File "code.py", line 2' in result.err


def test_one_that_never_sleeps_is_stopped_whatever_it_catches(program, monkeypatch):
    monkeypatch.setattr(clock, "LONGEST_BUSY_S", 0.2)
    source = "while True:\n  try:\n    while True: pass\n  except BaseException: pass\n"
    result = program(source)
    assert result.status == 1
    assert "at 0.200 s, code.py was stopped after" in result.err
    assert 'File "code.py", line 3' in result.err


def test_one_that_blocks_is_stopped(program, monkeypatch):
    monkeypatch.setattr(simulation, "_PATIENCE_S", 0.3)
    result = program("import threading\nthreading.Event().wait()")
    assert result.status == 1
    assert "in one call" in result.err


def test_one_that_never_ends_is_stopped_at_the_limit(capsys, monkeypatch, tmp_path):
    from backlit_tools.sim.run import simulate
    from backlit_tools.sim.scenario import Scenario

    monkeypatch.setattr(beside_script, "LONGEST_RUN_S", 2)
    (tmp_path / "code.py").write_text("import time\nwhile True: time.sleep(0.9); print('tick')")
    simulate(Scenario("bd81a24", program=tmp_path / "code.py"), None, False, {})
    assert capsys.readouterr().out.startswith("tick\ntick\n# Stopped at the limit of 2 s.")


def test_resets_start_it_again_and_typed_lines_reach_it(program):
    source = "import microcontroller\nprint('up')\nprint(input().upper())\nmicrocontroller.reset()"
    out = program(source, "hello\n@wait 5ms\n@reset\n@wait 5ms").out
    assert [line for line in out.splitlines() if line[0] != ">"] == ["up", "HELLO", "up", "up"]


def test_a_check_that_never_ran_is_a_failure(program):
    result = program("pass", "@wait 1s\n@expect light=0")
    assert result.status == 1
    assert "ended before `@expect light=0`" in result.err


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (("--program", "absent.py"), "cannot read the program absent.py"),
        (("--program", "script.txt", "--pty"), "cannot go with --program"),
        (("--actual", "bd9420f"), "the chip is BD9420F"),
        (("--actual", "real.toml", "--trace", "real.toml"), "same file"),
    ],
)
def test_bad_input_is_refused(sim, options, complaint):
    Path("real.toml").write_text(variant_text("bd81a24"), "utf-8")
    result = sim("", *options)
    assert (result.status, result.out) == (2, "")
    assert complaint in result.err


def test_actual_and_harsh_change_the_hardware(sim):
    def vout(*options):
        return float(re.search(r"vout=([\d.]+)", sim("on 100 0\n@wait 1s\ntaps", *options).out)[1])

    Path("real.toml").write_text(variant_text("bd81a24", {"leds.vf": 3.3}), "utf-8")
    assert vout() - vout("--actual", "real.toml") == pytest.approx(6 * 0.2, abs=0.1)
    assert vout("--seed", "1", "--harsh") != vout("--seed", "1")
