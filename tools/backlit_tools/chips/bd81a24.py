"""BD81A24EFV-M and BD81A24MUV-M (datasheet Rev.007): four strings; buck-boost, boost or buck."""

import math
from functools import partial
from itertools import pairwise

from ..circuit.choices import Choice
from ..circuit.findings import Options, Remedy
from ..circuit.formulas import Converter, Spread, corner_hz
from ..circuit.review import Review, Rule
from ..circuit.standard import Rounding, setting, standard_part
from ..schema.model import TOPOLOGIES, Board
from ..schema.parts import require
from ..schema.pins import PinReader
from ..schema.quantities import show
from ..schema.section import Section
from .base import Circuit, Range, Wire
from .datasheet import (
    COMMON_HEADINGS,
    COMMON_PARTS,
    ELECTRICAL,
    OVP_PARTS,
    DatasheetChip,
    Usual,
    check_start_time,
)

_PARTS_HEADING = "Operating Conditions (External Constant Range)"
_RT_CORRECTION = ((3.6e3, 0.9), (3.9e3, 0.91), (10e3, 0.96), (18e3, 0.98), (27e3, 1), (41e3, 1.01))
_LEDEN_BY_CHANNELS = {
    4: {"leden1": "low", "leden2": "low"},
    3: {"leden1": "high", "leden2": "low"},
    2: {"leden1": "low", "leden2": "high"},
    1: {"leden1": "high", "leden2": "high"},
}
_DISCHARGE_A, _DISCHARGE_VOUT_V = 76e-3, 20  # the one point of its graph that the text gives
_ZERO_HZ = (1e3, 10e3)  # of the compensation


def clock_hz(r_rt: float) -> float:
    """The correction is interpolated in the datasheet's table, and held beyond its ends."""
    correction = _RT_CORRECTION[0][1]
    for (r_low, a_low), (r_high, a_high) in pairwise(_RT_CORRECTION):
        if r_rt > r_low:
            correction = a_low + (a_high - a_low) * min((r_rt - r_low) / (r_high - r_low), 1)
    return 8.1e9 / r_rt * correction


def rise_s(series: int, vin: float, hz: float, r_rt: float, c_pc: float, duty: float) -> float:
    """The datasheet's t1, which takes duty in percent and C_PC in µF."""
    knee_v = 0.4 + 2.7 * series
    comp_v = max(knee_v - vin, 0) / knee_v / (hz * r_rt * 1.38e-10) + 1.56
    return comp_v * c_pc * 1e6 / (0.46 * duty * 100)


def deadline_s(c_ss: float, hz: float) -> float:
    """The datasheet's t2."""
    return c_ss * 6.1e5 + 29791 / hz


