"""Pairs each command with its own reply, whatever else is on the line."""

import re
import secrets
import time
from collections import deque
from collections.abc import Iterator

from backlit_tools.client.errors import LinkError, ReplError, ResetError
from backlit_tools.client.link import Link
from backlit_tools.text import printable

LONGEST_COMMAND_BYTES = 120
_LONGEST_REPLY_LINES = 1000
_ERASE_LINE = "\b" * LONGEST_COMMAND_BYTES
_CLOSING = re.compile(r"ok( |$)|err [a-z]+:")
_BOOT = re.compile(r'! boot( \w+=[^\s"]+)+$')  # unanchored: a reset cuts the line before it short
_PROMPTS = (">>> ", "... ", "=== ", "Press any key to enter the REPL")


class Conversation:
    """One connection to the console. After a LinkError it is of no further use."""

    def __init__(self, link: Link, timeout_s: float, events: deque[str]) -> None:
        self.link = link
        self._timeout_s = timeout_s
        self._events = events
        self._in_step = False
        self._echo = ""
        self._last_heard = ""

    def exchange(self, command: str, timeout_s: float) -> list[str]:
        """Send one line, and return its reply with the closing line last."""
        self.get_in_step()
        self._type(command)
        self._in_step = False
        reply: list[str] = []
        echo_is_due = True
        for line in self._lines(timeout_s):
            if _BOOT.match(line):
                raise ResetError(
                    f"the board on {self.link.port} restarted before it answered `{command}`; "
                    "check `status`, then try again"
                )
            if echo_is_due and line.strip() in self._echo:  # an event may cut the echo in pieces
                echo_is_due = not self._echo.endswith(line.strip())
                continue
            reply.append(line)
            if _CLOSING.match(line):
                break
            if len(reply) > _LONGEST_REPLY_LINES:
                raise self._not_backlit()
        # What is typed after `maintenance` would reach the REPL.
        self._in_step = not command.lower().startswith("maintenance")
        return reply

    def collect_events(self) -> None:
        """Take in what came between commands. Anything but an event puts us out of step."""
        deadline = time.monotonic() + min(self._timeout_s, 0.2)
        while self.link.has_input() and time.monotonic() < deadline:
            if self._sift(self.link.read_line() or ""):
                self._in_step = False
        if self.link.unfinished_line[:1] not in ("", "!"):
            self._in_step = False

    def get_in_step(self) -> None:
        """Make sure that Backlit is listening, its line is empty and no old reply is to come.

        The probe is a random word after `?`, which neither Backlit nor Python will run. Whatever
        comes before that word's echo is stale.
        """
        self.collect_events()
        if self._in_step:
            return
        probe, second_probe = self._send_probe(), ""
        probe_was_echoed = second_was_echoed = False
        for line in self._lines(self._timeout_s):
            probe_was_echoed |= probe in line or line == "echo on"
            second_was_echoed |= bool(second_probe) and second_probe in line
            if _BOOT.match(line):  # the probe may have been lost in the restart
                probe, second_probe = self._send_probe(), ""
                probe_was_echoed = second_was_echoed = False
            elif not _CLOSING.match(line):
                continue
            elif second_was_echoed if second_probe else probe_was_echoed:
                break
            elif not second_probe:  # a stale reply, or echo is off: only an echo can tell
                self._type("echo on")
                second_probe = self._send_probe()
        self._in_step = True
        if not probe_was_echoed:
            self.exchange("echo off", self._timeout_s)

    def _send_probe(self) -> str:
        probe = f"?{secrets.token_hex(3)}"
        self.link.write(_ERASE_LINE)
        self._type(probe)
        return probe

    def _type(self, line: str) -> None:
        self._echo = re.sub(rb"[^ -~]", b"?", line.encode()).decode()  # as the console does
        self.link.write(line + "\r")

    def _lines(self, timeout_s: float) -> Iterator[str]:
        """Yield boot lines and all lines that are not events. Ends only by raising."""
        deadline = time.monotonic() + timeout_s + self.link.delay_s
        self._last_heard = ""
        while time.monotonic() < deadline:
            received = self.link.read_line()
            if received is None:
                if (self.link.unfinished_line or self._last_heard).startswith(_PROMPTS):
                    raise self._at_repl()
            elif line := self._sift(received):
                self._last_heard = line
                yield line
        raise self._timed_out(timeout_s)

    def _sift(self, line: str) -> str:
        """File the event in a line, if any, and return what is left to deal with."""
        if boot := _BOOT.search(line):
            self._events.append(boot[0][2:])
            return boot[0]
        echo, mark, event = line.partition("! ")
        if mark and echo in self._echo and line != self._echo:
            self._events.append(event)
            return echo
        return line

    def _at_repl(self) -> ReplError:
        return ReplError(
            f"the board on {self.link.port} is at the Python REPL, so Backlit is not running; "
            "reset the board, or install the firmware with `backlit flash BOARD`"
        )

    def _timed_out(self, timeout_s: float) -> LinkError:
        heard = self.link.unfinished_line or self._last_heard
        heard = printable(heard.strip("\b")[:60])
        return LinkError(
            f"no answer from Backlit on {self.link.port} within {timeout_s:g} s"
            + (f" (last heard: {heard})" if heard else "")
            + "; check the port, reset the board, or raise BACKLIT_TIMEOUT for a slow one. "
            + f"On a UART, check that TX and RX cross over, and that {self.link.baud} baud is right"
        )

    def _not_backlit(self) -> LinkError:
        return LinkError(f"the board on {self.link.port} prints without end; reset it")
