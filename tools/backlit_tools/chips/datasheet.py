"""A driver whose datasheet we know: its converter, current setting, protections and heat."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from ..circuit.choices import Choice, choose, choose_closely
from ..circuit.findings import Remedy
from ..circuit.formulas import Converter, Setting, Spread, divider_gain, divider_top, sink_loss_w
from ..circuit.review import Review, Rule
from ..circuit.standard import Part, Rounding, standard_part
from ..schema.parts import part_kind
from ..schema.quantities import show
from .base import Chip, Range, Wire

ELECTRICAL = "Electrical Characteristics"
RATINGS = "Absolute Maximum Ratings"
COMMON_HEADINGS = {
    "electrical": ELECTRICAL,
    "ratings": RATINGS,
    "heat": RATINGS,
    "short": ELECTRICAL,
}
OVP_PARTS = ("r_ovp_top", "r_ovp_bottom")
COMMON_PARTS = (
    *("l", "r_esr", "i_rated", "v_rated", "c_out_derating"),
    *("t_ambient", "t_ambient_min", "theta_ja", "v_knee"),
)
_DAC_SPARE = 1.05  # of its reach over the full current's voltage, for the parts' tolerances
_DAC_LOAD_OHMS = 10e3
_ROOM_C = 25  # where an LED's vf is given


@dataclass(frozen=True)
class Usual:
    """Choices that are free, as the datasheet's own circuits make them."""

    least_c_out: float
    ripple_share: float  # of the voltage that the LED pins regulate to
    ovp_bottom: float = 0
    clock_ohms: float | None = None  # of `clock_resistor`
    coil_h: float | None = None  # where the chip is made for one coil,
    coil_margin: float = 1  # and otherwise so many times the least for continuous conduction
    limit_margin: float = 1  # of the lowest current limit over the coil's peak
    full_analog_v: float = 0  # on the analog pin at level 100
    regulator_tap_ohms: float | None = None  # each half of a `reg` tap, where one does good


