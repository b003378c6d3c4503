"""VOUT beside its own past. Currents are in 256ths of full."""

from backlit.chips import looks
from backlit.units import VOUT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.diagnosis.limits import Limits

SINKING_MV = 300  # under its past by this much, VOUT is on its way down


class Vout:
    def __init__(self, limits: "Limits", mean_mv: "list[int]") -> None:
        self.mv = 0
        self.current = 0
        self.has_past = False
        self.step_mv = 0  # from its past
        self.current_step_mv = 0  # how much of a step the change of current can explain
        self.fall_mv = 0  # under its past, beyond that
        self.signs = 0  # HELD or DRAINED
        self.has_jumped = False  # up, by more than temperature explains
        self.is_lifted = False  # that, or above anything that whole strings ask for
        self._limits = limits
        self._mean_mv = mean_mv
        self._past_16 = 0  # 16 times its slow mean; 0 with none
        self._past_current_16 = 0

    def read(self, current: int) -> None:
        limits = self._limits
        self.mv = vout_mv = self._mean_mv[VOUT]
        self.current = current
        self.has_past = vout_mv >= 0 and self._past_16 > 0
        self.step_mv = self.current_step_mv = self.fall_mv = self.signs = 0
        self.has_jumped = False
        if self.has_past:
            self._compare()
        self.is_lifted = self.has_jumped or vout_mv > min(limits.most_vout_mv, limits.trip_mv)

    def _compare(self) -> None:
        limits = self._limits
        self.step_mv = step_mv = self.mv - (self._past_16 >> 4)
        # VOUT follows the current, by up to the resistive and most of the logarithmic swing.
        current_16, past_16 = self.current << 4, self._past_current_16
        change = (current_16 - past_16 << 8) // max(current_16, past_16)
        explained_mv = limits.most_swing_mv * change * 5 >> 11
        self.current_step_mv = abs(explained_mv)
        self.fall_mv = min(explained_mv, 0) - step_mv
        self.has_jumped = step_mv > max(explained_mv, 0) + limits.drift_mv
        # If the string that set VOUT opens, the next highest sets it.
        if self.fall_mv > limits.lit_spread_mv + SINKING_MV:
            self.signs = looks.DRAINED
        elif -step_mv < limits.lit_spread_mv * 3 >> 2:
            self.signs = looks.HELD

    def learn(self, share: int) -> None:
        if self.mv < 0:
            self.forget()
        elif not self.has_jumped:
            share = share if self._past_16 else 256
            self._past_16 += ((self.mv << 4) - self._past_16) * share >> 8
            self._past_current_16 += ((self.current << 4) - self._past_current_16) * share >> 8

    def forget(self) -> None:
        self._past_16 = 0
