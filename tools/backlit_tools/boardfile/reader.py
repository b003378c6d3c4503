"""From TOML tables to a `Board`, refusing what the firmware could not run at all."""

from typing import Any

from ..chips import CHIP_NAMES, CHIPS, Chip, Circuit, find_chip
from ..errors import BacklitError
from ..schema.gpio import Gpios
from ..schema.model import (
    FIRST_LEVEL,
    TOPOLOGIES,
    Adc,
    Board,
    Dac,
    Dimming,
    Leds,
    Mcu,
    Policy,
    Sensor,
    Supply,
    Tap,
)
from ..schema.parts import part_kind
from ..schema.pins import PinReader
from ..schema.quantities import RESISTOR, Kind, show
from ..schema.section import REQUIRED, Section
from .control import read_control
from .taps import read_address, read_sensors, read_taps, read_thermal

FORMAT = 1
_MAX_NAME_CHARACTERS = 200
_MAX_PROBLEMS_SHOWN = 100

_SUPPLY = Kind("a voltage", "V", 1, 100)
_LOGIC = Kind("a voltage", "V", 1, 12)
_EFFICIENCY = Kind("a share", "%", 0.1, 1)
_SPREAD = Kind("a voltage", "V", 0, 10)
_LED_CURRENT = Kind("a current", "A", 100e-6, 5)


def read_board(document: dict[str, Any], source: str) -> Board:
    top = Section(document)
    version = top.integer("format", 1, 10**9, FORMAT, allowed=str(FORMAT))
    if version and version > FORMAT:
        raise BacklitError(
            f"{source}: format: found {version}; allowed: {FORMAT}. "
            "The file is for a newer Backlit: upgrade to read it."
        )
    board = _read_tables(top)
    top.report_unknown_keys()
    if top.problems:
        lines = top.problems[:_MAX_PROBLEMS_SHOWN]
        if hidden := len(top.problems) - len(lines):
            lines.append(f"and {hidden} more problems")
        raise BacklitError("\n".join(f"{source}: {line}" for line in lines))
    return board


def _read_tables(top: Section) -> Board:
    """Fields that drew a complaint are None, so the result is only for a file with none."""
    chip = top.get("chip", find_chip, CHIP_NAMES, REQUIRED)
    allowed = f"text of up to {_MAX_NAME_CHARACTERS} characters"
    name = top.get("name", _name, allowed, chip.name if chip else "")
    supply = read_supply(top.section("supply"), chip)
    leds = read_leds(top.section("leds"), chip)
    parts_table, mcu_table = top.section("parts"), top.section("mcu")
    mcu = Mcu(
        mcu_table.word("type", ("rp2040", "rp2350", "generic")),
        mcu_table.quantity("logic", _LOGIC, 3.3),
    )
    dac = _dac(top, chip)
    adc_table = top.section("adc")
    adc = Adc(
        adc_table.word("chip", ("ads1115", "ads1015"), "ads1115"),
        adc_table.quantity("vdd", _LOGIC, mcu.logic),
    )
    gpios = Gpios(mcu.type)
    taps_table = top.section("taps")
    taps = read_taps(taps_table, _tap_nodes(taps_table, chip, leds.strings), gpios)
    sensors = read_sensors(taps_table, gpios)
    adc_inputs: list[Tap | Sensor] = [*taps.values(), *sensors.values()]

    pins_table, dimming_table = top.section("pins"), top.section("dimming")
    pin_reader = PinReader(pins_table, gpios)
    pin_reader.read_bus(is_needed=bool(dac) or any(tap.address for tap in adc_inputs))
    parts, driver, pwm_input = {}, {}, None
    if chip:
        pwm_input = chip.read_pins(pin_reader, _channels_used(leds, chip), dimming_table)
        circuit = Circuit(supply.topology, bool(dac), pin_reader.pins)
        parts = _parts(parts_table, chip, circuit)
        driver = chip.read_own_table(top, circuit)
        if leds.vf and parts.get("v_knee", 0) >= leds.vf:
            parts_table.refuse("v_knee", f"less than leds.vf, {show(leds.vf, 'V')}")
    else:
        for table in (parts_table, pins_table, dimming_table):
            table.skip_unread()
        if "driver" in top:
            top.section("driver").skip_unread()
    dimming = _dimming(dimming_table, chip, bool(dac), pwm_input)
    policy = _policy(top.section("policy"))
    chip_key, pins = chip and chip.name.lower(), pin_reader.pins
    return Board(
        *(name, chip_key, supply, leds, parts, mcu, pins, dac, adc, taps, dimming, policy),
        driver=driver,
        control=read_control(top.section("control"), gpios),
        sensors=sensors,
        thermal=read_thermal(top, "ntc" in sensors),
        doubts=tuple(top.doubts),
    )


