"""Any driver with an enable pin and a PWM pin. The board file's [driver] gives its limits."""

import math

from ..circuit.choices import Choice
from ..circuit.formulas import divider_top
from ..circuit.review import Review, Rule
from ..circuit.standard import standard_part
from ..schema.model import Board
from ..schema.quantities import Kind, show
from ..schema.section import REQUIRED, Section
from .base import Chip, Circuit

_SUPPLY = Kind("a voltage", "V", 1, 100)
_FREQUENCY = Kind("a frequency", "Hz", 1, 1e6)
_WAIT = Kind("a time", "s", 0, 60)
_LIMITS = {
    "shortest_high": Kind("a time", "s", 10e-9, 0.1),
    "shortest_low": Kind("a time", "s", 0, 0.1),
    "longest_low": Kind("a time", "s", 100e-6, 60),
    "start_time": _WAIT,
    "restart_time": _WAIT,
    "vin_min": _SUPPLY,
    "vin_max": _SUPPLY,
    "frequency_min": _FREQUENCY,
    "frequency_max": _FREQUENCY,
    "analog_min": Kind("a voltage", "V", 0, 12),
    "analog_max": Kind("a voltage", "V", 0.01, 50),
    "analog_full": Kind("a voltage", "V", 0.01, 12),
}
_IN_ORDER = (
    ("shortest_low", "longest_low"),
    ("vin_min", "vin_max"),
    ("frequency_min", "frequency_max"),
    ("analog_min", "analog_max"),
    ("analog_min", "analog_full"),
    ("analog_full", "analog_max"),
)
_CLOSE = 0.99  # of the full current, for a DAC that only just reaches it


class Driver(Chip):
    name = "generic"
    ordering_code = "generic"
    optional_parts = ("c_out", "v_pullup", "v_rated", "v_knee")
    key_notes = {
        "strings": "as many as the driver has",
        "fault": "open drain, low for a fault; leave it out if there is none",
        "shortest_high": "of a PWM pulse; the only limit that must be given",
        "shortest_low": "of the gap between two pulses",
        "longest_low": "with PWM low for longer, the driver goes to sleep",
        "start_time": "from enable to the end of soft start",
        "restart_time": "enable stays low for at least this long",
    }
    offered_keys = {
        "driver.vin_min": '"4.5V"  # the range of its supply',
        "driver.vin_max": '"28V"',
        "driver.analog_full": '"2V"  # with a [dac]: what gives leds.current on the analog pin',
        "driver.analog_min": '"0.2V"  # the range of that pin',
        "driver.analog_max": '"2.5V"',
    }

    enable_pin = "enable"
    fault_pins = ("fault",)
    analog_pin = "ANALOG"
    headings = dict.fromkeys(("supply", "pwm", "analog", "electrical"), "the board's [driver]")

    def __init__(self, board: Board) -> None:
        super().__init__(board)
        limits = board.driver
        self.supply_v = limits.get("vin_min", 0), limits.get("vin_max", math.inf)
        self.pwm_hz = limits.get("frequency_min", 0), limits.get("frequency_max", math.inf)
        self.shortest_high_s = limits["shortest_high"]

    @classmethod
    def read_own_table(cls, top: Section, circuit: Circuit) -> dict[str, float]:
        table = top.section("driver")
        needed = ("shortest_high", "analog_full") if circuit.has_dac else ("shortest_high",)
        limits = {
            key: value
            for key, kind in _LIMITS.items()
            if (value := table.quantity(key, kind, REQUIRED if key in needed else None)) is not None
        }
        for low, high in _IN_ORDER:
            if limits.get(low, 0) > limits.get(high, math.inf):
                table.refuse(low, f"at most driver.{high}, {show(limits[high], _LIMITS[low].unit)}")
        return limits

    @property
    def highest_output_v(self) -> float:
        """Its overvoltage trip is not known, but lies under the rating of its parts."""
        return max(super().highest_output_v, self.parts.get("v_rated", 0))

    def check_own(self, review: Review) -> None:
        if self.board.dac:
            self._check_dac(review)

    def choose_circuit(self) -> list[Choice]:
        """The example's supply range is not that of the user's driver, and must refuse nothing."""
        return [Choice("driver.vin_min", None), Choice("driver.vin_max", None)]

    def _check_dac(self, review: Review) -> None:
        dac, leds, limits = self.board.dac, self.board.leds, self.board.driver
        assert dac
        full_v, reach_v = limits["analog_full"], self.dac_source[0]
        if reach_v < _CLOSE * full_v:
            key, remedy, part = "dac.vdd", "Raise it", None
            if dac.bottom and dac.vdd > full_v:
                key, remedy = "dac.top", "Divide it less"
                part = standard_part(key, divider_top(dac.bottom, dac.vdd, full_v), "down")
            what = "The DAC can put at most {} on the analog pin, and leds.current needs {}."
            rule = Rule("current-unreachable", "analog")
            review.at_least(rule, key, what, reach_v, full_v, "V", remedy, part)
        if leds.min_current:
            least_a = leds.current * limits.get("analog_min", 0) / full_v
            what = "{} is under the lowest current that driver.analog_min allows, {}."
            rule, key = Rule("min-current", "analog", "warning"), "leds.min_current"
            review.at_least(rule, key, what, leds.min_current, least_a, "A", "Raise it")
