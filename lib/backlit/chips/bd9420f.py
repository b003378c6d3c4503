"""BD9420F: six strings through external PNPs, in two or three zones; STB, PWMA/B/C, SEL, VREF."""

from backlit.chips.base import RESISTOR_TOLERANCE, Chip
from backlit.chips.looks import (
    ALONE,
    DRAINED,
    DROPPED,
    FLOATING,
    GROUNDED,
    HELD,
    HIGH,
    LEVEL,
    MENDED,
    OPEN,
    OPEN_OR_GROUNDED,
    SHORTED,
    WAS_LIT,
    WHOLE,
    ZERO,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board


class Driver(Chip):
    name = "BD9420F"
    supply_min_v = 9.0
    supply_max_v = 35.0
    enable_pin = "stb"
    stops_only_for_ground = True
    analog_min_v = 0.6
    analog_max_v = 3.0
    sense_v = 0.35

    def __init__(self, board: "Board") -> None:
        super().__init__(board)
        parts = self.parts
        sel = board["pins"]["sel"]
        if sel == "high" or (sel != "low" and "pwmb" in board["pins"]):
            self.high_pins = ("sel",)
            channels_per_zone = 2
            self.pwm_pins = ("pwma", "pwmb", "pwmc")
        else:
            self.low_pins = ("sel", "pwmb")
            channels_per_zone = 3
            self.pwm_pins = ("pwma", "pwmc")
        self.strings_per_zone = max(1, channels_per_zone // self.joined)
        if board["pins"].get(self.pwm_pins[1]) == board["pins"]["pwma"]:  # one GPIO for all zones
            self.low_pins += self.pwm_pins[1:]
            self.pwm_pins, self.strings_per_zone = ("pwma",), 6

        self.a_per_v = 1 / (3 * parts["r_cl"])
        self.fixed_a = parts.get("v_vref", 0) * self.a_per_v
        self.headroom_v_per_a = 0.55 / 0.9 / self.a_per_v  # BS sits at about 2/3 of VREF

        slowest_clock_s = parts["r_rt"] * (1 + RESISTOR_TOLERANCE) / (15e9 * 0.95)
        self.shortest_high_s = 4.01 * slowest_clock_s  # four clocks or fewer blind the protection
        self.switching_hz = 1 / slowest_clock_s
        fastest_clock_s = parts["r_rt"] * (1 - RESISTOR_TOLERANCE) / (15e9 * 1.05)
        self.count_s = self.start_window_s = 2**15 * fastest_clock_s
        # "Start-up sequence": soft start charges VOUT whatever PWM does.
        self.start_free_s = 12480 * fastest_clock_s
        self.start_s = self.start_idle_s = 12480 * slowest_clock_s
        self.ground_latch_s = (2**15 + 2**7) * slowest_clock_s
        self.overvoltage_v = 2.88 * self.ovp_ratio()

        # Only the LEDs drain VOUT, and they can for as long as REG75 is above its lock-out.
        self.drain_s = self.regulator_decay_s(board, 7.575, 3.6)
        self.restart_reg_v = parts.get("v_reg_restart", 3.6)
        self.restart_s = self.regulator_decay_s(board, 7.575, self.restart_reg_v)

        self.drop_s = self.count_s
        self.looks = (
            # LED GND SHORT latches everything off, and the string then drains VOUT.
            (GROUNDED, ZERO | DRAINED, 0),
            # LED OPEN latches that string alone, so VOUT outlasts the count for a grounded pin.
            # "Timing of Error detection": the chip may not count for a second string.
            (OPEN, ZERO | HELD | WAS_LIT | ALONE, self.ground_latch_s),
            (OPEN_OR_GROUNDED, ZERO, self.ground_latch_s),
            # LED OPEN and LED SHORT hold until STB falls.
            (DROPPED, FLOATING | MENDED, 0),
            (SHORTED, HIGH, 0),
            (WHOLE, LEVEL, 0),
        )
