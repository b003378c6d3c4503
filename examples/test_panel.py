"""Tests of your own board and program. With Backlit and pytest installed, run `pytest` on this.

Put your own board file's name in place of the shipped boards'.
"""

import pytest


def test_it_dims(backlit_sim):
    board = backlit_sim("bd81a24", seed=3)
    board.run("on 40", "@until state=on", "@wait 300ms")
    assert board.status().level == 40
    assert 0.10 < board.light < 0.12


@pytest.mark.parametrize("seed", range(3))
def test_an_open_string_is_named_and_the_others_stay_lit(backlit_sim, seed):
    board = backlit_sim("bd81a24", seed=seed)
    board.run("on 100 0", "@until state=on", "@wait 300ms", "@inject open 3")
    board.run("@until faults=led-open:3 1s")
    assert [light > 0.9 for light in board.string_light] == [True, True, False, True]


def test_my_own_program_lights_the_panel_and_keeps_the_rules(backlit_sim):
    board = backlit_sim("bd6142amuv", program="own_program.py")
    board.run("@wait 500ms")
    assert board.light == pytest.approx(0.5, rel=0.1)
    board.finish()
    assert board.light < 0.001
