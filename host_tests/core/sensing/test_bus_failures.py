"""The supervisor's own parts fail: the ADCs, the DAC and their bus."""

import pytest

from fault_rig import (
    ISOLATING_CHIPS,
    faults,
    is_enabled,
    is_safe,
    record_enable,
    record_light,
    record_pins,
    reported,
    state,
    true_names,
    wait_for_fault,
)
from rig import CHIPS, DAC_CHIPS, lit, say, simulate, variant, wait_for_state, wait_until


def wait_until_well(simulation, limit_ms):
    wait_until(simulation, lambda: not simulation.program.backlight.faults, limit_ms)


@pytest.mark.parametrize("level", [0.01, 70])
@pytest.mark.parametrize("chip", CHIPS)
def test_a_lost_adc_is_reported_and_taken_back_with_the_light_untouched(chip, level):
    simulation = lit(chip, level, seed=2)
    say(simulation, "watch on")
    changes = record_pins(simulation)
    for addresses in [(), *((address,) for address in simulation.hardware.adcs)]:
        simulation.hardware.inject("adc-gone", *addresses)
        assert wait_for_fault(simulation, 100) == {"adc"}
        simulation.wait(700)
        simulation.hardware.repair()
        wait_until_well(simulation, 1000)
        simulation.wait(150)
        assert "unknown" not in simulation.command("taps")[0]
    assert reported(simulation) == {"adc"}
    assert changes == []


@pytest.mark.parametrize("chip", CHIPS)
def test_with_no_adc_from_boot_the_light_starts_stops_and_restarts_by_timers(chip):
    simulation = simulate(chip, seed=4)
    simulation.hardware.inject("adc-gone")
    simulation.power_cycle()
    for level in (0.01, 100):
        say(simulation, f"on {level} 0")
        wait_for_state(simulation, "on")
        simulation.wait(300)
        assert min(simulation.hardware.string_light) > 0
        assert faults(simulation) == {"adc"}
        say(simulation, "off 0")
    assert not simulation.hardware.violations


@pytest.mark.parametrize("chip", ISOLATING_CHIPS)
def test_a_string_that_broke_while_the_adc_was_lost_is_named_on_its_return(chip):
    simulation = lit(chip, 50)
    hardware = simulation.hardware
    hardware.inject("adc-gone")
    simulation.wait(100)
    hardware.inject("open", 3)
    simulation.wait(150)
    assert faults(simulation) <= {"adc", "driver"}
    for adc in hardware.adcs.values():
        adc.present = True
    simulation.wait(2500)
    assert faults(simulation) & true_names("open", 3)
    assert faults(simulation) <= true_names("open", 3) | {"driver"}


@pytest.mark.parametrize("chip", ["bd81a24", "bd6142amuv"])
def test_fault_pins_still_stop_the_driver_with_no_adc(chip):
    simulation = lit(chip, 50)
    simulation.hardware.inject("adc-gone")
    simulation.wait(100)
    simulation.hardware.inject("vout-short")
    wait_until(simulation, lambda: not is_enabled(simulation), 300)
    assert faults(simulation) == {"adc", "driver"}


@pytest.mark.parametrize("chip", CHIPS)
def test_a_lost_adc_does_not_prove_a_string_mended(chip):
    simulation = lit(chip, 50)
    simulation.hardware.inject("short", 1, 3)
    assert wait_for_fault(simulation) == {"led-short:1"}
    simulation.hardware.inject("adc-gone")
    say(simulation, "off 0", "on")
    simulation.wait(5000)
    assert "led-short:1" in faults(simulation)


@pytest.mark.parametrize("level", [0.01, 50, 100])
@pytest.mark.parametrize("chip", DAC_CHIPS)
def test_a_dac_that_has_reset_is_rewritten_within_100_ms(chip, level):
    simulation = lit(chip, level, seed=1)
    hardware = simulation.hardware
    say(simulation, "watch on")
    volts, light = hardware.dac_v, hardware.light
    for pause_ms in range(100, 160, 7):
        hardware.inject("dac-reset")
        assert hardware.dac_v != volts
        wait_until(simulation, lambda: hardware.dac_v == volts, 100)
        simulation.wait(pause_ms)
    assert hardware.light == pytest.approx(light, rel=0.01)
    assert reported(simulation) <= {"dac"}
    assert state(simulation) == "on"
    assert hardware.dac.eeprom_writes == 0
    assert not hardware.violations


