"""The host's pins, the sensors and the other keys that a board may leave out."""

import pytest

from backlit_tools.boardfile import load_board
from backlit_tools.design import check_board
from backlit_tools.errors import BacklitError
from board_variants import variant

NTC = {"taps.ntc.pin": "GP26", "taps.ntc.top": "10k", "taps.ntc.r25": "10k", "taps.ntc.beta": 3950}
AMBIENT = {"taps.ambient.address": 0x49, "taps.ambient.channel": 3}


def test_a_board_without_them_gives_the_firmware_none_of_their_keys():
    values = variant("bd81a24", {}).values()
    assert not {"control", "sensors", "thermal", "driver", "doubts"} & set(values)
    assert set(values["taps"]["vin"]) == {"address", "channel", "top", "bottom", "filter"}


def test_control():
    keys = {"enable": "GP6", "encoder": ["GP14", 15], "tx": 8, "rx": 9, "timeout": "2min"}
    board = variant(
        "bd81a24", {f"control.{k}": v for k, v in (keys | {"interrupt": False}).items()}
    )
    assert board.control.pwm is None
    assert board.values()["control"] == {
        **{"enable": 6, "encoder": (14, 15), "tx": 8, "rx": 9},
        **{"baud": 115200, "timeout": 120, "interrupt": False},
    }


def test_sensors_stand_apart_from_the_taps():
    points = {"taps.ambient.points": [["3V", 100], [0.1, "5%"]]}
    board = variant("bd81a24", NTC | AMBIENT | points | {"taps.knob.pin": 27})
    assert set(board.taps) == {"led1", "led2", "led3", "led4", "vout", "vin"}
    assert board.values()["sensors"] == {
        "knob": {"pin": 27},
        "ambient": {"address": 0x49, "channel": 3, "points": ((0.1, 5), (3, 100))},
        "ntc": {"pin": 26, "top": 10e3, "r25": 10e3, "beta": 3950},
    }


@pytest.mark.parametrize(
    ("given", "derate", "off"),
    [({}, 70, 90), ({"thermal.derate": "95C"}, 95, 115), ({"thermal.off": 60}, 40, 60)],
)
def test_an_ntc_always_has_both_temperatures(given, derate, off):
    assert variant("bd81a24", NTC | given).values()["thermal"] == {"derate": derate, "off": off}


def test_taps_on_the_mcus_own_adc_need_no_bus():
    vin = {"taps.vin.pin": "GP28", "taps.vin.top": "100k", "taps.vin.bottom": "10k"}
    board = variant("bd81a24", dict.fromkeys(("taps", "pins.sda", "pins.scl")) | vin)
    assert board.values()["taps"]["vin"] == {
        **{"address": None, "channel": None, "pin": 28},
        **{"top": 100e3, "bottom": 10e3, "filter": 0},
    }


@pytest.mark.parametrize(
    ("key", "typed", "value"),
    [
        ("supply.vcc", "5V", 5),
        ("leds.vf_tempco", "-2mV", -0.002),
        ("leds.vf_tempco", "-4 mV/°C", -0.004),
        ("parts.t_ambient_min", "-30°C", -30),
        ("parts.v_rated", "50V", 50),
        ("policy.recover", "1h", 3600),
        ("policy.recover", "never", None),
        ("dimming.min_level", "2%", 2),
        ("dimming.max_level", 80, 80),
    ],
)
def test_optional_keys_reach_the_firmware(key, typed, value):
    table, name = key.split(".")
    assert variant("bd6592muv", {key: typed}).values()[table].get(name) == value


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"control.tx": 8}, "control.rx", "a UART has two pins"),
        ({"control.encoder": [1]}, "control.encoder", "a list of two pins"),
        ({"control.enable": "GP30"}, "control.enable", '"GP0" to "GP29"'),
        ({"control.interrupt": "maybe"}, "control.interrupt", "true or false"),
        ({"thermal.off": 80}, "thermal", "only with taps.ntc"),
        (NTC | {"thermal.derate": 80, "thermal.off": 80}, "thermal.off", "more than"),
        (NTC | {"taps.ntc.channel": 1}, "taps.ntc.channel", "beside `pin`"),
        (NTC | {"taps.ntc.beta": None}, "taps.ntc.beta", "missing"),
        (AMBIENT, "taps.ambient.points", "missing"),
        (AMBIENT | {"taps.ambient.points": [1, 2]}, "taps.ambient.points", "item 1"),
        (AMBIENT | {"taps.ambient.points": [[0, 1], [1, 101]]}, "taps.ambient.points", "pair 2"),
        (AMBIENT | {"taps.ambient.points": [[1, 1], [1, 9]]}, "taps.ambient.points", "twice"),
        ({"taps.knob.pin": 26, "taps.knob.top": "1k"}, "taps.knob.bottom", "missing"),
        ({"dimming.min_level": 50, "dimming.max_level": 40}, "dimming.min_level", "at most"),
        ({"dimming.max_level": 0}, "dimming.max_level", "above 0"),
        ({"leds.vf_tempco": "3mV"}, "leds.vf_tempco", "-100 mV/K to 0"),
    ],
)
def test_one_mistake_gets_one_line(changes, key, words):
    with pytest.raises(BacklitError) as caught:
        variant("bd81a24", changes)
    (line,) = str(caught.value).splitlines()
    assert f": {key}: " in line and words in line


def test_the_wiring_table_shows_every_input():
    keys = {
        "encoder": [14, 15],
        "tx": 12,
        "rx": 13,
        "baud": 9600,
        "up": 18,
        "down": 19,
        "button": 20,
    }
    board = variant(
        "bd81a24-host",
        AMBIENT | {"taps.ambient.points": [[0, 1], [1, 9]]},
        control=keys,
        taps={"knob.pin": 26},
    )
    wires = {wire.signal: wire for wire in check_board(board).wiring}
    expected = {
        **{"HOST ENABLE": "GP6", "HOST PWM": "GP7", "HOST FAULT": "GP8", "UART TX": "GP12"},
        **{"UART RX": "GP13", "ENCODER A": "GP14", "ENCODER B": "GP15", "UP KEY": "GP18"},
        **{"DOWN KEY": "GP19", "BUTTON": "GP20", "KNOB": "GP26"},
        **{"NTC": "ADS1115 0x49 A2", "AMBIENT": "ADS1115 0x49 A3"},
    }
    assert {signal: wires[signal].to for signal in expected} == expected
    assert "9600 baud" in wires["UART TX"].note


def test_the_example_loads_by_name_and_is_clean():
    board = load_board("BD81A24-host")
    assert board.control.enable is not None and "ntc" in board.sensors
    assert check_board(board).findings == []
