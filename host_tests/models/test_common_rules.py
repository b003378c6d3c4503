"""The rules that every chip has: a wrong pin sequence trips each, and a right one does not."""

import pytest

from models.rig import CHIPS, Rig

every_chip = pytest.mark.parametrize("chip", CHIPS)


@every_chip
@pytest.mark.parametrize("seed", [None, *range(6)])
def test_a_right_sequence_breaks_nothing(chip, seed):
    rig = Rig(chip, seed)
    for _ in range(2):
        rig.light_up(0.5)
        assert rig.light == pytest.approx(0.5, rel=0.07)
        assert rig.flags == []
        rig.stop()
        assert rig.wait(2700).light == 0
    assert rig.broken == []


@every_chip
def test_safe_state_comes_before_the_bus(chip):
    rig = Rig(chip, booted=False)
    rig.enable(False)
    rig.bus.acknowledges(0x48)
    rig.bus.acknowledges(0x49)
    assert rig.broken == ["safe-state"]


def test_safe_state_comes_before_enable():
    rig = Rig("bd81a24", booted=False)
    rig.enable()
    assert rig.broken == ["safe-state"]


@pytest.mark.parametrize(("level", "broken"), [(True, ["safe-state"]), (False, []), (None, [])])
def test_safe_state_on_the_way_out(level, broken):
    rig = Rig("bd81a24").light_up()
    rig.program_ended()
    rig.enable(False)
    rig.set_level("pwm", level)
    assert rig.wait(200).broken == broken


def test_safe_state_is_due_again_after_a_reset():
    rig = Rig("bd81a24").light_up()
    rig.program_ended()
    for name in rig.controls:
        rig.set_level(name, None)
    rig.bus.acknowledges(0x48)
    assert rig.broken == ["safe-state"]


@pytest.mark.parametrize(
    ("chip", "right_v", "wrong_v"),
    [
        ("bd93942f", 0.201, 0.199),
        ("bd93942f", 2.699, 2.701),
        ("bd9420f", 0.601, 0.599),
        ("bd9420f", 2.999, 3.001),
        ("bd6142amuv", 0.051, 0.049),
        ("bd6142amuv", 0.732, 0.734),
    ],
)
def test_analog_range_while_running(chip, right_v, wrong_v):
    rig = Rig(chip).light_up()
    rig.set_dac(right_v)
    assert rig.wait(10).broken == []
    rig.set_dac(wrong_v)
    assert rig.wait(10).broken == ["analog-range"]


@pytest.mark.parametrize(("r_dac", "wrong_v"), [(100e3, 3.0), (20e3, 0.0)])
def test_analog_range_of_the_bd6592muv_is_10_to_40_ma(r_dac, wrong_v):
    rig = Rig("bd6592muv", parts={"r_dac": r_dac}).start(dac_v=0.6).wait(10)
    assert rig.broken == []
    rig.set_dac(wrong_v)
    assert rig.broken == ["analog-range"]


def test_a_dac_left_at_mid_scale_is_out_of_range():
    rig = Rig("bd6142amuv")
    assert rig.wait(10).broken == []
    rig.enable()
    rig.duty(1)
    assert rig.broken == ["analog-range"]
    assert rig.wait(50).light > 1.5


@pytest.mark.parametrize(("delay_ms", "broken"), [(99, []), (101, ["analog-range"])])
def test_a_dac_reset_may_be_mended_within_100_ms(delay_ms, broken):
    rig = Rig("bd6142amuv").light_up()
    rig.inject("dac-reset")
    rig.wait(delay_ms).set_dac(0.5)
    assert rig.wait(200).broken == broken


def test_the_grace_does_not_cover_the_hosts_own_write():
    rig = Rig("bd6142amuv").light_up()
    rig.inject("dac-reset")
    rig.set_dac(0.5)
    rig.set_dac(1.0)
    assert rig.broken == ["analog-range"]


PWMPOW = {"dimming": {"input": "pwmpow"}}


@pytest.mark.parametrize(
    ("chip", "changes", "right_us", "wrong_us"),
    [
        ("bd93942f", {}, 30, 29.99),
        ("bd9420f", {}, 20.01, 20),
        ("bd6592muv", {}, 20, 19.99),
        ("bd6592muv", {}, 4980, 4980.01),
        ("bd6592muv", PWMPOW, 50, 49.99),
        ("bd6592muv", PWMPOW, 4950, 4950.01),
        ("bd81a24", {}, 1, 0.994),
        ("bd6142amuv", {}, 5, 4.99),
        ("bd6142amuv", {}, 4995, 4995.01),
    ],
)
def test_pulse_width(chip, changes, right_us, wrong_us):
    rig = Rig(chip, **changes).light_up()
    rig.pulse(right_us)
    assert rig.wait(20).broken == []
    rig.pulse(wrong_us)
    assert set(rig.wait(20).broken) == {"pulse-width"}


