"""A string is judged by its neighbours, so a doubtful neighbour must get no whole string blamed."""

import pytest

from board_variants import strings
from fault_rig import faults, log, record_enable, reported, state, true_names
from rig import lit, say, simulate, variant, wait_for_state

BIG_DIVIDER = {"top": "1.2M", "bottom": "39k", "filter": "470n"}


def watched(board, level, seed=None, **world):
    simulation = simulate(board, seed, **world)
    say(simulation, "watch on", f"on {level} 0")
    wait_for_state(simulation, "on", 15_000)
    simulation.wait(800)
    return simulation


@pytest.mark.parametrize("chip", ["bd6592muv", "bd93942f"])
def test_a_regulating_pin_that_an_offset_reads_low_is_not_open(chip):
    taps = {f"taps.led{n}.{key}": value for n in (1, 2, 3) for key, value in BIG_DIVIDER.items()}
    board = variant(chip, strings(3) | taps | {"dimming.mode": "pwm"})
    for seed in range(24, 30):
        simulation = simulate(board, seed)
        simulation.hardware.set_adc_offset(-0.005)
        simulation.hardware.set_noise(0.005)
        say(simulation, "watch on", "on 100 0")
        simulation.wait(800)
        assert (state(simulation), reported(simulation)) == ("on", set())


@pytest.mark.parametrize("kind", ["open", "ground"])
def test_a_dead_pin_that_an_offset_reads_high_does_not_make_its_one_neighbour_shorted(kind):
    simulation = watched(variant("bd6592muv", strings(2) | {"taps.vout": None}), 100)
    simulation.hardware.set_adc_offset(0.009)
    simulation.wait(800)
    simulation.hardware.inject(kind, 2)
    simulation.wait(1000)
    assert not any(name.endswith(":1") for name in reported(simulation))


@pytest.mark.parametrize("seed", [8, 9])
def test_a_shorted_string_that_rises_first_at_a_restart_is_not_the_yardstick(seed):
    simulation = watched("bd81a24", 100, seed)
    simulation.hardware.inject("short", 2, 3)
    simulation.wait(100)
    say(simulation, "off 0", "on")
    simulation.wait(2000)
    assert reported(simulation) == faults(simulation) == {"led-short:2"}


def test_a_dead_pin_is_named_through_its_neighbours_ripple():
    filters = {f"taps.led{n}.filter": "47n" for n in range(1, 5)}
    simulation = watched(variant("bd93942f", filters, dimming={"frequency": 500}), 54)
    simulation.hardware.inject("open", 3)
    simulation.wait(1000)
    assert faults(simulation) in [{name} for name in true_names("open", 3)]


def test_a_leak_in_dim_light_costs_a_bd93942f_no_restart():
    simulation = watched("bd93942f", 58)
    _, falls = record_enable(simulation)
    simulation.hardware.inject("leak", 1, 100e3)
    simulation.wait(1500)
    assert (state(simulation), falls) == ("on", [])


def test_one_wrong_first_sample_of_the_supply_is_no_fault():
    simulation = lit("bd93942f", 50)
    simulation.hardware.set_supply(2)
    simulation.reset()
    simulation.wait(5)
    simulation.hardware.set_supply(14)
    simulation.wait(100)
    assert not any("supply-low" in line for line in log(simulation))
