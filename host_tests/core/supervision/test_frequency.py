"""A change of PWM frequency keeps the light and every rule, in any state."""

import pytest

from core.probes import Scope, assert_healthy, due_light, info, ready, settle
from core.variants import board_named
from rig import lit, say, variant, wait_for_state

# Each chip's range, or near the most that its shortest pulse allows.
RANGES = {
    "bd93942f-reference": (50, 20_000),
    "bd9420f-bleeder": (50, 20_000),
    "bd9420f-staggered": (100, 2000),
    "bd6592muv-reference": (100, 10_000),
    "bd6592muv-pwmpow-failsel": (100, 1000),
    "bd81a24-reference": (100, 20_000),
    "bd6142amuv-reference": (100, 25_000),
}
each_board = pytest.mark.parametrize("name", RANGES)


def frequencies(simulation):
    waves = [wave for wave in simulation.pin_signals().values() if hasattr(wave, "period_ns")]
    return [1e9 / wave.period_ns for wave in waves]


def assert_runs_at(simulation, hz, light):
    """`light` is what the level gave at the board's own frequency; 0 stands for the floor."""
    assert frequencies(simulation)
    assert all(each == pytest.approx(hz, rel=0.02) for each in frequencies(simulation))
    floor = 1 / float(info(simulation)["ratio"])
    assert simulation.hardware.light == pytest.approx(max(light, floor), rel=0.02)
    assert_healthy(simulation)


@each_board
@pytest.mark.parametrize("level", [0.01, 20])
def test_a_lit_panel_follows_without_a_restart(name, level):
    simulation = lit(board_named(name), level)
    light = simulation.hardware.light if level > 0.01 else 0
    scope = Scope(simulation)
    least_hz, most_hz = RANGES[name]
    for hz in (least_hz, most_hz, least_hz, 333):
        say(simulation, f"freq {hz}")
        simulation.wait(63)
        assert_runs_at(simulation, hz, light)
    assert scope.enables(False) == []


@each_board
@pytest.mark.parametrize("moment", ["off", "starting", "fading", "dark", "stopping"])
def test_it_may_come_at_any_moment(name, moment):
    simulation = ready(board_named(name))
    light = due_light(simulation, 5)
    if moment != "off":
        say(simulation, "on 1 0")
        wait_for_state(simulation, "starting" if moment == "starting" else "on")
    lines = {"fading": ["set 90 100ms"], "dark": ["set 0 0"], "stopping": ["off 0"]}
    say(simulation, *lines.get(moment, []), f"freq {RANGES[name][1]}")
    simulation.wait(20)
    say(simulation, "on 5 0")
    settle(simulation, ms=100)
    assert_runs_at(simulation, RANGES[name][1], light)


def test_the_ratio_follows():
    simulation = lit("bd81a24", 0.01)
    say(simulation, "freq 10000")  # 1 µs in 100
    simulation.wait(20)
    assert float(info(simulation)["ratio"]) == pytest.approx(100, rel=0.01)
    assert simulation.hardware.light == pytest.approx(0.01, rel=0.01)


@pytest.mark.parametrize("chip", ["bd6142amuv", "bd6592muv", "bd93942f"])
def test_a_timer_that_must_pause_breaks_no_rule(chip):
    simulation = lit(board_named(f"{chip}-generic"), 20)
    light = simulation.hardware.light
    say(simulation, "freq 1000")
    simulation.wait(20)
    settle(simulation, ms=50)
    assert_runs_at(simulation, 1000, light)


@pytest.mark.parametrize(
    ("chip", "hz", "reason"),
    [
        ("bd81a24", 99, "100 to 20000 Hz"),
        ("bd6142amuv", 25_001, "100 to 25000 Hz"),
        ("failsel-high", 1001, "100 to 1000 Hz"),
        ("bd93942f", 34_000, "shortest pulses fit only up to 32679 Hz"),
        ("generic", 30_000, "100 to 20000 Hz"),
    ],
)
def test_a_frequency_that_breaks_a_rule_is_refused_with_the_reason(chip, hz, reason):
    simulation = lit(variant(chip), 20)
    light = simulation.hardware.light
    assert reason in simulation.command(f"freq {hz}")[-1]
    assert_runs_at(simulation, 200, light)
