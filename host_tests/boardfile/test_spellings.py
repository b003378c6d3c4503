"""Values as people copy them from a schematic, and bare numbers in the wrong unit."""

import pytest

from backlit_tools.boardfile import load_board, shipped_boards
from backlit_tools.design import check_board
from backlit_tools.errors import BacklitError
from board_variants import CASES_DIR, variant


@pytest.mark.parametrize(
    ("key", "plain", "spellings"),
    [
        (
            "supply.vin",
            12,
            ["12 VDC", "12V DC", "DC 12V", "+12V", "12V/2A", "12 V (nom)", "１２Ｖ"],
        ),
        ("leds.vf", 3.2, ["3.2V typ.", "3.2V @ 20mA", "~3.2V"]),
        ("supply.vin", 12, ["DC12V", "+12V0"]),
        ("leds.series", 8, ["8S", "8 LEDs"]),
        ("leds.strings", 4, ["4P", "4 strings"]),
        ("parts.c_out", 47e-6, ["47uF63V", "47uF-63V"]),
        ("taps.ntc.beta", 3950, ["3950K ±1%", "B3950", "B=3950"]),
        ("leds.vf_spread", 0.1, ["±0.1V", "+/-100mV", "+- 0,1 V"]),
        ("leds.current", 0.05, ["50 milliamps", "50mA ±3%", "50mA/string"]),
        ("parts.r_ovp_top", 360e3, ["360k 1%", "360k±1%", "360K, 0.1%, 25ppm, 0603", "360 000"]),
        ("parts.r_ovp_top", 360e3, ["330k + 30k", "720k || 720k", "360k/1%/1/4W", "360k (1%)"]),
        ("parts.r_cs", 0.075, ["0R075 1% 1W", "75mΩ 1/2W 2512", "R075", "75mΩ-1%"]),
        ("parts.c_ss", 1e-7, ["100nF/50V", "100n 50V X7R", "50V/0.1uF", "100nF +80/-20%"]),
        ("parts.c_out", 30e-6, ["3x10uF", "3 × 10 µF", "10uF*3", "10uF/50V x3", "2x10u + 10u"]),
        ("parts.l", 22e-6, ["22uH 2.5A", "22uH/3A/45mΩ", "22 µH ±20%"]),
        ("parts.capacitor_tolerance", 0.1, ["±10%", "+/-10 %", "10 percent"]),
        ("parts.t_ambient_min", -30, ["–30℃", "-30 deg C", "-30°"]),
        ("dimming.fade", 0.3, ["300 msec", "300 milliseconds", "0.3 seconds"]),
        ("taps.vin.channel", 2, ["A2", "AIN2", "ch 2"]),
        ("taps.vin.address", 0x4A, ["4Ah", "0b1001010", "SDA"]),
        ("pins.shdeten", "low", ["GND", "ground", "0V", "L"]),
        ("pins.shdeten", "high", ["VREG", "H"]),
        (
            "pins.en",
            26,
            ["GPIO_26", "IO26", "board.GP26", "GP26/ADC0", "GP26_A0", "GP26 (pin 31)", "ADC0"],
        ),
        ("mcu.type", "RP2040", ["Pico", "Pico W", "Raspberry Pi Pico"]),
        ("mcu.type", "RP2350", ["Pico 2", "pico2 w", "RP2350B"]),
        ("adc.chip", "ADS1015", ["ADS1015IDGSR"]),
        ("supply.topology", "buck-boost", ["Buck Boost", "buck_boost"]),
        ("policy.watchdog", "off", [False]),
    ],
)
def test_a_spelling_gives_the_very_same_board(key, plain, spellings):
    expected = variant("bd81a24-host", {key: plain})
    for spelling in spellings:
        assert variant("bd81a24-host", {key: spelling}) == expected, spelling


def test_a_pin_that_may_be_strapped_takes_a_rails_name():
    assert variant("bd9420f", pins={"sel": "GND", "pwmb": "GND"}) == variant(
        "bd9420f", pins={"sel": "low", "pwmb": None}
    )


