"""`backlit verify`."""

import json
import sys
from typing import Annotated

import typer

from backlit_tools.errors import BacklitError, FailedError

_LARGEST_SCALE = 100
_USUAL_SCALE = 3  # a minute's worth on two cores


def register(app: typer.Typer) -> None:
    app.command()(verify)


def verify(
    board: Annotated[
        str, typer.Argument(metavar="BOARD", help="A board file, or a shipped board's name.")
    ],
    seed: Annotated[int, typer.Option(metavar="N", help="Play another set of trials.")] = 0,
    scale: Annotated[
        float, typer.Option(metavar="X", help="Play this many times the usual number of trials.")
    ] = 1,
    jobs: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=256, help="Processes to use. Default: all cores."),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the report as JSON.")] = False,
) -> None:
    """Play healthy use and every fault on a simulated board, and say what the firmware sees.

    It takes about a minute. The exit status is 1 after a false fault, a wrong string, a broken
    chip rule or a healthy panel left dark.
    """
    from backlit_tools.boardfile import load_board
    from backlit_tools.design import check_board
    from backlit_tools.sim.simulation import Simulation
    from backlit_tools.verify.more_taps import second_chances
    from backlit_tools.verify.report import as_text, summarize
    from backlit_tools.verify.runner import plan, play_all
    from backlit_tools.verify.tally import Tally

    if not 0 < scale <= _LARGEST_SCALE:
        raise BacklitError(f"--scale is above 0 and at most {_LARGEST_SCALE}, not {scale:g}")
    loaded = load_board(board)
    Simulation(loaded)  # refuses a board that the firmware cannot run
    if check_board(loaded).errors:
        print("`backlit check` finds errors in this board: mend those first.", file=sys.stderr)
    tally = Tally(play_all(plan(loaded, board, seed, _USUAL_SCALE * scale), jobs))
    report = summarize(loaded, seed, tally, Tally(play_all(second_chances(tally), jobs)))
    print(json.dumps(report, indent=2) if as_json else as_text(report))
    if not report["passed"]:
        raise typer.Exit(FailedError.exit_status)
