"""`backlit flash`, through the real mpremote and a pseudo-terminal."""

import os
import time
from types import SimpleNamespace

import pytest
from mpremote import transport_serial
from serial.tools.list_ports_common import ListPortInfo

from backlit_tools.boardfile import load_board
from backlit_tools.deploy import prompt
from backlit_tools.deploy.contents import firmware_files
from backlit_tools.deploy.drive import Drive
from backlit_tools.deploy.install import install
from backlit_tools.resources import BOARDS_DIR

from .fake_runtime import CIRCUITPYTHON, MICROPYTHON, FakeRuntime


@pytest.fixture(autouse=True)
def hurry_mpremote(monkeypatch):
    """It sleeps 10 ms between looks at the port."""
    quick = SimpleNamespace(monotonic=time.monotonic, sleep=lambda _: time.sleep(0.0002))
    monkeypatch.setattr(transport_serial, "time", quick)


@pytest.fixture
def plug_in(tmp_path, usb_ports):
    boards = []

    def plug_in_(banner=MICROPYTHON, is_listed=False):
        number = len(boards)
        root = tmp_path / "media" / f"drive{number}"
        root.mkdir(parents=True)
        if "Circuit" in banner:
            (root / "boot_out.txt").write_text(f"{banner}\r\nBoard ID:pico\r\nUID:E66{number}\r\n")
        boards.append(FakeRuntime(tmp_path / f"tty{number}", root, banner))
        if is_listed:
            listing = ListPortInfo(os.path.realpath(boards[-1].port))
            listing.vid, listing.serial_number = 0x2E8A, f"E66{number}"
            usb_ports.append(listing)
        return boards[-1]

    yield plug_in_
    for board in boards:
        board.unplug()


def built(name, runtime):
    return firmware_files(load_board(name), runtime, (9, 2, 8))


def test_micropython_first_and_second_flash(backlit, plug_in, tree):
    board = plug_in(is_listed=True)
    (board.root / "main.py").write_text("mine")
    (board.root / "lib" / "backlit").mkdir(parents=True)
    (board.root / "lib" / "backlit" / "program.py").write_text("from mip")
    (board.root / "lib" / "backlit" / "ports").mkdir()
    (board.root / "lib" / "backlit" / "ports" / "micropython.mpy").write_text("now a package")
    (board.root / "lib" / "backlit" / "settings").mkdir()
    (board.root / "lib" / "backlit" / "settings" / "__init__.mpy").write_text("now a module")
    status, output = backlit("flash", "bd81a24")
    assert status == 0, output
    assert "main.py is kept as main.py.bak" in output and "Running Backlit" in output
    assert tree(board.root) == built("bd81a24", "micropython") | {"main.py.bak": b"mine"}
    assert not (board.root / "lib" / "backlit" / "settings").exists()  # it would hide the module
    assert board.registers[0x40058000] == 0  # any watchdog was stopped

    (board.root / "backlit_settings.bin").write_text("level")
    board.ran.clear()
    assert backlit("flash", "bd6592muv", "--port", board.port)[0] == 0
    assert board.ran == ["maintenance", "info"]
    kept = {"main.py.bak": b"mine", "backlit_settings.bin": b"level"}
    assert tree(board.root) == built("bd6592muv", "micropython") | kept


def test_a_failed_copy_says_so_and_a_second_run_mends_it(backlit, plug_in, tree, monkeypatch):
    board = plug_in()
    board.free_bytes = 9000
    status, output = backlit("flash", "bd81a24", "--port", board.port)
    assert status == 1 and "The copy stopped at lib/backlit/" in output
    assert "No space left" in output
    assert "backlit_board.py" not in tree(board.root)

    board.free_bytes = 1 << 30
    assert backlit("flash", "bd81a24", "--port", board.port)[0] == 0
    assert tree(board.root) == built("bd81a24", "micropython")


def test_circuitpython_is_paired_with_its_own_drive(backlit, plug_in, tree):
    other, board = plug_in(CIRCUITPYTHON, is_listed=True), plug_in(CIRCUITPYTHON, is_listed=True)
    (board.root / "main.py").write_text("mine")
    before = tree(board.root)
    assert backlit("flash", "bd9420f", "--port", board.port)[0] == 0
    assert tree(board.root) == before | built("bd9420f", "circuitpython")

    status, output = backlit("flash", "bd81a24", "--drive", board.root)
    assert status == 0 and "Running Backlit" in output and "BD81A24" in output
    assert (board.boots, other.received, list(tree(other.root))) == (2, b"", ["boot_out.txt"])


@pytest.mark.parametrize("is_named", [True, False])
def test_a_drive_with_no_port_is_copied_but_not_called_confirmed(backlit, plug_in, tree, is_named):
    board = plug_in(CIRCUITPYTHON)
    status, output = backlit("flash", "bd81a24", *(["--drive", board.root] if is_named else []))
    assert status == 0 and "Not confirmed" in output
    assert built("bd81a24", "circuitpython").items() <= tree(board.root).items()