@pytest.mark.parametrize("trouble", ["console flood", "lost ADC", "drain"])
def test_a_dac_is_rewritten_in_time_whatever_else_goes_on(trouble):
    simulation = lit("bd9420f", 1)
    hardware = simulation.hardware
    if trouble == "console flood":
        simulation.send(b"help\r" * 200)
    elif trouble == "lost ADC":
        hardware.inject("adc-gone")
    else:
        say(simulation, "off 0")
    simulation.wait(20)
    volts = hardware.dac_v
    hardware.inject("dac-reset")
    wait_until(simulation, lambda: hardware.dac_v == volts, 100)
    assert not hardware.violations


@pytest.mark.parametrize("chip", DAC_CHIPS)
def test_a_lost_dac_shuts_the_driver_down_until_it_answers(chip):
    simulation = lit(chip, 80)
    hardware = simulation.hardware
    light = hardware.light
    rises, _ = record_enable(simulation)
    hardware.inject("dac-gone")
    wait_until(simulation, lambda: is_safe(simulation), 100)
    simulation.wait(4000)
    assert faults(simulation) == {"dac"}
    assert not rises
    assert state(simulation) == "waiting"

    hardware.repair()
    wait_for_state(simulation, "on")
    simulation.wait(400)
    assert hardware.light == pytest.approx(light, rel=0.01)
    assert faults(simulation) == set()
    assert not hardware.violations


@pytest.mark.parametrize("failure", ["refuses_writes", "ignores_writes"])
@pytest.mark.parametrize("chip", DAC_CHIPS)
def test_a_dac_that_stops_taking_writes_in_a_fade_shuts_the_driver_down(chip, failure):
    simulation = lit(chip, 100)
    setattr(simulation.hardware.dac, failure, True)
    say(simulation, "set 60 1s")
    wait_until(simulation, lambda: is_safe(simulation), 100)
    assert faults(simulation) == {"dac"}
    assert not simulation.hardware.violations


@pytest.mark.parametrize("chip", DAC_CHIPS)
def test_no_restart_is_tried_with_a_lost_dac_left_at_full_current(chip):
    simulation = lit(chip, 100)
    lights = record_light(simulation)
    simulation.hardware.inject("dac-gone")
    say(simulation, "set 1 0", "off 0", "on")
    simulation.wait(100)
    lights.clear()
    simulation.wait(3000)
    assert max(lights) == 0
    assert not simulation.hardware.violations


@pytest.mark.parametrize("chip", DAC_CHIPS)
def test_a_stuck_bus_loses_the_dac_and_all_comes_back_with_it(chip):
    simulation = lit(chip, 80)
    light = simulation.hardware.light
    simulation.hardware.inject("i2c-stuck")
    simulation.wait(5)  # the transfer that finds it stuck stalls the loop for a second
    wait_until(simulation, lambda: is_safe(simulation), 100)
    simulation.wait(1000)
    assert "i2c" in faults(simulation)
    simulation.hardware.repair()
    wait_for_state(simulation, "on")
    simulation.wait(400)
    assert simulation.hardware.light == pytest.approx(light, rel=0.01)
    assert faults(simulation) == set()
    assert not simulation.hardware.violations


@pytest.mark.parametrize("chip", ["bd81a24", "bd6142amuv"])
def test_a_stuck_bus_leaves_a_board_with_no_dac_lit(chip):
    simulation = lit(variant(chip, dac=None), 80)
    changes = record_pins(simulation)
    simulation.hardware.inject("i2c-stuck")
    simulation.wait(1500)
    assert faults(simulation) - {"adc"} == {"i2c"}
    simulation.hardware.repair()
    wait_until_well(simulation, 1000)
    simulation.wait(500)
    assert faults(simulation) == set()
    assert changes == []


@pytest.mark.parametrize("kind", ["adc-gone", "dac-gone", "i2c-stuck"])
@pytest.mark.parametrize("chip", DAC_CHIPS)
def test_off_works_before_a_bus_failure_is_noticed_and_holds_after_its_repair(chip, kind):
    simulation = lit(chip, 80)
    simulation.hardware.inject(kind)
    say(simulation, "off 0")
    assert not is_enabled(simulation)
    wait_for_state(simulation, "off", 3000)
    changes = record_pins(simulation)
    simulation.hardware.repair()
    simulation.wait(1000)
    assert changes == []
    assert is_safe(simulation)
    assert faults(simulation) == set()
    assert not simulation.hardware.violations
