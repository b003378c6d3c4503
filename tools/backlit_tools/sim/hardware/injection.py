"""The faults that `@inject` can make."""

from math import inf

from backlit_tools.boardfile.model import Board

from .chips.base import Chip
from .peripherals import Peripherals

# Each kind's arguments; one in brackets may be left out.
KINDS = {
    "open": ("STRING",),
    "short": ("STRING", "LEDS"),
    "ground": ("STRING",),
    "vout-short": (),
    "overtemp": (),
    "dac-gone": (),
    "dac-reset": (),
    "adc-gone": ("[ADDRESS]",),
    "i2c-stuck": ("[CLOCKS]",),
}
MOST_CLOCKS = 1000


def inject(
    board: Board, chip: Chip, peripherals: Peripherals, kind: str, numbers: tuple[int, ...]
) -> None:
    """Makes one fault, or raises ValueError and changes nothing."""
    _check_form(kind, numbers)
    if kind in ("open", "short", "ground"):
        _break_string(board, chip, kind, numbers)
    elif kind == "vout-short":
        chip.stage.shorted = True
    elif kind == "overtemp":
        chip.hot = True
    elif kind == "adc-gone":
        _remove_adcs(peripherals, numbers)
    elif kind == "i2c-stuck":
        clocks = _within(numbers[0], MOST_CLOCKS, "the number of clocks") if numbers else inf
        peripherals.bus.stuck_clocks = clocks
    elif peripherals.dac is None:
        raise ValueError(f"{kind} needs a DAC, and this board has none")
    elif kind == "dac-gone":
        peripherals.dac.present = False  # off the bus; its output stays where it was
    else:
        peripherals.dac.reset()


def _check_form(kind: str, numbers: tuple[int, ...]) -> None:
    if kind not in KINDS:
        raise ValueError(f"there is no fault {kind!r}; use one of {', '.join(KINDS)}")
    arguments = KINDS[kind]
    needed = sum(not argument.startswith("[") for argument in arguments)
    if not needed <= len(numbers) <= len(arguments):
        raise ValueError(f"write it as: {' '.join((kind, *arguments))}")


def _within(number: int, most: int, what: str) -> int:
    if not 1 <= number <= most or number != int(number):
        raise ValueError(f"{what} is a whole number from 1 to {most}, not {number}")
    return int(number)


def _break_string(board: Board, chip: Chip, kind: str, numbers: tuple[int, ...]) -> None:
    string = chip.panel.strings[_within(numbers[0], board.leds.strings, "the string") - 1]
    if kind == "open":
        string.open = True
    elif kind == "ground":
        string.grounded = True
    else:
        string.short(_within(numbers[1], board.leds.series, "the number of shorted LEDs"))


def _remove_adcs(peripherals: Peripherals, addresses: tuple[int, ...]) -> None:
    adcs = peripherals.adcs
    if not adcs:
        raise ValueError("adc-gone needs an ADC, and this board has no taps")
    if addresses and addresses[0] not in adcs:
        fitted = ", ".join(f"{address} ({address:#x})" for address in adcs)
        raise ValueError(f"there is no ADC at address {addresses[0]}; this board has {fitted}")
    for address in addresses or adcs:
        adcs[address].present = False
