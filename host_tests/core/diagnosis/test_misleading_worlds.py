"""Harsh worlds in which a string's usual yardsticks mislead, as when all pins fall with VOUT."""

import pytest
from generated_boards import generate

from backlit_tools.boardfile import parse_board
from backlit_tools.verify.runner import play
from backlit_tools.verify.trial import Score, Trial
from board_variants import variant


def board_of(source):
    if isinstance(source, str):
        return variant(source)
    return parse_board(generate(*source), "generated")


WORLDS = {
    "a ground drains VOUT": ("high-ovp", "ground", 980068),
    "a ground from the start drains VOUT": ((6, 16), "start-ground", 508531),
    "a ground stops the chip, beside one other string": ((6, 21), "ground", 861091),
    "a fade begins at full light": ("hot-sinks", "ground", 550971),
    "the chip discharges VOUT": ("sync-at-limit", "open", 230429),
    "VOUT is shorted, and one filter is quick": ((8, 9), "vout-short", 54025),
    "VOUT is shorted, and not tapped": ((9, 15), "vout-short", 415522),
    "a short stops the chip, beside one other string": ((8, 10), "start-short", 647709),
    "a ground stops the chip, and unlit pins part": ((8, 11), "ground", 660031),
    "a ground stops the chip, and VOUT is not tapped": ((10, 11), "ground", 958976),
    "a ground drains VOUT slowly, in dim light": ((10, 0), "ground", 243787),
    "a low current brings out the knees' spread": ((10, 9), "healthy", 570969),
    "heat stops the chip": ((6, 1), "overtemp", 986151),
    "heat stops a chip that drops a string at once": ((11, 9), "overtemp", 934832),
    "heat stops the chip of a single string": ((100, 5), "overtemp", 22816),
    "a single string's pin trails a shorted VOUT": ((100, 12), "vout-short", 224286),
    "a ground stops the chip before it is named": ((100, 21), "ground", 457514),
    "the shortest pulse could not feed the dividers": ((100, 4), "healthy", 604272),
    "an untapped string is grounded": ((11, 15), "ground", 651166),
    "the supply goes, with only LED taps": ((7, 11), "supply-low", 93231),
    "VOUT returns from its limit": ((6, 15), "open", 487122),
    "a shorted string's pin rises first": ((6, 5), "start-short", 249529),
    "unlit pins float lower than the board file allows": ("lsp-divider", "healthy", 846634),
}


@pytest.mark.parametrize(("source", "kind", "seed"), WORLDS.values(), ids=WORLDS)
def test_no_whole_string_is_blamed_when(source, kind, seed):
    assert play(Trial(board_of(source), "board", kind, seed)).wrongs == {}


def test_an_overshoot_that_dies_away_does_not_make_an_open_string_grounded():
    outcome = play(Trial(board_of((6, 4)), "board", "open", 608))
    assert outcome.score in (Score.EXACT, Score.EITHER)
    assert outcome.ends_lit


SHORTS = {
    "alone in a dim zone": ((6, 16), 78773),
    "alone in a bright zone": ((6, 6), 886163),
    "beside one pin at the pull-up's voltage": ((9, 8), 939551),
}


@pytest.mark.parametrize(("source", "seed"), SHORTS.values(), ids=SHORTS)
def test_a_short_is_named_on_a_string(source, seed):
    outcome = play(Trial(board_of(source), "board", "short", seed))
    assert (outcome.score, outcome.wrongs) == (Score.EXACT, {})


def test_a_supply_that_holds_vout_up_does_not_make_a_grounded_string_open():
    assert play(Trial(board_of((11, 16)), "board", "ground", 631209)).score == Score.EITHER


def test_a_dead_pin_is_named_though_it_fell_by_less_than_the_ripple():
    assert play(Trial(board_of((6, 14)), "board", "ground", 149788)).score == Score.EITHER
