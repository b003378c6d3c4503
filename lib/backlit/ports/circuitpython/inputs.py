"""The pins towards a host or a person, on CircuitPython. Imported only by a board that has one."""

import digitalio
import microcontroller

from backlit.ports.circuitpython.pins import find_pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from backlit.ports.high_time import HighTime
    from backlit.ports.interface import Board, Pin
    from backlit.ports.rp2 import Rp2
    from backlit.ports.uart import Uart

# The odd GPIOs, less 23, 25 and 29, which are a Pico W's radio.
_CLOCK_GPIOS = (21, 19, 17, 15, 13, 11, 9, 7, 5, 3, 1, 27)
_NO_FUNCTION = 31


def open_drain(pin: "Pin") -> "Callable[[int], object]":
    # By direction: Blinka's open-drain mode is not on every board, and starts by driving low.
    line = digitalio.DigitalInOut(find_pin(pin))

    def drive(level: int) -> None:
        if level:
            line.switch_to_input()
        else:
            line.switch_to_output(False)

    return drive


def open_analog(pin: "Pin") -> "Callable[[], int]":
    from analogio import AnalogIn

    line = AnalogIn(find_pin(pin))
    return lambda: line.value


def open_uart(tx: "Pin", rx: "Pin", baud: int, ticks_ms: "Callable[[], int]") -> "Uart":
    from busio import UART

    from backlit.ports.uart import RECEIVE_BYTES, Uart

    device = UART(
        find_pin(tx), find_pin(rx), baudrate=baud, timeout=0, receiver_buffer_size=RECEIVE_BYTES
    )
    return Uart(device, lambda: device.in_waiting, baud, ticks_ms)


def open_high_time(
    chip: "Rp2 | None", pin: "Pin", busy_slices: int, board: "Board", ticks_ms: "Callable[[], int]"
) -> "HighTime":
    """Reading a register makes garbage here, and the ticks are whole milliseconds.

    `countio` reads a slice's counter with none. So one of its counters is switched from edges to
    high time, and a second, on a pin that the board does not use, becomes the clock.
    """
    from countio import Counter

    from backlit.ports import high_time
    from backlit.ports.rp2 import slice_number

    gpio = high_time.check_gate_pin(chip, pin, busy_slices)
    assert chip
    busy_slices |= 1 << slice_number(gpio)
    used = _used_pins(board)
    spare = [n for n in _CLOCK_GPIOS if n not in used and not busy_slices >> slice_number(n) & 1]
    if not spare:
        raise ValueError("on CircuitPython, control.pwm needs one unused odd GPIO on a free slice")
    gate = Counter(find_pin(gpio), pull=digitalio.Pull.DOWN)
    clock = Counter(find_pin(spare[0]))
    chip.write(chip.pin_control_address(spare[0]), _NO_FUNCTION)  # or its slice would drive it
    clock_hz = microcontroller.cpu.frequency
    high_time.count_microseconds(chip, gpio, clock_hz, high_time.WHILE_HIGH)
    high_time.count_microseconds(chip, spare[0], clock_hz, high_time.ALWAYS)
    return high_time.HighTime(lambda: gate.count, lambda: clock.count, ticks_ms)


def _used_pins(board: "Board") -> "list[Any]":
    control = board.get("control", {})
    used = list(board["pins"].values()) + list(control.get("encoder") or ())
    used += [control.get(key) for key in "enable pwm fault button up down tx rx".split()]  # noqa: SIM905
    for taps in (board["taps"], board.get("sensors", {})):
        used += [tap.get("pin") for tap in taps.values()]
    return used
