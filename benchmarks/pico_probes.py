"""Figures worked out from what the emulated Pico does on its pins, its bus and in its SRAM."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable

from pico_tests.emulator.heap import Heap
from pico_tests.emulator.pico import Pico

HEAP_SAMPLE_MS = 2
ADC_RESULT, ADC_CONFIG = 0, 1  # register numbers


def gaps_ms(pico: Pico, times_ns: list[float], stride: int = 1) -> list[float]:
    """From each time to the `stride`th next, without those that hold a write to flash."""
    writes_ns = [time_ns for time_ns, _ in pico.chip.flash_commands]
    gaps = [
        (end - start) / 1e6
        for start, end in zip(times_ns, times_ns[stride:], strict=False)
        if bisect_left(writes_ns, start) == bisect_left(writes_ns, end)
    ]
    if not gaps:
        raise RuntimeError("the firmware did not repeat what was to be timed")
    return gaps


def fault_reads_ns(pico: Pico, since_ns: float) -> list[float]:
    reads_ns = pico.pins.input_reads_ns
    return reads_ns[bisect_left(reads_ns, since_ns) :]


def passes_ms(pico: Pico, since_ns: float) -> list[float]:
    """Times between two reads of one fault pin. Every pass of the loop reads each pin once."""
    return gaps_ms(pico, fault_reads_ns(pico, since_ns), stride=len(pico.pins.faults))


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
    return max(max(gaps_ms(pico, reads_ns[tap.address, tap.channel])) for tap in taps)


class HeapWatch:
    """Adds up the heap's growth while time passes, and counts the collections between."""

    def __init__(self, pico: Pico) -> None:
        self.allocated_bytes = 0
        self.collections = 0
        self._pico = pico
        self._heap = Heap(pico.chip)
        self._used_bytes = self._heap.used_bytes
        self._was_shrinking = False

    def wait(self, duration_ms: float, each_step: Callable[[], object] = lambda: None) -> None:
        for _ in range(round(duration_ms / HEAP_SAMPLE_MS)):
            each_step()
            self._pico.wait(HEAP_SAMPLE_MS)
            used_bytes = self._heap.used_bytes
            growth, self._used_bytes = used_bytes - self._used_bytes, used_bytes
            self.allocated_bytes += max(0, growth)
            is_shrinking = growth < -1024  # less is a buffer being freed by its owner
            self.collections += is_shrinking and not self._was_shrinking
            self._was_shrinking = is_shrinking
