"""What the wires to the ADC inputs pick up: noise, an offset and the odd spike."""

from random import Random

from . import harsh
from .tolerances import Draw

MOST_V = 1.0


class Pickup:
    def __init__(self, draw: Draw) -> None:
        self.is_silent = not draw.is_harsh
        self._draw = draw
        self._random = draw.source("pick-up") or Random(0)
        self._noise_v = harsh.NOISE_RMS_V if draw.is_harsh else 0.0
        self._spike_chance = harsh.SPIKE_CHANCE if draw.is_harsh else 0.0
        self._offsets_v: dict[object, float] = {}
        self._common_offset_v: float | None = None if draw.is_harsh else 0.0

    def set_noise(self, rms_v: float) -> None:
        if not 0 <= rms_v <= MOST_V:
            raise ValueError(f"the noise is 0 to {MOST_V:g} V, not {rms_v:g} V")
        self._noise_v, self.is_silent = rms_v, False

    def set_offset(self, volts: float) -> None:
        if not abs(volts) <= MOST_V:
            raise ValueError(f"the offset is {-MOST_V:g} to {MOST_V:g} V, not {volts:g} V")
        self._common_offset_v, self.is_silent = volts, False

    def error_v(self, place: object) -> float:
        """What one sample is off by, at the input that `place` names."""
        volts = self._common_offset_v
        if volts is None:
            volts = self._offsets_v.get(place)
        if volts is None:
            volts = self._offsets_v[place] = self._draw.harsh(f"offset {place}", harsh.OFFSET_V, 0)
        if self._noise_v:
            volts += self._random.gauss(0.0, self._noise_v)
        if self._spike_chance and self._random.random() < self._spike_chance:
            volts += self._random.choice((-harsh.SPIKE_V, harsh.SPIKE_V))
        return volts
