"""A simulation whose MCU runs a user's program."""

import sys
import threading
import traceback
from pathlib import Path
from types import FrameType, SimpleNamespace
from typing import Any

from backlit_tools.boardfile import Board
from backlit_tools.errors import BacklitError, FailedError
from backlit_tools.sim.peripherals import WatchdogTimeout
from backlit_tools.sim.simulation import Simulation
from backlit_tools.sim.user_program.clock import LONGEST_BUSY_S, Clock
from backlit_tools.sim.user_program.coroutine import Coroutine
from backlit_tools.sim.user_program.importer import Importer, compile_source
from backlit_tools.sim.user_program.modules import runtime_modules

LONGEST_RUN_S = 30  # of simulated time, where no script says how long
_PATIENCE_S = 20  # of real time, for a call that blocks
_MOST_BYTES = 1 << 20
_TOOLS_DIR = str(Path(__file__).parents[2])


class _Reset(Exception):
    """`microcontroller.reset()`"""


class ProgramSimulation(Simulation):
    """The program starts at time 0, and again after each reset.

    `wait` raises `FailedError` when the program raises or is stopped, and its pins then float.
    """

    def __init__(
        self,
        program_file: Path,
        board: Board,
        seed: int | None = None,
        harsh: bool = False,
        actual: Board | None = None,
    ) -> None:
        self._file = program_file
        self._source = _read(program_file)
        super().__init__(board, seed, harsh, actual)

    def command(self, line: str) -> list[str]:
        """The simulator answers `status`. Any other line is typed to the program."""
        if line.partition("#")[0].strip().lower() != "status":
            self.send(line.encode(errors="surrogateescape") + b"\r")
            return []
        backlight = self.program.backlight
        state = "ended" if self.has_ended else backlight.state
        faults = ",".join(backlight.faults) or "none"
        light = f"{100 * self.hardware.light:.4g}"
        return [f"ok state={state} level={backlight.level:g} faults={faults} light={light}"]

    def interrupt(self) -> None:
        """The program is over, and the runtime lets the pins float."""
        self.is_running, self.has_ended = False, True
        self.hardware.program_ended()
        self._mcu.halt()

    def _start_program(self, modules: dict[str, Any]) -> None:
        # Until the program makes a `Backlight`, this stands in for it in `status` and charts.
        backlight = SimpleNamespace(state="running", level=0, limit=100, faults=[])
        self.program: Any = SimpleNamespace(backlight=backlight)
        self._clock = Clock(lambda: self.now_us, self._pass_time, self._stop_busy_program)
        runtime = runtime_modules(
            modules, self.board, self._mcu, self._clock, lambda: self._leave(_Reset())
        )
        self._importer = Importer(self._file.parent, runtime, input=self._input)
        self._coroutine = Coroutine(self._run_program)
        self._turn_ends_us = 0
        self._news: BaseException | None = None
        self._is_over = False

    # On the caller's thread

    def _step(self, end_us: int) -> None:
        if not self.is_running:
            super()._step(end_us)
            return
        self._give_turn(end_us)
        news, self._news = self._news, None
        if isinstance(news, WatchdogTimeout):
            self.watchdog_resets += 1
            self._restart("watchdog")
        elif isinstance(news, _Reset):
            self._restart("reset")
        elif news or self._is_over:
            self.interrupt()
            if news:
                raise news

    def _give_turn(self, end_us: int) -> None:
        self._turn_ends_us = end_us
        self._coroutine.resume()
        seen_us = self.now_us
        while not self._coroutine.has_paused(_PATIENCE_S):
            if self.now_us == seen_us:
                self._turn_ends_us = 0
                self._news = self._failure(f"was stopped after {_PATIENCE_S} s in one call")
                return
            seen_us = self.now_us

    # On the program's thread

    def _run_program(self) -> None:
        names = {"__name__": "__main__", "__file__": str(self._file)}
        try:
            code = compile_source(self._source, str(self._file))
            sys.settrace(self._enter_frame)
            exec(code, names | {"__builtins__": self._importer.builtins})
        except SystemExit as leaving:
            if leaving.code:
                self._news = self._failure(f"left with sys.exit({leaving.code!r})")
        except BaseException as error:
            sys.settrace(None)
            self._news = self._failure("raised an exception", _own_traceback(error))
        self._is_over = True

    def _enter_frame(self, frame: FrameType, event: str, _: object) -> Any:
        if frame.f_builtins is not self._importer.builtins:
            return None
        if frame.f_code.co_qualname == "Backlight.tick" and _is_library(frame):
            self.program.backlight = frame.f_locals["self"]
        return self._clock.count_line

    def _pass_time(self, duration_us: int) -> None:
        tracer = sys.gettrace()
        sys.settrace(None)  # the models run at full speed, and the observers cost no time
        end_us = self.now_us + duration_us
        try:
            while self.now_us < end_us:
                if self.now_us < self._turn_ends_us:
                    super()._pass_time(min(end_us, self._turn_ends_us) - self.now_us)
                    self._show_console()
                else:
                    self._coroutine.pause()
        except (Exception, WatchdogTimeout) as error:  # not the program's to catch
            self._leave(error)
        sys.settrace(tracer)

    def _show_console(self) -> None:
        if self._serial.output:
            sys.stdout.write(self._serial.take_output().decode(errors="replace").replace("\r", ""))

    def _input(self, prompt: str = "") -> str:
        """Waits for a console line of the script."""
        print(prompt, end="")
        typed = self._serial.typed
        while b"\r"[0] not in typed:
            self._clock.sleep(0.001)
        line = bytes(iter(typed.popleft, b"\r"[0]))
        return line.decode(errors="replace")

    def _stop_busy_program(self, frame: FrameType) -> None:
        place = "".join(_own_frames(traceback.extract_stack(frame)).format())
        reason = f"was stopped after {LONGEST_BUSY_S} s with no sleep and no look at a clock"
        self._leave(self._failure(reason, place))

    def _leave(self, news: BaseException) -> None:
        """Never returns."""
        self._news = news
        self._coroutine.pause()

    def _failure(self, what: str, detail: str = "") -> FailedError:
        heading = f"at {self.now_us / 1e6:.3f} s, {self._file} {what}"
        return FailedError(f"{heading}:\n{detail.rstrip()}" if detail else heading)


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            source = file.read(_MOST_BYTES + 1)
    except OSError as error:
        raise BacklitError(f"cannot read the program {path}: {error.strerror}") from None
    if len(source) > _MOST_BYTES:
        raise BacklitError(f"{path}: a program is at most {_MOST_BYTES >> 20} MB")
    return source


def _is_library(frame: FrameType) -> bool:
    return frame.f_globals["__name__"] == "backlit.backlight"


def _own_frames(frames: traceback.StackSummary) -> traceback.StackSummary:
    """Without the simulator's, which on a board would be the runtime's C code."""
    hidden = (_TOOLS_DIR, threading.__file__)
    own = [frame for frame in frames if not frame.filename.startswith(hidden)]
    return traceback.StackSummary.from_list(own)


def _own_traceback(error: BaseException) -> str:
    report = traceback.TracebackException.from_exception(error)
    link: traceback.TracebackException | None = report
    while link:
        link.stack = _own_frames(link.stack)
        link = link.__cause__ or link.__context__
    return "".join(report.format())
