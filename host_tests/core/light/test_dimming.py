"""Levels, curves, dimming modes and fades, judged by the LEDs' current."""

from itertools import pairwise

import pytest

from core.probes import Scope, assert_healthy, due_light, duties, info, light_at, lightness, settle
from core.variants import board_named
from rig import CHIPS, DAC_CHIPS, lit, say, variant

each_chip = pytest.mark.parametrize("chip", CHIPS)

PERIOD_MS = 5
# The least current over the full one, times the shortest pulse over the 5 ms period.
RATIO_LIMITS = {
    "bd93942f": 1 / (30 / 100 * 30e-6 / 5e-3),
    "bd9420f": 1 / (0.6 / 1.8 * 4 / 190e3 / 5e-3),
    "bd6592muv": 746,
    "bd81a24": 1 / (1e-6 / 5e-3),
    "bd6142amuv": 1 / (0.05 / 0.733 * 5e-6 / 5e-3),
}
LEVELS = (0.01, 0.02, 0.05, 0.1, 0.25, 0.5, *(n / 2 for n in range(2, 40)), *range(20, 101))


def pwm_duty(simulation):
    board = simulation.board
    return duties(simulation)[board.dimming.input or ("pwma" if board.chip == "bd9420f" else "pwm")]


def worst_reversal(lights):
    """The most, in L*, that a rising light ever lies below its own past."""
    worst = highest = 0
    for light in map(lightness, lights):
        highest = max(highest, light)
        worst = max(worst, highest - light)
    return worst


def worst_step(lights):
    return max(abs(lightness(after) - lightness(before)) for before, after in pairwise(lights))


@each_chip
def test_light_follows_the_curve_and_never_falls_as_the_level_rises(chip):
    simulation = lit(chip, 0.01)
    lights = [light_at(simulation, level) for level in LEVELS]
    assert lights[0] > 0
    assert lights == sorted(lights)
    for level, light in zip(LEVELS, lights, strict=True):
        if level >= 5:
            assert light == pytest.approx(due_light(simulation, level), rel=0.03), level
    assert_healthy(simulation)


@each_chip
def test_the_dimming_ratio_is_near_the_chips_limit_and_as_stated(chip):
    simulation = lit(chip)
    ratio = light_at(simulation, 100) / light_at(simulation, 0.01)
    # Level 0.01 lies above the floor by the curve's first step.
    floor_ratio = 1 / (1 / ratio - 0.01 * 27 / 24389)
    assert 0.8 * RATIO_LIMITS[chip] <= ratio <= 1.01 * RATIO_LIMITS[chip]
    assert 0.8 * RATIO_LIMITS[chip] <= int(info(simulation)["ratio"]) <= 1.01 * RATIO_LIMITS[chip]
    assert 0.97 * ratio <= int(info(simulation)["ratio"]) <= 1.03 * floor_ratio


@pytest.mark.parametrize("curve", ["linear", 2.2, 0.5])
@pytest.mark.parametrize("chip", ["bd81a24", "bd6142amuv"])
def test_other_curves(chip, curve):
    simulation = lit(variant(chip, dimming={"curve": curve}))
    for level in (5, 5.5, 10, 33.33, 50, 75, 99.5, 100):
        assert light_at(simulation, level) == pytest.approx(due_light(simulation, level), rel=0.03)
    assert_healthy(simulation)


@pytest.mark.parametrize(
    ("chip", "least_current"),
    [("bd93942f", 0.3), ("bd9420f", 1 / 3), ("bd6592muv", 1 / 3), ("bd6142amuv", 0.05 / 0.733)],
)
def test_hybrid_lowers_the_current_first_and_then_the_duty(chip, least_current):
    simulation = lit(chip)
    for level in (100, 80, 70, 30, 10, 1):
        light = light_at(simulation, level)
        if light > least_current * 1.03:
            assert pwm_duty(simulation) == 1
        else:
            assert light / pwm_duty(simulation) == pytest.approx(least_current, rel=0.03)


def test_min_current_moves_the_point_where_pwm_takes_over():
    simulation = lit(board_named("bd93942f-low-floor"), 10)
    current_ma = 100 * simulation.hardware.light / pwm_duty(simulation)
    assert current_ma == pytest.approx(8, rel=0.03)
    assert_healthy(simulation)


@pytest.mark.parametrize("chip", DAC_CHIPS)
def test_pwm_mode_keeps_the_full_current(chip):
    simulation = lit(board_named(f"{chip}-pwm-mode"))
    full_v = simulation.hardware.dac_v
    for level in (80, 30, 5, 0.01):
        assert light_at(simulation, level) == pytest.approx(pwm_duty(simulation), rel=0.01)
        assert simulation.hardware.dac_v == full_v


