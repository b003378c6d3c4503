"""The entry point: whatever goes wrong, a message and an exit status."""

import os
import subprocess

import pytest

from backlit import __version__
from backlit_tools.client import Client
from backlit_tools.errors import BacklitError, FailedError
from served import BACKLIT


def test_version(backlit):
    assert backlit("--version") == (0, f"backlit {__version__}\n", "")


@pytest.mark.parametrize("arguments", [["set"], ["\x1b[2J"], ["status", "--\x1b[2J"]])
def test_bad_usage_is_status_2(backlit, arguments):
    status, _, message = backlit(*arguments)
    assert status == 2
    assert "Usage: backlit" in message
    assert "\x1b" not in message


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (BacklitError("one\n[/two]\x1b[0m"), 2, "backlit: one\n[/two]\\x1b[0m\n"),
        (FailedError("4.7 kΩ"), 1, "backlit: 4.7 kΩ\n"),
        (PermissionError(13, "Permission denied", "a.csv"), 2, "backlit: a.csv: Permission denied"),
        (KeyboardInterrupt(), 130, ""),
        (ZeroDivisionError("oops"), 1, "backlit: internal error: ZeroDivisionError: oops\n"),
    ],
)
def test_failures(backlit, monkeypatch, error, status, message):
    def fail(*_):
        raise error

    monkeypatch.setattr(Client, "command", fail)
    outcome = backlit("status")
    assert outcome[0] == status
    assert outcome[2].startswith(message)
    assert "Traceback" not in outcome[2]


def test_debug_lets_an_internal_error_through(backlit, monkeypatch):
    monkeypatch.setenv("BACKLIT_DEBUG", "1")
    monkeypatch.setattr(Client, "command", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        backlit("status")


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*BACKLIT, "--version"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")


def test_a_terminal_without_unicode(plug_in, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    port = plug_in(info='ok name="Ω"').port
    done = subprocess.run([*BACKLIT, "info", "--port", port], capture_output=True)
    assert (done.returncode, done.stdout) == (0, b'ok name="\\u03a9"\n')
