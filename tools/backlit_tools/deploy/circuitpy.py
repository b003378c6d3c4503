"""Find a CircuitPython board's drive, and pair it with the same board's serial port."""

import glob
import os
import re
import string
from pathlib import Path

from serial.tools import list_ports

from ..errors import BacklitError
from .banner import Banner, read_banner
from .drive import Drive
from .generated import is_our_entry_point

# CircuitPython writes this at the drive's root, whatever the drive is called.
_BOOT_LOG = "boot_out.txt"
_MOUNT_PATTERNS = ("/media/*", "/media/*/*", "/run/media/*/*", "/mnt/*", "/Volumes/*")


def mounted_drives() -> list[Path]:
    if os.name == "nt":
        roots = [f"{letter}:\\" for letter in string.ascii_uppercase]
    else:
        roots = sorted(root for pattern in _MOUNT_PATTERNS for root in glob.glob(pattern))
    return [Path(root) for root in roots if drive_banner(Path(root))]


def drive_banner(drive: Path) -> Banner | None:
    return read_banner(_boot_log(drive))


def check_is_drive(drive: Path) -> None:
    """A slip such as `--drive ~` must not scatter files or move a code.py."""
    if not drive.is_dir():
        raise BacklitError(f"{drive} is not a directory. Give --drive the CIRCUITPY drive.")
    if not (
        (drive / _BOOT_LOG).exists()
        or drive.resolve().name.upper().startswith("CIRCUITPY")
        or not any(drive.iterdir())
        or is_our_entry_point(Drive(drive).read("code.py") or b"")
    ):
        raise BacklitError(
            f"{drive} has no {_BOOT_LOG}, so it is not a CircuitPython drive. "
            "Give --drive the CIRCUITPY drive, or use `backlit build` to write to a directory."
        )


def port_of(drive: Path) -> str | None:
    ports = sorted(list_ports.comports())
    return next((port.device for port in ports if _same_board(drive, port.serial_number)), None)


def drive_of(port: str) -> Path:
    """Only a drive known to be this board's: another would get firmware for the wrong pins."""
    device = os.path.realpath(port) if os.name != "nt" else port.upper()
    serial_numbers = [each.serial_number for each in list_ports.comports() if each.device == device]
    for drive in mounted_drives():
        if any(_same_board(drive, number) for number in serial_numbers):
            return drive
    raise BacklitError(
        f"The board on {port} runs CircuitPython, but its drive was not found. "
        "Mount it, or name it with --drive."
    )


def _same_board(drive: Path, serial_number: str | None) -> bool:
    """The USB serial number is the MCU's unique ID."""
    found = re.search(r"^UID:(\w+)", _boot_log(drive), flags=re.MULTILINE)
    return bool(found and serial_number and found[1].upper() == serial_number.upper())


def _boot_log(drive: Path) -> str:
    try:
        with (drive / _BOOT_LOG).open(errors="replace") as file:
            return file.read(1024)
    except OSError:
        return ""
