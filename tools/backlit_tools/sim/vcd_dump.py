"""`--vcd`: a value change dump, for GTKWave or PulseView."""

import io
import re
from typing import Any, BinaryIO

from vcd import VCDWriter

from backlit_tools.boardfile import Board
from backlit_tools.sim.simulation import Simulation
from backlit_tools.sim.waves import Waves

_UNIT_NS = 100  # PulseView holds a sample for each unit, so a finer one costs it gigabytes


class VcdDump(Waves):
    def __init__(self, file: BinaryIO, board: Board) -> None:
        self._text = io.TextIOWrapper(file, "ascii", newline="\n")
        name = re.sub(r"[^ -#%-~]", "?", board.name)  # a dollar sign could end the comment
        self._writer = VCDWriter(self._text, f"{_UNIT_NS} ns", date="", comment=name)
        self._variables: dict[str, Any] = {}
        super().__init__(board)

    def _declare(self, scope: str, kind: str, names: list[str]) -> None:
        for name in names:
            size = 1 if kind == "wire" else 64
            self._variables[name] = self._writer.register_var(("backlit", scope), name, kind, size)

    def finish(self, simulation: Simulation) -> None:
        self._writer.close(self._write_edges_until(simulation.now_us * 1000) // _UNIT_NS)
        self._text.detach()

    def _change(self, time_ns: int, name: str, value: float | str) -> None:
        self._writer.change(self._variables[name], time_ns // _UNIT_NS, value)
