"""The I2C bus, the MCP4725 and the ADS1x15 on MicroPython, each with one reused buffer."""

import sys
from time import sleep_us

import machine
from machine import Pin

_FREQUENCY_HZ = 400_000
# The longest transfer takes 0.1 ms. The default of 50 ms would stall the loop. An ESP32 rounds
# its timeout down to ticks of 10 ms, of which the first may be nearly over.
_TIMEOUT_US = 1000 if sys.platform == "rp2" else 20_000
_HALF_CLOCK_US = 2


class Bus:
    def __init__(self, scl: "int | str", sda: "int | str") -> None:
        self._scl = Pin(scl)
        self._sda = Pin(sda)
        # A reset in mid-transfer can leave a part holding SDA.
        self._clock_free()

    def free(self) -> bool:
        return bool(self._sda() and self._scl()) or self._clock_free()

    def _clock_free(self) -> bool:
        """Clock out the rest of a byte, end the transfer, and give the pins to a controller."""
        scl, sda = self._scl, self._sda
        scl.init(Pin.OPEN_DRAIN, Pin.PULL_UP, value=1)
        sda.init(Pin.OPEN_DRAIN, Pin.PULL_UP, value=1)
        clocks = 0
        while clocks < 9 and not sda():
            _pulse_low(scl)
            clocks += 1
        is_free = bool(sda() and scl())
        if is_free and clocks:
            _pulse_low(sda)  # with SCL high, a start and then a stop
        self.i2c = self._open()
        return is_free

    def _open(self) -> "machine.I2C":
        for number in (0, 1):
            try:
                return machine.I2C(  # type: ignore[call-overload]  # the stubs lack `timeout`
                    number, scl=self._scl, sda=self._sda, freq=_FREQUENCY_HZ, timeout=_TIMEOUT_US
                )
            except (ValueError, TypeError):  # that controller cannot have these pins
                pass
        return machine.SoftI2C(self._scl, self._sda, freq=_FREQUENCY_HZ, timeout=_TIMEOUT_US)


def _pulse_low(pin: Pin) -> None:
    pin(0)
    sleep_us(_HALF_CLOCK_US)
    pin(1)
    sleep_us(_HALF_CLOCK_US)


# `writeto` raises if the address is refused, but only counts short if a later byte is.
# These methods have few locals, as a call with over 11 words of state takes them from the heap.


class Dac:
    def __init__(self, bus: Bus, address: int) -> None:
        self._bus = bus
        self._address = address
        self._command = bytearray(2)
        self._reply = bytearray(3)

    def write(self, code: int) -> bool:
        self._command[0] = code >> 8 & 0x0F  # the high bits select "fast write, powered up"
        self._command[1] = code & 0xFF
        try:
            return self._bus.i2c.writeto(self._address, self._command) == 2
        except OSError:
            return False

    def read(self) -> int:
        reply = self._reply
        try:
            self._bus.i2c.readfrom_into(self._address, reply)
        except OSError:
            return -1
        if reply[0] & 0x06:  # the power-down bits
            return 4096
        return reply[1] << 4 | reply[2] >> 4


class Adc:
    def __init__(self, bus: Bus, address: int) -> None:
        self._bus = bus
        self._address = address
        self._command = bytearray(b"\x01\x00\x00")  # register 1 is the config
        self._reply = bytearray(2)

    def write_config(self, config: int) -> bool:
        self._command[1] = config >> 8
        self._command[2] = config & 0xFF
        try:
            return self._bus.i2c.writeto(self._address, self._command) == 3
        except OSError:
            return False

    def read_config(self) -> int:
        reply = self._reply
        try:
            # `write_config` left the part's pointer at this register.
            self._bus.i2c.readfrom_into(self._address, reply)
        except OSError:
            return -1
        return reply[0] << 8 | reply[1]

    def read_result(self) -> int:
        reply = self._reply
        try:
            # Not `readfrom_mem_into`: if the pointer is refused, it silently keeps the old bytes.
            if not self._bus.i2c.writeto(self._address, b"\x00"):
                return -1
            self._bus.i2c.readfrom_into(self._address, reply)
        except OSError:
            return -1
        return reply[0] << 8 | reply[1]
