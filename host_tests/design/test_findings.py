"""Each finding is raised, with a value and a limit worked out by hand from the datasheet."""

import re
from pathlib import Path

import pytest

import backlit_tools
from backlit_tools.boardfile import load_board, shipped_boards
from backlit_tools.design import check_board
from board_variants import strings, variant

TOOLS = Path(backlit_tools.__file__).parent
E, W = "error", "warning"
A, B, C, D, F = "bd93942f", "bd9420f", "bd6592muv", "bd81a24", "bd6142amuv"
NO_DAC = {"dac": None}
BOOST = {"supply.topology": "boost"}
SYNC = {"pins.sync": "GP6", "parts.f_sync": "300k"}
LSP = {"parts.v_lsp": 0.9, "parts.r_lsp_top": "51k", "parts.r_lsp_bottom": "3k6"}
H = "bd81a24-host"
RP2350 = {"mcu.type": "RP2350"}
RP2350B = RP2350 | {"pins.en": 40}
COLD = {"parts.t_ambient_min": -40}
KNOB = {"pin": 26, "top": "200k", "bottom": "200k"}
ODD_PINS_TAKEN = {
    **{"pins.en": 3, "control.fault": 9, "control.button": 13, "control.up": 15},
    **{"control.encoder": [17, 19], "control.down": 27},
}
HEADER = "GP0 to GP22, GP26 to GP28"
CAN_MEASURE = "GP3, GP7, GP9, GP13, GP15, GP17, GP19 or GP27"
ADC_OF_RP2350B = "GP41, GP42, GP43, GP44, GP45, GP46 or GP47"


def uart(tx, rx):
    return {"control.tx": tx, "control.rx": rx}


def ambient(*points):
    return {"taps.ambient": {"pin": 27, "points": points}}


