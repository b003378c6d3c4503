"""Seeded boards that pass `backlit check`, made by editing the shipped ones."""

import tomllib
from itertools import count
from random import Random
from typing import Any

import tomlkit

from backlit_tools.boardfile import Board, load_board, parse_board
from backlit_tools.design import check_board
from backlit_tools.errors import BacklitError
from backlit_tools.resources import BOARDS_DIR

Tables = dict[str, Any]

# The current in mA, supplies in V, PWM frequencies in Hz, and the parts that set the current.
RANGES = {
    "bd93942f": ((40, 150), (9, 12, 19, 24), (100, 150, 240, 500, 1000, 2000), ("r_iset",)),
    "bd9420f": ((40, 350), (12, 19, 24), (100, 150, 240, 500, 1000, 2000), ("r_cl",)),
    "bd6592muv": ((15, 40), (5, 7.4, 12, 19), (100, 240, 500, 1000, 5000), ("r_iseth", "r_dac")),
    "bd81a24": ((20, 120), (9, 12, 24, 30), (100, 240, 500, 2000, 10_000, 20_000), ("r_iset",)),
    "bd6142amuv": ((10, 30), (5, 7.4, 12, 19), (100, 240, 1000, 5000, 25_000), ("r_iset",)),
    "generic": ((20, 200), (5, 9, 12, 24), (100, 240, 1000, 5000, 20_000), ()),
}
_GENERIC_EVERY = 11
_ROUNDS_OF_REMEDIES = 4


def generate(seed: int, number: int) -> str:
    """The text of one board file. Successive numbers take ROHM's chips in turn."""
    *rohm_chips, generic = RANGES
    chip = rohm_chips[number % len(rohm_chips)] if (number + 1) % _GENERIC_EVERY else generic
    shipped = load_board(chip)
    for attempt in count():
        random = Random(f"{seed}:{number}:{attempt}")
        tables = _shipped_tables(chip) | {"name": f"Generated board {number} of seed {seed}"}
        _draw_panel(tables, shipped, random)
        _draw_circuit(tables, shipped, random)
        # Not drawn afresh with each attempt, so that a set of boards always has its share.
        _draw_taps(tables, random, is_fully_tapped=number % 4 != 3)
        if _follow_remedies(tables):
            return tomlkit.dumps(tables)
    raise AssertionError


def _shipped_tables(chip: str) -> Tables:
    tables = tomllib.loads((BOARDS_DIR / f"{chip}.toml").read_text("utf-8"))
    if "taps" not in tables:  # the generic board borrows a bus and taps
        tables["taps"] = _shipped_tables("bd9420f")["taps"]
        tables["pins"] |= {"sda": "GP0", "scl": "GP1"}
    return tables


def _draw_panel(tables: Tables, shipped: Board, random: Random) -> None:
    currents_ma, _, _, setting_parts = RANGES[shipped.chip]
    old, parts = shipped.leds, tables.get("parts", {})
    tables["leds"] = leds = {
        "strings": random.choice([1, *[*range(2, old.strings + 1), old.strings] * 2]),
        "series": random.randint(4, old.series + 4),
        "vf": round(random.uniform(2.8, 3.5), 2),
        "vf_spread": random.choice((0.02, 0.03, 0.05, 0.08, 0.1)),
        "current": random.randint(*currents_ma) / 1000,
    }
    for key in setting_parts:
        parts[key] = _rounded(shipped.parts[key] * old.current / leds["current"])
    if "r_ovp_top" in parts:
        growth = leds["series"] * leds["vf"] / (old.series * old.vf) * random.uniform(0.95, 1.15)
        parts["r_ovp_top"] = _rounded(shipped.parts["r_ovp_top"] * growth)


def _draw_circuit(tables: Tables, shipped: Board, random: Random) -> None:
    _, supplies_v, frequencies_hz, _ = RANGES[shipped.chip]
    pins, parts, dimming = tables["pins"], tables.get("parts", {}), tables["dimming"]
    tables["supply"]["vin"] = random.choice(supplies_v)
    if "c_out" in parts:
        parts["c_out"] = _rounded(shipped.parts["c_out"] * random.choice((0.5, 1, 1, 2)))
    dimming["frequency"] = random.choice(frequencies_hz)
    if shipped.dac:
        dimming["mode"] = random.choice(("hybrid", "hybrid", "hybrid", "pwm", "analog"))
    if shipped.chip == "bd81a24":
        tables["supply"]["topology"] = random.choice(("buck-boost", "boost", "boost", "buck"))
        parts["r_rt"] = random.choice(("27k", "27k", "18k", "10k"))
        del pins["leden1"], pins["leden2"]  # they then follow the number of strings
    elif shipped.chip == "bd6592muv":
        dimming["input"] = random.choice(("pwmdrv", "pwmdrv", "pwmpow"))
    elif shipped.chip == "bd9420f":
        dimming["phase"] = random.choice(("aligned", "aligned", "staggered"))
        if random.random() < 0.3:
            pins["sel"] = "low"
            del pins["pwmb"]


def _draw_taps(tables: Tables, random: Random, is_fully_tapped: bool) -> None:
    taps = tables["taps"]
    filter_f = random.choice((None, None, 47e-9, 100e-9, 220e-9, 470e-9))
    divider = random.choice(({}, {}, {"top": "2.2M", "bottom": "82k"}))
    for name in [name for name in taps if name.startswith("led")]:
        taps[name] |= divider | ({"filter": filter_f} if filter_f else {})
        if int(name[3:]) > tables["leds"]["strings"]:
            del taps[name]
    tables["adc"] = {"chip": random.choice(("ADS1115", "ADS1115", "ADS1015"))}
    if not is_fully_tapped:
        left_out = random.choice((("led",), ("led1",), ("vout",), ("vout", "vin", "reg"), ("",)))
        tables["taps"] = {name: tap for name, tap in taps.items() if not name.startswith(left_out)}


def _follow_remedies(tables: Tables) -> bool:
    """Fit the parts that `check` advises for its errors, as a user would. True once it passes."""
    for _ in range(_ROUNDS_OF_REMEDIES):
        try:
            errors = check_board(parse_board(tomlkit.dumps(tables))).errors
        except BacklitError:
            return False
        if not errors:
            return True
        for error in errors:
            if error.part is None:
                return False
            *path, key = error.part.key.split(".")
            table = tables
            for name in path:
                table = table[name]
            table[key] = error.part.value
    return False


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")
