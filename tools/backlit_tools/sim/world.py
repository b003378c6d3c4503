"""The directives that change the world round the firmware."""

import re
from collections.abc import Callable

from backlit_tools.errors import BacklitError
from backlit_tools.schema.quantities import parse_quantity
from backlit_tools.sim.hardware import Hardware
from backlit_tools.sim.steps import Step, quantity, time_ms, volts, with_units

_CELSIUS_UNITS = {"": 1.0, "c": 1.0, "°c": 1.0}


def change(spare: Hardware, action: Callable[[Hardware], None]) -> Step:
    """A step that changes the hardware. The spare refuses now whatever it would refuse then."""
    action(spare)
    return lambda runner: action(runner.simulation.hardware)


def inject(words: list[str], spare: Hardware) -> Step:
    kind, *rest = words or [""]
    if kind.lower() == "leak":
        numbers = _string_and_ohms(with_units(rest))
    elif kind and all(map(_is_whole, rest)):
        numbers = list(map(int, rest))
    else:
        raise BacklitError(
            "@inject takes a fault and its whole numbers, such as `open 2` or `short 1 3`"
        )
    return change(spare, lambda hardware: hardware.inject(kind.lower(), *numbers))


def supply(words: list[str], spare: Hardware) -> Step:
    vin_v = _volts(words, "@supply takes 0 to 100 volts, such as 6V")
    return change(spare, lambda hardware: hardware.set_supply(vin_v))


def temperature(words: list[str], spare: Hardware) -> Step:
    words = with_units(words)
    celsius, over_ms = quantity(words[:1], _CELSIUS_UNITS), time_ms(words[1:] or ["0"])
    if celsius is None or over_ms is None:
        raise BacklitError(
            "@temperature takes degrees Celsius, and then perhaps a time up to 24h: -30C 10s"
        )
    return change(spare, lambda hardware: hardware.set_temperature(celsius, over_ms / 1000))


def noise(words: list[str], spare: Hardware) -> Step:
    rms_v = _volts(words, "@noise takes an RMS voltage, such as 20mV")
    return change(spare, lambda hardware: hardware.set_noise(rms_v))


def offset(words: list[str], spare: Hardware) -> Step:
    offset_v = _volts(words, "@offset takes a voltage, such as -20mV")
    return change(spare, lambda hardware: hardware.set_adc_offset(offset_v))


def repair(words: list[str], spare: Hardware) -> Step:
    _refuse_any(words, "@repair")
    return change(spare, Hardware.repair)


def reset(words: list[str], _: Hardware) -> Step:
    _refuse_any(words, "@reset")
    return lambda runner: runner.simulation.reset()


def power_cycle(words: list[str], _: Hardware) -> Step:
    _refuse_any(words, "@power-cycle")
    return lambda runner: runner.simulation.power_cycle()


def _refuse_any(words: list[str], name: str) -> None:
    if words:
        raise BacklitError(f"{name} takes nothing after it")


def _volts(words: list[str], usage: str) -> float:
    value = volts(words)
    if value is None:
        raise BacklitError(usage)
    return value


def _is_whole(word: str) -> bool:
    return bool(re.fullmatch(r"[0-9]{1,9}", word))


def _string_and_ohms(words: list[str]) -> list[float]:
    usage = BacklitError("@inject leak takes a string and a resistance, such as `leak 2 1M`")
    if len(words) != 2 or not _is_whole(words[0]):
        raise usage
    try:
        return [int(words[0]), parse_quantity(words[1], "Ω")]
    except ValueError:
        raise usage from None
