"""The whole program makes no garbage: with the heap locked, any allocation is a MemoryError."""

import pytest

from backlit_tools.boardfile import load_board, shipped_boards
from board_variants import variant

from .bench import Bench
from .interpreter import BoardError

SET_UP = """
from micropython import heap_lock, heap_unlock
from time import sleep_us
from backlit.ports.micropython import Port
from backlit.program import Program

program = Program(values, Port(values))

def run_until_on():
    while program.backlight.state != "on":
        program.tick()
        sleep_us(8000 if program.backlight.state == "waiting" else 2000)

def run_locked(passes):
    heap_lock()
    try:
        for _ in range(passes):
            program.tick()
            sleep_us(1000)
    finally:
        heap_unlock()
"""


def light_up(start_interpreter, name):
    board = load_board(name) if isinstance(name, str) else name
    interpreter = start_interpreter(Bench(board))
    interpreter.run(f"values = {board.values()}{SET_UP}")
    interpreter.type(b"on 80 0\r")
    interpreter.run("run_until_on()")
    return interpreter


@pytest.mark.parametrize("name", shipped_boards())
def test_holding_fading_and_answering_allocate_nothing(start_interpreter, name):
    board = light_up(start_interpreter, name)
    hardware = board.mcu.hardware
    board.run("run_locked(80)")
    assert hardware.light > 0.5

    board.take_console()
    board.type(b"set 5 80ms\r")
    board.run("run_locked(100)")
    assert board.take_console().endswith(b"\r\nok\r\n")
    assert 0 < hardware.light < 0.01

    board.type(b"status\r")
    board.run("run_locked(70)")
    assert b"\r\nok state=on level=5 target=5 faults=none " in board.take_console()


def test_no_path_of_the_resident_console_allocates(start_interpreter):
    board = light_up(start_interpreter, variant("bd6592muv", taps=None))
    board.run("run_locked(20)")
    board.take_console()
    board.type(b"watch on\rinfo\rtaps\rboot last\rjunk\xff\x15set +1,5% 0.1s\r\x1b[A\r\0stop\r")
    board.type(b"toggle 0\rwhat\rset 500\rstatus\r\nstatus\r\n\r\nok state^M^Jecho off\r")
    board.run("run_locked(400)")
    said = board.take_console().splitlines()
    assert b"! state=off" in said
    assert [line[:2] for line in said].count(b"ok") == 10


def test_the_lock_does_catch_garbage(start_interpreter):
    board = light_up(start_interpreter, "bd6592muv")
    with pytest.raises(BoardError, match="MemoryError"):
        board.run("program.tick = lambda: [0]\nrun_locked(1)")
