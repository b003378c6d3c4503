"""Someone who types, waits, resets and pulls the supply at random."""

from collections import deque
from random import Random

from backlit_tools.boardfile import Board
from backlit_tools.sim.simulation import Simulation

SUPPLY_MIN_V = {"bd93942f": 9, "bd9420f": 9, "bd6592muv": 2.7, "bd81a24": 4.5, "bd6142amuv": 4.2}
_SHORTEST_DIP_MS = 12  # a shorter one may fall between two readings of the supply
_FADES = ("", "", " 0", " 0", " 0", " 3ms", " 20ms", " 100ms", " 500ms", " 2s")
_WAITS_MS = (1, 3, 10, 30, 100, 100, 300, 300, 1000, 1000, 3000)


class RandomUser:
    """Types and waits at random, and notes every fault, refusal and broken rule."""

    def __init__(self, board: Board, seed: int, harsh: bool = False) -> None:
        self.simulation = Simulation(board, seed, harsh)
        self.script: deque[str] = deque(maxlen=30)  # the latest steps, as `backlit sim` takes them
        self.faults: set[str] = set()
        self.refusals: list[str] = []
        self.commands = 0
        self._random = Random(f"{board.chip}:{seed}")
        self._zones = self.simulation.status().get("zones", "").count(",") + 1
        self.type("watch on")

    def play(self, seconds: float, dips: bool = False, resets: bool = False) -> None:
        """Stops at the first problem, so that `script` ends with what led to it."""
        end_us = self.simulation.now_us + seconds * 1e6
        while self.simulation.now_us < end_us and not self.problems():
            draw = self._random.random()
            if dips and draw < 0.08:
                self._dip()
            elif resets and draw > 0.94:
                self.script.append("@reset")
                self.simulation.reset()
                self.type("watch on")
            else:
                self.type(self._command())
            self.wait(self._pause_ms())

    def problems(self) -> list[str]:
        violations = self.simulation.hardware.violations
        rules = [f"{v.rule} at {v.time_us} us: {v.detail}" for v in violations]
        return sorted(self.faults) + self.refusals + rules

    def type(self, line: str) -> None:
        self.script.append(line)
        self.commands += 1
        closing = self.simulation.command(line)[-1]
        if not closing.startswith("ok"):
            self.refusals.append(f"{line}: {closing}")

    def wait(self, ms: float, allowed: str = "") -> None:
        simulation = self.simulation
        self.script.append(f"@wait {ms}ms")
        simulation.wait(ms)
        told = {line.partition("! fault=")[2] for line in simulation.unasked}
        simulation.unasked.clear()
        self.faults |= (told | set(simulation.program.backlight.faults)) - {"", allowed}

    def _dip(self) -> None:
        board = self.simulation.board
        self._supply(round(SUPPLY_MIN_V[board.chip] * self._random.uniform(0, 0.95), 2))
        self.wait(max(self._pause_ms(), _SHORTEST_DIP_MS), "supply-low")
        if self._random.random() < 0.3:
            self.type(self._command())
        self._supply(board.supply.vin)
        self.wait(50, "supply-low")

    def _supply(self, volts: float) -> None:
        self.script.append(f"@supply {volts}V")
        self.simulation.hardware.set_supply(volts)

    def _pause_ms(self) -> float:
        return round(self._random.choice(_WAITS_MS) * self._random.uniform(0.3, 1), 1)

    def _command(self) -> str:
        random = self._random
        dim, any_level = round(10 ** random.uniform(-2, 1), 2), round(random.uniform(0, 100), 2)
        level = random.choice((0, 0.01, 100, 100, dim, dim, any_level, any_level, any_level))
        fade = random.choice(_FADES)
        choices = [f"on {level}{fade}"] * 4 + [f"set {level}{fade}"] * 7 + [f"off{fade}"]
        choices += ["on", f"set {random.choice('+-')}{random.randint(1, 30)}{fade}"]
        choices.append(random.choice(("status", "taps", "log", "clear", "save")))
        if self._zones > 1:
            choices += [f"zone {random.randint(1, self._zones)} {level}{fade}"] * 6
        return random.choice(choices)
