"""`backlit new` with a panel's figures."""

import re

import designer_sweep
import pytest

from backlit_tools.chips import CHIPS
from backlit_tools.circuit.standard import kind_of, standard_part
from backlit_tools.design.designer import design_board, read_panel
from backlit_tools.errors import BacklitError
from backlit_tools.schema.changes import value_at

NAMES = ("strings", "series", "vf", "vf_spread", "current", "vin")
# The panels of the datasheets' examples, and the parts that ROHM gives for them.
EXAMPLES = {
    "bd93942f": (
        (4, 17, 3.27, 0.03, 0.1, 14),
        {"r_iset": 75e3, "r_rt": 75e3, "r_ovp_top": 216.7e3, "r_ovp_bottom": 10e3}
        | {"r_cs": 0.1, "l": 33e-6},
    ),
    "bd9420f": ((6, 12, 3.2, 0.05, 0.12, 24), {"r_rt": 75e3, "r_cs": 0.1, "l": 33e-6}),
    "bd6592muv": (
        (6, 10, 3.2, 0.05, 0.03, 12),
        {"r_iseth": 16e3, "r_cs": 0.047, "l": 4.7e-6, "c_out": 2.2e-6},
    ),
    "bd81a24": (
        (4, 6, 3.5, 0.05, 0.05, 12),
        {"r_iset": 100e3, "r_rt": 27e3, "r_ovp_top": 360e3, "r_ovp_bottom": 30e3}
        | {"l": 22e-6, "c_out": 40e-6, "c_ss": 0.1e-6, "c_pc": 10e-9, "r_pc": 5.1e3},
    ),
    "bd6142amuv": (
        (8, 10, 3.2, 0.1, 0.02, 12),
        {"r_iset": 36e3, "r_fset": 56e3, "r_ovp_top": 2.2e6, "r_ovp_bottom": 68e3, "l": 10e-6},
    ),
}


def design(chip, *figures, **more):
    return design_board(CHIPS[chip], read_panel(dict(zip(NAMES, figures, strict=True)) | more))


@pytest.mark.parametrize("chip", EXAMPLES)
def test_the_worked_examples_come_out_near_rohms_parts(chip):
    figures, parts = EXAMPLES[chip]
    report = design(chip, *figures).report
    assert {name: report.board.parts[name] for name in parts} == pytest.approx(parts, rel=0.2)
    assert {finding.check for finding in report.findings} <= {"dissipation"}


@pytest.mark.parametrize("chip", EXAMPLES)
def test_each_part_is_a_standard_one_and_says_what_set_it(chip):
    designed = design(chip, *EXAMPLES[chip][0])
    board = designed.report.board
    keys = [f"parts.{name}" for name in board.parts if re.fullmatch(r"[rc]_\w+|l", name)]
    keys += [f"taps.{node}.{name}" for node in board.taps for name in ("top", "bottom", "filter")]
    for key in keys:
        value, is_resistor = value_at(board, key), kind_of(key).unit == "Ω"
        series = ("E24", "E96") if is_resistor else ("E12",)
        assert value in [standard_part(key, value, "nearest", name).value for name in series], key
        assert re.search(rf"(?m)^{key.split('.')[1]} = .*  # \w", designed.text), key


@pytest.mark.parametrize("chip", EXAMPLES)
def test_the_taps_suit_the_adc_and_the_pwm(chip):
    board = design(chip, *EXAMPLES[chip][0]).report.board
    assert len(board.taps) >= board.leds.strings + 2
    for node, tap in board.taps.items():
        ohms = tap.top * tap.bottom / (tap.top + tap.bottom)
        least_s, most_s = (15e-3, 25e-3) if node.startswith("led") else (1.5e-3, 2.5e-3)
        assert ohms <= 220e3 and least_s <= ohms * tap.filter <= most_s


