"""The console as it is built, with the commands that are loaded late."""

from backlit.console.commands import NAMES

from .boards import EVERY_INPUT, HOST_ENABLE, quick_board
from .steps import boot

LOAD_MS = 3000


def test_every_command_runs(image):
    pico = boot(quick_board("bd81a24", EVERY_INPUT), image)
    pico.usb.send(b"selftest\r")
    said = pico.read_until(rb"\nerr[^\n]*\n", LOAD_MS)
    assert "button pass" in said and "as control.enable is low" in said

    pico.host.drive(HOST_ENABLE, True)
    lines = ("on 30 0", "stop", "set 35", "freq 1kHz", "boot on", "save", "clear", "echo on")
    lines += ("watch off", "taps", "info", "stats", "log", "help freq")
    for line in lines:
        pico.command(line, LOAD_MS)
    assert pico.command("freq", LOAD_MS) == {"freq": "1000"}
    pico.wait_for_status(500, state="on", target="35", faults="none")
    for line in ("zone 1 5", "auto on"):
        pico.usb.send(line.encode() + b"\r")
        pico.read_until(rb"\nerr unsupported[^\n]*\n")
    pico.command("toggle 0")
    pico.command("off")
    pico.command("maintenance", LOAD_MS)
    assert pico.hardware.violations == [] and pico.chip.resets == []

    others = {"selftest", "status", "zone", "auto", "toggle", "off", "maintenance"}
    assert {line.split()[0] for line in lines} | others == {name.decode() for name in NAMES}


def test_an_echoing_host_has_its_command_run_once(image):
    pico = boot(quick_board("bd81a24"), image)
    start = returned = len(pico.usb.received)
    pico.usb.send(b"set +5\r\n")
    for _ in range(150):
        pico.wait(1)
        fresh = bytes(pico.usb.received[returned:])
        returned += len(fresh)
        pico.usb.send(fresh.replace(b"\r", b"\n").replace(b"\n", b"\r\n"))  # as a Linux tty does
    assert pico.usb.received[start:] == b"set +5\r\nok\r\n"
