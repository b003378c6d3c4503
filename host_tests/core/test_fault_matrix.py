"""A small sample of the harsh-world benchmark, on the shipped boards."""

import pytest

from backlit_tools.boardfile import load_board
from backlit_tools.verify.runner import play
from backlit_tools.verify.trial import Score, Trial
from rig import CHIPS

LEAST_TELLING_LEVEL = 10  # from here, these chips tell an open string from a grounded pin
GROUND_TELLING_CHIPS = ("bd93942f", "bd9420f", "bd81a24")


@pytest.mark.parametrize("chip", CHIPS)
@pytest.mark.parametrize("kind", ["open", "ground", "short"])
@pytest.mark.parametrize("seed", range(2))
def test_the_broken_string_is_named_within_a_second(chip, kind, seed):
    outcome = play(Trial(load_board(chip), chip, kind, seed))
    assert outcome.is_good and outcome.score, f"{outcome.describe()}\n{outcome.replay()}"
    assert outcome.naming_ms <= 1000
    if chip in GROUND_TELLING_CHIPS and outcome.level >= LEAST_TELLING_LEVEL:
        assert outcome.score == Score.EXACT


@pytest.mark.parametrize("chip", CHIPS)
def test_a_healthy_board_is_left_alone(chip):
    outcome = play(Trial(load_board(chip), chip, "healthy", 0))
    assert outcome.is_good, f"{outcome.describe()}\n{outcome.replay()}"
    assert outcome.simulated_s >= 2
