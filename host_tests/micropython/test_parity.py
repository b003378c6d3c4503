"""The core starts, fades and stops each chip alike on MicroPython and on CPython."""

import sys

import pytest

from backlit_tools.boardfile import load_board, shipped_boards

from .bench import Bench

SET_UP = """
from time import sleep_us
from backlit.backlight import Backlight
from backlit.ports.micropython import Port

backlight = Backlight(values, Port(values))
history = []

def run(passes, until=None):
    for _ in range(passes):
        backlight.tick()
        history.append((backlight.state, backlight.level))
        if backlight.state == until:
            return
        sleep_us(8000 if backlight.state in ("waiting", "stopping") else 2000)
"""
STEPS = [
    'backlight.on(80, 0)\nrun(1000, until="on")\nrun(30)',
    "backlight.set(2, 100)\nrun(60)",
    'backlight.off(20)\nrun(1000, until="off")',
]


def play(start_interpreter, board, **which):
    bench = Bench(board)
    interpreter = start_interpreter(bench, **which)
    interpreter.run(f"values = {board.values()}{SET_UP}")
    milestones = []
    for step in STEPS:
        interpreter.run(step)
        milestones.append(
            (interpreter.run("return backlight.state, backlight.faults"), bench.hardware.light)
        )
    return bench, milestones, interpreter.run("return history")


@pytest.mark.parametrize("name", shipped_boards())
def test_both_interpreters_give_the_same_outputs(start_interpreter, name):
    board = load_board(name)
    bench, milestones, history = play(start_interpreter, board)
    reference, _, reference_history = play(start_interpreter, board, executable=sys.executable)

    assert bench.changes == reference.changes
    assert bench.transfers == reference.transfers
    assert history == reference_history

    assert bench.hardware.violations == []
    assert [status for status, _ in milestones] == [("on", []), ("on", []), ("off", [])]
    bright, dim, dark = (light for _, light in milestones)
    assert bright == pytest.approx(0.567, rel=0.05)  # CIE 1931 lightness 80
    assert 0 < dim < 0.01
    assert dark == 0
