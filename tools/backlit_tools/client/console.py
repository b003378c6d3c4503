"""`backlit console`: lines are edited on the host, so Ctrl-C never reaches the firmware."""

import contextlib
import io
import sys
import threading
from collections.abc import Callable

from backlit_tools.client.client import Client
from backlit_tools.client.errors import CommandError, LinkError
from backlit_tools.errors import BacklitError, FailedError
from backlit_tools.text import printable

_PROMPT = "> "
_LISTEN_EVERY_S = 0.1
_LONGEST_INPUT_CHARACTERS = 4096


def run_console(client: Client) -> None:
    if isinstance(sys.stdin, io.TextIOWrapper):
        encoding = None if sys.stdin.isatty() else "utf-8-sig"
        sys.stdin.reconfigure(encoding=encoding, errors="replace", newline=None)
    with client:
        if sys.stdin.isatty() and sys.stdout.isatty():
            _Terminal(client).run()
        else:
            _run_piped(client)


def _run_piped(client: Client) -> None:
    refused = 0
    while line := sys.stdin.readline(_LONGEST_INPUT_CHARACTERS):
        if len(line) == _LONGEST_INPUT_CHARACTERS:
            raise BacklitError("the input has an overlong line; give one command on each line")
        refused += not _run_line(client, line)
        for event in client.events():
            print(printable(f"! {event}"))
        sys.stdout.flush()
    if refused:
        raise FailedError(f"the board refused {refused} of the commands")


def _run_line(client: Client, line: str) -> bool:
    """Print the reply to a line, and say whether the board accepted it."""
    if not line.partition("#")[0].strip():
        return True
    try:
        reply = client.command(line)
    except CommandError as error:
        print(*map(printable, (*error.lines, str(error))), sep="\n")
        return False
    print(*map(printable, (*reply.lines, reply.closing)), sep="\n")
    return True


class _Terminal:
    """A prompt, and a second thread that prints events above it as they come."""

    def __init__(self, client: Client) -> None:
        self._client = client
        self._turn = threading.Lock()  # guards the client and the screen
        self._finished = threading.Event()
        self._half_typed = _enable_line_editing()

    def run(self) -> None:
        info = self._client.info()
        print(printable(f"{info.name} ({info.chip}). `help` lists the commands; Ctrl-D leaves."))
        listener = threading.Thread(target=self._listen, daemon=True)
        listener.start()
        try:
            while (line := input(_PROMPT)).strip().lower() not in ("exit", "quit"):
                with self._turn:
                    try:
                        _run_line(self._client, line)
                    except BacklitError as error:
                        print(printable(f"backlit: {error}"))
        except (EOFError, KeyboardInterrupt):
            print()
        finally:
            self._finished.set()
            listener.join()

    def _listen(self) -> None:
        connected = True
        while not self._finished.wait(_LISTEN_EVERY_S):
            with self._turn:
                try:
                    news = [f"! {event}" for event in self._client.events()]
                    news = news if connected else ["backlit: connected again", *news]
                    connected = True
                except LinkError as error:
                    news = [f"backlit: {error}"] if connected else []
                    connected = False
                if news:
                    self._print_above_prompt(news)

    def _print_above_prompt(self, lines: list[str]) -> None:
        with contextlib.suppress(OSError):  # the terminal closed; input() ends too
            print("\r\x1b[K", end="")
            print(*map(printable, lines), sep="\n")
            print(_PROMPT + printable(self._half_typed()), end="", flush=True)


def _enable_line_editing() -> Callable[[], str]:
    """Give input() history and editing. Returns a way to read what is typed so far."""
    try:
        import readline
    except ImportError:  # Windows, whose terminal edits lines itself
        return lambda: ""

    def half_typed() -> str:
        typed = readline.get_line_buffer()
        return "" if typed.endswith("\n") else typed  # libedit keeps the last line entered

    return half_typed
