import pytest

from models.rig import Rig

LATCH_MS, RETRY_MS = 20.48, 655.36  # the datasheet's example, at 75 k


def rig_for(**changes):
    return Rig("bd93942f", **changes)


def test_start_up_takes_the_rise_time_over_the_duty():
    rig = rig_for().start(0.1)
    assert rig.ms_until(lambda: rig.light > 0.0999) == pytest.approx(200, abs=2)


# SSFB takes 2.2 uF x 4 V / 10 uA = 880 ms, so 20 ms of rise needs 2.27%.
@pytest.mark.parametrize(
    ("parts", "duty", "broken"),
    [
        ({}, 0.023, []),
        ({}, 0.022, ["start-up-duty"]),
        ({"v_ssfb_end": 2.0}, 0.04, ["start-up-duty"]),
    ],
)
def test_start_up_duty(parts, duty, broken):
    assert rig_for(parts=parts).start(duty).wait(1000).broken == broken


def test_too_slow_a_start_latches_off():
    assert rig_for().start(0.01).wait(3000).light == 0


def test_a_start_that_a_fault_spoils_is_not_the_hosts_doing():
    rig = rig_for()
    for string in (1, 2, 3, 4):
        rig.inject("open", string)
    rig.start(0.05).wait(1500).set_dac(0.75)
    assert rig.wait(10).broken == []


def test_adim_stays_over_1_v_until_start_up_is_over():
    rig = rig_for().start(0.1, dac_v=1.001).wait(100)
    assert rig.broken == []
    rig.set_dac(0.75)
    assert rig.wait(300).broken == ["analog-range"]
    assert len(rig.lit) == 3


def test_pwm_held_low_needs_no_new_start():
    rig = rig_for().light_up(0).wait(2000)
    rig.duty(1)
    assert rig.wait(2).light == pytest.approx(1, abs=0.001)
    assert rig.broken == []


@pytest.mark.parametrize("fault", [("open", 2), ("short", 2, 3)])
@pytest.mark.parametrize("duty", [1, 0.1])
def test_a_failed_string_is_stopped_and_retried(fault, duty):
    rig = rig_for().light_up(duty)
    rig.inject(*fault)
    rig.wait(LATCH_MS + 1)
    assert rig.lit == [1, 3, 4]
    rig.repair()
    assert rig.ms_until(lambda: 2 in rig.lit) == pytest.approx(RETRY_MS, abs=2)
    assert rig.wait(100).lit == [1, 2, 3, 4]


def test_a_short_stays_lit_for_the_count_and_one_led_is_not_seen():
    rig = rig_for().light_up()
    rig.inject("short", 1, 1)
    rig.inject("short", 2, 2)
    assert rig.ms_until(lambda: 2 not in rig.lit, 0.1) == pytest.approx(LATCH_MS, abs=0.2)
    assert rig.wait(100).lit == [1, 3, 4]


def test_overvoltage_pauses_the_converter():
    rig = rig_for().light_up()
    rig.inject("open", 1)
    seen_v = [rig.wait(1).vout_v for _ in range(15)][5:]
    assert max(seen_v) == pytest.approx(68, abs=0.1)
    assert min(seen_v) == pytest.approx(65.7, abs=0.1)


def test_a_grounded_pin_latches_everything_until_stb_is_cycled():
    rig = rig_for().light_up()
    rig.inject("ground", 3)
    assert rig.ms_until(lambda: 1 not in rig.lit, 0.1) == pytest.approx(21.12, abs=0.2)
    rig.repair()
    assert rig.wait(2000).lit == []
    rig.stop()
    assert rig.wait(600).light_up().lit == [1, 2, 3, 4]


@pytest.mark.parametrize(("latches", "lit"), [(True, []), (False, [1, 2, 3, 4])])
def test_both_readings_of_the_output_short(latches, lit):
    rig = Rig("bd93942f", readings={"output-short-latches": latches}).light_up()
    rig.inject("vout-short")
    rig.wait(LATCH_MS + 2).repair()
    assert rig.wait(RETRY_MS - 10).lit == []
    assert rig.wait(50).lit == lit


@pytest.mark.parametrize(("grounded", "pin_v"), [(False, 5.0), (True, 0.0)])
def test_both_readings_of_an_unused_pin(grounded, pin_v):
    readings = {"unused-pins-grounded": grounded}
    rig = Rig("bd93942f", readings=readings, leds={"strings": 3}).light_up().wait(1000)
    assert rig.light == pytest.approx(1, abs=0.001)
    assert rig.led_pin_v[3] == pin_v


def test_seeds_draw_both_readings():
    rigs = [Rig("bd93942f", seed, leds={"strings": 3}).light_up() for seed in range(8)]
    assert {rig.led_pin_v[3] for rig in rigs} == {0.0, 5.0}


def test_a_string_open_at_the_start_is_taken_for_unused():
    rig = rig_for()
    rig.inject("open", 2)
    assert rig.light_up().led_pin_v[1] == 5.0
    rig.repair()
    assert rig.wait(1000).lit == [1, 3, 4]


def test_an_unknown_reading_is_refused():
    with pytest.raises(ValueError, match="output-short-latches"):
        Rig("bd93942f", readings={"latches": True})
