"""Boards with inputs, and a way to run script lines on them."""

from backlit_tools.sim.session import Session
from rig import simulate, variant

HOST = {"enable": "GP20", "pwm": "GP15", "fault": "GP21"}
HANDS = {"button": "GP16", "up": "GP17", "down": "GP18", "encoder": ["GP19", "GP22"]}
KNOB = {"pin": "GP26"}
AMBIENT = {"pin": "GP27", "points": [["0.2V", 10], ["1V", 50], ["3V", 100]]}
NTC = {"address": 0x4B, "channel": 0, "top": "10k", "r25": "10k", "beta": 3950}


def board_with_everything(chip):
    taps = {"knob": KNOB, "ambient": AMBIENT, "ntc": NTC}
    return variant(chip, control=HOST | HANDS | {"timeout": "20s"}, taps=taps)


def product(*lines, chip="bd81a24", seed=None, harsh=False, **tables):
    """A simulation of the chip's board with these tables changed, after these lines."""
    simulation = simulate(variant(chip, **tables), seed, harsh=harsh)
    play(simulation, *lines)
    return simulation


def play(simulation, *lines):
    """Fails on a failed expectation or a broken chip rule."""
    session = Session(simulation)
    for line in lines:
        session.run_line(line)
    session.conclude()


def lights_over(simulation, ms):
    lights = []
    for _ in range(ms // 5):
        simulation.wait(5)
        lights.append(simulation.hardware.light)
    return lights
