"""The BD9420F's zones: each has a duty of its own, and all share one current."""

import pytest

from core.probes import Scope, assert_healthy, due_light, lightness, settle
from core.variants import board_named, strings
from rig import lit, say, simulate, variant

PERIOD_MS = 5
QUICK = {"r_reg_bleed": "47k"}  # so that no test sits through REG75's slow decay


def zoned(**changes):
    return variant("bd9420f", parts=QUICK, **changes)


def assert_strings_at(simulation, levels):
    due = [due_light(simulation, level) for level in levels]
    assert simulation.hardware.string_light == pytest.approx(due, rel=0.03)


@pytest.mark.parametrize(
    ("changes", "string_zones"),
    [
        ({}, (1, 1, 2, 2, 3, 3)),
        ({"pins": {"sel": "GP3"}}, (1, 1, 2, 2, 3, 3)),
        ({"pins": {"sel": "low", "pwmb": None}}, (1, 1, 1, 2, 2, 2)),
        ({"pins": {"sel": "GP3", "pwmb": None}}, (1, 1, 1, 2, 2, 2)),
        ({"pins": {"pwmb": "GP5"}}, (1, 1, 2, 2, 3, 3)),
        ({"dimming": {"phase": "staggered"}}, (1, 1, 2, 2, 3, 3)),
        ({"dimming": {"mode": "pwm"}}, (1, 1, 2, 2, 3, 3)),
        (strings("bd9420f", 3), (1, 1, 2)),
    ],
)
def test_each_zone_lights_its_own_strings(changes, string_zones):
    simulation = lit(zoned(**changes), 50)
    count = max(string_zones)
    for levels in ((100, 10, 60), (0, 85, 20), (30, 0, 100)):
        say(simulation, *(f"zone {n + 1} {levels[n]} 0" for n in range(count)))
        simulation.wait(250)
        assert_strings_at(simulation, [levels[zone - 1] for zone in string_zones])
        assert simulation.status()["zones"] == ",".join(map(str, levels[:count]))
    assert simulation.command(f"zone {count + 1} 5")[-1].startswith("err value:")
    assert_healthy(simulation)


def test_set_ends_the_zones_own_levels():
    simulation = lit(zoned(), 50)
    say(simulation, "zone 2 10 0", "set 70 0")
    simulation.wait(200)
    assert_strings_at(simulation, [70] * 6)


def test_zones_are_kept_through_off_and_can_be_set_while_off():
    simulation = lit(zoned(), 50)
    say(simulation, "zone 2 10 0", "off 0", "zone 3 90")
    settle(simulation, "off", 10)
    assert simulation.hardware.light == 0
    say(simulation, "on")
    settle(simulation, ms=300)
    assert_strings_at(simulation, [50, 50, 10, 10, 90, 90])


def test_a_step_moves_the_zones_own_level():
    simulation = simulate(zoned())
    say(simulation, "set 50", "zone 1 20", "zone 1 +5", "zone 3 -60")
    assert simulation.status()["zones"] == "25,50,0"


@pytest.mark.parametrize("fade", ["0", "200ms", "1s"])
@pytest.mark.parametrize(("start", "goal"), [(30, 100), (100, 30)])
def test_one_zones_change_does_not_show_in_the_others(start, goal, fade):
    simulation = lit(zoned(), 30)
    say(simulation, f"zone 1 {start} 0")
    simulation.wait(250)
    scope = Scope(simulation)
    say(simulation, f"zone 1 {goal} {fade}")
    simulation.wait(1100 if fade == "1s" else 300)
    bystander = [lightness(light) for light in scope.per_period(PERIOD_MS, string=5)]
    assert max(bystander) - min(bystander) <= 1
    assert_strings_at(simulation, [goal, goal, 30, 30, 30, 30])


@pytest.mark.parametrize("line", ["set 30 0", "set 100 0", "zone 1 0 0"])
def test_a_dim_zone_does_not_flash_when_the_shared_current_jumps(line):
    simulation = lit(zoned(), 30)
    say(simulation, "zone 1 100 0")
    simulation.wait(250)
    scope = Scope(simulation)
    say(simulation, line)
    simulation.wait(250)
    bystander = [row[5] for row in scope.strings]
    assert max(bystander) <= 1.1 * bystander[-1]
    assert min(bystander) >= 0.9 * bystander[0]


def test_a_dark_zone_stays_dark_in_the_drain():
    simulation = lit(zoned(), 60)
    say(simulation, "zone 2 0 0")
    simulation.wait(100)
    scope = Scope(simulation)
    say(simulation, "off 100ms")
    settle(simulation, "off", 10)
    assert max(row[2] for row in scope.strings) == 0
    assert_healthy(simulation)


@pytest.mark.parametrize(("name", "gap"), [("reference", 0), ("staggered", 1 / 3)])
def test_outputs_are_aligned_unless_staggered(name, gap):
    simulation = lit(board_named(f"bd9420f-{name}"), 20)
    say(simulation, "zone 2 0 0", "zone 3 100 0")  # the outputs stop pulsing, and start again
    simulation.wait(150)
    say(simulation, "set 20 0")
    simulation.wait(150)
    waves = [simulation.pin_signals()[pin] for pin in ("pwma", "pwmb", "pwmc")]
    for zone, wave in enumerate(waves):
        assert wave.period_ns == waves[0].period_ns
        lag = (wave.rise_ns - waves[0].rise_ns) / wave.period_ns
        assert (lag - zone * gap + 0.5) % 1 == pytest.approx(0.5, abs=0.001)
