"""One run of `backlit sim`: check all input, simulate, and write the outputs."""

import contextlib
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

from backlit_tools.boardfile import Board
from backlit_tools.errors import BacklitError, FailedError
from backlit_tools.sim.output_file import output_file, refuse_overlaps
from backlit_tools.sim.real_time import RealTime, run_typed
from backlit_tools.sim.scenario import Scenario
from backlit_tools.sim.script import Script, open_script
from backlit_tools.sim.session import Session
from backlit_tools.sim.signals import Recorder, Sampler
from backlit_tools.sim.trace import Trace

_BOOT_MS = 5  # by when the firmware has announced itself


def simulate(
    scenario: Scenario, script_path: str | None, serves_terminal: bool, outputs: dict[str, Path]
) -> None:
    """`outputs` maps options such as `--trace` to files, written even if a check fails."""
    if scenario.program and serves_terminal:
        raise BacklitError("--pty serves the firmware's console, so it cannot go with --program")
    simulation = scenario.simulate()
    inputs = {
        "the board file": scenario.board,
        "the actual board's file": scenario.actual,
        "the program": scenario.program,
        "the script": script_path,
    }
    refuse_overlaps({role: str(path or "") for role, path in inputs.items()}, outputs)
    is_typed = script_path == "-" and os.isatty(0)
    failure = None
    with contextlib.ExitStack() as stack:
        script: Script | None = None
        if script_path is not None and not is_typed:
            script = stack.enter_context(open_script(script_path))
            script.check(Session(simulation).parser)
        files = {role: stack.enter_context(output_file(role, to)) for role, to in outputs.items()}
        board = simulation.board
        recorders = [_recorder(role, file, outputs[role], board) for role, file in files.items()]
        sampler = Sampler(simulation, recorders) if recorders else None
        if sampler and (script is None or next(iter(script), None) is None):
            sampler.start_line(0, "")
        session = Session(simulation, sampler)
        try:
            if serves_terminal:
                _serve(session, script or ())
            elif is_typed:
                _follow_typing(session)
            elif scenario.program:
                _run_program(session, script)
            elif script is None:
                _converse(session)
            else:
                for line in script:
                    session.run_line(line)
        except FailedError as error:  # a program's: the recordings show what led to it
            failure = error
        if sampler:
            sampler.finish()
    if failure:
        session.report()
        raise failure
    session.conclude()


def _recorder(role: str, file: BinaryIO, path: Path, board: Board) -> Recorder:
    if role == "--plot":
        from backlit_tools.sim.chart import Chart

        return Chart(file, path.suffix)
    if role == "--vcd":
        from backlit_tools.sim.vcd_dump import VcdDump

        return VcdDump(file, board)
    if role == "--sigrok":
        from backlit_tools.sim.sigrok_session import SigrokSession

        return SigrokSession(file, board)
    return Trace(file)


def _run_program(session: Session, script: Script | None) -> None:
    from backlit_tools.sim.user_program.beside_script import run_beside

    run_beside(session, script)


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
        if not os.isatty(0):
            real_time.run(())
            return
        from backlit_tools.sim import prompt

        prompt.greet(session.simulation.board, "It runs in real time.")
        if prompt.is_at_terminal():
            real_time.follow(prompt.typed_lines(session.simulation.board, real_time.catch_up))
        else:
            real_time.run(())


def _follow_typing(session: Session) -> None:
    """Each line at full speed as soon as it is typed. Time stands still in between."""
    from backlit_tools.sim import prompt

    board = session.simulation.board
    prompt.greet(board, "Time passes only in lines such as `@wait 500ms`.")
    session.shows_lines = not os.isatty(1)
    session.wait(_BOOT_MS)
    session.report()
    plain_lines = (line.rstrip("\n") for line in sys.stdin)
    for line in prompt.typed_lines(board) if prompt.is_at_terminal() else plain_lines:
        run_typed(session, line)
        sys.stdout.flush()
