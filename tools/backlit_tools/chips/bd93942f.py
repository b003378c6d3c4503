"""BD93942F (datasheet Rev.002): four strings; STB, PWM and ADIM."""

from dataclasses import replace

from ..circuit.choices import Choice, choose
from ..circuit.formulas import Setting, Spread
from ..circuit.review import Review, Rule
from ..circuit.standard import setting, standard_part
from ..schema.quantities import show
from .base import Wire
from .datasheet import COMMON_HEADINGS, COMMON_PARTS, OVP_PARTS, check_start_time, check_unused
from .families import COMPENSATION_PARTS, LARGE_PANEL_USUAL, REGULATOR_PARTS, LargePanelChip

_LEAST_RISE_S, _RISE_MARGIN = 20e-3, 5  # the soft start holds the converter under its limit
_START_DUTY = 0.04  # at ADIM's 1 V of 2.5 V, under 2% of full light
_FASTEST_SSFB_A = 13e-6
_ADIM_IGNORED_V = 4  # above this the chip takes its own reference
_ADIM_PULLED_UP_V = (5, 35)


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
    offered_keys = {
        **LargePanelChip.offered_keys,
        "parts.v_adim": '"2.5V"  # a fixed voltage on ADIM, only without a DAC',
    }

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
    gentler_start = (("c_ssfb", "up"), ("c_out", "down"))
    regulated_pin_v = Spread(0.35, 0.35, 0.475)

    # A tap on REG58 also empties it, which cuts the wait for a restart from 8 s to half a second.
    usual = replace(LARGE_PANEL_USUAL, full_analog_v=2.5, regulator_tap_ohms=47e3)
    sense_v = Spread(0.4, 0.45, 0.5)
    max_duty = 0.83
    short_v = Spread(4, 5, 6)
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
        typical = max(typical, 3 * self.channel_a)
        return Spread(least, typical, max(typical, most))

    @property
    def fixed_setting(self) -> Setting:
        adim_v = self.parts.get("v_adim", self.regulator_v)
        is_ignored = adim_v > _ADIM_IGNORED_V
        return Setting(self.fixed_set_v if is_ignored else self.set_v_per_pin_v * adim_v)

    @property
    def soft_start_s(self) -> float:
        """At its shortest. VOUT must be up by then."""
        farads = self.parts["c_ssfb"] * (1 - self.parts["capacitor_tolerance"])
        return farads * self.parts.get("v_ssfb_end", 4) / _FASTEST_SSFB_A

    @staticmethod
    def compensation_zero_hz(pole_hz: float, crossover_hz: float) -> float:
        return crossover_hz

    def check_analog(self, review: Review) -> None:
        if self.board.dac:
            check_unused(review, "v_adim")
        elif adim_v := self.parts.get("v_adim"):
            # A fixed voltage is there during start-up too.
            dimming_v = self.start_analog_v, self.analog_range_v[1]
            limits = _ADIM_PULLED_UP_V if adim_v > _ADIM_IGNORED_V else dimming_v
            rule = Rule("analog-range", "analog")
            review.within(rule, "parts.v_adim", adim_v, limits, "V", is_choice=True)

    def check_protection(self, review: Review) -> None:
        key, rise_s = "parts.c_ssfb", self.parts["rise_time"]
        part = standard_part(key, self.parts["c_ssfb"] * rise_s / self.soft_start_s, "up")
        check_start_time(review, key, rise_s, self.soft_start_s, "Raise it", part)

    def choose_own_parts(self) -> list[Choice]:
        stage, limit_a = self.stages[0], self.current_limit_a
        assert limit_a
        joules = self.parts["c_out"] * (stage.vout**2 - stage.vin**2) / 2
        watts = stage.efficiency * stage.vin * limit_a.least / 2
        rise = setting(
            "parts.rise_time", max(_LEAST_RISE_S, _RISE_MARGIN * joules / watts), "s", "up"
        )
        c_ssfb = self.parts["c_ssfb"] * rise.value / _START_DUTY / self.soft_start_s
        why = f"soft start outlasts VOUT's rise at {show(_START_DUTY, '%')} duty"
        return [
            *super().choose_own_parts(),
            Choice(rise.key, rise.value, "of VOUT at 100% duty; an estimate: measure it"),
            *choose("parts.c_ssfb", c_ssfb, "up", why, "E6"),
        ]

    def fixed_analog_wires(self) -> list[Wire]:
        if adim_v := self.parts.get("v_adim"):
            return [Wire("ADIM", f"a fixed {show(adim_v, 'V')}", "never open")]
        return [Wire("ADIM", "REG58", "no DAC")]
