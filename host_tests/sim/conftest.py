import dataclasses
from types import SimpleNamespace

import pytest

from backlit_tools.boardfile import load_board
from backlit_tools.cli.main import main
from backlit_tools.sim.hardware import Hardware
from backlit_tools.sim.mcu import Mcu
from backlit_tools.sim.peripherals import Flash, Serial
from backlit_tools.sim.runtime import load_port, stand_ins
from backlit_tools.sim.wires import Wires


class Rig:
    """The CircuitPython port on a simulated MCU and board, with no firmware core on top."""

    def __init__(self, name="bd9420f", mcu_type="rp2040"):
        board = load_board(name)
        self.board = dataclasses.replace(board, mcu=dataclasses.replace(board.mcu, type=mcu_type))
        self.hardware = Hardware(self.board)
        self.flash = Flash(self.wait_us)
        self.wires = Wires(lambda: self.hardware.now_us)
        self.changes = []

    def boot(self, cause="power", ticks_start_ms=0, change_modules=None):
        listeners = [lambda *change: self.changes.append(change)]
        self.mcu = Mcu(
            self.board, self.hardware, listeners, self.wait_us, ticks_start_ms, self.wires
        )
        self.serial = Serial()
        self.modules = stand_ins(self.mcu, self.serial, self.flash, cause)
        if change_modules:
            change_modules(self.modules)
        return load_port(self.modules)(self.board.values())

    def wait_us(self, duration_us):
        self.mcu.advance_to(self.hardware.now_us + duration_us)

    def signal(self, name):
        return self.mcu.pads[self.board.pins[name]].signal


@pytest.fixture
def make_rig():
    return Rig


@pytest.fixture
def sim(tmp_path, capsys, monkeypatch):
    """Runs `backlit sim` on a script, in a folder of its own."""
    monkeypatch.chdir(tmp_path)

    def run(script, *options, board="bd81a24"):
        data = script if isinstance(script, bytes) else script.encode()
        (tmp_path / "script.txt").write_bytes(data)
        with pytest.raises(SystemExit) as exit_info:
            main(["sim", str(board), "--script", "script.txt", *options])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=exit_info.value.code, out=out, err=err)

    return run
