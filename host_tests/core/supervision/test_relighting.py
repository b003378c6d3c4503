"""Recovery without a person: shaken connectors, dips, and lock-outs that are tried again."""

from itertools import pairwise

import pytest

from fault_rig import break_string, faults, log, pass_quickly, record_enable, state, wait_for_fault
from rig import CHIPS, lit, say, simulate, variant, wait_for_state, wait_until


def shake(simulation, kind, string, duration_ms):
    break_string(simulation, kind, string)
    simulation.wait(duration_ms)
    simulation.hardware.repair()


def wait_until_all_lit(simulation, before):
    def is_well():
        lights = simulation.hardware.string_light
        return lights == pytest.approx(before, rel=0.03) and not simulation.program.backlight.faults

    simulation.wait(700)
    wait_until(simulation, is_well, step_ms=20)
    simulation.wait(400)
    assert is_well()


def with_recovery(chip, recover="2s", **policy):
    return variant(chip, policy={"recover": recover, **policy})


@pytest.mark.parametrize("duration_ms", [5, 100, 200])
@pytest.mark.parametrize(("kind", "level"), [("open", 100), ("open", 2), ("short", 50)])
@pytest.mark.parametrize("chip", CHIPS)
def test_a_shaken_string_ends_up_lit(chip, kind, level, duration_ms):
    simulation = lit(chip, level)
    simulation.wait(300)
    before = simulation.hardware.string_light
    shake(simulation, kind, 2, duration_ms)
    wait_until_all_lit(simulation, before)
    assert simulation.status()["retries"] == "0"
    assert not simulation.hardware.violations
    if duration_ms > 5:
        assert any(":2" in line or "=2" in line.split()[1] for line in log(simulation))


def test_a_string_that_the_chip_dropped_is_logged_as_that_and_not_as_shorted():
    simulation = lit("bd6142amuv", 100)
    before = simulation.hardware.string_light
    shake(simulation, "open", 2, 5)
    wait_until_all_lit(simulation, before)
    events = [line.split()[1] for line in log(simulation)]
    assert events == ["boot=normal", "pin-low=fault", "dropped=2", "relight=1"]


def test_a_short_that_could_be_a_dropped_string_costs_one_restart():
    simulation = lit("bd6142amuv", 100)
    rises, _ = record_enable(simulation)
    simulation.hardware.inject("short", 1, 2)
    simulation.wait(3000)
    assert (len(rises), state(simulation), faults(simulation)) == (1, "on", {"led-short:1"})


def test_a_fade_carries_on_through_a_relight():
    simulation = lit("bd6142amuv", 100)
    say(simulation, "set 50 5s")
    shake(simulation, "open", 2, 5)
    simulation.wait(1000)
    assert float(simulation.status()["level"]) == pytest.approx(90, abs=1)
    assert any("relight=1" in line for line in log(simulation))


def test_a_bad_contact_restarts_the_panel_three_times_and_then_rests():
    simulation = lit("bd6142amuv", 100)
    rises, _ = record_enable(simulation)
    for _ in range(5):
        shake(simulation, "open", 2, 20)
        simulation.wait(1500)
    pass_quickly(simulation, 700)
    assert (len(rises), state(simulation)) == (3, "on")
    assert {name[-2:] for name in faults(simulation)} == {":2"}
    say(simulation, "clear")
    simulation.wait(500)
    assert min(simulation.hardware.string_light) > 0.9


def test_ten_quiet_minutes_give_the_relights_back():
    simulation = lit("bd6142amuv", 100)
    for count in range(4):
        if count == 3:
            pass_quickly(simulation, 610)
        shake(simulation, "open", 2, 20)
        simulation.wait(1500)
        assert min(simulation.hardware.string_light) > 0.9


@pytest.mark.parametrize("chip", ["bd81a24", "bd6142amuv"])
def test_a_fault_pin_alone_never_locks_the_other_strings_out(chip):
    simulation = lit(variant(chip, taps=None), 50)
    rises, _ = record_enable(simulation)
    simulation.hardware.inject("open", 2)
    simulation.wait(4000)
    assert (len(rises), state(simulation), faults(simulation)) == (3, "on", {"driver"})
    assert simulation.hardware.string_light[0] > 0.15


