"""A commented board file to start from: a shipped board, with every key explained."""

import re

from ..chips import Chip
from ..resources import BOARDS_DIR

_HEADER = """\
# A {chip} board. These values are a working example: put in your own, then run
# `backlit check` on this file. Quantities may be written "4k7", "2.2uF", "100mA" or 0.1.
"""
_OPTIONAL_LINES = (
    '# A line that starts with "# key =" is optional, and shows its default or an example.\n'
)
_TABLE_NOTES = {
    "driver": "An example's limits: take each from your driver's datasheet.",
    "pins": 'A GPIO such as "GP2", or "high" or "low" where the pin is strapped.',
    "dac": "An MCP4725 for analog dimming. Remove this table if there is none.",
    "taps": "Dividers into the ADC, with `filter` across `bottom`. Each may be left out.",
}
_NOTES = {
    "strings": "fitted from the first channel on",
    "series": "LEDs in each string",
    "vf": "of one LED, at `current`",
    "vf_spread": "how far one LED may lie from vf, either way",
    "current": "of one string, at level 100",
    "r_iset": "sets the current",
    "r_rt": "sets the clock",
    "r_ovp_top": "from VOUT to OVP",
    "r_ovp_bottom": "from OVP to ground",
    "r_cs": "senses the inductor's current",
    "c_reg": "on the regulator's pin; sets the restart time",
    "v_pullup": "of the fault pins: the MCU's own supply",
    "type": 'or "RP2350", "generic"',
    "vdd": "its supply, which is also its reference",
    "frequency": "of the PWM",
}
# Offered as comments, at the end of their table.
_OFFERED = {
    "leds.channels": "1  # joined on each string",
    "leds.vf_tempco": '"-3mV"  # per LED and kelvin',
    "parts.capacitor_tolerance": '"20%"',
    "parts.r_esr": '"10m"  # of c_out',
    "parts.i_rated": '"6A"  # the lowest current rating of the inductor, switch and diode',
    "parts.v_rated": '"100V"  # the lowest voltage rating of c_out, the switch and the diode',
    "parts.t_ambient": '"25°C"  # the hottest',
    "parts.t_ambient_min": '"0°C"  # the coldest start',
}
_LAST_TABLES = """\
# mode = "{mode}"{other_modes}
# curve = "cie1931"  # or "linear", or a gamma such as 2.2
# fade = "200ms"  # when a command gives none
{phase}
[policy]
recover = "30s"  # a lock-out is tried again after this; or "never"
# boot = "off"  # or "on", "last"
# level = 50  # until one is saved
# retries = 3  # restarts before locking out
# string_fault = "continue"  # or "shutdown"
# watchdog = "2s"  # or "off"
"""


def example_text(chip: type[Chip]) -> str:
    """The chip's shipped board, under a name of the user's."""
    shipped = (BOARDS_DIR / f"{chip.name.lower()}.toml").read_text(encoding="utf-8")
    return shipped.replace(f"{chip.name} reference", f"My {chip.name} board")


def board_template(chip: type[Chip]) -> str:
    return annotated(_HEADER, example_text(chip).strip().split("\n\n"), chip)


def annotated(header: str, blocks: list[str], chip: type[Chip]) -> str:
    """A board file from its tables, of which [dimming] is the last. Adds notes and offers keys."""
    text = header.format(chip=chip.name) + _OPTIONAL_LINES
    text += "\n".join(_annotated(block, chip) for block in blocks)
    has_dac = any(block.startswith("[dac]") for block in blocks)
    return text + _LAST_TABLES.format(
        mode="hybrid" if has_dac else "pwm",
        other_modes='  # or "pwm", "analog"' if has_dac else "",
        phase='# phase = "aligned"  # or "staggered"\n' if chip.has_zones else "",
    )


def _annotated(block: str, chip: type[Chip]) -> str:
    lines, notes = [], {**_NOTES, **chip.key_notes}
    for line in block.splitlines():
        if not line.startswith("#"):
            note = _TABLE_NOTES.get(line.strip("[]")) or notes.get(line.split(" ")[0])
            lines.append(f"{line}  # {note}" if note and "#" not in line else line)
    vin = re.search(r"^vin = (\".*\")", block, re.MULTILINE)
    if vin and "vin_min" not in block:
        lines += [f"# {key} = {vin[1]}  # for the design checks" for key in ("vin_min", "vin_max")]
    for dotted_key, text in {**_OFFERED, **chip.offered_keys}.items():
        table, key = dotted_key.split(".")
        if lines[0].startswith(f"[{table}]") and f"\n{key} = " not in block:
            lines.append(f"# {key} = {text}")
    return "\n".join(lines) + "\n"
