"""The safe-state rule: enable and PWM go low first at boot, and on every way out."""

from collections.abc import Iterable

from .rules import GRACE_NS, Rules
from .timing import NEVER, Clock
from .waveform import Waveform


def _names(pins: Iterable[Waveform]) -> str:
    return ", ".join(sorted(pin.label for pin in pins))


class SafeState:
    def __init__(self, pins: Iterable[Waveform], clock: Clock, rules: Rules) -> None:
        self._pins = {pin for pin in pins if not pin.strapped}
        self._clock = clock
        self._rules = rules
        self.power_up()

    def power_up(self) -> None:
        self.deadline_ns = NEVER
        self.undriven = set(self._pins)
        self._left_high: set[Waveform] = set()
        self._between_programs = True

    def program_ended(self) -> None:
        self._between_programs = True
        self.undriven = {pin for pin in self._pins if pin.floating}
        self._left_high = {pin for pin in self._pins if pin.duty}
        self.deadline_ns = self._clock.ns + GRACE_NS if self._left_high else NEVER

    def pin_changed(self, pin: Waveform, rose: bool) -> None:
        if rose:
            self.host_acts(f"{pin.label} rose")
            self._between_programs = False
        if not pin.duty:
            self._left_high.discard(pin)
        if not pin.floating:
            self.undriven.discard(pin)
        elif self._between_programs and pin in self._pins:
            self.undriven.add(pin)
        if not self.undriven:
            self._rules.hold("safe-state", None)

    def host_acts(self, action: str) -> None:
        if self.undriven:
            problem = f"{action} before {_names(self.undriven)} had been driven low"
            self._rules.hold("safe-state", problem)

    def deadline_passed(self) -> None:
        self.deadline_ns = NEVER
        if self._left_high:
            self._rules.trip("safe-state", f"the program left {_names(self._left_high)} high")
