"""What a user asks to have simulated, from the command line or from a test."""

from dataclasses import dataclass
from pathlib import Path

from backlit_tools.boardfile import load_board
from backlit_tools.sim.simulation import Simulation


@dataclass(frozen=True)
class Scenario:
    board: str | Path  # what the firmware is given
    seed: int | None = None
    harsh: bool = False
    actual: str | Path | None = None  # what the hardware is built from, if that differs
    program: Path | None = None  # in place of the firmware

    def simulate(self) -> Simulation:
        board = load_board(self.board)
        actual = None if self.actual is None else load_board(self.actual)
        if self.program is None:
            return Simulation(board, self.seed, self.harsh, actual)
        from backlit_tools.sim.user_program import ProgramSimulation

        return ProgramSimulation(self.program, board, self.seed, self.harsh, actual)
