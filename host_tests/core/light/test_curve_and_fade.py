"""Curve and Fade, with plain values."""

import pytest

from backlit.light.curve import FULL_LIGHT, Curve
from backlit.light.fade import LONGEST_FADE_MS, Fade


@pytest.mark.parametrize(
    ("name", "level", "share"),
    [
        ("linear", 5000, 0.5),
        ("cie1931", 5000, 0.18419),
        ("cie1931", 400, 0.004428),
        (2, 3000, 0.09),
    ],
)
def test_a_curve_gives_its_formula(name, level, share):
    assert Curve(name, 0).light(level) / FULL_LIGHT == pytest.approx(share, rel=1e-3)


def test_a_curve_runs_from_the_floor_to_full_and_never_falls():
    curve = Curve("cie1931", 1 / 64)
    lights = [curve.light(level) for level in range(10_001)]
    assert lights[:2] == [0, FULL_LIGHT // 64]
    assert lights[-1] == FULL_LIGHT
    assert lights == sorted(lights)


def test_a_curve_can_be_read_backwards():
    curve = Curve("cie1931", 0.001)
    levels = [0, 1, 2, 777, 5000, 9999, 10_000]
    assert [curve.level(curve.light(level)) for level in levels] == levels
    assert curve.level(5) == 1


def levels_of(fade, *steps_ms):
    return [fade.advance(ms) or fade.level for ms in steps_ms]


def test_a_fade_is_a_straight_line_that_ends_on_its_goal():
    fade = Fade()
    fade.aim(1000, 100)
    assert levels_of(fade, 25, 25, 49, 500) == [250, 500, 990, 1000]


def test_only_the_end_of_a_fade_is_dark():
    fade = Fade()
    fade.aim(2, 1000)
    assert levels_of(fade, 0, 1000) == [1, 2]
    fade.aim(0, 1000)
    assert levels_of(fade, 999, 1) == [1, 0]


def test_a_new_goal_bends_a_fade_and_a_repeated_one_does_not_extend_it():
    fade = Fade()
    fade.aim(1000, 100)
    fade.advance(50)
    fade.aim(100, 40)
    assert levels_of(fade, 0, 20) == [500, 300]
    fade.aim(100, 40)
    assert levels_of(fade, 20) == [100]


def test_the_longest_fade_keeps_its_pace():
    fade = Fade()
    fade.aim(10_000, LONGEST_FADE_MS)
    assert levels_of(fade, LONGEST_FADE_MS // 4) == pytest.approx([2500], abs=1)
