"""The simulated MCU's ADC, counters and UART, as CircuitPython presents them on an RP2040."""

import math
from typing import Any

from backlit_tools.sim.mcu import Mcu
from backlit_tools.sim.pins import Pad

_ADC_STEPS = 4096
_FIFO_BYTES = 32


class AnalogIn:
    def __init__(self, mcu: Mcu, pad: Pad) -> None:
        if not mcu.is_generic and pad.pin not in (*range(26, 30), *range(40, 48)):
            raise ValueError("Invalid pin")
        pad.claim()
        self._mcu, self._pad = mcu, pad

    @property
    def value(self) -> int:
        share = self._mcu.hardware.analog_pin_volts(self._pad.pin) / self._mcu.logic_volts
        code = max(0, min(int(share * _ADC_STEPS), _ADC_STEPS - 1))
        return code << 4 | code >> 8

    def deinit(self) -> None:
        self._pad.release()


class Counter:
    """`countio.Counter`, once a register write has set its slice counting time, not edges."""

    def __init__(self, mcu: Mcu, pad: Pad, *, pull: Any = None) -> None:
        self._slice, channel = mcu.pwm_output(pad)
        if not channel:
            raise RuntimeError("Pin must be on PWM Channel B")
        if self._slice.is_in_use:
            raise RuntimeError("PWM slice already in use")
        pad.claim()
        self._slice.count_input(pad)
        self._mcu, self._pad = mcu, pad

    @property
    def count(self) -> int:
        return self._slice.counted(self._mcu.wires.high_ns(self._pad.pin))


class Uart:
    """`busio.UART` with no timeout. A write waits while the FIFO is full, as the real one does."""

    def __init__(
        self,
        mcu: Mcu,
        tx: Pad,
        rx: Pad,
        *,
        baudrate: int,
        timeout: float,
        receiver_buffer_size: int,
    ) -> None:
        if isinstance(tx.pin, int) and isinstance(rx.pin, int) and not mcu.is_generic:
            is_one_uart = (tx.pin + 4) >> 3 & 1 == (rx.pin + 4) >> 3 & 1
            if tx.pin & 1 or not rx.pin & 1 or not is_one_uart:
                raise ValueError("Invalid pins")
        if timeout:
            raise RuntimeError("the firmware would block, reading the UART")
        tx.claim()
        rx.claim()
        self._mcu, self._host = mcu, mcu.wires.uart
        self._host.baud = baudrate
        self._host.to_mcu.take_arrived()  # nobody was listening
        self._received = bytearray()
        self._room = receiver_buffer_size + _FIFO_BYTES

    @property
    def in_waiting(self) -> int:
        self._received += self._host.to_mcu.take_arrived()
        del self._received[self._room :]
        return len(self._received)

    def readinto(self, buffer: bytearray) -> int | None:
        count = min(len(buffer), self.in_waiting)
        buffer[:count] = self._received[:count]
        del self._received[:count]
        return count or None

    def write(self, data: bytes | bytearray, start: int = 0, most: int | None = None) -> int:
        sent = bytes(data[start : None if most is None else start + most])
        line, baud = self._host.from_mcu, self._host.baud
        line.send(sent, baud)
        wait_us = line.idle_at_us - self._mcu.hardware.now_us - _FIFO_BYTES * 10e6 / baud
        if wait_us > 0:
            self._mcu.spend(math.ceil(wait_us))
        return len(sent)
