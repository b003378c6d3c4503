"""Every kind of board that the chips allow, not only the five shipped ones."""

import pytest

from backlit_tools.errors import BacklitError
from core.probes import Scope, assert_healthy, due_light, duties, light_at, settle
from core.variants import VARIANTS, board_named
from rig import lit, say, simulate, variant


@pytest.mark.parametrize("name", VARIANTS)
def test_it_lights_dims_fades_stops_and_restarts(name):
    simulation = simulate(board_named(name))
    hardware = simulation.hardware
    say(simulation, "on 0.01 0")
    settle(simulation, ms=50)
    assert hardware.light > 0
    for level in (100, 60, 10):
        assert light_at(simulation, level) == pytest.approx(due_light(simulation, level), rel=0.03)
    say(simulation, "set 90 100ms")
    simulation.wait(150)
    assert hardware.light == pytest.approx(due_light(simulation, 90), rel=0.03)
    say(simulation, "off 50ms")
    settle(simulation, "off", 1)
    assert hardware.light == 0
    assert not any(duties(simulation).values())
    say(simulation, "on 40 0")
    settle(simulation, ms=100)
    assert hardware.light == pytest.approx(due_light(simulation, 40), rel=0.03)
    assert_healthy(simulation)


def test_sync_runs_from_before_enable_until_after_it():
    simulation = simulate(board_named("bd81a24-sync"))
    scope = Scope(simulation)
    say(simulation, "on 50 0")
    settle(simulation)
    clock = simulation.pin_signals()["sync"]
    assert 1e9 / clock.period_ns == pytest.approx(330e3, rel=0.01)
    assert 0.4 <= clock.high_ns / clock.period_ns <= 0.6
    say(simulation, "off 0")
    settle(simulation, "off")
    order = [(name, bool(signal)) for _, name, signal in scope.edges if name != "pwm"]
    assert order == [("sync", True), ("en", True), ("en", False), ("sync", False)]


@pytest.mark.parametrize(("name", "steady"), [("reference", "pwmpow"), ("pwmpow", "pwmdrv")])
def test_bd6592muv_dims_through_one_pin_with_the_other_high(name, steady):
    pins = duties(lit(board_named(f"bd6592muv-{name}"), 30))
    assert pins.pop(steady) == pins.pop("rstb") == 1
    (dimming,) = pins.values()
    assert 0 < dimming < 1


@pytest.mark.parametrize(
    ("name", "frequency_hz"),
    [("bd81a24-100Hz", 100), ("bd81a24-20kHz", 20e3), ("bd6142amuv-25kHz", 25e3)],
)
def test_the_pwm_runs_at_the_boards_frequency(name, frequency_hz):
    wave = lit(board_named(name), 10).pin_signals()["pwm"]
    assert 1e9 / wave.period_ns == pytest.approx(frequency_hz, rel=0.01)


def test_bd81a24_reaches_its_datasheets_ratio_at_100_hz():
    simulation = lit(board_named("bd81a24-100Hz"))
    assert light_at(simulation, 100) / light_at(simulation, 0.01) >= 0.8 * 10_000


@pytest.mark.parametrize(
    ("chip", "changes", "remedy"),
    [
        ("bd6592muv", {"dimming": {"frequency": "30kHz"}}, "dimming.frequency"),
        ("bd93942f", {"dac": {"top": "100k", "bottom": "10k"}}, "divider"),
    ],
)
def test_a_board_that_cannot_keep_the_rules_is_refused_with_a_remedy(chip, changes, remedy):
    with pytest.raises(BacklitError, match=remedy):
        simulate(variant(chip, **changes))
