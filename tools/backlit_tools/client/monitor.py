"""`backlit monitor`: asks the board how it is, and redraws, until Ctrl-C."""

import contextlib
import sys
import time

from rich.console import Console
from rich.live import Live

from backlit_tools.client.client import Client
from backlit_tools.client.errors import CommandError, LinkError
from backlit_tools.client.monitor_view import Snapshot, draw_board, draw_outage

_PAUSE_S = 0.25


def run_monitor(client: Client) -> None:
    """The first reading must succeed. After that, a lost board is waited for."""
    view = draw_board(_read_board(client))
    console = Console(highlight=False)
    if not console.is_terminal or console.is_dumb_terminal:
        console.print(view)
        print("This is not a terminal, so that is one reading only.", file=sys.stderr)
        return
    with (
        contextlib.suppress(KeyboardInterrupt),
        Live(view, console=console, screen=True, auto_refresh=False) as live,
    ):
        while True:
            live.update(view, refresh=True)
            time.sleep(_PAUSE_S)
            try:
                view = draw_board(_read_board(client))
            except (LinkError, CommandError) as error:
                view = draw_outage(str(error))


def _read_board(client: Client) -> Snapshot:
    # The port is free between readings, so `backlit set` works from another terminal.
    with client:
        info, status = client.info(), client.status()
        try:
            taps = client.taps()
        except CommandError:  # a board without taps
            taps = {}
    return Snapshot(info, status, taps)
