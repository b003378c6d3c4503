"""BD9420F (datasheet Rev.004): six strings through outside PNPs, in two or three zones."""

import math
from collections.abc import Mapping
from dataclasses import replace

from ..circuit.choices import Choice
from ..circuit.findings import Options, Remedy
from ..circuit.formulas import Setting, Spread, parallel
from ..circuit.review import Review, Rule
from ..circuit.standard import setting, standard_part
from ..schema.model import STRAPS, Board, Pin
from ..schema.parts import require
from ..schema.pins import PinReader
from ..schema.quantities import show
from ..schema.section import Section
from .base import Circuit, Wire
from .datasheet import COMMON_HEADINGS, COMMON_PARTS, OVP_PARTS, check_unused
from .families import COMPENSATION_PARTS, LARGE_PANEL_USUAL, REGULATOR_PARTS, LargePanelChip

_PARTS_HEADING = "External Component Recommended Range"
_PWM_PINS = ("pwma", "pwmb", "pwmc")
_BLIND_CLOCKS = 4  # a pulse no longer than this is not seen by the protections
_REG75_V = 7.5
# LSP rests at 0.9 V, on a divider inside the chip.
_LSP_OPEN_V, _LSP_SOURCE_V, _LSP_UP_OHMS, _LSP_DOWN_OHMS = 0.9, 4, 1550e3, 450e3
_REG75_DECAY_V = (7.425, 4.4)  # the shortest fall to its lock-out
_REG75_DISCHARGE_SHARE = 0.65  # the least, of the typical resistance
_LSP_RANGE_V = (0.3, 2.5)


def lsp_v(top: float, bottom: float) -> float:
    """What a divider from REG75 gives, loaded by the chip's own."""
    source_a = _REG75_V / top + _LSP_SOURCE_V / _LSP_UP_OHMS
    return source_a * parallel(top, bottom, _LSP_UP_OHMS, _LSP_DOWN_OHMS)


def _lsp_top(bottom: float, wanted_v: float) -> float:
    down_a = wanted_v / parallel(bottom, _LSP_DOWN_OHMS)
    return (_REG75_V - wanted_v) / (down_a - (_LSP_SOURCE_V - wanted_v) / _LSP_UP_OHMS or 1)


def _sel_level(pins: Mapping[str, Pin]) -> str:
    """Unless SEL is strapped, it is high just when PWMB has a GPIO."""
    if pins.get("sel") in STRAPS:
        return str(pins["sel"])
    return "high" if "pwmb" in pins else "low"


def _zone_pins(pins: Mapping[str, Pin], channels: int) -> list[str]:
    """The PWM inputs that have a channel in use."""
    is_low = _sel_level(pins) == "low"
    first_channels = {"pwma": 1, "pwmc": 4} if is_low else {"pwma": 1, "pwmb": 3, "pwmc": 5}
    return [pin for pin, first in first_channels.items() if first <= channels]


