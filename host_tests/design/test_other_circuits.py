"""Joined channels, a supply of the chip's own, a fixed ADIM, and one GPIO for all zones."""

import pytest

from backlit_tools.design import check_board
from backlit_tools.errors import BacklitError
from board_variants import strings, variant


def report(name, changes=None):
    return check_board(variant(name, changes or {}))


def errors(name, changes=None):
    return [(finding.check, finding.key) for finding in report(name, changes).errors]


def wires(name, changes=None):
    return {wire.signal: wire.to for wire in report(name, changes).wiring}


@pytest.mark.parametrize(
    ("name", "needs", "error"),
    [
        ("paired-channels", {"leds.channels": 2}, ("current-range", "leds.current")),
        ("split-supply", {"supply.vcc": "3.3V"}, ("supply-range", "supply.vin")),
        ("fixed-adim", {"parts.v_adim": "1.75V"}, ("current-mismatch", "parts.r_iset")),
    ],
)
def test_the_datasheets_circuit_passes_with_its_key(name, needs, error):
    assert error in errors(name, dict.fromkeys(needs))
    assert errors(name, needs) == []


def test_joined_channels_are_wired_together_and_the_rest_are_unused():
    found = wires("paired-channels", strings(2) | {"leds.channels": 2})
    assert (found["LED3+LED4"], found["LED5"], found["LED6"]) == ("string 2", "ground", "ground")


def test_straps_count_channels():
    changes = strings(1) | {"leds.channels": 3, "pins.leden1": None, "pins.leden2": None}
    pins = variant("bd81a24", changes).pins
    assert (pins["leden1"], pins["leden2"]) == ("high", "low")


def test_more_channels_than_the_chip_has_are_refused():
    with pytest.raises(BacklitError, match="leds.channels: found 3; allowed: at most 2, as 3 str"):
        variant("paired-channels", {"leds.channels": 3})


def test_the_chips_own_supply_limits_its_inputs_and_bypasses_its_regulator():
    assert errors("split-supply", {"supply.vcc": "3V"}) == [("logic-level", "mcu.logic")]
    found = wires("split-supply", {"supply.vcc": "3.3V"})
    assert (found["VBAT"], found["VREG"]) == ("3.3 V", "VBAT")
    assert "VREG" not in wires("split-supply", {"supply.vcc": "12V"})


def test_adim_pulled_up_gives_the_chips_own_reference():
    assert errors("fixed-adim", {"parts.v_adim": "7V", "leds.current": "100mA"}) == []


def test_one_gpio_may_drive_every_zone_but_not_some():
    assert errors("one-pwm") == []
    assert errors("one-pwm", {"pins.pwmb": "GP4"}) == []
    assert errors("bd9420f", {"pins.pwmb": "GP4"}) == [("pin-twice", "pins.pwmb")]
    assert errors("one-pwm", {"pins.stb": "GP4"}) == [("pin-twice", "pins.pwma")]
