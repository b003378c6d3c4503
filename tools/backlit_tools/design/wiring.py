"""The connections that a board file implies, for checking against the schematic."""

from ..chips import Chip, Wire, chip_of
from ..chips.base import divider_text
from ..schema.model import STRAPS, Board, Pin, Sensor, Tap
from ..schema.quantities import show

_CONTROL_WIRES = {
    "enable": ("HOST ENABLE", "input, pulled down; high asks for light"),
    "pwm": ("HOST PWM", "input, pulled down; its duty is the share of full light"),
    "fault": ("HOST FAULT", "open drain, pulled up by the host; low on a fault"),
    "button": ("BUTTON", "a switch to ground"),
    "up": ("UP KEY", "a switch to ground"),
    "down": ("DOWN KEY", "a switch to ground"),
    "encoder[0]": ("ENCODER A", "its common pin to ground"),
    "encoder[1]": ("ENCODER B", "its common pin to ground"),
    "tx": ("UART TX", "to the host's RX, {baud} baud"),
    "rx": ("UART RX", "from the host's TX"),
}


def pin_name(board: Board, pin: Pin) -> str:
    return f"GP{pin}" if isinstance(pin, int) and board.mcu.type != "generic" else str(pin)


def control_pins(board: Board) -> dict[str, Pin]:
    """The GPIOs of [control], by key."""
    pins = vars(board.control) | {
        f"encoder[{index}]": pin for index, pin in enumerate(board.control.encoder or ())
    }
    return {key: pins[key] for key in _CONTROL_WIRES if pins.get(key) is not None}


def wiring(board: Board) -> list[Wire]:
    chip = chip_of(board)
    return [
        *(_pin(chip, key, pin) for key, pin in board.pins.items()),
        *_analog(chip),
        *(_tap(chip, node, tap) for node, tap in board.taps.items()),
        *(_sensor(board, name, sensor) for name, sensor in board.sensors.items()),
        *(_control(board, key, pin) for key, pin in control_pins(board).items()),
        *_power(chip),
        *chip.own_wires(),
    ]


def _power(chip: Chip) -> list[Wire]:
    """Only where it is not one channel to a string, and one supply for all."""
    leds, vcc = chip.board.leds, chip.board.supply.vcc
    strings = range(1, leds.strings + 1) if leds.channels > 1 else ()
    wires = [Wire(chip.string_pins(number), f"string {number}", "joined") for number in strings]
    if vcc:
        wires.append(Wire(chip.supply_pin, show(vcc, "V"), "apart from the coil's supply"))
    return wires


def _pin(chip: Chip, key: str, pin: Pin) -> Wire:
    board = chip.board
    if pin in STRAPS:
        return Wire(key.upper(), chip.strapped_high_to(key) if pin == "high" else "ground", "strap")
    if key in ("sda", "scl"):
        note = f"I2C, pulled up to {show(board.mcu.logic, 'V')}"
    elif key in chip.fault_pins:
        note = f"input, pulled up to {show(board.parts.get('v_pullup', board.mcu.logic), 'V')}"
    elif key in chip.pwm_pins:
        note = f"PWM, {show(board.dimming.frequency, 'Hz')}"
    else:
        note = chip.pin_note(key)
    return Wire(key.upper(), pin_name(board, pin), note)


def _analog(chip: Chip) -> list[Wire]:
    dac = chip.board.dac
    if not dac or not chip.analog_pin:
        return chip.fixed_analog_wires()
    path = ", then ".join(chip.dac_path()) or "direct"
    return [Wire(chip.analog_pin, f"MCP4725 {dac.address:#04x}", path)]


def _tap(chip: Chip, node: str, tap: Tap) -> Wire:
    board, signal = chip.board, node.upper()
    if node.startswith("led"):
        signal = chip.string_pins(int(node.removeprefix("led")))
    elif node == "reg":
        signal = chip.regulator_pin or signal
    return _to_adc(board, signal, tap, divider_text(tap.top, tap.bottom))


def _sensor(board: Board, name: str, sensor: Sensor) -> Wire:
    supply = show(board.adc_supply_v(sensor), "V")
    if sensor.top and sensor.bottom:
        note = divider_text(sensor.top, sensor.bottom)
    elif sensor.top and sensor.r25:
        note = f"{show(sensor.top, 'Ω', 4)} to {supply}, the {show(sensor.r25, 'Ω')} NTC to ground"
    elif name == "knob":
        note = f"the wiper, with the ends on {supply} and ground"
    else:
        note = f"direct, {supply} at most"
    return _to_adc(board, name.upper(), sensor, note)


def _to_adc(board: Board, signal: str, tap: Tap | Sensor, note: str) -> Wire:
    if tap.filter:
        note += f" and {show(tap.filter, 'F')}"
    if tap.pin is not None:
        return Wire(signal, pin_name(board, tap.pin), note)
    return Wire(signal, f"{board.adc.chip.upper()} {tap.address:#04x} A{tap.channel}", note)


def _control(board: Board, key: str, pin: Pin) -> Wire:
    signal, note = _CONTROL_WIRES[key]
    return Wire(signal, pin_name(board, pin), note.format(baud=board.control.baud))
