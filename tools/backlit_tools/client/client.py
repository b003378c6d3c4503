"""The class that test rigs and the command line drive a board with."""

import contextlib
import os
from collections import deque
from collections.abc import Callable, Iterator
from typing import Any, Literal, Self, TypeVar

from backlit_tools.client import replies
from backlit_tools.client.arguments import (
    Fade,
    Number,
    choose_baud,
    choose_timeout_s,
    command_line,
    fade_word,
    frequency_word,
    level_word,
    switch_word,
    zone_word,
)
from backlit_tools.client.conversation import Conversation
from backlit_tools.client.discovery import find_port, is_boards_own_usb
from backlit_tools.client.errors import LinkError
from backlit_tools.client.link import DEFAULT_BAUD, Link
from backlit_tools.client.replies import Info, Reply, Status

_SELFTEST_TIMEOUTS = 4  # it measures for up to 10 s
_KEPT_EVENTS = 1000

_Parsed = TypeVar("_Parsed")


class Client:
    """One board's console. It connects when first used, and again after a LinkError or close().

    `port` falls back on $BACKLIT_PORT and then on the one board plugged in; `timeout_s` on
    $BACKLIT_TIMEOUT and then on 5 s; `baud`, for a UART adapter, on $BACKLIT_BAUD and then on
    115200. Not for use from two threads at once.

    It sends nothing unasked, so a board's `control.timeout` notices a caller that has hung.
    """

    def __init__(
        self,
        port: str | os.PathLike[str] | None = None,
        timeout_s: Number | None = None,
        baud: Number | None = None,
    ) -> None:
        self._port = port
        self._timeout_s = choose_timeout_s(timeout_s)
        self._baud = choose_baud(baud)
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
        line = command_line(line)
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

    def on(self, level: Number | None = None, fade_ms: Fade = None) -> None:
        fade = fade_word(fade_ms)
        if level is None and fade:
            level = self.status().target  # the console takes a fade only after a level
        self.command("on" if level is None else f"on {level_word(level)} {fade}")

    def off(self, fade_ms: Fade = None) -> None:
        self.command(f"off {fade_word(fade_ms)}")

    def toggle(self, fade_ms: Fade = None) -> None:
        self.command(f"toggle {fade_word(fade_ms)}")

    def set(self, level: Number, fade_ms: Fade = None) -> None:
        self.command(f"set {level_word(level)} {fade_word(fade_ms)}")

    def set_zone(self, zone: Number, level: Number, fade_ms: Fade = None) -> None:
        self.command(f"zone {zone_word(zone)} {level_word(level)} {fade_word(fade_ms)}")

    def stop(self) -> None:
        """End a fade where it is."""
        self.command("stop")

    def freq(self, frequency_hz: Number | None = None) -> float:
        """The PWM frequency in hertz, after changing it if one is given."""
        if frequency_hz is not None:
            self.command(f"freq {frequency_word(frequency_hz)}")
        return self._ask("freq", replies.parse_frequency)

    def auto(self, follow: bool | str = True) -> None:
        """Follow the light sensor, or stop following it."""
        self.command(f"auto {switch_word(follow)}")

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
            port = find_port(self._port)
            # USB has no baud rate, and an RP2040 takes 1200 as the signal to enter its bootloader.
            is_uart = self._baud != DEFAULT_BAUD and not is_boards_own_usb(port)
            link = Link(port, self._timeout_s, self._baud if is_uart else DEFAULT_BAUD)
            self._conversation = Conversation(link, self._timeout_s, self._events)
        try:
            yield self._conversation
        except BaseException:
            self.close()  # also on Ctrl-C, whose reply is still to come
            raise
