"""Start-up, shutdown and restart of the five boards, timed at the pins."""

import itertools
import math

import pytest

from backlit.clock import TICKS_MASK
from backlit.program import Program
from core.probes import Scope, assert_healthy, due_light, duties, ready, settle
from core.variants import board_named
from rig import CHIPS, lit, say, simulate, wait_for_state, wait_until

each_chip = pytest.mark.parametrize("chip", CHIPS)


def decay_ms(ohms, from_v, to_v):
    """Of a 2.2 µF regulator capacitor that is 20% over."""
    return 1000 * 2.2e-6 * 1.2 * ohms * math.log(from_v / to_v)


def parallel(first, second):
    return first * second / (first + second)


# The longest that each board may need with enable low.
WORST_DISCHARGE_MS = {
    "bd93942f-reference": decay_ms(parallel(1.35e6, 94e3), 5.858, 0.6),
    "bd93942f-no-taps": decay_ms(1.35e6, 5.858, 0.6),
    "bd93942f-bleeder": decay_ms(parallel(1.35e6, 47e3), 5.858, 0.6),
    "bd9420f-reference": decay_ms(1.35e6, 7.575, 3.6),
    "bd9420f-bleeder": decay_ms(parallel(1.35e6, 47e3), 7.575, 3.6),
    "bd6592muv-reference": 1,
    "bd81a24-reference": 1000 * 3 * (6 * 3.55 + 1.1) * 40e-6 * 1.2 / (4 * 0.076),
    "bd81a24-boost": 2,
    "bd6142amuv-reference": 0.05,
}
# 20 ms of rise within the fastest SSFB. At -30 °C VOUT climbs 17 x 0.22 V more than its 41.6 V.
BD93942F_START_DUTY = 0.020 * (1 + 17 * 0.22 / 41.6) / (2.2e-6 * 0.8 * 4.0 / 13e-6)


@each_chip
def test_boot_leaves_every_pin_driven_low_and_the_panel_dark(chip):
    simulation = simulate(chip)
    scope = Scope(simulation)
    simulation.wait(300)
    assert all(signal is False for signal in simulation.pin_signals().values())
    assert max(scope.lights) == 0
    assert simulation.status()["state"] == "off"


@each_chip
def test_light_dim_fade_stop_and_restart(chip):
    simulation = simulate(chip)
    for line, level in (("on 100", 100), ("set 20 0", 20), ("set 70 100ms", 70)):
        say(simulation, line)
        settle(simulation, ms=300)
        assert simulation.hardware.light == pytest.approx(due_light(simulation, level), rel=0.03)
    say(simulation, "off")
    settle(simulation, "off", 10)
    assert simulation.hardware.light == 0
    assert not any(duties(simulation).values())
    say(simulation, "on")
    settle(simulation, ms=300)
    assert simulation.hardware.light == pytest.approx(due_light(simulation, 70), rel=0.03)
    assert_healthy(simulation)


@each_chip
def test_states_come_in_order(chip):
    simulation = simulate(chip)
    say(simulation, "watch on", "on 50")
    settle(simulation, ms=250)
    say(simulation, "off")
    settle(simulation, "off", 10)
    states = [line.removeprefix("! state=") for line in simulation.unasked if "state=" in line]
    assert states == ["waiting", "starting", "on", "stopping", "off"]


@each_chip
@pytest.mark.parametrize("level", [0.01, 1, 5, 14, 30, 100])
@pytest.mark.parametrize("fade", ["0", "200ms"])
def test_switching_on_never_flashes(chip, level, fade):
    simulation = ready(chip)
    target = due_light(simulation, level)
    scope = Scope(simulation)
    say(simulation, f"on {level} {fade}")
    settle(simulation, ms=250)
    assert max(scope.lights) <= max(1.1 * target, 0.02)
    assert scope.lights[-1] == pytest.approx(target, rel=0.03 if level >= 5 else 0.1)
    assert_healthy(simulation)


