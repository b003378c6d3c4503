"""A real interpreter in another process, in step with an MCU model: time passes only when asked."""

import ast
import fcntl
import os
import struct
import subprocess
import textwrap
from pathlib import Path

from .standin import wire

_SERVE = Path(__file__).parent / "standin" / "serve.py"
_REQUEST = struct.Struct("5q")


class BoardError(Exception):
    """The code on the board raised. The arguments are the exception's name and text."""


class Interpreter:
    def __init__(self, executable, mcu, directory, paths):
        self.mcu = mcu
        self.is_busy = False
        self._due_error = None
        their_input, self._to_board = os.pipe()
        from_board, their_output = os.pipe()
        self._from_board = os.fdopen(from_board, "rb")
        self._process = subprocess.Popen(
            [executable, _SERVE, str(their_input), str(their_output), mcu.chip, *paths],
            cwd=directory,
            pass_fds=(their_input, their_output),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
        )
        os.close(their_input)
        os.close(their_output)
        os.set_blocking(self._process.stdout.fileno(), False)

    def close(self):
        self._process.kill()
        self._process.communicate()
        os.close(self._to_board)
        self._from_board.close()

    def run(self, code):
        """Run code to its end. Its last line may be `return LITERAL_EXPRESSION`."""
        self.start(code)
        return self.finish()

    def start(self, code):
        os.write(self._to_board, ascii(textwrap.dedent(code)).encode() + b"\n")
        self.is_busy = True

    def wait(self, duration_ms):
        end_ns = self.mcu.now_ns + duration_ms * 1e6
        while self.is_busy and self.mcu.now_ns < end_ns:
            self._serve_call()

    def finish(self, within_ms=20_000):
        self.wait(within_ms)
        assert not self.is_busy, "the code is still running"
        error, value = self._outcome
        if error:
            raise BoardError(error, value)
        return value

    def raise_in_next_call(self, error):
        self._due_error = error

    def type(self, data):
        self._process.stdin.write(data)

    def take_console(self):
        return self._process.stdout.read() or b""

    def shrink_console(self):
        """Return how many bytes fit while nobody reads."""
        return fcntl.fcntl(self._process.stdout, fcntl.F_SETPIPE_SZ, 4096)

    def _serve_call(self):
        number, *arguments = _REQUEST.unpack(self._from_board.read(_REQUEST.size))
        if wire.CALLS[number] == "done":
            self._outcome = ast.literal_eval(self._from_board.read(arguments[0]).decode())
            self.is_busy = False
            return
        error, self._due_error, result = self._due_error, None, 0
        if not error:
            try:
                result = self.mcu.serve(wire.CALLS[number], *arguments)
            except (OSError, ValueError) as raised:
                error = type(raised)
        os.write(self._to_board, struct.pack("2q", wire.ERRORS.index(error), result))
