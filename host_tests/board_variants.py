"""Boards for tests: a shipped board or a file in cases/, with a few keys changed."""

import json
import tomllib
from pathlib import Path

from backlit_tools.boardfile import parse_board
from backlit_tools.resources import BOARDS_DIR

CASES_DIR = Path(__file__).parent / "cases"


def variant(base, dotted=None, /, **tables):
    """The board named `base`, changed in either of two ways. None removes a key or a table.

    variant("bd81a24", dac=None, leds={"vf": 3.1})
    variant("low-ovp", {"taps.vin.channel": 3})
    """
    return parse_board(variant_text(base, dotted, **tables), base)


def variant_text(base, dotted=None, /, **tables):
    changes = dict(dotted or {})
    for name, change in tables.items():
        is_table = isinstance(change, dict)
        changes |= {f"{name}.{k}": v for k, v in change.items()} if is_table else {name: change}
    document = tomllib.loads(board_text(base))
    for key, value in changes.items():
        document = _changed(document, key, value)
    return "".join(_lines(document))


def board_text(name):
    case = CASES_DIR / f"{name}.toml"
    return (case if case.exists() else BOARDS_DIR / case.name).read_text(encoding="utf-8")


def strings(count):
    """The changes that leave `count` strings and their taps."""
    return {"leds.strings": count} | {f"taps.led{n}": None for n in range(count + 1, 9)}


def _changed(table, dotted_key, value):
    name, _, rest = dotted_key.partition(".")
    if rest and (name in table or value is not None):
        value = _changed(table.get(name, {}), rest, value)
    return {key: item for key, item in (table | {name: value}).items() if item is not None}


def _lines(table, prefix=""):
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _lines(value, f"{prefix}{key}.")
        elif value is not None:
            yield f"{prefix}{key} = {json.dumps(value, ensure_ascii=False)}\n"
