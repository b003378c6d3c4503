"""Instruments that watch a simulation from outside, and the curves that light should follow."""

from backlit_tools.sim.pins import duty_of
from backlit_tools.sim.terminal import parse_pairs
from rig import ENABLE_PINS, say, simulate, wait_for_state


def cie1931(level):
    """CIE 15: luminance from lightness."""
    return ((level + 16) / 116) ** 3 if level > 8 else level * 27 / 24389


def lightness(light):
    return 116 * light ** (1 / 3) - 16 if light > 216 / 24389 else light * 24389 / 27


def info(simulation):
    return parse_pairs(simulation.command("info")[-1])


def due_light(simulation, level):
    """What the manual promises at this level, given the ratio that the board states."""
    curve = simulation.board.dimming.curve
    gamma = 1 if curve == "linear" else curve
    shape = cie1931(level) if curve == "cie1931" else (level / 100) ** gamma
    floor = 1 / float(info(simulation)["ratio"])
    return floor + (1 - floor) * shape * (level > 0.01) if level else 0


def ready(board, seed=None):
    """Off, and long enough after boot for the chip to have discharged."""
    simulation = simulate(board, seed)
    simulation.wait(2700 if simulation.board.chip == "bd9420f" else 600)
    return simulation


def settle(simulation, state="on", ms=150):
    wait_for_state(simulation, state, 15_000)
    simulation.wait(ms)


def light_at(simulation, level):
    say(simulation, f"set {level} 0")
    simulation.wait(30)
    settle(simulation, ms=30)
    return simulation.hardware.light


def duties(simulation):
    return {name: duty_of(signal) for name, signal in simulation.pin_signals().items()}


def assert_healthy(simulation):
    assert simulation.hardware.violations == []
    status = simulation.status()
    assert (status["faults"], status["retries"]) == ("none", "0"), simulation.command("log")


class Scope:
    """Records the light after every step, and every change of a control pin. Times are in ms."""

    def __init__(self, simulation):
        self.times = []
        self.strings = []
        self.edges = []
        simulation.observers.append(self._sample)
        simulation.pin_listeners.append(self._note_edge)

    def _sample(self, simulation):
        self.times.append(simulation.now_us / 1000)
        self.strings.append(simulation.hardware.string_light)

    def _note_edge(self, time_ns, name, signal):
        self.edges.append((time_ns / 1e6, name, signal))

    @property
    def lights(self):
        return [sum(strings) / len(strings) for strings in self.strings]

    def enables(self, level):
        """When the enable pin went to this level."""
        return [ms for ms, name, to in self.edges if name in ENABLE_PINS.values() and to is level]

    def per_period(self, period_ms, string=None):
        """The mean light in each PWM period's length of time, which is all that an eye can see."""
        lights = self.lights if string is None else [row[string] for row in self.strings]
        means, area, start_ms = [], 0.0, self.times[0]
        for before_ms, ms, light in zip(self.times, self.times[1:], lights, strict=False):
            area += light * (ms - before_ms)
            if ms - start_ms >= period_ms:
                means.append(area / (ms - start_ms))
                area, start_ms = 0.0, ms
        return means
