"""Shipped boards with a few keys changed."""

import json
import tomllib

from backlit_tools.boardfile import parse_board
from backlit_tools.resources import BOARDS_DIR


def shipped_text(chip):
    return (BOARDS_DIR / f"{chip}.toml").read_text(encoding="utf-8")


def flatten(table, prefix=""):
    for key, value in table.items():
        if isinstance(value, dict):
            yield from flatten(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def edited_text(chip, changes):
    """`changes` maps dotted keys to values; None removes a key or a whole table."""
    values = dict(flatten(tomllib.loads(shipped_text(chip))))
    for key, value in changes.items():
        values = {k: v for k, v in values.items() if not f"{k}.".startswith(f"{key}.")}
        if value is not None:
            values[key] = value
    return "".join(f"{k} = {json.dumps(v, ensure_ascii=False)}\n" for k, v in values.items())


def edited(chip, changes):
    return parse_board(edited_text(chip, changes))


def strings(count):
    """The changes that leave `count` strings and their taps."""
    return {"leds.strings": count} | {f"taps.led{n}": None for n in range(count + 1, 9)}
