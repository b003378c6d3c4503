"""Random faults, repairs and commands break no rule, and the light always comes back."""

import random

import pytest

from fault_rig import break_string, faults, reported
from rig import CHIPS, DAC_CHIPS, STRINGS, say, simulate, wait_for_state


def disturb(simulation, chip, source, broken):
    hardware = simulation.hardware
    level = source.choice([0, 0.01, 1, 10, 50, 75, 100])
    fade = source.choice(["0", "50ms", "1s"])
    roll = source.random()
    if roll < 0.4:
        lines = [f"on {level} {fade}", f"set {level} {fade}", "on", f"off {fade}", "clear", "clear"]
        simulation.command(source.choice(lines))
    elif roll < 0.52:
        string = source.randint(1, STRINGS[chip])
        broken.add(string)
        break_string(simulation, source.choice(["open", "short", "ground"]), string)
    elif roll < 0.7:
        kinds = ["vout-short", "overtemp", "adc-gone", "i2c-stuck"]
        hardware.inject(source.choice(kinds + ["dac-gone"] * (chip in DAC_CHIPS)))
    elif roll < 0.75:
        hardware.set_supply(2)
    elif roll < 0.78:
        simulation.reset()
        say(simulation, "watch on")
    else:
        hardware.repair()
        hardware.set_supply(simulation.board.supply.vin)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("chip", CHIPS)
def test_random_faults_and_repairs(chip, seed):
    source = random.Random(f"{chip} {seed}")
    simulation = simulate(chip, seed)
    hardware = simulation.hardware
    say(simulation, "watch on", "on 50")
    wait_for_state(simulation, "on")
    broken = set()
    for _ in range(30):
        disturb(simulation, chip, source, broken)
        simulation.wait(source.choice([1, 10, 100, 400, 1500]))
    assert not hardware.violations
    assert {int(name[-1]) for name in reported(simulation) if ":" in name} <= broken

    hardware.repair()
    hardware.set_supply(simulation.board.supply.vin)
    simulation.wait(1000)
    say(simulation, "clear", "on 100 0")
    wait_for_state(simulation, "on")
    simulation.wait(1500)
    assert faults(simulation) == set()
    assert min(hardware.string_light) > 0.9
    assert simulation.watchdog_resets == 0
    assert not hardware.violations
