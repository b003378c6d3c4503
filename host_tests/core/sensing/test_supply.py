"""A supply out of range stops the driver, and is nobody's fault."""

import pytest

from fault_rig import faults, has_risen, is_enabled, record_pins, reported, state
from rig import CHIPS, lit, say, simulate, variant, wait_for_state, wait_until

# Under and over each datasheet's operating range; a BD6592MUV must also be above the logic level.
OUT_OF_RANGE_V = {
    "bd93942f": (8.5, 37),
    "bd9420f": (8.5, 37),
    "bd6592muv": (3.1, 23.5),
    "bd81a24": (4.2, 37),
    "bd6142amuv": (3.9, 28.5),
}


@pytest.mark.parametrize("level", [1, 100])
@pytest.mark.parametrize("name", ["supply-low", "supply-high"])
@pytest.mark.parametrize("chip", CHIPS)
def test_a_supply_out_of_range_is_waited_out_with_no_retry(chip, name, level):
    simulation = lit(variant(chip, policy={"retries": 0}), level, seed=1)
    hardware = simulation.hardware
    light, vin_v = hardware.light, hardware.vin_v
    say(simulation, "watch on")
    hardware.set_supply(OUT_OF_RANGE_V[chip][name == "supply-high"])
    wait_until(simulation, lambda: not is_enabled(simulation), 100)
    simulation.wait(500)
    status = simulation.status()
    assert (status["state"], status["wait"], status["faults"]) == ("waiting", "supply", name)

    hardware.set_supply(vin_v)
    wait_for_state(simulation, "on")
    simulation.wait(500)
    assert hardware.light == pytest.approx(light, rel=0.02)
    assert (faults(simulation), reported(simulation)) == (set(), {name})
    assert simulation.status()["retries"] == "0"
    assert not hardware.violations


@pytest.mark.parametrize("dip_ms", [3, 10, 40])
@pytest.mark.parametrize("chip", CHIPS)
def test_a_brief_loss_of_supply_uses_no_retry_and_blames_no_string(chip, dip_ms):
    simulation = lit(variant(chip, policy={"retries": 0}), 80, seed=dip_ms)
    hardware = simulation.hardware
    light, vin_v = hardware.light, hardware.vin_v
    say(simulation, "watch on")
    for _ in range(2):
        hardware.set_supply(0)
        simulation.wait(dip_ms)
        hardware.set_supply(vin_v)
        simulation.wait(200)
        wait_for_state(simulation, "on")
        simulation.wait(501)
    assert reported(simulation) <= {"supply-low"}
    assert hardware.light == pytest.approx(light, rel=0.02)
    assert not hardware.violations


@pytest.mark.parametrize("chip", CHIPS)
def test_a_slow_sag_uses_no_retry_and_blames_no_string(chip):
    simulation = lit(variant(chip, policy={"retries": 0}), 100)
    hardware = simulation.hardware
    light, vin_v = hardware.light, hardware.vin_v
    say(simulation, "watch on")
    for step in range(-40, 41):
        hardware.set_supply(vin_v * abs(step) / 40)
        simulation.wait(50)
    wait_for_state(simulation, "on")
    simulation.wait(500)
    assert reported(simulation) == {"supply-low"}
    assert hardware.light == pytest.approx(light, rel=0.02)
    assert not hardware.violations


@pytest.mark.parametrize("is_high", [False, True])
@pytest.mark.parametrize("chip", CHIPS)
def test_no_pin_rises_until_the_supply_is_in_range(chip, is_high):
    simulation = simulate(variant(chip, policy={"boot": "on"}))
    vin_v = simulation.hardware.vin_v
    simulation.hardware.set_supply(OUT_OF_RANGE_V[chip][is_high])
    changes = record_pins(simulation)
    simulation.power_cycle()
    simulation.wait(3000)
    assert not has_risen(changes)
    assert state(simulation) == "waiting"
    simulation.hardware.set_supply(vin_v)
    wait_for_state(simulation, "on")
    assert not simulation.hardware.violations


@pytest.mark.parametrize("chip", CHIPS)
def test_a_step_within_the_range_leaves_the_light_alone(chip):
    simulation = lit(chip, 60, seed=2)
    vin_v = simulation.hardware.vin_v
    changes = record_pins(simulation)
    for share in (0.8, 1.3, 1):
        simulation.hardware.set_supply(share * vin_v)
        simulation.wait(300)
    assert changes == []
    assert faults(simulation) == set()
