"""Lines typed at a terminal, with history and completion."""

import asyncio
import contextlib
import os
import re
from collections.abc import Callable, Iterator

from prompt_toolkit import PromptSession
from prompt_toolkit.completion import Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.patch_stdout import StdoutProxy

from backlit_tools.boardfile import Board
from backlit_tools.sim import directives
from backlit_tools.sim.hardware.injection import KINDS
from backlit_tools.sim.inputs import INPUT_NAMES
from backlit_tools.sim.simulation import Simulation
from backlit_tools.text import printable

_IDLE_EVERY_S = 0.005


def is_at_terminal() -> bool:
    """A background job is not: it must leave the terminal to the shell."""
    if not (os.isatty(0) and os.isatty(1)):
        return False
    with contextlib.suppress(AttributeError, OSError):
        return os.tcgetpgrp(0) == os.getpgrp()
    return True


def greet(board: Board, how_time_passes: str) -> None:
    print(f"# {printable(board.name)}, simulated. {how_time_passes}")
    print("# Try `on 40`, `status`, `help` or `@inject open 2`. Tab completes, and Ctrl-D leaves.")


def typed_lines(board: Board, idle: Callable[[], bool] | None = None) -> Iterator[str]:
    """Until Ctrl-D or Ctrl-C. `idle` is called while the user types, and ends it with False."""
    prompt: PromptSession[str] = PromptSession(
        "> ", completer=_Words(board), complete_while_typing=False, reserve_space_for_menu=4
    )

    async def keep_idling() -> None:
        try:
            while idle and idle():
                await asyncio.sleep(_IDLE_EVERY_S)
            prompt.app.exit(exception=EOFError)
        except Exception as error:
            prompt.app.exit(exception=error)

    def start_idling() -> None:
        if idle:
            prompt.app.create_background_task(keep_idling())

    while True:
        try:
            # What the board says meanwhile goes above the line being typed.
            with StdoutProxy(sleep_between_writes=0) as above, contextlib.redirect_stdout(above):
                lines = prompt.prompt(pre_run=start_idling, handle_sigint=False)
        except (EOFError, KeyboardInterrupt):
            return
        yield from lines.splitlines()  # a paste may hold several


class _Words(Completer):
    """Completes a command or directive, and then its first word where that is one of a few."""

    def __init__(self, board: Board) -> None:
        self._words: dict[str, list[str]] = {name: [] for name in directives.NAMES}
        self._words |= {"@inject": list(KINDS), "@input": list(INPUT_NAMES)}
        for line in Simulation(board).command("help")[:-1]:  # such as `watch on|off: ...`
            command, choices, *_ = [*line.partition(":")[0].split(), ""]
            self._words[command] = choices.split("|") if "|" in choices else []

    def get_completions(self, document: Document, _: object) -> Iterator[Completion]:
        *before, begun = re.split(" +", document.text_before_cursor.lstrip().lower())
        for word in self._words.get(" ".join(before), []) if before else self._words:
            if word.startswith(begun):
                yield Completion(word, -len(begun))
