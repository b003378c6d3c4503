"""The BD9420F's shutdown: STB falls first, and the LEDs then drain VOUT."""

from ..timing import Counter
from .base import Chip

DRAINED_SHARE = 0.01  # of the board's current, in a string whose PWM is high
BRIGHTNESS_MARGIN = 1.1
REACTION_S = 0.005  # allowed for starting PWM, with two periods for a new duty to take effect
SLOWEST_CLOCK = 0.94  # of the nominal one: the chip's 5% and the resistor's 1%


class DrainRules:
    def __init__(self, chip: Chip, least_a: float) -> None:
        board = chip.board
        self._chip = chip
        self._paused = Counter(REACTION_S)
        self._least_a = board.leds.min_current or least_a * board.leds.channels
        if board.dac is None or board.dimming.mode == "pwm":
            self._least_a = board.leds.current
        self._shortest_s = 4 * board.parts["r_rt"] / (1.5e10 * SLOWEST_CLOCK)
        self._last_lit_a = [0.0] * board.leds.strings
        self._faint_a = DRAINED_SHARE * board.leds.current

    def reset(self) -> None:
        self._paused.elapsed_s = 0.0
        self._chip.rules.hold("drain", None)
        self._chip.rules.hold("drain-brightness", None)

    def note_light(self) -> None:
        self._last_lit_a = [string.set_a * string.duty for string in self._chip.fitted]

    def _allowed_a(self) -> float:
        """The last light, or else the dimmest that the board's way of dimming allows."""
        chip = self._chip
        is_pulsed = chip.board.dimming.mode != "analog"
        floor_a = self._least_a * (self._shortest_s / chip.stage.period_s if is_pulsed else 1)
        floors_a = [floor_a * string.gain / len(string.channels) for string in chip.fitted]
        return sum(map(max, self._last_lit_a, floors_a))

    def check(self, dt_s: float) -> None:
        """Judges the step just made by the VOUT it began with: a bright drain is over in one."""
        chip = self._chip
        vout_v = chip.stage.before_v
        charged = vout_v - chip.panel.drop_v > min([s.voltage(self._faint_a) for s in chip.fitted])
        excused = chip.program_over or chip.fault_happened
        stopped = charged and vout_v > chip.stage.floor_v and not excused and not chip.panel.lit
        problem = None
        self._paused.limit_s = REACTION_S + 2 * chip.stage.period_s
        if self._paused.expired(stopped, dt_s):
            problem = f"PWM is low after STB fell, with VOUT still at {vout_v:.1f} V"
        chip.rules.hold("drain", problem)

        asked_a = sum([string.set_a * string.duty for string in chip.panel.lit])
        problem = None
        if charged and asked_a > BRIGHTNESS_MARGIN * (allowed_a := self._allowed_a()):
            problem = f"the drain is set {asked_a / allowed_a:.3g} times as bright as allowed"
        chip.rules.hold("drain-brightness", problem)
