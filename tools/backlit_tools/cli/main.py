"""The `backlit` command: gathers the subcommands, and turns any failure into a message."""

import contextlib
import io
import os
import sys
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from backlit import __version__
from backlit_tools.cli import deploy, design, device, sim, verify
from backlit_tools.errors import BacklitError, FailedError
from backlit_tools.text import printable

_INTERRUPTED = 130  # as shells report Ctrl-C


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run one command and exit: 0 success, 1 something failed, 2 bad input or no device."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # not every terminal has Ω
    try:
        try:
            _build_app()(arguments, prog_name="backlit")
        finally:
            _flush_output()
    except BacklitError as error:
        _fail(str(error), error.exit_status)
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except BrokenPipeError:
        sys.exit(FailedError.exit_status)  # the reader left, as `head` does: nothing to say
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        _fail(f"{place}{error.strerror or error}", BacklitError.exit_status)
    except Exception as error:
        if os.environ.get("BACKLIT_DEBUG"):
            raise
        _fail(
            f"internal error: {type(error).__name__}: {error}\n"
            "This is a bug in Backlit. Set BACKLIT_DEBUG=1 to see where it happens.",
            FailedError.exit_status,
        )
    sys.exit(0)


def _build_app() -> typer.Typer:
    app = typer.Typer(
        help="Check, simulate, flash and control an LED backlight board.",
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    app.callback()(_global_options)
    for commands in (design, verify, sim, deploy, device):
        commands.register(app)
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"backlit {__version__}")
        raise typer.Exit


def _global_options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def _flush_output() -> None:
    """Meet a closed pipe or a full disk here, not in the interpreter's own last flush."""
    if sys.stdout is None:
        return
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def _fail(message: str, exit_status: int) -> NoReturn:
    with contextlib.suppress(OSError):
        print("backlit:", "\n".join(map(printable, message.split("\n"))), file=sys.stderr)
    sys.exit(exit_status)
