"""BD6592MUV (datasheet Rev.001): six strings; RSTB, PWMPOW, PWMDRV, FAILSEL and ISETH."""

from ..circuit.choices import Choice, choose_closely
from ..circuit.formulas import Setting, Spread
from ..circuit.review import Review, Rule
from ..circuit.standard import standard_part
from ..schema.model import STRAPS, Board
from ..schema.parts import require
from ..schema.pins import PinReader
from ..schema.quantities import show
from ..schema.section import Section
from .base import Circuit
from .datasheet import COMMON_HEADINGS, COMMON_PARTS, ELECTRICAL, Usual, check_unused
from .families import NotebookChip

_PWM_HZ_BY_INPUT = {"pwmdrv": (100, 10e3), "pwmpow": (100, 1e3)}
_PWM_INPUTS = tuple(_PWM_HZ_BY_INPUT)
_ISET_V = 0.6
_CURRENT_GAIN = 800  # from the current out of ISETH to a channel's


def _capacitance_for(inductance: float) -> float:
    """One, two and three 2.2 µF capacitors for 4.7, 6.8 and 10 µH; in proportion beyond."""
    count = 1 if inductance <= 4.7e-6 else 2 if inductance <= 6.8e-6 else 3
    return 2.2e-6 * count * max(inductance / 10e-6, 1)


