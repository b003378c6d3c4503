"""The host's enable, PWM and fault pins."""

from random import Random

import pytest

from core.control.product import HOST, lights_over, play, product
from rig import CHIPS, say, wait_until

ENABLE = {"enable": HOST["enable"]}
LIT = ("@input enable 1", "@until state=on", "@wait 400ms")


@pytest.mark.parametrize("chip", CHIPS)
def test_enable_lights_the_panel_and_low_darkens_it_at_once(chip):
    simulation = product("set 60", *LIT, chip=chip, control=ENABLE)
    assert simulation.hardware.light > 0.2
    play(simulation, "@input enable 0", "@wait 2ms")
    assert simulation.hardware.light == 0 or chip == "bd9420f"  # that one drains through its LEDs
    play(simulation, "@until state=off", "@expect faults=none retries=0")
    assert simulation.hardware.light == 0


def test_nothing_overrides_a_low_enable():
    simulation = product("on 80", "clear", "boot on", "save", "@reset", control=ENABLE)
    assert max(lights_over(simulation, 1000)) == 0
    play(simulation, "@expect state=waiting wait=enable target=80", "off", "@wait 10ms")
    simulation.send(b"selftest\r")
    assert max(lights_over(simulation, 2000)) == 0
    simulation.program.backlight.on(100)
    assert max(lights_over(simulation, 1000)) == 0


def test_below_enable_the_latest_change_wins_and_the_pins_last_through_a_reset():
    simulation = product(*LIT, "off 0", "@wait 1s", "@expect state=off", control=ENABLE)
    play(simulation, "@reset", "@until state=on")


@pytest.mark.parametrize("chip", CHIPS)
def test_the_chip_sees_only_legal_sequences_however_the_host_toggles(chip):
    simulation, random = product(chip=chip, seed=5, control=HOST), Random(chip)
    for _ in range(25):
        duty = random.choice((0, 0.01, 100, random.randrange(100)))
        line = random.choice(("enable 1", "enable 1", "enable 0", f"pwm {duty}% 100Hz"))
        play(simulation, f"@input {line}", f"@wait {random.choice((0.3, 2, 9, 40, 150, 600))}ms")
    play(simulation, "@input pwm 50%", "@input enable 1", "@wait 200ms", "@until state=on")
    play(simulation, "@expect faults=none retries=0")


@pytest.mark.parametrize("chip", CHIPS)
def test_the_duty_is_the_share_of_full_light_within_200_ms(chip):
    simulation = product("@input pwm 100%", "@wait 200ms", *LIT, chip=chip, control=HOST)
    full = simulation.hardware.light
    for percent, frequency in ((40, "100Hz"), (2, "50kHz"), (97, "137Hz"), (50, "1kHz"), (0, "")):
        play(simulation, f"@input pwm {percent}% {frequency}", "@wait 200ms")
        lights = lights_over(simulation, 300)
        assert lights == pytest.approx([full * percent / 100] * len(lights), abs=0.005)
        assert len(set(lights[4:])) == 1
    assert simulation.hardware.light == 0


def test_the_stored_level_does_not_flash_up_before_the_duty_is_known():
    simulation = product("set 100", "save", "@input pwm 5% 100Hz", *LIT, "@reset", control=HOST)
    simulation.wait(20)
    assert 0.045 < max(lights_over(simulation, 1500)) < 0.056


def test_with_no_enable_pin_pulses_switch_on_but_a_new_duty_does_not():
    simulation = product("@input pwm 30%", "@until state=on", control={"pwm": HOST["pwm"]})
    play(simulation, "off 0", "@input pwm 60%", "@wait 500ms", "@expect state=off")
    play(simulation, "@input pwm 0%", "@wait 300ms", "@input pwm 60%", "@until state=on")


def test_a_steady_duty_leaves_a_later_command_alone():
    simulation = product("@input pwm 40% 120Hz", *LIT, "set 20", "@wait 2s", control=HOST)
    play(simulation, "@expect level=20", "@input pwm 100%", "@wait 200ms", "@expect level=100")


def test_the_fault_pin_is_low_just_while_a_fault_is_listed():
    simulation = product("@input pwm 50%", *LIT, control=HOST)

    def is_low():
        return simulation.wires.is_pulled_low(simulation.board.control.fault)

    assert not is_low()
    play(simulation, "@supply 2V", "@wait 100ms")
    assert is_low()
    play(simulation, "@supply 12V", "@until state=on faults=none", "@wait 300ms")
    assert not is_low()
    simulation.hardware.inject("open", 2)
    wait_until(simulation, is_low, 2000)
    simulation.hardware.repair()
    say(simulation, "clear")
    wait_until(simulation, lambda: not is_low(), 20)
