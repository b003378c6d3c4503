"""VOUT beside its own past. Currents are in 256ths of full."""

from backlit.chips import looks
from backlit.units import VIN, VOUT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.diagnosis.limits import Limits

SINKING_MV = 300  # under its past by this much, VOUT is on its way down


class Vout:
    def __init__(self, limits: "Limits", mean_mv: "list[int]") -> None:
        self.mv = 0
        self.current = 0
        self.has_past = False
        self.current_change = 0  # from its past, in 256ths of the greater
        self.step_mv = 0  # from its past
        self.current_step_mv = 0  # how much of a step the change of current can explain
        self.fall_mv = 0  # under its past, beyond that
        self.signs = 0  # HELD or DRAINED
        self.least_mv = 0  # at which any whole string carries this current
        self.is_too_low = False
        self.has_jumped = False  # up, by more than temperature explains
        self.is_lifted = False  # that, or above anything that whole strings ask for
        self._limits = limits
        self._mean_mv = mean_mv
        self._past_16 = 0  # 16 times its slow mean; 0 with none
        self._past_current_16 = 0
        self._usual_fall_mv = 0  # an overshoot that is dying away keeps VOUT under its past

    def read(self, current: int) -> None:
        limits = self._limits
        self.mv = vout_mv = self._mean_mv[VOUT]
        self.current = current
        # VOUT follows the current, by up to the resistive and most of the logarithmic swing.
        past_16 = self._past_current_16
        change = ((current << 4) - past_16 << 8) // max(current << 4, past_16)
        explained_mv = limits.most_swing_mv * change * 5 >> 11
        self.current_change = abs(change)
        self.current_step_mv = abs(explained_mv)
        self.least_mv = limits.least_vout_mv - (limits.most_swing_mv * (256 - current) * 5 >> 11)
        self.is_too_low = 0 <= vout_mv < max(self.least_mv, limits.idle_vout_mv)

        self.has_past = has_past = vout_mv >= 0 and self._past_16 > 0
        self.step_mv = step_mv = vout_mv - (self._past_16 >> 4) if has_past else 0
        self.fall_mv = min(explained_mv, 0) - step_mv
        self.has_jumped = step_mv > max(explained_mv, 0) + limits.drift_mv
        self.is_lifted = self.has_jumped or vout_mv > min(limits.most_vout_mv, limits.trip_mv)
        # If the string that set VOUT opens, the next highest sets it.
        if (
            self.is_too_low
            or self.fall_mv - self._usual_fall_mv > limits.lit_spread_mv + SINKING_MV
        ):
            self.signs = looks.DRAINED
        else:
            self.signs = looks.HELD if has_past and -step_mv < limits.lit_spread_mv * 3 >> 2 else 0

    def may_be_supply(self) -> bool:
        """A boost that has stopped passes its supply on, so that VOUT holds for no reason."""
        vin_mv = self._mean_mv[VIN]
        return self.mv < self._limits.passed_on_mv and (vin_mv < 0 or self.mv < vin_mv * 17 >> 4)

    def is_up(self) -> bool:
        return self.is_lifted or self.signs == looks.HELD

    def is_steady(self) -> bool:
        return self.signs == looks.HELD and not self.has_jumped

    def learn(self, share: int) -> None:
        self._usual_fall_mv += (max(self.fall_mv, 0) - self._usual_fall_mv) * share >> 8
        current_share = share if self._past_current_16 else 256
        self._past_current_16 += (
            (self.current << 4) - self._past_current_16
        ) * current_share + 128 >> 8
        if self.mv < 0:
            self._past_16 = 0
        else:
            self._past_16 += ((self.mv << 4) - self._past_16) * (
                share if self._past_16 else 256
            ) >> 8

    def forget(self) -> None:
        self._past_16 = self._past_current_16 = self._usual_fall_mv = 0
