"""Which files go on a board, and their bytes."""

import importlib.util
import subprocess
import tempfile
from pathlib import Path

from ..boardfile.model import Board
from ..errors import BacklitError, FailedError
from ..resources import LIBRARY_DIR
from .generated import BOARD_MODULE, board_module, entry_point

# CircuitPython prefers code.py, so a user's main.py can stay where it is.
ENTRY_POINTS = {"micropython": "main.py", "circuitpython": "code.py"}
LIBRARY = "lib/backlit"
# Every MicroPython from 1.23 loads this version.
MPY_HEADER = b"M\x06\x00"
_COMPILE_TIMEOUT_S = 60

# Paths from the root of the board's drive, with forward slashes.
Files = dict[str, bytes]


def firmware_files(board: Board, runtime: str) -> Files:
    if runtime not in ENTRY_POINTS:
        raise BacklitError(f"{runtime!r} is not a runtime: use {' or '.join(ENTRY_POINTS)}.")
    files = {ENTRY_POINTS[runtime]: entry_point(board), BOARD_MODULE: board_module(board)}
    for module in library_modules(runtime, board.chip):
        if runtime == "micropython":
            files[f"{LIBRARY}/{module.removesuffix('.py')}.mpy"] = compile_module(module)
        else:
            files[f"{LIBRARY}/{module}"] = (LIBRARY_DIR / module).read_bytes()
    if runtime == "circuitpython":
        files |= adafruit_files()
    return files


def library_modules(runtime: str, chip: str | None = None) -> list[str]:
    """The sources, relative to the `backlit` package, for a runtime and one chip or all."""
    unwanted = [
        "ports/interface.py",
        *(f"ports/{name}/" for name in ENTRY_POINTS if name != runtime),
    ]
    if chip:
        unwanted += [f"chips/{name}.py" for name in _driver_names() if name != chip]
    modules = (path.relative_to(LIBRARY_DIR).as_posix() for path in LIBRARY_DIR.rglob("*.py"))
    return sorted(module for module in modules if not module.startswith(tuple(unwanted)))


def _driver_names() -> list[str]:
    """The files in `chips/` that `load_chip` can choose. The others are shared."""
    paths = (LIBRARY_DIR / "chips").glob("*.py")
    return [path.stem for path in paths if b"\nclass Driver(" in path.read_bytes()]


def compile_module(module: str) -> bytes:
    import mpy_cross

    mpy_cross.fix_perms()
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch, "module.mpy")
        # Without -s, tracebacks on the board would carry this computer's paths.
        arguments = ["-s", f"backlit/{module}", "-o", str(output), str(LIBRARY_DIR / module)]
        result = subprocess.run(
            [mpy_cross.mpy_cross, *arguments],
            capture_output=True,
            text=True,
            timeout=_COMPILE_TIMEOUT_S,
        )
        if result.returncode != 0:
            raise FailedError(f"mpy-cross cannot compile {module}:\n{result.stderr.strip()}")
        compiled = output.read_bytes()
    if not compiled.startswith(MPY_HEADER):
        raise BacklitError(
            "The installed mpy-cross writes files that MicroPython 1.25 cannot load. "
            "Install a matching one: pip install 'mpy-cross==1.25.*'"
        )
    return compiled


def adafruit_files() -> Files:
    """The drivers' sources, from the packages installed beside this tool."""
    files = {}
    for name in ("adafruit_ads1x15", "adafruit_bus_device", "adafruit_mcp4725"):
        spec = importlib.util.find_spec(name)
        if spec is None or spec.origin is None:
            raise BacklitError(f"{name} is not installed: install Backlit again with pip.")
        source = Path(spec.origin)
        if spec.submodule_search_locations is None:
            files[f"lib/{source.name}"] = source.read_bytes()
            continue
        for path in sorted(source.parent.glob("*.py")):
            if path.name != "spi_device.py":
                files[f"lib/{name}/{path.name}"] = path.read_bytes()
    return files
