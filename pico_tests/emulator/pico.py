"""A board: an emulated Pico that runs a release image, wired to the simulated hardware."""

import re
import shlex
from collections.abc import Callable

from backlit_tools.boardfile import Board
from backlit_tools.deploy.contents import firmware_files
from backlit_tools.sim.hardware import Hardware

from . import i2c, images
from .chip import Chip
from .edges import PinRecord
from .host import Host, UartConsole
from .images import Image
from .pins import Pins, catch_up
from .usb import UsbConsole

BOOT_TIMEOUT_MS = 10_000
CLOSING_LINE = rb"(?m)^(ok|err)\b[^\n]*\n"


def built_files(board: Board, image: Image) -> dict[str, bytes]:
    """What `backlit flash` would copy, by path."""
    return firmware_files(board, image.runtime, image.version or None)


class Pico:
    """Powered up at time 0, with `files` on its drive: by default, the board's built firmware.

    All times and timeouts are simulated ones.
    """

    def __init__(self, board: Board, image: Image, files: dict[str, bytes] | None = None) -> None:
        self.board, self.image = board, image
        self.hardware = Hardware(board)
        self.chip = Chip(image.path)
        start = images.FILESYSTEM_START[image.runtime]
        self._drive = self.chip.rp2040.flash[start : images.FLASH_BYTES]
        self.replace_files(built_files(board, image) if files is None else files)
        self.host = Host(board, self.chip, self.hardware)
        if board.control.tx is not None:
            self.uart = UartConsole(int(board.control.tx), board.control.baud, self.chip)
        self.usb = UsbConsole(self.chip)
        self.pins = Pins(board, self.chip, self.hardware)
        self._wires = None
        if "sda" in board.pins:
            sda, scl = int(board.pins["sda"]), int(board.pins["scl"])
            self.i2c = i2c.Controller(sda, self.chip, self.hardware)
            self._wires = i2c.Wires(sda, scl, self.chip, self.hardware)
        self._read_up_to = 0

    @property
    def now_ns(self) -> float:
        return self.chip.now_ns

    def pin(self, name: str) -> PinRecord:
        return self.pins.controls[name].record

    def files(self) -> dict[str, bytes]:
        """What is on MicroPython's drive now."""
        return images.read_littlefs(bytes(self._drive))

    def replace_files(self, files: dict[str, bytes]) -> None:
        """Format the drive behind the runtime's back: reset the chip afterwards."""
        self._drive[:] = images.make_filesystem(self.image.runtime, files)

    def wait(self, duration_ms: float) -> None:
        end_ns = self.now_ns + duration_ms * 1e6
        while end_ns - self.now_ns >= 1:
            if self._wires:
                self._wires.settle()
            self.chip.run(min(end_ns - self.now_ns, 1e6))
            catch_up(self.hardware, self.chip)

    def wait_until(
        self, condition: Callable[[], object], timeout_ms: float, step_ms: float = 1
    ) -> None:
        deadline_ns = self.now_ns + timeout_ms * 1e6
        while not condition():
            if self.now_ns > deadline_ns:
                console = self.usb.received[-1500:].decode(errors="replace")
                raise TimeoutError(f"waited {timeout_ms} ms in vain. The console has:\n{console}")
            self.wait(step_ms)

    def read_until(self, pattern: bytes, timeout_ms: float = 1000) -> str:
        """The console's unread output, up to the end of the first match."""
        search = re.compile(pattern).search
        self.wait_until(lambda: search(self.usb.received[self._read_up_to :]), timeout_ms)
        match = search(unread := bytes(self.usb.received[self._read_up_to :]))
        assert match
        self._read_up_to += match.end()
        return unread[: match.end()].decode(errors="replace")

    def skip_output(self) -> None:
        self._read_up_to = len(self.usb.received)

    def wait_for_boot(self) -> str:
        """A board that cannot start fails at once, as waiting in vain takes minutes."""
        said = self.read_until(rb"(! boot |! the firmware |Error)[^\n]*\n", BOOT_TIMEOUT_MS)
        if "! boot " not in said:
            raise RuntimeError(said)
        return said

    def command(self, line: str, timeout_ms: float = 1000) -> dict[str, str]:
        """Send a line, insist on `ok`, and return the pairs that follow it."""
        self.usb.send(line.encode() + b"\r")
        closing = self.read_until(CLOSING_LINE, timeout_ms).splitlines()[-1]
        if not closing.startswith("ok"):
            raise RuntimeError(f"{line!r} got {closing!r}")
        return dict(pair.split("=", 1) for pair in shlex.split(closing) if "=" in pair)

    def wait_for_status(self, timeout_ms: float = 5000, **expected: str) -> None:
        self.wait_until(lambda: expected.items() <= self.command("status").items(), timeout_ms, 20)
