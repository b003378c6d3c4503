"""Hardware that is built from another board file than the one the firmware is given."""

from dataclasses import replace

from backlit_tools.errors import BacklitError
from backlit_tools.schema.model import STRAPS, Board, Pin


def as_built(board: Board, actual: Board) -> Board:
    """`actual`, dimmed as `board` says. Raises `BacklitError` if the two cannot go together.

    LEDs, parts, straps, taps and the DAC may all differ. The chip, the MCU and the wires between
    them may not, since the firmware would then drive nothing.
    """
    problems = []
    for what, ours, theirs in (
        ("the chip", board.chip, actual.chip),
        ("the MCU", board.mcu.type, actual.mcu.type),
    ):
        if ours != theirs:
            problems.append(f"{what} is {theirs.upper()}, and the board file says {ours.upper()}")
    if board.chip == actual.chip:
        problems += _moved_wires(board, actual)
    if problems:
        heading = "the actual board cannot run this board file's firmware:"
        raise BacklitError("\n  ".join([heading, *problems]))
    return replace(actual, dimming=board.dimming, policy=board.policy)


def _wires(board: Board) -> dict[str, Pin | None]:
    """The MCU's digital pins, by their keys in the board file."""
    control = board.control
    wires: dict[str, Pin | None] = {f"pins.{name}": pin for name, pin in board.pins.items()}
    for name in ("enable", "pwm", "fault", "button", "up", "down", "tx", "rx"):
        wires[f"control.{name}"] = getattr(control, name)
    for index, pin in enumerate(control.encoder or (), start=1):
        wires[f"pin {index} of control.encoder"] = pin
    return wires


def _moved_wires(board: Board, actual: Board) -> list[str]:
    problems = []
    our_wires, their_wires = _wires(board), _wires(actual)
    for name in our_wires | their_wires:
        ours, theirs = our_wires.get(name), their_wires.get(name)
        # A bus that the actual board lacks is one on which nothing answers.
        no_bus = name in ("pins.sda", "pins.scl") and None in (ours, theirs)
        if ours != theirs and not no_bus and not {ours, theirs} <= {None, *STRAPS}:
            problems.append(f"{name} is {_show(theirs)}, and the board file says {_show(ours)}")
    return problems


def _show(pin: Pin | None) -> str:
    if pin is None:
        return "not wired"
    return f"GP{pin}" if isinstance(pin, int) else pin
