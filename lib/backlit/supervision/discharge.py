"""Follows the capacitors after enable has fallen. Timers decide, unless a tap knows better."""

from backlit.clock import whole_ms
from backlit.sensing.tap import gain, lag_s
from backlit.units import REG, VOUT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.ports.interface import Board
    from backlit.sensing.taps import Taps

_TAP_ERROR = 0.05
_ADC_ERROR_MV = 10
# A string is drained at 1% of its current. By then, at the slowest, it has taken the charge that
# this current would in lowering VOUT by a tenth.
_DRAINED_CURRENT = 0.01
_DRAINED_FALL = 0.1


class Discharge:
    def __init__(self, board: "Board", chip: "Chip", taps: "Taps") -> None:
        self._taps = taps
        self._restart_ms = whole_ms(chip.restart_s)
        self._reg_mv = self._reg_lag_ms = self._drain_ms = self._drain_on_ms = 0
        tap = board["taps"].get("reg")
        if tap:
            error_mv = _ADC_ERROR_MV * gain(tap)
            self._reg_mv = int(1000 * chip.restart_reg_v * (1 - _TAP_ERROR) - error_mv)
            self._reg_lag_ms = whole_ms(5 * lag_s(tap)) + 10
        if chip.drain_s:
            leds = board["leds"]
            coulombs = chip.parts["c_out"] * chip.capacitor_max * leds["series"] * leds["vf"]
            self._drain_on_ms = whole_ms(
                coulombs * _DRAINED_FALL / (leds["current"] * _DRAINED_CURRENT)
            )
            self._drain_ms = whole_ms(chip.drain_s)
        self.begin()

    def begin(self) -> None:
        self.wait_ms = self._restart_ms  # until enable may rise
        self._age_ms = self._reg_low_ms = 0
        self._lit_vout_mv = self._taps.mv[VOUT]

    def advance(self, elapsed_ms: int) -> None:
        self._age_ms += elapsed_ms
        self.wait_ms -= elapsed_ms
        taps = self._taps
        # Any sooner, and the reading could be from before the regulator rose.
        is_low = self._age_ms > self._reg_lag_ms and 0 <= taps.mv[REG] < self._reg_mv
        self._reg_low_ms = self._reg_low_ms + min(elapsed_ms, 5) if is_low else 0
        if self._reg_low_ms > 2 * taps.round_ms + 5:  # so that one sample decides nothing
            self.wait_ms = 0
            self._age_ms = max(self._age_ms, self._drain_ms)

    def is_drained(self, duty: int) -> bool:
        """Can the LEDs, at this duty in the dimmest zone, take no more from VOUT?"""
        if self._age_ms >= self._drain_ms:
            return True
        # No knee voltage can be trusted, so the tap only confirms that VOUT has come down.
        has_fallen = 0 <= self._taps.mv[VOUT] < self._lit_vout_mv - (self._lit_vout_mv >> 4)
        return has_fallen and self._age_ms * (duty >> 8) >> 8 >= self._drain_on_ms
