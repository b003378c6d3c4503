import pytest

from models.rig import Rig

ALL = [1, 2, 3, 4, 5, 6, 7, 8]


def rig_for(seed=None, **changes):
    return Rig("bd6142amuv", seed, **changes)


@pytest.mark.parametrize(("after_ms", "broken"), [(171, ["soft-start"]), (173, [])])
def test_soft_start_counts_what_each_pulse_has_beyond_15_us(after_ms, broken):
    rig = rig_for().start(0)
    rig.pulse(16, 25_000)  # the datasheet's example: 172 ms
    rig.wait(after_ms).pulse(10, 25_000)
    assert rig.wait(10).broken == broken


def test_pulses_of_15_us_never_start_it():
    rig = rig_for().start(0.003).wait(500)
    assert rig.broken == ["soft-start"]
    assert rig.light < 1e-6


def test_soft_start_is_drawn_within_its_margin():
    def too_early(high_ms, seed):
        rig = rig_for(seed).start().wait(high_ms)
        rig.pulse(10)
        return bool(rig.wait(1).broken)

    assert any(too_early(4.8, seed) for seed in range(12))
    assert not any(too_early(4.3 * 1.3 + 0.02, seed) for seed in range(12))


@pytest.mark.parametrize(("low_ms", "broken"), [(9.9, []), (10, ["pwm-low"])])
def test_pwm_low(low_ms, broken):
    rig = rig_for().light_up()
    rig.duty(0)
    rig.wait(low_ms).duty(1)
    assert rig.broken == broken


def test_an_enable_cycle_allows_pwm_again_and_rearms_soft_start():
    rig = rig_for().light_up(0).wait(100)
    rig.enable(False)
    rig.wait(1).enable()
    assert rig.wait(50).broken == []
    rig.pulse(10)
    assert rig.wait(10).broken == ["soft-start"]


@pytest.mark.parametrize("fault", [("open", 2), ("short", 2, 2)])
def test_a_failed_string_is_isolated_and_flagged_until_enable_falls(fault):
    rig = rig_for().light_up(0.5)
    rig.inject(*fault)
    rig.wait(20).repair()
    assert (rig.wait(100).flags, rig.lit) == (["fault"], [1, *ALL[2:]])
    assert rig.vout_v == pytest.approx(32.8, abs=0.01)
    rig.stop()
    assert rig.flags == []
    assert (rig.wait(1).light_up().flags, rig.lit) == ([], ALL)


def test_a_shorted_string_keeps_50_ua():
    rig = rig_for().light_up()
    rig.inject("short", 2, 2)
    assert rig.wait(10).string_light[1] == pytest.approx(0.05 / 20)


@pytest.mark.parametrize("duty", [1, 0.1])
def test_a_grounded_pin_is_taken_for_open_and_stays_lit(duty):
    rig = rig_for().light_up(duty)
    rig.inject("ground", 2)
    rig.wait(200)
    assert rig.flags == ["fault"]
    assert rig.string_light[0] == pytest.approx(duty, rel=0.01)
    assert rig.string_light[1] > 1


@pytest.mark.parametrize(("fault", "flags"), [("vout-short", []), ("overtemp", ["fault"])])
def test_only_an_output_short_lets_fault_go_again(fault, flags):
    rig = rig_for().light_up()
    rig.inject(fault)
    assert (rig.wait(20).flags, rig.light) == (["fault"], 0)
    rig.repair()
    assert (rig.wait(20).flags, rig.lit) == (flags, ALL)


def test_fault_is_masked_in_soft_start():
    rig = rig_for()
    rig.inject("vout-short")
    assert rig.start().wait(4.2).flags == []
    assert rig.wait(0.2).flags == ["fault"]


def test_overcurrent_is_flagged():
    rig = rig_for(supply={"efficiency": 0.4}).light_up()
    assert rig.flags == []
    rig.set_supply(4.2)
    assert rig.wait(10).flags == ["fault"]


@pytest.mark.parametrize(("raises", "flags"), [(True, ["fault"]), (False, [])])
def test_unused_pins_are_found_at_overvoltage(raises, flags):
    readings = {"unused-pins-raise-fault": raises}
    rig = Rig("bd6142amuv", readings=readings, leds={"strings": 6}).start()
    assert max(rig.wait(0.1).vout_v for _ in range(100)) == pytest.approx(40.02, abs=0.01)
    assert (rig.flags, rig.lit) == (flags, ALL[:6])
    rig.inject("open", 1)
    assert rig.wait(10).flags == ["fault"]
