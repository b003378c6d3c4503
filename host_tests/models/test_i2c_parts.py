"""The MCP4725 and ADS1x15 against their register maps, and the taps in front of them."""

from math import exp

import pytest

from models.rig import DAC, Rig

ADC = 0x49  # on the BD93942F board: vout, vin, reg


@pytest.fixture
def rig():
    return Rig("bd93942f")


def test_only_fitted_parts_answer(rig):
    assert rig.bus.addresses == [0x48, 0x49, 0x62]
    assert [a for a in range(1, 128) if rig.bus.acknowledges(a)] == rig.bus.addresses
    assert (rig.bus.write(0x50, b"\0"), rig.bus.read(0x50, 1)) == (False, None)


def test_a_new_dac_wakes_at_mid_scale(rig):
    assert rig.bus.read(DAC, 5) == bytes.fromhex("c0 80 00 08 00")
    assert rig.dac_v == 1.65


@pytest.mark.parametrize("command", ["0a bc", "40 ab c0", "01 23 0a bc", "0a bc 01"])
def test_dac_writes_leave_the_eeprom_alone(rig, command):
    assert rig.bus.write(DAC, bytes.fromhex(command))
    assert rig.bus.read(DAC, 5) == bytes.fromhex("c0 ab c0 08 00")
    assert (rig.dac_v, rig.dac.eeprom_writes) == (3.3 * 0xABC / 4096, 0)


def test_an_eeprom_write_takes_time_and_sets_the_wake_up_value(rig):
    rig.bus.write(DAC, bytes.fromhex("60 ff f0"))
    rig.set_dac(0)
    assert rig.bus.read(DAC, 5) == bytes.fromhex("40 ff f0 0f ff")
    rig.wait(50).set_dac(0)
    assert rig.bus.read(DAC, 2) == bytes.fromhex("c0 00")
    rig.power_cycle()
    assert (rig.dac.code, rig.dac.eeprom_writes) == (4095, 1)


def test_dac_power_down_and_general_calls(rig):
    rig.bus.write(DAC, bytes.fromhex("24 00"))
    assert (rig.dac_v, rig.bus.read(DAC, 1)) == (0, b"\xc4")
    rig.bus.write(0, b"\x09")
    assert rig.dac_v == 0.825
    rig.bus.write(0, b"\x06")
    assert rig.dac_v == 1.65


@pytest.mark.parametrize(("knob", "answer"), [("refuses_writes", False), ("ignores_writes", True)])
def test_a_dac_that_takes_no_writes(rig, knob, answer):
    setattr(rig.dac, knob, True)
    assert (rig.set_dac(1), rig.dac_v, rig.bus.acknowledges(DAC)) == (answer, 1.65, True)
    rig.repair()
    assert rig.set_dac(0) and rig.dac_v == 0


def test_adc_registers(rig):
    assert [rig.register(ADC, pointer) for pointer in range(4)] == [0, 0x8583, 0x8000, 0x7FFF]
    rig.bus.write(ADC, bytes.fromhex("02 12 34"))
    rig.bus.write(ADC, bytes.fromhex("00 12 34"))
    assert [rig.register(ADC, 2), rig.register(ADC, 0)] == [0x1234, 0]


@pytest.mark.parametrize(
    ("chip", "rate", "slowness", "length_us"),
    [
        ("ads1115", 7, 1, 1163),
        ("ads1115", 7, 1.1, 1280),
        ("ads1115", 4, 1, 7813),
        ("ads1015", 6, 1, 304),
    ],
)
def test_the_old_result_stays_until_the_conversion_ends(chip, rate, slowness, length_us):
    rig = Rig("bd93942f", adc={"chip": chip})
    rig.adcs[ADC].slowness = slowness
    rig.start_conversion(ADC, 1, rate=rate)
    rig.advance_to(length_us - 1)
    assert (rig.register(ADC, 1) >> 15, rig.register(ADC, 0)) == (0, 0)
    rig.advance_to(length_us)
    assert rig.register(ADC, 1) >> 15 == 1
    assert rig.register(ADC, 0) == pytest.approx(14 * 39 / 1039 * 8000, rel=0.015)
    assert chip == "ads1115" or rig.register(ADC, 0) % 16 == 0


def test_a_start_during_a_conversion_gives_the_old_channel(rig):
    rig.start_conversion(ADC, 1)
    rig.wait(1).start_conversion(ADC, 3)
    assert rig.wait(5).register(ADC, 0) > 4000


def test_continuous_differential_conversions(rig):
    rig.bus.write(ADC, bytes.fromhex("01 02 e3"))  # AIN0 - AIN1: VOUT is a diode under the supply
    assert rig.wait(2).register(ADC, 0, signed=True) == pytest.approx(-119, abs=2)
    rig.light_up().wait(1000)
    assert rig.register(ADC, 0, signed=True) > 12_000
    assert rig.register(ADC, 1) >> 15 == 0