class Driver(LargePanelChip):
    name = "BD9420F"
    ordering_code = r"bd9420f?(-?g?e2)?"
    channels = 6
    required_parts = ("r_cl", "r_rt", *OVP_PARTS, "c_out", "c_reg")
    optional_parts = (
        *("r_cs", *COMMON_PARTS, *REGULATOR_PARTS, *COMPENSATION_PARTS),
        *("v_vref", "v_lsp", "r_lsp_top", "r_lsp_bottom", "c_in"),
    )
    key_notes = {"r_cl": "sets the current", "sel": "high: three zones; low: two, without PWMB"}
    offered_keys = {
        **LargePanelChip.offered_keys,
        "parts.v_lsp": '"0.9V"  # a tenth of the LED short threshold',
        "parts.v_vref": '"1.8V"  # only without a DAC',
    }

    has_zones = True
    analog_pin = "VREF"
    regulator_pin = "REG75"
    regulator_v = 7.575
    logic_high_v = (2, 18)
    led_pin = "BS"
    unused_channel = ("CL", "above 3.3 V", "marks the channel unused")

    current_a = (0, 0.5)
    set_resistor = "r_cl"
    set_v_per_pin_v = 1 / 3
    analog_range_v = (0.6, 3)
    regulated_pin_v = Spread(0.55 / 0.9, 0.6 / 0.9, 0.65 / 0.9)  # for each volt of VREF
    sink_drop_v = Spread(0.6, 0.7, 1.0)  # BS is the PNP's base, and the string is on its emitter
    gentler_start = (("c_out", "down"), ("r_cs", "down"))

    # 1.8 V on VREF leaves 3:1 of analog dimming, and the PNPs cooler than 3 V would.
    usual = replace(LARGE_PANEL_USUAL, least_c_out=1e-6, ripple_share=0.12, full_analog_v=1.8)
    sense_v = Spread(0.35, 0.4, 0.45)
    max_duty = 0.9
    short_v = Spread(8.5, 9, 9.5)
    ovp_v = Spread(2.88, 3, 3.12)
    ovp_leak_a = (-2e-6, 2e-6)
    output_short_v = 0.15
    supply_current_a = 10e-3
    theta_ja = (1 / 6e-3, 1 / 6e-3)
    recommended = {
        "c_reg": (1e-6, 10e-6, _PARTS_HEADING),
        "c_in": (1e-6, 100e-6, _PARTS_HEADING),
    }
    headings = COMMON_HEADINGS | {
        "supply": "Recommended Operating Conditions",
        "current": "LED current setting",
        "analog": "LED current setting",
        "clock": "DCDC operation frequency setting",
        "pwm": "Timer latch function",
        "ovp": "OVP/SCP setting procedure",
        "short": "LED short voltage setting",
        "peak": "OCP setting / DCDC component current tolerance selection guide",
        "ripple": "Selection of output capacitor",
        "compensation": "Phase Compensation Setting Procedure",
        "drain": "The setting of REG75 capacity and shutdown procedure",
        "straps": "Description of pin function, SEL",
        "phase": "Timing of Error detection (Phase shift PWM dimming)",
    }

    def __init__(self, board: Board) -> None:
        super().__init__(board)
        self.shortest_high_s = _BLIND_CLOCKS / self.slowest_hz

    @classmethod
    def read_dimming_pins(cls, pins: PinReader, channels: int | None, dimming: Section) -> None:
        pins.read("pwma")
        pins.read_grounded_or_gpio("pwmb")
        pins.read_grounded_or_gpio("pwmc")
        if pins.read("sel", STRAPS, _sel_level(pins.pins)) is not None:
            for key in _zone_pins(pins.pins, channels or 1):
                pins.require_gpio(key, "its zone has fitted strings")

    @classmethod
    def require_parts(cls, table: Section, circuit: Circuit) -> None:
        if not circuit.has_dac:
            require(table, "v_vref", "with no [dac], VREF sets the current")
        if "r_lsp_bottom" in table:
            require(table, "r_lsp_top", "a divider has two resistors")
        if "r_lsp_top" in table:
            require(table, "r_lsp_bottom", "a divider has two resistors")
            require(table, "v_lsp", "it is what the LSP divider is meant to give")

    @property
    def pwm_pins(self) -> list[str]:
        return _zone_pins(self.board.pins, self.channels_used)

    @property
    def joined_pins(self) -> list[str]:
        """One GPIO may drive every zone, and the panel is then one zone."""
        pins = self.board.pins
        if len({pins[key] for key in self.pwm_pins}) > 1:
            return []
        return [key for key in _PWM_PINS if pins.get(key) == pins["pwma"]]

    @property
    def pin_v(self) -> Spread:
        vref = 3 * self.parts["r_cl"] * self.channel_a
        return Spread(*(share * vref for share in self.regulated_pin_v))

    @property
    def short_threshold_v(self) -> float:
        return self.short_v.least * (self.parts.get("v_lsp", _LSP_OPEN_V) / _LSP_OPEN_V)

    @property
    def fixed_setting(self) -> Setting:
        return Setting(self.set_v_per_pin_v * self.parts["v_vref"])

    @property
    def _regulator_loads(self) -> dict[str, float]:
        """The resistance of each outside load on REG75."""
        parts, tap = self.parts, self.board.taps.get("reg")
        loads = {
            "the LSP divider": parts.get("r_lsp_top", 0) + parts.get("r_lsp_bottom", 0),
            "parts.r_reg_bleed": parts.get("r_reg_bleed", 0),
            "taps.reg": tap.top + tap.bottom if tap else 0,
        }
        return {name: ohms for name, ohms in loads.items() if ohms}

    @property
    def shortest_drain_s(self) -> float:
        """The sinks work on after STB falls, until REG75 reaches its lock-out."""
        inner_ohms = _REG75_DISCHARGE_SHARE * self.parts.get("r_reg_discharge", 1e6)
        farads = self.parts["c_reg"] * (1 - self.parts["capacitor_tolerance"])
        from_v, to_v = _REG75_DECAY_V
        ohms = parallel(inner_ohms, *self._regulator_loads.values())
        return farads * ohms * math.log(from_v / to_v)

    @staticmethod
    def compensation_zero_hz(pole_hz: float, crossover_hz: float) -> float:
        return pole_hz

    def sink_loss_w(self, spread_v: float) -> float:
        return 0  # the strings heat the PNPs instead

    def spread_remedies(self) -> list[Remedy]:
        v_lsp = setting(
            "parts.v_lsp", _LSP_OPEN_V * self.highest_pin_v / self.short_v.least, "V", "up"
        )
        return [Remedy("Raise the short threshold", v_lsp)]

    def check_analog(self, review: Review) -> None:
        if self.board.dac:
            check_unused(review, "v_vref")
        else:
            rule = Rule("analog-range", "analog")
            review.within(
                rule, "parts.v_vref", self.parts["v_vref"], self.analog_range_v, "V", is_choice=True
            )

    def check_conduction(self, review: Review) -> None:
        super().check_conduction(review)
        # Only a figure: the datasheet's own example has four times the ripple that it advises.
        advised = self.stages[0].inductance_for_ripple(0.5 * self.stages[0].load_a)
        review.note("inductance for a ripple of half the load current", advised, "H")

    def check_protection(self, review: Review) -> None:
        if "v_lsp" in self.parts:
            rule = Rule("lsp-range", "short")
            review.within(
                rule, "parts.v_lsp", self.parts["v_lsp"], _LSP_RANGE_V, "V", is_choice=True
            )
        if "r_lsp_top" in self.parts:
            self._check_lsp_divider(review)

    def _check_lsp_divider(self, review: Review) -> None:
        key, wanted_v, bottom = "parts.r_lsp_top", self.parts["v_lsp"], self.parts["r_lsp_bottom"]
        divided_v = lsp_v(self.parts["r_lsp_top"], bottom)
        review.note("LED short threshold", 10 * divided_v, "V")
        if abs(divided_v / wanted_v - 1) > 0.02:
            top = standard_part(key, _lsp_top(bottom, wanted_v), "nearest", "E96")
            review.add(
                Rule("lsp-divider", "short", "warning"),
                key,
                f"Loaded by the chip, the divider gives {show(divided_v, 'V')}, "
                f"more than 2% from parts.v_lsp, {show(wanted_v, 'V')}.",
                divided_v,
                wanted_v,
                Options.of(
                    [
                        Remedy("Correct parts.v_lsp, or change the divider", top),
                        Remedy(
                            "Give what it makes", setting("parts.v_lsp", divided_v, "V", "nearest")
                        ),
                    ]
                ),
                unit="V",
            )

    def check_dimmest(self, review: Review, dimming_ratio: float) -> None:
        """Section "The setting of REG75 capacity and shutdown procedure"."""
        parts, leds = self.parts, self.board.leds
        farads = parts["c_out"] * (1 + parts["capacitor_tolerance"])
        lit_v = max(leds.series * leds.vf - self.knee_v, 0)
        needed_s = farads * lit_v / (leds.strings * leds.current / dimming_ratio)
        lasts_s = self.shortest_drain_s
        review.note("REG75 outlasts STB by, at least", lasts_s, "s")
        review.note("time to drain VOUT at the lowest level", needed_s, "s")
        short = needed_s / lasts_s
        c_reg = standard_part("parts.c_reg", parts["c_reg"] * short, "up")
        remedies = [
            Remedy("Keep REG75 up for longer, which also delays each start", c_reg),
            Remedy("Store less", standard_part("parts.c_out", parts["c_out"] / short, "down")),
        ]
        loads = " and ".join(self._regulator_loads)
        unload = f"Take {loads} off REG75, or accept" if loads else "Accept"
        review.at_least(
            Rule("no-drain", "drain", "warning"),
            "parts.c_reg",
            "From dim light VOUT cannot drain: REG75 may be gone {} after STB falls, "
            "and the LEDs need {}.",
            lasts_s,
            needed_s,
            "s",
            Options.of(remedies, f"{unload} that VOUT stays charged after a dim shutdown"),
        )

    def check_own(self, review: Review) -> None:
        self._check_idle_pins(review)
        if len(self.pwm_pins) > 1 and not self.joined_pins:
            self._check_joined_channels(review)
            self._check_staggering(review)

    def _check_idle_pins(self, review: Review) -> None:
        board, used = self.board, self.pwm_pins
        sel, strings = _sel_level(board.pins), board.leds.strings
        for pin in _PWM_PINS:
            if pin in board.pins and pin not in used + self.joined_pins:
                problem = f"It drives no string with SEL {sel} and leds.strings = {strings}."
                remedy = "Remove it, or correct pins.sel or leds.strings"
                rule = Rule("strap-strings", "straps", "warning")
                review.add(rule, f"pins.{pin}", problem, board.pins[pin], "none", remedy)

    def _check_joined_channels(self, review: Review) -> None:
        joined, sel = self.board.leds.channels, _sel_level(self.board.pins)
        per_zone = 3 if sel == "low" else 2
        if per_zone % joined:
            review.add(
                Rule("strap-strings", "straps"),
                "leds.channels",
                f"With SEL {sel} a zone has {per_zone} channels, so a string of {joined} "
                "lies in two zones.",
                joined,
                per_zone,
                "Drive every PWM pin from one GPIO",
            )

    def _check_staggering(self, review: Review) -> None:
        board = self.board
        is_tapped = all(f"led{n}" in board.taps for n in range(1, board.leds.strings + 1))
        if board.dimming.phase == "staggered" and not is_tapped:
            review.add(
                Rule("staggered-blind", "phase", "warning"),
                "dimming.phase",
                "Staggered, the chip may catch only the first failed string, "
                "and not all have taps.",
                "staggered",
                "aligned",
                "Tap every string, or align them",
            )

    def choose_circuit(self) -> list[Choice]:
        joined, pins = self.board.leds.channels, self.board.pins
        sel, why = ("high", "zones of two channels") if joined < 3 else ("low", "zones of three")
        used = _zone_pins({"sel": sel}, self.channels_used)
        choices = [Choice("pins.sel", sel, why)]
        for key in _PWM_PINS[1:]:
            if key not in used:
                choices.append(Choice(f"pins.{key}", None))
            elif joined > 3:
                choices.append(Choice(f"pins.{key}", pins["pwma"], "the string spans both zones"))
        if self.board.leds.strings > 1 and self.highest_pin_v > self.short_v.least:
            (v_lsp,) = self.spread_remedies()[0].parts
            why = "for the strings' spread; feed LSP from a supply other than REG75"
            choices.append(Choice(v_lsp.key, min(v_lsp.value, _LSP_RANGE_V[1]), why))
        return choices

    def fixed_analog_wires(self) -> list[Wire]:
        return [Wire("VREF", f"a fixed {show(self.parts['v_vref'], 'V')}", "never open")]
