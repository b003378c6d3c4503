"""`backlit sim`."""

from pathlib import Path
from typing import Annotated

import typer

from backlit_tools.cli import completion


def register(app: typer.Typer) -> None:
    app.command()(sim)


def sim(
    board: Annotated[
        str,
        typer.Argument(
            metavar="BOARD",
            help="A board file, or a shipped board's name.",
            autocompletion=completion.boards,
        ),
    ],
    script: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Run these lines at full speed; - is standard input."),
    ] = None,
    seed: Annotated[
        int | None,
        typer.Option(metavar="N", help="Draw parts, chip limits and LEDs from their tolerances."),
    ] = None,
    pty: Annotated[
        bool, typer.Option("--pty", help="Serve the console on a terminal, and print its path.")
    ] = False,
    trace: Annotated[
        Path | None, typer.Option(metavar="CSV", help="Write each change of a signal.")
    ] = None,
    vcd: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write waveforms for PulseView or GTKWave.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="PNG", help="Draw a timing chart (or .svg, .pdf).")
    ] = None,
) -> None:
    """Run the firmware on a simulated board that checks the datasheet's rules.

    Type console commands, or these directives: @wait 500ms, @expect state=on, @inject open 2,
    @repair, @supply 6V, @reset, @power-cycle.
    """
    from backlit_tools.sim.run import simulate

    outputs = {"--trace": trace, "--vcd": vcd, "--plot": plot}
    simulate(board, script, seed, pty, {role: path for role, path in outputs.items() if path})
