from dataclasses import replace

import pytest

from .boards import quick_board
from .steps import boot, light_up


def wait_for_faults(pico):
    pico.wait_until(lambda: pico.command("status")["faults"] != "none", 1000, step_ms=20)
    return pico.command("status")["faults"]


def test_a_fault_is_seen_by_a_pin_alone(image):
    pico = boot(replace(quick_board("bd81a24"), taps={}), image)
    light_up(pico, 100)
    pico.wait(100)
    assert pico.command("status")["faults"] == "none"
    pico.hardware.inject("short", 2, 3)
    pico.wait_until(lambda: not pico.hardware.read_pin("fail2"), 500)
    assert wait_for_faults(pico) == "driver"  # with no taps, nothing says which string
    assert pico.hardware.violations == []


def test_a_fault_is_seen_by_taps_alone_and_the_other_strings_stay_lit(image):
    pico = boot(quick_board("bd93942f"), image)
    assert not pico.pins.faults
    light_up(pico, 50)
    pico.wait(100)
    assert pico.command("status")["faults"] == "none"
    pico.hardware.inject("short", 2, 3)
    assert wait_for_faults(pico) == "led-short:2"
    assert pico.command("status")["state"] == "on"
    assert all(pico.hardware.string_light[index] > 0.1 for index in (0, 2, 3))
    assert pico.hardware.violations == []


def test_a_stuck_bus_is_clocked_free_and_an_open_string_is_then_named(image):
    board = quick_board("bd81a24")
    # CircuitPython spends a second on the transfer that finds the bus stuck.
    pico = boot(replace(board, policy=replace(board.policy, watchdog=2.0)), image)
    light_up(pico, 50)
    pico.hardware.inject("i2c-stuck", 5)
    pico.wait_until(lambda: not pico.hardware.bus.sda_held_low, 1500)
    pico.wait_for_status(state="on", faults="none")
    pico.hardware.inject("open", 3)
    pico.wait_for_status(1000, faults="led-open:3")
    assert pico.chip.resets == []
    assert pico.hardware.violations == []


# A BD6142AMUV cuts the string off at once, and with fewer LEDs shorted it could pass for whole.
@pytest.mark.parametrize(("chip", "leds"), [("bd81a24", 3), ("bd6142amuv", 5)])
def test_a_string_is_named_while_a_fade_competes_for_the_loop(image, chip, leds):
    pico = boot(quick_board(chip), image)
    light_up(pico, 50)
    pico.command("set 10 3s")
    pico.wait(50)
    pico.hardware.inject("short", 2, leds)
    pico.wait(300)
    status = pico.command("status")
    assert status["faults"] == "led-short:2"
    assert 40 < float(status["level"]) < 46
    assert pico.hardware.violations == []
