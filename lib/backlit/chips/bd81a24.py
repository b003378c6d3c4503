"""BD81A24EFV-M and BD81A24MUV-M: four strings; EN, PWM, SYNC, FAIL1 and FAIL2."""

from backlit.chips.base import FLAG_LED, FLAG_POWER, RESISTOR_TOLERANCE, Chip
from backlit.chips.looks import (
    ASKEW,
    DRAINED,
    DROPPED,
    FLAGGED,
    FLOATING,
    GROUNDED,
    HELD,
    HIGH,
    LEVEL,
    MENDED,
    OPEN,
    OPEN_OR_GROUNDED,
    PULLED_UP,
    SANK,
    SHORTED,
    SINGLED_OUT,
    STRAINED,
    UNTRIED,
    WAS_LIT,
    WHOLE,
    ZERO,
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from backlit.ports.interface import Board

_TIMER_STEP_S = 10e-9  # the MCU rounds SYNC's period by less than this


class Driver(Chip):
    name = "BD81A24"
    supply_min_v = 4.5
    supply_max_v = 35.0
    enable_pin = "en"
    fault_pins = (("fail1", FLAG_POWER), ("fail2", FLAG_LED))
    pwm_hz = (100, 20_000)
    shortest_high_s = 1e-6
    sense_v = 0.18
    headroom_v = 0.9
    pull_up_v = 4.3

    def __init__(self, board: "Board") -> None:
        super().__init__(board)
        parts = self.parts
        self.fixed_a = 5000 / parts["r_iset"]
        self.overvoltage_v = 1.9 * self.ovp_ratio()
        self.start_s = parts["c_ss"] * self.capacitor_max * 3.3 / 5e-6

        # With its factor `a`, 0.90 to 1.01, the clock is at most 9% over the bare formula.
        formula_hz = 8.1e9 / parts["r_rt"]
        fastest_hz = formula_hz * 1.09 * (1 + RESISTOR_TOLERANCE)
        slowest_hz = (
            formula_hz * max(0.90, min(1, 1 - 0.55 * (1e3 / parts["r_rt"] - 1 / 27))) * 0.94
        )
        self.switching_hz = slowest_hz
        if "sync" in board["pins"]:
            # Within 20% of any such clock, and within 200 to 2200 kHz, once it has been rounded.
            shortest_s = 1 / min(1.2 * slowest_hz, 2200e3) + _TIMER_STEP_S
            longest_s = 1 / max(0.8 * fastest_hz, 200e3) - _TIMER_STEP_S
            self.sync_hz = 1 / max(min(1 / parts["f_sync"], longest_s), shortest_s)
            self.switching_hz = self.sync_hz
            fastest_hz = max(fastest_hz, self.sync_hz)
            slowest_hz = min(slowest_hz, self.sync_hz)
        self.overrun_s = 12 / fastest_hz
        # Both counts are 70 ms at the least, with a clock of 315 kHz at the most.
        self.count_s = self.longest_low_s = 0.070 * 315e3 / fastest_hz
        self.ground_latch_s = 1.13 * 32770 / slowest_hz

        self.restart_s = 2e-3
        if board["supply"]["topology"] == "boost":
            self._follow_soft_start(board["supply"]["vin_min"])
            self._limit_start_duty(board, slowest_hz, fastest_hz)
        else:
            # Pre-boost takes the OVP pin to 1 V whatever PWM does.
            self.start_free_v = self.ovp_ratio() * (1 - 2 * RESISTOR_TOLERANCE)
            self._follow_soft_start(self.start_free_v)
            self.start_dead_s = -self.overrun_s
            self.discharges_vout = True
            # After an open string, VOUT may start from the highest overvoltage trip.
            coulombs = 2.1 * self.ovp_ratio() * parts["c_out"] * self.capacitor_max
            self.restart_s = max(self.restart_s, 3 * coulombs / (4 * parts["i_disc"]))

        self.looks = (
            # (5) SCP: any low pin latches everything off, unless VOUT reaches overvoltage first.
            # Only a grounded string overloads the converter on the way.
            (GROUNDED, ZERO | DRAINED | STRAINED, 0),
            (OPEN, ZERO | HELD | WAS_LIT, self.ground_latch_s),
            (OPEN_OR_GROUNDED, ZERO, self.ground_latch_s),
            # (6) LED open: at overvoltage the string latches off, and its pin is pulled up.
            (OPEN, PULLED_UP | FLAGGED | SANK, 0),
            (OPEN, PULLED_UP | FLAGGED | ASKEW, 0),
            (OPEN, PULLED_UP | SINGLED_OUT, 0),
            # (6) and (7) hold until EN falls. An open may be too brief for the taps to see.
            (DROPPED, FLOATING | FLAGGED | MENDED, 0),
            (DROPPED, HIGH | FLOATING | FLAGGED | UNTRIED, 0),
            # (7) LED short: the string stays lit for the count, and then floats higher still.
            (SHORTED, HIGH, 0),
            (WHOLE, LEVEL, 0),
        )

    def _follow_soft_start(self, from_v: float) -> None:
        """Pulses raise VOUT once soft start's ramp has passed it. The count starts at its end."""
        passed = min(1, from_v / (1.9 * self.ovp_ratio()))
        self.start_idle_s = self.start_s * passed
        shortest_s = self.start_s * self.capacitor_min / self.capacitor_max
        self.start_window_s = shortest_s * (1 - passed) + self.count_s

    def _limit_start_duty(self, board: "Board", slowest_hz: float, fastest_hz: float) -> None:
        """VOUT must be up (t1) before the short-circuit protection has counted out (t2)."""
        parts = self.parts
        lit_v = 0.4 + 2.7 * board["leds"]["series"]
        boost = max(0, 1 - board["supply"]["vin_min"] / lit_v)
        comp_v = boost / (slowest_hz * parts["r_rt"] * 1.38e-10) + 1.56
        # The datasheet's t1 takes C_PC in microfarads and duty in percent; this is t1 at 100%.
        self.start_on_s = comp_v * parts["c_pc"] * 1e6 * self.capacitor_max / (0.46 * 100)
        t2_s = parts["c_ss"] * self.capacitor_min * 6.1e5 + 29791 / fastest_hz
        self.start_window_s = min(self.start_window_s, t2_s)
