"""However the program ends, the light goes off, and the next start keeps the rules."""

import pytest

from .boards import WATCHDOG_MS, quick_board
from .emulator.pico import BOOT_TIMEOUT_MS, Pico, built_files
from .steps import boot, is_dark_since, light_up

CTRL_C, CTRL_D = b"\x03", b"\x04"


@pytest.fixture
def pico(image):
    return boot(quick_board("bd81a24"), image)


def answers_at_the_repl(pico):
    pico.usb.send(b"\r")  # CircuitPython wants a key first
    pico.read_until(rb">>> ")
    pico.usb.send(b"6 * 7\r")
    return pico.read_until(rb"42\r\n")


def test_ctrl_c_at_90_percent_duty_then_a_soft_reset(pico):
    light_up(pico, 96)
    pwm = pico.pin("pwm")
    assert pwm.duty(pico.now_ns - 20e6) == pytest.approx(0.9, abs=0.005)
    pico.wait_until(lambda: not pwm.level, 10, step_ms=0.1)
    pico.wait_until(lambda: pwm.level, 10, step_ms=0.1)
    interrupted_ns = pico.now_ns  # early in a pulse, where merely halting the timer leaves it high
    pico.hardware.program_ended()
    pico.usb.send(CTRL_C)
    pico.wait(2 * WATCHDOG_MS)
    assert is_dark_since(pico, interrupted_ns + 5e6)
    assert pico.chip.resets == []
    assert answers_at_the_repl(pico)

    pico.usb.send(CTRL_D)
    pico.wait_for_boot()
    assert is_dark_since(pico, interrupted_ns + 5e6)
    light_up(pico, 40)
    assert pico.hardware.violations == []


def test_maintenance_shuts_down_and_stops_the_watchdog(pico):
    light_up(pico, 40)
    pico.command("maintenance")
    pico.wait_until(lambda: not pico.pin("en").level, 500)
    pico.wait(2 * WATCHDOG_MS)
    assert is_dark_since(pico, pico.now_ns - WATCHDOG_MS * 1e6)
    assert pico.chip.resets == []
    assert answers_at_the_repl(pico)
    assert pico.hardware.violations == []


def test_the_watchdog_ends_a_hung_loop(pico):
    light_up(pico, 96)
    hung_ns = pico.now_ns
    pico.chip.hang()
    pico.wait_until(lambda: pico.chip.resets, 2 * WATCHDOG_MS)
    [(reset_ns, cause)] = pico.chip.resets
    assert cause == "watchdog"
    assert 0.5 * WATCHDOG_MS < (reset_ns - hung_ns) / 1e6 <= WATCHDOG_MS
    assert pico.pin("en").falls() == [reset_ns]  # nothing but the reset put the light out

    pico.wait_for_boot()
    assert is_dark_since(pico, reset_ns)
    pico.usb.send(b"log\r")
    assert "watchdog" in pico.read_until(rb"\nok[^\n]*\n")
    light_up(pico, 40)
    assert pico.hardware.violations == []


def test_the_level_survives_a_reset(pico):
    light_up(pico, 37)
    pico.command("boot last")
    pico.command("save")
    pico.wait(200)
    light = pico.hardware.light
    pico.chip.reset()
    pico.wait_for_boot()
    pico.wait_for_status(state="on", level="37")
    pico.wait(20)
    assert pico.hardware.light == pytest.approx(light, rel=0.001)
    assert len(pico.pin("en").rises()) == 2
    assert pico.hardware.violations == []


@pytest.mark.parametrize("damage", ["missing", "cut short", "one digit changed"])
def test_a_damaged_board_module_leaves_the_pins_low_and_says_so(image, damage):
    board = quick_board("bd6142amuv")
    files = built_files(board, image)
    [path] = [path for path in files if "backlit_board" in path]
    whole = files.pop(path)
    if damage == "cut short":
        files[path] = whole[: len(whole) // 2]
    elif damage == "one digit changed":
        files[path] = whole.replace(b"36000", b"16000")
        assert files[path] != whole
    pico = Pico(board, image, files)
    said = pico.read_until(rb"! [^\n]*\n", BOOT_TIMEOUT_MS)
    assert "missing or damaged" in said and "backlit flash" in said
    pico.wait(2 * WATCHDOG_MS)
    assert [pin.record.level for pin in pico.pins.controls.values()] == [False, False]
    assert is_dark_since(pico, 0)
    assert pico.chip.resets == []
