import pytest

from backlit_tools.boardfile import load_board, parse_board, shipped_boards
from backlit_tools.errors import BacklitError
from board_variants import board_text, strings, variant, variant_text


def problems(chip, changes):
    with pytest.raises(BacklitError) as caught:
        parse_board(variant_text(chip, changes), "my.toml")
    return str(caught.value).splitlines()


def test_the_shipped_boards_load_by_name_in_any_case():
    five = ["bd6142amuv", "bd6592muv", "bd81a24", "bd93942f", "bd9420f"]
    assert shipped_boards() == [*five, "generic"]
    assert [load_board(name.upper()).chip for name in shipped_boards()] == shipped_boards()


def test_defaults():
    values = load_board("bd93942f").values()
    assert values["supply"] == {
        **{"vin": 14, "vin_min": 14, "vin_max": 14},
        **{"topology": "boost", "efficiency": 0.9},
    }
    assert values["dimming"] == {
        **{"frequency": 200, "mode": "hybrid", "curve": "cie1931"},
        **{"fade": 0.2, "phase": "aligned", "input": None},
    }
    assert values["policy"] == {
        **{"boot": "off", "level": 50, "retries": 3},
        **{"string_fault": "continue", "watchdog": 2},
    }
    assert values["parts"]["capacitor_tolerance"] == 0.2
    assert "v_ssfb_end" not in values["parts"]
    assert variant("bd93942f", {"mcu.logic": "3V"}).values()["adc"] == {"chip": "ads1115", "vdd": 3}


@pytest.mark.parametrize(
    ("typed", "chip"),
    [
        ("BD81A24EFV-ME2", "bd81a24"),
        ("bd81a24muv-m", "bd81a24"),
        ("BD93942F-GE2", "bd93942f"),
        ("BD9420F-E2", "bd9420f"),
        ("BD6592MUV-E2", "bd6592muv"),
        (" BD6142AMUV-E2 ", "bd6142amuv"),
    ],
)
def test_ordering_suffixes(typed, chip):
    assert variant(chip, {"chip": typed}).chip == chip


@pytest.mark.parametrize("typed", ["GP7", "gp7", "GPIO7", "gpio 7", "7", 7])
def test_gpio_spellings(typed):
    assert variant("bd81a24", {"pins.en": typed}).pins["en"] == 7


def test_pins_of_other_mcus():
    assert variant("bd81a24", {"mcu.type": "RP2350", "pins.en": "GP47"}).pins["en"] == 47
    pins = variant("bd81a24", {"mcu.type": "generic", "pins.en": "d5", "pins.pwm": 18}).pins
    assert (pins["en"], pins["pwm"], pins["sda"]) == ("D5", 18, "GP0")


def test_a_board_may_have_no_dac_taps_bus_or_fault_pins():
    bare = dict.fromkeys(("dac", "taps", "pins.sda", "pins.scl", "pins.fault"))
    board = variant("bd6142amuv", bare)
    assert (board.dac, board.taps, board.dimming.mode) == (None, {}, "pwm")
    assert board.pins == {"enable": 2, "pwm": 4}


@pytest.mark.parametrize(
    ("count", "levels"),
    [(4, ("low", "low")), (3, ("high", "low")), (2, ("low", "high")), (1, ("high", "high"))],
)
def test_leden_follows_the_string_count(count, levels):
    straps = dict.fromkeys(("pins.leden1", "pins.leden2", "pins.shdeten"))
    pins = variant("bd81a24", strings(count) | straps).pins
    assert (pins["leden1"], pins["leden2"], pins["shdeten"]) == (*levels, "low")


@pytest.mark.parametrize(
    ("changes", "sel", "pwm_pins"),
    [
        ({"pins.sel": None}, "high", "abc"),
        ({"pins.sel": None, "pins.pwmb": None}, "low", "ac"),
        ({"pins.sel": None, "pins.pwmb": "low"}, "low", "ac"),
        ({"pins.sel": "GP3", "pins.pwmb": None}, 3, "ac"),
        (strings(4) | {"pins.pwmc": None}, "high", "ab"),
        (strings(3) | {"pins.sel": "low", "pins.pwmb": None, "pins.pwmc": "low"}, "low", "a"),
    ],
)
def test_zones_need_only_their_own_pwm_pins(changes, sel, pwm_pins):
    pins = variant("bd9420f", changes).pins
    assert pins["sel"] == sel
    assert "".join(key[-1] for key in pins if key.startswith("pwm")) == pwm_pins


