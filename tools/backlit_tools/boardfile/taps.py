"""The [taps] and [thermal] tables: what the ADCs watch on the driver, and the sensors."""

from collections.abc import Sequence
from typing import Any

from ..schema.gpio import Gpios
from ..schema.model import Sensor, Tap, Thermal
from ..schema.quantities import (
    FILTER,
    RESISTOR,
    TEMPERATURE,
    Kind,
    parse_level,
    parse_quantity,
    show,
)
from ..schema.section import REQUIRED, Section

_BETA = Kind("a B constant", "K", 1000, 10_000)
_ADDR_PIN_TIED_TO = {"gnd": 0x48, "vdd": 0x49, "sda": 0x4A, "scl": 0x4B}
_MAX_POINTS = 16
_MAX_SENSOR_V = 100
_DERATE_C = 70.0
_DERATING_SPAN_K = 20.0


def read_address(table: Section, example: str, names: dict[str, int] | None = None) -> int:
    allowed = f"a 7-bit I2C address from 0x08 to 0x77, such as {example}"
    return table.integer("address", 0x08, 0x77, allowed=allowed, names=names)


def read_taps(table: Section, nodes: Sequence[str], gpios: Gpios) -> dict[str, Tap]:
    """The taps on those of the driver's `nodes` that have one."""
    tables = {node: table.section(node) for node in nodes}
    return {node: _tap(tap, gpios) for node, tap in tables.items() if node in table}


def read_sensors(table: Section, gpios: Gpios) -> dict[str, Sensor]:
    sensors = {}
    for name, read_own_keys in (("knob", _divider), ("ambient", _ambient), ("ntc", _ntc)):
        sensor = table.section(name)
        if name in table:
            sensors[name] = Sensor(
                **_adc_input(sensor, gpios),
                **read_own_keys(sensor),
                filter=sensor.quantity("filter", FILTER, None),
            )
    return sensors


def read_thermal(top: Section, has_ntc: bool) -> Thermal | None:
    table = top.section("thermal")
    derate, off = (table.quantity(key, TEMPERATURE, None) for key in ("derate", "off"))
    if not has_ntc:
        if "thermal" in top:
            top.refuse("thermal", "only with taps.ntc, which measures the temperature")
        return None
    if derate is None:
        derate = _DERATE_C if off is None else off - _DERATING_SPAN_K
    if off is None:
        off = derate + _DERATING_SPAN_K
    if off <= derate:
        table.refuse("off", f"more than thermal.derate, {show(derate, '°C')}")
    return Thermal(derate, off)


def _adc_input(table: Section, gpios: Gpios) -> dict[str, Any]:
    """An input of an ADC on the bus, or one of the MCU's own."""
    pin = gpios.read(table, "pin")
    if "pin" not in table:
        return {
            "address": read_address(table, "0x48", _ADDR_PIN_TIED_TO),
            "channel": table.integer("channel", 0, 3, label="^(ain|adc|a|in|ch|p)"),
        }
    for key in ("address", "channel"):
        if key in table:
            table.refuse(key, f"no {key} beside `pin`, which is the MCU's own ADC")
    return {"address": None, "channel": None, "pin": pin}


def _tap(table: Section, gpios: Gpios) -> Tap:
    return Tap(
        **_adc_input(table, gpios),
        top=table.quantity("top", RESISTOR),
        bottom=table.quantity("bottom", RESISTOR),
        filter=table.quantity("filter", FILTER, 0.0),
    )


def _divider(table: Section) -> dict[str, Any]:
    default = REQUIRED if "top" in table or "bottom" in table else None
    return {key: table.quantity(key, RESISTOR, default) for key in ("top", "bottom")}


def _ambient(table: Section) -> dict[str, Any]:
    allowed = f'2 to {_MAX_POINTS} pairs of volts and level, such as [["0.1V", 10], ["3V", 100]]'
    return _divider(table) | {"points": table.get("points", _points, allowed, REQUIRED)}


def _points(value: object) -> tuple[tuple[float, float], ...]:
    if not isinstance(value, list) or not 2 <= len(value) <= _MAX_POINTS:
        raise ValueError
    points: dict[float, float] = {}
    for number, pair in enumerate(value, 1):
        if not isinstance(pair, list) or len(pair) != 2:
            raise ValueError(f"item {number} is no pair")
        try:
            volts, level = parse_quantity(pair[0], "V"), parse_level(pair[1])
        except ValueError:
            raise ValueError(f"pair {number} is no voltage and level from 0 to 100") from None
        if not 0 <= volts <= _MAX_SENSOR_V:
            raise ValueError(f"pair {number} is outside 0 V to {_MAX_SENSOR_V} V")
        if volts in points:
            raise ValueError(f"{show(volts, 'V')} is given twice")
        points[volts] = level
    return tuple(sorted(points.items()))


def _ntc(table: Section) -> dict[str, Any]:
    return {
        "top": table.quantity("top", RESISTOR),
        "r25": table.quantity("r25", RESISTOR),
        "beta": table.quantity("beta", _BETA),
    }