@pytest.mark.parametrize("chip", DAC_CHIPS)
def test_analog_mode_never_pulses(chip):
    simulation = lit(board_named(f"{chip}-analog-mode"))
    scope = Scope(simulation)
    for level in (80, 30, 5, 0.01):
        assert light_at(simulation, level) == pytest.approx(due_light(simulation, level), rel=0.03)
    say(simulation, "set 100 300ms")
    simulation.wait(350)
    assert scope.edges == []
    assert light_at(simulation, 0) == 0
    assert_healthy(simulation)


@pytest.mark.parametrize("name", ["bd6592muv-10kHz", "bd6592muv-pwmpow-1kHz", "bd6142amuv-25kHz"])
def test_a_fade_passes_the_forbidden_duties_just_under_100_percent(name):
    simulation = lit(board_named(name), 10)
    scope = Scope(simulation)
    say(simulation, "set 100 1s")
    simulation.wait(1050)
    assert worst_reversal(scope.per_period(PERIOD_MS)) < 0.1
    assert_healthy(simulation)


@each_chip
@pytest.mark.parametrize("fade_ms", [200, 2000])
def test_a_fade_is_even_and_on_time_in_both_directions(chip, fade_ms):
    simulation = lit(chip, 1)
    for goal in (100, 1):
        scope = Scope(simulation)
        say(simulation, f"set {goal} {fade_ms}ms")
        simulation.wait(fade_ms / 2)
        assert lightness(simulation.hardware.light) == pytest.approx(50.5, abs=1 + 1000 / fade_ms)
        simulation.wait(fade_ms / 2 + 2 * PERIOD_MS)
        assert simulation.hardware.light == pytest.approx(due_light(simulation, goal), rel=0.03)
        lights = scope.per_period(PERIOD_MS)
        assert worst_reversal(lights if goal == 100 else lights[::-1]) < 0.1
        # A duty waits for its period while the DAC does not, so two periods' worth may meet.
        assert worst_step(lights) <= 0.5 + 2 * 99 * PERIOD_MS / fade_ms
        simulation.observers.clear()
    assert_healthy(simulation)


@each_chip
def test_a_fade_in_from_off_never_dips_once_on(chip):
    simulation = lit(chip, 100)
    say(simulation, "off 0", "on 100 2s")
    settle(simulation, ms=0)
    scope = Scope(simulation)
    simulation.wait(2100)
    assert worst_reversal(scope.per_period(PERIOD_MS)) < 0.1
    assert scope.lights[-1] == pytest.approx(1, rel=0.03)


@each_chip
@pytest.mark.parametrize("after_ms", [300, 620])
@pytest.mark.parametrize("goal", [5, 90])
def test_a_retargeted_fade_bends_without_a_jump(chip, after_ms, goal):
    simulation = lit(chip, 1)
    say(simulation, "set 100 1s")
    simulation.wait(after_ms - 20)
    across = Scope(simulation)
    simulation.wait(20)
    say(simulation, f"set {goal} 600ms")
    simulation.wait(2 * PERIOD_MS)
    after = Scope(simulation)
    simulation.wait(610)
    assert worst_step(across.per_period(PERIOD_MS)) <= 1.5
    lights = after.per_period(PERIOD_MS)
    assert worst_reversal(lights if goal == 90 else lights[::-1]) < 0.1
    assert lights[-1] == pytest.approx(due_light(simulation, goal), rel=0.03)


@each_chip
def test_on_during_a_fade_out_turns_round_without_a_restart(chip):
    simulation = lit(chip, 80)
    scope = Scope(simulation)
    say(simulation, "off 1s")
    simulation.wait(500)
    say(simulation, "on 80 500ms")
    simulation.wait(520)
    assert scope.enables(False) == []
    assert worst_step(scope.per_period(PERIOD_MS)) <= 1.5
    assert scope.lights[-1] == pytest.approx(due_light(simulation, 80), rel=0.03)


@each_chip
@pytest.mark.parametrize(("start", "goal"), [(100, 2), (2, 100), (70, 25), (25, 70)])
def test_a_step_stays_between_its_two_ends(chip, start, goal):
    simulation = lit(chip, start)
    low, high = sorted(due_light(simulation, level) for level in (start, goal))
    scope = Scope(simulation)
    say(simulation, f"set {goal} 0")
    simulation.wait(100)
    assert 0.97 * low <= min(scope.lights) and max(scope.lights) <= 1.03 * high


def test_the_default_fade_comes_from_the_board_file():
    simulation = lit(variant("bd6592muv", dimming={"fade": "1s"}), 20)
    say(simulation, "set 80")
    simulation.wait(500)
    assert lightness(simulation.hardware.light) == pytest.approx(50, abs=1.5)


def test_an_hours_fade_keeps_its_pace():
    simulation = lit("bd81a24", 10)
    say(simulation, "set 100 3600s")
    for level in (32.5, 55, 77.5, 100):
        simulation.jump_ticks(900_000)
        simulation.wait(50)
        assert lightness(simulation.hardware.light) == pytest.approx(level, abs=0.2)
