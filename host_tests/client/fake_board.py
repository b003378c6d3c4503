"""Scripted boards on real pseudo-terminals, for behaviour that the firmware does not have."""

import contextlib
import os
import select
import termios
import threading
import tty

BOOT = b"! boot firmware=0.1.0 chip=BD81A24\r\n"
REPLIES = {
    "status": "ok state=on level=40 target=40 faults=none duty=33.76 current=40.1 retries=0",
    "info": "ok firmware=0.1.0 protocol=1 runtime=micropython-1.25.0 chip=BD81A24 "
    'name="Bench board" ratio=4681 strings=4 missing=none',
    "taps": "ok led1=0.98 led2=1.10 led3=unknown led4=1.02 vout=24.2",
    "log": "0.000 boot\r\n12.345 fault=led-open:3 led3=0.01\r\nok",
    "selftest": "dac pass\r\nok",
    "stats": "ok loop_mean_us=410 dropped=0",
    "freq": "ok freq=200",
    **dict.fromkeys(["toggle", "stop", "auto"], "ok"),
    **dict.fromkeys(["on", "off", "set", "zone", "clear", "boot", "save", "watch"], "ok"),
}


class FakeBoard:
    """`port` is a link to the terminal, so that the board can come back under the same name.

    A reply is a string, or a function of the board that sends what it likes.
    """

    def __init__(self, port, *, echo=True, typed="", **replies):
        self.port = str(port)
        self.echo = echo
        self.typed = typed
        self.replies = REPLIES | replies
        self.ran = []
        self.received = b""
        self.before_first_byte = b""
        self.plug_in()

    def plug_in(self):
        self._master, self._slave = os.openpty()
        tty.setraw(self._slave)
        os.set_blocking(self._master, False)
        os.symlink(os.ttyname(self._slave), self.port)
        self.unplugged = threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    @property
    def speed(self):
        return termios.tcgetattr(self._slave)[4]

    def unplug(self):
        self.unplugged.set()
        if threading.current_thread() is not self._thread:
            self._thread.join()

    def send(self, data):
        while data and not self.unplugged.is_set():
            if select.select([], [self._master], [], 0.01)[1]:
                with contextlib.suppress(BlockingIOError):
                    data = data[os.write(self._master, data) :]

    def send_unasked(self, data):
        """Return only when the host can read it."""
        self.send(data)
        assert select.select([self._slave], [], [], 10)[0]

    def flood(self, data):
        while not self.unplugged.is_set():
            self.send(data)

    def take(self, character):
        if character == "\b":
            if self.typed and self.echo:
                self.send(b"\b \b")
            self.typed = self.typed[:-1]
        elif character in "\r\n":
            line, self.typed = self.typed, ""
            if self.echo:
                self.send(b"\r\n")
            self._run(line)
        else:
            self.typed += character
            if self.echo:
                self.send(character.encode("latin-1"))

    def _run(self, line):
        words = line.partition("#")[0].split()
        if not words:
            return
        if words[0] == "echo":
            self.echo, reply = words[1] == "on", "ok"
        elif words[0] in self.replies:
            self.ran.append(line)
            reply = self.replies[words[0]]
        else:
            reply = "err command: type help"
        if callable(reply):
            reply(self)
        else:
            self.send(reply.encode() + b"\r\n")

    def _serve(self):
        while not self.unplugged.is_set():
            if select.select([self._master], [], [], 0.01)[0]:
                data = os.read(self._master, 4096)
                self.received += data
                early, self.before_first_byte = self.before_first_byte, b""
                self.send(early)
                for character in data.decode("latin-1"):
                    self.take(character)
        os.unlink(self.port)
        os.close(self._master)
        os.close(self._slave)


class FakeRepl(FakeBoard):
    """A Python prompt. `ran` lists what was valid Python; `block` is an unfinished one."""

    block = ""

    def _run(self, line):
        with contextlib.suppress(SyntaxError):
            compile(self.block + line, "<stdin>", "exec")
            self.ran.append(self.block + line)
        self.send(b"... " if self.block else b"SyntaxError: invalid syntax\r\n>>> ")