def _name(value: object) -> str:
    if not isinstance(value, str) or len(value) > _MAX_NAME_CHARACTERS:
        raise ValueError
    return value


def read_supply(table: Section, chip: type[Chip] | None) -> Supply:
    vin = table.quantity("vin", _SUPPLY)
    vin_min = vin_max = vin
    if spread_v := table.tolerance_v("vin", vin):
        vin_min, vin_max = round(vin - spread_v, 9), round(vin + spread_v, 9)
        if vin_min < _SUPPLY.least:
            table.refuse("vin", f"a tolerance that leaves {show(_SUPPLY.least, 'V')} or more")
    vin_min = table.quantity("vin_min", _SUPPLY, vin_min)
    vin_max = table.quantity("vin_max", _SUPPLY, vin_max)
    if vin and vin_min and vin_min > vin:
        table.refuse("vin_min", f"at most supply.vin, {show(vin, 'V')}")
    if vin and vin_max and vin_max < vin:
        table.refuse("vin_max", f"at least supply.vin, {show(vin, 'V')}")
    topologies = chip.topologies if chip else TOPOLOGIES
    # Guessing would choose the wrong restart rule, so a chip with a choice must say.
    default = REQUIRED if chip and len(topologies) > 1 else "boost"
    topology = table.word("topology", topologies, default)
    efficiency = table.quantity("efficiency", _EFFICIENCY, (chip or Chip).efficiency)
    return Supply(vin, vin_min, vin_max, topology, efficiency, table.quantity("vcc", _SUPPLY, None))


def read_leds(table: Section, chip: type[Chip] | None) -> Leds:
    leds = Leds(
        table.integer("strings", 1, (chip or Chip).channels, label="(p|strings?)$"),
        table.integer("series", 1, 100, label="(s|leds?)$"),
        vf := table.quantity("vf", Kind("one LED's voltage", "V", 1, 50)),
        table.quantity("vf_spread", _SPREAD, table.tolerance_v("vf", vf) or REQUIRED),
        table.quantity("current", _LED_CURRENT),
        table.quantity("min_current", _LED_CURRENT, None),
        table.integer("channels", 1, (chip or Chip).channels, Leds.channels),
        table.quantity("vf_tempco", Kind("a drift", "V/K", -0.1, 0), Leds.vf_tempco),
    )
    if chip and leds.strings and leds.channels and not _channels_used(leds, chip):
        why = f"{leds.strings} strings share the {chip.name}'s {chip.channels} channels"
        table.refuse("channels", f"at most {chip.channels // leds.strings}, as {why}")
    if leds.vf and leds.vf_spread and leds.vf_spread > leds.vf / 2:
        table.refuse("vf_spread", f"at most half of leds.vf, {show(leds.vf / 2, 'V')}")
    if leds.current and leds.min_current and leds.min_current > leds.current:
        table.refuse("min_current", f"at most leds.current, {show(leds.current, 'A')}")
    return leds


def _channels_used(leds: Leds, chip: type[Chip]) -> int | None:
    """None if the file asks for more than there are, or does not say."""
    count = (leds.strings or 0) * (leds.channels or 1)
    return count if 0 < count <= chip.channels else None


