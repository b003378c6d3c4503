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
CSR, DIV, CTR, CC, TOP = 0x00, 0x04, 0x08, 0x0C, 0x10  # a slice's registers
PWM_FUNCTION = 4


def slice_number(gpio: int) -> int:
    return (gpio >> 1) & 7 if gpio < 32 else 8 + ((gpio >> 1) & 3)


class Rp2:
    """One chip's registers. `mcu_type` is "rp2040" or "rp2350"."""

    def __init__(
        self, mcu_type: str, read: "Callable[[int], int]", write: "Callable[[int, int], object]"
    ) -> None:
        self.read = read
        self.write = write
        self._pwm, self.slice_count, self._io, self.force_low, self._watchdog = _LAYOUTS[mcu_type]
        self.enable_address = self.slice_address(self.slice_count)  # EN follows the last slice

    def slice_address(self, number: int) -> int:
        return self._pwm + 0x14 * number

    def pin_control_address(self, gpio: int) -> int:
        return self._io + 8 * gpio + 4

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

    Each port derives its `Pwm` from this. The runtime keeps the pins and writes the duties.
    """

    def __init__(self, chip: Rp2, gpios: "Sequence[int]", clock_hz: int, staggered: bool) -> None:
        self.chip = chip
        self.gpios = gpios
        self.clock_hz = clock_hz
        self._staggered = staggered
        self._pin_controls = [chip.pin_control_address(gpio) for gpio in gpios]
        self.addresses: "list[int]" = []
        self.mask = 0  # a bit for each slice
        for gpio in gpios:
            if not self.mask >> slice_number(gpio) & 1:
                self.mask |= 1 << slice_number(gpio)
                self.addresses.append(chip.slice_address(slice_number(gpio)))
        # These addresses are long integers. They and the lists are kept so as to make no garbage.
        self._registers = [(base, base + CTR, base + CC) for base in self.addresses]
        self._duties = [0] * len(self.addresses)
        self._no_duties = [0] * len(self.addresses)

        first = self.addresses[0]
        divider_16ths = chip.read(first + DIV) & 0xFFF
        if divider_16ths < 16:
            divider_16ths += 256 * 16
        self.set_period(divider_16ths, (chip.read(first + TOP) & 0xFFFF) + 1)
        self.stop()

    def set_period(self, divider_16ths: int, period_counts: int) -> None:
        """Only the figures: no register is written."""
        self.divider_16ths = divider_16ths
        # What is worked out from a long integer stays one, and would make garbage in the loop.
        self.period_counts = int(str(period_counts))
        self.period_ns = int(str(period_counts * divider_16ths * 62_500_000 // self.clock_hz))

    def index_of(self, gpio: int) -> int:
        """Where this pin's slice is in `addresses`."""
        return self.addresses.index(self.chip.slice_address(slice_number(gpio)))

    def least_counts(self, duration_ns: int) -> int:
        """The fewest counts that always last `duration_ns`, despite the divider's jitter."""
        clocks = -(-duration_ns * self.clock_hz // 1_000_000_000)
        return -(-clocks * 16 // self.divider_16ths)

    def set_duty(self, index: int, duty: int) -> None:
        raise NotImplementedError

    def stop(self) -> None:
        """Force the pins low now, whatever duty is written later, and halt the slices."""
        for pin_control in self._pin_controls:
            self.chip.write(pin_control, self.chip.force_low | PWM_FUNCTION)
        for control, counter, compare in self._registers:
            self._halt_low(control, counter, compare)

    def start(self, duties: "Sequence[int]") -> None:
        for index in range(len(self.gpios)):
            self.set_duty(index, duties[index])
        for index in range(len(self._registers)):
            control, counter, compare = self._registers[index]
            self._duties[index] = self.chip.read(compare)
            self._halt_low(control, counter, compare)
        for pin_control in self._pin_controls:
            self.chip.write(pin_control, PWM_FUNCTION)
        self.run(self._duties, self._no_duties)

    def run(self, duties: "list[int]", early_duties: "list[int]") -> None:
        """From halted, begin a fresh period now. Both lists hold a CC register for each slice.

        A halted slice takes a duty at once, which in mid-period would be part of a pulse. So a
        staggered one starts with its early duty, and gets its real one when it runs.
        """
        chip = self.chip
        count = len(self._registers)
        for index in range(count):
            _, counter, compare = self._registers[index]
            # The two outputs of one slice share its counter, so they cannot be staggered.
            delay = index * self.period_counts // count if self._staggered else 0
            chip.write(counter, self.period_counts - 1 - delay)
            chip.write(compare, early_duties[index] if delay else duties[index])
        if count == 1:
            chip.write(self.addresses[0], 1)
            return
        chip.write(chip.enable_address, chip.read(chip.enable_address) | self.mask)
        for index in range(1, count if self._staggered else 0):
            chip.write(self._registers[index][2], duties[index])

    def _halt_low(self, control: int, counter: int, compare: int) -> None:
        # A halted slice keeps its last level, high included, so first let it wrap at zero duty.
        write = self.chip.write
        write(compare, 0)
        write(counter, self.period_counts - 1)
        write(control, 1)
        write(control, 0)
