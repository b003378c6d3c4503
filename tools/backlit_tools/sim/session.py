"""Runs console lines and directives on a simulation, and reports what happens."""

from collections.abc import Callable

from backlit_tools.errors import FailedError
from backlit_tools.sim.directives import DirectiveParser
from backlit_tools.sim.signals import Sampler
from backlit_tools.sim.simulation import NoReplyError, Simulation
from backlit_tools.sim.terminal import parse_pairs
from backlit_tools.text import printable

_REPORT_EVERY_MS = 100
_SHOWN_CHARACTERS = 300


class Session:
    """`wait` and `command` are the simulation's own, unless real time or a terminal steps in."""

    def __init__(self, simulation: Simulation, sampler: Sampler | None = None) -> None:
        self.simulation = simulation
        self.parser = DirectiveParser(simulation.hardware.board)
        self.wait: Callable[[float], None] = simulation.wait
        self.command: Callable[[str], list[str]] = simulation.command
        self.shows_lines = True  # off when the user's terminal has just shown them
        self._sampler = sampler
        self._line_number = 0
        self._rules_broken = 0
        self._failed_expectations = 0
        self._unanswered = 0

    def run_line(self, line: str) -> None:
        """Raises `BacklitError` for a bad directive, having changed nothing."""
        self._line_number += 1
        step = self.parser.parse(line)
        is_remark = not line.partition("#")[0].strip()
        if self._sampler:
            self._sampler.start_line(self._line_number, line)
        try:
            if is_remark:
                self._show(line.strip())
            elif step is None:
                self._run_command(line)
            else:
                self._show("> " + line.strip())
                step(self)
        except NoReplyError as error:
            self._unanswered += 1
            _say(f"FAILED line {self._line_number}: {error}")
        if self._sampler:
            self._sampler.sample(self.simulation)
        self.report()

    def _run_command(self, line: str) -> None:
        try:
            reply = self.command(line)
        finally:
            # The board announces itself while the first line is being typed.
            unasked = self.simulation.unasked
            if unasked and unasked[0].startswith("! boot"):
                _say(unasked.pop(0))
            self._show("> " + line.strip())
        for text in reply:
            _say(text)

    def let_time_pass(self, ms: float) -> None:
        simulation = self.simulation
        end_us = simulation.now_us + round(ms * 1000)
        while simulation.now_us < end_us:
            self.wait(min(_REPORT_EVERY_MS, (end_us - simulation.now_us) / 1000))
            self.report()

    def status(self) -> dict[str, str]:
        return parse_pairs(self.command("status")[-1])

    def fail(self, reason: str) -> None:
        self._failed_expectations += 1
        _say(f"FAILED line {self._line_number}: {reason}")

    def report(self) -> None:
        """Print the unasked lines and broken rules that are new."""
        for line in self.simulation.unasked:
            _say(line)
        self.simulation.unasked.clear()
        for broken in self.simulation.hardware.violations[self._rules_broken :]:
            self._rules_broken += 1
            _say(f"RULE BROKEN at {broken.time_us / 1e6:.6f} s: {broken.rule}: {broken.detail}")

    def conclude(self) -> None:
        """Raise `FailedError` if anything went wrong."""
        self.report()
        counts = {
            "failed expectations": self._failed_expectations,
            "broken chip rules": self._rules_broken,
            "unanswered lines": self._unanswered,
        }
        if any(counts.values()):
            raise FailedError(", ".join(f"{what}: {n}" for what, n in counts.items() if n))

    def _show(self, text: str) -> None:
        if self.shows_lines:
            text = text.replace("\t", " ")
            _say(text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "...")


def _say(text: str) -> None:
    print(text if text.isprintable() else printable(text))
