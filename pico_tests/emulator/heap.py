"""Reads the interpreter's heap straight from SRAM, so that measuring it allocates nothing."""

import struct

from .chip import Chip

SRAM_START = 0x20000000
BLOCK_BYTES = 16
# The allocation table has two bits for each block, both 0 if it is free.
USED_BLOCKS = bytes(sum(byte >> shift & 3 != 0 for shift in (0, 2, 4, 6)) for byte in range(256))


class Heap:
    """Finds the areas that the heap has now. CircuitPython adds areas as it needs them."""

    def __init__(self, chip: Chip) -> None:
        self._sram = chip.rp2040.sram
        words = struct.unpack(f"<{len(self._sram) // 4}I", self._sram)
        # An area's descriptor: table, table length, one or two more tables, pool start, pool end.
        self._areas = {
            (table - SRAM_START, length, start - SRAM_START)
            for index, (table, length) in enumerate(zip(words[:-6], words[1:], strict=False))
            if SRAM_START <= table < SRAM_START + len(self._sram) and 16 <= length < 8192
            for start, end in (words[index + 3 : index + 5], words[index + 4 : index + 6])
            if end - start == length * 4 * BLOCK_BYTES and 0 < start - table < 3 * length + 64
        }
        if not self._areas:
            raise LookupError("found no heap in the emulated SRAM")

    @property
    def used_bytes(self) -> int:
        """Garbage included, as `gc.mem_alloc()` has it."""
        tables = (bytes(self._sram[start : start + length]) for start, length, _ in self._areas)
        return BLOCK_BYTES * sum(sum(table.translate(USED_BLOCKS)) for table in tables)

    def fill(self) -> None:
        """Turn every free block into garbage, so that the next allocation collects.

        Call it only while the CPU is known to be outside the allocator.
        """
        for table, length, pool in self._areas:
            for block in range(4 * length):
                at, shift = table + block // 4, block % 4 * 2
                if not self._sram[at] >> shift & 3:
                    self._sram[at] |= 1 << shift
                    # Stale pointers in it would keep other garbage alive.
                    start = pool + block * BLOCK_BYTES
                    self._sram[start : start + BLOCK_BYTES] = bytes(BLOCK_BYTES)
