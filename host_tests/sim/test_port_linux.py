"""The port on plain Blinka, with none of the simulator's stand-ins, as on a Linux board."""

import dataclasses
import os
import signal
import subprocess
import sys

import pytest

from backlit_tools.boardfile import load_board

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX streams")

PROGRAM = """
from backlit.ports.circuitpython import Port
from backlit.program import Program
board = {values!r}
port = Port(board)
try:
    Program(board, port).run()
finally:
    print("left with", port._outputs[0]._pin.current_value, port._pwms[0]._outputs[0].duty_cycle)
"""


@pytest.fixture
def start(tmp_path):
    board = load_board("bd81a24")
    pins = {name: pin for name, pin in board.pins.items() if pin in ("low", "high")}
    board = dataclasses.replace(
        board,
        mcu=dataclasses.replace(board.mcu, type="generic"),
        pins={**pins, "en": "D4", "pwm": "D6"},
        taps={},
    )
    started = []

    def start_program(source=PROGRAM, settings=tmp_path / "state" / "settings.bin"):
        process = subprocess.Popen(
            [sys.executable, "-c", source.format(values=board.values())],
            env={**os.environ, "BLINKA_OS_AGNOSTIC": "1", "BACKLIT_SETTINGS": str(settings)},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        started.append(process)
        return process

    yield start_program
    for process in started:
        process.kill()
        process.communicate()


def ask(process, line):
    print(line, file=process.stdin, flush=True)
    return next(reply for reply in process.stdout if reply.startswith(("ok", "err")))


def test_it_lights_keeps_its_settings_and_goes_dark_when_terminated(start, tmp_path):
    process = start()
    assert "missing=pwm-alignment,watchdog" in ask(process, "info")
    ask(process, "on 37 0")
    assert any("state=on " in ask(process, "status") for _ in range(20_000))
    assert ask(process, "save").startswith("ok")
    process.send_signal(signal.SIGTERM)
    assert "left with 0 0" in process.communicate(timeout=30)[0]
    assert os.listdir(tmp_path / "state") == ["settings.bin"]

    process = start()
    assert "target=37" in ask(process, "status")
    ask(process, "maintenance")
    assert process.wait(timeout=30) == 0


def test_blocked_or_closed_streams_and_an_unwritable_file_stop_nothing(start, tmp_path):
    source = """
from backlit.ports.circuitpython import Port
port = Port({values!r})
assert port.read_byte() == port.read_byte() == -1
assert not port.store_record(bytes(32)) and not port.stored_records()
while port.write(bytes(100), 0):
    pass
"""
    (tmp_path / "file").touch()
    process = start(source, settings=tmp_path / "file" / "settings.bin")
    assert process.wait(timeout=30) == 0
