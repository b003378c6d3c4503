"""The class that test rigs and the command line drive a board with."""

import contextlib
import math
import os
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any, Literal, Self, TypeVar

from backlit_tools.client import replies
from backlit_tools.client.conversation import LONGEST_COMMAND_BYTES, Conversation
from backlit_tools.client.discovery import find_port
from backlit_tools.client.errors import LinkError
from backlit_tools.client.link import Link
from backlit_tools.client.replies import Info, Reply, Status
from backlit_tools.errors import BacklitError

_DEFAULT_TIMEOUT_S = 5.0
_LONGEST_TIMEOUT_S = 86400.0
_SELFTEST_TIMEOUTS = 4  # it measures for up to 10 s
_KEPT_EVENTS = 1000

_Parsed = TypeVar("_Parsed")


class Client:
    """One board's console. It connects when first used, and again after a LinkError or close().

    `port` falls back on $BACKLIT_PORT and then on the one board plugged in; `timeout_s` on
    $BACKLIT_TIMEOUT and then on 5 s. Not for use from two threads at once.
    """

    def __init__(self, port: str | None = None, timeout_s: float | None = None) -> None:
        self._port = port
        self._timeout_s = choose_timeout_s(timeout_s)
        self._conversation: Conversation | None = None
        self._events: deque[str] = deque(maxlen=_KEPT_EVENTS)

    def __enter__(self) -> Self:
        with self._connected() as conversation:
            conversation.get_in_step()
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Free the port. The light stays as it is."""
        if self._conversation:
            self._conversation.link.close()
            self._conversation = None

    def command(self, line: str) -> Reply:
        """Run one console line. An `err` reply raises CommandError."""
        line = _checked(line)
        timeouts = _SELFTEST_TIMEOUTS if line.lower().startswith("selftest") else 1
        with self._connected() as conversation:
            received = conversation.exchange(line, self._timeout_s * timeouts)
        return replies.parse_reply(received)

    def events(self) -> list[str]:
        """The unasked lines since the last call, without their `! `. It does not wait for any."""
        with self._connected() as conversation:
            conversation.collect_events()
        events = list(self._events)
        self._events.clear()
        return events

    def on(self, level: float | None = None, fade_ms: int | None = None) -> None:
        if level is None and fade_ms is not None:
            level = self.status().target  # the console takes a fade only after a level
        self.command("on" if level is None else f"on {_level(level)} {_fade(fade_ms)}")

    def off(self, fade_ms: int | None = None) -> None:
        self.command(f"off {_fade(fade_ms)}")

    def set(self, level: float, fade_ms: int | None = None) -> None:
        self.command(f"set {_level(level)} {_fade(fade_ms)}")

    def set_zone(self, zone: int, level: float, fade_ms: int | None = None) -> None:
        self.command(f"zone {zone:d} {_level(level)} {_fade(fade_ms)}")

    def clear(self) -> None:
        self.command("clear")

    def boot(self, mode: Literal["off", "on", "last"]) -> None:
        self.command(f"boot {mode}")

    def save(self) -> None:
        self.command("save")

    def status(self) -> Status:
        return self._ask("status", replies.parse_status)

    def info(self) -> Info:
        return self._ask("info", replies.parse_info)

    def taps(self) -> dict[str, float | None]:
        """Mean volts at each tapped node, None where unknown."""
        return self._ask("taps", replies.parse_taps)

    def stats(self) -> dict[str, float | None]:
        return self.command("stats").values

    def log(self) -> tuple[str, ...]:
        return self.command("log").lines

    def selftest(self) -> tuple[str, ...]:
        """A line for each check. If one fails, the CommandError carries the lines."""
        return self.command("selftest").lines

    def _ask(self, command: str, parse: Callable[[dict[str, Any]], _Parsed]) -> _Parsed:
        reply = self.command(command)
        try:
            return parse(reply.values)
        except (KeyError, TypeError, ValueError):
            self.close()
            raise LinkError(
                f"cannot read the answer to `{command}`, {reply.closing[:200]!r}; "
                "if it happens again, update the firmware with `backlit flash BOARD`"
            ) from None

    @contextlib.contextmanager
    def _connected(self) -> Iterator[Conversation]:
        if self._conversation is None:
            link = Link(find_port(self._port), self._timeout_s)
            self._conversation = Conversation(link, self._timeout_s, self._events)
        try:
            yield self._conversation
        except BaseException:
            self.close()  # also on Ctrl-C, whose reply is still to come
            raise


def choose_timeout_s(given: float | None) -> float:
    name, text = "timeout_s", str(given)
    if given is None:
        name, text = "BACKLIT_TIMEOUT", os.environ.get("BACKLIT_TIMEOUT") or str(_DEFAULT_TIMEOUT_S)
    with contextlib.suppress(ValueError):
        seconds = float(text.strip().removesuffix("s").replace(",", "."))
        if 0 < seconds <= _LONGEST_TIMEOUT_S:
            return seconds
    raise BacklitError(
        f"{name} is {text!r}; give seconds, above 0 and up to {_LONGEST_TIMEOUT_S:g}"
    )


def _checked(line: str) -> str:
    """The command alone: a line end would start a second one, and Ctrl-C stop the firmware."""
    line = line.strip().replace("\t", " ")
    if len(line.encode(errors="replace")) > LONGEST_COMMAND_BYTES:
        raise BacklitError(f"the command is over {LONGEST_COMMAND_BYTES} bytes long; shorten it")
    if not line.isprintable():
        raise BacklitError(f"{line!r} holds a control character; give one line of plain text")
    command = line.partition("#")[0].strip()
    if not command:
        raise BacklitError("the line holds no command; `help` lists them")
    return command


def _level(level: float) -> str:
    if not 0 <= level <= 100:  # the console would take -5 for a step down
        raise BacklitError(f"the level is {level}; give 0 to 100")
    return f"{max(level, 0.01):.2f}" if level else "0"


def _fade(fade_ms: int | None) -> str:
    if fade_ms is None:
        return ""
    if not 0 <= fade_ms < math.inf:
        raise BacklitError(f"fade_ms is {fade_ms}; give 0 or more")
    return f"{round(fade_ms)}ms"
