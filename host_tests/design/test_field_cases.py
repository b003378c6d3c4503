"""Boards that the checks once misjudged, with figures worked by hand from the datasheets."""

import pytest

from backlit_tools.design import check_board
from board_variants import variant
from rig import lit


def report(name, changes=None):
    return check_board(variant(name, changes))


def finding(name, check, changes=None):
    return next(found for found in report(name, changes).findings if found.check == check)


def figure(name, start, changes=None):
    (value,) = (f.value for f in report(name, changes).figures if f.name.startswith(start))
    return value


def test_a_trip_far_above_the_string_is_a_warning_and_an_error_against_the_rating():
    loose = finding("high-ovp", "ovp-loose")
    assert loose.severity == "warning" and "68 V" in loose.problem
    rated = finding("high-ovp", "voltage-rating", {"parts.v_rated": "50V"})
    assert (rated.severity, rated.limit) == ("error", pytest.approx(3.3 * 22.67))
    assert 3.3 * (1 + rated.part.value / 10e3) <= 50
    assert report("high-ovp", {"parts.v_rated": "100V"}).findings == []


@pytest.mark.parametrize(("changes", "kelvin"), [({}, 25), ({"parts.t_ambient_min": -30}, 55)])
def test_the_margin_to_the_trip_is_given_for_the_coldest_start(changes, kelvin):
    needed_v = 17 * (3.27 + 0.03 + 0.003 * kelvin) + 0.475
    margin_v = figure("bd93942f", "margin to the trip", changes)
    assert margin_v == pytest.approx(2.7 * 22.67 - needed_v)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("wide-bin", {}),
        ("bd6592muv", {"leds.series": 12, "leds.vf": 3.5, "leds.vf_spread": 0}),
        ("bd6592muv", {"leds.series": 12, "leds.vf": 3.2, "leds.vf_spread": 0.3}),
        ("bd6142amuv", {"leds.series": 8, "leds.vf_spread": 0.3, "parts.r_ovp_bottom": "82k"}),
    ],
)
def test_the_datasheets_own_examples_draw_only_warnings(name, changes):
    assert report(name, changes).errors == []
    assert report(name, changes).findings


def test_the_ovp_pins_leakage_is_counted():
    assert finding("ovp-leakage", "ovp-high").value == pytest.approx(1.24 * 2262.6 / 62.6 + 2.2)


def test_heat_takes_the_strings_as_far_apart_as_the_short_check_does():
    sinks_w = (4 * 0.35 + 3 * 2 * 17 * 0.07) * 0.1
    assert finding("hot-sinks", "dissipation").value == pytest.approx(sinks_w + 14 * 7.4e-3)


@pytest.mark.parametrize("seed", [None, 1, 2, 3])
def test_the_simulator_stays_under_the_highest_output(seed):
    changes = {"leds.vf_spread": 0}
    highest_v = {f.name: f.value for f in report("bd9420f", changes).figures}["output, highest"]
    assert (
        highest_v - 0.8 < lit(variant("bd9420f", changes), seed=seed).hardware.vout_v <= highest_v
    )


def test_a_poor_dimming_ratio_comes_with_the_frequency_that_mends_it():
    poor = finding("fast-clock-100hz", "dimming-ratio")
    assert (poor.severity, poor.part.key) == ("warning", "dimming.frequency")
    mended = report("fast-clock-100hz", {poor.part.key: poor.part.value})
    assert mended.behaviour.dimming_ratio > 1000


def test_taps_of_too_high_a_resistance_are_neither_clean_nor_advised():
    assert finding("high-ohm-taps", "tap-impedance").severity == "warning"
    assert finding("bd6142amuv", "tap-leakage").part.key == "leds.min_current"


def test_it_says_when_an_output_short_cannot_be_seen():
    words = "an output short cannot be seen"
    assert words in finding("six-strings-no-taps", "fault-blind").problem
    assert words in str(report("bd93942f", {"taps": None}).behaviour.losses)
    assert report("six-strings-no-taps", {"leds.strings": 8}).findings == []


def test_it_says_when_vout_cannot_drain():
    # 1.76 µF through 54.6 kΩ beside 650 kΩ, from 7.425 V to 4.4 V.
    assert finding("lsp-divider", "no-drain").value == pytest.approx(46.4e-3, rel=0.01)
    assert (
        report("lsp-divider", {"parts.r_lsp_top": None, "parts.r_lsp_bottom": None}).findings == []
    )
