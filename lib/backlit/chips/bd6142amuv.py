"""BD6142AMUV (datasheet Rev.002): eight strings; ENABLE, PWM, ABC and FAULT."""

from backlit.chips.base import FLAG_LED, FLAG_POWER, Chip
from backlit.chips.looks import (
    DRAINED,
    DROPPED,
    FLAGGED,
    FLOATING,
    GROUNDED,
    HIGH,
    LEVEL,
    MENDED,
    OPEN_OR_GROUNDED,
    SHORTED,
    UNTRIED,
    WHOLE,
    ZERO,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board

_FULL_V = 0.733


class Driver(Chip):
    name = "BD6142AMUV"
    supply_min_v = 4.2
    supply_max_v = 27.0
    enable_pin = "enable"
    fault_pins = (("fault", FLAG_POWER | FLAG_LED),)
    pwm_hz = (100, 25_000)
    shortest_high_s = 5e-6
    shortest_low_s = 5e-6
    longest_low_s = 10e-3  # any longer, and it would relight with no soft start
    analog_min_v = 0.05
    analog_max_v = 0.9
    analog_load = (_FULL_V, 120.9e3 * _FULL_V / 1.2)  # 120.9k to 1.2 V, resting at 0.733 V
    start_dead_s = 15e-6
    start_high_s = 16e-6
    restart_s = 50e-6
    headroom_v = 0.64
    switch_a = 1.5

    def __init__(self, board: "Board") -> None:
        super().__init__(board)
        self.most_a = self.fixed_a = 720 / self.parts["r_iset"]
        self.a_per_v = self.fixed_a / _FULL_V
        self.start_on_s = 4.3e-3 * (1 + self.parts.get("soft_start_margin", 0.3))
        clock_hz = self.parts.get("f_sw", 1.25e6 * 56e3 / self.parts.get("r_fset", 56e3))
        self.switching_hz = 0.8 * clock_hz
        self.overvoltage_v = 1.16 * self.ovp_ratio()
        self.hunts_unused = board["leds"]["strings"] * self.joined < 8

        self.looks = (
            # "LED open": the chip drops a pin under 0.2 V, whatever the cause, and runs on. Only
            # in dim light does a grounded string show, by draining VOUT.
            (GROUNDED, ZERO | DRAINED, 0),
            (OPEN_OR_GROUNDED, ZERO, 0),
            # "LED open" and "LED short" act at once, and hold until ENABLE falls.
            (DROPPED, FLOATING | FLAGGED | MENDED, 0),
            (DROPPED, HIGH | FLOATING | FLAGGED | UNTRIED, 0),
            # "LED short": over 5 V the string is cut to 50 uA, and floats higher still.
            (SHORTED, HIGH, 0),
            (WHOLE, LEVEL, 0),
        )
