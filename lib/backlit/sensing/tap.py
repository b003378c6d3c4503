"""One analog input: its scale, its zero, its noise, and the filter that its samples go through."""

from backlit.units import UNKNOWN

DIVIDER_TOLERANCE = 0.04  # two resistors of 2%
OFFSET_MV = 5  # pick-up and offset at the ADC, either way

# An ADS1x15 draws current only while it converts an input: this resistance, to this voltage.
_ADS_INPUT_OHMS = 4.3e6
_ADS_INPUT_V = 0.5
_CONVERTED_SHARE = 0.14  # of the time, which is what a filter capacitor lets the load count for
_SMOOTH_S = 0.002  # a filter this slow holds through a conversion
_WORST_OFFSET_MV = 25
_LEAST_JUMP_MV = 200
_LOWEST_MV = -500  # no node is negative: noise can read this low, and two spikes in a row far lower


def gain(divider: "dict[str, float]") -> float:
    """Volts at the node for each volt at the ADC."""
    return 1 + divider["top"] / divider["bottom"] if "bottom" in divider else 1


def lag_s(divider: "dict[str, float]") -> float:
    """The filter's time constant."""
    return divider.get("filter", 0) * divider.get("top", 0) / gain(divider)


class Tap:
    """Everything is in millivolts at the node."""

    def __init__(
        self,
        index: int,
        divider: "dict[str, float]",
        range_mv: float,
        mv: "list[int]",
        mean_mv: "list[int]",
    ) -> None:
        """It keeps its place, `index`, in both lists up to date."""
        self.index = index
        self._mv = mv
        self._mean_mv = mean_mv
        self.is_known = False
        self.newest = self.older = self.oldest = UNKNOWN  # the last three samples
        self._mean_4 = 0
        node_gain = gain(divider)
        # 32 times the mean distance of a sample from the median. Until it is measured, the worst.
        self.noise_32 = int(20 * OFFSET_MV * node_gain)
        self._zero = 0
        if "bottom" in divider and "pin" not in divider:
            load = divider["top"] / _ADS_INPUT_OHMS
            load *= _CONVERTED_SHARE if lag_s(divider) > _SMOOTH_S else 1
            node_gain += load
            self._zero = int(1000 * _ADS_INPUT_V * load)
        self._scale = round(range_mv * node_gain / 16)
        self._least_zero = self._zero - int(_WORST_OFFSET_MV * node_gain)
        self._most_zero = self._zero + int(OFFSET_MV * node_gain)

    def take(self, sample: int) -> None:
        """Filter a signed 16-bit sample. The median of three rids it of a spike.

        It runs a thousand times a second, so it calls nothing, not even `min` or `abs`.
        """
        sample = (sample * self._scale >> 11) - self._zero
        if not self.is_known:
            self.is_known = True
            self.newest = self.older = sample
            self._mean_4 = sample << 2
        self.oldest = oldest = self.older
        self.older = older = self.newest
        self.newest = median = sample
        if (sample < older) == (sample < oldest):
            median = older if (sample < older) == (older < oldest) else oldest
        # A jump counts for little, so that one real step does not pass for noise.
        noise_32 = self.noise_32
        jump = sample - median if sample > median else median - sample
        if jump > (noise_32 >> 3) + _LEAST_JUMP_MV:
            jump = (noise_32 >> 3) + _LEAST_JUMP_MV
        self.noise_32 = noise_32 + jump - (noise_32 >> 5)
        if median < _LOWEST_MV:
            median = _LOWEST_MV
        self._mean_4 = mean_4 = self._mean_4 + median - (self._mean_4 >> 2)
        self._mv[self.index] = median if median > 0 else 0
        self._mean_mv[self.index] = mean_4 >> 2 if mean_4 > 0 else 0

    def forget(self) -> None:
        self.is_known = False
        self._mv[self.index] = self._mean_mv[self.index] = UNKNOWN

    def learn_zero(self) -> None:
        """Call this while the node may be at 0 V. A reading that an offset explains is one."""
        zero = self._zero + (self._mean_4 >> 2)
        if self.is_known and self._least_zero <= zero <= self._most_zero:
            self._zero += (zero - self._zero) >> 3
