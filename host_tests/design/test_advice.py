"""Advice that ends: whoever follows the remedies is soon at a clean board, or is told why not."""

import random

import pytest

from backlit_tools.circuit.standard import kind_of
from backlit_tools.design import check_board
from backlit_tools.errors import BacklitError
from backlit_tools.schema.changes import value_at
from board_variants import variant

LSP = {"parts.v_lsp": 0.5, "parts.r_lsp_top": "51k", "parts.r_lsp_bottom": "3k6"}
DIVIDED = {"dac.top": "2k2", "dac.bottom": "10k"}
GOOD_BOARDS = [
    ("bd93942f", DIVIDED | {"parts.v_rated": 100, "parts.i_rated": 6, "parts.r_esr": 0.01}),
    ("fixed-adim", {"parts.v_adim": 1.75, "parts.c_ssfb": "4u7"}),
    ("bd9420f", {"parts.r_fb1": "2k2", "parts.c_fb1": "1u"}),
    ("lsp-divider", LSP | {"parts.c_reg": "10u"}),
    ("bd6592muv", {}),
    ("bd81a24", {}),
    ("boost-3x10", {"parts.theta_ja": 50, "parts.c_out": "33u", "parts.r_cs": 0.062}),
    ("bd6142amuv", {"leds.min_current": "2mA"}),
]
RATINGS = ("capacitor_tolerance", "theta_ja", "v_pullup", "i_rated", "v_rated")


def spoilable_keys(board):
    keys = [f"parts.{name}" for name in board.parts if name not in RATINGS]
    keys += [f"taps.{n}.{k}" for n in ("led2", "vout") for k in ("top", "bottom", "filter")]
    return keys + (["dac.top", "dac.bottom"] if board.dac and board.dac.top else [])


def follow(name, changes, rounds=3):
    """The findings that are left. No remedy may lead back to a finding that was followed."""
    followed = set()
    for _ in range(rounds):
        findings = check_board(variant(name, changes)).findings
        assert not followed & {(f.check, f.key, f.severity) for f in findings}
        if not any(finding.parts for finding in findings):
            return findings
        followed |= {(f.check, f.key, f.severity) for f in findings if f.parts}
        changes = changes | {
            part.key: f"{part.value}{part.unit}" for f in findings for part in f.parts
        }
    return check_board(variant(name, changes)).findings


def spoiled_boards(name, changes, count, seed):
    board, chance = variant(name, changes), random.Random(seed)
    for _ in range(count):
        key = chance.choice(spoilable_keys(board))
        value = value_at(board, key) * 10 ** chance.uniform(-1.3, 1.3)
        spoiled = changes | {key: f"{value:.3g}{kind_of(key).unit}"}
        try:
            variant(name, spoiled)
        except BacklitError:
            continue
        yield spoiled


@pytest.mark.parametrize(("name", "changes"), GOOD_BOARDS, ids=[name for name, _ in GOOD_BOARDS])
def test_a_spoiled_part_is_mended_within_three_rounds(name, changes):
    assert check_board(variant(name, changes)).findings == []
    for spoiled in spoiled_boards(name, changes, 12, seed=name):
        left = follow(name, spoiled)
        assert [str(finding) for finding in left if not finding.nothing_fits] == [], spoiled


@pytest.mark.parametrize(("name", "changes"), GOOD_BOARDS, ids=[name for name, _ in GOOD_BOARDS])
def test_any_one_remedy_clears_its_finding_without_the_others(name, changes):
    for spoiled in spoiled_boards(name, changes, 5, seed=f"{name} alone"):
        for finding in check_board(variant(name, spoiled)).findings[-2:]:
            mended = spoiled | {part.key: f"{part.value}{part.unit}" for part in finding.parts}
            left = {(f.check, f.key) for f in check_board(variant(name, mended)).findings}
            assert ((finding.check, finding.key) in left) == finding.nothing_fits


def test_where_no_divider_fits_it_says_how_many_leds_would():
    (finding,) = check_board(variant("boost-3x11")).errors
    assert finding.nothing_fits and finding.part is None
    assert "No divider fits" in finding.remedy and "at most 10 LEDs in series" in finding.remedy
    assert follow("boost-3x11", {"leds.series": 10, "parts.theta_ja": 50}) == []


def test_a_remedy_names_the_parts_that_must_change_with_it():
    changes = {"leds.series": 21, "supply.vin": 20, "parts.c_ssfb": "4u7"}
    (finding,) = check_board(variant("bd93942f", changes)).errors
    assert (finding.check, finding.part.key) == ("ovp-low", "parts.r_ovp_top")
    assert "taps.vout.top" in [part.key for part in finding.parts]
    assert all(str(part) in finding.remedy for part in finding.parts)


def test_the_part_at_fault_is_named_for_all_that_it_causes():
    findings = check_board(variant("bd93942f", {"parts.r_ovp_top": "470k"})).findings
    assert {finding.check for finding in findings} == {"ovp-high", "tap-voltage"}
    assert {part.key for finding in findings for part in finding.parts} == {"parts.r_ovp_top"}
