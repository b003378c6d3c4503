"""One run of `backlit sim`: check all input, simulate, and write the outputs."""

import contextlib
import os
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

from backlit_tools.boardfile import Board, load_board
from backlit_tools.errors import BacklitError
from backlit_tools.sim import directives
from backlit_tools.sim.output_file import output_file, refuse_overlaps
from backlit_tools.sim.real_time import RealTime
from backlit_tools.sim.script import Script, open_script
from backlit_tools.sim.session import Session
from backlit_tools.sim.signals import Recorder, Sampler
from backlit_tools.sim.simulation import Simulation
from backlit_tools.sim.trace import Trace
from backlit_tools.text import printable


def simulate(
    board_name: str,
    script_path: str | None,
    seed: int | None,
    serves_terminal: bool,
    outputs: dict[str, Path],
) -> None:
    """`outputs` maps `--trace`, `--vcd` and `--plot` to files, written even if a check fails."""
    board = load_board(board_name)
    refuse_overlaps({"the board file": board_name, "the script": script_path or ""}, outputs)
    with contextlib.ExitStack() as stack:
        simulation = Simulation(board, seed)
        script: Script | None = None
        if script_path is not None:
            script = stack.enter_context(open_script(script_path))
            script.check(directives.DirectiveParser(board))
        files = {role: stack.enter_context(output_file(role, to)) for role, to in outputs.items()}
        recorders = [_recorder(role, file, outputs[role], board) for role, file in files.items()]
        sampler = Sampler(simulation, recorders) if recorders else None
        if sampler and (script is None or next(iter(script), None) is None):
            sampler.start_line(0, "")
        session = Session(simulation, sampler)
        if serves_terminal:
            _serve(session, script or ())
        elif script is None:
            _converse(session)
        else:
            for line in script:
                session.run_line(line)
        if sampler:
            sampler.finish()
    session.conclude()


def _recorder(role: str, file: BinaryIO, path: Path, board: Board) -> Recorder:
    if role == "--plot":
        from backlit_tools.sim.chart import Chart

        return Chart(file, path.suffix)
    if role == "--vcd":
        from backlit_tools.sim.vcd_dump import VcdDump

        return VcdDump(file, board)
    return Trace(file)


def _serve(session: Session, script: Iterable[str]) -> None:
    if not hasattr(os, "openpty"):
        raise BacklitError("--pty needs pseudo-terminals, which Windows lacks: use WSL")
    from backlit_tools.sim.pseudo_terminal import PseudoTerminal

    terminal = PseudoTerminal(session.simulation)
    with contextlib.closing(terminal), RealTime(session, terminal) as real_time:
        print(terminal.path, flush=True)
        real_time.run(script)


def _converse(session: Session) -> None:
    with RealTime(session) as real_time:
        if os.isatty(0):
            print(f"# {printable(session.simulation.board.name)}, simulated. Ctrl-D leaves.")
            print(f"# Try `on 40`, `status` or `help`. Directives: {' '.join(directives.NAMES)}")
        real_time.run(())
