"""A build's main.py under MicroPython, and every way out of it."""

import re
import shutil

import pytest

from backlit_tools.boardfile import load_board
from backlit_tools.deploy import build_tree
from backlit_tools.deploy.generated import entry_point

from .bench import Bench
from .interpreter import BoardError

BOARD = load_board("bd6592muv")  # the quickest to start
RSTB = BOARD.pins["rstb"]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    directory = tmp_path_factory.mktemp("build")
    build_tree(BOARD, "micropython", directory)
    return directory


@pytest.fixture
def drive(built, tmp_path):
    return shutil.copytree(built, tmp_path, dirs_exist_ok=True)


@pytest.fixture
def boot(drive, start_interpreter):
    def boot_():
        board = start_interpreter(Bench(BOARD, call_us=100))
        board.start("exec(open('main.py').read())")
        return board

    return boot_


@pytest.fixture
def lit(boot):
    board = boot()
    board.type(b"on 96 0\r")
    board.wait(200)
    assert board.take_console().startswith(b"! boot ")
    assert board.mcu.hardware.light == pytest.approx(0.9, abs=0.03)
    assert board.mcu.watchdog_ms == 2000
    return board


def test_enable_and_then_the_rest_go_low_before_any_import(drive, boot):
    (drive / "backlit_board.py").write_text("import time\ntime.sleep(1)")
    board = boot()
    board.wait(500)
    assert board.mcu.is_safe()
    first_changes = {gpio: board.mcu.changes[gpio][0][0] for gpio in board.mcu.controls}
    assert min(first_changes, key=first_changes.get) == RSTB
    assert max(first_changes.values()) < 1e6


@pytest.mark.parametrize("error", [KeyboardInterrupt, SystemExit, RuntimeError])
def test_ctrl_c_a_soft_reset_and_a_bug_all_leave_it_safe(lit, error):
    lit.raise_in_next_call(error)
    with pytest.raises(BoardError, match=error.__name__):  # mpremote needs Ctrl-C to get through
        lit.finish()
    assert lit.mcu.is_safe()
    said = b"! the firmware stopped (RuntimeError: from the test)" in lit.take_console()
    assert said == (error is RuntimeError)


def test_a_second_ctrl_c_during_the_clean_up_still_leaves_it_safe(lit):
    lit.raise_in_next_call(KeyboardInterrupt)
    while lit.mcu.state(RSTB):
        lit.wait(0.01)
    assert not lit.mcu.is_safe()
    lit.raise_in_next_call(KeyboardInterrupt)
    with pytest.raises(BoardError, match="KeyboardInterrupt"):
        lit.finish()
    assert lit.mcu.is_safe()


def test_maintenance_ends_in_order_and_leaves_no_watchdog(lit):
    lit.type(b"maintenance\r")
    lit.finish()
    assert lit.mcu.is_safe()
    assert lit.mcu.hardware.violations == []
    assert b"\r\nok" in lit.take_console()


def test_every_command_works_once_setting_up_is_let_go_of(lit):
    def ask(line):
        lit.type(line.encode() + b"\r")
        said = b""
        while not re.search(rb"\n(ok|err)[^\n]*\n", said):
            assert lit.is_busy, said
            lit.wait(10)
            said += lit.take_console()
        return said.decode()

    listed = re.findall(r"^([a-z]+)\b", ask("help").partition("\n")[2], flags=re.MULTILINE)
    assert {"status", "selftest"} <= set(listed)
    for line in (*listed, "on 50 0", "freq 300", "set 20 50ms", "status"):
        if line not in ("maintenance", "ok"):
            ask(line)
    assert lit.mcu.hardware.violations == []


def test_the_library_can_be_set_up_again_at_the_repl(lit):
    lit.type(b"maintenance\r")
    lit.finish()
    lit.run("from backlit.backlight import Backlight\nfrom backlit.ports.micropython import Port")
    assert lit.run(f"BOARD = {BOARD.values()}\nreturn Backlight(BOARD, Port(BOARD)).state") == "off"


def test_the_restart_wait_runs_while_the_library_loads(drive, start_interpreter):
    slow = load_board("bd6142amuv")
    build_tree(slow, "micropython", drive)
    (drive / "lib/backlit/__init__.py").write_text("import time\ntime.sleep(5)\n__version__ = '0'")
    board = start_interpreter(Bench(slow, call_us=100))
    board.start("exec(open('main.py').read())")
    board.type(b"on 50 0\r")
    board.wait(5040)
    assert board.mcu.state(slow.pins["enable"]) is True
    assert board.mcu.hardware.violations == []


def test_bytecode_for_another_runtime_version_stays_dark_and_says_so(drive, boot):
    (drive / "main.py").write_bytes(entry_point(BOARD, (9, 2, 8)))
    board = boot()
    board.wait(100)
    assert b"built for CircuitPython 9.2.8" in board.take_console()
    assert board.mcu.is_safe()


DAMAGE = {
    "missing": lambda path: path.unlink(),
    "empty": lambda path: path.write_bytes(b""),
    "cut-short": lambda path: path.write_bytes(path.read_bytes()[:300]),
    "binary": lambda path: path.write_bytes(bytes(range(255, -1, -1))),
    "one-digit": lambda path: path.write_bytes(path.read_bytes().replace(b"3.3", b"3.2", 1)),
}


@pytest.mark.parametrize(
    ("path", "damage", "problem"),
    [
        *(("backlit_board.py", damage, "backlit_board.py is missing or") for damage in DAMAGE),
        ("lib/backlit/program.mpy", "missing", "the firmware cannot start"),
        ("lib/backlit/chips/bd6592muv.mpy", "binary", "the firmware cannot start"),
    ],
)
def test_a_damaged_file_keeps_it_dark_and_saying_so(drive, boot, path, damage, problem):
    DAMAGE[damage](drive / path)
    board = boot()
    board.type(b"on 100\r")
    board.wait(3000)
    lines = [line for line in board.take_console().decode().splitlines() if line]
    assert len(lines) >= 2  # again, for a host that connects later
    assert all(line.startswith(f"! {problem}") and "backlit flash" in line for line in lines)
    assert board.mcu.is_safe()
    assert all(board.mcu.pulses(gpio) == [] for gpio in board.mcu.controls)

    board.raise_in_next_call(KeyboardInterrupt)
    with pytest.raises(BoardError, match="KeyboardInterrupt"):
        board.finish()