class Driver(DatasheetChip):
    name = "BD81A24"
    ordering_code = r"bd81a24(efv|muv)?(-?m)?(-?e2)?"
    channels = 4
    efficiency = 0.8
    topologies = TOPOLOGIES
    required_parts = ("r_iset", "r_rt", *OVP_PARTS, "c_out", "c_ss")
    optional_parts = (
        *("r_cs", *COMMON_PARTS, "c_pc", "r_pc", "i_disc"),
        *("v_pullup", "f_sync", "c_reg", "c_in", "c_iss"),
    )
    key_notes = {
        "topology": 'or "boost", "buck"',
        "c_ss": "soft start",
        "c_pc": "compensation",
        "r_pc": "compensation",
    }

    enable_pin = "en"
    fault_pins = ("fail1", "fail2")
    supply_v = (4.5, 35)
    can_have_own_supply = False
    logic_high_v = (2.1, 5)
    pwm_hz = (100, 20e3)
    unused_channel = ("LED", "open", "LEDEN1 and LEDEN2 switch it off")

    current_a = (0.02, 0.12)
    set_resistor = "r_iset"
    fixed_set_v = 5000
    regulated_pin_v = Spread(0.9, 1, 1.1)

    clock_resistor = ("r_rt", 3.6e3, 41e3)
    has_boost_switch = True
    usual = Usual(
        least_c_out=10e-6,
        ripple_share=0.7,
        ovp_bottom=30e3,
        clock_ohms=27e3,
        coil_margin=1.3,
        limit_margin=2,
    )
    load_margin = 1.05
    sense_v = Spread(0.18, 0.2, 0.22)
    short_v = Spread(4.2, 4.5, 4.8)
    ovp_v = Spread(1.9, 2, 2.1)
    output_short_v = 0.57
    pin_rating_v = 40
    vout_rating_v = 40
    supply_current_a = 10e-3
    theta_ja = (25.1, 128.5)
    ambient_c = (-40, 125)
    has_loss_formula = True
    recommended = {
        "r_iset": (41e3, 250e3, _PARTS_HEADING),
        "c_reg": (1e-6, 4.7e-6, _PARTS_HEADING),
        "c_ss": (47e-9, 470e-9, _PARTS_HEADING),
        "c_out": (0, 500e-6, "Setting of Output Capacitor"),
        "c_in": (10e-6, math.inf, "Selection of Input Capacitor"),
    }
    headings = COMMON_HEADINGS | {
        "supply": "Recommended Operating Conditions",
        "current": "Output Current Setting",
        "clock": "Buck-Boost DC/DC Converter Oscillation Frequency",
        "pwm": ELECTRICAL,
        "ovp": "Setting of Over Voltage Protection (OVP)",
        "short": "Number of LED in Series Connection",
        "peak": "Setting of Over Current Protection Value",
        "inductor": "Selection of Inductor",
        "ripple": "Setting of Output Capacitor",
        "compensation": "Setting of Phase Compensation Circuit",
        "heat": "Calculation Example of Power Consumption",
        "start": "EN Restart Check",
        "straps": "Table 1. LED Control Logic",
        "shdeten": "LED Short Protection",
    }

    def __init__(self, board: Board) -> None:
        super().__init__(board)
        self.gentler_start = ("c_out", "down"), ("r_cs", "down"), ("c_ss", "up")
        if board.supply.topology == "boost":
            self.gentler_start = *self.gentler_start, ("c_pc", "down")

    @classmethod
    def read_dimming_pins(cls, pins: PinReader, channels: int | None, dimming: Section) -> None:
        pins.read("pwm")
        pins.read_grounded_or_gpio("sync")
        why = "it may not exceed VREG, which is 0 V while EN is low, so no GPIO drives it"
        for key, default in (_LEDEN_BY_CHANNELS[channels or 4] | {"shdeten": "low"}).items():
            pins.read_strap(key, default, why)

    @classmethod
    def require_parts(cls, table: Section, circuit: Circuit) -> None:
        if circuit.topology == "boost":
            require(table, "c_pc", "in boost it sets the least start-up duty")
        elif circuit.topology:
            require(table, "i_disc", "it sets the restart time")
        if "sync" in circuit.pins:
            require(table, "f_sync", "it is the clock on pins.sync")
        elif "f_sync" in table and not table.has_refused("f_sync"):
            table.refuse("f_sync", "only with pins.sync, the GPIO that makes the clock")

    @property
    def clock_hz(self) -> float:
        return clock_hz(self.parts["r_rt"])

    @property
    def switching_hz(self) -> float:
        return self.parts.get("f_sync", self.clock_hz)

    @property
    def slowest_hz(self) -> float:
        return self.parts.get("f_sync", super().slowest_hz)

    @property
    def short_threshold_v(self) -> float | None:
        return None if self.board.pins["shdeten"] == "high" else self.short_v.least

    @property
    def inductance_range(self) -> Range:
        board, vout, r_cs = self.board, self.vout_v.typical, self.parts.get("r_cs")
        hz, vin = self.switching_hz, board.supply.vin_min
        least, most = 0.0, math.inf
        if r_cs:  # the sensed slope lies between 0.05 V/µs and 0.63 V a clock
            least, most = vout * r_cs / (0.63 * hz), vout * r_cs / 0.05e6
        if vin <= 5:
            power_w = vout * board.leds.current * board.leds.strings
            most = min(most, 12 * vin**2 * board.supply.efficiency / (power_w * hz))
        return least, most

    @staticmethod
    def output_ripple_v(stage: Converter, inductance: float, c_out: float, r_esr: float) -> float:
        droop_v = stage.load_a / (c_out * stage.clock_hz)
        return 20 * droop_v / stage.efficiency + stage.ripple_a(inductance) * r_esr

    def switch_loss_w(self, stage: Converter) -> float:
        """Gate drive and the built-in boost FET, which has 65 pF, 0.8 Ω and 20 ns edges."""
        c_iss = self.parts.get("c_iss", 0 if stage.topology == "boost" else 2e-9)
        gates_w = (65e-12 + c_iss) * 5**2 * stage.clock_hz
        fet_a = 0 if stage.topology == "buck" else stage.mean_a * stage.duty
        return gates_w + 0.8 * fet_a**2 + fet_a * stage.vout / 6 * 40e-9 * stage.clock_hz

    def check_clock(self, review: Review) -> None:
        if sync_hz := self.parts.get("f_sync"):
            limits = max(200e3, 0.8 * self.clock_hz), min(2.2e6, 1.2 * self.clock_hz)
            rule = Rule("sync-range", "supply")
            review.within(rule, "parts.f_sync", sync_hz, limits, "Hz", is_choice=True)

    def check_protection(self, review: Review) -> None:
        board, parts, hz = self.board, self.parts, self.clock_hz
        if board.supply.topology != "boost":
            return
        tolerance = parts["capacitor_tolerance"]
        c_pc, c_ss = parts["c_pc"] * (1 + tolerance), parts["c_ss"] * (1 - tolerance)
        t1_s = rise_s(board.leds.series, board.supply.vin_min, hz * 0.95, parts["r_rt"], c_pc, 1)
        t2_s = deadline_s(c_ss, hz * 1.05)
        part = standard_part("parts.c_pc", parts["c_pc"] * t2_s / t1_s, "down")
        check_start_time(review, "parts.c_pc", t1_s, t2_s, "Lower it", part)

    def check_loop(self, review: Review) -> None:
        if "l" in self.parts:
            self._check_inductor(review)
        if "r_pc" in self.parts and "c_pc" in self.parts:
            self._check_zero(review)

    def _check_inductor(self, review: Review) -> None:
        rule, key = Rule("inductor-range", "inductor", "warning"), "parts.l"
        inductance, (least, most) = self.parts["l"], self.inductance_range

        def options(limit: float, action: str, way: Rounding) -> Options:
            """Both ends of the range move with the sense resistor."""
            r_cs = self.parts.get("r_cs", 0) * inductance / limit
            sense = standard_part("parts.r_cs", r_cs, "down" if way == "up" else "up")
            coil = Remedy(action, standard_part(key, limit, way))
            return Options.of([coil, Remedy("Change the sense resistor", sense), *self.reclock()])

        what = "{} is under the {} that keeps the loop stable."
        larger = partial(options, least, "Use a larger inductor", "up")
        review.at_least(rule, key, what, inductance, least, "H", larger)
        what = "{} is over the {} that the loop can follow."
        smaller = partial(options, most, "Use a smaller inductor", "down")
        review.at_most(rule, key, what, inductance, most, "H", smaller)

    def _check_zero(self, review: Review) -> None:
        key, ohms, (low_hz, high_hz) = "parts.r_pc", self.parts["r_pc"], _ZERO_HZ
        zero_hz = corner_hz(ohms, self.parts["c_pc"])
        review.note("compensation zero", zero_hz, "Hz")
        rule, what = Rule("compensation", "compensation", "warning"), "The zero is at {}, %s {}."
        remedy, part = "Lower the resistor", standard_part(key, ohms * zero_hz / low_hz, "down")
        review.at_least(rule, key, what % "under", zero_hz, low_hz, "Hz", remedy, part)
        remedy, part = "Raise the resistor", standard_part(key, ohms * zero_hz / high_hz, "up")
        review.at_most(rule, key, what % "over", zero_hz, high_hz, "Hz", remedy, part)

    def check_own(self, review: Review) -> None:
        pins, leds = self.board.pins, self.board.leds
        fitted = f"leds.strings = {leds.strings}"
        if leds.channels > 1:
            fitted += f" on {self.channels_used} channels"
        for pin, needed in _LEDEN_BY_CHANNELS[self.channels_used].items():
            if pins[pin] != needed:
                review.add(
                    Rule("strap-strings", "straps"),
                    f"pins.{pin}",
                    f"It is strapped {pins[pin]}, and {fitted} needs it {needed}.",
                    pins[pin],
                    needed,
                    f"Strap it {needed}, or correct leds.strings",
                )
        if pins["shdeten"] == "high":
            problem = "Strapped high, it stops the chip from switching a shorted string off."
            rule = Rule("short-detection-off", "shdeten", "warning")
            remedy = "Strap it low unless Vf varies widely"
            review.add(rule, "pins.shdeten", problem, "high", "low", remedy)

    def choose_circuit(self) -> list[Choice]:
        why = f"for {self.channels_used} of the {self.channels} channels"
        straps = _LEDEN_BY_CHANNELS[self.channels_used]
        shdeten = Choice("pins.shdeten", "low", "the chip switches a shorted string off")
        if self.board.leds.strings > 1 and self.highest_pin_v > self.short_v.least:
            shdeten = Choice("pins.shdeten", "high", "or the Vf spread would be taken for a short")
        return [*(Choice(f"pins.{pin}", level, why) for pin, level in straps.items()), shdeten]

    def choose_own_parts(self) -> list[Choice]:
        listed = "as in the datasheet's parts list"
        zero = show(corner_hz(5.1e3, 10e-9), "Hz", 2)
        share = min(self.vout_v.least / _DISCHARGE_VOUT_V, 1)
        i_disc = setting("parts.i_disc", share * _DISCHARGE_A, "A", "down").value
        why = "an estimate: read VDISC's current at a quarter of VOUT from the datasheet's graph"
        return [
            Choice("parts.c_ss", 100e-9, f"soft start, {listed}"),
            Choice("parts.c_pc", 10e-9, f"compensation, {listed}"),
            Choice("parts.r_pc", 5.1e3, f"with c_pc, a zero at {zero}"),
            Choice("parts.i_disc", None if self.board.supply.topology == "boost" else i_disc, why),
        ]

    def pin_note(self, key: str) -> str:
        return f"clock, {show(self.parts['f_sync'], 'Hz')}" if key == "sync" else "output"

    def own_wires(self) -> list[Wire]:
        wires = super().own_wires()
        if self.board.supply.topology != "boost":
            wires.append(Wire("VDISC", "VOUT", "discharges it for a restart"))
        return wires
