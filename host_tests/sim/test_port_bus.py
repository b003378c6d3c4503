import pytest

DAC, ADC = 0x62, 0x49
CONVERT_SUPPLY = 0xF3E3  # single shot, input 3, 4.096 V, 860 a second


def test_the_dac_is_written_and_read_back(make_rig):
    rig = make_rig()
    dac = rig.boot().dac(DAC)
    assert dac.read() == 2048
    assert dac.write(1024)
    assert dac.read() == 1024
    assert rig.hardware.dac_v == pytest.approx(3.3 / 4, rel=0.01)
    rig.hardware.bus.write(DAC, b"\x14\x00")  # power down
    assert dac.read() == 4096


def test_a_conversion_is_collected_without_waiting_for_it(make_rig):
    rig = make_rig()
    adc = rig.boot().adc(ADC)
    rig.wait_us(50_000)
    assert adc.write_config(CONVERT_SUPPLY)
    assert adc.read_config() == CONVERT_SUPPLY & 0x7FFF
    assert rig.hardware.now_us == 50_000
    rig.wait_us(1400)
    assert adc.read_result() * 4.096 / 32768 == pytest.approx(24 * 39 / 1039, rel=0.02)
    assert adc.read_config() == CONVERT_SUPPLY


def test_parts_that_are_absent_at_boot_are_taken_up_later(make_rig):
    rig = make_rig()
    rig.hardware.inject("dac-gone")
    rig.hardware.inject("adc-gone")
    port = rig.boot()
    dac, adc = port.dac(DAC), port.adc(0x48)
    assert (dac.write(1), dac.read()) == (False, -1)
    assert (adc.write_config(CONVERT_SUPPLY), adc.read_config(), adc.read_result()) == (
        False,
        -1,
        -1,
    )
    assert port.free_bus()
    rig.hardware.repair()
    assert dac.write(1)
    assert adc.write_config(CONVERT_SUPPLY)


@pytest.mark.parametrize("mcu_type", ["rp2040", "generic"])
def test_a_stuck_bus_costs_its_second_only_once(make_rig, mcu_type):
    rig = make_rig(mcu_type=mcu_type)
    port = rig.boot()
    dac, adc = port.dac(DAC), port.adc(ADC)
    rig.hardware.inject("i2c-stuck")
    for _ in range(3):
        assert not dac.write(1)
        assert not adc.write_config(CONVERT_SUPPLY)
        assert not port.free_bus()
    assert rig.hardware.now_us == 1_000_000
    rig.hardware.repair()
    assert port.free_bus()
    assert dac.write(1)
    assert adc.write_config(CONVERT_SUPPLY)


@pytest.mark.parametrize("clocks", [1, 5, 9])
def test_a_bus_held_at_boot_is_clocked_free_at_no_cost(make_rig, clocks):
    rig = make_rig()
    rig.hardware.inject("i2c-stuck", clocks)
    assert rig.boot().dac(DAC).write(1)
    assert rig.hardware.now_us == 0


def test_a_bus_stuck_for_good_does_not_stop_the_boot(make_rig):
    rig = make_rig()
    rig.hardware.inject("i2c-stuck")
    port = rig.boot()
    assert port.dac(DAC).read() == -1
    assert not port.free_bus()
    assert rig.hardware.now_us == 0


def test_a_held_sda_is_seen_even_if_the_transfer_only_found_no_part(make_rig):
    rig = make_rig()
    port = rig.boot()
    rig.hardware.inject("i2c-stuck", 5)
    assert port.free_bus()
    assert not rig.hardware.bus.sda_held_low