class Driver(NotebookChip):
    name = "BD6592MUV"
    ordering_code = r"bd6592(muv)?(-?e2)?"
    channels = 6
    efficiency = 0.85
    required_parts = ("r_iseth", "c_out")
    optional_parts = ("r_isetl", "r_dac", "r_cs", *COMMON_PARTS, "pwm_low_limit", "reset_time")
    key_notes = {
        "r_iseth": "sets the current",
        "r_isetl": "sets the starting current",
        "input": 'or "pwmpow"',
    }

    enable_pin = "rstb"
    analog_pin = "ISETH"
    supply_pin = "VBAT"
    inner_regulator_pin = "VREG"
    supply_v = (2.7, 22)
    logic_high_v = (2.25, 5)
    unused_channel = ("LED", "ground", "marks the channel unused")

    current_a = (0.01, 0.04)
    set_resistor = "r_iseth"
    fixed_set_v = _CURRENT_GAIN * _ISET_V
    regulated_pin_v = Spread(0.4, 0.5, 0.6)

    usual = Usual(least_c_out=2.2e-6, ripple_share=0.4, coil_h=4.7e-6, limit_margin=1.15)
    sense_v = Spread(0.07, 0.1, 0.13)
    max_duty = 0.925
    max_output_v = 42.5
    short_v = Spread(10, 11.5, 13)
    ovp_v = Spread(43, 44.7, 46.4)
    output_short_v = 0.1
    pin_rating_v = 25
    supply_current_a = 5.1e-3
    ambient_c = (-30, 85)
    recommended = {"r_isetl": (6e3, 600e3, "LED Current Setting Range")}
    headings = COMMON_HEADINGS | {
        "supply": "Recommended Operating Rating",
        "current": "LED Current Setting Range",
        "analog": "Application Example of Analog Dimming",
        "pwm": "Brightness Control",
        "ovp": ELECTRICAL,
        "peak": "Over Current Limit",
        "inductor": "The Coil Selection",
        "ripple": "The Coil Selection",
        "heat": "About Heat Loss",
        "straps": "FAILSEL pin",
        "input": "Start Control and Select LED Current Driver",
    }

    def __init__(self, board: Board) -> None:
        super().__init__(board)
        self.pwm_hz = _PWM_HZ_BY_INPUT[self.pwm_pins[0]]

    @classmethod
    def read_dimming_pins(
        cls, pins: PinReader, channels: int | None, dimming: Section
    ) -> str | None:
        failsel = pins.read("failsel", STRAPS, "low")
        pwmdrv, pwmpow = (pins.read(key, STRAPS) for key in _PWM_INPUTS)
        prefers_pwmpow = pwmdrv in STRAPS or (failsel == "high" and pwmpow not in STRAPS)
        chosen = dimming.word("input", _PWM_INPUTS, "pwmpow" if prefers_pwmpow else "pwmdrv")
        if chosen:
            pins.require_gpio(chosen, "it is the dimming input")
        return chosen

    @classmethod
    def require_parts(cls, table: Section, circuit: Circuit) -> None:
        if circuit.has_dac:
            require(table, "r_dac", "it joins the DAC to ISETH")

    @property
    def pwm_pins(self) -> list[str]:
        return [self.board.dimming.input or "pwmdrv"]

    @property
    def clock_hz(self) -> float:
        return 1e6

    @property
    def dac_settings(self) -> tuple[Setting, Setting]:
        """The DAC feeds ISETH through r_dac, so a higher voltage gives less current."""
        volts, ohms = self.dac_source
        gain = _CURRENT_GAIN / (self.parts["r_dac"] + ohms)
        return (
            Setting(self.fixed_set_v, gain * (_ISET_V - volts)),
            Setting(self.fixed_set_v, gain * _ISET_V),
        )

    @property
    def least_setting_a(self) -> float:
        return max(super().least_setting_a, self.current_a[0])

    def check_analog(self, review: Review) -> None:
        if not self.board.dac:
            check_unused(review, "r_dac")

    def check_loop(self, review: Review) -> None:
        super().check_loop(review)
        if inductance := self.parts.get("l"):
            key, needed = "parts.c_out", _capacitance_for(inductance)
            review.at_least(
                Rule("output-capacitor", "inductor", "warning"),
                key,
                f"{{}} leaves little phase margin with {show(inductance, 'H')}, "
                "which goes with {}.",
                self.parts["c_out"],
                needed,
                "F",
                "Add capacitance",
                standard_part(key, needed, "up"),
            )

    def check_own(self, review: Review) -> None:
        pins = self.board.pins
        if pins["failsel"] == "high" and self.board.dimming.input == "pwmdrv":
            problem = "It is strapped high, and dimming through PWMDRV needs it low."
            remedy = 'Strap it low, or set dimming.input = "pwmpow"'
            rule = Rule("strap-input", "straps")
            review.add(rule, "pins.failsel", problem, "high", "low", remedy)
        for pin in _PWM_INPUTS:
            if pins[pin] == "low":
                problem = "It is strapped low, and the strings light only while it is high."
                rule, remedy = Rule("strap-input", "input"), "Strap it high, or give it a GPIO"
                review.add(rule, f"pins.{pin}", problem, "low", "high", remedy)

    def choose_current(self) -> list[Choice]:
        """With the DAC at 0 V the current is full, and at its highest just under the least."""
        span_a = self.channel_a - 0.95 * self.current_a[0]
        ideal = _CURRENT_GAIN * self.dac_source[0] / span_a if span_a > 0 else 0
        if not (r_dac := standard_part("parts.r_dac", ideal, "down")):
            return []
        brightest = Setting(self.fixed_set_v, _CURRENT_GAIN * _ISET_V / r_dac.value)
        why = f"with r_dac, sets {show(self.channel_a, 'A')} while the DAC is at 0 V"
        least = show(self.current_a[0], "A")
        return [
            Choice(r_dac.key, r_dac.value, f"lets the DAC turn the current down to {least}"),
            *choose_closely("parts.r_iseth", brightest.resistor_for(self.channel_a), "down", why),
        ]

    def choose_circuit(self) -> list[Choice]:
        return [
            Choice("pins.failsel", "low", "PWMDRV dimming needs it low"),
            Choice("dimming.input", "pwmdrv", "it takes shorter pulses than PWMPOW"),
        ]

    def choose_own_parts(self) -> list[Choice]:
        return [Choice("parts.r_isetl", 10e3, "a starting current of 60 µA, as in the datasheet")]

    def strapped_high_to(self, key: str) -> str:
        # PWMPOW switches VREG, so cannot hang from it.
        return "the MCU's supply" if key == "pwmpow" else "VREG"

    def dac_path(self) -> list[str]:
        return [*super().dac_path(), f"through {show(self.parts['r_dac'], 'Ω', 4)}"]
