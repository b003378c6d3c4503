"""The BD9420F's shutdown: STB falls first, and the LEDs drain VOUT."""

import math

import pytest

from core.probes import Scope, assert_healthy, due_light, duties, settle
from core.variants import board_named
from rig import lit, say, variant, wait_for_state


@pytest.mark.parametrize("level", [0, 1, 60])
def test_bd9420f_drains_through_its_leds_no_brighter_than_it_was(level):
    simulation = lit("bd9420f", 60)
    say(simulation, f"set {level} 0")
    simulation.wait(200)
    brightest = 1.03 * due_light(simulation, level or 0.01)
    lit_vout_v = simulation.hardware.vout_v
    scope = Scope(simulation)
    say(simulation, "off 0")
    simulation.wait(8)
    pins = duties(simulation)
    assert pins["stb"] == 0 and min(pins["pwma"], pins["pwmb"], pins["pwmc"]) > 0
    assert simulation.status()["state"] == "stopping"
    settle(simulation, "off", 10)
    assert max(scope.lights) <= brightest
    assert simulation.hardware.vout_v < lit_vout_v - 1
    assert not any(duties(simulation).values())
    assert_healthy(simulation)


def test_bd9420f_stops_draining_once_the_tap_shows_vout_drained():
    def drain_ms(board):
        simulation = lit(board)
        say(simulation, "off 0")
        return wait_for_state(simulation, "off")

    assert drain_ms(variant("bd9420f")) < 500
    assert drain_ms(board_named("bd9420f-no-taps")) > 1000 * 2.2e-6 * 1e6 * math.log(7.5 / 4)


@pytest.mark.parametrize("phase_ms", range(5))
def test_bd9420f_does_not_drain_at_a_duty_that_never_reached_the_pin(phase_ms):
    simulation = lit(board_named("bd9420f-bleeder"), 5)
    simulation.wait(phase_ms)
    simulation.send(b"set 30 0\roff 0\r")
    settle(simulation, "off", 1)
    assert_healthy(simulation)
