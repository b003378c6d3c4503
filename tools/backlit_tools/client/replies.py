"""The console's replies as Python values."""

import math
import re
from dataclasses import dataclass
from typing import Any

from backlit_tools.client.errors import CommandError

_PAIR = re.compile(r'(?<!\S)([\w-]+)=(?:"((?:[^"\\]|\\.)*)"|(\S*))')
_ESCAPE = re.compile(r"\\(?:x([0-9a-fA-F]{2})|(.))")
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")
_TEXT_KEYS = ("name", "firmware", "runtime", "chip")  # a board may be called "42" or "unknown"
_LIST_KEYS = ("faults", "missing", "zones")


@dataclass(frozen=True)
class Reply:
    """An accepted command's answer: any plain `lines`, then the `closing` line, `ok ...`."""

    lines: tuple[str, ...]
    closing: str

    @property
    def values(self) -> dict[str, Any]:
        """The closing line's pairs: numbers as numbers, lists as lists, `unknown` as None."""
        return {
            key: _typed(key, bare or _unescape(quoted))
            for key, quoted, bare in _PAIR.findall(self.closing)
        }


@dataclass(frozen=True)
class Status:
    state: str
    level: float
    target: float
    faults: tuple[str, ...]
    duty_percent: float | None = None
    current_ma: float | None = None
    retries: int = 0
    wait: str | None = None
    zones: tuple[float, ...] = ()
    source: str | None = None  # what last set the level; older firmware does not say
    temperature: float | None = None  # in °C, with a working NTC
    limit: float | None = None  # with an NTC: the highest level now allowed
    auto: bool | None = None  # with a light sensor: whether it is being followed


@dataclass(frozen=True)
class Info:
    firmware: str
    protocol: int
    runtime: str
    chip: str
    name: str
    ratio: float
    strings: int
    missing: tuple[str, ...] = ()
    timeout_s: float | None = None  # the board's control.timeout


def parse_reply(received: list[str]) -> Reply:
    *lines, closing = received
    if closing.startswith("err "):
        code, _, advice = closing.removeprefix("err ").partition(":")
        raise CommandError(code, advice.strip(), tuple(lines))
    return Reply(tuple(lines), closing)


def parse_status(values: dict[str, Any]) -> Status:
    return Status(
        state=str(values["state"]),
        level=float(values["level"]),
        target=float(values["target"]),
        faults=tuple(map(str, values["faults"])),
        duty_percent=_optional_float(values.get("duty")),
        current_ma=_optional_float(values.get("current")),
        retries=int(values.get("retries", 0)),
        wait=None if values.get("wait") is None else str(values["wait"]),
        zones=tuple(map(float, values.get("zones", ()))),
        source=None if values.get("source") is None else str(values["source"]),
        temperature=_optional_float(values.get("temperature")),
        limit=_optional_float(values.get("limit")),
        auto=values["auto"] == "on" if "auto" in values else None,
    )


def parse_info(values: dict[str, Any]) -> Info:
    return Info(
        firmware=values["firmware"],
        protocol=int(values["protocol"]),
        runtime=values["runtime"],
        chip=values["chip"],
        name=values["name"],
        ratio=float(values["ratio"]),
        strings=int(values["strings"]),
        missing=tuple(map(str, values.get("missing", ()))),
        timeout_s=_optional_float(values.get("timeout")),
    )


def parse_frequency(values: dict[str, Any]) -> float:
    return float(values["freq"])


def parse_taps(values: dict[str, Any]) -> dict[str, float | None]:
    return {node: _optional_float(volts) for node, volts in values.items()}


def _optional_float(value: Any) -> float | None:
    return None if value is None else float(value)


def _unescape(quoted: str) -> str:
    return _ESCAPE.sub(lambda match: match[2] or chr(int(match[1], 16)), quoted)


def _typed(key: str, text: str) -> Any:
    if key in _TEXT_KEYS:
        return text
    if key in _LIST_KEYS:
        return [] if text == "none" else [_scalar(item) for item in text.split(",")]
    return _scalar(text)


def _scalar(text: str) -> int | float | str | None:
    if _NUMBER.fullmatch(text) and math.isfinite(float(text)):
        return float(text) if "." in text else int(text)
    return None if text == "unknown" else text
