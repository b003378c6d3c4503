"""Bring a board to its Python prompt, and start its program again from there."""

import contextlib
import time
from collections.abc import Iterator

from backlit.ports.rp2 import Rp2

from ..client import Client, LinkError
from ..client.link import Link
from ..errors import BacklitError, FailedError
from .banner import Banner, read_banner

_CTRL_B, _CTRL_C, _CTRL_D = "\x02", "\x03", "\x04"
_PROMPT = ">>> "
_BOOT_TIMEOUTS = 4  # given source, CircuitPython compiles the whole library at each boot
_TRIES_PER_TIMEOUT = 5


def stop_program(port: str, timeout_s: float) -> Banner:
    """Shut the light down in order if Backlit runs, interrupt anything else, and see what it is."""
    is_stopping = _ask_for_maintenance(port, timeout_s / _TRIES_PER_TIMEOUT)
    with contextlib.closing(Link(port, timeout_s)) as link:
        if is_stopping:
            _wait_for_exit(link, timeout_s)
        banner = _interrupt(link, timeout_s)
        if banner.runtime == "micropython" and banner.mcu_type != "generic":
            _stop_watchdog(link, banner.mcu_type, timeout_s)
        return banner


def resume_program(port: str, timeout_s: float) -> None:
    """Start whatever is on the board again."""
    with contextlib.closing(Link(port, timeout_s)) as link:
        _soft_reset(link, timeout_s)
        any(_lines(link, timeout_s))  # until it says "soft reboot", in its own language


def boot_firmware(port: str, timeout_s: float) -> None:
    """Restart, and wait until the firmware says that it is ready or why it is not."""
    with contextlib.closing(Link(port, timeout_s)) as link:
        _soft_reset(link, timeout_s)
        for line in _lines(link, timeout_s * _BOOT_TIMEOUTS):
            if line is None:
                continue
            if "! boot " in line:
                return
            if line.startswith("! "):
                raise FailedError(f"The files are copied, but the board says: {line[2:]}")


def _ask_for_maintenance(port: str, timeout_s: float) -> bool:
    try:
        with Client(port, timeout_s) as client:
            client.command("maintenance")
    except BacklitError:
        return False
    return True


def _wait_for_exit(link: Link, timeout_s: float) -> None:
    for line in _lines(link, timeout_s):
        if link.unfinished_line == _PROMPT:
            return
        if line is None:
            link.write("\r")  # Backlit ignores it, and a runtime answers with its prompt


def _interrupt(link: Link, timeout_s: float) -> Banner:
    for _ in range(_TRIES_PER_TIMEOUT):
        link.write(_CTRL_C)
        banner = None
        has_asked = False
        for line in _lines(link, timeout_s / _TRIES_PER_TIMEOUT):
            if line is not None:
                banner = read_banner(line) or banner
                # CircuitPython's "Press any key", in any language, swallows the question.
                has_asked &= bool(banner) or not line
            elif banner and link.unfinished_line == _PROMPT:
                return banner
            elif not has_asked:
                # Only after a pause, since Ctrl-C drops the input around it. Ctrl-B leaves the
                # raw REPL, and prints the banner.
                link.write(f"\r{_CTRL_B}")
                has_asked = True
    raise LinkError(
        f"No MicroPython or CircuitPython prompt on {link.port} within {timeout_s:g} s. "
        "Check the port, reset the board, or raise BACKLIT_TIMEOUT for a slow one."
    )


def _stop_watchdog(link: Link, mcu_type: str, timeout_s: float) -> None:
    """Another program may have left it running, to reset the board in mid-copy."""
    writes = []
    chip = Rp2(mcu_type, lambda _: 0, lambda at, value: writes.append(f"mem32[{at}]={value}"))
    chip.stop_watchdog()
    link.write(f"from machine import mem32;{';'.join(writes)};print('stop'+'ped')\r")
    for line in _lines(link, timeout_s):
        if line == "stopped":
            return


def _soft_reset(link: Link, timeout_s: float) -> None:
    """Not a hard one, which can bring the port back under another name."""
    link.write(f"\r{_CTRL_B}")
    has_greeted = False
    for line in _lines(link, timeout_s):  # so that all that follows is from the new run
        has_greeted |= bool(line and read_banner(line))
        if has_greeted and link.unfinished_line == _PROMPT:
            break
    link.write(_CTRL_D)


def _lines(link: Link, duration_s: float) -> Iterator[str | None]:
    """Each line as it comes, "" while one arrives, and None for each moment of silence."""
    deadline = time.monotonic() + duration_s
    while time.monotonic() < deadline:
        yield link.read_line()
