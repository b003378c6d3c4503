"""BD93942F (datasheet Rev.002): four strings; STB, PWM and ADIM."""

from backlit.chips.base import COLD_RISE_V, RESISTOR_TOLERANCE, Chip
from backlit.chips.looks import (
    ASKEW,
    DRAINED,
    DROPPED,
    FLOATING,
    GROUNDED,
    HELD,
    HIGH,
    LEVEL,
    MENDED,
    NEVER_LIT,
    OPEN,
    OPEN_OR_GROUNDED,
    PULLED_UP,
    SANK,
    SHORTED,
    UNSEEN,
    UNTRIED,
    WAS_LIT,
    WHOLE,
    ZERO,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board


class Driver(Chip):
    name = "BD93942F"
    supply_min_v = 9.0
    supply_max_v = 35.0
    enable_pin = "stb"
    stops_only_for_ground = True
    shortest_high_s = 30e-6
    analog_min_v = 0.2
    analog_max_v = 2.7
    floor_a = 0.030  # accuracy is specified no lower
    sense_v = 0.4
    start_analog_v = 1.0  # any lower, and fitted strings are taken for unused ones
    headroom_v = 0.33
    pull_up_v = 5.0

    def __init__(self, board: "Board") -> None:
        super().__init__(board)
        parts = self.parts
        self.a_per_v = 3000 / parts["r_iset"]
        adim_v = parts.get("v_adim", 5.8)
        self.fixed_a = self.a_per_v * (adim_v if adim_v <= 4 else 2.5)  # above 4 V it is not used

        # The converter works only while PWM is high, and must be up before SSFB has charged.
        ssfb_coulombs = parts["c_ssfb"] * parts.get("v_ssfb_end", 4.0)
        # `rise_time` is measured at room temperature, and cold LEDs need a higher VOUT.
        leds = board["leds"]
        climb_v = max(leds["series"] * leds["vf"] - board["supply"]["vin"], leds["vf"])
        self.start_on_s = parts["rise_time"] * (1 + leds["series"] * COLD_RISE_V / climb_v)
        self.start_window_s = ssfb_coulombs * self.capacitor_min / 13e-6
        self.start_unseen_s = ssfb_coulombs * self.capacitor_max / 7e-6

        self.restart_reg_v = parts.get("v_reg_restart", 0.6)
        self.restart_s = self.regulator_decay_s(board, 5.858, self.restart_reg_v)

        slowest_clock_hz = 15e9 / parts["r_rt"] * 0.95 / (1 + RESISTOR_TOLERANCE)
        self.switching_hz = slowest_clock_hz
        self.count_s = 2**12 * parts["r_rt"] * (1 - RESISTOR_TOLERANCE) / (15e9 * 1.05)
        self.ground_latch_s = (2**12 + 2**7) / slowest_clock_hz
        self.overvoltage_v = 2.7 * self.ovp_ratio()

        self.headroom_v_per_a = 2.8  # "ISET pin": 0.425 V at the least for 150 mA
        self.drop_s = self.count_s
        retry_s = (2**17 + 2**12) / slowest_clock_hz
        self.looks = (
            # LED GND SHORT latches everything off, and the string then drains VOUT.
            (GROUNDED, ZERO | DRAINED, 0),
            # LED OPEN stops that string alone, so VOUT outlasts the count for a grounded pin.
            (OPEN, ZERO | HELD | WAS_LIT, self.ground_latch_s),
            # "Unused LED terminal": a pin that is low at the start is given up, and pulled up.
            (OPEN_OR_GROUNDED, ZERO, self.ground_latch_s),
            (OPEN, PULLED_UP | NEVER_LIT | SANK, 0),
            (OPEN, PULLED_UP | NEVER_LIT | ASKEW, 0),
            (DROPPED, FLOATING | NEVER_LIT | MENDED, 0),
            # A string stopped for LED OPEN or LED SHORT is tried again by the chip itself.
            (DROPPED, HIGH | FLOATING | MENDED, retry_s),
            # After a dip the chip starts by itself, and with ADIM low takes a string for unused.
            (DROPPED, HIGH | FLOATING | UNSEEN | UNTRIED, 0),
            (SHORTED, HIGH, 0),
            (WHOLE, LEVEL, 0),
        )
