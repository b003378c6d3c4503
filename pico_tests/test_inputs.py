"""The host's pins, the UART, a button and the MCU's ADC, all on one board."""

import re

import pytest

from .boards import BUTTON, EVERY_INPUT, HOST_ENABLE, HOST_FAULT, HOST_PWM, quick_board
from .emulator.pico import Pico
from .steps import boot, is_dark_since, light_up

CTRL_C = b"\x03"


def ask_on_uart(pico, line):
    pico.uart.received.clear()
    pico.uart.send(line + b"\r")
    pico.wait_until(lambda: re.search(rb"\n(ok|err)[^\n]*\n", pico.uart.received), 500)
    return pico.uart.received.decode()


def press_the_button(pico):
    for level in (False, None):
        pico.host.drive(BUTTON, level)
        pico.wait(80)


def test_each_input_moves_the_light(image):
    pico = Pico(quick_board("bd81a24", EVERY_INPUT), image)
    host, hardware = pico.host, pico.hardware
    host.drive(HOST_PWM, True)
    pico.wait_for_boot()
    pico.command("on")
    pico.wait(100)
    assert is_dark_since(pico, 0), "an enable line that nothing drives is low"

    host.drive(HOST_ENABLE, True)
    pico.wait_for_status(state="on")
    for duty, frequency_hz in [(0.4, 100), (0.75, 5000)]:
        host.pulse(HOST_PWM, duty, frequency_hz)
        pico.wait(200)
        since_ns = pico.now_ns
        pico.wait(40)
        assert pico.pin("pwm").duty(since_ns) == pytest.approx(duty, abs=0.005)
    host.pulse(HOST_PWM, 0.75, 500)  # less work for the emulator

    pico.skip_output()
    usb_bytes = len(pico.usb.received)
    assert "\nok" in ask_on_uart(pico, b"set 30 0")
    assert " target=30 " in ask_on_uart(pico, b"status")
    assert len(pico.usb.received) == usb_bytes, "a reply goes to whoever asked"

    hardware.set_knob(0.8)
    pico.wait(500)
    assert float(pico.command("status")["target"]) == pytest.approx(80, abs=2)

    press_the_button(pico)
    pico.wait_for_status(state="off")
    press_the_button(pico)
    pico.wait_for_status(state="on")

    assert not host.is_driven(HOST_FAULT)
    hardware.inject("open", 3)
    pico.wait_until(lambda: host.is_pulled_low(HOST_FAULT), 1500)

    host.drive(HOST_ENABLE, False)
    pico.wait(10)
    assert hardware.light == 0
    driven = {gpio for gpio in range(5, 23) if host.is_driven(gpio)}
    assert driven <= {HOST_FAULT, pico.board.control.tx}, "nor the pin that lends its slice"
    assert hardware.violations == [] and pico.chip.resets == []


def test_ctrl_c_does_not_end_a_firmware_that_forbids_it(image):
    pico = boot(quick_board("generic", {"control.interrupt": False}), image)
    light_up(pico, 40)
    can_forbid = "interrupt-off" not in pico.command("info")["missing"]
    assert can_forbid == (image.runtime == "micropython")
    if not can_forbid:
        pico.hardware.program_ended()
    pico.usb.send(CTRL_C)
    if can_forbid:
        pico.wait(50)
        assert pico.pin("enable").falls() == []
    else:
        pico.wait_for_boot()
    pico.usb.send(b"\r")
    pico.wait(20)
    pico.skip_output()
    light_up(pico, 50)

    pico.command("maintenance")
    pico.wait(300)
    pico.usb.send(b"\r")
    pico.read_until(rb">>> ")
    assert pico.hardware.violations == []