def _parts(table: Section, chip: type[Chip], circuit: Circuit) -> dict[str, float]:
    parts = {key: table.quantity(key, part_kind(key)) for key in chip.required_parts}
    parts |= {key: table.quantity(key, part_kind(key), None) for key in chip.optional_parts}
    tolerance = "capacitor_tolerance"
    parts[tolerance] = table.quantity(tolerance, part_kind(tolerance), 0.2)
    chip.require_parts(table, circuit)
    return {key: value for key, value in parts.items() if value is not None}


def _dac(top: Section, chip: type[Chip] | None) -> Dac | None:
    table = top.section("dac")
    if "dac" not in top:
        return None
    if chip and not chip.analog_pin:
        top.refuse("dac", f"no [dac], as the {chip.name} has no analog dimming")
        table.skip_unread()
        return None
    divider = REQUIRED if "top" in table or "bottom" in table else None
    return Dac(
        read_address(table, "0x62"),
        table.quantity("vdd", _LOGIC),
        table.quantity("top", RESISTOR, divider),
        table.quantity("bottom", RESISTOR, divider),
    )


def _tap_nodes(table: Section, chip: type[Chip] | None, strings: int | None) -> list[str]:
    channels = (chip or Chip).channels
    fitted = strings or channels
    for number in range(fitted + 1, channels + 1):
        if f"led{number}" in table:
            table.refuse(f"led{number}", f"no tap past led{fitted}, as leds.strings is {fitted}")
    nodes = [f"led{number}" for number in range(1, fitted + 1)] + ["vout", "vin"]
    if not chip or chip.regulator_pin:
        nodes.append("reg")
    return nodes


def _dimming(
    table: Section, chip: type[Chip] | None, has_dac: bool, pwm_input: str | None
) -> Dimming:
    modes = ("hybrid", "pwm", "analog") if has_dac else ("pwm",)
    why = "" if has_dac else '"hybrid" and "analog" need a [dac]'
    has_zones = not chip or chip.has_zones
    zoned = " or ".join(each.name for each in CHIPS.values() if each.has_zones)
    phases = ("aligned", "staggered") if has_zones else ("aligned",)
    dimming = Dimming(
        table.quantity("frequency", Kind("a frequency", "Hz", 10, 1e6)),
        table.word("mode", modes, modes[0], why),
        table.quantity("curve", Kind("a gamma", "", 0.2, 5), "cie1931", ("cie1931", "linear")),
        table.quantity("fade", Kind("a time", "s", 0, 3600, usual=(0, 10)), 0.2),
        table.word("phase", phases, "aligned", "" if has_zones else f"only a {zoned} has zones"),
        pwm_input,
        table.level("min_level", None),
        table.level("max_level", None),
    )
    if dimming.max_level == 0:
        table.refuse("max_level", "a level above 0, or there is never any light")
    elif dimming.min_level and dimming.max_level and dimming.min_level > dimming.max_level:
        table.refuse("min_level", f"at most dimming.max_level, {dimming.max_level:g}")
    elif (most := dimming.max_level) and most <= 1 and table.is_bare("max_level"):
        problem = f"Levels run to 100, so the bare number {most:g} leaves next to no light."
        remedy = f'Write "{most * 100:g}%", or "{most:g}%" if that is meant'
        table.doubt("max_level", problem, remedy)
    return dimming


def _policy(table: Section) -> Policy:
    boot = table.word("boot", ("off", "on", "last"), "off")
    level = table.level("level", FIRST_LEVEL)
    retries = table.integer("retries", 0, 100, 3)
    string_fault = table.word("string_fault", ("continue", "shutdown"), "continue")
    # An RP2040's watchdog counts to 8.3 s.
    watchdog = table.quantity("watchdog", Kind("a time", "s", 0.1, 8.3), 2.0, ("off",))
    recover = table.quantity(
        "recover", Kind("a time", "s", 0.1, 86_400, usual=(0, 1000)), None, ("never",)
    )
    return Policy(
        *(boot, level, retries, string_fault),
        watchdog=None if watchdog == "off" else watchdog,
        recover=None if recover == "never" else recover,
    )