# Check, severity, chip, changes, key, value, limit.
CASES = [
    ("supply-range", E, A, {"supply.vin_min": 8}, "supply.vin_min", 8, 9),
    ("supply-range", E, C, {"supply.vin": 24}, "supply.vin", 24, 22),
    ("supply-range", E, F, {"supply.vcc": 3.3}, "supply.vcc", 3.3, 4.2),
    ("split-supply", E, D, {"supply.vcc": 5}, "supply.vcc", 5, 12),
    ("joined-channels", W, A, strings(2) | {"leds.channels": 2}, "leds.channels", 2, 1),
    ("strap-strings", E, B, strings(2) | {"leds.channels": 3}, "leds.channels", 3, 2),
    ("analog-range", E, A, NO_DAC | {"parts.v_adim": 0.75}, "parts.v_adim", 0.75, 1),
    ("analog-range", E, A, NO_DAC | {"parts.v_adim": 3.3}, "parts.v_adim", 3.3, 2.7),
    ("part-unused", W, A, {"parts.v_adim": 2.5}, "parts.v_adim", 2.5, "none"),
    ("clock-range", E, A, {"parts.r_rt": "200k"}, "parts.r_rt", 200e3, 150e3),
    ("clock-range", E, D, {"parts.r_rt": "3k3"}, "parts.r_rt", 3300, 3600),
    ("clock-range", E, F, {"parts.f_sw": "2M"}, "parts.f_sw", 2e6, 1.6e6),
    ("clock-estimated", W, F, {"parts.r_fset": "75k"}, "parts.r_fset", 75e3, 56e3),
    ("sync-range", E, D, SYNC | {"parts.f_sync": "400k"}, "parts.f_sync", 400e3, 360e3),
    ("pwm-frequency", E, D, {"dimming.frequency": 90}, "dimming.frequency", 90, 100),
    ("pwm-frequency", E, A, {"dimming.frequency": 4e4}, "dimming.frequency", 4e4, 1 / 30e-6),
    (
        *("pwm-frequency", E, C, {"dimming.frequency": 2e3, "dimming.input": "pwmpow"}),
        *("dimming.frequency", 2e3, 1e3),
    ),
    ("pwm-flicker", W, B, {"dimming.frequency": 60}, "dimming.frequency", 60, 100),
    ("part-range", E, A, {"parts.c_reg": "1u"}, "parts.c_reg", 1e-6, 2.2e-6),
    ("part-range", E, D, {"parts.c_out": "680u"}, "parts.c_out", 680e-6, 500e-6),
    ("part-unused", W, C, NO_DAC, "parts.r_dac", 130e3, "none"),
    ("ambient-range", E, C, {"parts.t_ambient": -40}, "parts.t_ambient", -40, -30),
    ("current-range", E, F, {"leds.current": "35mA"}, "leds.current", 0.035, 0.03),
    ("current-mismatch", E, D, {"leds.current": "60mA"}, "parts.r_iset", 0.05, 0.06),
    ("current-mismatch", W, A, NO_DAC | {"leds.current": "97mA"}, "parts.r_iset", 0.1, 0.097),
    ("current-mismatch", E, B, NO_DAC | {"parts.v_vref": 0.9}, "parts.r_cl", 0.06, 0.12),
    ("current-unreachable", E, A, {"leds.current": "120mA"}, "parts.r_iset", 0.108, 0.12),
    ("current-unreachable", E, B, {"leds.current": "30mA"}, "parts.r_cl", 0.04, 0.03),
    ("current-unreachable", E, C, {"leds.current": "35mA"}, "parts.r_iseth", 0.03036, 0.035),
    ("current-unreachable", E, F, {"leds.current": "24mA"}, "parts.r_iset", 0.02, 0.024),
    (
        *("current-unreachable", E, F, {"dac.top": "100k", "dac.bottom": "10k"}),
        *("dac.top", 0.009478, 0.02),  # 0.3474 V, with the pin's own 73.85 kΩ to 0.733 V
    ),
    ("analog-range", E, A, {"dac.top": "30k", "dac.bottom": "10k"}, "dac.top", 0.825, 1),
    ("analog-range", E, B, NO_DAC | {"parts.v_vref": 3.3}, "parts.v_vref", 3.3, 3),
    ("start-current", E, A, {"leds.current": "35mA"}, "parts.r_iset", 0.04, 0.035),
    ("min-current", W, A, {"leds.min_current": "5mA"}, "leds.min_current", 0.005, 0.008),
    ("ovp-low", E, D, {"parts.r_ovp_top": "300k"}, "parts.r_ovp_top", 20.9, 22.4),
    ("ovp-low", E, C, {"leds.series": 14}, "leds.series", 43, 46.1),
    ("ovp-margin", W, D, {"parts.r_ovp_top": "330k"}, "parts.r_ovp_top", 22.8, 23.744),
    ("ovp-high", E, D, {"parts.r_ovp_top": "600k"}, "parts.r_ovp_top", 44.1, 40),
    ("ovp-high", E, A, {"parts.r_ovp_top": "330k"}, "parts.r_ovp_top", 112.2, 60 + 17 * 2.4),
    ("output-short", E, D, {"leds.series": 1}, "parts.r_ovp_top", 4.35 / 13, 0.57),
    ("output-range", E, F, {"leds.series": 13}, "leds.series", 43.21, 41),
    (
        "ovp-cold",
        W,
        D,
        {"parts.t_ambient_min": -40, "leds.vf_tempco": "-6mV"},
        "parts.r_ovp_top",
        24.7,
        24.74,
    ),
    ("ovp-cold", W, C, {"leds.series": 13}, "leds.series", 43, 42.85 + 13 * 0.075),
    ("ovp-low", W, B, {"parts.r_ovp_top": "133k"}, "parts.r_ovp_top", 41.184 - 0.266, 41.3),
    ("ovp-high", E, F, {"parts.r_ovp_bottom": "63k4"}, "parts.r_ovp_top", 44.27 + 2.2, 45),
    ("ovp-loose", W, D, {"parts.r_ovp_top": "510k"}, "parts.r_ovp_top", 34.2, 1.4 * 22.4),
    ("voltage-rating", E, A, {"parts.v_rated": 63}, "parts.v_rated", 63, 74.81),
    ("voltage-rating", E, C, {"parts.v_rated": 35}, "parts.v_rated", 35, 46.4),
    ("output-range", W, C, {"leds.series": 12, "leds.vf": 3.45}, "leds.series", 42.6, 42.5),
    ("converter-duty", W, A, {"supply.vin": 9.7}, "supply.vin", 1 - 9.7 / 57.85, 0.83),
    (
        "dimming-ratio",
        W,
        A,
        {"dimming.frequency": "10k"},
        "dimming.frequency",
        pytest.approx(11, abs=0.3),
        50,
    ),
    ("start-flash", W, A, NO_DAC, "parts.c_ssfb", pytest.approx(0.037, rel=0.1), 0.02),
    (
        "no-drain",
        W,
        B,
        {"parts.r_reg_bleed": "65k"},
        "parts.c_reg",
        54.42e-3,
        pytest.approx(0.52, rel=0.05),
    ),
    ("fault-blind", W, F, strings(7) | {"taps": None}, "pins.fault", "1 unused", "none unused"),
    ("tap-impedance", W, D, {"taps.led2.top": "10M"}, "taps.led2.top", 10e6, 5.6e6),
    ("tap-impedance", W, D, {"taps.led2.bottom": "330k"}, "taps.led2.top", 308.3e3, 250e3),
    ("vf-spread", E, D, {"leds.vf_spread": 0.6}, "leds.vf_spread", 8.3, 4.2),
    ("vf-spread", W, D, {"leds.vf_spread": 0.3}, "leds.vf_spread", 4.7, 4.2),
    ("vf-spread", W, B, {"parts.v_lsp": 0.3, "leds.vf_spread": 0.1}, "leds.vf_spread", 3.7, 2.833),
    ("lsp-range", E, B, {"parts.v_lsp": 3}, "parts.v_lsp", 3, 2.5),
    ("lsp-divider", W, B, LSP, "parts.r_lsp_top", 0.4984, 0.9),
    ("start-time", E, A, {"parts.c_ssfb": "47n"}, "parts.c_ssfb", 0.02, 0.01157),
    ("start-time", E, D, BOOST | {"parts.c_pc": "4u7"}, "parts.c_pc", 0.2233, 0.1434),
    ("topology", E, B, {"leds.series": 6}, "supply.vin", 24, 20.6),
    ("topology", E, D, {"supply.topology": "buck"}, "supply.vin", 12, 22.4),
    ("converter-duty", E, A, {"supply.vin": 9}, "supply.vin", 0.841, 0.83),
    ("peak-current", E, A, {"parts.r_cs": 0.18}, "parts.r_cs", 2.636, 2.222),
    ("peak-current", E, C, {"parts.r_cs": 0.056}, "parts.r_cs", 1.542, 1.25),
    ("peak-current", W, C, {"parts.r_cs": 0.047}, "parts.r_cs", 1.542, 1.489),
    ("peak-current", E, F, {"supply.vin": 5, "parts.l": "4u7"}, "parts.l", 1.669, 1.5),
    ("peak-current", E, F, {"supply.vin": 5, "leds.current": 0.03}, "supply.vin", 2.038, 1.5),
    ("current-rating", W, A, {"parts.i_rated": 4}, "parts.i_rated", 4, 5),
    ("current-rating", E, A, {"parts.i_rated": 2}, "parts.i_rated", 2, 2.636),
    ("discontinuous", W, A, {"parts.l": "10u"}, "parts.l", 10e-6, 15.44e-6),
    ("output-ripple", W, D, {"parts.c_out": "10u"}, "parts.c_out", 2.303, 0.9),
    ("output-ripple", W, A, {"parts.r_esr": 0.2}, "parts.r_esr", 0.5894, 0.35),
    ("inductor-range", E, C, {"parts.l": "3u3"}, "parts.l", 3.3e-6, 4.7e-6),
    ("inductor-range", W, F, {"parts.l": "3u9"}, "parts.l", 3.9e-6, 4.7e-6),
    ("inductor-range", W, D, {"parts.l": "47u"}, "parts.l", 47e-6, 33e-6),
    ("inductor-range", W, D, {"parts.l": "6u8"}, "parts.l", 6.8e-6, 8.73e-6),
    (
        *("inductor-range", W, D, {"supply.vin": 5, "parts.r_rt": "3k9", "parts.l": "30u"}),
        *("parts.l", 30e-6, 28.86e-6),
    ),
    ("output-capacitor", W, C, {"parts.l": "10u"}, "parts.c_out", 2.2e-6, 6.6e-6),
    ("compensation", W, D, {"parts.r_pc": "1k"}, "parts.r_pc", 15915, 10e3),
    ("compensation", W, D, {"parts.r_pc": "22k"}, "parts.r_pc", 723.4, 1e3),
    ("compensation", W, B, {"parts.r_fb1": "22k"}, "parts.r_fb1", 22e3, 2374),
    ("dissipation", W, D, {"parts.t_ambient": 105}, "leds.current", 0.6376, 45 / 128.5),
    (
        *("dissipation", E, D, {"parts.t_ambient": 105, "parts.theta_ja": 100}),
        *("leds.current", 0.6376, 0.45),
    ),
    ("strap-strings", E, D, strings(3), "pins.leden1", "low", "high"),
    ("strap-strings", W, B, {"pins.sel": "low"}, "pins.pwmb", 6, "none"),
    ("strap-input", E, C, {"pins.failsel": "high"}, "pins.failsel", "high", "low"),
    ("strap-input", E, C, {"pins.pwmpow": "low"}, "pins.pwmpow", "low", "high"),
    ("short-detection-off", W, D, {"pins.shdeten": "high"}, "pins.shdeten", "high", "low"),
    (
        *("staggered-blind", W, B, {"dimming.phase": "staggered", "taps.led6": None}),
        *("dimming.phase", "staggered", "aligned"),
    ),
    ("logic-level", E, C, {"mcu.logic": 1.8}, "mcu.logic", 1.8, 2.25),
    ("logic-level", E, C, {"supply.vin_min": 3}, "mcu.logic", 3.3, 3),
    ("fault-pullup", E, D, {"parts.v_pullup": 5}, "parts.v_pullup", 5, 3.3),
    ("fault-pullup", E, F, {"parts.v_pullup": 1.8}, "parts.v_pullup", 1.8, 2.31),
    ("pin-twice", E, D, {"pins.fail2": "GP10"}, "pins.fail2", "GP10", "one use"),
    ("pwm-slice", E, B, {"pins.pwmc": "GP20"}, "pins.pwmc", "slice 2", "one use"),
    ("pwm-slice", E, D, SYNC | {"pins.sync": "GP5"}, "pins.sync", "slice 2", "one use"),
    (
        *("pwm-slice", E, B, {"pins.pwmb": "GP5", "dimming.phase": "staggered"}),
        *("pins.pwmb", "slice 2", "one use"),
    ),
    ("i2c-pins", E, D, {"pins.scl": "GP3"}, "pins.sda", "GP0 and GP3", "GP0 and GP1"),
    ("adc-input-twice", E, D, {"taps.vin.channel": 0}, "taps.vin", "Input 0 at 0x49", "one use"),
    ("address-twice", E, A, {"dac.address": 0x48}, "dac.address", "Address 0x48", "one use"),
    ("address-range", E, D, {"taps.vin.address": 0x50}, "taps.vin.address", "0x50", "0x48 to 0x4b"),
    ("i2c-supply", E, A, {"dac.vdd": 2.5}, "dac.vdd", 2.5, 2.7),
    ("i2c-level", W, A, {"adc.vdd": 5}, "adc.vdd", 5, 3.3 / 0.7),
    ("tap-voltage", E, A, {"taps.led2.bottom": "47k"}, "taps.led2.top", 3.358, 3.3),
    ("tap-voltage", E, A, {"taps.reg.top": "33k"}, "taps.reg.top", 3.442, 3.3),
    ("tap-voltage", E, A, {"taps.vin.top": "100k"}, "taps.vin.top", 3.928, 3.3),
    ("filter-fast", W, A, {"taps.led1.filter": "47n"}, "taps.led1.filter", 1.764e-3, 0.01),
    ("filter-slow", W, A, {"taps.vout.filter": "4u7"}, "taps.vout.filter", 0.1764, 0.1),
    (
        *("tap-leakage", W, A, {"taps.led3.top": "47k", "taps.led3.bottom": "1k8"}),
        *("taps.led3.top", 310.2e-6, pytest.approx(0.1 / 555, rel=0.25)),
    ),
    ("pin-twice", E, D, {"control.button": "GP2"}, "control.button", "GP2", "one use"),
    ("pin-twice", E, D, {"control.encoder": [9, 9]}, "control.encoder[1]", "GP9", "one use"),
    (
        "pin-twice",
        E,
        D,
        {"control.up": 26, "taps.knob.pin": 26},
        "taps.knob.pin",
        "GP26",
        "one use",
    ),
    ("adc-input-twice", E, H, {"taps.ntc.channel": 1}, "taps.ntc", "Input 1 at 0x49", "one use"),
    ("pwm-input", E, H, {"control.pwm": 12}, "control.pwm", "GP12", CAN_MEASURE),
    ("pwm-input", E, H, {"control.pwm": 5}, "control.pwm", "GP5", CAN_MEASURE),
    ("pwm-input", E, H, {"control.pwm": 21}, "control.pwm", "GP21", CAN_MEASURE),
    ("pwm-input", E, H, {"mcu.type": "generic"}, "control.pwm", "generic", "RP2040 or RP2350"),
    ("pwm-input", W, H, ODD_PINS_TAKEN, "control.pwm", "none", "one"),
    ("uart-pins", E, D, uart(13, 12), "control.tx", "GP13 and GP12", "GP12 and GP13"),
    ("uart-pins", E, D, uart(8, 13), "control.tx", "GP8 and GP13", "GP8 and GP9"),
    ("uart-pins", E, D, uart(18, 19), "control.tx", "GP18 and GP19", "GP16 and GP17"),
    ("uart-pins", W, D, uart(18, 19) | RP2350, "control.tx", "GP18 and GP19", "GP16 and GP17"),
    ("adc-pin", E, D, {"taps.knob.pin": 9, "pins.en": 27}, "taps.knob.pin", "GP9", "GP26 or GP28"),
    ("adc-pin", E, D, RP2350B | {"taps.knob.pin": 26}, "taps.knob.pin", "GP26", ADC_OF_RP2350B),
    *[("pico-header", W, D, {"pins.en": n}, "pins.en", f"GP{n}", HEADER) for n in (23, 24, 25, 29)],
    ("pico-header", W, D, RP2350 | {"control.up": 33}, "control.up", "GP33", HEADER),
    # A 10 kΩ NTC with a beta of 3435 has 1272 Ω at 90 °C, and 248.3 kΩ at -40 °C.
    ("ntc-range", W, H, {"taps.ntc.top": "100k"}, "taps.ntc.top", 100e3, 1272 * 97 / 3),
    ("ntc-range", W, H, COLD | {"taps.ntc.top": "4k7"}, "taps.ntc.top", 4700, 248.3e3 * 3 / 97),
    ("ntc-range", W, H, {"parts.t_ambient_min": -50}, "parts.t_ambient_min", -50, -45),
    ("ntc-self-heating", W, H, {"taps.ntc.top": "1k"}, "taps.ntc.r25", 2.683e-3, 2e-3),
    ("derate-low", W, H, {"parts.t_ambient": 85}, "thermal.derate", 70, 85),
    ("derate-steep", W, H, {"thermal.off": 72}, "thermal.off", 72, 75),
    ("ambient-input", E, D, ambient([0, 5], [5, 100]), "taps.ambient.points", 5, 3.3),
    ("ambient-input", W, D, ambient([0, 5], [3.5, 100]), "taps.ambient.points", 3.5, 3.3),
    ("ambient-steep", W, D, ambient([0, 0], [0.05, 100]), "taps.ambient.points", 10, 5),
    ("filter-slow", W, D, {"taps.knob": KNOB | {"filter": "10uF"}}, "taps.knob.filter", 1, 0.1),
    ("adc-source", W, D, {"taps.knob": KNOB}, "taps.knob.bottom", 100e3, 50e3),
    ("level-limits", W, D, {"dimming.min_level": 100}, "dimming.min_level", 100, 100),
    ("level-limits", W, D, {"dimming.max_level": 80, "policy.level": 90}, "policy.level", 90, 80),
    ("bare-number", W, D, {"dimming.fade": 200}, "dimming.fade", "no unit", "a unit"),
    ("watchdog-short", W, A, {"policy.watchdog": 0.2}, "policy.watchdog", 0.2, 0.5),
    ("firmware", E, A, {"dac.top": "22k6", "dac.bottom": "10k"}, "board", "refused", "runs"),
]
each_case = pytest.mark.parametrize(
    ("check", "severity", "chip", "changes", "key", "value", "limit"),
    CASES,
    ids=[f"{case[0]}-{case[2]}" for case in CASES],
)


