"""A board on a pseudo-terminal: a REPL and raw REPL over a directory, and a token console.

The firmware itself is not run; the emulator tests flash a real runtime.
"""

import binascii
import builtins
import errno
import os
import re
from types import SimpleNamespace

from client.fake_board import BOOT, REPLIES, FakeBoard

MICROPYTHON = "MicroPython v1.25.0 on 2025-04-15; Raspberry Pi Pico with RP2040"
CIRCUITPYTHON = "Adafruit CircuitPython 9.2.8 on 2025-05-28; Raspberry Pi Pico with rp2040"
RAW_GREETING = b"raw REPL; CTRL-B to exit\r\n>"


class FakeRuntime(FakeBoard):
    def __init__(self, port, root, banner=MICROPYTHON):
        self.root = root
        self.banner = banner
        self.mode = "repl"  # or "raw", "backlit", "program", "any-key"
        self.registers = {}
        self.boots = 0
        self.boot_message = BOOT
        self.any_key = "Press any key to enter the REPL. Use CTRL-D to reload."
        self.soft_reboot = "MPY: soft reboot"
        self.missing = "none"
        self.free_bytes = 1 << 30
        self._names = self._fresh_names()
        super().__init__(port, maintenance=FakeRuntime._leave_for_maintenance)

    def take(self, character):
        if character == "\x03":
            self.typed = ""
            if self.mode != "raw":
                self._end_program()
        elif self.mode == "backlit":
            super().take(character)
        elif self.mode == "any-key" or (character == "\x02" and self.mode != "program"):
            self.mode, self.typed = "repl", ""
            self.send(f"\r\n{self.banner}\r\n>>> ".encode())
        elif self.mode == "raw":
            self._take_raw(character)
        elif self.mode == "repl":
            self._take_typed(character)

    def _leave_for_maintenance(self):
        self.send(b"ok\r\n")
        self._end_program()

    def _end_program(self):
        if self.mode in ("backlit", "program", "any-key") and "Circuit" in self.banner:
            self.mode = "any-key"
            self.send(f"\r\n{self.any_key}\r\n".encode())
        else:
            self.mode = "repl"
            self.send(b"\r\n>>> ")

    def _take_typed(self, character):
        if character == "\x01":
            self.mode, self.typed = "raw", ""
            self.send(b"\r\n" + RAW_GREETING)
        elif character == "\x04":
            self._boot()
        elif character == "\r":
            line, self.typed = self.typed, ""
            self.send(b"\r\n" + b"".join(self._execute(line)) + b">>> ")
        elif character.isprintable():
            self.typed += character
            self.send(character.encode())

    def _take_raw(self, character):
        if character == "\x01":
            is_paste_request, self.typed = self.typed == "\x05A", ""
            self.send(b"R\x00" if is_paste_request else RAW_GREETING)
        elif character != "\x04":
            self.typed += character
        elif code := self.typed:
            self.typed = ""
            self.send(b"OK%s\x04%s\x04>" % self._execute(code))
        else:
            self._names = self._fresh_names()
            self.send(b"OK\r\nMPY: soft reboot\r\n" + RAW_GREETING)

    def _boot(self):
        self.boots += 1
        self.mode = "program"
        self.send(f"\r\n{self.soft_reboot}\r\n".encode())
        if (self.root / "backlit_board.py").exists():
            chip = re.search(r"'chip': '(\w+)'", (self.root / "backlit_board.py").read_text())[1]
            info = REPLIES["info"].replace("BD81A24", chip.upper())
            self.replies["info"] = re.sub(r"missing=\S+", f"missing={self.missing}", info)
            self.mode = "backlit"
            self.send(self.boot_message)

    def _execute(self, code):
        self._printed = ""
        try:
            exec(code, self._names)
        except OSError as error:
            return b"", f"OSError: [Errno {error.errno}] {errno.errorcode[error.errno]}".encode()
        except SyntaxError:
            return b"", b"SyntaxError: invalid syntax\r\n"
        return self._printed.encode(), b""

    def _print(self, value):
        self._printed += f"{value}\r\n"

    def _open(self, path, mode):
        if "w" in mode and self.free_bytes < sum(p.stat().st_size for p in self.root.rglob("*.*")):
            raise OSError(errno.ENOSPC, "full")
        return (self.root / path).open(mode)

    def _fresh_names(self):
        root = self.root
        modules = {
            "binascii": binascii,
            "machine": SimpleNamespace(mem32=self.registers),
            "os": SimpleNamespace(
                mkdir=lambda path: os.mkdir(root / path),
                remove=lambda path: os.remove(root / path),
                rmdir=lambda path: os.rmdir(root / path),
                rename=lambda old, new: os.rename(root / old, root / new),
                ilistdir=lambda path: [
                    (each.name, 0x4000 if each.is_dir() else 0x8000, 0)
                    for each in (root / path).iterdir()
                ],
            ),
        }
        replaced = {
            "open": self._open,
            "print": self._print,
            "__import__": lambda name, *_: modules[name],
        }
        return {"__builtins__": vars(builtins) | replaced}
