"""Draws the tutorial's circuit into circuit.png. Each part is labelled with its board-file key."""

from pathlib import Path

import schemdraw
from schemdraw import elements as elm

Point = tuple[float, float]

RAIL_Y = 12.0
SDA_Y, SCL_Y = -3.0, -3.7
TAP_COLOUR, BUS_COLOUR = "#b3400c", "#1659a8"


def wire(*points: Point, colour: str = "black") -> None:
    for start, end in zip(points, points[1:], strict=False):
        elm.Line().at(start).to(end).color(colour)


def text(
    at: Point, words: str, align: str = "center", size: int = 11, colour: str = "black"
) -> None:
    elm.Label().at(at).theta(0).label(
        words, ofst=(0, 0), halign=align, valign="center", fontsize=size, color=colour
    )


def box(left: float, bottom: float, right: float, top: float, name: str) -> None:
    wire((left, bottom), (right, bottom), (right, top), (left, top), (left, bottom))
    text(((left + right) / 2, (bottom + top) / 2), name, size=13)


def part(kind: type[elm.Element2Term], start: Point, end: Point, name: str = "") -> None:
    kind().endpoints(start, end)
    x, y = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
    if start[0] == end[0]:
        text((x + 0.45, y), name, "left")
    else:
        text((x, y + 0.6), name)


def to_ground(kind: type[elm.Element2Term], start: Point, name: str, length: float = 1.5) -> None:
    end = (start[0], start[1] - length)
    part(kind, start, end, name)
    elm.Ground(lead=False).at(end)


def dot(at: Point, colour: str = "black") -> None:
    elm.Dot().at(at).color(colour)


def tap(at: Point, name: str, rise: float = 0.9) -> None:
    """Marks a node that has a tap."""
    end = (at[0], at[1] + rise)
    dot(at)
    wire(at, end, colour=TAP_COLOUR)
    elm.Dot(open=True).at(end).color(TAP_COLOUR)
    text((end[0], end[1] + 0.45), name, colour=TAP_COLOUR)


def control_pins() -> None:
    box(0, SCL_Y - 0.7, 3.4, 9.5, "Raspberry Pi\nPico")
    box(9, 1, 14, 9.5, "BD6142AMUV")
    for y, gpio, pin in ((8.5, "GP2", "ENABLE"), (6.2, "GP4", "PWM"), (4, "GP10", "FAULT")):
        wire((3.4, y), (9, y))
        text((3.2, y), gpio, "right")
        text((9.2, y), pin, "left")
    for y in (8.5, 6.2):
        dot((4.6, y))
        to_ground(elm.Resistor, (4.6, y), "4.7 kΩ")
    dot((7.2, 4))
    part(elm.Resistor, (7.2, 4), (7.2, 5.2), "10 kΩ")
    elm.Vdd(lead=False).at((7.2, 5.2))
    text((7.2, 5.75), "3.3 V")
    for x, pin, key in ((9.9, "ISET", "r_iset"), (12.6, "FSET", "r_fset")):
        text((x, 1.35), pin)
        to_ground(elm.Resistor, (x, 1), key, 2)


def converter() -> None:
    elm.Dot(open=True).at((5.5, RAIL_Y))
    text((5.2, RAIL_Y), "9 to 16 V", "right")
    part(elm.Fuse, (5.5, RAIL_Y), (10, RAIL_Y), "fuse")
    part(elm.Inductor, (10, RAIL_Y), (13, RAIL_Y), "l, the coil")
    part(elm.Schottky, (13, RAIL_Y), (15.5, RAIL_Y))
    wire((15.5, RAIL_Y), (25.5, RAIL_Y))
    for x, pin in ((10, "VIN"), (13, "LX")):
        dot((x, RAIL_Y))
        wire((x, RAIL_Y), (x, 9.5))
        text((x, 9.15), pin)
    tap((10, RAIL_Y), "vin")
    tap((15.5, RAIL_Y), "vout")
    to_ground(elm.Capacitor, (15.5, RAIL_Y), "c_out", 2)
    dot((18, RAIL_Y))
    part(elm.Resistor, (18, RAIL_Y), (18, 8), "r_ovp_top")
    dot((18, 8))
    to_ground(elm.Resistor, (18, 8), "r_ovp_bottom", 2.2)
    wire((18, 8), (14, 8))
    text((13.8, 8), "OVP", "right")


