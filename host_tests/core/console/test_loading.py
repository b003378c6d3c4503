"""Rare commands are loaded when asked for, at a harmless moment, and let go afterwards."""

import sys

import pytest

from backlit import program
from core.supervision.test_settings import skip_ahead
from rig import lit, say, simulate, variant, wait_for_state


@pytest.fixture
def loads(monkeypatch):
    """Each module that is loaded. `loads.effect` is what else a load does."""

    class Loads(list):
        def effect(self):
            pass

    def load(name, real=program.load):
        if name != "identity":
            found.append(name)
            found.effect()
        return real(name)

    found = Loads()
    monkeypatch.setattr(program, "load", load)
    return found


def test_a_command_stays_only_while_it_is_in_use(loads):
    simulation = simulate("bd81a24")
    for line in ("set 5", "status", "taps", "info", "watch on", "save", "nonsense"):
        simulation.command(line)
    assert loads == []
    for seconds, count in ((0, 1), (9, 1), (9, 1), (21, 2)):
        skip_ahead(simulation, seconds)
        simulation.command("help on")
        assert loads == ["help"] * count
    assert "backlit.console.help" not in sys.modules


def test_a_load_waits_for_a_start_up_and_for_a_short_fade(loads):
    simulation = simulate("bd81a24")
    backlight = simulation.program.backlight
    seen = []
    loads.effect = lambda: seen.append((backlight.state, backlight.level))
    say(simulation, "on 80 0")
    wait_for_state(simulation, "starting")
    simulation.command("log")
    say(simulation, "set 20")
    simulation.command("stats")
    assert seen == [("on", 80), ("on", 20)]


def test_a_load_does_not_wait_out_a_long_fade():
    simulation = lit("bd81a24", 80)
    say(simulation, "set 20 600s")
    start_us = simulation.now_us
    assert simulation.command("log")[-1] == "ok"
    assert simulation.now_us - start_us < 300_000


def test_a_slow_load_is_not_taken_for_a_hung_loop(loads):
    simulation = lit(variant("bd81a24", policy={"watchdog": "100ms"}), 80)
    loads.effect = lambda: simulation._pass_time(400_000)
    assert simulation.command("log")[-1] == "ok"
    assert simulation.watchdog_resets == 0
    simulation.hang()
    simulation.wait(150)
    assert simulation.watchdog_resets == 1


def test_a_load_that_fails_leaves_the_light_on_and_a_way_out(loads):
    def fail():
        raise MemoryError

    simulation = lit(variant("bd81a24", control={"interrupt": False}), 80)
    loads.effect = fail
    assert simulation.command("maintenance")[0].startswith("err hardware: MemoryError")
    assert simulation.status()["level"] == "80" and simulation.wires.ctrl_c_interrupts
    del loads.effect
    say(simulation, "maintenance")
