"""Draws one real board from the tolerances of its parts."""

from collections.abc import Mapping
from random import Random

from backlit_tools.schema.model import Board

from .harsh import LEAST_CERAMIC_SHARE, TAP_RESISTOR_TOLERANCE, Range

RESISTOR_TOLERANCE = 0.01
CAPACITOR_TOLERANCE = 0.2


class Draw:
    """Each value depends only on the seed and its own name. With no seed it is typical."""

    def __init__(
        self,
        board: Board,
        seed: int | None,
        readings: Mapping[str, bool] | None = None,
        is_harsh: bool = False,
    ) -> None:
        self.is_harsh = is_harsh
        self._parts = board.parts
        self._capacitor_tolerance = board.parts.get("capacitor_tolerance", CAPACITOR_TOLERANCE)
        self._seed = 0 if seed is None and is_harsh else seed
        self._readings = readings or {}

    def source(self, name: str) -> Random | None:
        return None if self._seed is None else Random(f"{self._seed}:{name}")

    def limit(self, name: str, least: float, typical: float, most: float) -> float:
        source = self.source(name)
        return typical if source is None else source.uniform(least, most)

    def around(self, name: str, typical: float, fraction: float) -> float:
        return self.limit(name, typical * (1 - fraction), typical, typical * (1 + fraction))

    def resistor(self, name: str, ohm: float | None = None) -> float:
        """The board's part of that name, unless its marked value is given."""
        return self.around(name, self._parts[name] if ohm is None else ohm, RESISTOR_TOLERANCE)

    def capacitor(self, name: str, farad: float | None = None) -> float:
        marked = self._parts[name] if farad is None else farad
        return self.around(name, marked, self._capacitor_tolerance)

    def harsh(self, name: str, span: Range, otherwise: float) -> float:
        """Something that varies only in the harsh world."""
        return self.limit(name, span[0], otherwise, span[1]) if self.is_harsh else otherwise

    def tap_resistor(self, name: str, ohm: float) -> float:
        tolerance = TAP_RESISTOR_TOLERANCE if self.is_harsh else RESISTOR_TOLERANCE
        return self.around(name, ohm, tolerance)

    def ceramic(self, name: str, farad: float) -> float:
        """A capacitor that may lose much of its value in the harsh world."""
        if not self.is_harsh:
            return self.capacitor(name, farad)
        tolerance = self._capacitor_tolerance
        return farad * self.limit(name, min(LEAST_CERAMIC_SHARE, 1 - tolerance), 1, 1 + tolerance)

    def reading(self, name: str, usual: bool) -> bool:
        """Which way this chip behaves where its datasheet can be read in two ways."""
        if name in self._readings:
            return self._readings[name]
        source = self.source(name)
        return usual if source is None else source.random() < 0.5
