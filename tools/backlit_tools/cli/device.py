"""The commands that talk to a running board."""

import contextlib
import json
from collections.abc import Callable
from typing import Annotated, Any

import typer

from backlit_tools.cli import completion
from backlit_tools.client import Client, CommandError, LinkError
from backlit_tools.errors import BacklitError
from backlit_tools.text import printable

Port = Annotated[
    str | None,
    typer.Option(
        "--port",
        metavar="PORT",
        help="Serial port or pyserial URL. Default: $BACKLIT_PORT, then the one board plugged in.",
        autocompletion=completion.ports,
    ),
]
Baud = Annotated[
    str | None,
    typer.Option(
        "--baud", metavar="N", help="Of a UART adapter. Default: $BACKLIT_BAUD, then 115200."
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print the reply as one JSON object.")]
Level = Annotated[str, typer.Argument(metavar="LEVEL", help="0 to 100, or a step: +5, -5.")]
Fade = Annotated[str | None, typer.Argument(metavar="[FADE]", help="Such as 500ms, 2s or 0.")]

_WITHOUT_ARGUMENTS = {
    "stop": "End a fade where it is.",
    "status": "Show the state, level and faults.",
    "taps": "Show the mean volts at each tapped node.",
    "log": "Show past events, oldest first.",
    "clear": "Forget faults and leave the locked state.",
    "info": "Show the firmware, runtime, chip and dimming ratio.",
    "selftest": "Check the wiring, from off. Lights the panel briefly.",
    "save": "Store the settings now.",
    "stats": "Show loop time, tap refresh time and free heap.",
}


def register(app: typer.Typer) -> None:
    negative_steps = {"ignore_unknown_options": True}  # -5 is a level, not an option
    app.command("on", context_settings=negative_steps)(_on)
    app.command("off")(_off)
    app.command("toggle")(_toggle)
    app.command("set", context_settings=negative_steps)(_set)
    app.command("zone", context_settings=negative_steps)(_zone)
    app.command("freq")(_freq)
    app.command("auto")(_auto)
    app.command("boot")(_boot)
    for name, summary in _WITHOUT_ARGUMENTS.items():
        app.command(name, help=summary)(_command_without_arguments(name))
    app.command("monitor")(_monitor)
    app.command("console")(_console)


def _on(
    level: Annotated[
        str | None, typer.Argument(metavar="[LEVEL]", help="0 to 100. Default: the kept level.")
    ] = None,
    fade: Fade = None,
    port: Port = None,
    baud: Baud = None,
    as_json: Json = False,
) -> None:
    """Start the driver and fade in."""
    _run(port, baud, as_json, "on", level, fade)


def _off(fade: Fade = None, port: Port = None, baud: Baud = None, as_json: Json = False) -> None:
    """Fade out and shut the driver down."""
    _run(port, baud, as_json, "off", fade)


def _toggle(fade: Fade = None, port: Port = None, baud: Baud = None, as_json: Json = False) -> None:
    """Switch off if light is wanted, and otherwise on."""
    _run(port, baud, as_json, "toggle", fade)


def _set(
    level: Level, fade: Fade = None, port: Port = None, baud: Baud = None, as_json: Json = False
) -> None:
    """Change the level, without switching on."""
    _run(port, baud, as_json, "set", level, fade)


def _zone(
    zone: Annotated[str, typer.Argument(metavar="N", help="The zone, from 1.")],
    level: Level,
    fade: Fade = None,
    port: Port = None,
    baud: Baud = None,
    as_json: Json = False,
) -> None:
    """Change one zone's level, on a chip that has zones."""
    _run(port, baud, as_json, "zone", zone, level, fade)


def _freq(
    frequency: Annotated[
        str | None, typer.Argument(metavar="[HZ]", help="Within the chip's range.")
    ] = None,
    port: Port = None,
    baud: Baud = None,
    as_json: Json = False,
) -> None:
    """Show or change the PWM frequency."""
    _run(port, baud, as_json, "freq", frequency)


def _auto(
    mode: Annotated[
        str, typer.Argument(metavar="MODE", help="on or off.", autocompletion=lambda: ["on", "off"])
    ],
    port: Port = None,
    baud: Baud = None,
    as_json: Json = False,
) -> None:
    """Follow the light sensor, or stop following it."""
    _run(port, baud, as_json, "auto", mode)


def _boot(
    mode: Annotated[
        str,
        typer.Argument(
            metavar="MODE", help="off, on or last.", autocompletion=lambda: ["off", "on", "last"]
        ),
    ],
    port: Port = None,
    baud: Baud = None,
    as_json: Json = False,
) -> None:
    """Choose what the light does at power-up."""
    _run(port, baud, as_json, "boot", mode)


def _command_without_arguments(name: str) -> Callable[..., None]:
    def command(port: Port = None, baud: Baud = None, as_json: Json = False) -> None:
        _run(port, baud, as_json, name)

    return command


def _monitor(port: Port = None, baud: Baud = None) -> None:
    """Watch the level, strings and faults live."""
    from backlit_tools.client.monitor import run_monitor

    run_monitor(Client(port, baud=baud))


def _console(port: Port = None, baud: Baud = None) -> None:
    """Type commands at the board."""
    from backlit_tools.client.console import run_console

    run_console(Client(port, baud=baud))


def _run(port: str | None, baud: str | None, as_json: bool, *words: str | None) -> None:
    try:
        line = " ".join(_one_word(word) for word in words if word is not None)
        with contextlib.closing(Client(port, baud=baud)) as client:
            reply = client.command(line)
    except CommandError as error:
        _show(as_json, error.lines, {"ok": False, "code": error.code, "error": error.advice})
        raise
    except BacklitError as error:
        code = "link" if isinstance(error, LinkError) else "input"
        _show(as_json, (), {"ok": False, "code": code, "error": str(error)})
        raise
    _show(as_json, reply.lines, {"ok": True, **reply.values})
    if not as_json:
        print(printable(reply.closing))


def _one_word(argument: str) -> str:
    """An argument may not shift, hide or add to the ones around it."""
    word = argument.strip()
    if word.startswith("--"):
        raise BacklitError(
            f"no such option: {word[:40]}; the options are --port, --baud and --json"
        )
    if len(word.split()) != 1 or "#" in word:
        raise BacklitError(f"{argument[:40]!r} is not one value; give one such as 40 or 500ms")
    return word


def _show(as_json: bool, lines: tuple[str, ...], outcome: dict[str, Any]) -> None:
    if as_json:
        print(json.dumps({**outcome, "lines": lines}))
    else:
        for line in lines:
            print(printable(line))