@pytest.mark.parametrize("fade", ["0", "3s"])
@pytest.mark.parametrize("seed", [None, 1, 2])
def test_a_string_dropped_after_an_unseen_dip_is_lit_again_in_brighter_light(seed, fade):
    simulation = lit("bd93942f", 5, seed)
    hardware = simulation.hardware
    say(simulation, "watch on")
    simulation.wait(400)
    hardware.set_supply(2)
    simulation.wait(1)
    hardware.set_supply(14)
    simulation.wait(1500)
    assert min(hardware.string_light) == 0
    say(simulation, f"set 90 {fade}")
    simulation.wait(5500)
    assert min(hardware.string_light) > 0.7
    assert not any(line.startswith("! fault=led") for line in simulation.unasked)


def test_the_first_cause_outlasts_what_the_retries_meet():
    simulation = lit("bd93942f", 100)
    simulation.hardware.inject("overtemp")
    first = wait_for_fault(simulation, 3000)
    wait_for_state(simulation, "locked", 20_000)
    assert faults(simulation) == first == {"driver"}
    simulation.wait(10)
    simulation.power_cycle()
    assert faults(simulation) == first


def test_a_chip_that_was_too_hot_for_long_lights_again_once_it_is_cool():
    simulation = lit(with_recovery("bd93942f"), 100)
    simulation.hardware.inject("overtemp")
    simulation.wait(20_000)
    assert faults(simulation) == {"driver"}
    simulation.hardware.repair()
    wait_until(simulation, lambda: simulation.hardware.light > 0.95, 20_000, step_ms=50)
    simulation.wait(1000)
    assert (state(simulation), faults(simulation)) == ("on", set())


def test_a_lock_out_is_tried_after_growing_pauses_and_is_written_once():
    simulation = lit(with_recovery("bd6142amuv", "1s", retries=0), 50)
    rises, falls = record_enable(simulation)
    simulation.hardware.inject("vout-short")
    simulation.wait(8000)
    pauses_ms = [rise - fall for fall, rise in zip(falls, rises, strict=False)]
    assert pauses_ms == pytest.approx([1000, 2000, 4000], abs=60)
    assert all(later > earlier for earlier, later in pairwise(pauses_ms))
    assert (state(simulation), simulation.flash.writes) == ("locked", 1)


def test_a_stored_lock_out_is_tried_too_and_ends_for_good_once_the_light_has_held():
    simulation = lit(with_recovery("bd6142amuv", "1s", retries=0, boot="on"), 50)
    simulation.hardware.inject("vout-short")
    wait_for_state(simulation, "locked")
    simulation.wait(20)
    simulation.hardware.repair()
    simulation.power_cycle()
    assert state(simulation) == "locked"
    wait_for_state(simulation, "on", 1500)
    say(simulation, "on 60")
    simulation.wait(500)
    pass_quickly(simulation, 80)
    simulation.power_cycle()
    wait_for_state(simulation, "on", 500)


def test_an_open_string_that_locked_a_bd6592muv_out_is_tried_again():
    simulation = lit(with_recovery("bd6592muv"), 50)
    shake(simulation, "open", 2, 1000)
    assert state(simulation) == "locked"
    wait_for_state(simulation, "on", 2500)
    simulation.wait(500)
    assert faults(simulation) == set()


@pytest.mark.parametrize("is_after_power_cycle", [False, True])
def test_a_lock_out_for_a_grounded_pin_is_never_tried_again(is_after_power_cycle):
    simulation = lit(with_recovery("bd81a24", "1s", boot="on"), 50)
    simulation.hardware.inject("ground", 2)
    wait_for_state(simulation, "locked")
    simulation.wait(20)
    if is_after_power_cycle:
        simulation.power_cycle()
    rises, _ = record_enable(simulation)
    pass_quickly(simulation, 100)
    assert (rises, faults(simulation)) == ([], {"led-ground:2"})


def test_a_trial_lights_nothing_that_is_not_wanted():
    simulation = simulate(with_recovery("bd6142amuv", "1s", retries=0))
    simulation.hardware.inject("vout-short")
    say(simulation, "on")
    wait_for_state(simulation, "locked")
    say(simulation, "off")
    rises, _ = record_enable(simulation)
    simulation.wait(1500)
    assert (rises, state(simulation)) == ([], "off")