@pytest.mark.parametrize(
    ("changes", "chosen"),
    [
        ({}, "pwmdrv"),
        ({"pins.pwmpow": "high"}, "pwmdrv"),
        ({"pins.pwmdrv": "high"}, "pwmpow"),
        ({"pins.failsel": "high"}, "pwmpow"),
    ],
)
def test_the_dimming_input_follows_the_straps(changes, chosen):
    assert variant("bd6592muv", changes | {"dimming.input": None}).dimming.input == chosen


@pytest.mark.parametrize(
    ("chip", "changes", "key", "words"),
    [
        ("bd81a24", {"chip": "BD81A42"}, "chip", 'did you mean "BD81A24"?'),
        ("bd81a24", {"chip": None}, "chip", "missing; allowed: BD93942F, BD9420F"),
        ("bd81a24", {"name": "x" * 201}, "name", "up to 200 characters"),
        ("bd81a24", {"format": 0}, "format", "found 0; allowed: 1"),
        ("bd81a24", {"supply": 12}, "supply", "found 12; allowed: a table"),
        ("bd81a24", {"supply.vin": "12A"}, "supply.vin", 'found "12A"; allowed: a voltage from'),
        ("bd81a24", {"supply.vin_min": 13}, "supply.vin_min", "at most supply.vin, 12 V"),
        ("bd81a24", {"supply.vin_max": 11}, "supply.vin_max", "at least supply.vin, 12 V"),
        ("bd81a24", {"supply.topology": None}, "supply.topology", '"boost" or "buck"'),
        ("bd9420f", {"supply.topology": "buck"}, "supply.topology", 'allowed: "boost"'),
        ("bd81a24", {"supply.efficiency": 80}, "supply.efficiency", "base units"),
        ("bd81a24", {"leds.strings": 5}, "leds.strings", "from 1 to 4"),
        ("bd81a24", {"leds.series": 2.5}, "leds.series", "a whole number"),
        ("bd81a24", {"leds.series": True}, "leds.series", "found true"),
        ("bd81a24", {"leds.current": 50}, "leds.current", "base units"),
        ("bd81a24", {"leds.current": "50MA"}, "leds.current", "m is milli and M is mega"),
        ("bd81a24", {"leds.vf_spread": "2V"}, "leds.vf_spread", "half of leds.vf"),
        ("bd9420f", {"leds.min_current": "1A"}, "leds.min_current", "at most leds.current"),
        ("bd81a24", {"parts.r_iset": None}, "parts.r_iset", "missing; allowed: a resistance"),
        ("bd81a24", {"parts.r_iset": "100,000"}, "parts.r_iset", "write 100000 or 100.000"),
        ("bd81a24", {"parts.c_out": "40F"}, "parts.c_out", "to 10 mF"),
        ("bd81a24", {"parts.c_out": -1e-6}, "parts.c_out", "from 1 pF"),
        ("bd81a24", {"parts.v_knee": 3.5}, "parts.v_knee", "less than leds.vf"),
        ("bd81a24", {"parts.i_disc": None}, "parts.i_disc", "restart time"),
        ("bd81a24", {"supply.topology": "boost", "parts.c_pc": None}, "parts.c_pc", "in boost"),
        ("bd81a24", {"pins.sync": "GP6"}, "parts.f_sync", "missing"),
        ("bd81a24", {"parts.f_sync": "300k"}, "parts.f_sync", "only with pins.sync"),
        ("bd6592muv", {"parts.r_dac": None}, "parts.r_dac", "joins the DAC"),
        ("bd9420f", {"dac": None}, "parts.v_vref", "no [dac]"),
        ("bd9420f", {"parts.r_lsp_top": "51k", "parts.v_lsp": 1}, "parts.r_lsp_bottom", "two"),
        ("bd81a24", {"pins.en": "high"}, "pins.en", "cannot be strapped"),
        ("bd81a24", {"pins.en": "GP30"}, "pins.en", '"GP0" to "GP29"'),
        ("bd81a24", {"pins.fail1": "low"}, "pins.fail1", "cannot be strapped"),
        ("bd81a24", {"pins.leden1": "GP5"}, "pins.leden1", "no GPIO drives it"),
        ("bd81a24", {"pins.scl": None}, "pins.scl", "both I2C pins"),
        ("bd81a24", {"mcu.type": "generic", "pins.en": "a;b"}, "pins.en", "runtime's name"),
        ("bd6592muv", {"pins.pwmdrv": "high"}, "pins.pwmdrv", "the dimming input"),
        ("bd9420f", {"pins.pwmb": None}, "pins.pwmb", "fitted strings"),
        ("bd9420f", {"pins.pwmc": "low"}, "pins.pwmc", "fitted strings"),
        ("bd9420f", {"pins.pwmc": "GP99"}, "pins.pwmc", '"GP0" to "GP29"'),
        ("bd81a24", {"dac.address": 0x62}, "dac", "no analog dimming"),
        ("bd9420f", {"dac.top": "10k"}, "dac.bottom", "missing"),
        ("bd9420f", {"dac.address": 0xC4}, "dac.address", "7-bit"),
        ("bd81a24", {"dimming.mode": "analog"}, "dimming.mode", "need a [dac]"),
        ("bd81a24", {"dimming.phase": "staggered"}, "dimming.phase", "only a BD9420F"),
        ("bd81a24", {"dimming.fade": "61min"}, "dimming.fade", "to 3600 s"),
        ("bd81a24", {"dimming.curve": "log"}, "dimming.curve", '"linear", or a gamma'),
        ("bd81a24", {"leds.strings": 3}, "taps.led4", "leds.strings is 3"),
        ("bd81a24", {"taps.vin.channel": 4}, "taps.vin.channel", "0 to 3"),
        ("bd81a24", {"policy.level": 101}, "policy.level", "0 to 100"),
        ("bd81a24", {"policy.retries": 101}, "policy.retries", "0 to 100"),
        ("bd81a24", {"policy.watchdog": "8.4s"}, "policy.watchdog", "to 8.3 s"),
        ("bd81a24", {"policy.retrys": 1}, "policy.retrys", 'did you mean "retries"?'),
        ("bd81a24", {"polcy.retries": 1}, "polcy", 'did you mean "policy"?'),
        ("bd81a24", {"parts.fade": 1}, "parts.fade", 'did you mean "dimming.fade"?'),
        ("bd81a24", {"taps.vin.filtr": 0}, "taps.vin.filtr", 'did you mean "filter"?'),
        ("bd81a24", {"parts.rise_time": 1}, "parts.rise_time", "unknown key"),
        ("bd81a24", {"supply.VIN": 12}, "supply.VIN", "given twice"),
    ],
)
def test_one_mistake_gets_one_line_naming_file_key_and_cause(chip, changes, key, words):
    (line,) = problems(chip, changes)
    assert line.startswith(f"my.toml: {key}: ")
    assert words in line


def test_all_problems_come_at_once():
    changes = {"supply.vin": "x", "parts.r_rt": None, "pins.en": 99, "policy.boot": 1, "z": 1}
    assert [line.split(": ")[1] for line in problems("bd81a24", changes)] == [
        *("supply.vin", "pins.en", "parts.r_rt", "policy.boot", "z")
    ]


def test_a_newer_format_is_refused_alone():
    (line,) = problems("bd81a24", {"format": 2, "something.new": 1})
    assert "found 2" in line and "newer Backlit" in line


def test_a_file_comes_before_a_shipped_board_and_a_directory_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "bd81a24").write_text(board_text("bd9420f"))
    (tmp_path / "bd93942f").mkdir()
    assert (load_board("bd81a24").chip, load_board("bd93942f").chip) == ("bd9420f", "bd93942f")


@pytest.mark.parametrize("name", ["absent.toml", ".", "a\0b", "x" * 5000])
def test_an_unreadable_file_lists_the_shipped_boards(name):
    with pytest.raises(BacklitError, match="shipped board: bd6142amuv"):
        load_board(name)
