"""Changes the frequency of an RP2's PWM slices without cutting a pulse or a gap short.

A slice takes a new TOP and duty when its period ends, but a new divider at once, which would
squeeze the pulse in progress. So the period is allowed to end, and the slices start afresh.
"""

from backlit.ports.rp2 import CC, CSR, CTR, DIV, TOP

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from backlit.ports.rp2 import Slices

_MOST_COUNTS = 65535  # one less than the counter has, so that a duty can exceed its top
_EARLY_US = 2000  # more than it takes to start afresh


def retune(
    slices: "Slices",
    frequency_hz: float,
    choose_counts: "Callable[[], Sequence[int]]",
    sleep_us: "Callable[[int], object]",
) -> None:
    """`choose_counts` gives each output's high time, once `slices` describes the new period."""
    chip = slices.chip
    old_counts, old_period_ns = slices.period_counts, slices.period_ns
    slices.set_period(*_divider_and_counts(slices.clock_hz, round(frequency_hz)))
    counts = choose_counts()
    bases = slices.addresses
    if not chip.read(bases[0] + CSR) & 1:
        _write_period(slices)
        return

    # Both outputs of a slice have their duty in one register, A's in the low half.
    old_duties = [chip.read(base + CC) for base in bases]
    duties, kept_high = [0] * len(bases), [0] * len(bases)
    pause_ns = 0
    for gpio, high_counts in zip(slices.gpios, counts):
        index, shift = slices.index_of(gpio), 16 * (gpio & 1)
        duties[index] |= high_counts << shift
        if old_duties[index] >> shift & 0xFFFF >= old_counts:
            gap_counts = slices.period_counts - high_counts
            if gap_counts <= 0:
                kept_high[index] |= 0xFFFF << shift
            # With no gap so far, its first would be only as long as this function takes.
            pause_ns = max(pause_ns, gap_counts * slices.period_ns // slices.period_counts)

    def until_period_ends_us() -> int:
        left_counts = old_counts - min(chip.read(base + CTR) for base in bases)
        return left_counts * old_period_ns // old_counts // 1000 + 1

    # A gap that is long already must not grow, or the driver may take it for a stop.
    old_high_counts = old_duties[0] >> 16 * (slices.gpios[0] & 1) & 0xFFFF
    old_gap_us = (old_counts - old_high_counts) * old_period_ns // old_counts // 1000
    early_us = _EARLY_US if len(slices.gpios) == 1 and old_gap_us >= 2 * _EARLY_US else 0
    if early_us:
        sleep_us(until_period_ends_us())  # only the next period is sure to have that duty
    for base, duty in zip(bases, kept_high):
        chip.write(base + CC, duty)
    sleep_us(max(0, until_period_ends_us() - early_us + pause_ns // 1000))

    for base in bases:
        chip.write(base + CSR, 0)
    _write_period(slices)
    slices.run(duties, kept_high)


def _divider_and_counts(clock_hz: int, frequency_hz: int) -> "tuple[int, int]":
    """The finest steps that reach this frequency: the divider in 16ths, and counts in a period."""
    period_16ths = 16 * clock_hz // max(1, frequency_hz)
    divider_16ths = max(16, -(-period_16ths // _MOST_COUNTS))
    counts = (period_16ths + divider_16ths // 2) // divider_16ths
    if divider_16ths > 0xFFF or counts < 2:
        raise ValueError("this MCU cannot make PWM at %d Hz" % frequency_hz)
    return divider_16ths, counts


def _write_period(slices: "Slices") -> None:
    for base in slices.addresses:
        slices.chip.write(base + DIV, slices.divider_16ths)
        slices.chip.write(base + TOP, slices.period_counts - 1)
