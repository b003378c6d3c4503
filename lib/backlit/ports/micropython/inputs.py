"""The UART and the PWM input on MicroPython. Imported only by a board that has one."""

from time import ticks_us

import machine
from machine import Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from backlit.ports.high_time import HighTime
    from backlit.ports.rp2 import Rp2
    from backlit.ports.uart import Uart


def open_uart(
    tx: "int | str", rx: "int | str", baud: int, is_rp2: bool, ticks_ms: "Callable[[], int]"
) -> "Uart":
    from backlit.ports.uart import RECEIVE_BYTES, Uart

    # An RP2's pins choose the UART. Elsewhere number 0 is often the REPL's.
    number = (tx + 4) >> 3 & 1 if is_rp2 and isinstance(tx, int) else 1
    receiver = Pin(rx, Pin.IN, Pin.PULL_UP)  # an unplugged line must not pick up bytes
    device = machine.UART(number, baudrate=baud, tx=Pin(tx), rx=receiver, rxbuf=RECEIVE_BYTES)
    return Uart(device, device.any, baud, ticks_ms)


def open_high_time(
    chip: "Rp2 | None", pin: "int | str", busy_slices: int, ticks_ms: "Callable[[], int]"
) -> "HighTime":
    from backlit.ports.high_time import WHILE_HIGH, HighTime, check_gate_pin, count_microseconds
    from backlit.ports.rp2 import CTR, PWM_FUNCTION

    gpio = check_gate_pin(chip, pin, busy_slices)
    assert chip
    Pin(gpio, Pin.IN, Pin.PULL_DOWN)
    counter = count_microseconds(chip, gpio, machine.freq(), WHILE_HIGH) + CTR
    chip.write(chip.pin_control_address(gpio), PWM_FUNCTION)  # last: until now, B was an output
    memory = machine.mem32
    return HighTime(lambda: memory[counter], ticks_us, ticks_ms)
