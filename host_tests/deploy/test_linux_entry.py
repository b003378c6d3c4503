"""A CircuitPython build's code.py, run by CPython on Blinka as on a Linux board."""

import dataclasses
import os
import signal
import subprocess
import sys

import pytest

from backlit_tools.boardfile import load_board
from backlit_tools.deploy import build_tree

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")

# Runs code.py as `python code.py` does, and reports what it does to Blinka's stub pins.
WATCH = """
import runpy, sys
import digitalio, pwmio

def watch(owner, name, label):
    original = getattr(owner, name)
    def setter(self, value):
        print(label, int(value > 0), "backlit" in sys.modules, file=sys.stderr, flush=True)
        original.fset(self, value)
    setattr(owner, name, original.setter(setter))

watch(digitalio.DigitalInOut, "value", "enable")
watch(pwmio.PWMOut, "duty_cycle", "pwm")
sys.path[0] = sys.argv[1]
runpy.run_path(sys.argv[1] + "/code.py")
"""


@pytest.fixture
def start(tmp_path):
    board = load_board("bd6142amuv")
    board = dataclasses.replace(
        board,
        mcu=dataclasses.replace(board.mcu, type="generic"),
        pins={"enable": "D4", "pwm": "D6"},
        dac=None,
        taps={},
        dimming=dataclasses.replace(board.dimming, mode="pwm"),
    )
    build_tree(board, "circuitpython", tmp_path)
    started = []

    def start_():
        settings = {"BLINKA_OS_AGNOSTIC": "1", "BACKLIT_SETTINGS": str(tmp_path / "settings")}
        pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
        command = [sys.executable, "-c", WATCH, tmp_path]
        started.append(subprocess.Popen(command, env=os.environ | settings, text=True, **pipes))
        return started[-1]

    yield start_
    for process in started:
        process.kill()
        process.wait()


@pytest.mark.parametrize("way_out", [signal.SIGINT, signal.SIGTERM])
def test_the_pins_go_low_before_the_import_and_at_the_end(start, way_out):
    process = start()
    assert process.stdout.readline().startswith("! boot ")
    process.stdin.write("on 90 0\n")
    process.stdin.flush()
    changes = []
    while "pwm 1 True" not in changes:
        changes.append(process.stderr.readline().strip())
        assert changes[-1], changes
    assert changes[0] == "enable 0 False" and "pwm 0 False" in changes

    process.send_signal(way_out)
    changes += process.communicate(timeout=60)[1].splitlines()
    for pin in ("enable", "pwm"):
        levels = [change.split()[1] for change in changes if change.startswith(pin)]
        assert "1" in levels and levels[-1] == "0"


def test_a_missing_board_module_leaves_the_pins_low_and_fails(start, tmp_path):
    (tmp_path / "backlit_board.py").unlink()
    process = start()
    output, changes = process.communicate(timeout=60)
    assert process.returncode == 1
    assert output.strip().startswith("! backlit_board.py is missing or damaged")
    assert set(changes.splitlines()) == {"enable 0 False", "pwm 0 False"}
