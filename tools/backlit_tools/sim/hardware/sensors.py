"""The knob, the light sensor and the NTC, each as a source at an ADC input."""

from math import exp

from backlit_tools.schema.model import Board, Sensor

from .taps import Divider
from .temperature import ROOM_C
from .timing import Clock
from .tolerances import Draw

KELVIN_AT_0_C = 273.15
SUPPLY_TOLERANCE = 0.01
BETA_TOLERANCE = 0.01
HIGHEST_AMBIENT_V = 100.0


def _supply_v(sensor: Sensor, board: Board, draw: Draw) -> float:
    """The MCU's ADC measures against this supply, so only an ADS1x15 sees its error."""
    if sensor.pin is not None:
        return board.mcu.logic
    return draw.around("sensor supply", board.adc.vdd, SUPPLY_TOLERANCE)


class Ntc:
    """`top` goes to the ADC's supply, and the NTC to ground."""

    def __init__(self, sensor: Sensor, board: Board, draw: Draw, clock: Clock) -> None:
        assert sensor.top and sensor.r25 and sensor.beta
        self.output = Divider(1.0, 0.0, draw.ceramic("ntc filter", sensor.filter or 0.0))
        self._clock = clock
        self._supply_v = _supply_v(sensor, board, draw)
        self._top_ohm = draw.tap_resistor("ntc top", sensor.top)
        self._r25_ohm = draw.tap_resistor("ntc r25", sensor.r25)
        self._beta_k = draw.around("ntc beta", sensor.beta, BETA_TOLERANCE)
        self._failed_ratio: float | None = None
        self.set_temperature(ROOM_C)

    def set_temperature(self, celsius: float) -> None:
        per_k = 1 / (celsius + KELVIN_AT_0_C) - 1 / (ROOM_C + KELVIN_AT_0_C)
        self._ohm = self._r25_ohm * exp(self._beta_k * per_k)
        self._show()

    def fail(self, is_open: bool) -> None:
        self._failed_ratio = 1.0 if is_open else 0.0
        self._show()

    def repair(self) -> None:
        self._failed_ratio = None
        self._show()

    def _show(self) -> None:
        ratio = self._failed_ratio
        if ratio is None:
            ratio = self._ohm / (self._ohm + self._top_ohm)
        self.output.set_source(self._top_ohm * ratio)
        self.output.follow(self._supply_v * ratio, self._clock.ns)


class Sensors:
    """The knob starts at its low end, and the light sensor at 0 V."""

    def __init__(self, board: Board, draw: Draw, clock: Clock) -> None:
        self.outputs: dict[str, Divider] = {}
        self.ntc: Ntc | None = None
        self._clock = clock
        for name, sensor in board.sensors.items():
            if name == "ntc":
                self.ntc = Ntc(sensor, board, draw, clock)
                self.outputs[name] = self.ntc.output
            elif sensor.top and sensor.bottom:
                farad = sensor.filter or 0.0
                self.outputs[name] = Divider.drawn(name, sensor.top, sensor.bottom, farad, draw)
            else:
                self.outputs[name] = Divider(1.0, 0.0, 0.0)
        knob = board.sensors.get("knob")
        self._knob_full_v = _supply_v(knob, board, draw) if knob else 0.0

    def set_knob(self, fraction: float) -> None:
        if not 0 <= fraction <= 1:
            raise ValueError(f"the knob turns from 0 to 100%, not {100 * fraction:g}%")
        self._set("knob", fraction * self._knob_full_v)

    def set_ambient(self, volts: float) -> None:
        if not 0 <= volts <= HIGHEST_AMBIENT_V:
            raise ValueError(
                f"the light sensor gives 0 to {HIGHEST_AMBIENT_V:g} V, not {volts:g} V"
            )
        self._set("ambient", volts)

    def _set(self, name: str, volts: float) -> None:
        if name not in self.outputs:
            raise ValueError(f"this board has no taps.{name}")
        self.outputs[name].follow(volts, self._clock.ns)
