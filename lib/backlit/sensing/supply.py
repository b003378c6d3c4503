"""Says from the `vin` tap whether the driver may run."""

from backlit import faults
from backlit.sensing.taps import Taps
from backlit.units import VIN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.ports.interface import Board

_TAP_ERROR = 0.025
_HYSTERESIS = 0.015


class Supply:
    def __init__(self, board: "Board", chip: "Chip", taps: Taps, listed: "faults.Faults") -> None:
        self.is_out = False
        self._taps = taps
        self._listed = listed
        self._is_tapped = VIN in taps.fitted
        # Stay inside the chip's range by the tap's error, unless the board is built to sit at
        # the very edge of it.
        vin_v = min(max(board["supply"]["vin"], chip.supply_min_v), chip.supply_max_v)
        inside = _TAP_ERROR + _HYSTERESIS
        self._start_low_mv = int(1000 * min(chip.supply_min_v * (1 + inside), vin_v * 0.975))
        self._start_high_mv = int(1000 * max(chip.supply_max_v * (1 - inside), vin_v * 1.025))
        self._stop_low_mv = int(self._start_low_mv * (1 - _HYSTERESIS))
        self._stop_high_mv = int(self._start_high_mv * (1 + _HYSTERESIS))
        self._min_mv = int(1000 * chip.supply_min_v)
        self._max_mv = int(1000 * chip.supply_max_v)
        self._design_low_mv = int(board["supply"]["vin_min"] * 900)
        self._is_weak = False

    def is_ready(self) -> bool:
        """With its ADC lost, the supply is taken on trust, as on a board with no tap."""
        taps = self._taps
        if not self._is_tapped or taps.lost & 1 << VIN:
            return True
        return not self.is_out and self._stop_low_mv <= taps.mv[VIN] <= self._stop_high_mv

    def update(self) -> None:
        vin_mv = self._taps.mv[VIN]
        if not self.is_out and self._stop_low_mv <= vin_mv <= self._stop_high_mv:
            return
        self._is_weak = self._is_weak and 0 <= vin_mv < self._design_low_mv
        is_low = self._is_weak or 0 <= vin_mv < self._start_low_mv
        is_high = vin_mv > self._start_high_mv
        self.is_out = is_low or is_high
        self._listed.track(faults.SUPPLY_LOW, is_low)
        self._listed.track(faults.SUPPLY_HIGH, is_high)

    def allows_drain(self, is_pwm_running: bool) -> bool:
        """PWM may run on while the chip could still be in range, but start only if it seems so."""
        vin_mv = self._taps.mv[VIN]
        slack_mv = vin_mv >> 4 if is_pwm_running else 0
        return vin_mv < 0 or self._min_mv - slack_mv <= vin_mv <= self._max_mv + slack_mv

    def take_blame(self) -> bool:
        """The converter cannot cope. If the supply is under the board's range, wait for that."""
        if 0 <= self._taps.mv[VIN] < self._design_low_mv:
            self._is_weak = self.is_out = True
            self.update()
        return self.is_out
