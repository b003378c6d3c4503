"""Naming the fault on boards with every tap, whenever and however it comes."""

import pytest

from fault_rig import (
    ISOLATING_CHIPS,
    break_string,
    faults,
    is_safe,
    record_pins,
    reported,
    seed_that_reads,
    state,
    true_names,
    wait_for_fault,
    with_strings,
)
from rig import CHIPS, STRINGS, lit, say, simulate, variant, wait_for_state, wait_until

KINDS = ("open", "short", "ground")


def watched(board, level, seed=None):
    simulation = lit(board, level, seed)
    say(simulation, "watch on")
    return simulation


def assert_named(simulation, kind, string, limit_ms=1000):
    wait_for_fault(simulation, limit_ms)
    simulation.wait(600)
    assert reported(simulation)
    assert reported(simulation) <= true_names(kind, string)
    assert not simulation.hardware.violations


@pytest.mark.parametrize("level", [65, 90])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("chip", CHIPS)
def test_at_middle_duties(chip, kind, level):
    simulation = watched(variant(chip, dimming={"mode": "pwm"}), level, seed=level)
    break_string(simulation, kind, 3)
    assert_named(simulation, kind, 3)


@pytest.mark.parametrize(("start", "end"), [(1, 100), (100, 1)])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("chip", CHIPS)
def test_in_a_fade(chip, kind, start, end):
    simulation = watched(chip, start, seed=start)
    say(simulation, f"set {end} 1500ms")
    simulation.wait(400)
    break_string(simulation, kind, 2)
    assert_named(simulation, kind, 2)


@pytest.mark.parametrize("level", [1, 100])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("chip", CHIPS)
def test_for_a_fault_already_there_at_power_up(chip, kind, level):
    simulation = simulate(chip, seed=level)
    break_string(simulation, kind, 3)
    simulation.power_cycle()
    say(simulation, "watch on", f"on {level} 0")
    wait_for_state(simulation, "starting")
    assert_named(simulation, kind, 3, 2000)


@pytest.mark.parametrize("level", [1, 100])
@pytest.mark.parametrize("kind", ["open", "ground"])
@pytest.mark.parametrize("is_grounded", [False, True])
def test_bd93942f_at_power_up_however_it_finds_unused_pins(is_grounded, kind, level):
    simulation = simulate(
        "bd93942f", seed_that_reads("bd93942f", "unused-pins-grounded", is_grounded)
    )
    break_string(simulation, kind, 2)
    say(simulation, "watch on", f"on {level} 0")
    assert_named(simulation, kind, 2, 3000)


@pytest.mark.parametrize("chip", CHIPS)
def test_with_the_panel_unplugged_at_power_up(chip):
    simulation = simulate(chip)
    for string in range(1, STRINGS[chip] + 1):
        break_string(simulation, "open", string)
    say(simulation, "watch on", "on 30 0")
    wait_for_state(simulation, "locked", 30_000)
    assert not any(name.startswith(("led-short", "led-ground")) for name in reported(simulation))
    assert not simulation.hardware.violations


@pytest.mark.parametrize("level", [10, 100])
@pytest.mark.parametrize(
    ("first", "second"), [("open", "short"), ("short", "open"), ("open", "ground")]
)
@pytest.mark.parametrize("chip", ISOLATING_CHIPS)
def test_for_a_second_fault_after_a_first(chip, first, second, level):
    simulation = watched(chip, level, seed=9)
    break_string(simulation, first, 1)
    simulation.wait(1000)
    break_string(simulation, second, 4)
    simulation.wait(1200)
    named = {name for name in reported(simulation) if ":" in name}
    assert named & true_names(first, 1)
    assert named & true_names(second, 4)
    assert named <= true_names(first, 1) | true_names(second, 4)
    assert not simulation.hardware.violations


@pytest.mark.parametrize("kinds", [("open", "open"), ("short", "short"), ("open", "ground")])
@pytest.mark.parametrize("chip", CHIPS)
def test_for_two_faults_at_once(chip, kinds):
    simulation = watched(chip, 50, seed=10)
    break_string(simulation, kinds[0], 2)
    break_string(simulation, kinds[1], 3)
    simulation.wait(1200)
    assert faults(simulation)
    assert reported(simulation) <= true_names(kinds[0], 2) | true_names(kinds[1], 3) | {"driver"}
    if state(simulation) == "on":
        assert {name[-2:] for name in faults(simulation)} == {":2", ":3"}


