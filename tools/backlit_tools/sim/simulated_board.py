"""What the `backlit_sim` fixture hands to a test. Its public members are stable."""

import contextlib
import io
import re
from collections.abc import Callable

from backlit_tools.client.replies import Status, parse_reply, parse_status
from backlit_tools.errors import FailedError
from backlit_tools.sim.session import Session
from backlit_tools.sim.simulation import Simulation
from backlit_tools.sim.user_program import LONGEST_RUN_S

_OF_THE_SESSION = re.compile(r"> |#|RULE BROKEN at |$")
_FAILED = re.compile(r"FAILED line \d+: ")
_GRACE_MS = 100  # that some rules give before they count as broken


class SimulatedBoard:
    """Time passes only in `run`, `status` and `finish`. The transcript goes to standard output."""

    def __init__(
        self, simulation: Simulation, fail: Callable[[str], None], check_rules: bool
    ) -> None:
        self._simulation = simulation
        self._session = Session(simulation)
        self._fail = fail
        self._rules_told = 0 if check_rules else None

    def run(self, *lines: str) -> list[str]:
        """Run script lines, and return the lines that the board said meanwhile.

        A failed `@expect` or `@until`, a broken rule or a program that raises fails the test.
        """
        __tracebackhide__ = True
        script = [line for text in lines for line in text.splitlines()]
        for line in script:
            self._session.parser.parse(line)
        return [said for line in script for said in self._run_line(line)]

    def status(self) -> Status:
        __tracebackhide__ = True
        closing = [line for line in self.run("status") if line.startswith(("ok", "err "))][-1]
        values = parse_reply([closing]).values
        return parse_status({"target": values["level"], **values})  # a program has no target

    def finish(self, limit_s: float = LONGEST_RUN_S) -> None:
        """Run until the program ends. The test fails if it has not by `limit_s` from now."""
        __tracebackhide__ = True
        simulation, end_s = self._simulation, self.time_s + limit_s
        while not simulation.has_ended and self.time_s < end_s:
            self._run_line(f"@wait {_GRACE_MS}ms", is_shown=False)
        if not simulation.has_ended:
            self._fail(f"the program has not ended within {limit_s:g} s")
        self._run_line(f"@wait {_GRACE_MS}ms", is_shown=False)

    @property
    def light(self) -> float:
        """The mean LED current, as a share of every string at its full current."""
        return self._simulation.hardware.light

    @property
    def string_light(self) -> list[float]:
        """The same for each string."""
        return self._simulation.hardware.string_light

    @property
    def vout(self) -> float:
        return self._simulation.hardware.vout_v

    @property
    def time_s(self) -> float:
        return self._simulation.now_us / 1e6

    @property
    def broken_rules(self) -> list[str]:
        """Their names, in the order in which they were broken."""
        return [broken.rule for broken in self._simulation.hardware.violations]

    def _run_line(self, line: str, is_shown: bool = True) -> list[str]:
        __tracebackhide__ = True
        problems = []
        self._session.shows_lines = is_shown
        with contextlib.redirect_stdout(io.StringIO()) as transcript:
            try:
                self._session.run_line(line)
            except FailedError as error:
                problems.append(str(error))
        print(transcript.getvalue(), end="")
        said = transcript.getvalue().splitlines()
        problems += [
            f"`{line.strip()}`: {text.partition(': ')[2]}" for text in filter(_FAILED.match, said)
        ]
        if problems := self._newly_broken_rules() + problems:
            self._fail("\n".join(problems))
        return [text for text in said if not _OF_THE_SESSION.match(text)]

    def _newly_broken_rules(self) -> list[str]:
        if self._rules_told is None:
            return []
        new = self._simulation.hardware.violations[self._rules_told :]
        self._rules_told += len(new)
        return [f"rule broken at {b.time_us / 1e6:.6f} s: {b.rule}: {b.detail}" for b in new]
