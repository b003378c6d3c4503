"""A sensor's voltage, held so steady that only a real change moves it.

A running mean takes out most of the noise, and starts afresh after a jump that lasts. The result is
held within a dead band, which widens with the noise that is found on this input.
"""

from backlit.units import UNKNOWN

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board
    from backlit.sensing.taps import Taps

_FINE = 8  # means are in 1/256 mV
_FIRST_NOISE_MV = 15  # until it is measured
_LEAST_JUMP_MV = 40
_JUMP_SAMPLES = 5


def supply_mv(board: "Board", name: str) -> int:
    """What feeds a knob or an NTC: the supply of the ADC that reads it."""
    is_on_mcu = "pin" in board["sensors"][name]
    return round(1000 * (board["mcu"]["logic"] if is_on_mcu else board["adc"]["vdd"]))


class Reading:
    def __init__(
        self, taps: "Taps", index: int, sensor: "Board", window: int, dead_band_mv: int
    ) -> None:
        """The mean is of `window` samples. The dead band is the least one, at the ADC's input."""
        gain = 1 + sensor["top"] / sensor["bottom"] if sensor.get("bottom") else 1
        self.mv = UNKNOWN
        self.has_moved = False  # rather than been read for the first time, or more exactly
        self._taps = taps
        self._index = index
        self._window = window
        self._least_band = round(gain * dead_band_mv) << _FINE
        self._least_jump = round(gain * _LEAST_JUMP_MV) << _FINE
        self._noise = round(gain * _FIRST_NOISE_MV) << _FINE  # comes to 0.7 of the rms
        self._band_eighths = round(8 * 13 / window**0.5)  # of that: over 10 sigma of the mean
        self._round = -1
        self._last_mv = self._older_mv = UNKNOWN
        self._mean = self._count = self._jumps = self._settling = 0

    def update(self) -> bool:
        """Take the tap's sample, if there is a new one. True if `mv` is new."""
        taps = self._taps
        if taps.rounds == self._round:
            return False
        self._round = taps.rounds
        sample, middle, older = taps.mv[self._index], self._last_mv, self._older_mv
        self._last_mv, self._older_mv = sample, middle
        if sample < 0 or middle < 0 or older < 0:
            self._count = 0
            return self.mv != UNKNOWN and self._hold(UNKNOWN << _FINE, False)

        # Noise is how far three samples are from a straight line, so a slope is none.
        noise = self._noise
        jump = self._least_jump + 3 * noise
        bend = abs(sample - 2 * middle + older) << _FINE
        self._noise = noise + ((bend if bend < jump else jump) - noise >> 5)
        sample <<= _FINE
        if not self._count:
            return self._restart(sample, False)
        error = sample - self._mean
        if not -jump <= error <= jump:
            self._jumps += 1
            return self._jumps >= _JUMP_SAMPLES and self._restart(sample, True)
        self._jumps = 0

        is_whole = self._count == self._window
        if not is_whole:
            self._count += 1
        self._mean = mean = self._mean + error // self._count
        drift = abs(mean - (self.mv << _FINE))
        if drift > self._least_band and drift > (noise >> 3) * self._band_eighths:
            if is_whole:
                self._settling = 2 * self._window
            return self._hold(mean, is_whole)
        if not self._settling:
            return False
        # Once it has come to rest, put it in the middle of the dead band.
        self._settling -= 1
        return not self._settling and self._hold(mean, False)

    def _restart(self, mean: int, has_moved: bool) -> bool:
        self._mean = mean
        self._count = 1
        self._settling = self._window
        return self._hold(mean, has_moved)

    def _hold(self, mean: int, has_moved: bool) -> bool:
        self.mv = mean >> _FINE
        self.has_moved = has_moved
        return True
