"""What the supervisor does once it has found a fault."""

from itertools import pairwise

import pytest

from fault_rig import (
    GROUND_TELLING_CHIPS,
    ISOLATING_CHIPS,
    break_string,
    faults,
    is_enabled,
    is_safe,
    pass_quickly,
    record_enable,
    record_pins,
    seed_that_reads,
    state,
    true_names,
    wait_for_fault,
)
from rig import CHIPS, STRINGS, lit, say, variant, wait_for_state, wait_until

LOCK_LIMIT_MS = 30_000


def trial_restarts(chip, kind, level):
    """A BD6142AMUV cuts a shorted string off at once, and in bright light a whole one floats as
    high. Only a restart tells them apart."""
    return int((chip, kind) == ("bd6142amuv", "short") and level >= 50)


def fail_once(simulation):
    simulation.hardware.inject("vout-short")
    wait_until(simulation, lambda: not is_enabled(simulation), 1000)
    simulation.hardware.repair()


@pytest.mark.parametrize("level", [1, 100])
@pytest.mark.parametrize(
    ("chip", "kind"),
    [*((chip, "open") for chip in ISOLATING_CHIPS), *((chip, "short") for chip in CHIPS)],
)
def test_the_other_strings_stay_lit(chip, kind, level):
    simulation = lit(chip, level, seed=5)
    simulation.wait(500)
    before = simulation.hardware.string_light
    changes = record_pins(simulation)
    rises, _ = record_enable(simulation)
    break_string(simulation, kind, 1)
    simulation.wait(3000)
    assert len(rises) == trial_restarts(chip, kind, level)
    assert rises or changes == []
    assert faults(simulation) in [{name} for name in true_names(kind, 1)]
    assert simulation.hardware.string_light[1:] == pytest.approx(before[1:], rel=0.03)
    assert simulation.status()["retries"] == "0"


@pytest.mark.parametrize("kind", ["open", "short"])
@pytest.mark.parametrize("chip", CHIPS)
def test_the_shutdown_policy_locks_for_a_string(chip, kind):
    simulation = lit(variant(chip, policy={"string_fault": "shutdown"}), 50)
    rises, _ = record_enable(simulation)
    break_string(simulation, kind, 2)
    wait_for_state(simulation, "locked", 1000)
    simulation.wait(3500)
    assert faults(simulation) <= true_names(kind, 2)
    assert is_safe(simulation)
    assert len(rises) == trial_restarts(chip, kind, 50)
    assert not simulation.hardware.violations


@pytest.mark.parametrize("level", [10, 50, 100])
@pytest.mark.parametrize("chip", GROUND_TELLING_CHIPS)
def test_a_grounded_pin_locks_with_no_retry(chip, level):
    simulation = lit(chip, level, seed=6)
    rises, _ = record_enable(simulation)
    simulation.hardware.inject("ground", 3)
    wait_for_state(simulation, "locked", 1000)
    assert is_safe(simulation)  # with no drain, even on a BD9420F
    simulation.wait(3500)
    assert faults(simulation) == {"led-ground:3"}
    assert not rises
    assert not simulation.hardware.violations


@pytest.mark.parametrize("level", [0.01, 100])
def test_an_open_string_stops_the_bd6592muv_which_cannot_isolate_it(level):
    simulation = lit("bd6592muv", level)
    simulation.hardware.inject("open", 5)
    wait_for_state(simulation, "locked", 1000)
    assert is_safe(simulation)
    assert faults(simulation) <= true_names("open", 5)


@pytest.mark.parametrize("retries", [0, 3])
@pytest.mark.parametrize("chip", CHIPS)
def test_a_lasting_fault_is_retried_with_growing_pauses_and_then_locks(chip, retries):
    simulation = lit(variant(chip, policy={"retries": retries}), 50)
    rises, falls = record_enable(simulation)
    simulation.hardware.inject("vout-short")
    wait_for_state(simulation, "locked", LOCK_LIMIT_MS)
    simulation.wait(500)
    assert len(rises) == retries
    pauses_ms = [rise - fall for fall, rise in zip(falls, rises, strict=False)]
    assert all(later > earlier + 100 for earlier, later in pairwise(pauses_ms))
    assert faults(simulation) == {"vout-short"}
    assert is_safe(simulation)
    assert not simulation.hardware.violations


@pytest.mark.parametrize("latches", [False, True])
def test_bd93942f_recovers_from_an_output_short_by_either_reading_of_its_datasheet(latches):
    simulation = lit("bd93942f", 50, seed_that_reads("bd93942f", "output-short-latches", latches))
    light = simulation.hardware.light
    simulation.hardware.inject("vout-short")
    simulation.wait(100)
    simulation.hardware.repair()
    assert faults(simulation) == {"vout-short"}
    wait_for_state(simulation, "on")
    simulation.wait(400)
    assert simulation.hardware.light == pytest.approx(light, rel=0.01)
    assert not simulation.hardware.violations


