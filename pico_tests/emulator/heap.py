"""Reads the interpreter's heap straight from SRAM, so that measuring it allocates nothing."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .chip import Chip

SRAM_START = 0x20000000
BLOCK_BYTES = 16
# The allocation table has two bits for each block, both 0 if it is free.
USED_BLOCKS = bytes(sum(byte >> shift & 3 != 0 for shift in (0, 2, 4, 6)) for byte in range(256))


class Area(NamedTuple):
    table: int  # offsets into SRAM
    table_bytes: int
    pool: int
    last_used_block_word: int


def _find_areas(words: Sequence[int]) -> Iterator[Area]:
    """A descriptor holds: table, its length, one or two more tables, the pool's start and end,
    where to look for a free block, and the last block that a sweep has to visit."""
    for index in range(len(words) - 8):
        table, length = words[index] - SRAM_START, words[index + 1]
        if 0 <= table < 4 * len(words) and 16 <= length < 8192:
            for at in (index + 3, index + 4):
                pool, pool_bytes = words[at] - SRAM_START, words[at + 1] - words[at]
                if pool_bytes == 4 * length * BLOCK_BYTES and 0 < pool - table < 3 * length + 64:
                    yield Area(table, length, pool, at + 3)


class Heap:
    """The areas that the heap has now. CircuitPython adds areas as it needs them."""

    def __init__(self, chip: Chip) -> None:
        self._sram = chip.rp2040.sram
        self._words = self._sram.cast("I")
        self._areas = list(_find_areas(self._words))
        if not self._areas:
            raise LookupError("found no heap in the emulated SRAM")

    @property
    def used_bytes(self) -> int:
        """Garbage included, as `gc.mem_alloc()` has it."""
        tables = (bytes(self._sram[start : start + size]) for start, size, _, _ in self._areas)
        return BLOCK_BYTES * sum(sum(table.translate(USED_BLOCKS)) for table in tables)

    def fill(self) -> None:
        """Turn every free block into garbage, so that the next allocation collects.

        Call it only while the CPU is known to be outside the allocator.
        """
        for area in self._areas:
            self._words[area.last_used_block_word] = 4 * area.table_bytes - 1
            for block in range(4 * area.table_bytes):
                at, shift = area.table + block // 4, block % 4 * 2
                if not self._sram[at] >> shift & 3:
                    self._sram[at] |= 1 << shift
                    # Stale pointers in it would keep other garbage alive.
                    start = area.pool + block * BLOCK_BYTES
                    self._sram[start : start + BLOCK_BYTES] = bytes(BLOCK_BYTES)
