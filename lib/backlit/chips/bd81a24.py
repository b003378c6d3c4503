"""BD81A24EFV-M and BD81A24MUV-M: four strings; EN, PWM, SYNC, FAIL1 and FAIL2."""

from backlit.chips.base import FLAG_LED, FLAG_POWER, RESISTOR_TOLERANCE, Chip

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board


class Driver(Chip):
    name = "BD81A24"
    supply_min_v = 4.5
    supply_max_v = 35.0
    enable_pin = "en"
    fault_pins = (("fail1", FLAG_POWER), ("fail2", FLAG_LED))
    shortest_high_s = 1e-6
    headroom_v = 0.9
    parked_v = 4.3

    def __init__(self, board: "Board") -> None:
        super().__init__(board)
        parts = self.parts
        self.fixed_a = 5000 / parts["r_iset"]
        self.overvoltage_v = 1.9 * self.ovp_ratio()
        self.start_s = parts["c_ss"] * self.capacitor_max * 3.3 / 5e-6

        # Before its factor `a`, 0.90 to 1.01, the clock formula is off by -5% to +17%.
        formula_hz = 8.1e9 / parts["r_rt"]
        fastest_hz = formula_hz * 1.065 * (1 + RESISTOR_TOLERANCE)
        slowest_hz = formula_hz * max(0.90, min(1, 1 - 0.4 * (1e3 / parts["r_rt"] - 1 / 27))) * 0.94
        if "sync" in board["pins"]:
            self.sync_hz = parts["f_sync"]
            fastest_hz = max(fastest_hz, self.sync_hz)
            slowest_hz = min(slowest_hz, self.sync_hz)
        self.longest_low_s = 0.7 * 32768 / fastest_hz  # 70 ms at the least where 100 ms is typical
        self.ground_latch_s = 1.13 * 32770 / slowest_hz

        self.restart_s = 2e-3
        if board["supply"]["topology"] == "boost":
            self._limit_start_duty(board, slowest_hz, fastest_hz)
        else:
            self.discharges_vout = True
            # After an open string, VOUT may start from the highest overvoltage trip.
            coulombs = 2.1 * self.ovp_ratio() * parts["c_out"] * self.capacitor_max
            self.restart_s = max(self.restart_s, 3 * coulombs / (4 * parts["i_disc"]))

    def _limit_start_duty(self, board: "Board", slowest_hz: float, fastest_hz: float) -> None:
        """VOUT must be up (t1) before the short-circuit protection has counted out (t2)."""
        parts = self.parts
        lit_v = 0.4 + 2.7 * board["leds"]["series"]
        boost = max(0, 1 - board["supply"]["vin_min"] / lit_v)
        comp_v = boost / (slowest_hz * parts["r_rt"] * 1.38e-10) + 1.56
        # The datasheet's t1 takes C_PC in microfarads and duty in percent; this is t1 at 100%.
        self.start_on_s = comp_v * parts["c_pc"] * 1e6 * self.capacitor_max / (0.46 * 100)
        t2_s = parts["c_ss"] * self.capacitor_min * 6.1e5 + 29791 / fastest_hz
        self.start_duty = self.start_on_s / t2_s
