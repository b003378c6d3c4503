"""One trial, and what came of it."""

import shlex
from dataclasses import dataclass, field
from enum import StrEnum

from backlit_tools.boardfile import Board


@dataclass(frozen=True)
class Trial:
    """The seed decides the board's parts, its world, and all that is done to it."""

    board: Board = field(repr=False)
    board_file: str  # or a shipped board's name
    kind: str
    seed: int
    pass_ms: float = 1  # of the firmware's loop; a replay takes the simulator's usual 1 ms

    def __str__(self) -> str:
        return f"{self.board_file} {self.kind} {self.seed}"


class Wrong(StrEnum):
    """What must never happen."""

    FALSE_FAULT = "false fault"
    RETRY = "needless retry"
    WRONG_STRING = "wrong string"
    RULE = "broken rule"
    DARK = "dark panel"
    CRASH = "crash"


class Score(StrEnum):
    """What the firmware made of an injected fault."""

    EXACT = "named exactly"
    EITHER = "named as open or grounded"
    MENDED = "mended"
    UNLOGGED = "mended, but not logged"
    UNMENDED = "not mended"
    MISNAMED = "misnamed"  # the right string, with the wrong fault
    NOTICED = "noticed, but not named"
    MISSED = "missed"


GOOD_SCORES = (Score.EXACT, Score.EITHER, Score.MENDED)


@dataclass
class Outcome:
    trial: Trial
    script: list[str] = field(default_factory=list)  # as `backlit sim` takes it
    actual_series: int | None = None  # where the panel differs from the board file
    wrongs: dict[Wrong, str] = field(default_factory=dict)  # the first of each, in words
    listed: list[str] = field(default_factory=list)  # every fault, in the order of listing
    score: Score | None = None  # None if nothing was injected
    naming_ms: float | None = None
    string: int | None = None  # the one that was broken
    level: float = 0  # at the injection
    ends_lit: bool = False  # every whole string is
    chip_limit: str = ""  # why the bare chip could not light this world either
    simulated_s: float = 0

    @property
    def is_good(self) -> bool:
        return not self.wrongs and self.score in (None, *GOOD_SCORES)

    def describe(self) -> str:
        parts = [f"{wrong}: {detail}" for wrong, detail in self.wrongs.items()]
        if self.score:
            parts.append(f"{self.score} at level {self.level:g}")
        if self.chip_limit:
            parts.append(self.chip_limit)
        return "; ".join([*parts, f"listed {', '.join(self.listed) or 'nothing'}"])

    def replay(self) -> str:
        """A shell command that plays the trial again, and ends with `status` and `log`."""
        trial = self.trial
        lines = shlex.join([*self.script, "status", "log"])
        board_file = shlex.quote(trial.board_file)
        command = f"backlit sim {board_file} --seed {trial.seed} --harsh --script -"
        if self.actual_series:
            command += f" --actual actual.toml  # a copy with leds.series = {self.actual_series}"
        return f"printf '%s\\n' {lines} | {command}"
