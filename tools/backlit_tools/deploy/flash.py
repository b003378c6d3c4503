"""Check a board file, find the board, install the firmware, restart it and confirm."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress

from backlit import __version__

from ..client import Client, LinkError, find_port
from ..client.arguments import choose_timeout_s
from ..design import check_board
from ..errors import BacklitError, FailedError
from ..schema.model import Board
from ..text import printable
from . import circuitpy, prompt
from .bytecode import Version, format_version, why_source
from .contents import Files, firmware_files
from .drive import Drive
from .install import Target, install
from .promises import explain_missing
from .remote import open_remote

_MEND = "Run `backlit flash` again to finish; half-copied firmware keeps the light off."


def flash_board(
    board: Board, port: str | None = None, drive: Path | None = None, force: bool = False
) -> None:
    timeout_s = choose_timeout_s(None)
    _check_design(board, force)
    port, drive = _find_board(port, drive)
    logged = circuitpy.drive_banner(drive) if drive else None
    if logged:
        logged.check_suits(board)
    if port is None:
        assert drive
        files = _files_for(board, "circuitpython", logged.bytecode_version if logged else None)
        with _copying():
            _copy(Drive(drive), files)
        _say(f"Copied to {drive}. Not confirmed, as the board's serial port was not found.")
        _say("Reset the board to start it, then check it with `backlit info`.")
        return

    banner = prompt.stop_program(port, timeout_s)
    try:
        banner.check_suits(board)
        if banner.runtime == "circuitpython":
            drive = drive or circuitpy.drive_of(port)
        elif drive:
            raise BacklitError(f"The board on {port} runs MicroPython: leave out --drive.")
        _say(f"Found {banner.name} {format_version(banner.version)} on {port}: {banner.hardware}")
        files = _files_for(board, banner.runtime, banner.bytecode_version)
    except BacklitError:
        prompt.resume_program(port, timeout_s)
        raise

    with _copying():
        if drive:
            _copy(Drive(drive), files)
        else:
            # On other MCUs a soft reset would end the timer that keeps the watchdog quiet.
            with open_remote(port, timeout_s, soft_reset=banner.mcu_type != "generic") as remote:
                _copy(remote, files)
    _restart_and_confirm(board, port, timeout_s)


def _check_design(board: Board, force: bool) -> None:
    errors = [str(each) for each in check_board(board).findings if each.severity == "error"]
    if errors and not force:
        heading = "Nothing was flashed. Mend these errors in the design; `backlit check` has more:"
        raise FailedError("\n".join([heading, *errors, "`--force` flashes in spite of them."]))
    if errors:
        for line in ("Flashing in spite of these errors, which can damage the board:", *errors):
            _say(line)


def _files_for(board: Board, runtime: str, version: Version | None) -> Files:
    files = firmware_files(board, runtime, version)
    if not any(path.endswith(".mpy") for path in files):
        _say(why_source(version))
    return files


def _find_board(port: str | None, drive: Path | None) -> tuple[str | None, Path | None]:
    """At least one of the two. A drive is never paired with a port on a guess."""
    is_port_named = port is not None or bool(os.environ.get("BACKLIT_PORT"))
    if drive is None:
        try:
            return find_port(port), None
        except LinkError:
            drives = [] if is_port_named else circuitpy.mounted_drives()
            if len(drives) != 1 or circuitpy.port_of(drives[0]):
                raise
            return None, drives[0]
    circuitpy.check_is_drive(drive)
    if port is None and (own_port := circuitpy.port_of(drive)):
        return own_port, drive
    return (find_port(port) if is_port_named else None), drive


@contextlib.contextmanager
def _copying() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        place = f" at {error.filename}" if error.filename else ""
        raise FailedError(f"The copy stopped{place}: {error.strerror or error}. {_MEND}") from None
    except KeyboardInterrupt:
        _say(f"Interrupted. {_MEND}")
        raise


def _copy(target: Target, files: Files) -> None:
    columns = ("Copying", BarColumn(), DownloadColumn())
    with Progress(*columns, console=Console(stderr=True)) as progress:
        task = progress.add_task("", total=sum(map(len, files.values())))
        install(
            target,
            files,
            advance=lambda count: progress.advance(task, count),
            announce_backup=lambda path, backup: _say(f"Your {path} is kept as {backup}"),
        )


def _restart_and_confirm(board: Board, port: str, timeout_s: float) -> None:
    try:
        prompt.boot_firmware(port, timeout_s)
        with Client(port, timeout_s) as client:
            info = client.info()
    except LinkError as error:
        raise FailedError(f"The files are copied, but the firmware is silent: {error}") from None
    if (info.chip.lower(), info.firmware) != (board.chip, __version__):
        raise FailedError(
            f"The files are copied, but the board runs Backlit {info.firmware} for {info.chip}. "
            "Remove any other `backlit` package from it, and check that the port is this board's."
        )
    _say(f"Running Backlit {info.firmware} on {info.runtime}: {info.chip}, {info.name}")
    for line in explain_missing(info.missing):
        _say(line)


def _say(text: str) -> None:
    print(printable(text), flush=True)
