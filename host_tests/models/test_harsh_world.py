"""Temperature, leaks, pick-up and what `harsh` draws."""

from statistics import fmean, pstdev

import pytest

from models.rig import CHIPS, Rig

SEEDS = range(40)


def spans(values, least, most):
    """Whether drawn values keep within a range, and come near both its ends."""
    near = 0.15 * (most - least)
    return least <= min(values) < least + near and most - near < max(values) <= most


def led_v(rig, current_a):
    """One LED's voltage in each string."""
    return [string.voltage(current_a) / rig.board.leds.series for string in rig.chip.fitted]


@pytest.fixture(scope="module")
def worlds():
    return [Rig("bd81a24", seed, harsh=True, leds={"vf_spread": 0}) for seed in SEEDS]


@pytest.mark.parametrize(("leds", "v_per_k"), [({}, -0.003), ({"vf_tempco": "-2mV"}, -0.002)])
@pytest.mark.parametrize("celsius", [-30, 85])
def test_temperature_moves_vf_and_the_knee(leds, v_per_k, celsius):
    rig = Rig("bd81a24", leds=leds).light_up()
    rig.set_temperature(celsius)
    change_v = v_per_k * (celsius - 25)
    assert rig.wait(20).vout_v == pytest.approx(6 * (3.5 + change_v) + 1.0, abs=0.001)
    assert led_v(rig, 5e-6)[0] == pytest.approx(2.4 + change_v, abs=0.001)


def test_a_ramp_is_even_and_can_be_overtaken():
    rig = Rig("bd81a24").light_up()
    rig.set_temperature(85, over_s=60)
    assert rig.wait(20_000).temperature_c == pytest.approx(45, abs=0.03)
    assert rig.vout_v == pytest.approx(22 - 6 * 0.003 * 20, abs=0.002)
    rig.set_temperature(5, over_s=2)
    rig.power_cycle()
    assert rig.wait(1000).temperature_c == pytest.approx(25, abs=0.05)
    assert rig.wait(100_000).temperature_c == 5


def test_cold_leds_may_need_more_than_the_trip_allows():
    rig = Rig("bd81a24", leds={"vf": 4.1})  # 25.6 V, under a trip at 26 V
    assert rig.overvoltage_margin_v == pytest.approx(0.4, abs=0.001)
    rig.set_temperature(-30)
    assert rig.overvoltage_margin_v == pytest.approx(0.4 - 6 * 0.003 * 55, abs=0.001)
    assert "fail1" in rig.light_up().flags


def test_the_drawn_leds(worlds):
    assert spans([rig.temperature_c for rig in worlds], -30, 85)
    bins, knees, tempcos, hotter_k, knee_gaps = [], [], [], [], []
    for rig in worlds:
        rig.set_temperature(35)
        warmer_v = max(led_v(rig, 0.05))
        rig.set_temperature(25)
        coolest_v, second_v, *_, hottest_v = sorted(led_v(rig, 0.05), reverse=True)
        assert second_v == pytest.approx(coolest_v)  # only one string is hotter
        tempcos.append((warmer_v - coolest_v) / 10)
        hotter_k.append((hottest_v - coolest_v) / tempcos[-1])
        bins.append(coolest_v / 3.5)
        pairs = zip(led_v(rig, 5e-6), led_v(rig, 0.05), strict=True)
        knees_v = [knee_v + coolest_v - vf for knee_v, vf in pairs]  # each at 25 °C
        knees.append(fmean(knees_v) / 3.5)
        knee_gaps.append(max(knees_v) - min(knees_v))
    assert spans(bins, 0.93, 1.05)
    assert spans(tempcos, -0.004, -0.002)
    assert spans(hotter_k, 0, 20)
    assert spans(knees, 0.55 - 0.1 / 3.5, 0.82 + 0.1 / 3.5)
    assert 0.15 < max(knee_gaps) <= 0.2


def test_a_measured_knee_is_not_drawn():
    rig = Rig("bd81a24", 1, harsh=True, parts={"v_knee": 2.0})
    rig.set_temperature(25)
    assert led_v(rig, 5e-6) == pytest.approx([2.0] * 4, abs=0.1 + 20 * 0.004)


def test_the_drawn_parts(worlds):
    assert spans([rig.chip.stage.farad for rig in worlds], 20e-6, 48e-6)
    taps = [tap for rig in worlds for tap in rig.adcs[0x48].inputs]
    assert spans([1 / tap.siemens / 4.92e6 for tap in taps], 0.98, 1.02)
    assert spans([tap._tau_ns / 21.02e6 for tap in taps], 0.5 * 0.98, 1.2 * 1.02)


def test_a_harsh_world_repeats_and_has_a_seed_of_its_own_if_need_be():
    first, again, other = (Rig("bd81a24", seed, harsh=True).light_up() for seed in (0, None, 1))
    assert first.tap_v("led1") == again.tap_v("led1") != other.tap_v("led1")


