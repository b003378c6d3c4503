"""A divider and its filter between a node of the board and an ADC input."""

from dataclasses import dataclass
from math import exp, expm1

from .leds import LedString
from .tolerances import Draw

NOTICED_V = 1e-4


@dataclass(frozen=True)
class Load:
    """An ADC input while it is converted: a resistance to a voltage."""

    ohm: float
    volts: float


class Divider:
    """Follows the node's mean in closed form; PWM ripple is added only when it is sampled."""

    def __init__(
        self, ratio: float, source_ohm: float, farad: float, string: LedString | None = None
    ) -> None:
        self.string = string
        self.siemens = ratio * (1 - ratio) / source_ohm if source_ohm else 0.0  # on the node
        self._ratio = ratio
        self._farad = farad
        self.set_source(source_ohm)
        self.jump(0.0)

    @classmethod
    def drawn(
        cls,
        name: str,
        top_ohm: float,
        bottom_ohm: float,
        farad: float,
        draw: Draw,
        string: LedString | None = None,
    ) -> "Divider":
        top_ohm = draw.tap_resistor(f"{name} top", top_ohm)
        bottom_ohm = draw.tap_resistor(f"{name} bottom", bottom_ohm)
        ratio = bottom_ohm / (top_ohm + bottom_ohm)
        return cls(ratio, top_ohm * ratio, draw.ceramic(f"{name} filter", farad), string)

    def set_source(self, ohm: float) -> None:
        self._source_ohm = ohm
        self._load: Load | None = None
        self._length_ns = 0
        self._tau_ns = ohm * self._farad * 1e9
        if not self._tau_ns:
            self._lag_v = 0.0

    def settle(self) -> None:
        self.jump(self._node_v)

    def jump(self, node_v: float) -> None:
        self._node_v = node_v
        self._lag_v = 0.0
        self._since_ns = 0
        self._pulled_v = 0.0  # how far conversions have moved the filter
        self._pulled_ns = 0

    def follow(self, node_v: float, from_ns: int) -> None:
        change_v = node_v - self._node_v
        if -NOTICED_V < change_v < NOTICED_V:
            return
        if self._tau_ns:
            self._lag_v = self._lag_v * exp((self._since_ns - from_ns) / self._tau_ns) - change_v
        self._node_v = node_v
        self._since_ns = from_ns

    def mean_v(self, start_ns: int, end_ns: int) -> float:
        """The output's mean between two instants, with nothing to load it."""
        node_v = self._node_v
        if self._lag_v:
            age_ns = (start_ns + end_ns) // 2 - self._since_ns
            node_v += self._lag_v * exp(-age_ns / self._tau_ns) if age_ns > 0 else self._lag_v
        string = self.string
        if string and 0 < string.duty < 1 and string.pwm and string.pwm.pulsing:
            ripple = string.pwm.filtered_mean(start_ns, end_ns, self._tau_ns) - string.pwm.duty
            node_v += ripple * (string.on_v - string.off_v)
        return node_v * self._ratio

    def convert(self, start_ns: int, end_ns: int, load: Load, loaded_ns: int) -> float:
        """The mean over one conversion. Its load has been on the output since loaded_ns."""
        free_v = self.mean_v(start_ns, end_ns)
        if load is not self._load or end_ns - start_ns != self._length_ns:
            self._fit_load(load, end_ns - start_ns)
        final_v = (load.volts - free_v) * self._load_share
        if not self._tau_ns:
            return free_v + final_v
        # The filter recovers between conversions, and heads for final_v during them.
        away_v = self._pulled_v * exp(-abs(loaded_ns - self._pulled_ns) / self._tau_ns) - final_v
        if loaded_ns < start_ns:
            away_v *= exp((loaded_ns - start_ns) / (self._tau_ns * (1 - self._load_share)))
        self._pulled_v, self._pulled_ns = final_v + away_v * self._left_at_end, end_ns
        return free_v + final_v + away_v * self._left_on_average

    def _fit_load(self, load: Load, length_ns: int) -> None:
        """Works out once what every conversion of this kind shares."""
        self._load, self._length_ns = load, length_ns
        self._load_share = self._source_ohm / (self._source_ohm + load.ohm)
        if self._tau_ns:
            taus = length_ns / (self._tau_ns * (1 - self._load_share))
            self._left_at_end, self._left_on_average = exp(-taus), -expm1(-taus) / taus
