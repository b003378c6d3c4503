"""What each key of [parts] measures."""

import math
from dataclasses import replace

from .quantities import RESISTOR, TEMPERATURE, Kind
from .section import Section

# These ranges catch a slipped unit or prefix. The datasheets' ranges are for `backlit check`.
CAPACITOR = Kind("a capacitance", "F", 1e-12, 10e-3)
_PIN_VOLTAGE = Kind("a voltage", "V", 0.01, 50)
_DELAY = Kind("a time", "s", 10e-6, 10)
_CLOCK = Kind("a frequency", "Hz", 10e3, 20e6)

_KINDS_BY_PREFIX = {"r": RESISTOR, "c": CAPACITOR, "v": _PIN_VOLTAGE, "f": _CLOCK}
_KINDS = {
    "l": Kind("an inductance", "H", 10e-9, 10e-3),
    "r_cs": Kind("a resistance", "Ω", 1e-3, 1e3, usual=(0, 3)),
    "r_cl": Kind("a resistance", "Ω", 1e-3, 1e3, usual=(0, 100)),
    "r_esr": Kind("a resistance", "Ω", 0, 100, usual=(0, 3)),
    "r_fb1": replace(RESISTOR, usual=(100, math.inf)),
    "i_disc": Kind("a current", "A", 100e-6, 2),
    "i_rated": Kind("a current", "A", 10e-3, 200, usual=(0, 50)),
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


def require(table: Section, key: str, reason: str) -> None:
    """Refuse a file that leaves out a part which its circuit needs."""
    if key not in table:
        table.refuse(key, f"{part_kind(key)} ({reason})")