@each_chip
def test_a_dim_start_after_a_bright_run_does_not_flash(chip):
    simulation = lit(chip, 100)
    say(simulation, "off 0")
    scope = Scope(simulation)
    say(simulation, "on 1 0")
    settle(simulation)
    (enabled_ms,) = scope.enables(True)
    after = [light for ms, light in zip(scope.times, scope.lights, strict=True) if ms >= enabled_ms]
    assert 0 < max(after) <= 0.02


def test_a_start_that_must_be_bright_is_no_brighter_than_the_rules_ask():
    simulation = ready(board_named("bd93942f-pwm-mode"))
    scope = Scope(simulation)
    say(simulation, "on 0.01 0")
    settle(simulation)
    assert max(scope.lights) <= 1.05 * BD93942F_START_DUTY
    assert max(scope.lights) >= 0.97 * BD93942F_START_DUTY
    assert_healthy(simulation)


@each_chip
@pytest.mark.parametrize(("level", "limit_ms"), [(100, 150), (0.01, 900)])
def test_the_light_is_at_its_target_in_time(chip, level, limit_ms):
    simulation = ready(chip)
    scope = Scope(simulation)
    say(simulation, f"on {level} 0")
    simulation.wait(limit_ms + 300)
    target = scope.lights[-1]
    assert target == pytest.approx(due_light(simulation, level), rel=0.03 if level >= 5 else 0.1)
    samples = zip(scope.times, scope.lights, strict=True)
    last_away_ms = max(ms for ms, light in samples if abs(light / target - 1) > 0.03)
    assert last_away_ms - scope.enables(True)[0] <= limit_ms


@pytest.mark.parametrize("name", WORST_DISCHARGE_MS)
@pytest.mark.parametrize("way", ["off", "reset"])
def test_a_restart_waits_long_enough_and_little_longer(name, way):
    board, worst_ms = board_named(name), WORST_DISCHARGE_MS[name]
    simulation = simulate(board, seed=7)
    say(simulation, "echo off", "on 100 0")
    settle(simulation)
    scope = Scope(simulation)
    if way == "off":
        simulation.send(b"off 0\ron\r")
        wait_until(simulation, lambda: scope.enables(False))
        fell_ms = scope.enables(False)[0]
    else:
        fell_ms = simulation.now_us / 1000
        simulation.reset()
        simulation.send(b"on\r")
    wait_until(simulation, lambda: scope.enables(True), 15_000)
    low_ms = scope.enables(True)[0] - fell_ms
    assert low_ms <= 1.1 * worst_ms + 20
    if "reg" not in board.taps:  # a tap may show the regulator discharged sooner
        assert low_ms >= worst_ms
    settle(simulation)
    assert_healthy(simulation)


def test_a_failed_regulator_tap_falls_back_on_the_timer():
    simulation = lit("bd93942f")
    simulation.hardware.inject("adc-gone")
    scope = Scope(simulation)
    say(simulation, "off 0", "on")
    wait_until(simulation, lambda: scope.enables(True))
    low_ms = scope.enables(True)[0] - scope.enables(False)[0]
    assert low_ms >= WORST_DISCHARGE_MS["bd93942f-reference"]


def test_status_says_what_a_start_waits_for():
    simulation = lit("bd93942f")
    say(simulation, "off 0", "on")
    status = simulation.status()
    assert (status["state"], status["wait"], status["level"]) == ("waiting", "discharge", "0")


@each_chip
def test_no_pin_rises_until_the_supply_is_in_range(chip):
    simulation = simulate(chip)
    simulation.hardware.set_supply(2.5)
    simulation.power_cycle()
    scope = Scope(simulation)
    say(simulation, "on 50 0")
    simulation.wait(3000 if chip == "bd9420f" else 700)
    status = simulation.status()
    assert [status[key] for key in ("state", "wait", "faults")] == [
        "waiting",
        "supply",
        "supply-low",
    ]
    assert scope.edges == []
    simulation.hardware.set_supply(simulation.board.supply.vin)
    settle(simulation)
    assert simulation.hardware.light == pytest.approx(due_light(simulation, 50), rel=0.03)
    assert_healthy(simulation)


