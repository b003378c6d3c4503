"""The NTC, the knob, the light sensor, and taps on the MCU's own ADC."""

import pytest

from models.rig import Rig

NTC = {"top": "10k", "r25": "10k", "beta": 3380}
POINTS = [["0.1V", 10], ["3V", 100]]
ON_MCU = {"pin": 26}
ON_BUS = {"address": 0x4B, "channel": 2}
either_adc = pytest.mark.parametrize("place", [ON_MCU, ON_BUS], ids=["mcu", "bus"])


def rig_with(name, keys, seed=None):
    return Rig("bd81a24", seed, taps={name: keys})


def input_v(rig):
    if 0x4B not in rig.adcs:
        return rig.analog_pin_volts(26)
    rig.start_conversion(0x4B, 2)
    return rig.wait(1.3).register(0x4B, 0, signed=True) / 8000


@either_adc
@pytest.mark.parametrize(("celsius", "ohm"), [(25, 10_000), (0, 28_224), (85, 1_497)])
def test_the_ntc_follows_the_panel(place, celsius, ohm):
    rig = rig_with("ntc", place | NTC)
    rig.set_temperature(celsius, over_s=0.1)
    assert input_v(rig.wait(100)) == pytest.approx(3.3 * ohm / (ohm + 10e3), abs=0.004)


@either_adc
@pytest.mark.parametrize(("fault", "volts"), [("ntc-open", 3.3), ("ntc-short", 0)])
def test_a_failed_ntc_lasts_until_repaired(place, fault, volts):
    rig = rig_with("ntc", place | NTC | {"filter": "100nF"})
    rig.inject(fault)
    rig.set_temperature(0)
    rig.power_cycle()
    rig.boot()
    assert input_v(rig) == pytest.approx(volts, abs=0.007)
    rig.repair()
    assert input_v(rig.wait(20)) == pytest.approx(2.437, abs=0.004)


def test_a_seed_varies_the_ntc():
    readings_v = [input_v(rig_with("ntc", ON_MCU | NTC, seed)) for seed in range(20)]
    assert readings_v == pytest.approx([1.65] * 20, rel=0.01)
    assert max(readings_v) - min(readings_v) > 0.01


@either_adc
def test_the_knob_spans_the_adcs_supply(place):
    rig = rig_with("knob", place)
    assert input_v(rig) == 0
    rig.set_knob(0.3)
    assert input_v(rig) == pytest.approx(0.99, abs=0.001)
    with pytest.raises(ValueError, match="0 to 100%, not 101%"):
        rig.set_knob(1.01)


@either_adc
def test_the_light_sensor_goes_through_its_divider_and_filter(place):
    divider = {"top": "10k", "bottom": "10k", "filter": "10uF"}  # 50 ms
    rig = rig_with("ambient", place | divider | {"points": POINTS})
    rig.set_ambient(4)
    assert input_v(rig.wait(49.7)) == pytest.approx(2 * 0.632, abs=0.006)
    assert input_v(rig.wait(1000)) == pytest.approx(2, abs=0.002)
    with pytest.raises(ValueError, match="0 to 100 V"):
        rig.set_ambient(-1)


def test_the_mcus_adc_stays_between_its_rails():
    rig = rig_with("ambient", ON_MCU | {"points": POINTS})
    rig.set_adc_offset(-0.02)
    assert input_v(rig) == 0
    rig.set_ambient(5)
    assert input_v(rig) == 3.3


def test_the_mcus_adc_sees_pwm_on_an_unfiltered_tap():
    tap = ON_MCU | {"top": "4.7M", "bottom": "220k"}
    rig = rig_with("led1", tap).light_up(0.5)
    pins_v = [rig.wait(1).analog_pin_volts(26) * 4.92e6 / 220e3 for _ in range(5)]
    assert min(pins_v) == pytest.approx(1.0, abs=0.001)
    assert max(pins_v) == pytest.approx(22 - 6 * 2.4, abs=0.6)


def test_a_supply_tap_on_the_mcu_makes_the_host_answer_for_the_supply():
    rig = rig_with("vin", ON_MCU | {"top": "1M", "bottom": "39k"})
    rig.set_supply(4.2)
    assert rig.wait(200).analog_pin_volts(26) == pytest.approx(4.2 * 39 / 1039)
    assert rig.start().broken == ["supply"]