def test_firmware_that_cannot_start_is_a_failure(backlit, plug_in):
    board = plug_in(CIRCUITPYTHON)
    board.boot_message = b"! the firmware cannot start (MemoryError: )\r\n"
    status, output = backlit("flash", "bd81a24", "--port", board.port, "--drive", board.root)
    assert status == 1 and "MemoryError" in output


@pytest.mark.parametrize(
    ("banner", "complaint"),
    [
        (MICROPYTHON.replace("1.25.0", "1.24.1"), "Update it to 1.25"),
        (MICROPYTHON.replace("RP2040", "RP2350"), "change mcu.type"),
        (MICROPYTHON.replace("RP2040", "STM32F405RG"), "no `machine.PWM` on an STM32"),
        (CIRCUITPYTHON, "name it with --drive"),
    ],
)
def test_an_unsuitable_board_is_left_as_it_was_and_running(
    backlit, plug_in, tree, banner, complaint
):
    board = plug_in(banner)
    before = tree(board.root)
    status, output = backlit("flash", "bd81a24", "--port", board.port)
    assert status == 2 and complaint in output
    assert (tree(board.root), board.boots) == (before, 1)


def test_a_design_with_errors_never_reaches_the_board(backlit, plug_in, tmp_path):
    board = plug_in()
    design = tmp_path / "board.toml"
    design.write_text((BOARDS_DIR / "bd81a24.toml").read_text().replace('"12V"', '"60V"'))
    status, output = backlit("flash", design, "--port", board.port)
    assert status == 1 and "Nothing was flashed" in output and "60" in output
    assert board.received == b""

    status, output = backlit("flash", design, "--port", board.port, "--force")
    assert status == 0 and output.index("60") < output.index("Running Backlit")
    assert "in spite of these errors" in output


def test_bytecode_replaces_the_sources_that_would_hide_it(backlit, plug_in, tree):
    board = plug_in(CIRCUITPYTHON)
    install(Drive(board.root), firmware_files(load_board("bd81a24"), "circuitpython"))
    assert backlit("flash", "bd81a24", "--port", board.port, "--drive", board.root)[0] == 0
    assert set(tree(board.root)) == {"boot_out.txt", *built("bd81a24", "circuitpython")}


@pytest.mark.parametrize("version", ["10.0.3", "9.2.8-12-g1a2b3c4"])
def test_an_untried_circuitpython_gets_source_and_is_told_why(backlit, plug_in, tree, version):
    board = plug_in(CIRCUITPYTHON.replace("9.2.8", version), is_listed=True)
    status, output = backlit("flash", "bd81a24", "--port", board.port)
    assert status == 0 and "has run only on 9.2.8" in output
    assert not [path for path in tree(board.root) if path.endswith(".mpy")]


def test_a_translated_circuitpython_is_not_waited_for(backlit, plug_in, monkeypatch):
    board = plug_in(CIRCUITPYTHON, is_listed=True)
    board.any_key, board.soft_reboot = "Drücke eine beliebige Taste.", "weicher reboot"
    timed_out = []

    def watched_lines(link, duration_s, lines=prompt._lines):
        yield from lines(link, duration_s)
        timed_out.append(duration_s)

    monkeypatch.setattr(prompt, "_lines", watched_lines)
    for _ in range(2):
        assert backlit("flash", "bd81a24", "--port", board.port)[0] == 0
    assert (board.boots, timed_out) == (2, [])


def test_what_the_platform_cannot_promise_is_explained(backlit, plug_in):
    board = plug_in(CIRCUITPYTHON, is_listed=True)
    board.missing = "watchdog,safe-storage"
    output = backlit("flash", "bd81a24", "--port", board.port)[1]
    assert "Missing watchdog: No watchdog" in output and "power cut" in output


def test_no_board_a_silent_board_and_a_wrong_drive(backlit, plug_in, tree, tmp_path, monkeypatch):
    status, output = backlit("flash", "bd81a24")
    assert status == 2 and "no board found" in output

    (tmp_path / "code.py").write_text("mine")
    status, output = backlit("flash", "bd81a24", "--drive", tmp_path)
    assert status == 2 and "not a CircuitPython drive" in output
    assert backlit("flash", "bd81a24", "--drive", tmp_path / "absent")[0] == 2
    assert tree(tmp_path) == {"code.py": b"mine"}

    board = plug_in()
    board.take = lambda character: None
    monkeypatch.setenv("BACKLIT_TIMEOUT", "0.2")
    status, output = backlit("flash", "bd81a24", "--port", board.port)
    assert status == 2 and "BACKLIT_TIMEOUT" in output
