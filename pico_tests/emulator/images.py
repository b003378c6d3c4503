"""What goes into the emulated flash: a release image, and a filesystem behind it."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from fatfs import RamDisk, create_extended_partition  # type: ignore[import-untyped]
from littlefs import LittleFS, UserContext

from backlit_tools.errors import BacklitError

RUNTIMES = ("micropython", "circuitpython")
DOWNLOAD_PAGES = {
    "micropython": "https://micropython.org/download/RPI_PICO/",
    "circuitpython": "https://circuitpython.org/board/raspberry_pi_pico/",
}
TRIED_VERSIONS = {"micropython": "1.27.0", "circuitpython": "9.2.8"}
FLASH_BYTES = 2 << 20
FILESYSTEM_START = {"micropython": 0xA0000, "circuitpython": 0x100000}
SECTOR_BYTES = 4096


class Image(NamedTuple):
    runtime: str
    version: tuple[int, ...]  # from the file's name; empty if that has none
    path: Path

    @property
    def name(self) -> str:
        return self.path.stem


def image_folder() -> Path:
    return Path(os.environ.get("BACKLIT_IMAGES") or "~/.cache/backlit/images").expanduser()


def find_images(*runtimes: str) -> list[Image]:
    """Every image of these runtimes, oldest first, or an error that says what to download."""
    folder = image_folder()
    found = {runtime: list(folder.glob(f"{runtime}*.uf2")) for runtime in runtimes}
    advice = [
        f"  {runtime}*.uf2: download the Raspberry Pi Pico release from {DOWNLOAD_PAGES[runtime]}"
        f" and save it as, say, {runtime}-{TRIED_VERSIONS[runtime]}.uf2"
        for runtime, paths in found.items()
        if not paths
    ]
    if advice:
        heading = f"Release images are missing from {folder} (BACKLIT_IMAGES names another folder):"
        raise BacklitError("\n".join([heading, *advice]))
    return [
        image
        for runtime, paths in found.items()
        for image in sorted(Image(runtime, _version_in_name(path), path) for path in paths)
    ]


def newest_image(runtime: str) -> Image:
    return find_images(runtime)[-1]


def _version_in_name(path: Path) -> tuple[int, ...]:
    found = re.search(r"(\d+)\.(\d+)\.(\d+)", path.name)
    return tuple(map(int, found.groups())) if found else ()


def read_tree(folder: Path) -> dict[str, bytes]:
    paths = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def make_filesystem(runtime: str, files: dict[str, bytes]) -> bytearray:
    storage = bytearray(b"\xff" * (FLASH_BYTES - FILESYSTEM_START[runtime]))
    if runtime == "micropython":
        return _fill_littlefs(storage, files)
    return _fill_fat(storage, files)


def read_littlefs(storage: bytes) -> dict[str, bytes]:
    littlefs = _littlefs(bytearray(storage))
    littlefs.mount()
    files = {}
    for folder, _, names in littlefs.walk("/"):
        for name in names:
            with littlefs.open(f"{folder}/{name}", "rb") as file:
                files[f"{folder}/{name}".lstrip("/")] = file.read()
    littlefs.unmount()
    return files


def _littlefs(storage: bytearray) -> LittleFS:
    return LittleFS(
        context=UserContext(buffer=storage),
        mount=False,
        block_size=SECTOR_BYTES,
        block_count=len(storage) // SECTOR_BYTES,
        prog_size=256,
    )


def _fill_littlefs(storage: bytearray, files: dict[str, bytes]) -> bytearray:
    littlefs = _littlefs(storage)
    littlefs.format()
    littlefs.mount()
    for path, content in files.items():
        if folder := path.rpartition("/")[0]:
            littlefs.makedirs(folder, exist_ok=True)
        with littlefs.open(path, "wb") as file:
            file.write(content)
    littlefs.unmount()
    return storage


def _fill_fat(storage: bytearray, files: dict[str, bytes]) -> bytearray:
    fat = create_extended_partition(RamDisk(storage, sector_size=512))
    fat.mkfs()
    fat.mount()
    for path, content in files.items():
        if folder := path.rpartition("/")[0]:
            fat.makedirs(f"/{folder}", exist_ok=True)
        fat.write_file(f"/{path}", content)
    fat.unmount()
    return storage
