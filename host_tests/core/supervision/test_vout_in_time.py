"""VOUT is up before the chip's count of a low pin runs out, at every start and after the dark."""

import pytest

from core.probes import Scope, assert_healthy, due_light, info, ready, settle
from rig import CHIPS, lit, say, simulate, variant, wait_until

QUICK = {"r_reg_bleed": "47k"}
FAST = {"r_rt": "20k", "l": "10uH"}  # 750 kHz: the counts are 5.5 ms and 44 ms
BLIND = {"taps": None}  # the rules must hold on timers alone


def assert_lit_at(simulation, level):
    hardware = simulation.hardware
    assert hardware.violations == []
    due = [due_light(simulation, level)] * len(hardware.string_light)
    assert hardware.string_light == pytest.approx(due, rel=0.12)


def stay_dark(simulation, seconds):
    say(simulation, "set 0 0")
    simulation.wait(1000 * seconds)


@pytest.mark.parametrize(
    ("name", "command", "level"),
    [("fast-clock", "on 1", 1), ("failsel-high", "on 5", 5), ("sync-at-limit", "on 50", 50)],
)
def test_the_field_cases_light_first_time(name, command, level):
    simulation = ready(name)
    scope = Scope(simulation)
    say(simulation, command)
    settle(simulation, ms=400)
    assert len(scope.enables(True)) == 1
    assert_lit_at(simulation, level)
    assert_healthy(simulation)


@pytest.mark.parametrize(("name", "dark_s"), [("bd93942f", 10), ("large-c-out", 30)])
def test_the_field_cases_relight_dimly_after_a_long_dark(name, dark_s):
    simulation = lit(name, 50)
    stay_dark(simulation, dark_s)
    scope = Scope(simulation)
    say(simulation, "set 1")
    simulation.wait(900)
    assert max(scope.lights) < 0.03
    assert_lit_at(simulation, 1)
    assert_healthy(simulation)


STARTS = {
    "buck-boost": ("fast-clock", {"parts": {"c_out": "200uF"}}),
    "low supply": ("fast-clock", {"supply": {"vin": "9V"}}),
    "short soft start": ("fast-clock", {"parts": {"c_ss": "47nF"}}),
    "long soft start": ("fast-clock", {"parts": {"c_ss": "470nF"}}),
    "no sense resistor": ("fast-clock", {"parts": {"r_cs": None}}),
    "buck": ("fast-clock", {"supply": {"topology": "buck", "vin": "34V"}}),
    "boost": ("fast-clock", {"supply": {"topology": "boost"}}),
    "20 kHz": ("bd81a24", {"dimming": {"frequency": "20kHz"}, "parts": {"c_out": "470uF"}}),
    "outlasts soft start": ("large-c-out", {"parts": {**FAST, **QUICK, "c_out": "1500uF"}}),
    "pwmpow at 100 Hz": ("failsel-high", {"dimming": {"frequency": "100Hz"}}),
    "pwmpow at 1 kHz": ("failsel-high", {"dimming": {"frequency": "1kHz"}}),
    "pwmpow on any MCU": ("failsel-high", {"mcu": {"type": "generic"}}),
}


@pytest.mark.parametrize("seed", [2, 3])
@pytest.mark.parametrize("case", STARTS)
def test_the_lowest_level_lights_first_time_and_after_a_short_off(case, seed):
    name, changes = STARTS[case]
    simulation = simulate(variant(name, **changes, **BLIND), seed, harsh=True)
    for _ in range(2):
        say(simulation, "off 0", "on 0.01 0")
        settle(simulation, ms=200)
        assert_lit_at(simulation, 0.01)


RELIGHTS = {
    "bd93942f": ("bd93942f", {}),
    "bd93942f, fast": ("bd93942f", {"parts": {**FAST, **QUICK}}),
    "bd93942f, large": ("bd93942f", {"parts": {**FAST, **QUICK, "c_out": "220uF"}}),
    "bd9420f": ("large-c-out", {"parts": QUICK}),
    "bd9420f, fast": ("bd9420f", {"parts": {**FAST, **QUICK, "c_out": "470uF"}}),
}


@pytest.fixture(params=RELIGHTS)
def dim(request):
    name, changes = RELIGHTS[request.param]
    simulation = simulate(variant(name, **changes, **BLIND), 3, harsh=True)
    say(simulation, "on 0.01 0")
    settle(simulation, ms=10)
    return simulation


def test_a_relight_is_in_time_after_any_dark_spell(dim):
    for dark_s in (0.05, 0.7, 2.5):
        stay_dark(dim, dark_s)
        say(dim, "set 0.01 0")
        wait_until(dim, lambda: dim.hardware.light > 0, 12_000, 20)
        settle(dim, ms=250)
        assert_lit_at(dim, 0.01)


