"""Judges the converter's output as a whole: shorted, stopped, or driven to its limit.

VOUT and the LED pins must agree, where both are tapped, so that one bad tap stops nothing.
"""

from backlit import faults
from backlit.diagnosis.vout import SINKING_MV, Vout
from backlit.units import VOUT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.diagnosis.limits import Limits
    from backlit.diagnosis.panel import Panel
    from backlit.sensing.taps import Taps

_SHORT_MS = 40  # VOUT's reading trails the supply's by less, when that has just come back
_STALL_MS = 300  # outlasts a shaken connector, and a converter that is catching up
_NO_START_MS = 800


class Output:
    def __init__(
        self, chip: "Chip", limits: "Limits", taps: "Taps", vout: Vout, panel: "Panel"
    ) -> None:
        self._limits = limits
        self._mv = taps.mv
        self._vout = vout
        self._panel = panel
        self._discharges = chip.discharges_vout
        self._latch_ms = int(1000 * chip.ground_latch_s)
        self.begin()

    def begin(self) -> None:
        self.has_doubt = False
        self.was_at_limit = False
        self._has_regulated = False
        self._was_flagged_first = False
        self.level_ms = 0  # for how long VOUT has stood still in start-up, with every pin up
        self._level_mv = self._highest_mv = 0
        self._short_ms = self._stall_ms = self._lifted_ms = 0

    def judge(self, led_flag: int, is_started: bool, elapsed_ms: int) -> int:
        """Weigh one round of readings, and return a fault of the whole driver, or 0."""
        panel = self._panel
        is_at_limit = self._vout.mv > self._limits.trip_mv
        self.was_at_limit = self.was_at_limit or is_at_limit
        if 0 <= self._mv[VOUT] < self._limits.shorted_vout_mv:
            self.has_doubt = True
            return self._count_collapse(led_flag, is_started, elapsed_ms)
        self._short_ms = 0
        if not is_started:
            self._watch_rise(elapsed_ms)
            return 0
        self.has_doubt = self._has_stopped()
        if self.has_doubt:
            self._stall_ms += elapsed_ms
            if self._stall_ms >= (_STALL_MS if self._has_regulated else _NO_START_MS):
                return self._name_stall()
        elif panel.is_regulating or not panel.is_seen:
            self._stall_ms = max(0, self._stall_ms - elapsed_ms)
            self._has_regulated = True
            self.was_at_limit = is_at_limit
        return 0

    def _watch_rise(self, elapsed_ms: int) -> None:
        # A grounded string, too, makes VOUT level off, so every pin must be seen up.
        panel = self._panel
        level_mv = self._mv[VOUT] if self._mv[VOUT] >= 0 else panel.groups[0][0].level_mv
        is_still = abs(level_mv - self._level_mv) < self._limits.step_mv
        if is_still and panel.are_all_up and panel.is_regulating:
            self.level_ms += elapsed_ms
        else:
            self._level_mv = level_mv
            self.level_ms = 0

    def is_overstressed(self, elapsed_ms: int) -> bool:
        """Has a chip that isolates no string been driving VOUT up for an open one?"""
        panel = self._panel
        is_so = panel.is_lifted or self._vout.has_jumped
        if panel.low_reason:
            is_so = is_so or self._vout.is_lifted  # with no low pin, that may be a cold panel
        elif not panel.is_partly_seen:
            is_so = False
        self._lifted_ms = self._lifted_ms + elapsed_ms if is_so else 0
        return self._lifted_ms >= _STALL_MS

    def _has_stopped(self) -> bool:
        panel = self._panel
        limits = self._limits
        vout_mv = self._vout.mv
        if vout_mv < 0:
            return panel.is_seen and (panel.is_dark or (panel.is_floating and not panel.low_reason))
        if not panel.is_seen:  # one sign alone must be beyond doubt
            return vout_mv < max(limits.least_string_mv, limits.idle_vout_mv)
        if panel.may_be_dark and self._vout.is_too_low:
            return True
        if panel.is_dark and (self.was_at_limit or self._vout.is_lifted):
            return True
        self._highest_mv = max(self._highest_mv, vout_mv)
        if not self._vout.has_past:
            return panel.is_sagging and vout_mv < self._highest_mv - limits.lit_spread_mv
        return (panel.is_floating or panel.is_sagging) and self._vout.fall_mv > SINKING_MV

    def _name_stall(self) -> int:
        if self.was_at_limit and self._panel.may_be_dark:
            return faults.OVERVOLTAGE
        return faults.DRIVER if self._has_regulated else faults.NO_START

    def _count_collapse(self, led_flag: int, is_started: bool, elapsed_ms: int) -> int:
        if not self._short_ms:
            self._was_flagged_first = led_flag > 0  # so a string, not VOUT, stopped the chip
        # In start-up the pins are dark in any case, so they are no second sign yet.
        if is_started or not (self._discharges or self._panel.is_seen):
            self._short_ms += elapsed_ms
        if self._panel.is_seen and not self._panel.is_dark:
            return 0
        if not self._discharges:  # a boost's output never falls below its supply
            return faults.VOUT_SHORT if self._short_ms >= _SHORT_MS else 0
        # This output starts from zero, and returns there whenever the chip stops. The chip flags
        # a short once its counter has run out, and heat not at all.
        if self._short_ms < self._latch_ms + (_STALL_MS if self._panel.has_suspect else _SHORT_MS):
            return 0
        if led_flag < 0 or self._was_flagged_first:
            has_hit_limit = self.was_at_limit and not self._has_regulated
            return faults.OVERVOLTAGE if has_hit_limit else faults.DRIVER
        return faults.VOUT_SHORT if led_flag else faults.OVERCURRENT_OR_THERMAL
