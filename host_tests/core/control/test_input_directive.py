"""`@input`: its errors and its contact bounce."""

from itertools import pairwise

import pytest

from backlit_tools.errors import BacklitError
from backlit_tools.sim.directives import DirectiveParser
from core.control.product import HANDS, board_with_everything, play, product
from rig import variant


@pytest.mark.parametrize(
    ("words", "advice"),
    [
        ("", "takes one of enable, pwm"),
        ("dial 3", "takes one of"),
        ("enable 2", "1 or 0"),
        ("pwm", "a duty from 0 to 100%"),
        ("pwm 140%", "a duty from 0 to 100%"),
        ("pwm 40% 0Hz", "1Hz to 1MHz"),
        ("pwm 40% 1kHz 2", "1Hz to 1MHz"),
        ("button 100", "such as 100ms"),
        ("up -1s", "such as 100ms"),
        ("encoder 0", "1 to 1000 clicks"),
        ("encoder 1.5", "1 to 1000 clicks"),
        ("encoder 99999", "1 to 1000 clicks"),
        ("encoder 3 soon", "the time for them all"),
        ("knob 101%", "0 to 100%"),
        ("knob left", "such as 30%"),
        ("ambient -1V", "0 to 100 V"),
        ("ambient dusk", "such as 1.2V"),
    ],
)
def test_bad_words_are_refused_with_advice(words, advice):
    with pytest.raises(BacklitError, match=advice):
        DirectiveParser(board_with_everything("bd81a24")).parse(f"@input {words}")


@pytest.mark.parametrize(
    "words", ["enable 1", "pwm 5%", "button", "up", "down", "encoder 1", "knob 5%", "ambient 1V"]
)
def test_an_input_that_the_board_lacks_is_named(words):
    with pytest.raises(BacklitError, match=rf"has no (control|taps)\.{words.split()[0]}"):
        DirectiveParser(variant("bd81a24")).parse(f"@input {words}")


def test_contacts_bounce_and_the_seed_says_how():
    def levels(seed):
        simulation, seen = product(seed=seed, control=HANDS), []
        pin = simulation.board.control.button
        simulation.observers.append(lambda _: seen.append(simulation.wires.level(pin)))
        play(simulation, *["@input Button 60 ms"] * 4)
        return seen

    assert sum(before != after for before, after in pairwise(levels(1))) > 16
    assert levels(1) == levels(1) != levels(2)