def test_a_blink_in_the_dark_leaves_no_count_running(dim):
    stay_dark(dim, 0.6)
    say(dim, "set 0.01 0")
    dim.wait(6)
    stay_dark(dim, 0.4)
    assert dim.hardware.light == 0
    say(dim, "set 30 0")
    settle(dim, ms=250)
    assert_lit_at(dim, 30)


@pytest.mark.parametrize("fade", ["0", "30ms"])
def test_vout_keeps_up_with_a_jump_from_dim_to_bright(dim, fade):
    dim.hardware.set_temperature(25)  # so that no string needs more than the overvoltage trip
    say(dim, f"set 100 {fade}")
    dim.wait(300)
    assert_lit_at(dim, 100)


@pytest.mark.parametrize("zone", [1, 2, 3])
def test_a_dark_zone_lights_beside_a_dim_one_and_leaves_it_alone(zone):
    parts = {**FAST, **QUICK, "c_out": "470uF"}
    simulation = simulate(variant("bd9420f", parts=parts, **BLIND), 4, harsh=True)
    say(simulation, "set 0", f"zone {zone} 0.01", "on")
    settle(simulation, ms=300)
    before = simulation.hardware.string_light[2 * zone - 1]
    scope = Scope(simulation)
    say(simulation, "set 0.01 0")
    simulation.wait(200)
    assert max(row[2 * zone - 1] for row in scope.strings) <= 1.01 * before
    assert_lit_at(simulation, 0.01)


def test_a_bd9420f_that_went_dark_in_its_soft_start_relights():
    simulation = ready(variant("large-c-out", **BLIND))
    say(simulation, "on 1 0")
    simulation.wait(12)
    stay_dark(simulation, 0.1)
    say(simulation, "set 0.01 0")
    simulation.wait(400)
    assert_lit_at(simulation, 0.01)


def test_the_lowest_level_still_feeds_the_dividers_on_vout():
    parts = {**FAST, **QUICK, "r_ovp_top": "15k", "r_ovp_bottom": "1k"}
    board = variant("large-c-out", parts=parts, dimming={"frequency": "100Hz"}, **BLIND)
    simulation = lit(board, 0.01)
    simulation.wait(1500)
    assert_lit_at(simulation, 0.01)
    say(simulation, "set 0 0")
    simulation.wait(12)
    say(simulation, "off 0")  # a drain from dark may be no brighter than the shortest pulse
    settle(simulation, "off")
    assert simulation.hardware.violations == []


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_bd6142amuv_on_a_weak_supply_does_not_overload_at_its_lowest_level(seed):
    supply = {"vin": 5, "vin_min": 5, "vin_max": 5}
    dimming = {"frequency": "100Hz", "mode": "pwm"}
    board = variant(
        "bd6142amuv",
        {"parts.r_iset": "40k", "leds.current": "18mA", "parts.c_out": "2.2uF"},
        supply=supply,
        dimming=dimming,
    )
    simulation = simulate(board, seed)
    say(simulation, "on 0.01 0")
    settle(simulation)
    simulation.wait(1500)
    assert_lit_at(simulation, 0.01)
    assert not any("pin-low" in line for line in simulation.command("log"))


@pytest.mark.parametrize(
    ("r_rt", "f_sync"), [("27k", "240kHz"), ("27k", "360kHz"), ("3.6k", 2.2e6)]
)
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_sync_at_an_end_of_its_range_is_made_inside_it(r_rt, f_sync, seed):
    board = variant("sync-at-limit", parts={"r_rt": r_rt, "f_sync": f_sync}, **BLIND)
    assert lit(board, 50, seed).hardware.violations == []


def test_an_lsp_divider_shortens_the_drain_and_the_restart():
    # 2.64 µF through 54.6k and 1.35M, from 7.575 V to 3.6 V, is 103 ms.
    simulation = lit("lsp-divider", 1)
    scope = Scope(simulation)
    say(simulation, "off 0", "on")
    wait_until(simulation, lambda: scope.enables(True))
    assert 103 <= scope.enables(True)[0] - scope.enables(False)[0] <= 115
    settle(simulation)
    assert_healthy(simulation)


@pytest.mark.parametrize("chip", CHIPS)
def test_the_lowest_level_gives_the_stated_ratio(chip):
    simulation = lit(chip, 100)
    full = simulation.hardware.light
    say(simulation, "set 0.01 0")
    simulation.wait(30)
    stated = float(info(simulation)["ratio"])
    assert full / simulation.hardware.light == pytest.approx(stated, rel=0.01)
