"""Faults that other projects have missed or never come back from."""

import pytest

from fault_rig import faults, is_safe, record_pins, state, wait_for_fault
from rig import CHIPS, STRINGS, lit, say, simulate, variant, wait_for_state, wait_until


def taps(simulation):
    return dict(pair.split("=") for pair in simulation.command("taps")[0].split()[1:])


@pytest.mark.parametrize("level", [1, 50, 100])
@pytest.mark.parametrize("chip", CHIPS)
def test_the_taps_report_an_led_pin_at_vout_that_no_flag_shows(chip, level):
    board = variant(chip, pins={"shdeten": "high"}) if chip == "bd81a24" else variant(chip)
    simulation = lit(board, level)
    hardware = simulation.hardware
    if chip == "bd6142amuv":
        hardware.stick_pin("fault", True)
    hardware.inject("short", 2, board.leds.series)
    assert wait_for_fault(simulation) == {"led-short:2"}
    simulation.wait(1500)
    assert {fault for fault in faults(simulation) if ":" in fault} == {"led-short:2"}
    assert not hardware.violations


@pytest.mark.parametrize("level", [1, 100])
@pytest.mark.parametrize("chip", CHIPS)
def test_a_replugged_panel_relights_on_clear(chip, level):
    simulation = lit(chip, level)
    hardware = simulation.hardware
    before = hardware.string_light
    for string in range(1, STRINGS[chip] + 1):
        hardware.inject("open", string)
    assert wait_for_fault(simulation)
    wait_for_state(simulation, "locked", 30_000)
    assert not any(fault.startswith(("led-short", "led-ground")) for fault in faults(simulation))
    hardware.repair()
    say(simulation, "clear")
    wait_for_state(simulation, "on")
    simulation.wait(1500)
    assert hardware.string_light == pytest.approx(before, rel=0.02)
    assert faults(simulation) == set()
    assert not hardware.violations


@pytest.mark.parametrize("unplugged_ms", [5, 30, 100])
@pytest.mark.parametrize("chip", CHIPS)
def test_a_panel_replugged_before_it_was_missed_relights_on_clear(chip, unplugged_ms):
    simulation = lit(chip, 100)
    hardware = simulation.hardware
    before = hardware.string_light
    for string in range(1, STRINGS[chip] + 1):
        hardware.inject("open", string)
    simulation.wait(unplugged_ms)
    hardware.repair()
    simulation.wait(1500)
    say(simulation, "clear")
    wait_for_state(simulation, "on")
    simulation.wait(500)
    assert hardware.string_light == pytest.approx(before, rel=0.02)
    assert faults(simulation) == set()


@pytest.mark.parametrize("clocks", [1, 5, 9])
@pytest.mark.parametrize("chip", CHIPS)
def test_a_bus_jammed_by_a_reset_is_clocked_free(chip, clocks):
    simulation = simulate(chip)
    simulation.hardware.inject("i2c-stuck", clocks)
    simulation.reset()
    simulation.wait(50)
    assert not simulation.hardware.bus.sda_held_low
    assert faults(simulation) == set()
    assert "unknown" not in taps(simulation).values()
    say(simulation, "on 50 0")
    wait_for_state(simulation, "on")
    assert not simulation.hardware.violations


@pytest.mark.parametrize("chip", CHIPS)
def test_a_bus_jammed_for_a_moment_leaves_the_light_alone(chip):
    simulation = lit(chip, 50)
    changes = record_pins(simulation)
    for pause_ms in range(30, 36):
        simulation.hardware.inject("i2c-stuck", 5)
        wait_until(simulation, lambda: not simulation.hardware.bus.sda_held_low, 100)
        simulation.wait(pause_ms)
    assert changes == []
    assert faults(simulation) == set()


@pytest.mark.parametrize("is_from_boot", [False, True])
@pytest.mark.parametrize("chip", CHIPS)
def test_a_bus_jammed_for_ever_is_reported_and_off_still_works(chip, is_from_boot):
    simulation = lit(chip, 50)
    simulation.hardware.inject("i2c-stuck")
    if is_from_boot:
        simulation.reset()
        say(simulation, "on")
    assert "i2c" in wait_for_fault(simulation, 100)
    simulation.wait(500)
    assert set(taps(simulation).values()) == {"unknown"}
    say(simulation, "off")
    wait_for_state(simulation, "off", 3000)
    assert is_safe(simulation)
    assert simulation.watchdog_resets == 0
    assert not simulation.hardware.violations


@pytest.mark.parametrize("slowness", [1.1, 2])
@pytest.mark.parametrize("chip", CHIPS)
def test_slow_conversions_swap_no_channels(chip, slowness):
    simulation = lit(chip, 100, seed=3)
    hardware = simulation.hardware
    for adc in hardware.adcs.values():
        adc.slowness = slowness
    hardware.inject("short", 2, 1)  # so that neighbouring channels differ
    simulation.wait(1200)  # a BD81A24 is restarted once, to see whether the string is whole
    for _ in range(20):
        simulation.wait(3)
        truth = {f"led{index + 1}": volts for index, volts in enumerate(hardware.led_pin_v)}
        truth |= {"vout": hardware.vout_v, "vin": hardware.vin_v}
        for name, volts in taps(simulation).items():
            if name != "reg":
                assert float(volts) == pytest.approx(truth[name], rel=0.03, abs=0.03), name
    assert faults(simulation) <= {"led-short:2"}


@pytest.mark.parametrize("chip", CHIPS)
def test_a_conversion_that_never_ends_gives_no_stale_value(chip):
    simulation = lit(chip, 50)
    hardware = simulation.hardware
    light = hardware.light
    for address, adc in hardware.adcs.items():
        adc.hung = True
        assert wait_for_fault(simulation, 100) == {"adc"}
        for _ in range(10):
            simulation.wait(33)
            unknown = {name for name, volts in taps(simulation).items() if volts == "unknown"}
            assert unknown == {
                n for n, tap in simulation.board.taps.items() if tap.address == address
            }
            assert faults(simulation) == {"adc"}
        hardware.repair()
        wait_until(simulation, lambda: not simulation.program.backlight.faults, 1000)
    assert state(simulation) == "on"
    assert hardware.light == pytest.approx(light)
