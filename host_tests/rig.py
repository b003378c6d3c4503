"""What the tests of the firmware share: the chips, and a way to wait for things."""

from backlit_tools.sim.simulation import Simulation
from board_variants import variant

CHIPS = ("bd93942f", "bd9420f", "bd6592muv", "bd81a24", "bd6142amuv")
DAC_CHIPS = tuple(chip for chip in CHIPS if chip != "bd81a24")
STRINGS = dict(zip(CHIPS, (4, 6, 6, 4, 8), strict=True))
ENABLE_PINS = dict(zip(CHIPS, ("stb", "stb", "rstb", "en", "enable"), strict=True))


def simulate(board, seed=None, **options):
    return Simulation(variant(board) if isinstance(board, str) else board, seed, **options)


def say(simulation, *lines):
    for line in lines:
        assert simulation.command(line) == ["ok"], line


def wait_until(simulation, is_done, limit_ms=8000, step_ms=1):
    """Return the milliseconds that it took."""
    start_us = simulation.now_us
    while not is_done():
        assert simulation.now_us - start_us < limit_ms * 1000, simulation.command("status")
        simulation.wait(step_ms)
    return (simulation.now_us - start_us) / 1000


def wait_for_state(simulation, state, limit_ms=8000):
    return wait_until(simulation, lambda: simulation.program.backlight.state == state, limit_ms)


def lit(board, level=100, seed=None):
    """A simulation that has started up and settled at this level."""
    simulation = simulate(board, seed)
    assert simulation.command(f"on {level} 0") == ["ok"]
    wait_for_state(simulation, "on")
    simulation.wait(150)
    return simulation
