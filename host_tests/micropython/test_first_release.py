"""Frozen copies of the first release's backlit_board.py run under this library."""

import shutil
from pathlib import Path

import pytest

from backlit_tools.boardfile import load_board

from .bench import Bench

RUN = """
from time import sleep_ms
from backlit_board import BOARD
from backlit.ports.micropython import Port
from backlit.program import Program

program = Program(BOARD, Port(BOARD))
backlight = program.backlight
backlight.on(100, 0)
while backlight.state != "on":
    program.tick()
    sleep_ms(20 if backlight.state == "waiting" else 2)
for _ in range(100):
    program.tick()
    sleep_ms(2)
return backlight.state, backlight.faults
"""


@pytest.mark.parametrize("chip", ["bd6142amuv", "bd9420f"])
def test_it_lights_with_no_fault(start_interpreter, tmp_path, chip):
    frozen = Path(__file__).parent / "first_release" / f"{chip}.txt"
    shutil.copy(frozen, tmp_path / "backlit_board.py")
    board = start_interpreter(Bench(load_board(chip)))
    assert board.run(RUN) == ("on", [])
    assert board.mcu.hardware.light == pytest.approx(1, rel=0.05)
    assert board.mcu.hardware.violations == []
