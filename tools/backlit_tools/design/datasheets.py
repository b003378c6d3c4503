"""Each chip's limits, and the heading in its datasheet under which each topic is found."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Spread(NamedTuple):
    least: float
    typical: float
    most: float


@dataclass(frozen=True)
class Datasheet:
    supply_v: tuple[float, float]
    current_a: tuple[float, float]
    logic_high_v: tuple[float, float]
    supply_current_a: float
    pin_v: Spread  # where the lowest LED pin regulates; on a BD9420F, for each volt of VREF
    pin_rating_v: float
    short_v: float  # the lowest that the LED short threshold may be
    ovp_v: Spread  # at the OVP pin, or at VOUT where the divider is inside the chip
    output_short_v: float  # the highest that this threshold may be, at the same pin
    theta_ja: tuple[float, float]  # °C/W on the datasheet's best and plainest boards
    headings: dict[str, str]
    clock_tolerance: float = 0.05
    sense_v: Spread | None = None  # of the current limit, across r_cs
    max_duty: float | None = None
    max_output_v: float | None = None
    vout_rating_v: float | None = None  # of chip pins that VOUT reaches directly
    regulator_v: float = 0
    junction_c: float = 150
    ambient_c: tuple[float, float] = (-40, 85)
    pwm_hz: tuple[float, float] | None = None
    recommended: dict[str, tuple[float, float, str]] = field(default_factory=dict)


_ELECTRICAL = "Electrical Characteristics"
_RATINGS = "Absolute Maximum Ratings"
_COMMON = {"electrical": _ELECTRICAL, "ratings": _RATINGS, "heat": _RATINGS, "short": _ELECTRICAL}
_BD9420F_PARTS = "External Component Recommended Range"
_BD81A24_PARTS = "Operating Conditions (External Constant Range)"
_UNBOUNDED = float("inf")

DATASHEETS = {
    "bd93942f": Datasheet(
        supply_v=(9, 35),
        current_a=(0.03, 0.15),
        logic_high_v=(2, 35),
        supply_current_a=7.4e-3,
        pin_v=Spread(0.35, 0.35, 0.475),
        pin_rating_v=60,
        short_v=4,
        ovp_v=Spread(2.7, 3, 3.3),
        output_short_v=0.25,
        theta_ja=(200, 200),
        sense_v=Spread(0.4, 0.45, 0.5),
        max_duty=0.83,
        regulator_v=5.858,
        recommended={"c_reg": (2.2e-6, 10e-6, "Pin Function, REG58")},
        headings=_COMMON
        | {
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
        },
    ),
    "bd9420f": Datasheet(
        supply_v=(9, 35),
        current_a=(0, 0.5),
        logic_high_v=(2, 18),
        supply_current_a=10e-3,
        pin_v=Spread(0.55 / 0.9, 0.6 / 0.9, 0.65 / 0.9),
        pin_rating_v=60,
        short_v=8.5,
        ovp_v=Spread(2.88, 3, 3.12),
        output_short_v=0.15,
        theta_ja=(1 / 6e-3, 1 / 6e-3),
        sense_v=Spread(0.35, 0.4, 0.45),
        max_duty=0.9,
        regulator_v=7.575,
        recommended={
            "c_reg": (1e-6, 10e-6, _BD9420F_PARTS),
            "c_in": (1e-6, 100e-6, _BD9420F_PARTS),
        },
        headings=_COMMON
        | {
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
            "straps": "Description of pin function, SEL",
            "phase": "Timing of Error detection (Phase shift PWM dimming)",
        },
    ),
    "bd6592muv": Datasheet(
        supply_v=(2.7, 22),
        current_a=(0.01, 0.04),
        logic_high_v=(2.25, 5),
        supply_current_a=5.1e-3,
        pin_v=Spread(0.4, 0.5, 0.6),
        pin_rating_v=25,
        short_v=10,
        ovp_v=Spread(43, 44.7, 46.4),
        output_short_v=0.1,
        theta_ja=(1 / 12.1e-3, 1 / 6.2e-3),
        clock_tolerance=0.2,
        sense_v=Spread(0.07, 0.1, 0.13),
        max_duty=0.925,
        max_output_v=42.5,
        ambient_c=(-30, 85),
        pwm_hz=(100, 10e3),
        recommended={"r_isetl": (6e3, 600e3, "LED Current Setting Range")},
        headings=_COMMON
        | {
            "supply": "Recommended Operating Rating",
            "current": "LED Current Setting Range",
            "analog": "Application Example of Analog Dimming",
            "pwm": "Brightness Control",
            "ovp": _ELECTRICAL,
            "peak": "Over Current Limit",
            "inductor": "The Coil Selection",
            "ripple": "The Coil Selection",
            "heat": "About Heat Loss",
            "straps": "FAILSEL pin",
            "input": "Start Control and Select LED Current Driver",
        },
    ),
    "bd81a24": Datasheet(
        supply_v=(4.5, 35),
        current_a=(0.02, 0.12),
        logic_high_v=(2.1, 5),
        supply_current_a=10e-3,
        pin_v=Spread(0.9, 1, 1.1),
        pin_rating_v=40,
        short_v=4.2,
        ovp_v=Spread(1.9, 2, 2.1),
        output_short_v=0.57,
        theta_ja=(25.1, 128.5),
        sense_v=Spread(0.18, 0.2, 0.22),
        vout_rating_v=40,
        ambient_c=(-40, 125),
        pwm_hz=(100, 20e3),
        recommended={
            "r_iset": (41e3, 250e3, _BD81A24_PARTS),
            "c_reg": (1e-6, 4.7e-6, _BD81A24_PARTS),
            "c_ss": (47e-9, 470e-9, _BD81A24_PARTS),
            "c_out": (0, 500e-6, "Setting of Output Capacitor"),
            "c_in": (10e-6, _UNBOUNDED, "Selection of Input Capacitor"),
        },
        headings=_COMMON
        | {
            "supply": "Recommended Operating Conditions",
            "current": "Output Current Setting",
            "clock": "Buck-Boost DC/DC Converter Oscillation Frequency",
            "pwm": _ELECTRICAL,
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
        },
    ),
    "bd6142amuv": Datasheet(
        supply_v=(4.2, 27),
        current_a=(0.01, 0.03),
        logic_high_v=(2, 12),
        supply_current_a=5.4e-3,
        pin_v=Spread(0.64, 0.8, 0.96),
        pin_rating_v=45,
        short_v=4.25,
        ovp_v=Spread(1.16, 1.2, 1.24),
        output_short_v=0.08,
        theta_ja=(1 / 12.1e-3, 1 / 6.2e-3),
        clock_tolerance=0.2,
        max_duty=0.91,
        max_output_v=41,
        vout_rating_v=45,
        junction_c=130,  # where its thermal shutdown acts
        pwm_hz=(100, 25e3),
        recommended={"r_iset": (24e3, 72e3, "LED current setting range")},
        headings=_COMMON
        | {
            "supply": "Recommended Operating Rating",
            "current": "LED current setting range",
            "analog": "Analog dimming",
            "clock": "Frequency setting range",
            "pwm": "PWM dimming",
            "ovp": "Over voltage protection (OVP)",
            "peak": "Peak Current calculation",
            "inductor": "Coil selection",
            "ripple": "OUTPUT Capacitor selection",
            "heat": "About heat loss",
        },
    ),
}