def strings() -> None:
    dot((22.3, RAIL_Y))
    for x, y, number in ((22.3, 4, 1), (25.5, 2, 6)):
        part(elm.LED, (x, RAIL_Y), (x, 9.3))
        elm.Line().at((x, 9.3)).to((x, 7.7)).linestyle(":")
        part(elm.LED, (x, 7.7), (x, 5))
        wire((x, 5), (x, y), (14, y))
        text((13.8, y), f"CH{number}", "right")
        tap((15.5, y), f"led{number}", 0.7)
    text((13.4, 3), "⋮")
    text((23.9, 8.5), "6 strings\nof 9 LEDs")


def on_the_bus(x: float, y: float) -> None:
    for offset, bus_y in ((-0.4, SDA_Y), (0.4, SCL_Y)):
        wire((x + offset, y), (x + offset, bus_y), colour=BUS_COLOUR)
        dot((x + offset, bus_y), BUS_COLOUR)


def bus() -> None:
    for y, gpio, name in ((SDA_Y, "GP0", "SDA"), (SCL_Y, "GP1", "SCL")):
        wire((3.4, y), (13.4, y), colour=BUS_COLOUR)
        text((3.2, y), gpio, "right")
        text((13.6, y), f"{name}, 2.2 kΩ to 3.3 V", "left", colour=BUS_COLOUR)
    box(4, -2.2, 6.8, -0.4, "DAC\nMCP4725")
    on_the_bus(5.8, -2.2)
    part(elm.Resistor, (4.4, -0.4), (4.4, 2.5), "dac.top")
    wire((4.4, 2.5), (9, 2.5))
    dot((6.5, 2.5))
    to_ground(elm.Resistor, (6.5, 2.5), "dac.bottom")
    text((9.2, 2.5), "ABC", "left")
    adcs = {"0x48": ("led1", "led2", "led3", "led4"), "0x49": ("led5", "led6", "vout", "vin")}
    for left, (address, nodes) in zip((3.4, 10.2), adcs.items(), strict=True):
        right = left + 4
        box(left, -8.6, right, -5, f"ADC\nADS1115\n{address}")
        on_the_bus(left + 1.4, -5)
        for channel, node in enumerate(nodes):
            y = -5.6 - 0.8 * channel
            text((right - 0.15, y), f"A{channel}", "right")
            wire((right, y), (right + 0.7, y), colour=TAP_COLOUR)
            text((right + 0.9, y), node, "left", colour=TAP_COLOUR)


def one_tap() -> None:
    x, y = 20, -5.6
    text((22.2, -1.2), "Each of the eight taps", size=13, colour=TAP_COLOUR)
    elm.Dot(open=True).at((x, -2.8)).color(TAP_COLOUR)
    text((x, -2.3), "its node", colour=TAP_COLOUR)
    part(elm.Resistor, (x, -2.9), (x, y), "top")
    wire((x, y), (x + 4.2, y))
    text((x + 4.4, y), "its ADC\ninput", "left", colour=TAP_COLOUR)
    for offset, kind, key in ((0, elm.Resistor, "bottom"), (2.7, elm.Capacitor, "filter")):
        dot((x + offset, y))
        to_ground(kind, (x + offset, y), key, 2.4)


def draw(path: Path) -> None:
    schemdraw.use("matplotlib")
    with schemdraw.Drawing(show=False) as drawing:
        drawing.config(lw=1.4, bgcolor="white")
        for section in (control_pins, converter, strings, bus, one_tap):
            section()
    drawing.save(str(path), transparent=False, dpi=100)


if __name__ == "__main__":
    draw(Path(__file__).with_suffix(".png"))
