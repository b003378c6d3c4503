"""Current laws, LED strings and VOUT."""

from random import Random

import pytest

from models.rig import CHIPS, Rig

every_chip = pytest.mark.parametrize("chip", CHIPS)
HALVED = {"top": 10e3, "bottom": 10e3}
CODE_V = 3.3 / 4096


@pytest.mark.parametrize(
    ("chip", "changes", "code", "ma"),
    [
        ("bd93942f", {}, 2048, 3000 * 1.65 / 75),
        ("bd93942f", {"dac": HALVED}, 3072, 3000 * 1.2375 / 75),
        ("bd93942f", {"dac": None}, 0, 7500 / 75),
        ("bd9420f", {}, 2048, 1650 / 15),
        ("bd9420f", {"dac": HALVED}, 2048, 825 / 15),
        ("bd9420f", {"dac": None, "parts": {"v_vref": 0.9}}, 0, 60),
        ("bd6592muv", {}, 2048, 800 * (0.6 / 18 + (0.6 - 1.65) / 130)),
        ("bd6592muv", {"dac": HALVED}, 2048, 800 * (0.6 / 18 + (0.6 - 0.825) / 135)),
        ("bd6592muv", {"dac": None}, 0, 20 * 24 / 18),
        ("bd81a24", {}, 0, 50),
        ("bd6142amuv", {}, 512, 20 * 0.4125 / 0.733),
        ("bd6142amuv", {"dac": None}, 0, 20),
        # 0.20625 V through 5 k, against the pin's own 0.733 V through 73.85 k.
        ("bd6142amuv", {"dac": HALVED}, 512, 20 * 0.239652 / 0.733),
    ],
)
def test_light_is_duty_times_the_current_law(chip, changes, code, ma):
    rig = Rig(chip, **changes).start(0.3, code * CODE_V).wait(200)
    assert rig.light == pytest.approx(0.3 * ma / 1000 / rig.board.leds.current, rel=1e-5)
    assert rig.broken == []


@every_chip
def test_a_board_needs_no_taps_or_converter_parts(chip):
    taps = dict.fromkeys(Rig(chip).board.taps)
    rig = Rig(chip, taps=taps, parts={"l": None, "r_cs": None}).light_up(0.5)
    assert rig.light == pytest.approx(0.5, rel=0.002)


@pytest.mark.parametrize("chip", ["bd9420f", "bd6592muv"])
def test_unused_channels_are_left_out(chip):
    rig = Rig(chip, leds={"strings": 2}).light_up().wait(300)
    assert rig.vout_v == pytest.approx(Rig(chip).light_up().vout_v)
    assert rig.light == pytest.approx(1, rel=0.002)


def test_vf_falls_with_the_current():
    rig = Rig("bd6142amuv").light_up()
    assert rig.vout_v == pytest.approx(10 * 3.2 + 0.8, abs=0.01)
    rig.set_dac(0.0733)
    assert 10 * 2.6 < rig.wait(100).vout_v - 0.8 < 10 * 2.9


@pytest.mark.parametrize(
    ("changes", "knee_v"),
    [({}, 2.4), ({"parts": {"v_knee": 2.6}}, 2.6), ({"leds": {"vf": 2.0}}, 1.5)],
)
def test_pins_float_up_while_pwm_is_low(changes, knee_v):
    rig = Rig("bd81a24", **changes).light_up(0.25)
    floating_v = rig.vout_v - 6 * knee_v
    assert rig.led_pin_v[0] == pytest.approx(0.25 * 1.0 + 0.75 * floating_v, abs=0.5)


def test_a_boost_drains_to_its_supply_less_a_diode():
    rig = Rig("bd93942f").light_up()
    rig.stop()
    assert rig.wait(500).vout_v > 50
    assert 13 < rig.wait(60_000).vout_v < 14


def test_the_converter_has_finite_power():
    rig = Rig("bd93942f", parts={"r_cs": 0.15}).light_up()
    rig.set_supply(9)
    assert 0.5 < rig.wait(100).light < 0.95


@every_chip
def test_the_chip_stops_under_lock_out_and_restarts_by_itself(chip):
    rig = Rig(chip).light_up(0.5)
    rig.set_supply(1)
    assert rig.wait(50).light == 0
    rig.set_supply(rig.board.supply.vin)
    assert rig.wait(300).light == pytest.approx(0.5, rel=0.002)
    assert rig.broken == []


@every_chip
def test_thermal_shutdown_ends_when_the_chip_cools(chip):
    rig = Rig(chip).light_up()
    rig.inject("overtemp")
    assert rig.wait(500).light == 0
    rig.repair()
    assert rig.wait(200).light == pytest.approx(1, rel=0.002)


@every_chip
def test_the_step_size_changes_nothing(chip):
    coarse, fine = Rig(chip, 3).start(0.4), Rig(chip, 3).start(0.4)
    random = Random(1)
    for duty in (0.4, 0.01, 1, 0.0102, 0.01):
        coarse.duty(duty)
        fine.duty(duty)
        coarse.wait(90)
        while fine.now_us < coarse.now_us:
            fine.advance_to(min(fine.now_us + random.choice((1, 3, 40, 700)), coarse.now_us))
        assert fine.vout_v == pytest.approx(coarse.vout_v, abs=0.01)
        assert fine.light == pytest.approx(coarse.light, rel=0.001)
        assert fine.flags == []


@every_chip
def test_days_can_pass_in_one_call(chip):
    rig = Rig(chip).light_up(0.5).wait(10 * 86_400_000)
    assert rig.light == pytest.approx(0.5, rel=0.002)
    rig.stop()
    assert rig.wait(10 * 86_400_000).light_up().broken == []


def test_a_seed_repeats_and_stays_within_the_tolerances():
    boards = [Rig("bd81a24", seed).light_up() for seed in range(20)]
    assert Rig("bd81a24", 0).light_up().led_pin_v == boards[0].led_pin_v
    assert len({rig.vout_v for rig in boards}) == 20
    for rig in boards:
        assert 0.9 <= min(rig.led_pin_v) <= 1.1
        assert 0 < max(rig.led_pin_v) - min(rig.led_pin_v) < 6 * 2 * 0.05 + 0.2
        assert rig.string_light == pytest.approx([1] * 4, rel=0.041)
