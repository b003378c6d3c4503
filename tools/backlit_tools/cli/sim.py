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
        typer.Option(
            metavar="FILE",
            help="Run these lines at full speed: a file, a shipped script (demo, chart), "
            "or - for standard input.",
        ),
    ] = None,
    seed: Annotated[
        int | None,
        typer.Option(metavar="N", help="Draw parts, chip limits and LEDs from their tolerances."),
    ] = None,
    harsh: Annotated[
        bool, typer.Option("--harsh", help="With --seed, also draw LED bin, heat, noise and more.")
    ] = False,
    actual: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Build the hardware from this board file instead."),
    ] = None,
    program: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Run this CircuitPython program, not the firmware."),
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
    sigrok: Annotated[
        Path | None,
        typer.Option(metavar="SR", help="Write a session in which any PulseView shows the volts."),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="PNG", help="Draw a timing chart (or .svg, .pdf).")
    ] = None,
) -> None:
    """Run the firmware on a simulated board that checks the datasheet's rules.

    Type console commands, or directives such as @wait 500ms, @until state=on, @expect level=40,
    @inject open 2, @repair, @supply 6V, @temperature -30C, @reset and @power-cycle.
    """
    from backlit_tools.resources import find_example
    from backlit_tools.sim.run import simulate
    from backlit_tools.sim.scenario import Scenario

    program_file = None if program is None else find_example(program, ".py")
    scenario = Scenario(board, seed, harsh, actual, program_file)
    outputs = {"--trace": trace, "--vcd": vcd, "--sigrok": sigrok, "--plot": plot}
    simulate(scenario, script, pty, {role: path for role, path in outputs.items() if path})
