"""Every input at random, with commands, dips and resets, in the harsh world."""

import pytest

from core.control.product import play
from core.control.random_host import RandomHost
from rig import CHIPS


@pytest.mark.parametrize(("seed", "chip"), list(enumerate(CHIPS)))
def test_no_rule_is_broken_no_fault_is_false_and_the_light_comes_back(seed, chip):
    host = RandomHost(chip, seed)
    host.play(8, dips=True, resets=True)
    assert host.problems() == [], "; ".join(host.script)
    play(host.simulation, "@temperature 25C", "@input enable 1", "@wait 400ms", "on 60 0")
    play(host.simulation, "@until state=on level=60 faults=none")
