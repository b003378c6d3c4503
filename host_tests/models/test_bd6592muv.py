import pytest

from models.rig import Rig

ALL = [1, 2, 3, 4, 5, 6]
LATCHING = {"pins": {"failsel": "high"}, "dimming": {"input": "pwmpow"}}


def rig_for(**changes):
    return Rig("bd6592muv", **changes)


@pytest.mark.parametrize(
    ("order", "broken"),
    [
        (("rstb", "pwmpow", "pwmdrv"), []),
        (("pwmpow", "rstb", "pwmdrv"), []),
        (("rstb", "pwmdrv", "pwmpow"), ["pin-order"]),
        (("pwmpow", "pwmdrv", "rstb"), ["pin-order"]),
    ],
)
def test_pin_order(order, broken):
    rig = rig_for()
    for name in order:
        rig.set_level(name, True)
    assert rig.wait(20).broken == broken


def test_only_one_pin_dims():
    rig = rig_for().light_up(0.5)
    rig.set_pwm("pwmpow", 5_000_000, 2_500_000)
    assert rig.broken == ["pin-order"]


@pytest.mark.parametrize(
    ("parts", "low_ms", "broken"),
    [({}, 10, []), ({}, 10.1, ["pwm-low"]), ({"pwm_low_limit": 0.05}, 40, [])],
)
def test_pwm_low(parts, low_ms, broken):
    rig = rig_for(parts=parts).light_up()
    rig.duty(0)
    rig.wait(low_ms).stop()
    assert rig.wait(100).broken == broken


def test_pwm_low_counts_from_the_last_falling_edge():
    rig = rig_for().light_up(0.2)  # stopped at a period's end, it has been low for 4 ms
    rig.duty(0)
    assert rig.wait(7).broken == ["pwm-low"]


def test_failsel_high_cannot_go_with_pwmdrv_dimming():
    assert rig_for(pins={"failsel": "high"}).light_up(0.5).broken == ["failsel"]
    assert rig_for(**LATCHING).light_up(0.5).broken == []


@pytest.mark.parametrize(("high_ms", "broken"), [(90, []), (110, ["supply"])])
def test_pins_may_not_stay_high_over_the_supply(high_ms, broken):
    rig = rig_for().light_up()
    rig.set_supply(3.0)
    rig.wait(high_ms).stop()
    assert rig.wait(100).broken == broken


def test_the_starting_current_flows_until_the_second_rise():
    rig = rig_for().start(0.01, dac_v=0.6)
    dimmed = 0.01 * 26.667 / 30
    assert rig.wait(4).light == pytest.approx(dimmed + 0.99 * 60e-6 / 30e-3, rel=0.001)
    assert rig.wait(2).light == pytest.approx(dimmed, rel=0.001)


def test_soft_start_takes_1_ms():
    rig = rig_for().start()
    assert rig.wait(0.4).light < 0.001
    assert rig.wait(0.6).light == pytest.approx(1, abs=0.001)


def test_an_open_string_lifts_the_others_to_the_pin_limit():
    rig = rig_for().light_up()
    rig.inject("open", 2)
    assert rig.wait(1000).led_pin_v[:3] == pytest.approx([11.5, 0, 11.5])
    assert rig.lit == [1, 3, 4, 5, 6]


def test_or_vout_to_its_limit():
    rig = rig_for(leds={"series": 12}).light_up()
    rig.inject("open", 2)
    assert rig.wait(100).vout_v == pytest.approx(44.7)


def test_a_large_short_dims_the_healthy_strings():
    rig = rig_for().light_up()
    rig.inject("short", 2, 3)
    assert rig.wait(100).string_light == pytest.approx([1] * 6, abs=0.001)
    rig.inject("short", 2, 4)
    assert rig.wait(100).string_light[1] == pytest.approx(1, abs=0.001)
    assert rig.string_light[0] < 0.7


def test_a_pin_grounded_at_the_start_is_taken_for_unused():
    early, late = rig_for(), rig_for().light_up()
    for rig in (early, late):
        rig.inject("ground", 2)
    assert early.light_up().vout_v == pytest.approx(32.5, abs=0.01)
    assert late.wait(100).vout_v == pytest.approx(43.5, abs=0.01)


@pytest.mark.parametrize("fault", [("open", 2), ("short", 2, 4), ("vout-short",), ("overtemp",)])
@pytest.mark.parametrize(("changes", "lit"), [({}, ALL), (LATCHING, [])])
def test_failsel_chooses_between_latching_and_recovering(fault, changes, lit):
    rig = rig_for(**changes).light_up(0.5)
    rig.inject(*fault)
    rig.wait(20).repair()
    assert rig.wait(200).lit == lit
    rig.stop()
    assert rig.wait(2).light_up().lit == ALL


def test_failsel_high_latches_after_a_long_pause():
    rig = rig_for(**LATCHING).light_up(0).wait(20)
    rig.duty(1)
    assert rig.wait(100).lit == []


@pytest.mark.parametrize(
    ("high_us", "broken", "lit"),
    [(50, ["soft-start"], []), (400, ["soft-start"], []), (1000, [], ALL)],
)
def test_short_pulses_cancel_soft_start_after_the_third(high_us, broken, lit):
    rig = Rig("failsel-high").start(high_us / 5000)
    assert rig.wait(14.9).broken == []
    assert (rig.wait(0.2).broken, rig.wait(100).lit) == (broken, lit)


def test_short_pulses_made_by_hand_cancel_it_too():
    rig = Rig("failsel-high").start(0)
    for _ in range(4):
        assert rig.broken == []
        rig.wait(2).duty(1)
        rig.wait(0.1).duty(0)
    assert rig.broken == ["soft-start"]


def test_one_long_pulse_lets_short_ones_follow():
    rig = Rig("failsel-high").start().wait(1)
    rig.pulse(50)
    assert (rig.wait(100).lit, rig.broken) == (ALL, [])


def test_with_failsel_low_a_cancelled_soft_start_does_no_harm():
    rig = Rig("failsel-high", pins={"failsel": "low"}).start(0.01).wait(100)
    assert (rig.lit, rig.broken) == (ALL, [])


def test_the_step_in_which_soft_start_ends_is_no_overload():
    rig = Rig("failsel-high").start(0.2).wait(0.99)  # the next step has 10 us of the pulse
    assert (rig.wait(100).lit, rig.broken) == (ALL, [])
