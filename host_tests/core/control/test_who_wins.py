"""The rule for who wins, what is stored, and the wishes that every input shares."""

import subprocess
import sys

import pytest

from backlit.light.curve import FULL_LIGHT, Curve
from backlit.light.fade import Fade
from backlit_tools.resources import LIBRARY_DIR
from core.control.product import AMBIENT, HANDS, HOST, KNOB, lights_over, play, product

LIT = ("on 80 0", "@until state=on")


def test_a_repeated_goal_is_reached_sooner_or_as_soon_but_never_later():
    fade = Fade()
    fade.aim(1000, 500)
    fade.advance(400)
    fade.aim(1000, 500)
    fade.advance(50)
    assert fade.level == 900
    fade.aim(1000, 10)
    fade.advance(10)
    assert fade.level == 1000


@pytest.mark.parametrize(
    ("line", "level"), [("off", 0), ("set 20", 20), ("on 100", 100), ("zone 1 100", 100)]
)
def test_a_command_that_repeats_itself_arrives_one_fade_after_the_first(line, level):
    simulation = product(*LIT, chip="bd9420f")
    play(simulation, *[f"{line} 500ms", "@wait 100ms"] * 5, "@wait 20ms")
    assert simulation.program.backlight.level == level


@pytest.mark.parametrize("curve", ["cie1931", "linear", 2.2])
def test_the_curve_can_be_undone(curve):
    curve = Curve(curve, 0.0002)
    for light in range(300, FULL_LIGHT + 1, 4999):
        assert curve.light(curve.level(light)) == pytest.approx(light, abs=0.0002 * FULL_LIGHT)
    assert [curve.level(light) for light in (0, 1, FULL_LIGHT)] == [0, 1, 10_000]


def test_stop_makes_the_present_level_the_target_even_on_the_way_to_off():
    simulation = product(*LIT, "off 2s", "@wait 1s")
    simulation.program.backlight.stop()
    play(simulation, "@wait 1500ms", "@expect state=on")
    status = simulation.status()
    assert status["level"] == status["target"]
    assert float(status["level"]) == pytest.approx(40, abs=1)


def test_levels_are_kept_in_range_and_only_zero_is_dark():
    simulation = product("set 2", "@expect target=10", dimming={"min_level": 10, "max_level": 70})
    play(simulation, "set 100", "@expect target=70", "set -100", "@expect target=10")
    play(simulation, "set 0", "set -5", "@expect target=0", "set +1", "@expect target=10")


def test_the_time_out_fades_out_a_light_that_nobody_speaks_to():
    simulation = product(*LIT, control=HANDS | {"timeout": "1s"})
    backlight = simulation.program.backlight
    play(simulation, *["@wait 800ms", "info"] * 2, "@wait 900ms")
    assert backlight.level == 80
    simulation.wait(700)
    assert backlight.state == "off"
    play(simulation, "@input button", "@wait 800ms")
    assert backlight.level > 0
    simulation.wait(800)
    assert backlight.state == "off"


def test_the_host_the_knob_and_the_sensor_never_reach_the_flash():
    taps = {"knob": KNOB, "ambient": AMBIENT}
    simulation = product("boot last", "save", control=HOST, taps=taps)
    writes = simulation.flash.writes
    for line in ("enable 1", "ambient 2V", "knob 70%", "pwm 20%"):
        play(simulation, f"@input {line}", "@wait 300ms")
    simulation.jump_ticks(70_000)
    play(simulation, "@wait 1s", "boot last", "save")
    assert simulation.flash.writes == writes


def test_a_level_from_a_key_is_stored_and_so_is_the_end_of_auto():
    simulation = product(
        "@input ambient 1V", "@wait 300ms", control=HANDS, taps={"ambient": AMBIENT}
    )
    play(simulation, "@expect source=ambient auto=on", "@input up", "@expect source=up auto=off")
    target = simulation.status()["target"]
    simulation.jump_ticks(1000)
    play(simulation, "@wait 4500ms", "@power-cycle", "@wait 300ms")
    play(simulation, f"@expect target={target} source=boot auto=off")


def test_a_key_pressed_during_selftest_waits_for_its_end():
    simulation = product("set 80", "@wait 300ms", control=HANDS)
    simulation.send(b"selftest\r")
    play(simulation, "@wait 400ms", "@input button")
    assert 0 < max(lights_over(simulation, 200)) < 0.01
    simulation.wait(2000)
    assert simulation.program.backlight.level == 80


def test_a_board_imports_only_the_inputs_that_it_names():
    code = (
        "import sys; from backlit_tools.boardfile import load_board as load\n"
        "from backlit_tools.sim.simulation import Simulation\n"
        "for name in 'bd81a24', 'bd81a24-host':\n"
        "    Simulation(load(name))\n"
        "    print(*sorted(m[16:] for m in sys.modules if m.startswith('backlit.control')))"
    )
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, cwd=LIBRARY_DIR.parent
    )
    assert [line.split() for line in done.stdout.splitlines()] == [
        [],
        ["duty", "heat", "host_enable", "host_fault", "host_pwm", "ntc", "reading", "table"],
    ]
