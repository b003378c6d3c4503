"""How long an input is high, from an RP2 PWM slice that counts only while its B pin is high."""

from backlit.ports.rp2 import CSR, DIV, TOP, slice_number

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from backlit.ports.rp2 import Rp2

ALWAYS, WHILE_HIGH = 0x01, 0x11  # CSR: enabled, with DIVMODE free-running or level
_LONGEST_GAP_MS = 60  # the counters wrap after 65.5


def check_gate_pin(chip: "Rp2 | None", gpio: "int | str", busy_slices: int) -> int:
    """Return the GPIO if it can gate a slice. `busy_slices` has a bit for each that is taken."""
    if not chip or not isinstance(gpio, int):
        raise ValueError("control.pwm needs the PWM registers of an RP2040 or RP2350")
    if not gpio & 1 or busy_slices >> slice_number(gpio) & 1:
        raise ValueError("control.pwm needs an odd GPIO on a free PWM slice, not GP%d" % gpio)
    return gpio


def count_microseconds(chip: "Rp2", gpio: int, clock_hz: int, when: int) -> int:
    """Set the pin's slice counting, `ALWAYS` or `WHILE_HIGH`, and return the slice's address."""
    base = chip.slice_address(slice_number(gpio))
    chip.write(base + DIV, min(clock_hz // 62_500, 0xFFF))  # in 16ths
    chip.write(base + TOP, 0xFFFF)
    chip.write(base + CSR, when)
    return base


class HighTime:
    """`read_high_us` and `read_clock_us` need be right only in their low 16 bits."""

    def __init__(
        self,
        read_high_us: "Callable[[], int]",
        read_clock_us: "Callable[[], int]",
        ticks_ms: "Callable[[], int]",
    ) -> None:
        self._read_high_us = read_high_us
        self._read_clock_us = read_clock_us
        self._ticks_ms = ticks_ms
        self._high_us = self._clock_us = self._sampled_ms = 0
        self.sample()
        self.high_ticks = self.total_ticks = 0

    def sample(self) -> None:
        high_us = self._read_high_us() & 0xFFFF
        clock_us = self._read_clock_us() & 0xFFFF
        now_ms = self._ticks_ms()
        if (now_ms - self._sampled_ms) & 0x1FFFFFFF > _LONGEST_GAP_MS:
            self.high_ticks = self.total_ticks = 0
        else:
            self.high_ticks = (high_us - self._high_us) & 0xFFFF
            self.total_ticks = (clock_us - self._clock_us) & 0xFFFF
        self._high_us = high_us
        self._clock_us = clock_us
        self._sampled_ms = now_ms
