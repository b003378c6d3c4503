"""`backlit sim --program`: the program and the script run side by side, until either ends."""

from collections.abc import Iterable, Iterator

from backlit_tools.errors import FailedError
from backlit_tools.sim.session import Session
from backlit_tools.sim.user_program.simulation import LONGEST_RUN_S

_SLICE_MS = 10
_GRACE_MS = 100  # that some rules give before they count as broken


class _Ended(Exception):
    pass


def run_beside(session: Session, script: Iterable[str] | None) -> None:
    simulation = session.simulation

    def wait(ms: float) -> None:
        end_us = simulation.now_us + round(ms * 1000)
        while simulation.now_us < end_us:
            simulation.wait(min(_SLICE_MS, (end_us - simulation.now_us) / 1000))
            session.report()
            if simulation.has_ended:
                raise _Ended

    session.wait = wait
    lines, line = iter(script or ()), ""
    try:
        for line in lines:
            session.run_line(line)
        if script is None:
            wait(LONGEST_RUN_S * 1000)
            print(f"# Stopped at the limit of {LONGEST_RUN_S} s. A --script can wait for longer.")
    except _Ended:
        print(f"# The program ended at {simulation.now_us / 1e6:.2f} s.")
        simulation.wait(_GRACE_MS)
        _refuse_unmet_checks(line, lines)


def _refuse_unmet_checks(interrupted: str, rest: Iterator[str]) -> None:
    """A check that never ran must not pass for one that did."""
    for lines in ([interrupted], rest):
        for line in lines:
            if line.strip().lower().startswith(("@expect", "@until")):
                raise FailedError(f"the program ended before `{line.strip()}` was met")
