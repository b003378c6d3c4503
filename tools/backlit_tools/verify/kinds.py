"""Every kind of trial: what it does, how often, on which boards, and which taps it needs."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import partial

from backlit_tools.boardfile import Board
from backlit_tools.chips import chip_of
from backlit_tools.verify import faults, healthy
from backlit_tools.verify.bench import Bench

_HIGHEST_LIMIT_V = 90  # a tenth more is still a supply that the simulator can give


class Group(StrEnum):
    HEALTHY = "healthy"
    BEYOND = "beyond"  # healthy, but beyond the harsh range
    STRING = "string"
    ONE_LED = "one-led"
    AT_START = "at-start"
    BLIP = "blip"
    PART = "part"


@dataclass(frozen=True)
class Kind:
    group: Group
    title: str
    play: Callable[[Bench], None]
    count: int  # of trials on one board, at scale 1
    taps: tuple[str, ...] = ()  # that show it; "led" stands for each string's
    fits: Callable[[Board], object] = lambda board: True
    miscounts_leds: bool = False


def _string(
    group: Group, title: str, play: Callable[..., None], count: int, fault: str, leds: int = 0
) -> Kind:
    return Kind(group, title, partial(play, fault=fault, leds=leds), count, ("led", "vout"))


def _part(
    title: str,
    directive: str,
    name: str,
    taps: tuple[str, ...] = (),
    fits: Callable[[Board], object] = lambda board: True,
) -> Kind:
    play = partial(faults.break_part, directive=directive, name=name)
    return Kind(Group.PART, title, play, 2, taps, fits)


def _has_dac(board: Board) -> bool:
    return board.dac is not None


def _has_taps(board: Board) -> bool:
    return bool(board.taps or board.sensors)


def _has_adc(board: Board) -> bool:
    taps, sensors = board.taps.values(), board.sensors.values()
    return any(tap.address for tap in taps) or any(sensor.address for sensor in sensors)


def _has_ntc(board: Board) -> bool:
    return "ntc" in board.sensors


def _has_supply_limit(board: Board) -> bool:
    """With a supply of the chip's own, the coil's has none."""
    supply_v = chip_of(board).supply_v
    return board.supply.vcc is None and supply_v is not None and supply_v[1] <= _HIGHEST_LIMIT_V


def _has_bus(board: Board) -> bool:
    return _has_dac(board) or _has_adc(board)


_running, _before = faults.break_string, faults.break_string_before_start

KINDS = {
    "healthy": Kind(Group.HEALTHY, "healthy", healthy.healthy, 60),
    "noise": Kind(Group.BEYOND, "50 mV of noise", healthy.noise, 3, fits=_has_taps),
    "offset": Kind(Group.BEYOND, "20 mV of ADC offset", healthy.offset, 3, fits=_has_taps),
    "leak": Kind(Group.BEYOND, "100 kΩ across a string", healthy.leak, 3),
    "miscount": Kind(
        Group.BEYOND, "leds.series wrong by one", healthy.miscount, 3, miscounts_leds=True
    ),
    "open": _string(Group.STRING, "string open", _running, 12, "open"),
    "ground": _string(Group.STRING, "pin grounded", _running, 12, "ground"),
    "short": _string(Group.STRING, "three LEDs shorted", _running, 12, "short", 3),
    "one-led": _string(Group.ONE_LED, "one LED shorted", _running, 12, "short", 1),
    "start-open": _string(Group.AT_START, "open before the start", _before, 4, "open"),
    "start-ground": _string(Group.AT_START, "grounded before the start", _before, 4, "ground"),
    "start-short": _string(Group.AT_START, "shorted before the start", _before, 4, "short", 3),
    "blip-open": _string(Group.BLIP, "open for up to 200 ms", faults.blip, 6, "open"),
    "blip-short": _string(Group.BLIP, "shorted for up to 200 ms", faults.blip, 6, "short", 3),
    "vout-short": _part("output shorted", "@inject vout-short", "vout-short", ("vout",)),
    "overtemp": _part(
        "chip too hot", "@inject overtemp", "overcurrent-or-thermal", ("led", "vout")
    ),
    "supply-low": _part("supply lost", "@supply 1V", "supply-low", ("vin",)),
    "supply-high": Kind(
        Group.PART, "supply too high", faults.raise_supply, 2, ("vin",), _has_supply_limit
    ),
    "hot": Kind(Group.PART, "panel too hot", faults.heat_panel, 2, fits=_has_ntc),
    "ntc-open": _part("NTC open", "@inject ntc-open", "ntc", fits=_has_ntc),
    "ntc-short": _part("NTC shorted", "@inject ntc-short", "ntc", fits=_has_ntc),
    "dac-gone": _part("DAC gone", "@inject dac-gone", "dac", fits=_has_dac),
    "dac-reset": Kind(Group.PART, "DAC reset", faults.reset_dac, 2, fits=_has_dac),
    "adc-gone": _part("ADC gone", "@inject adc-gone", "adc", fits=_has_adc),
    "i2c-stuck": _part("I2C bus stuck", "@inject i2c-stuck", "i2c", fits=_has_bus),
}


def missing_taps(board: Board, wanted: tuple[str, ...] = ("led", "vout")) -> list[str]:
    """By default, those that keep the board from being fully tapped."""
    leds = [f"led{number}" for number in range(1, board.leds.strings + 1)]
    names = [name for tap in wanted for name in (leds if tap == "led" else [tap])]
    return [name for name in names if name not in board.taps]
