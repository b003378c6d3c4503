"""A panel's figures, as the options of `backlit new` give them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace

from ...boardfile.reader import read_leds, read_supply
from ...errors import BacklitError
from ...schema.model import Leds, Supply
from ...schema.section import Section

_NEEDED = ("strings", "series", "vf", "current", "vin")
_ASSUMED_SPREAD = "0.1V"
_MOST_STRINGS = 1000  # more than any chip has, so that the refusal comes from the chip


@dataclass(frozen=True)
class Panel:
    leds: Leds
    supply: Supply  # its voltages; the rest is the designer's to choose
    is_spread_assumed: bool


def read_panel(figures: Mapping[str, object]) -> Panel:
    """`figures` are named and spelled as in a board file: {"vf_spread": "0.1V", "series": 8}."""
    if missing := [f"--{name}" for name in _NEEDED if name not in figures]:
        raise BacklitError(
            f"to design a board, give {', '.join(missing)} too. "
            "With no figures at all, an example is written."
        )
    count = Section({"strings": figures["strings"]}, "--")
    strings = count.integer("strings", 1, _MOST_STRINGS)
    # A tolerance in the voltage itself, as in "3.2V ±0.1V", gives the spread too.
    is_assumed = "vf_spread" not in figures and not re.search(r"±|\+/?-|%", str(figures["vf"]))
    assumed = {"vf_spread": _ASSUMED_SPREAD} if is_assumed else {}
    table = Section({**figures, **assumed, "strings": 1}, "--", count)
    leds, supply = read_leds(table, None), read_supply(table, None)
    if table.problems:
        lines = (line.partition(":") for line in table.problems)
        raise BacklitError("\n".join(f"{key.replace('_', '-')}:{rest}" for key, _, rest in lines))
    return Panel(replace(leds, strings=strings), supply, is_assumed)
