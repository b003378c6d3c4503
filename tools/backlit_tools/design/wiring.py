"""The connections that a board file implies, for checking against the schematic."""

from dataclasses import dataclass

from ..boardfile import Board
from ..boardfile.chips import LAYOUTS
from ..boardfile.model import STRAPS, Pin
from ..boardfile.pins import zone_pins
from ..boardfile.quantities import show

_LED_PINS = {"bd9420f": "BS", "bd6142amuv": "CH"}
_UNUSED_CHANNELS = {
    "bd93942f": ("LED", "open", "the datasheet also allows ground"),
    "bd9420f": ("CL", "above 3.3 V", "marks the channel unused"),
    "bd6592muv": ("LED", "ground", "marks the channel unused"),
    "bd81a24": ("LED", "open", "LEDEN1 and LEDEN2 switch it off"),
    "bd6142amuv": ("CH", "open", "found at each start"),
}
_WITHOUT_DAC = {"bd93942f": "REG58", "bd6142amuv": "a capacitor to ground"}


@dataclass(frozen=True)
class Wire:
    signal: str
    to: str
    note: str = ""


def pin_name(board: Board, pin: Pin) -> str:
    return f"GP{pin}" if isinstance(pin, int) and board.mcu.type != "generic" else str(pin)


def pwm_pins(board: Board) -> list[str]:
    """The keys of the pins that carry the dimming waveform."""
    if board.chip == "bd9420f":
        return zone_pins(board.pins, board.leds.strings)
    return [board.dimming.input or "pwm"]


def wiring(board: Board) -> list[Wire]:
    wires = [_pin(board, key, pin) for key, pin in board.pins.items()]
    if analog_pin := LAYOUTS[board.chip].analog_pin:
        wires += _analog(board, analog_pin)
    for node, tap in board.taps.items():
        signal = node.upper().replace("LED", _LED_PINS.get(board.chip, "LED"))
        if node == "reg":
            signal = LAYOUTS[board.chip].regulator_pin or signal
        note = _divider(tap.top, tap.bottom) + (
            f" and {show(tap.filter, 'F')}" if tap.filter else ""
        )
        wires.append(
            Wire(signal, f"{board.adc.chip.upper()} {tap.address:#04x} A{tap.channel}", note)
        )
    prefix, to, note = _UNUSED_CHANNELS[board.chip]
    unused = range(board.leds.strings + 1, LAYOUTS[board.chip].channels + 1)
    wires += [Wire(f"{prefix}{number}", to, note) for number in unused]
    if board.supply.topology != "boost":
        wires.append(Wire("VDISC", "VOUT", "discharges it for a restart"))
    return wires


def _divider(top: float, bottom: float) -> str:
    return f"{show(top, 'Ω', 4)} over {show(bottom, 'Ω', 4)}"


def _pin(board: Board, key: str, pin: Pin) -> Wire:
    if pin in STRAPS:
        high = LAYOUTS[board.chip].regulator_pin or "VREG"
        if key == "pwmpow":  # it switches VREG, so cannot hang from it
            high = "the MCU's supply"
        return Wire(key.upper(), high if pin == "high" else "ground", "strap")
    if key in ("sda", "scl"):
        note = f"I2C, pulled up to {show(board.mcu.logic, 'V')}"
    elif key in LAYOUTS[board.chip].fault_pins:
        note = f"input, pulled up to {show(board.parts.get('v_pullup', board.mcu.logic), 'V')}"
    elif key in pwm_pins(board):
        note = f"PWM, {show(board.dimming.frequency, 'Hz')}"
    elif key == "sync":
        note = f"clock, {show(board.parts['f_sync'], 'Hz')}"
    else:
        note = "output"
    return Wire(key.upper(), pin_name(board, pin), note)


def _analog(board: Board, pin: str) -> list[Wire]:
    dac = board.dac
    if dac:
        path = [_divider(dac.top, dac.bottom)] if dac.top and dac.bottom else []
        if board.chip == "bd6592muv":
            path.append(f"through {show(board.parts['r_dac'], 'Ω', 4)}")
        return [Wire(pin, f"MCP4725 {dac.address:#04x}", ", then ".join(path) or "direct")]
    if board.chip == "bd9420f":
        return [Wire(pin, f"a fixed {show(board.parts['v_vref'], 'V')}", "never open")]
    return [Wire(pin, _WITHOUT_DAC[board.chip], "no DAC")] if board.chip in _WITHOUT_DAC else []
