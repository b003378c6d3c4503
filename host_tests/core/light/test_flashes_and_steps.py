"""What goes wrong with the light when LEDs are dimmed from an MCU."""

from itertools import pairwise

import pytest

from core.probes import lightness
from fault_rig import faults, is_enabled, is_safe, record_enable, record_light, record_pins
from rig import CHIPS, DAC_CHIPS, lit, say, simulate, wait_for_state, wait_until

# BD93942F cannot start under 3.7% duty at 1.0 V on ADIM, which is 40% current: 1.5% of full.
FLASH_FLOOR = 0.02


@pytest.mark.parametrize("restart", ["power_cycle", "reset"])
@pytest.mark.parametrize("level", [0.01, 5])
@pytest.mark.parametrize("chip", CHIPS)
def test_no_flash_when_booting_to_a_saved_level(chip, level, restart):
    simulation = lit(chip, level)
    simulation.wait(300)
    target = simulation.hardware.light
    say(simulation, "boot last", "save")
    getattr(simulation, restart)()
    lights = record_light(simulation)
    wait_for_state(simulation, "on")
    simulation.wait(500)
    assert max(lights) <= max(1.1 * target, FLASH_FLOOR)
    assert lights[-1] == pytest.approx(target, rel=0.02)
    assert not simulation.hardware.violations


@pytest.mark.parametrize("code", [2048, 4095])
@pytest.mark.parametrize("chip", DAC_CHIPS)
def test_a_stale_dac_is_rewritten_before_enable(chip, code):
    simulation = lit(chip, 20)
    hardware = simulation.hardware
    target = hardware.light
    say(simulation, "boot last", "save")
    hardware.dac.eeprom_code = code
    simulation.power_cycle()
    lights = record_light(simulation)
    wait_for_state(simulation, "on")
    simulation.wait(300)
    assert 0.98 * target <= lights[-1] <= max(lights) <= 1.1 * target
    assert not hardware.violations


@pytest.mark.parametrize("chip", DAC_CHIPS)
def test_a_dac_that_resets_just_before_on_is_rewritten_before_enable(chip):
    simulation = simulate(chip)
    simulation.wait(3000)
    hardware = simulation.hardware
    hardware.dac.eeprom_code = 4000
    at_enable = []
    simulation.pin_listeners.append(lambda *_: at_enable.append(hardware.dac.code))
    hardware.inject("dac-reset")
    say(simulation, "on 50 0")
    wait_for_state(simulation, "on")
    assert at_enable
    assert 4000 not in at_enable


@pytest.mark.parametrize("failure", ["refuses_writes", "ignores_writes"])
@pytest.mark.parametrize("chip", DAC_CHIPS)
def test_enable_waits_for_a_dac_that_takes_no_write(chip, failure):
    simulation = simulate(chip)
    setattr(simulation.hardware.dac, failure, True)
    simulation.power_cycle()
    rises, _ = record_enable(simulation)
    say(simulation, "on 20 0")
    simulation.wait(3500)
    assert not rises
    assert is_safe(simulation)
    assert faults(simulation) == {"dac"}
    assert simulation.status()["wait"] == "dac"

    simulation.hardware.repair()
    wait_for_state(simulation, "on")
    assert faults(simulation) == set()
    assert not simulation.hardware.violations


@pytest.mark.parametrize("chip", CHIPS)
def test_console_traffic_never_moves_a_dim_pulse(chip):
    simulation = lit(chip, 0.5, seed=1)
    changes = record_pins(simulation)
    dac_volts = set()
    simulation.observers.append(lambda _: dac_volts.add(simulation.hardware.dac_v))
    lines = ("status", "taps", "help", "log", "set 0.5", "on", "x" * 200, "set 101", "save", "info")
    for line in lines * 3:
        simulation.command(line)
    simulation.send(b"stats\r" * 100)
    simulation.wait(300)
    assert changes == []
    assert len(dac_volts) == 1
    assert simulation.hardware.light > 0


def lightness_steps(simulation, line, duration_ms, speed=1):
    """The change of L* in each millisecond of a fade, once it is `on` and there is light."""
    say(simulation, line)
    wait_for_state(simulation, "on")
    wait_until(simulation, lambda: simulation.hardware.light > 0)
    lights = []
    for _ in range(duration_ms // speed + 20):
        lights.append(lightness(simulation.hardware.light))
        simulation.jump_ticks(speed - 1)
        simulation.wait(1)
    return [after - before for before, after in pairwise(lights)]


@pytest.mark.parametrize("chip", CHIPS)
def test_a_minute_long_fade_from_dark_has_no_visible_step(chip):
    simulation = simulate(chip)
    say(simulation, "on 0 0")
    simulation.wait(3000)
    # Hurrying the clock only makes the steps larger.
    steps = lightness_steps(simulation, "set 10 60s", 60_000, speed=10)
    assert min(steps) > -1e-3
    assert max(steps) <= 0.5
    assert simulation.status()["level"] == "10"
    assert not simulation.hardware.violations


@pytest.mark.parametrize(("start", "end"), [(10, 100), (100, 10)])
@pytest.mark.parametrize("chip", DAC_CHIPS)
def test_a_fade_across_the_change_from_current_to_pwm_is_smooth(chip, start, end):
    simulation = lit(chip, start)
    steps = lightness_steps(simulation, f"set {end} 4s", 4000)
    steps = [step if end > start else -step for step in steps]
    assert min(steps) > -1e-3
    assert max(steps) <= 0.5
    assert sum(steps) == pytest.approx(90, abs=2)


@pytest.mark.parametrize("seed", [None, 1])
@pytest.mark.parametrize("chip", CHIPS)
def test_every_level_above_zero_lights_every_string(chip, seed):
    simulation = lit(chip, 0.001, seed)
    for level in (0.001, *(hundredths / 100 for hundredths in range(1, 30)), *range(1, 101, 3)):
        say(simulation, f"set {level} 0")
        simulation.wait(12)
        assert min(simulation.hardware.string_light) > 0, level
    assert faults(simulation) == set()
    assert not simulation.hardware.violations


@pytest.mark.parametrize("line", ["set 0 0", "set -100 100ms"])
@pytest.mark.parametrize("chip", CHIPS)
def test_level_zero_passes_no_current(chip, line):
    simulation = lit(chip, 30)
    say(simulation, line)
    simulation.wait(120)
    lights = record_light(simulation)
    simulation.wait(600)
    assert max(lights) == 0
    status = simulation.status()
    assert (status["state"], status["level"], status["faults"]) == ("on", "0", "none")
    assert not simulation.hardware.violations


@pytest.mark.parametrize("chip", CHIPS)
def test_switching_on_at_level_zero_gives_no_light(chip):
    simulation = simulate(chip)
    lights = record_light(simulation)
    say(simulation, "on 0")
    simulation.wait(3500)
    assert max(lights) == 0
    assert simulation.status()["state"] == "on"
    say(simulation, "set 1 0")
    wait_until(simulation, lambda: simulation.hardware.light > 0)
    assert is_enabled(simulation)
