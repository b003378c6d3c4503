from dataclasses import replace

import pytest

from board_variants import strings, variant
from models.rig import Rig

LIMITS = {
    "shortest_high": 10e-6,
    "shortest_low": 4e-6,
    "longest_low": 0.03,
    "start_time": 0.02,
    "restart_time": 0.005,
    "vin_min": 6,
    "vin_max": 20,
    "frequency_min": 100,
    "frequency_max": 5000,
}
ANALOG = {"analog_min": 0.2, "analog_max": 2.4, "analog_full": 2.0}
ALL = [1, 2, 3, 4]


def rig_for(limits=LIMITS, seed=None, readings=None, harsh=False):
    """The BD6142AMUV's board has the same three pins."""
    dac = {} if "analog_max" in limits else {"dac": None}
    board = replace(variant("bd6142amuv", strings(4), **dac), chip="generic", parts={})
    return Rig(replace(board, driver=limits), seed, readings, harsh=harsh)


@pytest.mark.parametrize("duty", [1, 0.4, 0.002])
@pytest.mark.parametrize("seed", [None, *range(4)])
def test_it_lights_within_its_start_time_and_dims(duty, seed):
    rig = rig_for(seed=seed, harsh=seed is not None).start(duty)
    assert rig.wait(5).light < 0.01 * duty
    assert rig.wait(16).light == pytest.approx(duty, rel=0.031)
    assert (rig.wait(100).flags, rig.broken) == ([], [])


def test_a_limit_that_is_not_given_is_not_judged():
    rig = rig_for({"shortest_high": 10e-6}).light_up(0).wait(5000)
    rig.pulse(19, 50_000)
    rig.enable(False)
    rig.set_supply(30)
    rig.enable()
    assert rig.wait(200).light == pytest.approx(0.95)
    assert rig.broken == []


@pytest.mark.parametrize(
    ("high_us", "hz", "broken"),
    [
        (10, 200, []),
        (9.9, 200, ["pulse-width"]),
        (4996, 200, []),
        (4996.1, 200, ["pulse-width"]),
        (50, 5000, []),
        (50, 5100, ["pwm-frequency"]),
        (50, 99, ["pwm-frequency"]),
    ],
)
def test_pulse_limits(high_us, hz, broken):
    rig = rig_for().light_up()
    rig.pulse(high_us, hz)
    assert rig.wait(20).broken == broken


@pytest.mark.parametrize(("low_ms", "broken", "lit"), [(29, [], ALL), (32, ["pwm-low"], [])])
def test_pwm_low_for_too_long_stops_it(low_ms, broken, lit):
    rig = rig_for().light_up()
    rig.duty(0)
    rig.wait(low_ms).duty(1)
    assert (rig.wait(50).broken, rig.lit) == (broken, lit)


@pytest.mark.parametrize(("low_ms", "broken"), [(5, []), (4.9, ["restart"])])
def test_restart_time(low_ms, broken):
    rig = rig_for().light_up()
    rig.stop()
    assert rig.wait(low_ms).light_up().broken == broken


@pytest.mark.parametrize(("vin_v", "broken"), [(6, []), (5.9, ["supply"]), (21, ["supply"])])
def test_supply_range(vin_v, broken):
    rig = rig_for()
    rig.set_supply(vin_v)
    assert rig.wait(200).light_up().broken == broken


def test_it_goes_dark_under_lock_out_and_restarts_by_itself():
    rig = rig_for().light_up()
    rig.set_supply(4)
    assert rig.wait(10).lit == []
    rig.set_supply(12)
    assert (rig.wait(50).lit, rig.broken) == (ALL, [])


@pytest.mark.parametrize(
    ("volts", "broken"), [(0.5, []), (2.3, []), (0.1, ["analog-range"]), (2.5, ["analog-range"])]
)
def test_the_analog_input_sets_the_current(volts, broken):
    rig = rig_for(LIMITS | ANALOG).start(0.5, volts).wait(50)
    assert rig.light == pytest.approx(0.5 * volts / 2.0, rel=0.002)
    assert rig.broken == broken


@pytest.mark.parametrize("fault", [("open", 2), ("short", 2, 3)])
@pytest.mark.parametrize(("stops_all", "lit"), [(False, [1, 3, 4]), (True, [])])
def test_a_failed_string_is_flagged_until_enable_falls(fault, stops_all, lit):
    rig = rig_for(readings={"a-failed-string-stops-all": stops_all}).light_up(0.5)
    rig.inject(*fault)
    rig.wait(10).repair()
    assert (rig.wait(100).flags, rig.lit) == (["fault"], lit)
    rig.stop()
    assert (rig.wait(5).light_up().flags, rig.lit) == ([], ALL)


@pytest.mark.parametrize("fault", [("ground", 2), ("vout-short",)])
def test_faults_that_latch_everything(fault):
    rig = rig_for().light_up()
    rig.inject(*fault)
    rig.wait(10).repair()
    assert (rig.wait(100).flags, rig.lit) == (["fault"], [])


def test_heat_is_flagged_while_it_lasts():
    rig = rig_for().light_up()
    rig.inject("overtemp")
    assert (rig.wait(50).flags, rig.lit) == (["fault"], [])
    rig.repair()
    assert (rig.wait(50).flags, rig.lit) == ([], ALL)


def test_the_fault_pin_means_nothing_until_start_up_is_over():
    for rig in (rig_for(), rig_for().start()):
        assert {rig.wait(1).read_pin("fault") for _ in range(19)} == {False, True}
