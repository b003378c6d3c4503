"""`backlit check` and `backlit new`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from backlit_tools.cli import completion
from backlit_tools.errors import BacklitError, FailedError
from backlit_tools.text import printable

if TYPE_CHECKING:
    from backlit_tools.design.report import Report


def _figure(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def register(app: typer.Typer) -> None:
    app.command()(check)
    app.command()(new)


def check(
    board: Annotated[
        str,
        typer.Argument(
            metavar="BOARD",
            help="A board file, or a shipped board's name.",
            autocompletion=completion.boards,
        ),
    ],
    as_json: Annotated[bool, typer.Option("--json", help="Print the report as JSON.")] = False,
    bom: Annotated[
        Path | None,
        typer.Option(metavar="CSV", help="Also write the parts list, with the ratings they need."),
    ] = None,
) -> None:
    """Hold a board against its datasheet, and say what it will do."""
    from backlit_tools.boardfile import load_board
    from backlit_tools.design import check_board
    from backlit_tools.design.render import report_json, report_text

    report = check_board(load_board(board))
    if bom:
        _write_bom(report, board, bom)
    print(report_json(report) if as_json else report_text(report))
    if report.errors:
        raise typer.Exit(FailedError.exit_status)


def _write_bom(report: "Report", board_file: str, path: Path) -> None:
    from backlit_tools.design.bom import parts_list
    from backlit_tools.design.bom_csv import bom_csv
    from backlit_tools.sim.output_file import output_file, refuse_overlaps

    refuse_overlaps({"the board file": board_file}, {"--bom": path})
    with output_file("--bom", path) as file:
        file.write(bom_csv(parts_list(report)))


def new(
    chip: Annotated[
        str,
        typer.Argument(
            metavar="CHIP", help="The driver's part number.", autocompletion=completion.chips
        ),
    ],
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="Default: the chip's name with .toml.")
    ] = None,
    strings: Annotated[str | None, _figure("N", "Strings of LEDs in the panel.")] = None,
    series: Annotated[str | None, _figure("N", "LEDs in each string.")] = None,
    vf: Annotated[str | None, _figure("V", "One LED's voltage, such as 3.2.")] = None,
    vf_spread: Annotated[
        str | None, _figure("V", "How far an LED may lie from that. Default: 0.1.")
    ] = None,
    current: Annotated[str | None, _figure("A", "Of one string, such as 60mA.")] = None,
    vin: Annotated[str | None, _figure("V", "The supply.")] = None,
    vin_min: Annotated[str | None, _figure("V", "Its lowest. Default: --vin.")] = None,
    vin_max: Annotated[str | None, _figure("V", "Its highest. Default: --vin.")] = None,
) -> None:
    """Design a board from a panel's figures or, with none, write an example. Overwrites nothing."""
    from backlit_tools.chips import CHIP_NAMES, find_chip
    from backlit_tools.design.designer import design_board, read_panel
    from backlit_tools.design.render import findings_text
    from backlit_tools.design.template import board_template

    try:
        known_chip = find_chip(chip)
    except ValueError as hint:
        guess = f" ({hint})" if str(hint) else ""
        raise BacklitError(f'unknown chip "{chip}"{guess}; allowed: {CHIP_NAMES}') from None
    path = file or Path(f"{known_chip.name.lower()}.toml")
    options = {
        **{"strings": strings, "series": series, "vf": vf, "vf_spread": vf_spread},
        **{"current": current, "vin": vin, "vin_min": vin_min, "vin_max": vin_max},
    }
    figures = {name: text for name, text in options.items() if text is not None}
    if not figures:
        _write_new(path, board_template(known_chip))
        print(printable(f"Wrote {path}. Put in your own values, then run: backlit check {path}"))
        return
    design = design_board(known_chip, read_panel(figures))
    _write_new(path, design.text)
    if design.report.findings:
        print(findings_text(design.report), end="\n\n")
    print(printable(f"Wrote {path}. For its figures and its wiring, run: backlit check {path}"))


def _write_new(path: Path, text: str) -> None:
    try:
        file = path.open("x", encoding="utf-8")
    except FileExistsError:
        raise BacklitError(f"{path} already exists and is left alone. Name a new file.") from None
    try:
        with file:
            file.write(text)
    except OSError:
        path.unlink()
        raise
