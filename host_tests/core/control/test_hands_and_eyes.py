"""The button, keys, encoder, knob and light sensor."""

import pytest

from backlit.control.encoder import Encoder
from core.control.product import AMBIENT, HANDS, KNOB, lights_over, play, product

LIT = ("on 50 0", "@until state=on")


@pytest.mark.parametrize("held", ["40ms", "100ms", "1s"])
def test_each_press_of_the_button_toggles_once(held):
    simulation = product(control=HANDS)
    for _ in range(4):
        play(simulation, f"@input button {held}", "@until state=on 2s")
        play(simulation, f"@input button {held}", "@until state=off 1s")


def test_a_glitch_is_no_press_and_nor_is_a_contact_that_is_closed_at_boot():
    simulation = product("@input button 8ms", "@input up 8ms", control=HANDS)
    for pin in (simulation.board.control.button, simulation.board.control.down):
        simulation.wires.drive(pin, False)
    target = simulation.status()["target"]
    play(simulation, "@reset", "@wait 1s", f"@expect state=off target={target}")


def test_keys_step_repeat_and_stop_at_the_ends():
    simulation = product(*LIT, control=HANDS, dimming={"min_level": 8, "max_level": 90})
    play(simulation, "@input up 100ms", "@expect target=55", "@input down 350ms")
    play(simulation, "@expect target=50", "@input up 950ms", "@expect target=85")
    play(simulation, "@input up 1s", "@expect target=90", "@input down 3s", "@expect level=8")


def test_a_key_that_sticks_does_not_fight_the_console():
    simulation = product(*LIT, control=HANDS)
    simulation.wires.drive(simulation.board.control.up, False)
    play(simulation, "@wait 2s", "@expect target=100", "set 30", "@wait 500ms", "@expect level=30")


@pytest.mark.parametrize("click_ms", [80, 25, 10, 6])
def test_the_encoder_loses_no_click(click_ms):
    simulation = product(*LIT, seed=click_ms, control=HANDS)
    target = 50
    for clicks in (-3, 1, -1, 20, -12, 2):
        target += 2 * clicks
        play(simulation, f"@input encoder {clicks} {abs(clicks) * click_ms}ms")
        play(simulation, f"@expect target={target}")


def steps_from(*levels):
    """What the encoder makes of its two contacts' levels, pass by pass."""
    steps, now = [], [levels[0]]

    class Wishes:
        def nudge(self, step, fade_ms, source):
            steps.append(step // 200)

    encoder = Encoder(lambda: int(now[0][0]), lambda: int(now[0][1]), Wishes())
    for now[0] in levels:
        encoder.poll()
    return steps


def test_the_encoder_ignores_half_a_click_and_bridges_quarters_that_it_did_not_see():
    assert steps_from("11", "01", "00", "01", "11", "10", "11") == []
    assert steps_from("11", "10", "00", "01", "11", "00", "11", "10", "01", "11") == [-1] * 3
    assert steps_from("00", "10", "11", "01", "00", "10", "11") == [1]


@pytest.mark.parametrize("knob", [KNOB, {"address": 0x49, "channel": 3}])
def test_the_knob_is_the_level_from_end_to_end_and_noise_does_not_move_it(knob):
    simulation = product("@noise 20mV", *LIT, seed=4, taps={"knob": knob})
    for percent, margin in ((30, 1), (100, 0), (0, 0), (62, 1.5), (66, 1.5)):
        play(simulation, f"@input knob {percent}%", "@wait 700ms")
        assert simulation.program.backlight.level == pytest.approx(percent, abs=margin)
        assert len(set(lights_over(simulation, 600))) == 1


def test_a_still_knob_leaves_a_later_command_alone_until_the_next_boot():
    simulation = product(*LIT, "@input knob 30%", "@wait 120ms", "set 70", taps={"knob": KNOB})
    play(simulation, "@noise 20mV", "@wait 2s", "@expect level=70", "save", "@reset", "@wait 600ms")
    assert float(simulation.status()["target"]) == pytest.approx(30, abs=1)


def test_a_knob_whose_adc_is_lost_keeps_its_level():
    taps = {"knob": {"address": 0x49, "channel": 3}}
    simulation = product(*LIT, "@input knob 80%", "@wait 600ms", "@inject adc-gone", taps=taps)
    assert len(set(lights_over(simulation, 1000))) == 1
    assert simulation.program.backlight.level == pytest.approx(80, abs=1)


def test_the_light_follows_the_sensor_until_a_level_is_set_by_hand():
    simulation = product("on", "@noise 5mV", taps={"ambient": AMBIENT, "knob": KNOB})
    backlight = simulation.program.backlight
    for volts, level in ((0, 10), (0.6, 30), (2, 75), (3.2, 100)):
        play(simulation, f"@input ambient {volts}V", "@wait 1500ms")
        assert backlight.level == pytest.approx(level, abs=0.5)
    assert len(set(lights_over(simulation, 1000))) == 1

    play(simulation, "@input knob 40%", "@wait 200ms", "@input ambient 0.6V", "@wait 1s")
    assert backlight.level == pytest.approx(40, abs=1)
    backlight.auto()
    simulation.wait(500)
    assert backlight.level == pytest.approx(30, abs=0.5)
