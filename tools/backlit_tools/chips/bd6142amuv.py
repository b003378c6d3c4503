"""BD6142AMUV (datasheet Rev.002): eight strings and a switch inside; ENABLE, PWM, ABC, FAULT."""

from ..circuit.formulas import Converter, Spread
from ..circuit.review import Review, Rule
from ..circuit.standard import Part
from ..schema.model import Board
from ..schema.quantities import show
from .base import Range, Wire
from .datasheet import COMMON_HEADINGS, COMMON_PARTS, OVP_PARTS, Usual
from .families import NotebookChip

# Inside the chip, ABC is the middle of a divider from 1.2 V whose top is 120.9 kΩ.
_ABC_REST_V = 0.733
_ABC_SOURCE_OHMS = 120.9e3 * _ABC_REST_V / 1.2
_FSET_OHMS, _FSET_HZ = 56e3, 1.25e6  # the one point that the datasheet's text gives
_CLOCK_HZ = (0.6e6, 1.6e6)
_SWITCH_OHMS = 0.58


class Driver(NotebookChip):
    name = "BD6142AMUV"
    ordering_code = r"bd6142a(muv)?(-?e2)?"
    channels = 8
    efficiency = 0.88
    required_parts = ("r_iset", *OVP_PARTS, "c_out")
    optional_parts = ("r_fset", "f_sw", *COMMON_PARTS, "v_pullup", "soft_start_margin")
    key_notes = {"r_fset": "sets the clock"}

    enable_pin = "enable"
    fault_pins = ("fault",)
    analog_pin = "ABC"
    supply_pin = "VIN"
    inner_regulator_pin = "VDC"
    supply_v = (4.2, 27)
    logic_high_v = (2, 12)
    pwm_hz = (100, 25e3)
    led_pin = "CH"
    unused_channel = ("CH", "open", "found at each start")

    current_a = (0.01, 0.03)
    set_resistor = "r_iset"
    fixed_set_v = 720
    set_v_per_pin_v = 720 / _ABC_REST_V
    analog_range_v = (0.05, _ABC_REST_V)
    regulated_pin_v = Spread(0.64, 0.8, 0.96)

    has_boost_switch = True
    usual = Usual(
        least_c_out=4.7e-6,
        ripple_share=0.2,
        ovp_bottom=68e3,
        clock_ohms=_FSET_OHMS,
        coil_h=10e-6,
        full_analog_v=_ABC_REST_V,
    )
    switch_limit_a = Spread(1.5, 2.5, 2.5)  # no maximum is given
    max_duty = 0.91
    max_output_v = 41
    short_v = Spread(4.25, 5, 5.75)
    ovp_v = Spread(1.16, 1.2, 1.24)
    ovp_leak_a = (0, 1e-6)
    output_short_v = 0.08
    pin_rating_v = 45
    vout_rating_v = 45
    supply_current_a = 5.4e-3
    junction_c = 130  # where its thermal shutdown acts
    recommended = {"r_iset": (24e3, 72e3, "LED current setting range")}
    headings = COMMON_HEADINGS | {
        "supply": "Recommended Operating Rating",
        "current": "LED current setting range",
        "analog": "Analog dimming",
        "clock": "Frequency setting range",
        "pwm": "PWM dimming",
        "ovp": "Over voltage protection (OVP)",
        "peak": "Peak Current calculation",
        "inductor": "Coil selection",
        "ripple": "OUTPUT Capacitor selection",
        "unused": "How to select the number of LED strings of the current driver",
        "heat": "About heat loss",
    }

    def __init__(self, board: Board) -> None:
        super().__init__(board)
        if "f_sw" not in self.parts:  # a measured clock is judged in place of its resistor
            slowest_ohms, fastest_ohms = (_FSET_HZ * _FSET_OHMS / hz for hz in _CLOCK_HZ)
            self.clock_resistor = ("r_fset", fastest_ohms, slowest_ohms)

    @property
    def clock_hz(self) -> float:
        return self.parts.get("f_sw", _FSET_HZ * _FSET_OHMS / self.parts.get("r_fset", _FSET_OHMS))

    @property
    def analog_reach_v(self) -> Range:
        volts, ohms = self.dac_source
        pull = ohms / (ohms + _ABC_SOURCE_OHMS)
        return _ABC_REST_V * pull, _ABC_REST_V * pull + volts * (1 - pull)

    def switch_loss_w(self, stage: Converter) -> float:
        return _SWITCH_OHMS * stage.mean_a**2 * stage.duty

    def check_clock(self, review: Review) -> None:
        hz, ohms = self.clock_hz, self.parts.get("r_fset", _FSET_OHMS)
        if "f_sw" in self.parts:
            review.within(Rule("clock-range", "clock"), "parts.f_sw", hz, _CLOCK_HZ, "Hz")
        elif ohms != _FSET_OHMS:
            review.add(
                Rule("clock-estimated", "clock", "warning"),
                "parts.r_fset",
                f"The clock is known only for 56 kΩ; {show(hz, 'Hz')} at {show(ohms, 'Ω')} "
                "is a guess.",
                ohms,
                _FSET_OHMS,
                "Measure it and give it as parts.f_sw, or use the known resistor",
                Part("parts.r_fset", _FSET_OHMS, "Ω", "E24"),
                "Ω",
            )

    def check_own(self, review: Review) -> None:
        board, unused = self.board, self.channels - self.channels_used
        sees_output = any(node == "vout" or node.startswith("led") for node in board.taps)
        if unused and "fault" in board.pins and not sees_output:
            review.add(
                Rule("fault-blind", "unused", "warning"),
                "pins.fault",
                "With a channel unused, every start runs up to overvoltage and may latch FAULT "
                "low. So an output short cannot be seen, and the status would still say on.",
                f"{unused} unused",
                "none unused",
                "Add taps.vout",
            )

    def fixed_analog_wires(self) -> list[Wire]:
        return [Wire("ABC", "a capacitor to ground", "no DAC")]
