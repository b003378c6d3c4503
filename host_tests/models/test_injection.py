import ast
from pathlib import Path

import pytest

from backlit_tools.sim import hardware
from models.rig import CHIPS, DAC, Rig


@pytest.fixture
def rig():
    return Rig("bd93942f")


def answering(rig):
    return [address for address in rig.bus.addresses if rig.bus.acknowledges(address)]


@pytest.mark.parametrize(
    ("fault", "left"),
    [
        (("dac-gone",), [0x48, 0x49]),
        (("adc-gone",), [DAC]),
        (("adc-gone", 0x48), [0x49, DAC]),
        (("i2c-stuck",), []),
    ],
)
def test_parts_leave_the_bus_until_repaired(rig, fault, left):
    rig.inject(*fault)
    for _ in range(100):
        rig.bus.clock()
    rig.power_cycle()
    assert answering(rig) == left
    rig.repair()
    assert answering(rig) == [0x48, 0x49, DAC]


def test_a_stuck_bus_is_clocked_free(rig):
    rig.inject("i2c-stuck", 5)
    for _ in range(5):
        assert rig.bus.sda_held_low and not rig.set_dac(1)
        rig.bus.clock()
    assert not rig.bus.sda_held_low and rig.set_dac(1)


def test_a_dac_reset_goes_to_the_eeprom_value(rig):
    rig.set_dac(2.5)
    rig.inject("dac-reset")
    assert rig.dac_v == 1.65
    rig.dac.eeprom_code = 1024
    rig.inject("dac-reset")
    assert rig.dac_v == 0.825


def test_a_grounded_string_is_lit_whatever_pwm_does():
    rig = Rig("bd6592muv").light_up(0.01)
    rig.inject("ground", 4)
    assert rig.wait(50).string_light[3] > 1
    assert rig.led_pin_v[3] == 0


def test_a_pin_shorted_to_vout():
    rig = Rig("bd81a24").light_up(0.1)
    rig.inject("short", 3, 6)
    assert rig.wait(10).led_pin_v[2] == pytest.approx(rig.vout_v)
    assert rig.flags == []


@pytest.mark.parametrize("chip", CHIPS)
def test_faults_and_the_supply_last_through_a_power_cycle(chip):
    rig = Rig(chip).light_up()
    rig.inject("open", 1)
    rig.set_supply(13)
    before_us = rig.now_us
    rig.power_cycle()
    assert (rig.now_us, rig.vin_v, rig.light) == (before_us, 13, 0)
    assert rig.vout_v < 13
    rig.boot()
    assert rig.light_up().wait(200).lit[:2] == [2, 3]
    assert rig.broken == []


def test_miswired_taps(rig):
    rig.light_up().swap_taps("vin", "vout")
    vout_v = 55.94 - 0.1  # what one conversion draws from the filter
    assert [rig.tap_v("vin"), rig.tap_v("vout")] == pytest.approx([vout_v, 14], abs=0.02)
    rig.disconnect_tap("vin")
    assert rig.tap_v("vin") == 0
    rig.wait(20).repair()
    assert [rig.tap_v("vin"), rig.tap_v("vout")] == pytest.approx([14, vout_v], abs=0.02)


def test_a_stuck_fault_pin():
    rig = Rig("bd81a24").light_up()
    rig.stick_pin("fail2", False)
    assert rig.flags == ["fail2"]
    rig.repair()
    assert rig.flags == []


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (("inject", "melt"), "use one of open, short"),
        (("inject", "open"), "open STRING"),
        (("inject", "overtemp", 1), "write it as: overtemp"),
        (("inject", "open", 0), "1 to 4, not 0"),
        (("inject", "ground", 5), "1 to 4, not 5"),
        (("inject", "open", 1.5), "whole number"),
        (("inject", "short", 1, 7), "1 to 6, not 7"),
        (("inject", "dac-reset"), "has none"),
        (("inject", "adc-gone", 3), "0x48"),
        (("inject", "i2c-stuck", 0), "clocks"),
        (("set_supply", float("nan")), "0 to 100 V"),
        (("set_supply", -1), "0 to 100 V"),
        (("set_level", "leden1", True), "not a control pin"),
        (("set_pwm", "pwm", 1000, 1001), "cannot be high"),
        (("read_pin", "fault"), "not a fault pin"),
        (("swap_taps", "vin", "reg"), "no tap 'reg'"),
    ],
)
def test_bad_requests_are_refused_and_change_nothing(call, message):
    rig = Rig("bd81a24").light_up()
    with pytest.raises(ValueError, match=message):
        getattr(rig, call[0])(*call[1:])
    assert rig.wait(200).light == pytest.approx(1)
    assert rig.tap_v("vin") == pytest.approx(12, abs=0.01)


def test_the_models_import_nothing_from_the_firmware():
    imported = set()
    for path in Path(hardware.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import):
                imported.update(alias.name.split(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    assert "backlit_tools" in imported and "backlit" not in imported
