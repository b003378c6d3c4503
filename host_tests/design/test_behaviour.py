"""What the report says a board will do, and how it says to wire it."""

import pytest

from backlit_tools.boardfile import load_board
from backlit_tools.design import check_board
from board_variants import strings, variant


@pytest.mark.parametrize(
    ("chip", "limit"),
    [
        ("bd93942f", 555),
        ("bd9420f", 712),
        ("bd6592muv", 746),
        ("bd81a24", 5000),
        ("bd6142amuv", 14660),
    ],
)
def test_the_dimming_ratio_is_near_the_limit_of_the_shortest_pulse_and_least_current(chip, limit):
    assert 0.8 * limit <= check_board(load_board(chip)).behaviour.dimming_ratio <= limit + 1


def test_times():
    behaviour = check_board(load_board("bd9420f")).behaviour
    # 2.64 µF through 1.35 MΩ from 7.575 V to 3.6 V, and 12,480 clocks at 190 kHz.
    assert 2.65 <= behaviour.restart_s <= 2.65 * 1.1
    assert 0.0657 <= behaviour.start_full_s <= 0.15
    assert behaviour.zones == 3


def test_it_says_what_is_lost_with_each_part_left_out():
    full = check_board(load_board("bd6142amuv")).behaviour
    assert {"led-short", "vout-short", "supply-low"} <= set(full.faults_seen)
    assert 1 <= full.smallest_short_leds <= 3
    assert full.losses == []

    left_out = ["taps.led8", "taps.vin", "pins.fault", "dac"]
    less = check_board(variant("bd6142amuv", dict.fromkeys(left_out))).behaviour
    assert [loss.split(":")[0] for loss in less.losses] == left_out
    assert "supply-low" in less.faults_unseen

    blind = check_board(variant("bd93942f", {"taps": None})).behaviour
    assert ("faults it can see", "none") in blind.rows()
    assert ("smallest short it can see", "none") in blind.rows()


@pytest.mark.parametrize(
    ("chip", "changes", "wires"),
    [
        ("bd9420f", strings(5), {"BS5": "ADS1115 0x49 A0", "CL6": "above 3.3 V", "SEL": "REG75"}),
        ("bd9420f", {"dac": None, "parts.v_vref": 1.8}, {"VREF": "a fixed 1.8 V", "PWMB": "GP6"}),
        ("bd93942f", {"dac": None}, {"ADIM": "REG58", "REG58": "ADS1115 0x49 A2"}),
        ("bd6592muv", strings(5), {"ISETH": "MCP4725 0x62", "LED6": "ground", "FAILSEL": "ground"}),
        ("bd81a24", {"pins.shdeten": "high"}, {"SHDETEN": "VREG", "VDISC": "VOUT"}),
        (
            "bd6142amuv",
            strings(7) | {"mcu.type": "generic", "pins.pwm": 5},
            {"CH8": "open", "PWM": "5"},
        ),
    ],
)
def test_wiring(chip, changes, wires):
    found = {wire.signal: wire.to for wire in check_board(variant(chip, changes)).wiring}
    assert {signal: found.get(signal) for signal in wires} == wires
