"""`backlit sim` at a terminal, typed at as a person would."""

import os
import select
import subprocess
import sys

import pytest

from served import BACKLIT

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs pseudo-terminals")


@pytest.mark.parametrize("options", [(), ("--script", "-")])
def test_each_line_runs_as_it_is_typed_with_history_and_completion(options):
    ours, theirs = os.openpty()

    def answer(keys, wanted):
        os.write(ours, keys)
        seen = b""
        while wanted not in seen:
            assert select.select([ours], [], [], 30)[0], seen
            seen += os.read(ours, 4096)
        return seen

    def line(keys, wanted):
        """Ends at the next prompt, which turns bracketed paste on again."""
        if b"\x1b[?2004h" not in answer(keys, wanted).partition(wanted)[2]:
            answer(b"", b"\x1b[?2004h")

    environment = os.environ | {"TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1"}
    terminal = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    with subprocess.Popen(
        [*BACKLIT, "sim", "bd81a24", *options], env=environment, **terminal
    ) as sim:
        try:
            line(b"", b"Ctrl-D leaves")
            line(b"set 33\r", b"ok")
            line(b"status\r", b"target=33")
            line(b"\x1b[A\r", b"target=33")
            line(b"@wiat\r", b"did you mean @wait?")
            answer(b"@inj\t", b"ect")
            answer(b" vout-\t", b"short")
            line(b"\r", b"\x1b[?2004l")
            os.write(ours, b"\x04")
            assert sim.wait(30) == 0
        finally:
            sim.kill()
            os.close(ours)
            os.close(theirs)
