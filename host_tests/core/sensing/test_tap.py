"""One tap's scale, filter and zero, from plain samples."""

import random

import pytest

from backlit.sensing.tap import Tap
from backlit.units import UNKNOWN

DIVIDER = {"top": 90e3, "bottom": 10e3, "pin": 26}  # a tenth, at a pin that draws no current
CODES_PER_NODE_MV = 32768 / 4096 / 10


class Input:
    def __init__(self):
        self.mv, self.mean_mv = [UNKNOWN], [UNKNOWN]
        self.tap = Tap(0, DIVIDER, 4096, self.mv, self.mean_mv)

    def feed(self, *nodes_mv):
        for node_mv in nodes_mv:
            self.tap.take(round(node_mv * CODES_PER_NODE_MV))
        return self.mv[0], self.mean_mv[0]


def test_the_first_sample_is_a_reading_in_volts_at_the_node():
    assert Input().feed(12_000) == (12_000, 12_000)


@pytest.mark.parametrize("spike_mv", [0, 30_000])
def test_one_spike_moves_nothing(spike_mv):
    tapped = Input()
    assert {tapped.feed(mv) for mv in (5000, 5000, spike_mv, 5000, 5000)} == {(5000, 5000)}


def test_two_spikes_below_zero_do_not_hold_a_low_pin_at_zero():
    tapped = Input()
    means_mv = [tapped.feed(mv)[1] for mv in (500, 500, -5000, -5000, 500, 500, 500)]
    assert min(means_mv) > 0


def test_a_step_shows_with_its_second_sample_and_the_mean_follows():
    tapped = Input()
    assert tapped.feed(1000, 1000, 9000, 9000) == (9000, 3000)
    assert tapped.feed(*[9000] * 20) == (9000, pytest.approx(9000, abs=30))


def test_noise_is_measured_and_a_step_is_not_taken_for_it():
    noisy, stepped, source = Input(), Input(), random.Random(1)
    noisy.feed(*(source.gauss(5000, 150) for _ in range(300)))
    stepped.feed(*[1000] * 200, *[9000] * 3)
    assert 50 < noisy.tap.noise_32 / 32 < 150
    assert stepped.tap.noise_32 / 32 < 10


@pytest.mark.parametrize(("dark_mv", "lit_mv"), [(40, 960), (-200, 1200), (500, 1000)])
def test_only_a_reading_that_an_offset_explains_is_learned_as_zero(dark_mv, lit_mv):
    tapped = Input()
    for _ in range(100):
        tapped.feed(dark_mv)
        tapped.tap.learn_zero()
    assert tapped.feed(*[1000] * 3)[0] == pytest.approx(lit_mv, abs=10)


def test_a_lost_reading_is_unknown_and_the_next_starts_afresh():
    tapped = Input()
    tapped.feed(5000, 5000)
    tapped.tap.forget()
    assert (tapped.mv, tapped.mean_mv) == ([UNKNOWN], [UNKNOWN])
    assert tapped.feed(1000) == (1000, 1000)
