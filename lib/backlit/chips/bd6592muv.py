"""BD6592MUV: six strings; RSTB, PWMPOW, PWMDRV, FAILSEL, and a DAC through a resistor to ISETH."""

from backlit.chips.base import Chip
from backlit.chips.looks import (
    HIGH,
    LEVEL,
    OPEN_OR_GROUNDED,
    SHORTED,
    WHOLE,
    ZERO,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board

_ISET_V = 0.6
_CURRENT_GAIN = 800


class Driver(Chip):
    name = "BD6592MUV"
    supply_max_v = 22.0
    enable_pin = "rstb"
    low_pins = ("failsel",)
    least_a = 0.010
    most_a = 0.040
    start_s = 1e-3
    headroom_v = 0.4
    overvoltage_v = 43.0
    pin_limit_v = 10.0

    def __init__(self, board: "Board") -> None:
        super().__init__(board)
        parts = self.parts
        # A control pin above the supply would feed the chip through its protection diode.
        self.supply_min_v = max(2.7, board["mcu"]["logic"])

        if board["dimming"]["input"] == "pwmpow":
            self.pwm_pins, self.high_pins = ("pwmpow",), ("pwmdrv",)
            self.shortest_high_s = self.shortest_low_s = 50e-6
            self.pwm_hz = (100, 1000)
            # "Soft start": it needs 1 ms on end, and a few shorter pulses cancel it.
            self.first_high_s = 1.02 * self.start_s
            if board["mcu"]["type"] == "generic":  # its timer may drop a duty that lasts one period
                self.start_high_s = self.start_on_s = self.first_high_s
        else:
            self.pwm_pins, self.high_pins = ("pwmdrv",), ("pwmpow",)
            self.shortest_high_s = self.shortest_low_s = 20e-6
            self.pwm_hz = (100, 10_000)
            self.first_low_a = self.joined * _ISET_V / parts["r_isetl"] if "r_isetl" in parts else 0
        # Soft start comes only after a reset, so the chip goes dark by RSTB.
        self.longest_low_s = parts.get("pwm_low_limit", 10e-3)
        self.restart_s = parts.get("reset_time", 1e-3)

        self.fixed_a = _CURRENT_GAIN * _ISET_V / parts["r_iseth"]
        if board["dac"]:
            self.a_per_v = -_CURRENT_GAIN / parts["r_dac"]
            self.zero_v_a = self.fixed_a - self.a_per_v * _ISET_V
            self.analog_load = (_ISET_V, parts["r_dac"])

        # The chip drops no string. For a low pin it raises VOUT, and a grounded string may then
        # overload it. With FAILSEL high it stops for either, and the other strings drain VOUT.
        self.looks = (
            (OPEN_OR_GROUNDED, ZERO, 0),
            (SHORTED, HIGH, 0),
            (WHOLE, LEVEL, 0),
        )
