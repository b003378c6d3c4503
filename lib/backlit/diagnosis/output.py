"""Judges the converter's output as a whole: shorted, stopped, or driven to its limit.

It takes VOUT and the LED pins to agree, wherever both are tapped, so that one bad tap stops nothing.
"""

from backlit import faults
from backlit.chips import looks
from backlit.units import VOUT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.diagnosis.limits import Limits
    from backlit.diagnosis.panel import Panel
    from backlit.sensing.taps import Taps

_SHORT_MS = 12  # after the median, so that it takes three samples
_STALL_MS = 300  # outlasts a shaken connector, and a converter that is catching up
_NO_START_MS = 800
_SINKING_MV = 300  # under its own past by this much, VOUT is on its way down


class Output:
    def __init__(self, chip: "Chip", limits: "Limits", taps: "Taps") -> None:
        self.vout_mv = 0
        self.signs = 0  # HELD or DRAINED
        self.is_lifted = False  # above anything that whole strings ask for
        self.step_mv = 0  # from its past
        self.current_step_mv = 0  # how much of that the change of current can explain
        self._limits = limits
        self._mv = taps.mv
        self._mean_mv = taps.mean_mv
        self._discharges = chip.discharges_vout
        self._latch_ms = int(1000 * chip.ground_latch_s)
        self._past_16 = 0  # 16 times VOUT's slow mean; 0 with none
        self._past_current_16 = 0
        self._current = 0
        self._fall_mv = 0  # under its past, beyond what a lower current explains
        self.begin()

    def begin(self) -> None:
        self.has_doubt = False
        self.was_at_limit = False
        self._has_regulated = False
        self._was_flagged_first = False
        self._short_ms = self._stall_ms = self._lifted_ms = 0

    def read(self, current: int) -> None:
        """Hold VOUT against its own past. `current` is in 256ths."""
        limits = self._limits
        self._current = current
        self.vout_mv = vout_mv = self._mean_mv[VOUT]
        self.is_lifted = vout_mv > min(limits.most_vout_mv, limits.trip_mv)
        self.was_at_limit = self.was_at_limit or vout_mv > limits.trip_mv
        self.signs = self._fall_mv = 0
        if vout_mv < 0 or not self._past_16:
            return
        fall_mv = (self._past_16 >> 4) - vout_mv
        # VOUT follows the current, by up to the resistive and most of the logarithmic swing.
        current_16 = current << 4
        change = (self._past_current_16 - current_16 << 8) // max(self._past_current_16, current_16)
        explained_mv = limits.most_swing_mv * change * 5 >> 11
        self.step_mv = -fall_mv
        self.current_step_mv = abs(explained_mv)
        self._fall_mv = fall_mv - max(explained_mv, 0)
        if fall_mv < min(explained_mv, 0) - limits.drift_mv:
            self.is_lifted = True
        # If the string that set VOUT opens, the next highest sets it.
        if self._fall_mv > limits.lit_spread_mv + _SINKING_MV:
            self.signs = looks.DRAINED
        elif fall_mv < limits.lit_spread_mv * 3 >> 2:
            self.signs = looks.HELD

    def has_past(self) -> bool:
        return self._past_16 > 0 and self.vout_mv >= 0

    def is_up(self) -> bool:
        return self.is_lifted or self.signs == looks.HELD

    def learn(self, share: int) -> None:
        if self.vout_mv < 0:
            self._past_16 = 0
        elif not (self.is_lifted and self._fall_mv < -self._limits.drift_mv):
            share = share if self._past_16 else 256
            self._past_16 += ((self.vout_mv << 4) - self._past_16) * share >> 8
            self._past_current_16 += ((self._current << 4) - self._past_current_16) * share >> 8

    def forget(self) -> None:
        self._past_16 = 0

    def judge(self, panel: "Panel", led_flag: int, is_started: bool, elapsed_ms: int) -> int:
        """Weigh one round of readings, and return a fault of the whole driver, or 0."""
        if 0 <= self._mv[VOUT] < self._limits.shorted_vout_mv:
            self.has_doubt = True
            return self._count_collapse(panel, led_flag, is_started, elapsed_ms)
        self._short_ms = 0
        if not is_started:
            return 0
        self.has_doubt = self._has_stopped(panel)
        if self.has_doubt:
            self._stall_ms += elapsed_ms
            if self._stall_ms >= (_STALL_MS if self._has_regulated else _NO_START_MS):
                return self._name_stall(panel)
        elif panel.is_regulating or not panel.is_seen:
            self._stall_ms = max(0, self._stall_ms - elapsed_ms)
            self._has_regulated = True
            self.was_at_limit = self.was_at_limit and self.vout_mv > self._limits.trip_mv
        return 0

    def is_overstressed(self, panel: "Panel", elapsed_ms: int) -> bool:
        """Has a chip that isolates no string been driving VOUT up for an open one?"""
        is_lifted = self.is_lifted or panel.is_lifted
        is_explained = panel.low_reason or (panel.is_partly_seen and self._is_risen(panel))
        is_so = self._limits.pin_limit_mv and is_lifted and is_explained
        self._lifted_ms = self._lifted_ms + elapsed_ms if is_so else 0
        return self._lifted_ms >= _STALL_MS

    def _is_risen(self, panel: "Panel") -> bool:
        """With the open string's pin untapped, a high VOUT alone might be a cold panel's."""
        return panel.is_lifted or self._fall_mv < -self._limits.drift_mv

    def _has_stopped(self, panel: "Panel") -> bool:
        limits = self._limits
        vout_mv = self.vout_mv
        if vout_mv < 0:
            return panel.is_seen and (panel.is_dark or (panel.is_floating and not panel.low_reason))
        unlit_mv = limits.most_swing_mv * (256 - self._current) * 5 >> 11
        dark_mv = max(limits.least_vout_mv - unlit_mv, limits.idle_vout_mv)
        if not panel.is_seen:  # one sign alone must be beyond doubt
            return vout_mv < max(limits.least_string_mv, limits.idle_vout_mv)
        if panel.may_be_dark and vout_mv < dark_mv:
            return True
        if panel.is_dark and (self.was_at_limit or self.is_lifted):
            return True
        return (panel.is_floating or panel.is_sagging) and self._fall_mv > _SINKING_MV

    def _name_stall(self, panel: "Panel") -> int:
        if self.was_at_limit and panel.may_be_dark:
            return faults.OVERVOLTAGE
        return faults.DRIVER if self._has_regulated else faults.NO_START

    def _count_collapse(
        self, panel: "Panel", led_flag: int, is_started: bool, elapsed_ms: int
    ) -> int:
        if not self._short_ms:
            self._was_flagged_first = led_flag > 0  # so a string, not VOUT, stopped the chip
        if is_started or not self._discharges:
            self._short_ms += elapsed_ms
        if panel.is_seen and not panel.is_dark:
            return 0
        if not self._discharges:  # a boost's output never falls below its supply
            return faults.VOUT_SHORT if self._short_ms >= _SHORT_MS else 0
        # This output starts from zero, and returns there whenever the chip stops. The chip flags
        # a short once its counter has run out, and heat not at all.
        if self._short_ms < self._latch_ms + _SHORT_MS:
            return 0
        if led_flag < 0 or self._was_flagged_first:
            return (
                faults.OVERVOLTAGE
                if self.was_at_limit and not self._has_regulated
                else faults.DRIVER
            )
        return faults.VOUT_SHORT if led_flag else faults.OVERCURRENT_OR_THERMAL