@pytest.mark.parametrize(
    ("chip", "figures", "more", "expected"),
    [
        (
            "bd81a24",
            (3, 8, 3.2, 0.1, 0.05, 12),
            {},
            {"supply.topology": "boost", "pins.leden1": "high"},
        ),
        ("bd81a24", (4, 4, 3.2, 0.1, 0.05, 12), {"vin_max": 16}, {"supply.topology": "buck-boost"}),
        ("bd81a24", (4, 3, 3.2, 0.1, 0.05, 24), {}, {"supply.topology": "buck"}),
        ("bd81a24", (4, 8, 3.2, 0.3, 0.05, 12), {}, {"pins.shdeten": "high"}),
        ("bd6592muv", (3, 8, 3.2, 0.05, 0.08, 12), {}, {"leds.channels": 2}),
        ("bd6592muv", (6, 10, 3.2, 0.05, 0.03, 24), {}, {"supply.vcc": 5}),
        ("bd9420f", (2, 12, 3.2, 0.05, 0.1, 24), {}, {"pins.pwmb": None, "pins.pwmc": None}),
        ("bd9420f", (2, 12, 3.2, 0.05, 1.2, 24), {}, {"leds.channels": 3, "pins.sel": "low"}),
        ("bd9420f", (1, 12, 3.2, 0.05, 2.4, 24), {}, {"pins.pwma": 4, "pins.pwmc": 4}),
        ("bd9420f", (4, 16, 3.2, 0.3, 0.1, 24), {}, {"parts.v_lsp": pytest.approx(1.16, abs=0.01)}),
        ("bd6142amuv", (6, 8, 3.2, 0.3, 0.02, 12), {}, {"parts.r_iset": 36e3}),
        ("generic", (2, 10, 3.0, 0.1, 0.35, 36), {}, {"leds.current": 0.35, "supply.vin": 36}),
    ],
)
def test_the_circuit_follows_the_panel(chip, figures, more, expected):
    report = design(chip, *figures, **more).report
    assert report.errors == []
    assert {key: value_at(report.board, key) for key in expected} == expected


@pytest.mark.parametrize(
    ("chip", "figures", "limit", "others"),
    [
        (
            "bd81a24",
            (6, 8, 3.2, 0.1, 0.03, 12),
            "has 4 channels",
            "BD9420F, BD6592MUV, BD6142AMUV.",
        ),
        ("bd81a24", (3, 11, 3.1, 0.1, 0.085, 12), "at most 10 LEDs", "BD93942F, BD9420F."),
        ("bd6142amuv", (4, 8, 3.2, 0.1, 0.2, 12), "at most 60 mA a string", "can: BD9420F."),
        ("bd93942f", (4, 3, 3.2, 0.1, 0.1, 24), "cannot go down", "can: BD81A24."),
        (
            "bd93942f",
            (2, 6, 3.2, 0.1, 0.05, 5),
            "minimum of 9 V",
            "BD6592MUV, BD81A24, BD6142AMUV.",
        ),
        ("bd6142amuv", (8, 11, 3.2, 0.1, 0.03, 5), "may act at 1.5 A", "No other chip"),
        ("bd93942f", (3, 16, 3.0, 0.2, 0.1, 12), "sure to take 6 V for a short", "can: BD9420F."),
        ("bd9420f", (2, 60, 3.2, 0.1, 0.1, 12), "may stop at 90%", "No other chip"),
    ],
)
def test_a_refusal_names_the_limit_and_the_chips_that_could(chip, figures, limit, others):
    with pytest.raises(BacklitError) as caught:
        design(chip, *figures)
    _, reason, last_line = str(caught.value).split("\n")
    assert limit in reason and others in last_line


def test_a_spread_that_is_not_given_is_marked_as_assumed():
    figures = {"strings": 2, "series": 8, "vf": "3.2V", "current": "50mA", "vin": "12V"}
    assert "# assumed" in design_board(CHIPS["bd81a24"], read_panel(figures)).text
    assert read_panel(figures | {"vf": "3.2V ±0.2V"}).leds.vf_spread == 0.2


@pytest.mark.parametrize("seed", range(1000, 1015))
def test_a_seeded_panel_is_refused_for_a_true_reason_or_lights_and_dims(seed):
    chips = list(designer_sweep.LIMITS)
    outcome = designer_sweep.try_panel(chips[seed % len(chips)], seed)
    assert outcome.kind in ("lit", "refused"), outcome.detail
