"""Brings VOUT back up in time, on a chip that stays enabled in the dark.

Such a chip counts how long an LED pin has been low, goes on counting while PWM is low, and then
gives the string up. It makes no exception for a VOUT that sagged in the dark, or that suited
only the other zones. So a zone that lights is held at a duty that makes up for that in time.
"""

from backlit.units import FULL_DUTY

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.light import Limits


class Recharge:
    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        """A start-up sees to VOUT, for whichever zones it begins with."""
        self.owed_work = 0
        self.held = 0  # a bit for each zone that must stay lit until that work is done
        self.full_ms = 0  # for how long the converter has had whole periods, with nothing owed
        self.lit = -1  # a bit for each zone, the held ones too
        self.is_busy = False  # `lift` has work even while the same zones are lit
        self._age_ms = 0
        self._least_duty = 0  # since the zones were first held
        self._last_duty = 0

    def owe(self, work: int, limits: "Limits") -> None:
        self.owed_work = min(self.owed_work + work, limits.empty_work)

    def lift(self, duties: "list[int]", lit: int, elapsed_ms: int, limits: "Limits") -> None:
        """Count the time since the last call, and raise the duties that need it."""
        elapsed_ms = min(elapsed_ms, 2000)
        if self.held:
            self._count_work(elapsed_ms, limits)
        elif not self.lit:
            self.owe(elapsed_ms * limits.sag_work, limits)
        is_full = self._last_duty == FULL_DUTY and not self.held
        self.full_ms = min(self.full_ms + elapsed_ms, 2000) if is_full else 0

        if lit & ~self.lit:
            self.held |= lit & ~self.lit
            self.owe(limits.zone_work, limits)
            self._age_ms = 0
            self._least_duty = FULL_DUTY
        self.lit = lit | self.held
        if self.held:
            self._hold(duties, limits)
        self._last_duty = max(duties)
        self.is_busy = bool(self.held or not lit or limits.rise_ms)

    def _count_work(self, elapsed_ms: int, limits: "Limits") -> None:
        self._age_ms += elapsed_ms
        self._least_duty = min(self._least_duty, self._last_duty)
        # A duty waits for its period, so the last one does not count.
        if self._age_ms - limits.period_ms > self.owed_work // self._least_duty:
            self.held = self.owed_work = 0

    def _hold(self, duties: "list[int]", limits: "Limits") -> None:
        needed = min(self.owed_work // limits.count_ms + 1, FULL_DUTY)
        # The zones share the converter, so a bright one does the work for all.
        least = max(limits.least_duty, needed if max(duties) < needed else 0)
        for zone in range(len(duties)):
            if self.held >> zone & 1:
                duties[zone] = max(duties[zone], least)
