"""Runs anyone's CircuitPython program on the simulated board, in place of the firmware."""

from backlit_tools.sim.user_program.simulation import LONGEST_RUN_S, ProgramSimulation

__all__ = ["LONGEST_RUN_S", "ProgramSimulation"]
