"""Seeded random use, over random tolerances, breaks no rule and raises no false fault."""

import pytest

from core.probes import due_light, duties, settle
from core.variants import VARIANTS, board_named
from random_user import RandomUser
from rig import CHIPS, lit, say, variant


def play(board, seed, seconds):
    user = RandomUser(board, seed)
    # With no tap on the supply, a dip cannot be told from a failed driver.
    user.play(seconds, dips="vin" in board.taps, resets=True)
    assert user.problems() == [], "; ".join(user.script)
    return user.simulation


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize("seed", range(3))
def test_the_five_boards_take_commands_dips_and_resets(chip, seed):
    simulation = play(variant(chip), seed, 15)
    say(simulation, "on 60 0")
    settle(simulation, ms=200)
    # The chips' current accuracy, their resistors and the DAC's supply add to the curve's 3%.
    assert simulation.hardware.light == pytest.approx(due_light(simulation, 60), rel=0.1)
    say(simulation, "off 0")
    settle(simulation, "off", 1)
    assert not any(duties(simulation).values())
    assert simulation.hardware.violations == []


@pytest.mark.parametrize(("seed", "name"), list(enumerate(VARIANTS))[::3])
def test_so_do_their_variants(seed, name):
    play(board_named(name), seed, 8)


@pytest.mark.parametrize("chip", CHIPS)
def test_dips_too_short_for_the_tap_break_no_rule_and_do_no_lasting_harm(chip):
    simulation = lit(board_named(f"{chip}-{'bleeder' if chip == 'bd9420f' else 'reference'}"), 45)
    hardware = simulation.hardware
    for dip_ms in (0.5, 2, 5, 8):
        hardware.set_supply(1)
        simulation.wait(dip_ms)
        hardware.set_supply(simulation.board.supply.vin)
        simulation.wait(300)
    # A BD93942F that restarts unseen with ADIM low takes a string for unused until STB is cycled.
    if chip == "bd93942f":
        say(simulation, "off 0", "clear", "on")
    settle(simulation, ms=300)
    due = [due_light(simulation, 45)] * simulation.board.leds.strings
    assert hardware.string_light == pytest.approx(due, rel=0.03)
    assert simulation.status()["faults"] == "none"
    assert hardware.violations == []


def test_the_random_user_notices_a_fault():
    user = RandomUser(variant("bd6592muv"), 1)
    user.simulation.hardware.inject("short", 2, 3)
    user.play(20)
    assert "led-short:2" in user.problems()


def test_the_random_user_notices_a_broken_rule():
    user = RandomUser(variant("bd81a24"), 1)
    user.simulation.hardware.set_level("en", True)  # with PWM left low
    user.wait(300)
    assert any(problem.startswith("pwm-low") for problem in user.problems())
