"""A seed draws the parts that it drew in the first release, whose values are in the JSON file."""

import json
from pathlib import Path

import pytest

from backlit_tools.sim.hardware.tolerances import Draw
from models.rig import CHIPS, Rig

FROZEN = json.loads(Path(__file__).with_name("first_release_draws.json").read_text())


@pytest.mark.parametrize("chip", CHIPS)
def test_a_seed_draws_what_it_always_has(chip, monkeypatch):
    frozen, drawn, real_limit = FROZEN[chip], {}, Draw.limit

    def noted_limit(draw, name, *limits):
        value = real_limit(draw, name, *limits)
        if draw.source(name):
            drawn.setdefault(name, value)
        return value

    monkeypatch.setattr(Draw, "limit", noted_limit)
    rig = Rig(chip, frozen["seed"]).light_up(0.4).wait(100)
    assert {name: drawn[name] for name in frozen["drawn"]} == pytest.approx(frozen["drawn"])
    assert rig.vout_v == pytest.approx(frozen["vout_v"], abs=1e-4)
    assert rig.led_pin_v == pytest.approx(frozen["pins_v"], abs=1e-4)
    assert rig.string_light == pytest.approx(frozen["light"], abs=1e-5)
    assert rig.temperature_c == 25
