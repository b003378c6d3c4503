"""The faults that `@inject` can make."""

from math import inf

from backlit_tools.schema.model import Board

from .chips.base import Chip
from .peripherals import Peripherals

# Each kind's arguments; one in brackets may be left out.
KINDS = {
    "open": ("STRING",),
    "short": ("STRING", "LEDS"),
    "ground": ("STRING",),
    "leak": ("STRING", "OHMS"),
    "vout-short": (),
    "overtemp": (),
    "ntc-open": (),
    "ntc-short": (),
    "dac-gone": (),
    "dac-reset": (),
    "adc-gone": ("[ADDRESS]",),
    "i2c-stuck": ("[CLOCKS]",),
}
BESIDE_THE_CHIP = ("dac-reset", "adc-gone", "ntc-open", "ntc-short")  # they waive no rule
MOST_CLOCKS = 1000
LEAST_LEAK_OHM, MOST_LEAK_OHM = 10.0, 1e9


def inject(
    board: Board, chip: Chip, peripherals: Peripherals, kind: str, numbers: tuple[float, ...]
) -> None:
    """Makes one fault, or raises ValueError and changes nothing."""
    _check_form(kind, numbers)
    if kind in ("open", "short", "ground", "leak"):
        _break_string(board, chip, kind, numbers)
    elif kind == "vout-short":
        chip.stage.shorted = True
    elif kind == "overtemp":
        chip.hot = True
    elif kind in ("ntc-open", "ntc-short"):
        if peripherals.sensors.ntc is None:
            raise ValueError(f"{kind} needs taps.ntc, and this board has none")
        peripherals.sensors.ntc.fail(is_open=kind == "ntc-open")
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


def _check_form(kind: str, numbers: tuple[float, ...]) -> None:
    if kind not in KINDS:
        raise ValueError(f"there is no fault {kind!r}; use one of {', '.join(KINDS)}")
    arguments = KINDS[kind]
    needed = sum(not argument.startswith("[") for argument in arguments)
    if not needed <= len(numbers) <= len(arguments):
        raise ValueError(f"write it as: {' '.join((kind, *arguments))}")


def _within(number: float, most: int, what: str) -> int:
    if not 1 <= number <= most or number != int(number):
        raise ValueError(f"{what} is a whole number from 1 to {most}, not {number:g}")
    return int(number)


def _break_string(board: Board, chip: Chip, kind: str, numbers: tuple[float, ...]) -> None:
    string = chip.panel.strings[_within(numbers[0], board.leds.strings, "the string") - 1]
    if kind == "open":
        string.break_open()
    elif kind == "ground":
        string.grounded = True
    elif kind == "leak":
        if not LEAST_LEAK_OHM <= numbers[1] <= MOST_LEAK_OHM:
            raise ValueError(f"a leak is 10 Ω to 1 GΩ, not {numbers[1]:g} Ω")
        string.leak(numbers[1])
    else:
        string.short(_within(numbers[1], board.leds.series, "the number of shorted LEDs"))


def _remove_adcs(peripherals: Peripherals, addresses: tuple[float, ...]) -> None:
    adcs = peripherals.adcs
    if not adcs:
        raise ValueError("adc-gone needs an ADC on the bus, and this board has none")
    if addresses and addresses[0] not in adcs:
        fitted = ", ".join(f"{address} ({address:#x})" for address in adcs)
        raise ValueError(f"there is no ADC at address {addresses[0]:g}; this board has {fitted}")
    for address in addresses or adcs:
        adcs[int(address)].present = False
