"""The generic driver, which has three pins and no bus."""

import pytest

from benchmarks.pico_probes import HeapWatch

from .boards import quick_board
from .steps import boot, is_dark_since, light_up

CIE_LIGHT_AT_40 = ((40 + 16) / 116) ** 3
# From the board file's [driver].
SHORTEST_HIGH_NS, RESTART_NS = 10_000, 5e6


def test_it_lights_dims_restarts_and_reports_its_fault_pin(image):
    pico = boot(quick_board("generic"), image)
    light_up(pico, 100)
    assert pico.hardware.light == pytest.approx(1, rel=0.03)
    light_up(pico, 0.01)
    assert SHORTEST_HIGH_NS <= pico.pin("pwm").highs()[-1].width_ns < 1.6 * SHORTEST_HIGH_NS

    pico.command("off 0")
    pico.wait_until(lambda: not pico.pin("enable").level, 100)
    light_up(pico, 40)
    assert pico.hardware.light == pytest.approx(CIE_LIGHT_AT_40, rel=0.03)
    [rest] = pico.pin("enable").lows()
    assert rest.width_ns >= RESTART_NS

    assert pico.command("status")["faults"] == "none"
    pico.hardware.inject("open", 2)
    pico.wait_for_status(1000, faults="driver")
    pico.command("off 0")
    pico.wait(50)
    assert is_dark_since(pico, pico.now_ns - 20e6)
    assert pico.hardware.violations == []


def test_a_new_frequency_keeps_the_light_and_every_pulse_whole(image):
    pico = boot(quick_board("generic", {"driver.shortest_high": "1us"}), image)
    light_up(pico, 40)
    since_ns = pico.now_ns
    frequencies_hz = (2000, 100, 105, 1000)
    for frequency_hz in frequencies_hz:
        pico.command(f"freq {frequency_hz}")
        pico.wait(40)
        rises = pico.pin("pwm").rises()
        assert rises[-1] - rises[-2] == pytest.approx(1e9 / frequency_hz, rel=1e-3)
        assert pico.hardware.light == pytest.approx(CIE_LIGHT_AT_40, rel=0.03)
    whole_ns = [
        pytest.approx(CIE_LIGHT_AT_40 * 1e9 / hz, rel=0.02) for hz in (200, *frequencies_hz)
    ]
    assert all(pulse.width_ns in whole_ns for pulse in pico.pin("pwm").highs(since_ns))
    assert max(gap.width_ns for gap in pico.pin("pwm").lows(since_ns)) < 8.9e6  # as at 100 Hz

    with HeapWatch(pico) as heap:
        pico.command("set 90 100ms")
        pico.wait(130)
    assert heap.allocated_bytes == 0
    assert pico.hardware.light == pytest.approx(((90 + 16) / 116) ** 3, rel=0.03)
    assert len(pico.pin("enable").rises()) == 1 and pico.hardware.violations == []
