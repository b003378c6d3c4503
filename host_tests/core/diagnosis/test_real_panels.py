"""Panels that are not what their board file says: none is darkened, and none wrongly blamed."""

import pytest

from fault_rig import faults, log, record_enable, reported, state, true_names, wait_for_fault
from rig import CHIPS, lit, say, simulate, variant, wait_for_state


def lit_world(board, level, seed=None, **world):
    simulation = simulate(board, seed, **world)
    say(simulation, "watch on", f"on {level} 0")
    wait_for_state(simulation, "on", 15_000)
    simulation.wait(600)
    return simulation


def assert_left_alone(simulation):
    status = simulation.status()
    assert (status["state"], status["retries"], reported(simulation)) == ("on", "0", set())
    assert not simulation.hardware.violations


def evidence(simulation, event):
    (line,) = [line for line in log(simulation) if event in line]
    return dict(pair.split("=") for pair in line.split()[1:])


@pytest.mark.parametrize("level", [3, 100])
@pytest.mark.parametrize(("chip", "vf"), [("bd93942f", 3.49), ("bd9420f", 2.98), ("bd81a24", 3.67)])
def test_another_led_bin_is_no_fault(chip, vf, level):
    simulation = lit_world(chip, level, actual=variant(chip, leds={"vf": vf}))
    simulation.wait(1000)
    assert_left_alone(simulation)
    assert min(simulation.hardware.string_light) > 0


@pytest.mark.parametrize("celsius", [-30, 85])
@pytest.mark.parametrize("chip", CHIPS)
def test_a_cold_or_hot_start_and_the_way_back_are_no_fault(chip, celsius):
    simulation = simulate(chip)
    simulation.hardware.set_temperature(celsius)
    say(simulation, "watch on", "on 100")
    wait_for_state(simulation, "on")
    simulation.wait(700)
    simulation.hardware.set_temperature(55 - celsius, over_s=1)
    simulation.wait(1300)
    assert_left_alone(simulation)
    assert simulation.hardware.light > 0.95


@pytest.mark.parametrize("knee_share", [0.55, 0.82])
@pytest.mark.parametrize("chip", CHIPS)
def test_another_knee_is_no_fault_and_hides_no_shorted_led(chip, knee_share):
    board = variant(chip)
    actual = variant(chip, parts={"v_knee": knee_share * board.leds.vf})
    simulation = lit_world(board, 100, seed=4, actual=actual)
    say(simulation, "set 2 300ms")
    simulation.wait(1300)
    assert_left_alone(simulation)
    simulation.hardware.inject("short", 2, 1)
    assert wait_for_fault(simulation, 2000) == {"led-short:2"}


@pytest.mark.parametrize("kind", ["open", "ground"])
@pytest.mark.parametrize("level", [0.5, 100])
def test_taps_that_the_adc_loads_blame_the_right_string(level, kind):
    simulation = lit_world(variant("high-ohm-taps"), level, seed=2, harsh=True)
    simulation.hardware.inject(kind, 2)
    simulation.wait(1200)
    assert reported(simulation)
    assert reported(simulation) <= true_names(kind, 2)


@pytest.mark.parametrize("level", [1, 100])
@pytest.mark.parametrize("trouble", ["noise", "offset", "-offset", "leak"])
@pytest.mark.parametrize("chip", CHIPS)
def test_a_panel_that_the_chip_can_light_stays_lit(chip, trouble, level):
    simulation = lit(chip, level, seed=3)
    hardware = simulation.hardware
    _, falls = record_enable(simulation)
    if trouble == "noise":
        hardware.set_noise(0.05)
    elif trouble == "leak":
        hardware.inject("leak", 1, 100e3)
    else:
        hardware.set_adc_offset(0.02 if trouble == "offset" else -0.02)
    simulation.wait(1500)
    assert (state(simulation), falls) == ("on", [])


@pytest.mark.parametrize("chip", CHIPS)
def test_a_broken_vout_tap_stops_nothing(chip):
    board = variant(chip)
    simulation = lit_world(board, 60, actual=variant(chip, taps={"vout": None}))
    simulation.wait(1500)
    assert (state(simulation), simulation.status()["retries"]) == ("on", "0")


def test_a_broken_led_tap_does_not_lock_a_bd6592muv_out():
    simulation = lit_world("bd6592muv", 20, actual=variant("bd6592muv", taps={"led2": None}))
    simulation.wait(1500)
    assert (state(simulation), faults(simulation)) == ("on", {"led-open-or-ground:2"})


@pytest.mark.parametrize("level", [0.05, 43, 100])
def test_an_open_string_on_a_boost_with_little_room_under_its_trip(level):
    simulation = lit_world(variant("boost-3x10"), level)
    simulation.hardware.inject("open", 2)
    simulation.wait(2500)
    assert (state(simulation), faults(simulation)) == ("on", {"led-open:2"})
    assert simulation.hardware.string_light[0] > 0


@pytest.mark.parametrize("seed", [94328, 1, 2])
@pytest.mark.parametrize("dip_ms", [2, 10, 30])
def test_a_dip_does_not_make_an_open_string_grounded(seed, dip_ms):
    simulation = simulate("bd6142amuv", seed)
    say(simulation, "watch on", "on 1 0")
    simulation.wait(500)
    simulation.hardware.inject("open", 4)
    simulation.hardware.set_supply(2)
    simulation.wait(dip_ms)
    simulation.hardware.set_supply(12)
    simulation.wait(3500)
    assert state(simulation) == "on"
    assert reported(simulation) - {"supply-low"} == {"led-open-or-ground:4"}
    assert simulation.hardware.string_light[0] > 0


@pytest.mark.parametrize("level", [100, 30])
def test_a_trip_point_under_the_strings_is_named_overvoltage(level):
    simulation = simulate(variant("low-ovp"))
    say(simulation, f"on {level}")
    assert wait_for_fault(simulation, 3000) == {"overvoltage"}


def test_the_log_gives_the_signs_that_decided_where_the_volts_alone_do_not():
    simulation = lit("bd81a24", 40)
    say(simulation, "set 100 1s")
    simulation.wait(500)
    simulation.hardware.inject("open", 3)
    assert wait_for_fault(simulation, 2000) == {"led-open:3"}
    pairs = evidence(simulation, "fault=led-open:3")
    assert float(pairs["led3"]) == pytest.approx(4.3, abs=0.2)
    assert "pulled-up" in pairs["signs"].split(",")
    assert not any("relight" in line for line in log(simulation))


def test_the_log_gives_the_step_that_one_shorted_led_made():
    simulation = lit_world(variant("wide-bin"), 100, seed=1)
    simulation.hardware.inject("short", 4, 1)
    assert wait_for_fault(simulation) == {"led-short:4"}
    pairs = evidence(simulation, "fault=led-short:4")
    assert pairs["signs"] == "high"
    assert 1.6 < float(pairs["led4"]) - float(pairs["healthy"]) < 3.5
