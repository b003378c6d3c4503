"""The half of a chip that watches its pins, supply and analog input, and judges the host."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import ClassVar

from backlit_tools.schema.model import Board, Pin

from ..rules import GRACE_NS, Rules
from ..timing import LONG_AGO, Clock
from ..waveform import Waveform
from .host_rules import PulseLimits, outside

STRAP_LEVELS: dict[object, bool] = {"high": True, "low": False}


class ChipInputs(ABC):
    ENABLE: ClassVar[str]
    PWMS: ClassVar[tuple[str, ...]]
    OTHER_PINS: ClassVar[tuple[str, ...]] = ()
    SUPPLY_V: ClassVar[tuple[float, float]]  # the operating range

    pulse_limits: PulseLimits
    lock_out_v: float
    lock_out_release_v: float

    def __init__(self, board: Board, clock: Clock, rules: Rules) -> None:
        self.board = board
        self.clock = clock
        self.rules = rules
        self.pins: dict[str, Waveform] = {}
        on_gpio: dict[Pin, Waveform] = {}  # pins that one GPIO drives are one wire
        for name in (self.ENABLE, *self.PWMS, *self.OTHER_PINS):
            wired_to = board.pins.get(name, "low")
            pin = Waveform(name, STRAP_LEVELS.get(wired_to))
            self.pins[name] = pin if pin.strapped else on_gpio.setdefault(wired_to, pin)
        self.enable = self.pins[self.ENABLE]
        self.pwms = [self.pins[name] for name in self.PWMS]
        self.dac_v: float | None = None
        self.host_sees_supply: Callable[[], bool] = lambda: False

    def power_up(self) -> None:
        self.supplied = False  # above the lock-out
        self.running = False  # enabled and supplied
        self.judge_start = False  # the host knows of this start, so its rules apply
        self.program_over = False  # since enable last rose
        self.fault_happened = False  # likewise; a supply out of range is one
        self.started_ns = self._locked_out_ns = LONG_AGO
        self._raised_without_supply = False
        self.supply_changed()

    def supply_changed(self) -> None:
        was_supplied = self.supplied
        self.supplied = self.vcc_v > (self.lock_out_v if was_supplied else self.lock_out_release_v)
        if was_supplied and not self.supplied:
            self._locked_out_ns = self.clock.ns
        if self.supply_problem() or self.vin_v < self.board.supply.vin_min:
            self.fault_happened = True
        # The chip restarts by itself after a dip. The host answers for that only if it could see.
        seen = self.host_sees_supply() and self.clock.ns - self._locked_out_ns >= GRACE_NS
        self._update_running(judge=seen)
        self._check_supply()

    def set_dac(self, volts: float | None) -> None:
        self.dac_v = volts
        self.check_analog()

    def pin_changed(self, pin: Waveform, was_duty: float, since_ns: int) -> None:
        """since_ns is when the pin's former level began, if that was a steady one."""
        rose = bool(pin.duty) and not was_duty
        lasted_ns = self.clock.ns - since_ns
        if rose and self.supply_problem():
            self._raised_without_supply = True
        if pin is self.enable:
            self._enable_changed(rose, lasted_ns)
        elif pin in self.pwms:
            self._check_pulses(pin, was_duty, lasted_ns)
        if rose:
            self.pin_rose(pin, since_ns)
        if rose or not pin.duty:
            self._check_supply()

    def low_for_ns(self, pin: Waveform) -> int:
        """How long a pin has been low with the chip running, or is low between its pulses."""
        if pin.pulsing:
            return pin.period_ns - pin.high_ns
        return 0 if pin.duty else self.clock.ns - max(pin.steady_since_ns, self.started_ns)

    def check_analog(self) -> None:
        self.rules.hold("analog-range", self.analog_problem() if self.awake else None)

    def _enable_changed(self, rose: bool, low_ns: int) -> None:
        if self.enable.pulsing:
            self.rules.trip("restart", f"{self.enable.label} is pulsed, and cannot dim this chip")
        elif rose and (problem := self.restart_problem(low_ns)):
            self.rules.trip("restart", problem)
        if rose:
            self.program_over = self.fault_happened = False
        self._update_running(judge=True)

    def _update_running(self, judge: bool) -> None:
        running = self.supplied and bool(self.enable.duty)
        if running != self.running:
            self.running = running
            self.judge_start = judge and running
            if running:
                self.started_ns = self.clock.ns
                self.reset()
            else:
                self.stopped()
        self.check_analog()

    def _check_pulses(self, pin: Waveform, was_duty: float, lasted_ns: int) -> None:
        limits = self.pulse_limits
        self.rules.hold("pulse-width", limits.width_problem(pin), pin.label)
        self.rules.hold("pwm-frequency", limits.frequency_problem(pin), pin.label)
        toggled = was_duty in (0, 1) and not pin.pulsing
        if toggled and 0 < lasted_ns < self.clock.ns - self.started_ns and self.running:
            problem = limits.stretch_problem(pin, bool(was_duty), lasted_ns)
            self.rules.hold("pulse-width", problem, f"{pin.label} at {was_duty}")

    def _check_supply(self) -> None:
        problem = self.supply_problem()
        high = [pin.label for pin in self.pins.values() if pin.duty and not pin.strapped]
        if not problem or not high:
            self._raised_without_supply = False
        wrong = high and (self._raised_without_supply or self.fed_through_pins())
        if problem and wrong and self.host_sees_supply():
            self.rules.hold("supply", f"{high[0]} is high while {problem}")
        else:
            self.rules.hold("supply", None)

    # What each chip says for itself

    @property
    @abstractmethod
    def vin_v(self) -> float:
        """The coil's supply."""

    @property
    def vcc_v(self) -> float:
        """The chip's own supply."""
        return self.board.supply.vcc or self.vin_v

    @property
    def awake(self) -> bool:
        return bool(self.enable.duty)

    @abstractmethod
    def reset(self) -> None:
        """Clears every latch and begins a start-up."""

    @abstractmethod
    def restart_problem(self, low_ns: int) -> str | None:
        """Why enable may not rise now."""

    def stopped(self) -> None:  # noqa: B027
        """Enable has fallen, or the supply has."""

    def pin_rose(self, pin: Waveform, low_since_ns: int) -> None:  # noqa: B027
        """A pin has left a steady low."""

    def analog_problem(self) -> str | None:
        return None

    def supply_problem(self) -> str | None:
        return outside("the supply", self.vcc_v, *self.SUPPLY_V, "V")

    def fed_through_pins(self) -> bool:
        """Whether a pin that is already high does harm at this supply."""
        return False
