"""The generic driver on the host: its [driver] table, and the checks that follow from it."""

import pytest

from backlit_tools.design import check_board
from backlit_tools.errors import BacklitError
from board_variants import variant

DAC = {
    **{"pins.sda": "GP0", "pins.scl": "GP1", "dac.address": 0x62, "dac.vdd": 3.3},
    **{"driver.analog_full": "2V", "driver.analog_min": "0.2V"},
}


def findings(changes):
    found = check_board(variant("generic", changes)).findings
    return [(f.severity, f.check, f.key, f.limit) for f in found]


def test_only_the_shortest_pulse_must_be_given():
    changes = {"driver": None, "driver.shortest_high": "5us", "pins.fault": None}
    assert variant("generic", changes).values()["driver"] == {"shortest_high": 5e-6}
    assert findings(changes) == []
    assert findings(DAC) == []


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"driver": None}, "driver.shortest_high: missing"),
        (DAC | {"driver.analog_full": None}, "driver.analog_full: missing"),
        ({"driver.vin_min": 30}, "driver.vin_min: found 30; allowed: at most driver.vin_max, 28 V"),
        (DAC | {"driver.analog_max": 1}, "at most driver.analog_max, 1 V"),
        ({"driver.start": "1ms"}, 'unknown key (did you mean "start_time"?)'),
        ({"parts.r_iset": "10k"}, "parts.r_iset: unknown key"),
    ],
)
def test_a_bad_limit_is_refused(changes, words):
    with pytest.raises(BacklitError) as caught:
        variant("generic", changes)
    assert words in str(caught.value)


def test_no_other_chip_takes_the_table():
    with pytest.raises(BacklitError, match="driver: unknown key"):
        variant("bd81a24", {"driver.shortest_high": "5us"})


@pytest.mark.parametrize(
    ("changes", "finding"),
    [
        ({"supply.vin_max": 30}, ("error", "supply-range", "supply.vin_max", 28)),
        ({"dimming.frequency": "25k"}, ("error", "pwm-frequency", "dimming.frequency", 20e3)),
        ({"driver.shortest_high": "10ms"}, ("error", "pwm-frequency", "dimming.frequency", 100)),
        (DAC | {"driver.analog_full": 5}, ("error", "current-unreachable", "dac.vdd", 5)),
        (
            DAC | {"dac.top": "10k", "dac.bottom": "10k"},
            ("error", "current-unreachable", "dac.top", 2),
        ),
        (
            DAC | {"leds.min_current": "1mA"},
            ("warning", "min-current", "leds.min_current", pytest.approx(6e-3)),
        ),
    ],
)
def test_the_board_is_held_against_its_own_limits(changes, finding):
    assert finding in findings(changes)


def test_the_dimming_ratio_follows_from_the_shortest_pulse():
    assert check_board(variant("generic")).behaviour.dimming_ratio == pytest.approx(500, rel=0.02)
