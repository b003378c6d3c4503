"""CurrentSteps and Dimmer, with plain values."""

import pytest

from backlit.light.current import FULL_CURRENT, CurrentSteps
from core.light.plain import Timer, board, chip, dimmer

COUNTS = {"count_s": 0.05}  # with no sense resistor, the converter is taken to give 123.6 mA


def steps(values=None, **facts):
    values = values or board()
    return CurrentSteps(values, chip(values, **facts))


def outputs(made, *levels, ms=0):
    """The DAC's code, and each zone's duty as a share."""
    for fade, level in zip(made.fades, levels, strict=False):
        fade.hold(level)
    made.update(ms)
    return made.dac_code, *(duty / 65535 for duty in made.duties)


def about(*values):
    return pytest.approx(values, rel=0.005)


def test_the_steps_run_from_the_floor_to_the_full_current():
    made = steps()
    assert (made.floor_code, made.full_step, made.direction) == (500, 1500, 1)
    assert (made.full_a, made.floor / FULL_CURRENT) == about(0.1, 0.25)


def test_the_analog_limits_leave_room_for_the_dacs_reference():
    made = steps(analog_min_v=0.6, analog_max_v=1.818, start_analog_v=0.9995)
    assert made.floor_code == 606
    assert made.floor_code + made.full_step == pytest.approx(1800, abs=1)
    assert made.floor_code + made.start_step == 1010


def test_a_higher_code_may_give_less_current():
    made = steps(zero_v_a=0.15, a_per_v=-0.05)
    assert (made.floor_code, made.full_step, made.direction) == (2500, 1500, -1)


def test_joined_channels_each_carry_a_share():
    made = steps(board(channels=2, min_current=0.02), floor_a=0)
    assert (made.floor_code, made.full_step) == (200, 800)
    assert made.full_a == pytest.approx(0.1)


def test_limits_that_cannot_be_kept_are_refused():
    with pytest.raises(ValueError, match="divider"):
        steps(analog_min_v=5)
    with pytest.raises(ValueError, match="do not fit"):
        dimmer(timer=Timer(8000), shortest_low_s=50e-6)


def test_the_current_falls_first_and_then_the_duty():
    made = dimmer()
    assert made.floor == pytest.approx(0.0025, rel=0.005)
    assert outputs(made, 10_000) == about(2000, 1)
    assert outputs(made, 5000) == about(1002, 1)
    assert outputs(made, 1000) == about(500, 0.409)
    assert outputs(made, 1) == about(500, 0.01)
    assert outputs(made, 0) == (500, 0)


def test_no_duty_leaves_too_short_a_gap_or_too_long_a_one():
    made = dimmer(board(dac=False), shortest_low_s=100e-6, longest_low_s=8e-3)
    duties = [outputs(made, level)[1] for level in range(1, 10_001, 7)]
    assert 0.2 <= min(duties) < 0.202
    assert not [duty for duty in duties if 0.99 < duty < 1]


def test_the_brightest_zone_sets_the_current():
    assert outputs(dimmer(zones=3), 8000, 2000, 0) == about(1601, 1, 0.2523, 0)


def test_a_start_holds_its_duty_and_current_and_then_eases_down():
    made = dimmer(start_on_s=0.01, start_window_s=0.101, start_analog_v=0.99)
    made.fades[0].hold(1)
    made.hold_start_limits()
    assert outputs(made) == about(1000, 0.1)
    codes = []
    while not made.ease_start_limits(1):
        codes.append(made.dac_code)
    assert 0 < 1000 - codes[0] <= 3
    assert outputs(made) == about(500, 0.01)


def test_only_the_first_pulse_is_long():
    made = dimmer(first_high_s=1e-3)
    made.fades[0].hold(1)
    made.hold_start_limits()
    assert made.duties == [6554]
    assert outputs(made) == about(500, 0.01)


def test_a_new_frequency_moves_the_floor():
    timer = Timer(100)
    made = dimmer(timer=timer)
    outputs(made, 1)
    timer.period_ns = 1_000_000
    assert made.refit() == pytest.approx([6554], abs=2)
    assert (made.period_us, made.floor) == about(1000, 0.025)


def relit_duty(dark_ms):
    made = dimmer(**COUNTS)
    outputs(made, 1)
    outputs(made, 0)
    for _ in range(dark_ms // 100):
        outputs(made, ms=100)
    return made, outputs(made, 1)[1]


def test_a_relight_makes_up_for_the_charge_that_was_lost():
    # Twice the divider's 0.1 mA for 0.5 s, put back at 98 mA within the 50 ms count.
    assert relit_duty(500)[1] == pytest.approx(100e-6 / 0.098 / 0.05, rel=0.02)
    # No more can be lost than 10 µF x 20 V.
    assert 200e-6 / 0.1236 / 0.05 < relit_duty(60_000)[1] < 200e-6 / 0.098 / 0.05
    assert relit_duty(100)[1] == pytest.approx(0.01, rel=0.005)


def test_a_relit_zone_stays_lit_until_vout_is_up():
    made, duty = relit_duty(5000)
    assert [outputs(made, 0, ms=10)[1] for _ in range(7)] == [duty] * 6 + [0]
