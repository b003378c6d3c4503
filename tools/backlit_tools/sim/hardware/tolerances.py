"""Draws one real board from the tolerances of its parts."""

from collections.abc import Mapping
from random import Random

from backlit_tools.boardfile.model import Board

RESISTOR_TOLERANCE = 0.01


class Draw:
    """Each value depends only on the seed and its own name. With no seed it is typical."""

    def __init__(
        self, board: Board, seed: int | None, readings: Mapping[str, bool] | None = None
    ) -> None:
        self._parts = board.parts
        self._seed = seed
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
        return self.around(name, marked, self._parts["capacitor_tolerance"])

    def reading(self, name: str, usual: bool) -> bool:
        """Which way this chip behaves where its datasheet can be read in two ways."""
        if name in self._readings:
            return self._readings[name]
        source = self.source(name)
        return usual if source is None else source.random() < 0.5
