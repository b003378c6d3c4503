"""The parts that a board file implies, and the least ratings that each needs.

Stresses are the figures of the design checks, at worst case and with no margin added.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from ..chips import DatasheetChip, chip_of
from ..schema.model import STRAPS, Sensor
from ..schema.parts import part_kind
from ..schema.quantities import show
from .checks.taps import highest_node_v
from .report import Report

_SMALL_SIGNAL_V = 5.5  # no set-up pin goes higher, on a chip that brings out no regulator
_PULL_DOWN_OHMS = 4.7e3  # low enough for an RP2350, whose inputs can hold themselves high
_BUS_PULL_UP_OHMS = 2.2e3
_FAULT_PULL_UP_OHMS = 10e3
# Keys that look like a part, but describe another part or the chip's insides.
_NOT_PARTS = ("r_esr", "r_reg_discharge", "c_out_derating", "c_iss")
_IN_SERIES_WITH_A_CAPACITOR = ("r_fb1", "r_pc")
_PART_NAMES = {"Ω": "resistor", "F": "capacitor", "H": "inductor"}


@dataclass(frozen=True)
class Item:
    """A rating is None where it does not apply, or the board file says too little."""

    key: str
    part: str
    value: str = ""
    quantity: int = 1
    volts: float | None = None
    amps: float | None = None
    watts: float | None = None
    note: str = ""


def parts_list(report: Report) -> list[Item]:
    return list(_Lister(report).items())


def _resistor(key: str, ohms: float, volts: float, note: str = "", quantity: int = 1) -> Item:
    value = show(ohms, "Ω", 4)
    return Item(key, "resistor", value, quantity, volts, volts / ohms, volts**2 / ohms, note)


def _capacitor(key: str, farads: float, volts: float, note: str = "") -> Item:
    return Item(key, "capacitor", show(farads, "F", 4), volts=volts, note=note)


def _divider(prefix: str, top: float, bottom: float, volts: float) -> Iterator[Item]:
    for name, ohms in (("top", top), ("bottom", bottom)):
        yield _resistor(prefix + name, ohms, volts * ohms / (top + bottom), "1% or better")


class _Lister:
    def __init__(self, report: Report) -> None:
        self._board, self._parts = report.board, report.board.parts
        self._chip = chip_of(report.board)
        self._figures = {f.name: f.value for f in report.figures if not isinstance(f.value, str)}
        # With the converter stopped, a boost's output is at the supply.
        self._output_v = max(self._chip.highest_output_v, self._board.supply.vin_max)
        self._small_signal_v = self._chip.regulator_v or _SMALL_SIGNAL_V

    def items(self) -> Iterator[Item]:
        board, leds, chip = self._board, self._board.leds, self._chip
        # A word of ours leads, so that no spreadsheet takes the name for a formula or a date. In
        # the first column its quotes hold even where the list separator is a semicolon.
        yield Item(f"name: {board.name}", "circuit board")
        yield Item("chip", "LED driver", chip.name)
        watts, layout = (leds.vf + leds.vf_spread) * leds.current, f"strings of {leds.series}"
        count = leds.strings * leds.series
        yield Item("leds", "LED", show(leds.vf, "V"), count, None, leds.current, watts, layout)
        if isinstance(chip, DatasheetChip):
            yield from self._power_stage(chip)
        elif "c_out" in self._parts:
            note = "or the overvoltage trip, which the board file does not give"
            yield _capacitor("parts.c_out", self._parts["c_out"], self._output_v, note)
        yield from self._small_parts()
        yield from self._controller()
        yield from self._taps()
        for name, sensor in board.sensors.items():
            yield from self._sensor(name, sensor)
        yield from self._controls()

    def _power_stage(self, chip: DatasheetChip) -> Iterator[Item]:
        parts, supply = self._parts, self._board.supply
        amps, note = self._coil_current()
        value = show(parts["l"], "H", 4) if "l" in parts else ""
        yield Item("parts.l", "inductor", value, amps=amps, note=note)
        if supply.topology != "buck":
            yield Item("", "boost diode", "Schottky", 1, self._output_v, amps, note=note)
            if not chip.has_boost_switch:
                switch_note = f"{note}, and add the diode's drop and ringing to the voltage"
                yield Item("", "boost switch", "N-FET", 1, self._output_v, amps, note=switch_note)
        if supply.topology != "boost":
            yield Item("", "buck diode", "Schottky", 1, supply.vin_max, amps, note=note)
            yield Item("", "buck switch", "N-FET", 1, supply.vin_max, amps, note=note)
        if "r_cs" in parts and chip.sense_v:
            yield _resistor("parts.r_cs", parts["r_cs"], chip.sense_v.most, "at the current limit")
        value, note = show(parts["c_out"], "F", 4), "the current is its RMS ripple"
        ripple_a = self._output_ripple_a(chip)
        yield Item("parts.c_out", "capacitor", value, 1, self._output_v, ripple_a, note=note)
        if "r_cl" in parts:
            yield from self._outside_sinks(chip)

    def _coil_current(self) -> tuple[float | None, str]:
        limit_a, peak_a = map(
            self._figures.get, ("current limit, highest", "inductor peak current")
        )
        if limit_a and peak_a and limit_a >= peak_a:
            return limit_a, "at the highest current limit"
        if peak_a:
            return peak_a, "at the working peak, which a start or a fault exceeds"
        return None, "give parts.l, and mend any error, for the current"

    def _output_ripple_a(self, chip: DatasheetChip) -> float | None:
        stage = chip.converter(self._board.supply.vin_min)
        if stage.topology == "buck":
            ripple_a = self._figures.get("inductor ripple current")
            return ripple_a and ripple_a / math.sqrt(12)
        if not 0 < stage.duty < 1:
            return None
        return stage.load_a * math.sqrt(stage.duty / (1 - stage.duty))

    def _outside_sinks(self, chip: DatasheetChip) -> Iterator[Item]:
        """Each channel's current goes through a transistor and a sense resistor."""
        leds, ohms, amps = self._board.leds, self._parts["r_cl"], chip.channel_a
        count = chip.channels_used
        yield _resistor("parts.r_cl", ohms, amps * ohms, "1% or better", count)
        lowest_string_v = leds.series * (leds.vf - leds.vf_spread)
        watts = (chip.vout_v.most - lowest_string_v) * amps
        note = "the power is with whole strings, and shorted LEDs add theirs"
        yield Item("", "sink transistor", "PNP", count, self._output_v, amps, watts, note)

    def _small_parts(self) -> Iterator[Item]:
        parts = self._parts
        for prefix, volts in (("r_ovp_", self._output_v), ("r_lsp_", self._small_signal_v)):
            if f"{prefix}top" in parts:
                top, bottom = parts[f"{prefix}top"], parts[f"{prefix}bottom"]
                yield from _divider(f"parts.{prefix}", top, bottom, volts)
        for name, value in parts.items():
            is_listed = name in ("r_cs", "r_cl", "c_out") or name.endswith(("_top", "_bottom"))
            if name[:2] not in ("r_", "c_") or name in _NOT_PARTS or is_listed:
                continue
            key, volts = f"parts.{name}", self._small_signal_v
            if name == "c_in":
                yield _capacitor(key, value, self._board.supply.vin_max)
            elif name.startswith("c_") or name in _IN_SERIES_WITH_A_CAPACITOR:
                unit = part_kind(name).unit
                yield Item(key, _PART_NAMES[unit], show(value, unit, 4), volts=volts)
            else:
                yield _resistor(key, value, volts, "if its pin were at the chip's own rail")

    def _controller(self) -> Iterator[Item]:
        board, chip, logic_v = self._board, self._chip, self._board.mcu.logic
        yield Item("mcu", "MCU", "" if board.mcu.type == "generic" else board.mcu.type.upper())
        gpios = {key: pin for key, pin in board.pins.items() if pin not in STRAPS}
        for key in gpios:
            if key in ("sda", "scl"):
                yield _resistor(f"pins.{key}", _BUS_PULL_UP_OHMS, logic_v, "pull-up, suggested")
            elif key in chip.fault_pins:
                volts = self._parts.get("v_pullup", logic_v)
                yield _resistor(f"pins.{key}", _FAULT_PULL_UP_OHMS, volts, "pull-up, suggested")
            elif key not in chip.joined_pins[1:]:
                yield _resistor(f"pins.{key}", _PULL_DOWN_OHMS, logic_v, "pull-down, suggested")
        if dac := board.dac:
            yield Item("dac", "DAC", "MCP4725", note=f"at address {dac.address:#04x}")
            if dac.top and dac.bottom:
                yield from _divider("dac.", dac.top, dac.bottom, dac.vdd)
        if addresses := {
            tap.address for tap in (board.taps | board.sensors).values() if tap.address
        }:
            note = "at address " + " and ".join(f"{address:#04x}" for address in sorted(addresses))
            yield Item("adc", "ADC", board.adc.chip.upper(), len(addresses), note=note)

    def _taps(self) -> Iterator[Item]:
        for node, tap in self._board.taps.items():
            volts = highest_node_v(self._chip, node)
            yield from _divider(f"taps.{node}.", tap.top, tap.bottom, volts)
            if tap.filter:
                input_v = volts * tap.bottom / (tap.top + tap.bottom)
                yield _capacitor(f"taps.{node}.filter", tap.filter, input_v)

    def _sensor(self, name: str, sensor: Sensor) -> Iterator[Item]:
        key, supply_v = f"taps.{name}", self._board.adc_supply_v(sensor)
        if sensor.r25 and sensor.top:
            watts, note = supply_v**2 / (4 * sensor.top), f"beta {sensor.beta:g} K"
            yield Item(key, "NTC", show(sensor.r25, "Ω", 4), 1, supply_v, watts=watts, note=note)
            yield _resistor(f"{key}.top", sensor.top, supply_v, "with the NTC shorted")
        else:
            yield Item(key, "light sensor" if sensor.points else "potentiometer")
        if sensor.top and sensor.bottom:
            full_scale_v = supply_v * (sensor.top + sensor.bottom) / sensor.bottom
            yield from _divider(f"{key}.", sensor.top, sensor.bottom, full_scale_v)
        if sensor.filter:
            yield _capacitor(f"{key}.filter", sensor.filter, supply_v)

    def _controls(self) -> Iterator[Item]:
        control, logic_v = self._board.control, self._board.mcu.logic
        for name in ("enable", "pwm", "button", "up", "down", "encoder"):
            key = f"control.{name}"
            if getattr(control, name) is None:
                continue
            if name in ("enable", "pwm"):
                yield _resistor(key, _PULL_DOWN_OHMS, logic_v, "pull-down, suggested")
            else:
                yield Item(key, "encoder" if name == "encoder" else "switch", volts=logic_v)
