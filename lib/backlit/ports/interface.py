"""What the core needs of a runtime. For type checkers and readers: never copied to a board.

Calls marked *hot* run in the loop. They allocate nothing while the hardware is healthy, and never
wait for anything but their own bytes on the bus.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol

# A board file's checked values; see `backlit_tools.schema.model.Board.values`.
Board = dict[str, Any]
# A GPIO number, or the runtime's own name for a pin on a generic MCU.
Pin = int | str


class Pwm(Protocol):
    """Outputs that share one frequency. Duty runs from 0 (always low) to 65535 (always high)."""

    period_ns: int  # as the timer really makes it

    def least_duty(self, high_ns: int) -> int:
        """The smallest duty whose pulse, after the timer's rounding, is `high_ns` or longer."""

    def greatest_duty(self, low_ns: int) -> int:
        """The largest duty whose gap, after the timer's rounding, is `low_ns` or longer."""

    def start(self, duties: Sequence[int]) -> None:
        """Leave the stopped state. The first pulses are whole, and come within one period."""

    def set_duty(self, index: int, duty: int) -> None:
        """*Hot*, and only once started. Takes effect when the present period ends."""

    def stop(self) -> None:
        """Drive every output low now, even in mid-pulse. Outputs begin stopped."""

    def retune(self, frequency_hz: float, choose_duties: Callable[[], Sequence[int]]) -> None:
        """Change the frequency, running or stopped. A stopped `Pwm` stays stopped.

        `choose_duties` is called once `period_ns` and the two limits describe the new frequency,
        and must not call `set_duty`. Every pulse is whole. The call waits for up to two periods,
        and makes garbage.

        On an RP2 one gap grows by about 1 ms, except that a lone output's gap of 4 ms or more
        shrinks by up to 2 ms. An output at 65535 before and after stays high. On any other MCU the
        outputs are low for up to two periods, and for as long as `choose_duties` takes.
        """


class HighTime(Protocol):
    """An input's duty. Both figures are microseconds since the sample before.

    They are read a moment apart, so `high_ticks` can exceed `total_ticks` a little, which the
    next sample makes up for. After a stall of over 60 ms both are 0: nothing is known.
    """

    high_ticks: int
    total_ticks: int

    def sample(self) -> None:
        """*Hot*."""


class Serial(Protocol):
    """A UART, with the calls that `Port` has for its own console."""

    def read_byte(self) -> int:
        """*Hot*. The next byte, or -1."""

    def write(self, data: bytes | bytearray, start: int) -> int:
        """*Hot*. Send what the line has room for of `data[start:]`, and return that count."""


class Dac(Protocol):
    """An MCP4725. Failures are return values, never exceptions; the part may be absent at boot."""

    def write(self, code: int) -> bool:
        """*Hot*. Set the output register, never the EEPROM. False if there was no answer."""

    def read(self) -> int:
        """*Hot*. The output register; 4096 if powered down; -1 if there was no answer."""


class Adc(Protocol):
    """An ADS1115 or ADS1015. Failures are return values, as for the DAC."""

    def write_config(self, config: int) -> bool:
        """*Hot*. Write the 16-bit config register. False if there was no answer."""

    def read_config(self) -> int:
        """*Hot*, and only after `write_config`. The register, or -1 if there was no answer."""

    def read_result(self) -> int:
        """*Hot*. The conversion register, unsigned and left-justified, or -1 for no answer."""


class Port(Protocol):
    """Made as `Port(board)`, which opens the bus if the board has one, and never fails on it."""

    runtime: str  # one word, such as "micropython-1.25.0"
    missing: Sequence[str]  # what this platform cannot promise; docs/flashing.md has the words
    was_watchdog_reset: bool  # a hung loop caused this boot, not a deliberate reset

    def ticks_ms(self) -> int:
        """*Hot*. Milliseconds from any origin, wrapping at 2**29."""

    def ticks_us(self) -> int:
        """*Hot*. Microseconds. Only the low 29 bits count."""

    def output(self, pin: Pin) -> Callable[[int], object]:
        """Drive the pin low, and return the *hot* function that sets it to 0 or 1."""

    def input(self, pin: Pin, pull: str = "up") -> Callable[[], int]:
        """Return the *hot* function that reads the pin, weakly pulled "up" or "down"."""

    def open_drain(self, pin: Pin) -> Callable[[int], object]:
        """Return the *hot* function that pulls the pin low at 0 and lets go at 1, as it starts."""

    def analog(self, pin: Pin) -> Callable[[], int]:
        """Return the *hot* function that reads the pin as 0 to 65535 of the logic voltage."""

    def high_time(self, pin: Pin) -> HighTime:
        """Call it after `pwm`. ValueError unless it is an odd RP2 GPIO whose slice is free."""

    def uart(self, tx: Pin, rx: Pin, baud: int) -> Serial: ...

    def allow_interrupt(self, is_allowed: bool) -> None:
        """False makes Ctrl-C an ordinary byte, or else adds "interrupt-off" to `missing`."""

    def pwm(self, pins: Sequence[Pin], frequency_hz: float, staggered: bool = False) -> Pwm:
        """Outputs that rise together, or evenly spread over the period."""

    def dac(self, address: int) -> Dac: ...

    def adc(self, address: int) -> Adc: ...

    def free_bus(self) -> bool:
        """Called after a failed transfer. Clock a held SDA free; False if the bus is still stuck.

        Quick when the bus is idle. The core makes no transfer while the answer is False.
        """

    def make_safe(self) -> None:
        """Drive all that `output` handed out low, oldest first, and then stop every `Pwm`.

        The pins from `open_drain` are let go of.
        """

    def read_byte(self) -> int:
        """*Hot*. The next byte from the console, or -1."""

    def write(self, data: bytes | bytearray, start: int) -> int:
        """*Hot*. Send what the console takes at once of `data[start:]`, and return that count.

        A call takes at most about 0.4 ms. With no host attached, bytes are taken and discarded.
        """

    def stored_records(self) -> Iterable[bytes]:
        """Settings records, newest first, torn ones included: the core checks each."""

    def store_record(self, record: bytes) -> bool:
        """Keep a 32-byte record, which never starts with 0xFF. False if that failed."""

    def start_watchdog(self, timeout_ms: int) -> None: ...

    def feed_watchdog(self) -> None:
        """*Hot*. Does nothing unless the watchdog runs."""

    def stop_watchdog(self) -> None: ...

    def free_heap_bytes(self) -> int:
        """Or -1 where the runtime does not say."""
