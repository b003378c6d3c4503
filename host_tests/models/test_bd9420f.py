import pytest

from models.rig import Rig

SOFT_START_MS, LATCH_MS = 62.4, 163.84  # 12480 and 2^15 clocks at 200 kHz
ALL = [1, 2, 3, 4, 5, 6]
LSP_DIVIDER = {"v_lsp": 0.9, "r_lsp_top": 51e3, "r_lsp_bottom": 3.6e3}  # the resistors decide


def rig_for(**changes):
    return Rig("bd9420f", **changes)


@pytest.mark.parametrize(
    ("pins", "light"),
    [
        ({}, [0.2, 0.2, 0.4, 0.4, 0.6, 0.6]),
        ({"sel": "low"}, [0.2, 0.2, 0.2, 0.6, 0.6, 0.6]),
    ],
)
def test_sel_groups_the_strings(pins, light):
    rig = rig_for(pins=pins).light_up()
    for name, high_ms in (("pwma", 1), ("pwmb", 2), ("pwmc", 3)):
        rig.set_pwm(name, 5_000_000, high_ms * 1_000_000)
    assert rig.wait(10).string_light == pytest.approx(light, rel=0.001)


@pytest.mark.parametrize("vref_v", [0.9, 1.8])
def test_the_lowest_pin_is_at_two_thirds_of_vref(vref_v):
    rig = rig_for().start(dac_v=vref_v).wait(100)
    assert min(rig.led_pin_v) == pytest.approx(vref_v * 2 / 3, abs=0.002)


@pytest.mark.parametrize(("dark_ms", "broken"), [(5, []), (30, ["drain"])])
def test_drain_needs_pwm_after_stb_falls(dark_ms, broken):
    rig = rig_for().light_up(0)
    rig.enable(False)
    rig.wait(dark_ms).set_dac(0.601)
    rig.pulse(21.2)
    assert rig.wait(2000).broken == broken
    assert rig.vout_v < 12 * 2.5


def test_drain_may_not_stop_with_vout_still_up():
    rig = rig_for().light_up(0.005)
    rig.enable(False)
    rig.wait(20).duty(0)
    assert rig.wait(100).broken == ["drain"]


@pytest.mark.parametrize(
    "reason",
    [Rig.program_ended, lambda rig: rig.inject("ground", 1), lambda rig: rig.set_supply(8)],
)
def test_drain_is_waived(reason):
    rig = rig_for().light_up(0.1)
    reason(rig)
    rig.boot()
    assert rig.wait(500).broken == []


@pytest.mark.parametrize(
    ("last", "drain", "broken"),
    [(0.1, 0.1, []), (0.1, 0.2, ["drain-brightness"]), (0, 0.005, ["drain-brightness"])],
)
def test_drain_brightness(last, drain, broken):
    rig = rig_for().light_up(last)
    rig.enable(False)
    rig.duty(drain)
    assert rig.wait(2000).broken == broken


@pytest.mark.parametrize(("after_ms", "broken"), [(1350, ["analog-range"]), (1400, [])])
def test_vref_stays_in_range_through_shutdown(after_ms, broken):
    rig = rig_for().light_up()
    rig.enable(False)
    rig.wait(after_ms).set_dac(0)
    assert rig.broken == broken


def test_soft_start_counts_from_the_first_pulse_and_masks_a_short():
    rig = rig_for()
    rig.inject("short", 2, 3)
    rig.start(0).wait(300).duty(1)
    rig.wait(SOFT_START_MS + LATCH_MS - 3)
    assert rig.lit == ALL
    assert rig.wait(5).lit == [1, 3, 4, 5, 6]


@pytest.mark.parametrize("fault", [("open", 2), ("short", 2, 3)])
def test_a_failed_string_latches_off(fault):
    rig = rig_for().light_up(0.5)
    rig.inject(*fault)
    rig.wait(LATCH_MS - 5).repair()
    assert rig.wait(10).lit == ALL
    rig.inject(*fault)
    rig.wait(LATCH_MS + 2).repair()
    assert rig.wait(2000).lit == [1, 3, 4, 5, 6]


@pytest.mark.parametrize(
    ("parts", "stays"),
    [({}, True), ({"v_lsp": 0.5}, False), (LSP_DIVIDER, False)],
)
def test_lsp_sets_the_short_threshold(parts, stays):
    rig = rig_for(parts=parts).light_up()
    rig.inject("short", 2, 2)  # 7.6 V on the pin
    assert (2 in rig.wait(200).lit) == stays


def test_pulses_of_four_clocks_blind_the_protection():
    rig = rig_for().light_up()
    rig.pulse(20)
    rig.inject("short", 2, 4)
    assert rig.wait(400).string_light[1] > 0


@pytest.mark.parametrize(
    ("duty", "shift_ms", "lit"),
    [(0.5, 0, [3, 4, 5, 6]), (0.2, 1.6, [3, 4, 5, 6]), (0.5, 1.6, ALL[1:]), (1, 0, ALL[1:])],
)
def test_a_second_failure_is_caught_only_if_all_inputs_are_low_together(duty, shift_ms, lit):
    rig = rig_for().light_up()
    for index, name in enumerate(rig.dimming):
        rig.set_pwm(name, 5_000_000, round(duty * 5e6), round(index * shift_ms * 1e6))
    for string in (1, 2):
        rig.inject("short", string, 3)
        rig.wait(200)
    assert rig.lit == lit


@pytest.mark.parametrize(
    ("fault", "latch_ms"), [(("ground", 2), 164.48), (("vout-short",), 163.84)]
)
def test_faults_that_latch_everything(fault, latch_ms):
    for held_ms, lit in ((latch_ms - 2, ALL), (latch_ms + 2, [])):
        rig = rig_for().light_up()
        rig.inject(*fault)
        rig.wait(held_ms).repair()
        assert rig.wait(100).lit == lit


@pytest.mark.parametrize(("held_ms", "lit"), [(1300, ALL), (1320, [])])
def test_overvoltage_latches_after_2_to_the_18_clocks(held_ms, lit):
    rig = rig_for(parts={"v_lsp": 2.5}).light_up()
    rig.set_supply(50)
    rig.wait(held_ms).set_supply(24)
    assert rig.wait(100).lit == lit


@pytest.mark.parametrize(("board", "ohm"), [("one-pwm", 1e6), ("lsp-divider", 51.77e3)])
def test_an_lsp_divider_shortens_the_drain(board, ohm):
    rig = Rig(board).light_up(0.005)
    rig.enable(False)
    lasted_ms = rig.ms_until(lambda: not rig.chip.awake)
    assert lasted_ms == pytest.approx(2.2e-3 * ohm * 0.6286, abs=1.5)  # C x R x ln(7.5 / 4)


def test_the_drains_floor_follows_the_pwm_frequency():
    rig = rig_for().light_up(0)
    rig.enable(False)
    rig.set_dac(0.601)
    rig.pulse(21.2, 1000)
    assert rig.wait(2000).broken == []
