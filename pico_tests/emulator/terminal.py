"""Serves the emulated USB console on a pseudo-terminal, for mpremote and the `backlit` command."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
import tty
from collections.abc import Callable
from pathlib import Path

from .pico import Pico

STEP_MS = 1
CLIENT_TIMEOUT_S = 30  # of real time, in which the Pico lives only a few seconds
LONGEST_RUN_S = 1200


def run_backlit(pico: Pico, *arguments: str) -> subprocess.CompletedProcess[str]:
    return _run(pico, "backlit", lambda port: [*arguments, "--port", port])


def run_mpremote(pico: Pico, *arguments: str) -> subprocess.CompletedProcess[str]:
    return _run(pico, "mpremote", lambda port: ["connect", port, *arguments])


def _run(
    pico: Pico, program: str, arguments_for: Callable[[str], list[str]]
) -> subprocess.CompletedProcess[str]:
    """Run a program to its end, and the Pico meanwhile."""
    ours, theirs = os.openpty()
    tty.setraw(theirs)
    os.set_blocking(ours, False)
    command = [str(Path(sys.executable).with_name(program)), *arguments_for(os.ttyname(theirs))]
    with tempfile.TemporaryFile("w+") as output:
        environment = {**os.environ, "BACKLIT_TIMEOUT": str(CLIENT_TIMEOUT_S)}
        process = subprocess.Popen(
            command, stdin=subprocess.DEVNULL, stdout=output, stderr=output, env=environment
        )
        try:
            _relay(pico, ours, process)
        finally:
            process.kill()
            process.wait()
            os.close(ours)
            os.close(theirs)
        output.seek(0)
        return subprocess.CompletedProcess(command, process.returncode, output.read())


def _relay(pico: Pico, terminal: int, process: subprocess.Popen[bytes]) -> None:
    deadline_s = time.monotonic() + LONGEST_RUN_S
    relayed = len(pico.usb.received)
    while process.poll() is None:
        if time.monotonic() > deadline_s:
            raise TimeoutError(f"{process.args!r} did not finish")
        started_s = time.monotonic()
        with contextlib.suppress(BlockingIOError):
            pico.usb.send(os.read(terminal, 4096))
        pico.wait(STEP_MS)
        with contextlib.suppress(BlockingIOError):
            relayed += os.write(terminal, pico.usb.received[relayed:])
        # A sleeping CPU is emulated faster than real time, which the other side could not follow.
        time.sleep(max(0.0, started_s + STEP_MS / 1000 - time.monotonic()))
    pico.skip_output()