@pytest.mark.parametrize("chip", CHIPS)
def test_the_bare_chip_lights_in_the_harsh_world(chip):
    for seed in range(6):
        rig = Rig(chip, seed, harsh=True).start(0.5).wait(200)
        assert rig.light == pytest.approx(0.5, rel=0.06)
        assert (rig.flags, rig.broken) == ([], [])


def test_the_drawn_pick_up():
    rig = Rig("bd81a24", 1, harsh=True, taps={"vin": {"pin": 26, "top": "1M", "bottom": "39k"}})
    samples_v = [rig.analog_pin_volts(26) for _ in range(20_000)]
    middle_v = fmean(samples_v)
    spikes_v = [v - middle_v for v in samples_v if abs(v - middle_v) > 0.05]
    assert 10 <= len(spikes_v) <= 35
    assert min(spikes_v) < 0 < max(spikes_v)
    assert [abs(v) for v in spikes_v] == pytest.approx([0.2] * len(spikes_v), abs=0.02)
    quiet_v = [v for v in samples_v if abs(v - middle_v) <= 0.05]
    assert pstdev(quiet_v) == pytest.approx(0.005, rel=0.03)


def test_each_input_has_an_offset_of_its_own(worlds):
    offsets_v = []
    for rig in worlds[:8]:
        rig.set_noise(0)
        for name in ("led1", "led2", "led3", "led4"):
            rig.disconnect_tap(name)
            offsets_v.append(rig.adc_v(name))
    assert spans(offsets_v, -0.0057, 0.0057)  # with the ADC's own few counts
    assert max(offsets_v[:4]) - min(offsets_v[:4]) > 0.002


def test_noise_and_an_offset_can_be_set():
    rig = Rig("bd81a24")
    rig.disconnect_tap("vin")
    rig.set_adc_offset(-0.02)
    assert rig.adc_v("vin") == pytest.approx(-0.02)
    rig.set_noise(0.05)
    readings_v = [rig.adc_v("vin") for _ in range(1000)]
    assert fmean(readings_v) == pytest.approx(-0.02, abs=0.005)
    assert pstdev(readings_v) == pytest.approx(0.05, rel=0.07)


def test_a_leak_lifts_the_floating_pin_and_leaves_the_light():
    rig = Rig("bd81a24").light_up(0.1)
    healthy_v = rig.led_pin_v
    rig.inject("leak", 2, 100e3)
    tap_ohm = 1 / (1 / 4.92e6 + 1 / 50e6)
    floating_v = rig.wait(10).vout_v * tap_ohm / (tap_ohm + 100e3)
    assert rig.led_pin_v[1] == pytest.approx(0.1 * 1.0 + 0.9 * floating_v, abs=0.01)
    assert rig.string_light[:2] == pytest.approx([0.1, 0.1 * (1 - 21 / 100e3 / 0.05)], rel=1e-4)
    rig.repair()
    assert rig.wait(10).led_pin_v == pytest.approx(healthy_v, abs=0.001)


def test_a_heavy_leak_takes_the_strings_current():
    rig = Rig("bd81a24", pins={"shdeten": "high"}).light_up()
    rig.inject("leak", 2, 100)
    assert rig.wait(10).led_pin_v[1] == pytest.approx(22 - 100 * 0.05, abs=0.01)
    assert rig.lit == [1, 3, 4]


def test_an_open_string_with_a_leak_is_still_open_to_the_chip():
    rig = Rig("bd81a24").light_up()
    rig.inject("open", 2)
    rig.inject("leak", 2, 1e6)
    assert (rig.wait(50).flags, rig.lit) == (["fail1", "fail2"], [1, 3, 4])
    assert rig.led_pin_v[1] == pytest.approx(22 * 4.48 / 5.48, abs=0.05)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (("set_temperature", 151), "-60 to 150 °C"),
        (("set_temperature", float("nan")), "-60 to 150 °C"),
        (("set_temperature", 0, -1), "a ramp takes"),
        (("set_noise", -0.001), "0 to 1 V"),
        (("set_adc_offset", -2), "-1 to 1 V"),
        (("inject", "leak", 1), "leak STRING OHMS"),
        (("inject", "leak", 1, 0), "10 Ω to 1 GΩ"),
        (("inject", "leak", 5, 1e6), "1 to 4, not 5"),
        (("inject", "ntc-open"), "needs taps.ntc"),
        (("set_knob", 0.5), "no taps.knob"),
        (("set_ambient", 1), "no taps.ambient"),
    ],
)
def test_bad_requests_are_refused_and_change_nothing(call, message):
    rig = Rig("bd81a24").light_up()
    with pytest.raises(ValueError, match=message):
        getattr(rig, call[0])(*call[1:])
    assert (rig.wait(200).temperature_c, rig.light) == (25, pytest.approx(1))
    assert rig.tap_v("vout") == pytest.approx(22, abs=0.04)
