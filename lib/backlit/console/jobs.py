"""Runs the commands that take many turns. The rare ones are loaded only when asked for."""

import gc
import sys

from backlit.supervision.supervisor import STARTING, Supervisor

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from backlit.console.line import Line
    from backlit.console.sender import Sender

    # It is called with 0, 1, 2 and so on, until it returns False.
    Step = Callable[[int], bool]
    # By command: a module of this package, and what its `Job` uses besides the line and the sender.
    Recipes = dict[bytes, tuple[Any, ...]]

_LONGEST_WAIT_MS = 250  # the usual fade is over by then, and a slower one hides a stall


def load(name: str) -> "Any":
    """A module of this package, which stays in memory only for as long as it is referred to."""
    path = "backlit.console." + name
    module = __import__(path, None, None, ("",))
    del sys.modules[path]
    delattr(sys.modules["backlit.console"], name)
    return module


class Jobs:
    def __init__(
        self,
        line: "Line",
        sender: "Sender",
        supervisor: Supervisor,
        resident: "dict[bytes, Step]",
        recipes: "Recipes",
        load_module: "Callable[[str], Any]",
    ) -> None:
        self.name = b""  # of the command that is running
        self._line = line
        self._sender = sender
        self._supervisor = supervisor
        self._resident = resident
        self._recipes = recipes
        self._load_module = load_module
        self._loaded: dict[bytes, Step] = {}
        self._was_used = False
        self._step = self._waited_ms = 0

    def start(self, name: bytes) -> None:
        self.name = name
        self._step = self._waited_ms = 0

    def step(self, elapsed_ms: int) -> bool:
        """False once the command has finished."""
        name = self.name
        step = self._resident.get(name)
        if not step:
            self._was_used = True
            if name not in self._loaded:
                self._waited_ms += elapsed_ms
                if not self._may_load():
                    return True
                self._load(name)
            step = self._loaded.get(name)
        if step and step(self._step):
            self._step += 1
            return True
        self.name = b""
        return False

    def tidy(self, _: int) -> None:
        """Let go of what was loaded, unless it has been used since the last call."""
        if self._loaded and not (self._was_used or self.name):
            self._loaded.clear()
        self._was_used = False

    def _may_load(self) -> bool:
        """Loading stalls the loop, which a chip's start-up can never afford."""
        supervisor = self._supervisor
        if supervisor.is_idle() or supervisor.may_stall():
            return True
        return self._waited_ms >= _LONGEST_WAIT_MS and supervisor.state != STARTING

    def _load(self, name: bytes) -> None:
        recipe = self._recipes[name]
        try:
            job = self._load_module(recipe[0]).Job(self._line, self._sender, *recipe[1:])
            self._loaded[name] = job.step
        except Exception as error:  # no memory, or a damaged file: no reason to put the light out
            self._sender.put(b"err hardware: " + type(error).__name__.encode())
            self._sender.end(b" in loading this command; free some memory, or flash again")
        if sys.implementation.name != "cpython":
            gc.collect()  # the loop has stalled anyway, and garbage slows every later call
