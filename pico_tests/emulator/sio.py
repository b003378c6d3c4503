"""Stands in front of the chip's single-cycle I/O block: tells of pin reads, and divides quickly.

The interpreters divide in every dictionary look-up, and rp2040py takes long to reach the divider.
"""

from collections.abc import Callable
from typing import Any

from rp2040py.sio import (
    DIV_CSR,
    DIV_QUOTIENT,
    DIV_REMAINDER,
    DIV_SDIVIDEND,
    DIV_SDIVISOR,
    DIV_UDIVIDEND,
    DIV_UDIVISOR,
    GPIO_IN,
)

READY, READY_AND_DIRTY = 0b01, 0b11


def intercept(sio: Any, before_pin_read: Callable[[], None]) -> None:
    slow_read, slow_write = sio.read_uint32, sio.write_uint32

    def read(offset: int) -> Any:
        if offset == DIV_CSR:
            return sio.div_csr
        if offset == DIV_REMAINDER:
            return sio.div_remainder
        if offset == DIV_QUOTIENT:
            sio.div_csr &= READY
            return sio.div_quotient
        if offset == GPIO_IN:
            before_pin_read()
        return slow_read(offset)

    def write(offset: int, value: int) -> None:
        if offset in (DIV_UDIVIDEND, DIV_SDIVIDEND):
            dividend, divisor = value, sio.div_divisor
        elif offset in (DIV_UDIVISOR, DIV_SDIVISOR):
            dividend, divisor = sio.div_dividend, value
        else:
            dividend = divisor = 0
        if 0 < divisor < 1 << 31 and 0 <= dividend < 1 << 31:  # the same signed or unsigned
            sio.div_dividend, sio.div_divisor, sio.div_csr = dividend, divisor, READY_AND_DIRTY
            sio.div_quotient, sio.div_remainder = divmod(dividend, divisor)
        else:
            slow_write(offset, value)

    sio.read_uint32, sio.write_uint32 = read, write
