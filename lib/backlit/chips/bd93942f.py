"""BD93942F (datasheet Rev.002): four strings; STB, PWM and ADIM."""

from backlit.chips.base import COLD_RISE_V, RESISTOR_TOLERANCE, Chip

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board


class Driver(Chip):
    name = "BD93942F"
    supply_min_v = 9.0
    supply_max_v = 35.0
    enable_pin = "stb"
    shortest_high_s = 30e-6
    analog_min_v = 0.2
    analog_max_v = 2.7
    floor_a = 0.030  # accuracy is specified no lower
    sense_v = 0.4
    start_analog_v = 1.0  # any lower, and fitted strings are taken for unused ones
    headroom_v = 0.3
    parked_v = 5.0
    parks_only_at_start = True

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
