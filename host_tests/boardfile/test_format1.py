"""Format 1 keeps opening. Add to this file; change nothing in it."""

from pathlib import Path

import pytest

from backlit_tools.boardfile import load_board, parse_board
from backlit_tools.schema.model import Adc, Dac, Dimming, Leds, Mcu, Policy, Supply, Tap


def test_every_key_of_a_bd9420f():
    board = load_board(Path(__file__).with_name("format1.toml"))
    assert (board.name, board.chip, board.mcu) == ("Format 1", "bd9420f", Mcu("rp2350", 3.3))
    assert board.supply == Supply(24, 21.6, 26.4, "boost", 0.88)
    assert board.leds == Leds(2, 12, 3.2, 0.05, 0.12, 0.06)
    assert board.parts == {
        **{"r_cl": 5, "r_rt": 75e3, "r_ovp_top": 150e3, "r_ovp_bottom": 10e3, "r_cs": 0.1},
        **{"l": 33e-6, "c_out": 47e-6, "c_reg": 2.2e-6, "c_in": 10e-6, "r_esr": 0.02},
        **{"capacitor_tolerance": 0.1, "c_out_derating": 0.3, "i_rated": 5, "t_ambient": 40},
        **{"theta_ja": 150, "v_knee": 2.5, "r_reg_bleed": 470e3, "r_reg_discharge": 1e6},
        **{"v_reg_restart": 3, "r_fb1": 4700, "c_fb1": 100e-9, "c_fb2": 220e-12},
        **{"v_vref": 1.8, "v_lsp": 0.5, "r_lsp_top": 51e3, "r_lsp_bottom": 3600},
    }
    assert board.pins == {
        **{"sda": 0, "scl": 1, "stb": 2},
        **{"sel": "high", "pwma": 4, "pwmb": 6, "pwmc": 8},
    }
    assert (board.dac, board.adc) == (Dac(0x62, 3.3, 1e3, 10e3), Adc("ads1015", 3.2))
    assert board.taps == {
        "led1": Tap(0x48, 0, 1e6, 39e3, 470e-9),
        "led2": Tap(0x48, 1, 1e6, 39e3, 470e-9),
        "vout": Tap(0x49, 0, 1e6, 39e3, 47e-9),
        "vin": Tap(0x49, 1, 1e6, 39e3, 0),
        "reg": Tap(0x49, 2, 100e3, 47e3, 0),
    }
    assert board.dimming == Dimming(240, "hybrid", 2.2, 1.5, "staggered", None)
    assert board.policy == Policy("last", 37.5, 5, "shutdown", None)


COMMON = {"l": 1e-5, "c_out": 1e-5, "r_esr": 0.01, "i_rated": 5, "v_knee": 2.5, "t_ambient": 40}
COMMON |= {"theta_ja": 90, "c_out_derating": 0.3, "capacitor_tolerance": 0.1}
OVP = {"r_ovp_top": 220e3, "r_ovp_bottom": 10e3}
OTHER_CHIPS = {
    "BD93942F": (
        {"r_iset": 75e3, "r_rt": 75e3, "r_cs": 0.1, "c_reg": 2.2e-6, "c_ssfb": 2.2e-6, **OVP}
        | {"rise_time": 0.02, "v_ssfb_end": 3.8, "r_fb1": 1e3, "c_fb1": 1e-8, "c_fb2": 1e-10}
        | {"r_reg_bleed": 1e5, "r_reg_discharge": 1e6, "v_reg_restart": 0.5},
        {"stb": 2, "pwm": 4},
    ),
    "BD6592MUV": (
        {"r_iseth": 18e3, "r_isetl": 1e4, "r_dac": 13e4, "r_cs": 0.039}
        | {"pwm_low_limit": 0.005, "reset_time": 0.002},
        {"rstb": 2, "pwmpow": 3, "pwmdrv": "high", "failsel": "high"},
    ),
    "BD81A24": (
        {
            "r_iset": 1e5,
            "r_rt": 27e3,
            "r_cs": 0.075,
            "c_ss": 1e-7,
            "c_pc": 1e-8,
            "r_pc": 5100,
            **OVP,
        }
        | {"i_disc": 0.076, "v_pullup": 3.3, "f_sync": 3e5, "c_reg": 1e-6, "c_in": 1e-5}
        | {"c_iss": 1e-9},
        {"en": 2, "pwm": 4, "sync": 6, "fail1": 10, "fail2": 11}
        | {"leden1": "low", "leden2": "low", "shdeten": "high"},
    ),
    "BD6142AMUV": (
        {"r_iset": 36e3, "r_fset": 56e3, "f_sw": 1.2e6, "v_pullup": 3.3, **OVP}
        | {"soft_start_margin": 0.5},
        {"enable": 2, "pwm": 4, "fault": 10},
    ),
}


@pytest.mark.parametrize("chip", OTHER_CHIPS)
def test_every_key_of_the_other_chips(chip):
    parts, pins = OTHER_CHIPS[chip]
    lines = [
        f'format = 1\nchip = "{chip}"\nmcu.type = "RP2040"\ndimming.frequency = 200',
        'dimming.input = "pwmpow"' if chip == "BD6592MUV" else "",
        'supply = { vin = 12, topology = "boost" }',
        "leds = { strings = 4, series = 8, vf = 3.2, vf_spread = 0.1, current = 0.03 }",
        *(f"parts.{key} = {value}" for key, value in (COMMON | parts).items()),
        *(f"pins.{key} = {value!r}" for key, value in pins.items()),
    ]
    board = parse_board("\n".join(lines))
    assert (board.parts, board.pins) == (COMMON | parts, pins)
