"""Startup, with plain values."""

from types import SimpleNamespace

import pytest

from backlit.supervision.startup import Startup

TENTH = 6554


def lasts_ms(duty=lambda ms: TENTH, on_ms=0, seen_ms=0, dead_duty=0, **facts):
    usual = {"start_s": 0, "start_unseen_s": 0, "start_idle_s": 0}
    startup = Startup(SimpleNamespace(**usual | facts))
    startup.begin(on_ms * 65535)
    limits = SimpleNamespace(period_ms=5, dead_duty=dead_duty)
    return next(
        (ms for ms in range(1, 3000) if startup.advance(1, duty(ms), ms >= seen_ms, limits)), None
    )


def test_it_lasts_at_least_the_soft_start():
    assert 50 < lasts_ms(start_s=0.05) <= 52


@pytest.mark.parametrize(("dead_duty", "due_ms"), [(0, 100), (TENTH // 2, 200), (-TENTH, 50)])
def test_it_lasts_until_the_pulses_add_up(dead_duty, due_ms):
    assert due_ms + 5 <= lasts_ms(on_ms=10, dead_duty=dead_duty) <= due_ms + 11


def test_pulses_count_only_once_they_can_raise_vout():
    assert 140 <= lasts_ms(on_ms=10, start_idle_s=0.04) <= 151


def test_a_duty_that_may_never_have_reached_the_pin_does_not_count():
    assert lasts_ms(lambda ms: 65535 * (ms % 5 != 0), on_ms=1, dead_duty=-TENTH) is None


def test_the_taps_end_a_wait_that_is_otherwise_timed():
    assert lasts_ms(seen_ms=70, start_unseen_s=1) == 70
    assert 1000 < lasts_ms(seen_ms=5000, start_unseen_s=1) <= 1002
