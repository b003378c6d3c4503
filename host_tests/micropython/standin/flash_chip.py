"""A real littlefs on a flash chip in RAM, whose power can fail after any byte."""

import os

import vfs

SECTOR_BYTES = 4096
SECTORS = 6


class Flash:
    def __init__(self, contents=None, bytes_until_cut=1 << 30):
        self.contents = bytearray(contents or b"\xff" * (SECTOR_BYTES * SECTORS))
        self.bytes_until_cut = bytes_until_cut
        self.erases = 0

    def readblocks(self, sector, buffer, offset):
        start = sector * SECTOR_BYTES + offset
        buffer[:] = self.contents[start : start + len(buffer)]

    def writeblocks(self, sector, data, offset):
        start = sector * SECTOR_BYTES + offset
        count = min(len(data), self.bytes_until_cut)
        self.contents[start : start + count] = data[:count]
        self.bytes_until_cut -= count

    def ioctl(self, operation, sector):
        if operation == 6 and self.bytes_until_cut:
            # An erase counts as 16 bytes, so that it is cut at each page.
            pages = min(SECTOR_BYTES // 256, self.bytes_until_cut)
            start = sector * SECTOR_BYTES
            self.contents[start : start + 256 * pages] = b"\xff" * (256 * pages)
            self.bytes_until_cut -= pages
            self.erases += 1
        return {4: SECTORS, 5: SECTOR_BYTES}.get(operation, 0)


def mount(flash):
    if os.getcwd().startswith("/flash"):
        vfs.umount("/flash")
    vfs.mount(vfs.VfsLfs2(flash, progsize=256), "/flash")  # as on a Pico
    os.chdir("/flash")
    return flash


def format_and_mount():
    flash = Flash()
    vfs.VfsLfs2.mkfs(flash, progsize=256)
    return mount(flash)


def records_after_each_cut(flash, port, record):
    """Store `record` again and again from the same start, with the cut one byte later each time."""
    found = []
    while True:
        cut = mount(Flash(flash.contents, len(found)))
        port.store_record(record)
        mount(Flash(cut.contents))
        found.append(port.stored_records()[:1])
        if cut.bytes_until_cut:
            return found, cut.erases
