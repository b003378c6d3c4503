"""The simulator's `@` lines: the table of them, and the parser that checks one before it runs."""

import difflib

from backlit_tools.boardfile import Board
from backlit_tools.errors import BacklitError
from backlit_tools.sim import expectations, inputs, world
from backlit_tools.sim.hardware import Hardware
from backlit_tools.sim.steps import Directive, Step

DIRECTIVES: dict[str, Directive] = {
    "@wait": expectations.wait,
    "@expect": expectations.expect,
    "@until": expectations.until,
    "@inject": world.inject,
    "@repair": world.repair,
    "@supply": world.supply,
    "@temperature": world.temperature,
    "@noise": world.noise,
    "@offset": world.offset,
    "@input": inputs.input_directive,
    "@reset": world.reset,
    "@power-cycle": world.power_cycle,
}
NAMES = tuple(DIRECTIVES)

_LONGEST_DIRECTIVE = 1000


class DirectiveParser:
    def __init__(self, board: Board) -> None:
        """`board` is the one that the hardware is built from."""
        self._spare_hardware = Hardware(board)

    def parse(self, line: str) -> Step | None:
        """None for a console line. Raises `BacklitError` for a bad directive."""
        text = line.partition("#")[0].strip()
        if not text.startswith("@"):
            return None
        if len(text) > _LONGEST_DIRECTIVE:
            raise BacklitError(f"a directive has at most {_LONGEST_DIRECTIVE} characters")
        name, *words = text.split()
        name = name.lower()
        if name not in DIRECTIVES:
            near = difflib.get_close_matches(name, NAMES, n=1, cutoff=0.7)
            advice = f"did you mean {near[0]}?" if near else f"use {', '.join(NAMES)}"
            raise BacklitError(f"{name} is no directive: {advice}")
        try:
            return DIRECTIVES[name](words, self._spare_hardware)
        except ValueError as error:
            raise BacklitError(f"{name}: {error}") from None
