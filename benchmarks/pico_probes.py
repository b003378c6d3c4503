"""Figures worked out from what the emulated Pico does on its pins, its bus and in its SRAM."""

from bisect import bisect_left
from collections import defaultdict
from itertools import pairwise

from pico_tests.emulator.heap import Heap
from pico_tests.emulator.pico import Pico

COLLECTED_BYTES = 1024  # a smaller fall is a buffer freed by its owner
ADC_RESULT, ADC_CONFIG = 0, 1  # register numbers


def longest_gap_ms(pico: Pico, times_ns: list[float]) -> float:
    """From one time to the next, without the gaps that hold a write to flash."""
    writes_ns = [time_ns for time_ns, _ in pico.chip.flash_commands]
    gaps = [
        (end - start) / 1e6
        for start, end in pairwise(times_ns)
        if bisect_left(writes_ns, start) == bisect_left(writes_ns, end)
    ]
    if len(gaps) < 5:
        raise RuntimeError("the firmware did not repeat what was to be timed")
    return max(gaps)


def fault_gap_ms(pico: Pico, since_ns: float) -> float:
    """The longest that any fault pin has gone unread, until now."""
    return max(
        longest_gap_ms(pico, [*reads_ns[bisect_left(reads_ns, since_ns) :], pico.now_ns])
        for reads_ns in pico.pins.fault_reads_ns.values()
    )


def output_changes_ns(pico: Pico, since_ns: float) -> list[float]:
    """When the duty or the DAC was given a new value."""
    times_ns = [time_ns for time_ns, _ in pico.pins.controls["pwm"].duty_writes]
    if dac := pico.board.dac:
        writes = [
            each for each in pico.i2c.transfers if each.address == dac.address and each.written
        ]
        times_ns += [new.time_ns for old, new in pairwise(writes) if new.written != old.written]
    return sorted(time_ns for time_ns in times_ns if time_ns >= since_ns)


def fade_gap_ms(pico: Pico, since_ns: float) -> float:
    """The longest that the light stands still. The fade must be steep enough to move each step."""
    return longest_gap_ms(pico, output_changes_ns(pico, since_ns))


def tap_refresh_ms(pico: Pico, since_ns: float) -> float:
    """The longest that any tap goes between two reads of a new result."""
    pointers: dict[int, int] = {}
    converting: dict[int, int] = {}
    reads_ns: dict[tuple[int, int], list[float]] = defaultdict(list)
    for time_ns, address, written in pico.i2c.transfers:
        if written:
            pointers[address] = written[0]
            if written[0] == ADC_CONFIG and len(written) == 3:
                converting[address] = written[1] >> 4 & 3
        elif written is None and pointers.get(address) == ADC_RESULT and address in converting:
            channel = converting.pop(address)
            if time_ns >= since_ns:
                reads_ns[address, channel].append(time_ns)
    taps = pico.board.taps.values()
    return max(longest_gap_ms(pico, reads_ns[tap.address, tap.channel]) for tap in taps)


class HeapWatch:
    """Follows the heap while it is entered, at each read of a fault pin.

    That is one place in the loop, so frames that a call takes and gives back do not count.
    """

    def __init__(self, pico: Pico) -> None:
        self.allocated_bytes = 0
        self.kept_bytes: int | None = None  # in use after the latest collection
        self._pico = pico
        self._heap = Heap(pico.chip)
        self._used_bytes: int | None = None
        self._is_to_fill = False

    def __enter__(self) -> "HeapWatch":
        self._pico.pins.on_fault_read = self._sample
        return self

    def __exit__(self, *_: object) -> None:
        self._pico.pins.on_fault_read = None

    def bring_collection_forward(self) -> None:
        """Leave no free block, as if the garbage had been piling up for long."""
        self.kept_bytes = None
        self._is_to_fill = True

    def _sample(self) -> None:
        used_bytes = self._heap.used_bytes
        growth = 0 if self._used_bytes is None else used_bytes - self._used_bytes
        if growth < -COLLECTED_BYTES:
            self.kept_bytes = used_bytes
        else:
            self.allocated_bytes += max(0, growth)
        if self._is_to_fill:
            self._is_to_fill = False
            self._heap.fill()
            used_bytes = self._heap.used_bytes
        self._used_bytes = used_bytes
