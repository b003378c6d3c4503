"""The baseline, which runs on the Pico: every tap through Adafruit's blocking driver, in a loop.

The benchmark puts SDA, SCL, TAPS (address and channel pairs) and FAULT_PINS in `wiring.py`.
"""

import sys

from adafruit_ads1x15 import ADS1115, AnalogIn
from wiring import FAULT_PINS, SCL, SDA, TAPS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class BusioShim:
    """As much of CircuitPython's `busio.I2C` as the driver needs on MicroPython."""

    def __init__(self, i2c: "Any") -> None:
        self._i2c = i2c

    def try_lock(self) -> bool:
        return True

    def unlock(self) -> None:
        pass

    def writeto(self, address: int, data: "Any", start: int = 0, end: "Any" = None) -> None:
        self._i2c.writeto(address, data[start:end])

    def readfrom_into(self, address: int, data: "Any", start: int = 0, end: "Any" = None) -> None:
        self._i2c.readfrom_into(address, memoryview(data)[start:end])

    def writeto_then_readfrom(self, address: int, out: "Any", into: "Any", **ends: int) -> None:
        self._i2c.writeto(address, out[ends["out_start"] : ends["out_end"]], False)
        self.readfrom_into(address, into, ends["in_start"], ends["in_end"])


def open_micropython() -> "tuple[Any, list[Any]]":
    from machine import I2C, Pin

    i2c = I2C(SDA >> 1 & 1, sda=Pin(SDA), scl=Pin(SCL), freq=400_000)
    return BusioShim(i2c), [Pin(number, Pin.IN, Pin.PULL_UP) for number in FAULT_PINS]


def open_circuitpython() -> "tuple[Any, list[Any]]":
    import board
    import busio
    import digitalio

    scl, sda, *flags = (getattr(board, "GP" + str(number)) for number in [SCL, SDA] + FAULT_PINS)
    lines = [digitalio.DigitalInOut(pin) for pin in flags]
    return busio.I2C(scl, sda, frequency=400_000), [lambda pin=pin: pin.value for pin in lines]


def main() -> None:
    is_micropython = sys.implementation.name == "micropython"
    i2c, flags = open_micropython() if is_micropython else open_circuitpython()
    converters = {address: ADS1115(i2c, data_rate=860, address=address) for address, _ in TAPS}
    inputs = [AnalogIn(converters[address], channel) for address, channel in TAPS]
    volts = [0.0] * len(inputs)
    print("! boot baseline")
    while True:
        for index, tap in enumerate(inputs):
            volts[index] = tap.voltage
        for read_flag in flags:
            read_flag()


main()