@pytest.mark.parametrize("chip", CHIPS)
def test_a_passing_fault_costs_one_retry_and_is_listed_until_a_start_proves_it_gone(chip):
    simulation = lit(chip, 50)
    light = simulation.hardware.light
    fail_once(simulation)
    status = simulation.status()
    assert (status["state"], status["level"], status["faults"]) == ("waiting", "0", "vout-short")
    assert status["wait"] in ("discharge", "retry")
    wait_until(simulation, lambda: is_enabled(simulation))
    assert faults(simulation) == {"vout-short"}
    wait_for_state(simulation, "on")
    simulation.wait(1000)
    status = simulation.status()
    assert (status["faults"], status["retries"]) == ("none", "1")
    assert simulation.hardware.light == pytest.approx(light, rel=0.01)


@pytest.mark.parametrize("chip", CHIPS)
def test_a_healthy_minute_resets_the_count_of_retries(chip):
    simulation = lit(variant(chip, policy={"retries": 1}), 50)
    for _ in range(2):
        fail_once(simulation)
        wait_for_state(simulation, "on")
        simulation.wait(500)
        pass_quickly(simulation, 58)
        assert simulation.status()["retries"] == "1"
        pass_quickly(simulation, 3)
        assert simulation.status()["retries"] == "0"


def test_two_healthy_half_minutes_do_not_add_up():
    simulation = lit(variant("bd81a24", policy={"retries": 2}), 50)
    for _ in range(2):
        fail_once(simulation)
        wait_for_state(simulation, "on")
        simulation.wait(300)
        pass_quickly(simulation, 40)
    fail_once(simulation)
    assert state(simulation) == "locked"


@pytest.mark.parametrize("chip", CHIPS)
def test_only_clear_ends_a_lock_out(chip):
    simulation = lit(variant(chip, policy={"retries": 0}), 50)
    fail_once(simulation)
    changes = record_pins(simulation)
    assert simulation.command("on 90")[0].startswith("err locked:")
    assert simulation.status()["target"] == "50"
    say(simulation, "set 0", "set 30")
    pass_quickly(simulation, 120)
    simulation.wait(3000)
    assert (state(simulation), faults(simulation)) == ("locked", {"vout-short"})
    assert changes == []

    say(simulation, "clear")
    assert faults(simulation) == set()
    wait_for_state(simulation, "on")
    simulation.wait(300)
    status = simulation.status()
    assert (status["level"], status["retries"]) == ("30", "0")
    assert not simulation.hardware.violations


@pytest.mark.parametrize("retries", [0, 3])
def test_off_during_a_lock_out_or_a_pause_cancels_the_restart(retries):
    simulation = lit(variant("bd81a24", policy={"retries": retries}), 50)
    fail_once(simulation)
    changes = record_pins(simulation)
    say(simulation, "off")
    simulation.wait(2000)
    assert state(simulation) == ("off" if retries else "locked")
    assert faults(simulation) == {"vout-short"}
    say(simulation, "clear")
    simulation.wait(1000)
    assert (state(simulation), faults(simulation)) == ("off", set())
    assert changes == []


def test_clear_on_a_fault_that_is_still_there_gives_a_fresh_set_of_retries():
    simulation = lit(variant("bd6142amuv", policy={"retries": 2}), 50)
    simulation.hardware.inject("vout-short")
    wait_for_state(simulation, "locked")
    rises, _ = record_enable(simulation)
    say(simulation, "clear")
    wait_for_state(simulation, "locked")
    assert len(rises) == 3


@pytest.mark.parametrize("level", [0.01, 75, 100])
@pytest.mark.parametrize("chip", CHIPS)
def test_clear_leaves_a_healthy_light_alone(chip, level):
    simulation = lit(chip, level, seed=7)
    changes = record_pins(simulation)
    for _ in range(5):
        say(simulation, "clear")
        simulation.wait(21)
    assert changes == []


@pytest.mark.parametrize("lines", [(), ("clear",), ("off 0", "on")])
@pytest.mark.parametrize("kind", ["open", "short"])
@pytest.mark.parametrize("chip", ISOLATING_CHIPS)
def test_a_broken_string_stays_listed_and_a_mended_one_lights_again(chip, kind, lines):
    simulation = lit(chip, 100)
    before = simulation.hardware.string_light
    break_string(simulation, kind, STRINGS[chip])
    listed = wait_for_fault(simulation)
    simulation.wait(1500)
    assert faults(simulation) == listed
    simulation.hardware.repair()
    say(simulation, *lines)
    wait_until(simulation, lambda: not simulation.program.backlight.faults, step_ms=10)
    wait_for_state(simulation, "on")
    simulation.wait(1000)
    assert faults(simulation) == set()
    assert simulation.hardware.string_light == pytest.approx(before, rel=0.01)
    assert not simulation.hardware.violations


@pytest.mark.parametrize("level", [1, 100])
@pytest.mark.parametrize("kind", ["open", "short"])
@pytest.mark.parametrize("chip", ISOLATING_CHIPS)
def test_a_restart_never_unlists_a_string_that_is_still_broken(chip, kind, level):
    simulation = lit(chip, level, seed=8)
    break_string(simulation, kind, 2)
    wait_for_fault(simulation)
    listings = set()
    simulation.observers.append(lambda s: listings.add(tuple(s.program.backlight.faults)))
    say(simulation, "off 0", "on")
    wait_for_state(simulation, "on")
    simulation.wait(1500)
    assert listings <= {(name,) for name in true_names(kind, 2)}
    assert state(simulation) == "on"
