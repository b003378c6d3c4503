"""`selftest` tells the owner of a new board what is miswired."""

import pytest

from fault_rig import (
    break_string,
    faults,
    is_safe,
    record_enable,
    record_light,
    state,
    with_strings,
    with_taps,
)
from rig import CHIPS, DAC_CHIPS, lit, say, simulate, variant


def selftest(simulation):
    """The parts that passed, and those that failed."""
    start_us = simulation.now_us
    *lines, closing = simulation.command("selftest")
    assert simulation.now_us - start_us <= 10_000_000
    passed = {line.partition(" pass")[0] for line in lines if " pass" in line}
    failed = {line.partition(" fail")[0] for line in lines if " fail" in line}
    assert closing.startswith("err hardware:") if failed else closing == "ok"
    assert is_safe(simulation)
    assert not simulation.hardware.violations
    return passed, failed


@pytest.mark.parametrize("chip", CHIPS)
def test_a_healthy_board_passes_part_by_part_and_is_left_as_it_was(chip):
    simulation = simulate(chip, seed=1)
    board = simulation.board
    say(simulation, "set 37")
    before, lights = simulation.status(), record_light(simulation)
    passed, failed = selftest(simulation)
    assert failed == set()
    assert passed >= set(board.taps) | set(board.pins) & {"fault", "fail1", "fail2"}
    assert passed >= {f"adc {tap.address:#x}" for tap in board.taps.values()}
    assert ("dac 0x62" in passed) == (chip in DAC_CHIPS)
    assert simulation.status() == before
    assert max(lights) <= 0.02


@pytest.mark.parametrize("chip", CHIPS)
def test_boards_with_no_taps_or_fewer_strings_pass(chip):
    for board in (with_taps(chip), with_strings(chip, 2)):
        assert selftest(simulate(board))[1] == set()


def test_it_says_when_to_come_back_on_a_board_that_takes_long_to_discharge():
    simulation = simulate(variant("bd93942f", taps=None))
    # 2.2 uF + 20% through 1.35 Mohm, from 5.858 V to 0.6 V, takes 8.12 s.
    assert simulation.command("selftest") == [
        "err state: the driver is still discharging; try again in 9 s"
    ]
    simulation.wait(9000)
    assert selftest(simulation)[1] == set()


def test_it_is_refused_while_the_light_is_on():
    simulation = lit("bd81a24", 50)
    assert simulation.command("selftest")[0].startswith("err state:")
    assert simulation.status()["level"] == "50"


@pytest.mark.parametrize(
    ("injection", "part"),
    [(("adc-gone", 0x49), "adc 0x49"), (("dac-gone",), "dac 0x62"), (("i2c-stuck",), "i2c")],
)
def test_a_part_that_does_not_answer_is_named_and_nothing_is_lit(injection, part):
    simulation = simulate("bd6142amuv")
    rises, _ = record_enable(simulation)
    simulation.hardware.inject(*injection)
    failed = selftest(simulation)[1]
    assert part in failed
    assert part == "i2c" or failed == {part}
    assert not rises


@pytest.mark.parametrize("chip", DAC_CHIPS)
def test_a_dac_that_drops_its_writes_is_named(chip):
    simulation = simulate(chip)
    simulation.hardware.dac.ignores_writes = True
    assert selftest(simulation)[1] == {"dac 0x62"}


@pytest.mark.parametrize("tap", ["led2", "vout", "vin"])
@pytest.mark.parametrize("chip", CHIPS)
def test_a_tap_that_is_not_connected_is_named_and_no_other(chip, tap):
    simulation = simulate(chip)
    simulation.hardware.disconnect_tap(tap)
    simulation.wait(50)
    assert selftest(simulation)[1] - {"driver"} == {tap}


def test_a_reg_tap_that_is_not_connected_is_named():
    simulation = simulate("bd93942f")
    simulation.hardware.disconnect_tap("reg")
    assert selftest(simulation)[1] == {"reg"}


@pytest.mark.parametrize("pair", [("vout", "vin"), ("led1", "vout")])
@pytest.mark.parametrize("chip", CHIPS)
def test_of_two_swapped_taps_one_at_least_is_named_and_no_other(chip, pair):
    simulation = simulate(chip)
    simulation.hardware.swap_taps(*pair)
    simulation.wait(50)
    failed = selftest(simulation)[1] - {"driver"}
    assert failed
    assert failed <= set(pair)


@pytest.mark.parametrize("kind", ["open", "short", "ground"])
@pytest.mark.parametrize("chip", CHIPS)
def test_a_broken_string_is_named_and_no_other(chip, kind):
    simulation = simulate(chip)
    break_string(simulation, kind, 3)
    assert {part for part in selftest(simulation)[1] if part.startswith("led")} == {"led3"}


@pytest.mark.parametrize(
    ("chip", "pin"), [("bd81a24", "fail1"), ("bd81a24", "fail2"), ("bd6142amuv", "fault")]
)
def test_a_fault_pin_with_no_pull_up_is_named_and_no_tap(chip, pin):
    simulation = simulate(chip)
    simulation.hardware.stick_pin(pin, False)
    assert selftest(simulation)[1] - {"driver"} == {pin}


@pytest.mark.parametrize("chip", CHIPS)
def test_it_passes_once_the_fault_is_mended(chip):
    simulation = simulate(chip)
    simulation.hardware.inject("vout-short")
    assert "driver" in selftest(simulation)[1]
    simulation.hardware.repair()
    assert selftest(simulation)[1] == set()
    assert (state(simulation), faults(simulation)) == ("off", set())
