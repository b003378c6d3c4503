"""A caller's values as the console's words. What cannot be one is refused before it is sent."""

import contextlib
import math
import os
import re
from datetime import timedelta
from typing import Any

from backlit_tools.client.conversation import LONGEST_COMMAND_BYTES
from backlit_tools.client.link import DEFAULT_BAUD
from backlit_tools.errors import BacklitError

_DEFAULT_TIMEOUT_S = 5.0
_LONGEST_TIMEOUT_S = 86400.0
_BAUD_RANGE = (300, 3_000_000)
_THOUSANDS = re.compile(r"[1-9]\d*,\d{3}")

# Values often come from a command line or a form, so a number may be given as text.
Number = float | str
Fade = Number | timedelta | None


def choose_timeout_s(given: Number | None) -> float:
    name, value = _setting("timeout_s", given, "BACKLIT_TIMEOUT", _DEFAULT_TIMEOUT_S)
    seconds = _number(value, {"s": 1})
    if not 0 < seconds <= _LONGEST_TIMEOUT_S:
        raise _refusal(name, value, f"seconds, above 0 and up to {_LONGEST_TIMEOUT_S:g}")
    return seconds


def choose_baud(given: Number | None) -> int:
    name, value = _setting("the baud rate", given, "BACKLIT_BAUD", DEFAULT_BAUD)
    baud, (least, most) = _number(value, {}), _BAUD_RANGE
    if not (least <= baud <= most and baud.is_integer()):
        raise _refusal(name, value, f"the board's control.baud, from {least} to {most}")
    return int(baud)


def command_line(line: str) -> str:
    """The command alone: a line end would start a second one, and Ctrl-C stop the firmware."""
    if not isinstance(line, str):
        raise _refusal("the command", line, 'a string, such as "set 40"')
    line = line.strip().replace("\t", " ")
    if len(line.encode(errors="replace")) > LONGEST_COMMAND_BYTES:
        raise BacklitError(f"the command is over {LONGEST_COMMAND_BYTES} bytes long; shorten it")
    if not line.isprintable():
        raise BacklitError(f"{line!r} holds a control character; give one line of plain text")
    command = line.partition("#")[0].strip()
    if not command:
        raise BacklitError("the line holds no command; `help` lists them")
    return command


def level_word(given: Number) -> str:
    if isinstance(given, str) and given.strip().startswith(("+", "-")):
        raise _refusal("the level", given, '0 to 100; for a step, use command("set +5")')
    level = _number(given, {"%": 1})
    if not 0 <= level <= 100:  # the console would take -5 for a step down
        raise _refusal("the level", given, "0 to 100")
    return f"{max(level, 0.01):.2f}" if level else "0"


def fade_word(given: Fade) -> str:
    if given is None:
        return ""
    if isinstance(given, timedelta):
        given = given.total_seconds() * 1000
    fade_ms = _number(given, {"ms": 1, "s": 1000})
    if not 0 <= fade_ms < math.inf:
        raise _refusal("fade_ms", given, "0 or more milliseconds")
    return f"{round(fade_ms)}ms"


def zone_word(given: Number) -> str:
    zone = _number(given, {})
    if not zone.is_integer():
        raise _refusal("the zone", given, "a whole number, from 1")
    return str(int(zone))


def frequency_word(given: Number) -> str:
    frequency_hz = _number(given, {"khz": 1000, "hz": 1})
    if not 1 <= frequency_hz < math.inf:
        raise _refusal("the frequency", given, "1 or more hertz")
    return str(round(frequency_hz))


def switch_word(given: bool | str) -> str:
    word = given.strip().lower() if isinstance(given, str) else given
    if word not in (True, False, "on", "off"):
        raise _refusal("the switch", given, "True or False")
    return "on" if word in (True, "on") else "off"


def _number(given: Any, units: dict[str, int]) -> float:
    """NaN for what is no number, as that fails every test of a range."""
    scale = 1
    if isinstance(given, str):
        given = given.strip().lower()
        if not _THOUSANDS.match(given):  # "1,000" could be either, and so is no number
            given = given.replace(",", ".")
        unit = next((unit for unit in units if given.endswith(unit)), "")
        given, scale = given.removesuffix(unit), units.get(unit, 1)
    if not isinstance(given, bool | bytes):
        with contextlib.suppress(TypeError, ValueError, OverflowError):
            return float(given) * scale
    return math.nan


def _setting(name: str, given: object, variable: str, default: float) -> tuple[str, object]:
    return (variable, os.environ.get(variable) or default) if given is None else (name, given)


def _refusal(name: str, given: object, advice: str) -> BacklitError:
    shown = "a huge number" if isinstance(given, int) and abs(given) > 10**18 else repr(given)[:60]
    return BacklitError(f"{name} is {shown}; give {advice}")
