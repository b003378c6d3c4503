"""With less to go on, the diagnosis says less and nothing wrong."""

import pytest

from fault_rig import (
    break_string,
    faults,
    is_enabled,
    led_taps,
    reported,
    true_names,
    with_strings,
    with_taps,
)
from rig import CHIPS, lit, say, simulate, variant, wait_for_state, wait_until

BOARDS = {
    "no VOUT": lambda chip: with_taps(chip, *led_taps(chip), "vin"),
    "no LED taps": lambda chip: with_taps(chip, "vout", "vin"),
    "LEDs 1 and 3, VOUT": lambda chip: with_taps(chip, "led1", "led3", "vout"),
    "LEDs 1 and 3 alone": lambda chip: with_taps(chip, "led1", "led3"),
    "no taps": with_taps,
    "ADS1015": lambda chip: variant(chip, adc={"chip": "ADS1015"}),
}
FLAG_CHIPS = ("bd81a24", "bd6142amuv")
# An untapped string that opens does drive VOUT to its limit, and a stalled chip does not start.
TRUE_OF_THE_DRIVER = {"driver", "overvoltage", "no-start"}


def assert_nothing_wrong(simulation, kind, string):
    simulation.wait(1200)
    assert reported(simulation) <= true_names(kind, string) | TRUE_OF_THE_DRIVER
    assert not simulation.hardware.violations


@pytest.mark.parametrize(
    ("kind", "string", "level"), [("open", 3, 70), ("short", 3, 10), ("ground", 2, 100)]
)
@pytest.mark.parametrize("taps", BOARDS)
@pytest.mark.parametrize("chip", CHIPS)
def test_a_healthy_board_raises_nothing_and_a_broken_one_nothing_wrong(
    chip, taps, kind, string, level
):
    simulation = lit(BOARDS[taps](chip), level, seed=level)
    say(simulation, "watch on")
    simulation.wait(400)
    assert faults(simulation) == set()
    break_string(simulation, kind, string)
    assert_nothing_wrong(simulation, kind, string)
    if taps in ("no VOUT", "ADS1015"):
        assert reported(simulation)


@pytest.mark.parametrize("taps", ["no VOUT", "LEDs 1 and 3, VOUT", "LEDs 1 and 3 alone"])
@pytest.mark.parametrize("chip", CHIPS)
def test_a_short_from_power_up_is_not_blamed_on_a_healthy_string(chip, taps):
    simulation = simulate(BOARDS[taps](chip), seed=760)
    break_string(simulation, "short", 3)
    say(simulation, "watch on", "on 100 0")
    wait_for_state(simulation, "on")
    assert_nothing_wrong(simulation, "short", 3)


@pytest.mark.parametrize("chip", CHIPS)
def test_one_short_of_two_strings_from_power_up_is_named(chip):
    simulation = simulate(with_strings(chip, 2), seed=347)
    break_string(simulation, "short", 1)
    say(simulation, "watch on", "on 70 0")
    wait_for_state(simulation, "on")
    simulation.wait(1200)
    assert reported(simulation) == {"led-short:1"}


@pytest.mark.parametrize("kind", ["open", "short", "ground"])
@pytest.mark.parametrize("chip", FLAG_CHIPS)
def test_taps_name_the_string_with_no_fault_pins(chip, kind):
    simulation = lit(variant(chip, pins=dict.fromkeys(("fail1", "fail2", "fault"))), 30, seed=1)
    say(simulation, "watch on")
    break_string(simulation, kind, 2)
    simulation.wait(1000)
    assert reported(simulation)
    assert reported(simulation) <= true_names(kind, 2)


@pytest.mark.parametrize("injection", [("open", 2), ("vout-short",)])
@pytest.mark.parametrize("chip", FLAG_CHIPS)
def test_a_fault_pin_alone_stops_the_driver_and_guesses_nothing(chip, injection):
    simulation = lit(with_taps(chip), 50)
    simulation.hardware.inject(*injection)
    wait_until(simulation, lambda: not is_enabled(simulation), 1000)
    assert faults(simulation) == {"driver"}


@pytest.mark.parametrize("chip", CHIPS)
def test_the_vout_tap_alone_finds_an_output_short(chip):
    simulation = lit(with_taps(chip, "vout"), 50)
    simulation.hardware.inject("vout-short")
    wait_until(simulation, lambda: not is_enabled(simulation), 1000)
    assert faults(simulation) in ({"vout-short"}, {"driver"})


@pytest.mark.parametrize("kind", ["vout-short", "overtemp"])
@pytest.mark.parametrize("chip", CHIPS)
def test_led_taps_alone_see_a_dead_converter_and_blame_no_string(chip, kind):
    simulation = lit(BOARDS["no VOUT"](chip), 70)
    simulation.hardware.inject(kind)
    wait_until(simulation, lambda: not is_enabled(simulation), 3000)
    assert faults(simulation) == {"driver"}


@pytest.mark.parametrize("seed", [843, 1, 2])
def test_a_pin_on_its_way_to_zero_is_no_yardstick_for_the_only_other_one(seed):
    simulation = lit(BOARDS["LEDs 1 and 3 alone"]("bd6592muv"), 10, seed)
    say(simulation, "watch on")
    break_string(simulation, "open", 1)
    simulation.wait(2000)
    assert reported(simulation)
    assert not any(name.endswith(":3") for name in reported(simulation))
