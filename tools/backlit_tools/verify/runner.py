"""Plans a board's trials, and plays them on all cores."""

import contextlib
import math
import multiprocessing
import os
import signal
import traceback
from collections.abc import Iterable, Sequence
from pathlib import Path
from random import Random

from rich.console import Console
from rich.progress import track

from backlit_tools.boardfile import Board
from backlit_tools.verify.bench import Bench, Decided
from backlit_tools.verify.kinds import KINDS
from backlit_tools.verify.trial import Outcome, Trial, Wrong


def plan(
    board: Board, board_file: str, seed: int, scale: float = 1, kinds: Iterable[str] = KINDS
) -> list[Trial]:
    """A smaller scale gives the first trials of a larger one."""
    trials = []
    for name in kinds:
        if KINDS[name].fits(board):
            first = Random(f"{seed}:{Path(board_file).stem}:{name}").randrange(1_000_000)
            seeds = range(first, first + math.ceil(KINDS[name].count * scale))
            trials += [Trial(board, board_file, name, each) for each in seeds]
    return trials


def play(trial: Trial) -> Outcome:
    kind, outcome = KINDS[trial.kind], Outcome(trial)
    random = Random(f"{trial.kind}:{trial.seed}")
    if kind.miscounts_leds:
        series = trial.board.leds.series
        outcome.actual_series = series + random.choice((-1, 1) if series > 1 else (1,))
    try:
        with contextlib.closing(Bench(outcome, random)) as bench, contextlib.suppress(Decided):
            bench.prepare()
            kind.play(bench)
    except Exception as error:  # one trial's crash must not lose the others
        place = traceback.extract_tb(error.__traceback__)[-1]
        where = f"{Path(place.filename).name}:{place.lineno}"
        outcome.wrongs[Wrong.CRASH] = f"{type(error).__name__}: {error} ({where})"
    return outcome


def play_all(trials: Sequence[Trial], jobs: int | None = None) -> list[Outcome]:
    """With a progress bar, where standard error is a terminal."""
    # Mixed, so that the bar's estimate holds: some kinds take much longer than others.
    order = Random(0).sample(range(len(trials)), len(trials))
    mixed = [trials[index] for index in order]
    console = Console(stderr=True)
    with contextlib.ExitStack() as stack:
        played: Iterable[Outcome] = map(play, mixed)
        if (jobs := jobs or _core_count()) > 1:
            played = stack.enter_context(multiprocessing.Pool(jobs, _ignore_ctrl_c)).imap(
                play, mixed
            )
        shown = track(
            played,
            f"{len(trials)} trials",
            total=len(trials),
            console=console,
            transient=True,
            disable=not console.is_terminal,
        )
        by_index = dict(zip(order, shown, strict=True))
    return [by_index[index] for index in range(len(trials))]


def _core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _ignore_ctrl_c() -> None:
    """The parent ends the workers."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
