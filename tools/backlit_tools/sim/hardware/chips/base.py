"""What the models share: the sinks, the converter and the order of a step."""

from abc import abstractmethod
from collections.abc import Sequence
from math import inf
from typing import ClassVar
from zlib import crc32

from backlit_tools.schema.model import Board

from ..converter import Converter
from ..leds import LedString
from ..panel import Panel
from ..power import PowerStage
from ..rules import Rules
from ..timing import MS, Clock
from ..tolerances import Draw
from .inputs import ChipInputs
from .networks import Regulator

UNDEFINED_FLIP_NS = 3 * MS


class Chip(ChipInputs):
    CHANNELS: ClassVar[int] = 0  # or as many as the strings need
    CURRENT_ACCURACY: ClassVar[float]
    PIN_DROP_V: ClassVar[float] = 0.0
    FAULT_PINS: ClassVar[tuple[str, ...]] = ()
    READINGS: ClassVar[tuple[str, ...]] = ()

    headroom_v: float  # where the converter holds the lowest pin
    short_v: float = inf  # a pin above this is taken for a shorted string's

    def __init__(self, board: Board, draw: Draw, clock: Clock, rules: Rules) -> None:
        super().__init__(board, clock, rules)
        self.draw = draw
        self.panel = Panel(board, draw, self.CHANNELS, self.CURRENT_ACCURACY, self.PIN_DROP_V)
        strings = self.panel.strings
        for string in strings:
            string.pwm = self.pwms[0]
        self.fitted = strings[: board.leds.strings]
        self.unused = strings[board.leds.strings :]
        self.regulator: Regulator | None = None
        self.hot = False  # in thermal shutdown
        self.stale = True  # something has changed since the sinks were last set
        self._shown = False  # currents and pins are up to date with the sinks
        self.settled = False  # nothing will change until an input does
        self.busy = False  # a ramp or a counter ran in this step
        self.build()

    def build_stage(
        self,
        peak_a: float | None,
        switching_hz: float,
        most_duty: float,
        marked_farad: float | None = None,
    ) -> None:
        converter = Converter(self.board, peak_a, switching_hz, most_duty)
        farad = self.draw.ceramic("c_out", marked_farad or self.board.parts["c_out"])
        self.stage = PowerStage(self.panel, converter, farad, 1 / self.board.dimming.frequency)

    def sensed_peak_a(self, least_v: float, typical_v: float, most_v: float) -> float | None:
        if "r_cs" not in self.board.parts:
            return None
        return self.draw.limit("ocp", least_v, typical_v, most_v) / self.draw.resistor("r_cs")

    def build_ovp(self, trip_v: float, hysteresis_v: float) -> float:
        """Fits the divider on the OVP pin, and returns VOUT for each volt on that pin."""
        bottom_ohm = self.draw.resistor("r_ovp_bottom")
        total_ohm = self.draw.resistor("r_ovp_top") + bottom_ohm
        self.stage.bleed_siemens += 1 / total_ohm
        self.stage.trip_v = trip_v * total_ohm / bottom_ohm
        self.stage.release_v = (trip_v - hysteresis_v) * total_ohm / bottom_ohm
        return total_ohm / bottom_ohm

    @property
    def vin_v(self) -> float:
        return self.stage.vin_v

    def power_up(self) -> None:
        self.stage.empty()
        self.reset()
        if self.regulator:
            self.regulator.volts = 0.0
        super().power_up()
        self.refresh()

    def reset(self) -> None:
        self.latched = False  # everything is off until enable is cycled
        self.stale = True
        for string in self.panel.strings:
            string.isolated = False
            string.pull_up_v = 0.0
        if self.regulator:
            self.regulator.volts = self.regulator.full_v

    def repair(self) -> None:
        if self.damaged():
            self.fault_happened = True
        self.hot = self.stage.shorted = False
        for string in self.fitted:
            string.repair()

    def damaged(self) -> bool:
        broken = any(s.broken or s.grounded or s.shorted or s.leak_ohm for s in self.fitted)
        return broken or self.hot or self.stage.shorted

    def isolate(self, string: LedString, pull_up_v: float = 0.0) -> None:
        string.isolated = self.stale = True
        string.pull_up_v = pull_up_v

    def latch_off(self) -> None:
        self.latched = self.stale = True
        self.judge_start = False

    def undefined_level(self, name: str) -> bool:
        """What a fault pin shows while it means nothing: it wanders."""
        return crc32(f"{name}{self.clock.ns // UNDEFINED_FLIP_NS}".encode()) % 5 < 2

    def count_ran_out(self, low: Sequence[LedString], count_s: float) -> None:
        """The chip gives up on these low pins. That is the host's doing if VOUT was only late."""
        stage = self.stage
        late = low and not stage.overloaded and not stage.overvoltage and not self.panel.dead
        reachable = self.panel.needed_v < min(stage.trip_v, stage.reach_v)
        if late and reachable and not self.fault_happened and not self.damaged():
            self.fault_happened = True  # what follows from it is not counted again
            self.rules.trip(
                "vout-late",
                f"VOUT had charged only to {stage.vout_v:.1f} V when the chip's "
                f"{count_s * 1e3:.3g} ms count of a low LED pin ran out",
            )

    def full_vout_v(self) -> float:
        """What the highest string needs at the board's current."""
        highest_v = max(string.voltage(self.board.leds.current) for string in self.fitted)
        return highest_v + self.panel.drop_v + self.full_headroom_v()

    def full_headroom_v(self) -> float:
        return self.headroom_v

    def feedback_v(self) -> float:
        """Where the feedback loop pushes VOUT: a pin stuck at 0 V asks for ever more."""
        return inf if self.panel.dead else self.panel.needed_v

    def refresh(self) -> None:
        if self.stale:
            self._apply_inputs()
        if not self._shown:
            self._shown = True
            self.stage.refresh()

    def step(self, dt_ns: int) -> None:
        """Moves on to the clock's time, which is dt_ns after the last step."""
        if self.stale:
            self._apply_inputs()
        dt_s = dt_ns * 1e-9
        self.busy = False
        self.stage.work = 0.0
        working = self.running and not self.hot and not self.latched
        if working:
            self.convert(dt_ns)
        self.stage.step(dt_s)
        self._shown = True
        if working:
            self.protect(dt_s)
        if self.regulator and self.regulator.volts and not self.running:
            self.regulator.decay(dt_s)
            self.busy = True
        self.watch(dt_s)
        self.settled = not (self.busy or self.stale or self.stage.moving)

    def _apply_inputs(self) -> None:
        self.stale = self._shown = False
        if self.hot:
            self.judge_start = False
        if self.pwms[0].pulsing:
            self.stage.period_s = self.pwms[0].period_ns * 1e-9
        self.stage.clamp()
        self.drive_sinks()
        self.panel.configure(self.headroom_v)
        self.check_analog()

    def drive_sinks(self) -> None:
        current_a = self.current_a()
        on = current_a > 0 and self.sinks_on()
        for string in self.panel.strings:
            string.set_a = current_a * string.gain
            string.duty = string.pwm.duty if on and string.pwm and not string.isolated else 0.0

    def stopped(self) -> None:
        for string in self.panel.strings:
            string.pull_up_v = 0.0

    # What each chip says for itself

    @abstractmethod
    def build(self) -> None:
        """Draws the chip's limits and fits its parts."""

    @abstractmethod
    def current_a(self) -> float:
        """The current law."""

    @abstractmethod
    def convert(self, dt_ns: int) -> None:
        """Sets the power stage's work and goal for this step."""

    @abstractmethod
    def protect(self, dt_s: float) -> None:
        """Runs the protections on the outcome of the step."""

    @abstractmethod
    def watch(self, dt_s: float) -> None:
        """Runs what goes on in every state, such as rules with a deadline."""

    def sinks_on(self) -> bool:
        return self.running and not self.hot and not self.latched

    def fault_pin(self, name: str) -> bool:
        """The level of one of FAULT_PINS."""
        raise KeyError(name)