def test_a_tolerance_on_the_supply_or_the_leds_is_not_lost():
    board = variant(
        "bd81a24", supply={"vin": "12V ±10%"}, leds={"vf": "3.2V +/-0.3V", "vf_spread": None}
    )
    assert (board.supply.vin_min, board.supply.vin_max, board.leds.vf_spread) == (10.8, 13.2, 0.3)
    supply = variant("bd81a24", supply={"vin": "12V ±1V", "vin_min": 9}).supply
    assert (supply.vin_min, supply.vin_max) == (9, 13)


@pytest.mark.parametrize(
    ("key", "typed"),
    [
        *[("supply.vin", text) for text in ("twelve", "12 VAC", "9-16V", "12V/24V", "±12V")],
        *[("parts.r_iset", text) for text in ("100kk", "100k 5", "brown black yellow")],
        *[("parts.c_out", text) for text in ("4x", "10uF 22uF", "0x10uF", "10uF+")],
        ("leds.series", "six"),
        ("taps.vin.channel", "first"),
        ("pins.en", "pin 4"),
        ("policy.level", "half"),
    ],
)
def test_what_cannot_be_read_is_blamed_on_its_spelling(key, typed):
    with pytest.raises(BacklitError) as caught:
        variant("bd81a24", {key: typed})
    (line,) = str(caught.value).splitlines()
    assert f'{key}: cannot read the spelling of "{typed}"; write ' in line


@pytest.mark.parametrize(
    ("key", "typed", "words"),
    [
        ("parts.c_out", "50V", "the wrong unit"),
        ("parts.r_iset", "1/4W", "spelling"),
        ("parts.r_iset", "2x50k", "50k + 50k in series, or 50k || 50k in parallel"),
        ("parts.r_iset", "1k + 2k || 3k", "give the total"),
        ("parts.r_iset", "0 || 3k", "from 10 Ω"),
        ("parts.c_ss", "104", "base units"),
        ("taps.vin.channel", "A4", "0 to 3"),
        ("pins.en", "GND", "cannot be strapped"),
        ("pins.fail1", "NC", "leave the key out"),
        ("taps.vin.filter", "DNP", "leave the key out"),
    ],
)
def test_nothing_is_guessed(key, typed, words):
    with pytest.raises(BacklitError) as caught:
        variant("bd81a24", {key: typed})
    assert words in str(caught.value)


def unit_warnings(board):
    return [finding for finding in check_board(board).findings if finding.check == "bare-number"]


@pytest.mark.parametrize(
    ("chip", "key", "number", "meant"),
    [
        ("bd81a24", "dimming.fade", 200, "200ms"),
        ("bd81a24", "dimming.fade", "200", "200ms"),
        ("bd81a24", "control.timeout", 5000, "5000ms"),
        ("bd81a24", "policy.recover", 30000, "30000ms"),
        ("bd93942f", "parts.rise_time", 10, "10ms"),
        ("bd6592muv", "parts.reset_time", 1, "1ms"),
        ("bd81a24", "leds.current", 5, "5mA"),
        ("bd81a24", "parts.r_rt", 27, "27kΩ"),
        ("bd81a24", "taps.vin.bottom", 39, "39kΩ"),
        ("bd81a24", "parts.r_cs", 75, "75mΩ"),
        ("bd81a24", "parts.r_esr", 20, "20mΩ"),
        ("bd81a24", "dimming.frequency", 20, "20kHz"),
        ("bd6142amuv", "parts.soft_start_margin", 5, "5%"),
        ("bd81a24", "dimming.max_level", 0.8, "80%"),
    ],
)
def test_a_bare_number_in_a_likely_wrong_unit_is_a_warning(chip, key, number, meant):
    (finding,) = unit_warnings(variant(chip, {key: number}))
    assert (finding.severity, finding.key) == ("warning", key)
    assert f'"{meant}"' in finding.remedy
    assert not unit_warnings(variant(chip, {key: meant}))


@pytest.mark.parametrize(
    "changes",
    [
        {"dimming.fade": "200s", "policy.watchdog": 2, "parts.i_rated": 10, "parts.r_rt": "27R"},
        {"dimming.fade": 2, "control.timeout": 300, "policy.recover": 60, "leds.current": 0.05},
    ],
)
def test_a_unit_or_a_likely_number_is_not(changes):
    assert not unit_warnings(variant("bd81a24", changes))


def test_no_board_of_ours_is_doubted():
    for name in (*shipped_boards(), *CASES_DIR.glob("*.toml")):
        assert load_board(name).doubts == (), name
