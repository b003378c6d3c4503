"""The random user, with a host, a hand and the weather beside them."""

from backlit_tools.sim.directives import DirectiveParser
from core.control.product import board_with_everything
from random_user import RandomUser

_HOT_FROM_C = 80  # `thermal.off` is 90, less the hysteresis and the NTC's tolerances
_COOLING_US = 3_000_000


class RandomHost(RandomUser):
    """Also notes any light that the enable pin forbids."""

    def __init__(self, chip, seed):
        super().__init__(board_with_everything(chip), seed, harsh=True)
        self._parser = DirectiveParser(self.simulation.board)
        self._may_be_hot_until_us = 0
        self._low_since_us = 0
        self._has_lit_while_low = False
        self.simulation.observers.append(self._watch)
        self.direct("@input enable 1")

    def direct(self, line):
        self.script.append(line)
        self._parser.parse(line)(self)

    def let_time_pass(self, ms):
        self.simulation.wait(ms)

    def problems(self):
        return super().problems() + ["enabled against the host"] * self._has_lit_while_low

    def wait(self, ms, allowed=""):
        start_us = self.simulation.now_us
        super().wait(ms, allowed)
        if start_us < self._may_be_hot_until_us:
            self.faults.discard("hot")

    def _watch(self, simulation):
        if simulation.hardware.temperature_c > _HOT_FROM_C:
            self._may_be_hot_until_us = simulation.now_us + _COOLING_US
        if simulation.wires.level(simulation.board.control.enable):
            self._low_since_us = simulation.now_us
        elif simulation.now_us - self._low_since_us > 50_000:  # a flash write may come between
            self._has_lit_while_low |= simulation.program.backlight.level > 0

    def _command(self):
        if self._random.random() < 0.8:
            self.direct(self._input())
            return self._random.choice(("status", "status", "status", "toggle", "stop", "auto on"))
        return super()._command()

    def _input(self):
        random = self._random
        duty = random.choice((0, 0.05, 100, round(random.uniform(0, 100), 1)))
        key = random.choice(("button", "up", "down"))
        choices = [f"@input pwm {duty}% {100 * 500 ** random.random():.0f}Hz"] * 3
        choices += ["@input enable 1"] * 3 + ["@input enable 0"]
        choices += [f"@input {key} {random.choice((5, 60, 700))}ms"] * 2
        choices += [
            f"@input encoder {random.choice((-20, -1, 2, 15))} 200ms",
            f"@input knob {random.randint(0, 100)}%",
            f"@input ambient {random.uniform(0, 3.2):.2f}V",
            f"@temperature {random.choice((-30, 25, 60, 78, 95))}C 2s",
        ]
        return random.choice(choices)