@pytest.mark.parametrize(("high_us", "broken"), [(30, []), (29, ["pulse-width"])])
def test_pulse_width_of_a_pin_toggled_by_hand(high_us, broken):
    rig = Rig("bd93942f").light_up(0)
    rig.set_level("pwm", True)
    rig.wait(high_us / 1000).set_level("pwm", False)
    assert rig.broken == broken


def test_an_episode_is_recorded_once_with_its_time():
    rig = Rig("bd81a24").light_up()
    for high_us in (0.9, 0.8, 5, 0.7):
        rig.pulse(high_us)
        rig.wait(10)
    assert [violation.time_us for violation in rig.violations] == [210_000, 240_000]
    assert "0.9 us" in rig.violations[0].detail


@pytest.mark.parametrize(
    ("chip", "changes", "right_hz", "wrong_hz"),
    [
        ("bd6592muv", {}, 100, 99.9),
        ("bd6592muv", {}, 10_000, 10_010),
        ("bd6592muv", PWMPOW, 1000, 1001),
        ("bd81a24", {}, 100, 99.9),
        ("bd81a24", {}, 20_000, 20_020),
        ("bd6142amuv", {}, 100, 99.9),
        ("bd6142amuv", {}, 25_000, 25_020),
    ],
)
def test_pwm_frequency(chip, changes, right_hz, wrong_hz):
    rig = Rig(chip, **changes).light_up()
    rig.pulse(5e5 / right_hz, right_hz)
    assert rig.wait(20).broken == []
    rig.pulse(5e5 / wrong_hz, wrong_hz)
    assert rig.wait(20).broken == ["pwm-frequency"]


@pytest.mark.parametrize(
    ("chip", "changes", "needed_ms"),
    [
        ("bd93942f", {}, 428.9),  # 2.2 uF x (1 M || 94 k) x ln(5.8 / 0.6)
        ("bd93942f", {"taps": {"reg": None}}, 4991),
        ("bd93942f", {"taps": {"reg": None}, "parts": {"r_reg_bleed": 10e3}}, 49.42),
        ("bd93942f", {"parts": {"v_reg_restart": 2.4}}, 166.8),
        ("bd9420f", {}, 1383),  # the datasheet's 628.6e3 x C_REG
        ("bd9420f", {"parts": {"r_reg_discharge": 500e3, "v_reg_restart": 2.0}}, 1454),
        ("bd6592muv", {}, 1),
        ("bd6592muv", {"parts": {"reset_time": 5e-3}}, 5),
        ("bd81a24", {}, 8.68),  # 3 x 22 V x 40 uF / (4 x 76 mA)
        ("bd81a24", {"supply": {"topology": "boost"}}, 2),
        ("bd6142amuv", {}, 0.05),
    ],
)
@pytest.mark.parametrize(("share", "broken"), [(0.98, ["restart"]), (1.01, [])])
def test_restart(chip, changes, needed_ms, share, broken):
    rig = Rig(chip, **changes).light_up()
    fell_us = rig.now_us
    rig.stop()
    rig.advance_to(fell_us + round(needed_ms * share * 1000 + 0.4))
    assert rig.start().broken == broken


def test_restart_holds_across_an_mcu_reset_but_not_a_power_cycle():
    rig = Rig("bd9420f").light_up()
    rig.power_cycle()
    rig.boot()
    assert rig.light_up().broken == []
    rig.program_ended()
    rig.boot()
    assert rig.wait(1000).start().broken == ["restart"]


def test_enable_cannot_be_pulsed():
    rig = Rig("bd81a24")
    rig.set_pwm("en", 5_000_000, 2_500_000)
    assert rig.broken == ["restart"]


@pytest.mark.parametrize(
    ("chip", "right_v", "wrong_v"),
    [
        ("bd93942f", 9, 8.9),
        ("bd9420f", 35, 35.1),
        ("bd6592muv", 3.3, 3.2),
        ("bd6592muv", 22, 22.1),
        ("bd81a24", 4.5, 4.4),
        ("bd6142amuv", 4.2, 4.1),
    ],
)
def test_supply(chip, right_v, wrong_v):
    for volts, broken in ((right_v, []), (wrong_v, ["supply"])):
        rig = Rig(chip)
        rig.set_supply(volts)
        assert rig.wait(150).start().broken == broken


@pytest.mark.parametrize(("high_ms", "broken"), [(80, []), (120, ["supply"])])
def test_a_start_just_after_the_supply_fell_has_100_ms(high_ms, broken):
    rig = Rig("bd81a24")
    rig.set_supply(4.2)
    rig.start().wait(high_ms).stop()
    assert rig.wait(200).broken == broken


def test_supply_is_not_judged_where_the_host_cannot_see_it():
    untapped, lost = Rig("bd81a24", taps={"vin": None}), Rig("bd81a24")
    lost.inject("adc-gone")
    for rig in (untapped, lost):
        rig.set_supply(2)
        assert rig.wait(150).start().wait(150).broken == []