@each_chip
def test_level_0_is_dark_but_on_and_relights(chip):
    simulation = lit(chip, 60)
    say(simulation, "set 0 0")
    simulation.wait(3000 if chip == "bd9420f" else 500)
    assert simulation.hardware.light == 0
    assert simulation.status()["state"] == "on"
    say(simulation, "set 60 0")
    due = due_light(simulation, 60)
    # Only a chip that must go dark by its enable pin has a start-up to go through again.
    limit_ms = 30 if chip == "bd93942f" else 150
    wait_until(simulation, lambda: simulation.hardware.light > 0.97 * due, limit_ms)
    settle(simulation)
    assert_healthy(simulation)


@each_chip
def test_set_never_switches_on_and_off_keeps_the_level(chip):
    simulation = simulate(chip)
    scope = Scope(simulation)
    say(simulation, "set 80 0", "off")
    simulation.wait(700)
    status = simulation.status()
    assert (status["state"], status["level"], status["target"]) == ("off", "0", "80")
    assert scope.edges == []


def reach(simulation, moment):
    say(simulation, "on 30 0" if moment != "fading-in" else "on 30 1s")
    if moment == "soft-start":
        wait_for_state(simulation, "starting")
        return
    settle(simulation, ms=30)
    lines = {"fading-out": ["off 1s"], "discharging": ["off 0"], "dark": ["set 0 0"]}
    say(simulation, *lines.get(moment, []))


@each_chip
@pytest.mark.parametrize("moment", ["soft-start", "fading-in", "fading-out", "discharging", "dark"])
def test_the_last_command_wins_whenever_it_comes(chip, moment):
    # A bleeder keeps the BD9420F's many restarts short.
    board = board_named(f"{chip}-{'bleeder' if chip == 'bd9420f' else 'reference'}")
    endings = {
        ("off 0",): 0,
        ("on 80 50ms",): 80,
        ("off 0", "on 10 0"): 10,
        ("on 90 0", "off 50ms"): 0,
        ("on 0 0", "set 45 0"): 45,
    }
    simulation = simulate(board)
    for (lines, level), gap_ms in zip(endings.items(), itertools.cycle((0, 7))):
        reach(simulation, moment)
        for line in lines:
            say(simulation, line)
            simulation.wait(gap_ms)
        settle(simulation, "on" if level else "off", 120)
        due = due_light(simulation, level)
        assert simulation.hardware.light == pytest.approx(due, rel=0.03), lines
        say(simulation, "off 0")
    assert_healthy(simulation)


@each_chip
def test_no_pin_rises_when_the_supply_fails_at_level_0(chip):
    simulation = lit(chip)
    say(simulation, "set 0 0")
    simulation.wait(20)
    scope = Scope(simulation)
    simulation.hardware.set_supply(2.4)
    simulation.wait(300)
    assert [name for _, name, signal in scope.edges if signal] == []
    assert simulation.hardware.violations == []


@pytest.mark.parametrize("chip", ["bd81a24", "bd6592muv"])
def test_time_from_before_a_shutdown_does_not_count_towards_its_restart(chip):
    simulation = lit(chip)
    simulation.send(b"off 0\ron\r")
    while simulation.program.backlight.state != "off":
        simulation.jump_ticks(50)  # as if each pass had stalled
        simulation.wait(0.1)
    simulation.wait(200)
    assert_healthy(simulation)


@pytest.mark.parametrize("low_for_ms", [0, 900, 2700])
def test_the_wait_after_a_reset_counts_from_when_the_pins_went_low(monkeypatch, low_for_ms):
    def boot_slowly(board, port, *_):
        return Program(board, port, port.ticks_ms() - low_for_ms & TICKS_MASK)

    monkeypatch.setattr("backlit_tools.sim.simulation.Program", boot_slowly)
    simulation = simulate("bd9420f")
    scope = Scope(simulation)
    say(simulation, "on")
    wait_until(simulation, lambda: scope.enables(True), step_ms=10)
    left_ms = max(0, WORST_DISCHARGE_MS["bd9420f-reference"] - low_for_ms)
    assert left_ms <= scope.enables(True)[0] <= left_ms + 30
