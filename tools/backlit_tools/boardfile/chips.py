"""Which pins, parts and taps a board file may name for each chip."""

import re
from dataclasses import dataclass

from .quantities import RESISTOR, TEMPERATURE, Kind
from .section import nearest

# These ranges catch a slipped unit or prefix. The datasheets' ranges are for `backlit check`.
CAPACITOR = Kind("a capacitance", "F", 1e-12, 10e-3)
_SENSE_RESISTOR = Kind("a resistance", "Ω", 1e-3, 1e3)
_PIN_VOLTAGE = Kind("a voltage", "V", 0.01, 50)
_DELAY = Kind("a time", "s", 10e-6, 10)
_CLOCK = Kind("a frequency", "Hz", 10e3, 20e6)

_KINDS_BY_PREFIX = {"r": RESISTOR, "c": CAPACITOR, "v": _PIN_VOLTAGE, "f": _CLOCK}
_KINDS = {
    "l": Kind("an inductance", "H", 10e-9, 10e-3),
    "r_cs": _SENSE_RESISTOR,
    "r_cl": _SENSE_RESISTOR,
    "r_esr": Kind("a resistance", "Ω", 0, 100),
    "i_disc": Kind("a current", "A", 100e-6, 2),
    "i_rated": Kind("a current", "A", 10e-3, 200),
    "v_reg_restart": Kind("a voltage", "V", 0.01, 5.5),
    "rise_time": _DELAY,
    "pwm_low_limit": _DELAY,
    "reset_time": _DELAY,
    "soft_start_margin": Kind("a share", "%", 0, 5),
    "capacitor_tolerance": Kind("a share", "%", 0, 0.9),
    "c_out_derating": Kind("a share", "%", 0, 0.95),
    "t_ambient": TEMPERATURE,
    "t_ambient_min": TEMPERATURE,
    "v_rated": Kind("a voltage", "V", 1, 2000),
    "theta_ja": Kind("a thermal resistance", "°C/W", 1, 1000),
}


def part_kind(key: str) -> Kind:
    return _KINDS.get(key) or _KINDS_BY_PREFIX[key[0]]


@dataclass(frozen=True)
class Layout:
    channels: int
    efficiency: float  # as in the datasheet's worked example
    ordering_code: str  # a pattern for the name with any package and packing suffix
    enable_pin: str
    parts: tuple[str, ...]
    optional_parts: tuple[str, ...]
    fault_pins: tuple[str, ...] = ()
    topologies: tuple[str, ...] = ("boost",)
    analog_pin: str | None = None
    regulator_pin: str | None = None  # the one that a `reg` tap watches


_OVP = ("r_ovp_top", "r_ovp_bottom")
_ANY_CHIP = (
    *("l", "r_esr", "i_rated", "v_rated", "c_out_derating"),
    *("t_ambient", "t_ambient_min", "theta_ja", "v_knee"),
)
_REGULATOR = ("r_reg_bleed", "r_reg_discharge", "v_reg_restart")
_COMPENSATION = ("r_fb1", "c_fb1", "c_fb2")

LAYOUTS = {
    "bd93942f": Layout(
        channels=4,
        efficiency=0.9,
        ordering_code=r"bd93942f?(-?g?e2)?",
        enable_pin="stb",
        parts=("r_iset", "r_rt", *_OVP, "c_out", "c_reg", "c_ssfb", "rise_time"),
        optional_parts=("r_cs", *_ANY_CHIP, *_REGULATOR, *_COMPENSATION, "v_ssfb_end", "v_adim"),
        analog_pin="ADIM",
        regulator_pin="REG58",
    ),
    "bd9420f": Layout(
        channels=6,
        efficiency=0.9,
        ordering_code=r"bd9420f?(-?g?e2)?",
        enable_pin="stb",
        parts=("r_cl", "r_rt", *_OVP, "c_out", "c_reg"),
        optional_parts=(
            *("r_cs", *_ANY_CHIP, *_REGULATOR, *_COMPENSATION),
            *("v_vref", "v_lsp", "r_lsp_top", "r_lsp_bottom", "c_in"),
        ),
        analog_pin="VREF",
        regulator_pin="REG75",
    ),
    "bd6592muv": Layout(
        channels=6,
        efficiency=0.85,
        ordering_code=r"bd6592(muv)?(-?e2)?",
        enable_pin="rstb",
        parts=("r_iseth", "c_out"),
        optional_parts=("r_isetl", "r_dac", "r_cs", *_ANY_CHIP, "pwm_low_limit", "reset_time"),
        analog_pin="ISETH",
    ),
    "bd81a24": Layout(
        channels=4,
        efficiency=0.8,
        ordering_code=r"bd81a24(efv|muv)?(-?m)?(-?e2)?",
        enable_pin="en",
        parts=("r_iset", "r_rt", *_OVP, "c_out", "c_ss"),
        optional_parts=(
            *("r_cs", *_ANY_CHIP, "c_pc", "r_pc", "i_disc"),
            *("v_pullup", "f_sync", "c_reg", "c_in", "c_iss"),
        ),
        fault_pins=("fail1", "fail2"),
        topologies=("buck-boost", "boost", "buck"),
    ),
    "bd6142amuv": Layout(
        channels=8,
        efficiency=0.88,
        ordering_code=r"bd6142a(muv)?(-?e2)?",
        enable_pin="enable",
        parts=("r_iset", *_OVP, "c_out"),
        optional_parts=("r_fset", "f_sw", *_ANY_CHIP, "v_pullup", "soft_start_margin"),
        fault_pins=("fault",),
        analog_pin="ABC",
    ),
}
CHIP_NAMES = ", ".join(chip.upper() for chip in LAYOUTS)


def find_chip(name: object) -> str:
    """The key in LAYOUTS for a part number, or ValueError with a suggestion if there is one."""
    if not isinstance(name, str):
        raise ValueError
    for chip, layout in LAYOUTS.items():
        if re.fullmatch(layout.ordering_code, name.strip().lower()):
            return chip
    guess = nearest(name, LAYOUTS)
    raise ValueError(f'did you mean "{guess.upper()}"?' if guess else "")
