"""Says from the `vin` tap whether the driver may run."""

from backlit import faults
from backlit.sensing.tap import DIVIDER_TOLERANCE, OFFSET_MV, gain
from backlit.units import VIN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.chips.base import Chip
    from backlit.ports.interface import Board
    from backlit.sensing.tap import Tap
    from backlit.sensing.taps import Taps

_HYSTERESIS = 0.015
_SPIKE_MV = 600  # a spike counts as noise for no more than this
_WEAK_SHARE = 0.9  # of `vin_min`: under this, a converter that gives out is not to blame


class Supply:
    def __init__(self, board: "Board", chip: "Chip", taps: "Taps", listed: "faults.Faults") -> None:
        self.is_out = False
        self._mv = taps.mv
        self._taps = taps
        self._tap = taps.by_index.get(VIN)
        self._listed = listed
        self._is_weak = False
        self._rounds = self._noise_16 = 0
        self._samples = 0  # in the tap's filter, up to all three

        supply = board["supply"]
        least_v, most_v = chip.supply_min_v, chip.supply_max_v
        if supply.get("vcc"):  # the tap is on the coil's supply, which the chip does not limit
            least_v, most_v = supply["vin_min"] / 2, 2 * supply["vin_max"]
        self._least_mv = int(1000 * least_v)
        self._most_mv = int(1000 * most_v)
        # Stay inside the chip's range by the tap's error, unless the board is built to work at
        # the very edge of it. Then the error goes the other way, so that it is not left dark.
        offset_v = OFFSET_MV * gain(board["taps"].get("vin", {})) / 1000
        low, high = 1 - DIVIDER_TOLERANCE, 1 + DIVIDER_TOLERANCE
        low_v = min(least_v * high, max(supply["vin_min"], least_v) * low - offset_v)
        high_v = max(most_v * low, min(supply["vin_max"], most_v) * high + offset_v)
        self._start_low_mv = int(1000 * low_v)
        self._start_high_mv = int(1000 * high_v)
        self._stop_low_mv = int(self._start_low_mv * (1 - _HYSTERESIS))
        self._stop_high_mv = int(self._start_high_mv * (1 + _HYSTERESIS))
        self._weak_mv = int(1000 * supply["vin_min"] * _WEAK_SHARE)

    def is_ready(self) -> bool:
        """With its ADC lost, the supply is taken on trust, as on a board with no tap."""
        tap = self._tap
        if not tap or self._taps.lost & 1 << VIN:
            return True
        return not self.is_out and self._stop_low_mv <= tap.newest <= self._stop_high_mv

    def update(self) -> None:
        if self._rounds != self._taps.rounds and self._tap:
            self._rounds = self._taps.rounds
            self._samples = min(self._samples + 1, 3) if self._tap.is_known else 0
            self._follow_noise(self._tap)
        vin_mv = self._mv[VIN]
        if not self.is_out and (
            self._stop_low_mv <= vin_mv <= self._stop_high_mv or not self._has_surely_left()
        ):
            return
        self._is_weak = self._is_weak and 0 <= vin_mv < self._weak_mv
        is_low = self._is_weak or 0 <= vin_mv < self._start_low_mv
        is_high = vin_mv > self._start_high_mv
        self.is_out = is_low or is_high
        self._listed.track(faults.SUPPLY_LOW, is_low)
        self._listed.track(faults.SUPPLY_HIGH, is_high)

    def _follow_noise(self, tap: "Tap") -> None:
        """Noise parts all three samples, and a real step only two, however often it comes."""
        jump_mv = min(abs(tap.newest - tap.older), abs(tap.older - tap.oldest))
        self._noise_16 += min(jump_mv, (self._noise_16 >> 2) + _SPIKE_MV) - (self._noise_16 >> 4)

    def _has_surely_left(self) -> bool:
        """Are three samples in a row out of range, by more than their noise and scatter?"""
        tap = self._tap
        if not (tap and tap.is_known and self._samples == 3):
            return False
        lowest = min(tap.newest, tap.older, tap.oldest)
        highest = max(tap.newest, tap.older, tap.oldest)
        slack_mv = (3 * self._noise_16 >> 4) + (highest - lowest >> 1)
        return highest + slack_mv < self._stop_low_mv or lowest - slack_mv > self._stop_high_mv

    def allows_drain(self, is_pwm_running: bool) -> bool:
        """PWM may run on while the chip could still be in range, but start only if it seems so."""
        vin_mv = self._mv[VIN]
        slack_mv = vin_mv >> 4 if is_pwm_running else 0
        return vin_mv < 0 or self._least_mv - slack_mv <= vin_mv <= self._most_mv + slack_mv

    def take_blame(self) -> bool:
        """The converter cannot cope. If the supply is under the board's range, wait for that."""
        if 0 <= self._taps.mean_mv[VIN] < self._weak_mv:
            self._is_weak = self.is_out = True
            self.update()
        return self.is_out