class DatasheetChip(Chip):
    usual: Usual

    # The LED current.
    current_a: Range  # of one channel
    draws_joined_channels = False  # its datasheet shows several channels on one string
    set_resistor: str
    fixed_set_v = 0.0  # a channel's current times the set resistor, with no DAC
    set_v_per_pin_v = 0.0  # the same, for each volt on the analog pin
    analog_range_v: Range = (0, 0)
    start_analog_v = 0.0  # the least on the analog pin during start-up
    regulated_pin_v: Spread
    unused_channel: tuple[str, str, str]  # its pin's name, where that goes, and why

    # The converter.
    clock_resistor: tuple[str, float, float] | None = None  # at the fastest and slowest clocks
    clock_tolerance = 0.05
    load_margin = 1.0  # on the strings' current
    sense_v: Spread | None = None  # of the current limit, across r_cs
    switch_limit_a: Spread | None = None  # where the switch is inside
    draws_own_supply = False  # its datasheet shows the chip fed apart from the coil
    has_boost_switch = False  # inside the chip
    reckons_with_typical_limit = False  # its datasheet sizes r_cs by `sense_v.typical`
    max_duty: float | None = None
    max_output_v: float | None = None
    may_run_discontinuously = False  # its datasheet gives the peak current for that too

    # Protections and ratings.
    short_v: Spread  # the LED short threshold
    ovp_v: Spread  # at the OVP pin, or at VOUT where the divider is inside the chip
    ovp_leak_a: Range = (0, 0)  # into that pin
    output_short_v: float  # the highest that this threshold may be, at the same pin
    pin_rating_v: float
    vout_rating_v: float | None = None  # of chip pins that VOUT reaches directly
    recommended: Mapping[str, tuple[float, float, str]] = {}  # a part's range, and its heading

    # Heat.
    supply_current_a: float
    theta_ja: Range  # °C/W on the datasheet's best and plainest boards
    junction_c = 150.0
    ambient_c: Range = (-40, 85)
    has_loss_formula = False  # without one, the dissipation is only our estimate

    @classmethod
    def channels_for(cls, string_a: float) -> int:
        """How many must be joined to carry a string's current."""
        return math.ceil(string_a / cls.current_a[1] - 1e-9)

    @property
    def clock_hz(self) -> float:
        """Of the chip's own oscillator."""
        raise NotImplementedError

    @property
    def switching_hz(self) -> float:
        return self.clock_hz

    @property
    def slowest_hz(self) -> float:
        return self.switching_hz * (1 - self.clock_tolerance)

    def reclock(self) -> list[Remedy]:
        """The way back to the usual clock, from another."""
        name, ohms = self.clock_resistor[0] if self.clock_resistor else "", self.usual.clock_ohms
        if not ohms or self.parts.get(name, ohms) == ohms:
            return []
        return [Remedy("Use the datasheet's own clock", Part(f"parts.{name}", ohms, "Ω", "E24"))]

    @property
    def pin_v(self) -> Spread:
        return self.regulated_pin_v

    @property
    def printed_vout_v(self) -> float:
        """The highest output as the datasheet reckons it."""
        return self.vout_v.most - self.sink_drop_v.most

    @property
    def coldest_c(self) -> float:
        return self.parts.get("t_ambient_min", 0)

    @property
    def cold_vout_v(self) -> float:
        """The highest output at the coldest start."""
        leds = self.board.leds
        return self.vout_v.most + leds.series * leds.vf_tempco * (self.coldest_c - _ROOM_C)

    @property
    def string_spread_v(self) -> float:
        """Between two strings at opposite ends of `vf_spread`."""
        return 2 * self.board.leds.series * self.board.leds.vf_spread

    @property
    def highest_pin_v(self) -> float:
        """Under the lowest of the healthy strings."""
        return self.pin_v.most + self.string_spread_v

    @property
    def printed_highest_pin_v(self) -> float:
        """The datasheet's formula has the strings only one `vf_spread` apart."""
        return self.pin_v.most + self.string_spread_v / 2

    @property
    def has_ovp_divider(self) -> bool:
        return "r_ovp_top" in self.parts

    @property
    def ovp_gain(self) -> float:
        if not self.has_ovp_divider:
            return 1
        return divider_gain(self.parts["r_ovp_top"], self.parts["r_ovp_bottom"])

    @property
    def trip_v(self) -> Spread:
        """VOUT at which overvoltage protection acts."""
        if not self.has_ovp_divider:
            return self.ovp_v
        return self.trip_with(self.parts["r_ovp_top"], self.parts["r_ovp_bottom"])

    def trip_with(self, top: float, bottom: float) -> Spread:
        least, typical, most = (volts * divider_gain(top, bottom) for volts in self.ovp_v)
        return Spread(least + top * self.ovp_leak_a[0], typical, most + top * self.ovp_leak_a[1])

    @property
    def leak_rise_v(self) -> float:
        return self.parts.get("r_ovp_top", 0) * self.ovp_leak_a[1]

    @property
    def output_limit_v(self) -> float:
        """The most that the chip's pins stand. While PWM is low, LED pins float up after VOUT."""
        return self.vout_rating_v or self.pin_rating_v + self.knee_v

    @property
    def highest_output_v(self) -> float:
        return self.trip_v.most

    @property
    def short_threshold_v(self) -> float | None:
        """The lowest LED pin voltage that may be taken for a short; None if that is turned off."""
        return self.short_v.least

    def converter(self, vin: float) -> Converter:
        """At its hardest: the highest string and the slowest clock."""
        supply, leds = self.board.supply, self.board.leds
        load_a = leds.strings * leds.current * self.load_margin
        return Converter(
            supply.topology, vin, self.vout_v.most, load_a, supply.efficiency, self.slowest_hz
        )

    @cached_property
    def stages(self) -> list[Converter]:
        """From the lowest supply up. The peak is highest at an end, the valley lowest anywhere."""
        low, high = self.board.supply.vin_min, self.board.supply.vin_max
        steps = range(9 if high > low else 1)
        return [self.converter(low + (high - low) * step / 8) for step in steps]

    def as_printed(self, stage: Converter) -> Converter:
        """As the datasheet's examples take it."""
        vout = max(self.printed_vout_v, stage.vin if stage.topology == "boost" else 0)
        return replace(stage, vout=vout, clock_hz=self.switching_hz)

    def peak_a(self, stages: list[Converter]) -> float:
        return max(stage.peak_a(self.parts["l"], self.may_run_discontinuously) for stage in stages)

    @property
    def boundary_inductance(self) -> float:
        """The least for continuous conduction on every supply."""
        return max(stage.boundary_inductance for stage in self.stages)

    @property
    def inductance_range(self) -> Range:
        """In which the loop is stable, where the datasheet has a law for that."""
        return 0, math.inf

    @property
    def current_limit_a(self) -> Spread | None:
        if self.sense_v and "r_cs" in self.parts:
            return Spread(*(volts / self.parts["r_cs"] for volts in self.sense_v))
        return self.switch_limit_a

    def ripple_v(self, c_out: float) -> float:
        """At its worst, with this marked capacitance."""
        parts = self.parts
        left = c_out * (1 - parts.get("c_out_derating", parts["capacitor_tolerance"]))
        r_esr = parts.get("r_esr", 0)
        return max(self.output_ripple_v(stage, parts["l"], left, r_esr) for stage in self.stages)

    @staticmethod
    def output_ripple_v(stage: Converter, inductance: float, c_out: float, r_esr: float) -> float:
        """Peak to peak."""
        raise NotImplementedError

    @property
    def analog_reach_v(self) -> Range:
        """What the DAC can put on the analog pin."""
        return 0, self.dac_source[0]

    @property
    def fixed_setting(self) -> Setting:
        return Setting(self.fixed_set_v)

    @property
    def dac_settings(self) -> tuple[Setting, Setting]:
        """The dimmest and the brightest that the DAC and the chip both allow."""
        (low, high), (least, most) = self.analog_reach_v, self.analog_range_v
        scale = self.set_v_per_pin_v
        return Setting(scale * max(low, least)), Setting(scale * min(high, most))

    @property
    def least_setting_a(self) -> float:
        """The lowest current of a channel that analog dimming may use."""
        return max(self.dac_settings[0].current_a(self.parts[self.set_resistor]), 0)

    def sink_loss_w(self, spread_v: float) -> float:
        leds = self.board.leds
        return sink_loss_w(self.pin_v.typical, leds.strings, spread_v, leds.current)

    def switch_loss_w(self, stage: Converter) -> float:
        """What switching costs inside the chip."""
        return 0

    # A chip's own checks, each called among the general ones of its topic.

    def check_clock(self, review: Review) -> None:
        pass

    def check_analog(self, review: Review) -> None:
        """The parts that set or stand in for the analog pin's voltage."""

    def check_protection(self, review: Review) -> None:
        pass

    def check_conduction(self, review: Review) -> None:
        """Called only where the inductor is given."""

    def check_loop(self, review: Review) -> None:
        """The inductor's range and the compensation network."""

    def spread_remedies(self) -> list[Remedy]:
        """Its own ways to stand a wider spread of the strings' voltages."""
        return []

    # Its share of `backlit new`.

    def choose_current(self) -> list[Choice]:
        """The set resistor, and a divider that spreads the DAC's steps over the analog pin."""
        key, dac, full_v = f"parts.{self.set_resistor}", self.board.dac, self.usual.full_analog_v
        why = f"sets {show(self.channel_a, 'A')}"
        if not dac:
            # The nearest resistor may give a little more than is asked, but never too much.
            rounding: Rounding = "nearest" if 1.02 * self.channel_a < self.current_a[1] else "up"
            return choose_closely(key, self.fixed_set_v / self.channel_a, rounding, why)
        why += f" at {show(full_v, 'V')} on {self.analog_pin}"
        # With the pin at the end of its range, no resistor above the ideal one would do.
        rounding = "down" if full_v >= self.analog_range_v[1] else "nearest"
        ohms = self.set_v_per_pin_v * full_v / self.channel_a
        return choose_closely(key, ohms, rounding, why) + self._choose_dac_divider(dac.vdd)

    def _choose_dac_divider(self, dac_v: float) -> list[Choice]:
        reach_v = _DAC_SPARE * self.usual.full_analog_v
        bottom = standard_part("dac.bottom", _DAC_LOAD_OHMS * reach_v / dac_v, "nearest")
        assert bottom
        why = f"the DAC's whole range is about {show(reach_v, 'V', 2)} on {self.analog_pin}"
        return [
            *choose("dac.top", divider_top(bottom.value, dac_v, reach_v), "down", why),
            Choice(
                bottom.key, bottom.value, f"loads the DAC with about {show(_DAC_LOAD_OHMS, 'Ω')}"
            ),
        ]

    def choose_own_parts(self) -> list[Choice]:
        """Those that follow from the power stage, such as compensation and soft start."""
        return []

    def own_wires(self) -> list[Wire]:
        prefix, to, note = self.unused_channel
        unused = range(self.channels_used + 1, self.channels + 1)
        return [Wire(f"{prefix}{number}", to, note) for number in unused]


def check_start_time(
    review: Review, key: str, rise_s: float, deadline_s: float, remedy: str, part: Part | None
) -> None:
    """A board that cannot start at 100% duty cannot start at all."""
    what = "Even at 100% duty VOUT takes {} to rise, and the chip's protection allows {}."
    review.at_most(Rule("start-time", "start"), key, what, rise_s, deadline_s, "s", remedy, part)


def check_unused(review: Review, name: str) -> None:
    """For a part that has no effect, as the board has a DAC or has none."""
    board = review.board
    if name in board.parts:
        review.add(
            Rule("part-unused", "analog", "warning"),
            f"parts.{name}",
            f"It has no effect {'with a' if board.dac else 'without a'} [dac].",
            board.parts[name],
            "none",
            "Remove it",
            unit=part_kind(name).unit,
        )
