"""RP2040 and RP2350 registers that neither runtime offers a call for.

Each port hands in its own 32-bit `read(address)` and `write(address, value)`.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

# PWM base, slice count, IO_BANK0 base, OUTOVER = "drive low" in GPIOn_CTRL, watchdog base.
_LAYOUTS = {
    "rp2040": (0x40050000, 8, 0x40014000, 2 << 8, 0x40058000),
    "rp2350": (0x400A8000, 12, 0x40028000, 2 << 12, 0x400D8000),
}


class Rp2:
    """One chip's registers. `mcu_type` is "rp2040" or "rp2350"."""

    def __init__(
        self, mcu_type: str, read: "Callable[[int], int]", write: "Callable[[int, int], object]"
    ) -> None:
        self.read = read
        self.write = write
        pwm, slice_count, self.io_bank, self.force_low, self._watchdog = _LAYOUTS[mcu_type]
        # Each slice starts with its CSR, and the EN register follows the last slice.
        self.slice_addresses = [pwm + 0x14 * number for number in range(slice_count)]
        self.enable_address = pwm + 0x14 * slice_count

    def stop_watchdog(self) -> None:
        self.write(self._watchdog, 0)
        self._forget_timeout()

    def take_watchdog_timeout(self) -> bool:
        """Whether a timeout, not a deliberate reset, caused this boot. True only once.

        Both go through the watchdog, but only starting it leaves the SDK's mark in SCRATCH4.
        """
        ran_out = self.read(self._watchdog + 0x08) & 1  # REASON.TIMER
        marked = self.read(self._watchdog + 0x1C) == 0x6AB73121
        self._forget_timeout()
        return bool(ran_out and marked)

    def _forget_timeout(self) -> None:
        # REASON outlives a soft reset, which would otherwise look like another timeout.
        self.write(self._watchdog + 0x1C, 0)


class Slices:
    """The PWM slices behind some GPIOs, made once the runtime has set their frequency.

    The runtime keeps the pins and writes the duties. To start, write the duties and call
    `start`; to stop, call `stop`. A new instance is stopped.
    """

    def __init__(
        self, chip: Rp2, gpios: "Sequence[int]", clock_hz: int, staggered: bool = False
    ) -> None:
        self._chip = chip
        self._clock_hz = clock_hz
        self._pin_controls = [chip.io_bank + 8 * gpio + 4 for gpio in gpios]
        numbers: "list[int]" = []
        for gpio in gpios:
            number = (gpio >> 1) & 7 if gpio < 32 else 8 + ((gpio >> 1) & 3)
            if number not in numbers:
                numbers.append(number)

        first = chip.slice_addresses[numbers[0]]
        self._divider_16ths = chip.read(first + 0x04) & 0xFFF
        if self._divider_16ths < 16:
            self._divider_16ths += 256 * 16
        self._top = chip.read(first + 0x10) & 0xFFFF
        self.period_counts = self._top + 1
        self.period_ns = self.period_counts * self._divider_16ths * 62_500_000 // clock_hz

        # CSR, CTR and CC addresses, and the counts from `start` to the first rise. The two
        # outputs of one slice share its counter, so they cannot be staggered.
        self._slices = []
        for index, number in enumerate(numbers):
            control = chip.slice_addresses[number]
            delay = index * self.period_counts // len(numbers) if staggered else 0
            self._slices.append((control, control + 0x08, control + 0x0C, delay))
        self._duties = [0] * len(numbers)  # kept, so that a start makes no garbage
        self._mask = sum(1 << number for number in numbers)
        self.stop()

    def least_counts(self, duration_ns: int) -> int:
        """The fewest counts that always last `duration_ns`, despite the divider's jitter."""
        clocks = -(-duration_ns * self._clock_hz // 1_000_000_000)
        return -(-clocks * 16 // self._divider_16ths)

    def stop(self) -> None:
        """Force the pins low now, whatever duty is written later, and halt the slices."""
        write = self._chip.write
        for pin_control in self._pin_controls:
            write(pin_control, self._chip.force_low | 4)  # function 4 is PWM
        for control, counter, compare, _ in self._slices:
            self._halt_low(control, counter, compare)

    def start(self) -> None:
        """From stopped: begin a fresh period now, with whole pulses of the duties last written."""
        read, write = self._chip.read, self._chip.write
        duties = self._duties
        index = 0
        for control, counter, compare, delay in self._slices:
            duties[index] = read(compare)
            self._halt_low(control, counter, compare)
            write(counter, self._top - delay)
            if not delay:
                write(compare, duties[index])
            index += 1
        running = self._mask | self._running_slices() if len(self._slices) > 1 else 0
        for pin_control in self._pin_controls:
            write(pin_control, 4)
        if running:
            write(self._chip.enable_address, running)
        else:
            write(self._slices[0][0], 1)
        # A halted slice takes a duty at once, which in mid-period would be part of a pulse.
        # A running one waits for its period's end.
        for index in range(len(duties)):
            _, _, compare, delay = self._slices[index]
            if delay:
                write(compare, duties[index])

    def _halt_low(self, control: int, counter: int, compare: int) -> None:
        # A halted slice keeps its last level, high included, so first let it wrap at zero duty.
        write = self._chip.write
        write(compare, 0)
        write(counter, self._top)
        write(control, 1)
        write(control, 0)

    def _running_slices(self) -> int:
        mask = 0
        bit = 1
        for control in self._chip.slice_addresses:
            if self._chip.read(control) & 1:
                mask |= bit
            bit <<= 1
        return mask
