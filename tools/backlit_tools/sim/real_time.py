"""A session that keeps pace with the clock, taking lines from standard input as they come."""

import contextlib
import os
import queue
import signal
import sys
import threading
import time
from collections.abc import Iterable
from typing import TYPE_CHECKING

from backlit_tools.errors import BacklitError, FailedError
from backlit_tools.sim.session import Session
from backlit_tools.sim.simulation import NoReplyError
from backlit_tools.text import printable

if TYPE_CHECKING:
    from backlit_tools.sim.pseudo_terminal import PseudoTerminal

_SLICE_MS = 5
_LONGEST_CATCH_UP_S = 0.25  # a computer that falls further behind slows the simulation
_CLIENT_PATIENCE_MS = 2000
_LONGEST_LINE = 1 << 16


class _Stopped(Exception):
    pass


def _read_lines(lines: "queue.Queue[str | None]") -> None:
    """Runs in a thread, on the bare descriptor, so that it holds no lock when the process ends."""
    pending = b""
    with contextlib.suppress(OSError):
        while block := os.read(0, 4096):
            *complete, pending = (pending + block).split(b"\n")
            pending = pending[:_LONGEST_LINE]
            for line in complete:
                lines.put(line.rstrip(b"\r").decode("utf-8-sig", "surrogateescape"))
    if pending:
        lines.put(pending.decode("utf-8-sig", "surrogateescape"))
    lines.put(None)


def run_typed(session: Session, line: str) -> None:
    """A slip of the finger is told, and ends nothing."""
    try:
        session.run_line(line)
    except FailedError:
        raise
    except BacklitError as error:
        print(printable(str(error)), file=sys.stderr)


class RealTime:
    def __init__(self, session: Session, terminal: "PseudoTerminal | None" = None) -> None:
        self._session = session
        self._simulation = session.simulation
        self._terminal = terminal
        self._boot_time_s = time.monotonic()
        self._must_stop = False
        session.wait = self._wait
        if terminal:
            session.command = self._command_beside_client

    def __enter__(self) -> "RealTime":
        """Ctrl-C or a request to terminate ends the run in order, between two steps."""
        handlers = {signal.SIGINT: self._stop, signal.SIGTERM: self._stop}
        self._old_handlers = {n: signal.signal(n, handler) for n, handler in handlers.items()}
        if hasattr(signal, "SIGTTIN"):  # a background job that reads its terminal is suspended
            self._old_handlers[signal.SIGTTIN] = signal.signal(signal.SIGTTIN, signal.SIG_IGN)
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._old_handlers.items():
            signal.signal(number, handler)

    def run(self, script: Iterable[str]) -> None:
        """The script, then standard input. Its end ends the run, unless a terminal is served."""
        lines: queue.Queue[str | None] = queue.Queue(maxsize=100)
        threading.Thread(target=_read_lines, args=(lines,), daemon=True).start()
        with contextlib.suppress(_Stopped):
            for scripted in script:
                self._session.run_line(scripted)
            self._session.shows_lines = not os.isatty(0)
            while True:
                self._wait(_SLICE_MS)
                if lines.empty():
                    continue
                if (line := lines.get()) is not None:
                    run_typed(self._session, line)
                elif not self._terminal:
                    return

    def follow(self, typed_lines: Iterable[str]) -> None:
        """Lines from a prompt, which calls `catch_up` while it waits."""
        self._session.shows_lines = False
        with contextlib.suppress(_Stopped):
            for line in typed_lines:
                run_typed(self._session, line)

    def catch_up(self) -> bool:
        """Simulate up to the present, with no sleep. False once the run is to end."""
        behind_s = time.monotonic() - self._boot_time_s - self._simulation.now_us / 1e6
        with contextlib.suppress(_Stopped):
            self._wait(1000 * min(behind_s, _LONGEST_CATCH_UP_S))
        return not self._must_stop

    def _stop(self, *_: object) -> None:
        self._must_stop = True

    def _command_beside_client(self, line: str) -> list[str]:
        assert self._terminal
        for _ in range(_CLIENT_PATIENCE_MS // _SLICE_MS):
            self._wait(_SLICE_MS)
            if self._terminal.is_idle:
                return self._terminal.command(line)
        raise NoReplyError("no reply: a client on the terminal is keeping the console busy")

    def _wait(self, ms: float) -> None:
        simulation = self._simulation
        end_us = simulation.now_us + round(ms * 1000)
        while simulation.now_us < end_us:
            if self._must_stop:
                raise _Stopped
            simulation.wait(min(_SLICE_MS, (end_us - simulation.now_us) / 1000))
            if self._terminal:
                self._terminal.exchange()
            self._session.report()
            sys.stdout.flush()
            ahead_s = self._boot_time_s + simulation.now_us / 1e6 - time.monotonic()
            if ahead_s > 0:
                time.sleep(ahead_s)
            elif ahead_s < -_LONGEST_CATCH_UP_S:
                self._boot_time_s -= ahead_s + _LONGEST_CATCH_UP_S
