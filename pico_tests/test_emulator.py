"""The harness is a fair witness: little programs with known effects are seen as they are."""

import re

import pytest

from backlit_tools.errors import BacklitError

from .boards import quick_board
from .emulator.heap import Heap
from .emulator.images import find_images, newest_image
from .emulator.pico import BOOT_TIMEOUT_MS, Pico


def run_program(source, image=None, chip="bd6142amuv"):
    # What is printed before USB is up is lost.
    source = f"import time\ntime.sleep(0.2)\n{source}\nprint('done')\ntime.sleep(99)"
    pico = Pico(
        quick_board(chip), image or newest_image("micropython"), {"main.py": source.encode()}
    )
    return pico, pico.read_until(rb"done\r\n", BOOT_TIMEOUT_MS)


def test_missing_images_are_named_with_where_to_get_them(tmp_path, monkeypatch):
    monkeypatch.setenv("BACKLIT_IMAGES", str(tmp_path))
    with pytest.raises(BacklitError, match=r"(?s)micropython\.org.*circuitpython\.org"):
        find_images("micropython", "circuitpython")


def test_a_careless_program_breaks_rules_and_its_short_pulses_are_recorded():
    pico, _ = run_program(
        "from machine import PWM, Pin\n"
        "Pin(2, Pin.OUT, value=1)\n"  # with the DAC still at mid-scale
        "PWM(Pin(4), freq=200, duty_ns=3000)"
    )
    pico.wait(200)
    assert {"analog-range", "pulse-width"} <= {each.rule for each in pico.hardware.violations}
    assert pico.pin("pwm").highs()[-1].width_ns == pytest.approx(3000, abs=80)
    assert pico.pin("pwm").duty(pico.now_ns - 50e6) == pytest.approx(3e-6 * 200, rel=0.03)


def test_i2c_bytes_take_their_time_on_the_wire():
    pico, output = run_program(
        "from machine import I2C, Pin\n"
        "from time import ticks_us\n"
        "bus = I2C(0, sda=Pin(0), scl=Pin(1), freq=400_000)\n"
        "def timed(data):\n"
        "    start = ticks_us(); bus.writeto(0x62, data); return ticks_us() - start\n"
        "print(bus.scan(), timed(b'\\x04\\0' * 11) - timed(b'\\x04\\0'))"
    )
    found, _, extra_us = output.splitlines()[0].rpartition(" ")
    assert found == str([0x48, 0x49, 0x4A, 0x62])
    assert int(extra_us) == pytest.approx(20 * 22.5, rel=0.05)
    assert pico.hardware.dac_v == pytest.approx(3.3 / 4, rel=0.01)


def test_the_heap_is_read_as_the_runtime_reports_it(image):
    source = "import gc\nkept = [bytearray(500) for _ in range(80)]\nprint('used', gc.mem_alloc())"
    pico, output = run_program(source, image)
    reported = int(re.search(r"used (\d+)", output)[1])
    assert reported > 40_000
    assert Heap(pico.chip).used_bytes == pytest.approx(reported, abs=64)