@pytest.mark.parametrize("levels", [(100, 1, 40), (0.01, 100, 0), (30, 0, 80)])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("phase", ["aligned", "staggered"])
def test_in_zones_at_different_levels(phase, kind, levels):
    simulation = watched(variant("bd9420f", dimming={"phase": phase}), 50, seed=11)
    say(simulation, *(f"zone {zone + 1} {level} 0" for zone, level in enumerate(levels)))
    simulation.wait(500)
    assert reported(simulation) == set()
    break_string(simulation, kind, 2)
    assert_named(simulation, kind, 2)


@pytest.mark.parametrize("kind", KINDS)
def test_a_fault_in_a_dark_zone_is_named_once_it_is_lit_at_the_latest(kind):
    simulation = watched("bd9420f", 50)
    say(simulation, "zone 2 0 0")
    simulation.wait(200)
    break_string(simulation, kind, 4)
    simulation.wait(600)
    say(simulation, "zone 2 50 0")
    simulation.wait(1000)
    # In the dark, open and grounded look alike; once lit, a grounded pin stops the whole chip.
    named = reported(simulation) - ({"driver"} if kind == "ground" else set())
    assert named
    assert named <= true_names(kind, 4)
    assert not simulation.hardware.violations


@pytest.mark.parametrize("is_so", [False, True])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(
    ("chip", "reading"),
    [("bd93942f", "unused-pins-grounded"), ("bd6142amuv", "unused-pins-raise-fault")],
)
def test_with_unused_channels_by_either_reading_of_the_datasheet(chip, reading, kind, is_so):
    simulation = simulate(with_strings(chip, 3), seed_that_reads(chip, reading, is_so))
    say(simulation, "watch on", "on 50 0")
    simulation.wait(2000)
    assert (state(simulation), reported(simulation)) == ("on", set())
    break_string(simulation, kind, 3)
    assert_named(simulation, kind, 3)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("chip", ["bd9420f", "bd6592muv", "bd81a24"])
def test_with_unused_channels(chip, kind):
    simulation = watched(with_strings(chip, 3), 50, seed=12)
    simulation.wait(1000)
    assert faults(simulation) == set()
    break_string(simulation, kind, 3)
    assert_named(simulation, kind, 3)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("chip", CHIPS)
def test_no_output_changes_before_the_fault_is_named(chip, kind):
    simulation = lit(chip, 30, seed=13)
    hardware = simulation.hardware
    changes, dac_v = record_pins(simulation), hardware.dac_v
    break_string(simulation, kind, 1)
    for _ in range(1000):
        assert (changes, hardware.dac_v) == ([], dac_v)
        simulation.wait(1)
        if simulation.program.backlight.faults:
            break
    assert faults(simulation) & true_names(kind, 1)


@pytest.mark.parametrize("level", [0.01, 50, 100])
@pytest.mark.parametrize("chip", CHIPS)
def test_an_output_short_is_named_and_blamed_on_no_string(chip, level):
    simulation = watched(chip, level, seed=14)
    simulation.hardware.inject("vout-short")
    wait_until(simulation, lambda: is_safe(simulation), 1000)
    simulation.wait(50)
    assert reported(simulation) == {"vout-short"}


@pytest.mark.parametrize("level", [0.01, 50, 100])
@pytest.mark.parametrize("chip", CHIPS)
def test_overheating_is_reported_and_the_light_returns_when_it_has_cooled(chip, level):
    simulation = watched(chip, level, seed=15)
    light = simulation.hardware.light
    simulation.hardware.inject("overtemp")
    wait_for_fault(simulation, 3000)  # with no flag, it shows only once VOUT has bled away
    simulation.hardware.repair()
    simulation.wait(50)
    assert reported(simulation) in ({"overcurrent-or-thermal"}, {"driver"})
    wait_until(simulation, lambda: not simulation.program.backlight.faults, step_ms=10)
    wait_for_state(simulation, "on")
    simulation.wait(600)
    assert simulation.hardware.light == pytest.approx(light, rel=0.02)
    assert faults(simulation) == set()
    assert not simulation.hardware.violations


@pytest.mark.parametrize("delay_ms", range(0, 8, 2))
@pytest.mark.parametrize("seed", [786, 576])
def test_a_bright_zone_that_floats_when_the_chip_overheats_is_not_shorted(seed, delay_ms):
    simulation = watched("bd9420f", 1, seed)
    say(simulation, "zone 1 100 0", "zone 3 0 0")
    simulation.wait(400 + delay_ms)
    simulation.hardware.inject("overtemp")
    wait_for_fault(simulation, 3000)
    simulation.wait(50)
    assert reported(simulation) == {"driver"}
