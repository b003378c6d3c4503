"""BD93942F (datasheet Rev.002): four strings; STB, PWM and ADIM."""

from ..circuit.findings import standard_part
from ..circuit.formulas import Spread
from ..circuit.review import Review
from .base import Wire
from .datasheet import COMMON_HEADINGS, COMMON_PARTS, OVP_PARTS, check_start_time
from .families import COMPENSATION_PARTS, REGULATOR_PARTS, LargePanelChip

_FASTEST_SSFB_A = 13e-6


class Driver(LargePanelChip):
    name = "BD93942F"
    ordering_code = r"bd93942f?(-?g?e2)?"
    channels = 4
    required_parts = ("r_iset", "r_rt", *OVP_PARTS, "c_out", "c_reg", "c_ssfb", "rise_time")
    optional_parts = (
        *("r_cs", *COMMON_PARTS, *REGULATOR_PARTS, *COMPENSATION_PARTS),
        *("v_ssfb_end", "v_adim"),
    )
    key_notes = {"c_ssfb": "soft start"}

    analog_pin = "ADIM"
    regulator_pin = "REG58"
    regulator_v = 5.858
    logic_high_v = (2, 35)
    shortest_high_s = 30e-6
    unused_channel = ("LED", "open", "the datasheet also allows ground")

    current_a = (0.03, 0.15)
    set_resistor = "r_iset"
    fixed_set_v = 7500
    set_v_per_pin_v = 3000
    analog_range_v = (0.2, 2.7)
    start_analog_v = 1.0  # any lower, and fitted strings are taken for unused ones
    regulated_pin_v = Spread(0.35, 0.35, 0.475)

    sense_v = Spread(0.4, 0.45, 0.5)
    max_duty = 0.83
    short_v = 4
    ovp_v = Spread(2.7, 3, 3.3)
    output_short_v = 0.25
    supply_current_a = 7.4e-3
    theta_ja = (200, 200)
    recommended = {"c_reg": (2.2e-6, 10e-6, "Pin Function, REG58")}
    headings = COMMON_HEADINGS | {
        "supply": "Operating Ratings",
        "current": "LED current setting",
        "analog": "Operating Ratings, note 3",
        "clock": "DC/DC converter drive frequency setting",
        "pwm": "Operating Ratings",
        "ovp": "OVP/SCP Settings",
        "peak": "OCP Settings/DCDC Components' Current Capacity Selection Method",
        "ripple": "Selection of output capacitor",
        "compensation": "Phase Compensation Setting Procedure",
        "start": "SSFB capacitance setting procedure",
    }

    @property
    def pin_v(self) -> Spread:
        least, typical, most = self.regulated_pin_v
        typical = max(typical, 3 * self.board.leds.current)
        return Spread(least, typical, max(typical, most))

    @property
    def soft_start_s(self) -> float:
        """At its shortest. VOUT must be up by then."""
        farads = self.parts["c_ssfb"] * (1 - self.parts["capacitor_tolerance"])
        return farads * self.parts.get("v_ssfb_end", 4) / _FASTEST_SSFB_A

    @staticmethod
    def compensation_zero_hz(pole_hz: float, crossover_hz: float) -> float:
        return crossover_hz

    def check_protection(self, review: Review) -> None:
        key, rise_s = "parts.c_ssfb", self.parts["rise_time"]
        part = standard_part(key, self.parts["c_ssfb"] * rise_s / self.soft_start_s, "up")
        check_start_time(review, key, rise_s, self.soft_start_s, "Raise it", part)

    def fixed_analog_wires(self) -> list[Wire]:
        return [Wire("ADIM", "REG58", "no DAC")]