def found(chip, changes, check, key):
    findings = check_board(variant(chip, changes)).findings
    return [finding for finding in findings if (finding.check, finding.key) == (check, key)]


def near(expected):
    return pytest.approx(expected, rel=1e-3) if isinstance(expected, int | float) else expected


@each_case
def test_it_is_raised_and_its_part_mends_it(check, severity, chip, changes, key, value, limit):
    (finding,) = found(chip, changes, check, key)
    assert (finding.severity, finding.value, finding.limit) == (severity, near(value), near(limit))
    assert all(text in str(finding) for text in (key, finding.problem, finding.remedy))
    assert ": " in finding.section and finding.section in str(finding)
    if finding.part:
        assert str(finding.part) in finding.remedy
        assert not found(chip, changes | {p.key: p.value for p in finding.parts}, check, key)
    else:
        is_part = re.fullmatch(r"parts\.([rc]_.*|l)|.*\.(top|filter)", key)
        assert not is_part or check in ("clock-estimated", "part-unused") or key == "parts.r_esr"


def test_every_check_has_a_case_and_a_place_in_the_manual():
    sources = (path for room in ("chips", "design") for path in (TOOLS / room).rglob("*.py"))
    checks = {
        c for path in sources for c in re.findall(r'Rule\(\s*"(.+?)"', path.read_text("utf-8"))
    }
    assert checks == {case[0] for case in CASES}
    manual = (Path(__file__).parents[2] / "docs" / "design-checks.md").read_text("utf-8")
    assert [check for check in checks if f"`{check}`" not in manual] == []


