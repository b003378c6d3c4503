"""The datasheets' other circuits light as their board files say."""

import pytest

from core.probes import assert_healthy, due_light, light_at, settle
from rig import lit, say, variant

TWO_STRINGS = {"led3": None, "led4": None}
THREE_STRINGS = {"led4": None, "led5": None, "led6": None}
CIRCUITS = {
    "paired channels": ("paired-channels", {"leds": {"channels": 2}}),
    "paired channels, with a DAC": (
        "bd93942f",
        {"leds": {"strings": 2, "channels": 2, "current": "200mA"}, "taps": TWO_STRINGS},
    ),
    "paired channels, in zones": (
        "bd9420f",
        {"leds": {"strings": 3, "channels": 2, "current": "240mA"}, "taps": THREE_STRINGS},
    ),
    "split supply": ("split-supply", {"supply": {"vcc": "3.3V"}}),
    "fixed ADIM": ("fixed-adim", {"parts": {"v_adim": "1.75V", "r_reg_bleed": "47k"}}),
    "one PWM": ("one-pwm", {"parts": {"r_reg_bleed": "47k"}}),
    "one PWM on three pins": (
        "one-pwm",
        {"pins": {"sel": "high", "pwmb": "GP4"}, "parts": {"r_reg_bleed": "47k"}},
    ),
    "one PWM, and on an unused pin": (
        "one-pwm",
        {"pins": {"pwmb": "GP4"}, "parts": {"r_reg_bleed": "47k"}},
    ),
}


def board_for(circuit):
    name, changes = CIRCUITS[circuit]
    return variant(name, **changes)


@pytest.mark.parametrize("circuit", CIRCUITS)
def test_it_gives_the_full_current_dims_and_restarts(circuit):
    board = board_for(circuit)
    simulation = lit(board)
    assert float(simulation.status()["current"]) == pytest.approx(1000 * board.leds.current, 0.01)
    assert simulation.hardware.string_light == pytest.approx([1] * board.leds.strings, rel=0.01)
    for level in (70, 10, 0.01):
        assert light_at(simulation, level) == pytest.approx(due_light(simulation, level), rel=0.03)
    say(simulation, "off 0", "on 30")
    settle(simulation, ms=250)
    assert simulation.hardware.light == pytest.approx(due_light(simulation, 30), rel=0.03)
    assert_healthy(simulation)


def test_a_string_on_two_channels_is_a_zone_of_its_own():
    simulation = lit(board_for("paired channels, in zones"))
    say(simulation, "zone 2 0 0")
    simulation.wait(50)
    assert simulation.hardware.string_light == pytest.approx([1, 0, 1], abs=0.01)


def test_one_gpio_for_all_zones_makes_one_zone():
    assert lit(board_for("one PWM")).command("zone 2 10")[-1].startswith("err")