def test_a_conversion_that_never_ends(rig):
    rig.adcs[ADC].hung = True
    assert (rig.adc_v("vin"), rig.wait(500).register(ADC, 1) >> 15) == (0, 0)
    rig.repair()
    assert rig.tap_v("vin") == pytest.approx(14, abs=0.01)


def loaded_v(node_v, share, differential_ohm=15e6):
    """A 4.7 M over 220 k tap, loaded for a share of the time: 6 M to 0.7 V, and the rest to 0 V."""
    siemens = 1 / 4.7e6 + 1 / 220e3 + share / 6e6 + share / differential_ohm
    return (node_v / 4.7e6 + share * 0.7 / 6e6) / siemens


@pytest.mark.parametrize(("gain", "differential_ohm"), [(1, 15e6), (2, 4.9e6)])
def test_the_adc_loads_a_divider_towards_0_7_v(gain, differential_ohm):
    rig = Rig("bd81a24", taps={"led1.filter": None}).light_up()
    assert rig.adc_v("led1", gain) == pytest.approx(loaded_v(1, 1, differential_ohm), rel=0.003)


@pytest.mark.parametrize("every_ms", [1.3, 5, 10])
def test_the_adc_loads_a_filter_only_while_it_converts(every_ms):
    rig = Rig("bd81a24").light_up().wait(300)
    readings_v = [rig.wait(every_ms - 1.3).adc_v("led1") for _ in range(150)]
    assert readings_v[-1] == pytest.approx(loaded_v(1, 1.163 / every_ms), abs=2e-4)
    assert rig.wait(300).adc_v("led1") == pytest.approx(loaded_v(1, 0), abs=8e-4)


def test_continuous_conversions_load_a_filter_all_the_time():
    rig = Rig("bd81a24").light_up().wait(300)
    rig.bus.write(0x48, bytes.fromhex("01 42 e3"))
    assert rig.wait(1000).register(0x48, 0) / 8000 == pytest.approx(loaded_v(1, 1), abs=2e-4)


def test_readings_clip():
    rig = Rig("bd93942f", taps={"vin.bottom": 1e6})
    assert rig.adc_v("vin") == pytest.approx(3.6, abs=0.001)
    assert rig.adc_v("vin", gain=2) == 2.048 * 32767 / 32768


def test_a_tap_lags_by_its_rc():
    rig = Rig("bd81a24").light_up().wait(300)
    rig.inject("vout-short")
    tau_ms = 100e-6 / (1 / 4.7e6 + 1 / 220e3)
    pulled_v = (
        (0.5 - 0.016) / 4.3e6 * 0.58e-3 / 100e-9 * (1 + 4.7e6 / 220e3)
    )  # by half a conversion
    assert rig.wait(tau_ms - 0.58).tap_v("led1") == pytest.approx(exp(-1) + pulled_v, abs=0.01)


@pytest.mark.parametrize(("farad", "least", "most"), [(100e-9, 0.04, 0.063), (0, 0.99, 1.01)])
def test_pwm_ripple_depends_on_the_sampling_instant(farad, least, most):
    # With the filter, a square wave at 50% leaves period / (4 x tau) = 6.2% of its swing.
    rig = Rig("bd81a24", taps={"led1.filter": farad}).light_up(0.5).wait(300)
    readings_v = [rig.adc_v("led1") for _ in range(150)][100:]
    share = 1.163 / 1.3 if farad else 1
    mean_v = loaded_v(rig.led_pin_v[0], share)
    swing_v = 2 * (mean_v - loaded_v(1.0, share))
    assert least < (max(readings_v) - min(readings_v)) / swing_v < most
    assert sum(readings_v) / 50 == pytest.approx(mean_v, abs=0.01 / 23)


def test_the_reg_tap_follows_the_regulator(rig):
    assert rig.light_up().tap_v("reg") == pytest.approx(5.8, abs=0.01)
    rig.stop()
    assert rig.wait(429).tap_v("reg") == pytest.approx(0.6, abs=0.03)


def test_the_vout_tap_loads_vout():
    tapped, bare = Rig("bd6142amuv"), Rig("bd6142amuv", taps={"vout": None})
    for rig in (tapped, bare):
        rig.light_up().stop()
        rig.wait(500)
    assert tapped.vout_v < bare.vout_v - 2


def test_only_a_seed_brings_noise_and_a_slow_clock(rig):
    assert len({rig.wait(20).adc_v("vin") for _ in range(20)}) == 1
    drawn = Rig("bd93942f", 1)
    assert len({drawn.wait(20).adc_v("vin") for _ in range(20)}) > 2
    assert all(1 < adc.slowness <= 1.1 for adc in drawn.adcs.values())
