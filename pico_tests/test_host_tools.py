"""The real `backlit` command, and mpremote under it, against the emulated Pico's USB console."""

import json

import pytest

from backlit_tools.boardfile import load_board

from .boards import WATCHDOG_MS, board_text, quick_board
from .emulator.images import newest_image
from .emulator.pico import Pico, built_files
from .emulator.terminal import run_backlit
from .steps import boot, is_dark_since, light_up


def backlit(pico, *arguments):
    result = run_backlit(pico, *map(str, arguments))
    assert result.returncode == 0, result.stdout
    return result.stdout


def test_the_client_drives_the_light(image):
    pico = boot(quick_board("bd81a24"), image)
    backlit(pico, "on", "100", "0")
    pico.wait_for_status(state="on", level="100")
    status = json.loads(backlit(pico, "status", "--json"))
    assert (status["state"], status["level"]) == ("on", 100)
    assert pico.hardware.light == pytest.approx(1, rel=0.03)


def test_flash_to_a_blank_board_and_again_over_the_running_firmware(tmp_path):
    micropython = newest_image("micropython")
    path = tmp_path / "board.toml"
    path.write_text(board_text("bd81a24"), encoding="utf-8")
    board = load_board(path)
    own_files = {"notes.txt": b"the user's own"}
    pico = Pico(board, micropython, own_files)
    pico.wait(300)

    backlit(pico, "flash", path)
    assert pico.files() == own_files | built_files(board, micropython)
    assert pico.command("info")["name"] == board.name
    assert is_dark_since(pico, 0)

    light_up(pico, 37)
    pico.command("save")
    pico.wait(200)
    path.write_text(board_text("bd81a24").replace(board.name, "Second"), encoding="utf-8")
    started_ns = pico.now_ns
    backlit(pico, "flash", path)
    assert pico.files().items() >= built_files(load_board(path), micropython).items()
    assert pico.command("info")["name"] == "Second"
    assert pico.command("status")["target"] == "37"

    [dark_ns] = pico.pin("en").falls(started_ns)
    writes_ns = [time_ns for time_ns, _ in pico.chip.flash_commands if time_ns > started_ns]
    assert is_dark_since(pico, dark_ns + 1e6) and dark_ns < writes_ns[-1]
    assert writes_ns[-1] - dark_ns > 2 * WATCHDOG_MS * 1e6, "the copy must outlast the watchdog"
    assert "watchdog" not in [cause for _, cause in pico.chip.resets]
    light_up(pico, 40)
    assert pico.hardware.violations == []
