"""A Pico that holds the first release gets this one. Copying is slow, so each way is tried once."""

import pytest

from backlit_tools.boardfile import load_board
from backlit_tools.deploy.drive import Drive
from backlit_tools.deploy.generated import entry_point
from backlit_tools.deploy.install import install

from .emulator.images import find_images, newest_image, read_tree
from .emulator.pico import BOOT_TIMEOUT_MS, Pico, built_files
from .emulator.terminal import run_backlit, run_mpremote
from .first_release import ROOT, first_release_files
from .steps import is_dark_since, light_up

BOARD = load_board("bd81a24")


def old_pico(image, files):
    pico = Pico(BOARD, image, files)
    pico.wait_for_boot()
    light_up(pico, 37)
    pico.command("boot on")
    pico.command("save")
    pico.wait(100)
    with pytest.raises(RuntimeError, match="err"):
        pico.command("freq")
    return pico


def check_is_new_and_remembers(pico):
    assert pico.command("freq")["freq"] == "200"
    pico.wait_for_status(state="on", level="37")
    pico.wait(30)
    assert pico.hardware.light == pytest.approx(((37 + 16) / 116) ** 3, rel=0.03)
    assert pico.hardware.violations == []


def test_flash_on_micropython(tmp_path):
    image = find_images("micropython")[0]
    pico = old_pico(image, first_release_files("bd81a24", "micropython", tmp_path))
    result = run_backlit(pico, "flash", "bd81a24")
    assert result.returncode == 0, result.stdout
    assert pico.files().keys() == {"backlit_settings.bin", *built_files(BOARD, image)}
    check_is_new_and_remembers(pico)


def test_flash_on_circuitpython(circuitpython, tmp_path):
    """The emulator has no USB drive, so the copy is made in a folder and put into its flash."""
    pico = old_pico(circuitpython, first_release_files("bd81a24", "circuitpython", tmp_path))
    pico.command("maintenance")
    install(Drive(tmp_path / "built"), built_files(BOARD, circuitpython))
    assert read_tree(tmp_path / "built") == built_files(BOARD, circuitpython)
    pico.replace_files(read_tree(tmp_path / "built"))
    pico.chip.reset()
    pico.wait_for_boot()
    check_is_new_and_remembers(pico)


def test_mip_install_runs_under_the_old_entry_point_and_board_module(tmp_path):
    old_files = first_release_files("bd81a24", "micropython", tmp_path)
    pico = old_pico(newest_image("micropython"), old_files)
    pico.command("maintenance")
    pico.wait(50)
    result = run_mpremote(pico, "mip", "install", str(ROOT / "package.json"))
    assert result.returncode == 0, result.stdout
    assert (
        pico.files().items() >= old_files.items()
    )  # all is still there, and none of it in the way
    pico.chip.reset()
    pico.wait_for_boot()
    check_is_new_and_remembers(pico)


def test_bytecode_under_another_circuitpython_stays_dark_and_says_so(circuitpython):
    files = built_files(BOARD, circuitpython) | {"code.py": entry_point(BOARD, (8, 2, 10))}
    pico = Pico(BOARD, circuitpython, files)
    said = pico.read_until(rb"! [^\n]*\n", BOOT_TIMEOUT_MS)
    assert "built for CircuitPython 8.2.10" in said and "backlit flash" in said
    assert [pin.record.level for pin in pico.pins.controls.values()] == [False, False]
    assert is_dark_since(pico, 0)
