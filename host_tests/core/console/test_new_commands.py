"""`toggle`, `stop`, `freq` and `auto`, the limits on a level, the time-out and Ctrl-C."""

import pytest

from core.control.product import AMBIENT, NTC, product
from core.probes import Scope, assert_healthy, due_light, info, settle
from rig import CHIPS, lit, say, simulate, variant, wait_for_state


def test_off_sent_again_and_again_is_dark_one_fade_after_the_first():
    simulation = lit("bd81a24", 80)
    for _ in range(2):
        say(simulation, "off")
        simulation.wait(100)
    say(simulation, "off")
    simulation.wait(20)
    assert simulation.hardware.light == 0


def test_toggle_goes_by_what_is_wanted_and_not_by_what_is_lit():
    simulation = lit("bd81a24", 80)
    say(simulation, "toggle 1s")
    simulation.wait(300)
    assert simulation.status()["state"] == "stopping"
    say(simulation, "toggle 0")
    assert simulation.status()["level"] == "80"
    say(simulation, "toggle 0")
    assert simulation.status()["state"] == "off"


def test_toggle_does_not_get_past_a_lock_out():
    simulation = lit("bd81a24", 80)
    simulation.hardware.inject("vout-short")
    wait_for_state(simulation, "locked", 20_000)
    say(simulation, "toggle")
    assert simulation.command("toggle")[0].startswith("err locked:")


def test_stop_makes_the_present_level_the_target():
    simulation = lit("bd81a24", 20)
    say(simulation, "set 100 800ms")
    simulation.wait(400)
    say(simulation, "stop")
    simulation.wait(500)
    status = simulation.status()
    assert status["level"] == status["target"]
    assert float(status["level"]) == pytest.approx(60, abs=1)


def test_min_level_keeps_stepping_down_from_ending_on_and_black():
    simulation = lit(variant("bd81a24", dimming={"min_level": 5, "max_level": 90}), 12)
    say(simulation, "set -10", "set -10", "off 0", "on")
    settle(simulation, ms=250)
    assert simulation.hardware.light == pytest.approx(due_light(simulation, 5), rel=0.03)
    say(simulation, "set +100")
    assert simulation.status()["target"] == "90"


@pytest.mark.parametrize("chip", CHIPS)
def test_freq_changes_the_frequency_on_the_pin_and_keeps_the_light(chip):
    simulation = lit(chip, 40)
    own_hz = round(simulation.board.dimming.frequency)
    assert simulation.command("freq") == [f"ok freq={own_hz}"]
    light, ratio = simulation.hardware.light, float(info(simulation)["ratio"])
    hz = own_hz * 5 // 4
    say(simulation, f"freq {hz}")
    simulation.wait(200)
    assert simulation.command("freq") == [f"ok freq={hz}"]
    periods = {getattr(each, "period_ns", None) for each in simulation.pin_signals().values()}
    assert list(periods - {None}) == pytest.approx([1e9 / hz], rel=0.01)
    assert simulation.hardware.light == pytest.approx(light, rel=0.02)
    assert float(info(simulation)["ratio"]) == pytest.approx(ratio * 0.8, rel=0.08)
    assert_healthy(simulation)


@pytest.mark.parametrize("word", ["1500", "1500hz", "1.5kHz", "1,5KHZ"])
def test_forms_of_a_frequency(word):
    simulation = simulate("bd81a24")
    say(simulation, f"freq {word}")
    assert simulation.command("freq") == ["ok freq=1500"]


def test_auto_follows_the_sensor_until_a_level_is_set():
    simulation = product("@input ambient 1V", "@wait 500ms", taps={"ambient": AMBIENT})

    def after(line):
        say(simulation, line)
        status = simulation.status()
        return status["auto"], status["source"], round(float(status["target"]))

    assert after("on") == ("on", "ambient", 50)
    assert after("set 20") == ("off", "console", 20)
    assert after("auto on") == ("on", "ambient", 50)
    assert after("auto off") == ("off", "ambient", 50)
    assert simulation.command("auto maybe") == ["err value: say on or off"]


def test_status_gives_the_temperature_and_the_limit_only_with_an_ntc():
    assert simulate("bd81a24").command("status") == [
        "ok state=off level=0 target=50 faults=none duty=0 current=0 retries=0 source=boot"
    ]
    simulation = product("@temperature -20C", "@wait 500ms", taps={"ntc": NTC})
    status = simulation.status()
    assert float(status["temperature"]) == pytest.approx(-20, abs=1) and status["limit"] == "100"
    simulation.hardware.inject("ntc-open")
    simulation.wait(2000)
    status = simulation.status()
    assert status["temperature"] == "unknown" and float(status["limit"]) < 100


def test_commands_hold_off_the_time_out_and_noise_does_not():
    simulation = lit(variant("bd81a24", control={"timeout": "1.5s"}), 50)
    assert info(simulation)["timeout"] == "1.5"
    for line, is_lit in (("status", True), ("nonsense", False)):
        for _ in range(3):
            simulation.command(line)
            simulation.wait(700)
        assert (simulation.hardware.light > 0) == is_lit


def test_with_interrupt_off_ctrl_c_is_a_byte_until_maintenance():
    assert simulate("bd81a24").wires.ctrl_c_interrupts
    simulation = lit(variant("bd81a24", control={"interrupt": False}), 50)
    scope = Scope(simulation)
    assert not simulation.wires.ctrl_c_interrupts
    assert simulation.command("\x03")[-1].startswith("err command:")
    assert scope.edges == []
    say(simulation, "maintenance")
    assert simulation.wires.ctrl_c_interrupts