def test_the_nearest_standard_part_is_named():
    (finding,) = found(D, {"leds.current": "60mA"}, "current-mismatch", "parts.r_iset")
    assert str(finding.part) == "parts.r_iset = 82.5 kΩ (E96)"


@pytest.mark.parametrize("chip", shipped_boards())
def test_shipped_boards_have_no_errors(chip):
    # Even 4.92 MΩ leaks more than a BD6142AMUV's 1.4 µA floor.
    expected = [(W, "tap-leakage")] if chip == F else []
    assert [(f.severity, f.check) for f in check_board(load_board(chip)).findings] == expected


@pytest.mark.parametrize(
    ("chip", "changes"),
    [
        (A, NO_DAC | {"taps": None, "parts.l": None, "parts.r_cs": None, "parts.c_ssfb": "4u7"}),
        (A, {"dac.top": "2k2", "dac.bottom": "10k", "supply.vin_max": 16, "parts.theta_ja": 99}),
        (
            B,
            NO_DAC
            | {
                "parts.v_vref": 1.8,
                "pins.pwmb": "GP5",
                "parts.r_rt": "18.75k",
                "parts.c_reg": "3u3",
            },
        ),
        (
            B,
            LSP
            | {
                "parts.v_lsp": 0.5,
                "parts.c_reg": "10u",
                "parts.c_out": "15u",
                "dimming.phase": "staggered",
            },
        ),
        (C, {"pins.failsel": "high", "pins.pwmdrv": "high", "dimming.input": "pwmpow"}),
        (D, BOOST | SYNC),
        (H, uart(12, 17) | ambient([0.1, 5], [3.3, 100]) | {"control.encoder": [14, 5]}),
        (H, {"taps.ntc": {"pin": 28, "top": "10k", "r25": "10k", "beta": 3950}} | RP2350),
        (D, {"parts.r_rt": "41k", "mcu.type": "generic", "pins.sda": "D2"}),
        (D, {"supply.topology": "buck", "supply.vin": 30}),
        (F, {"dimming.mode": "analog", "taps.led1.filter": None}),
    ],
)
def test_sound_variants_raise_nothing(chip, changes):
    assert [str(finding) for finding in check_board(variant(chip, changes)).findings] == []
