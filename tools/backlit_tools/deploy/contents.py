"""Which files go on a board, and their bytes."""

import importlib.util
from pathlib import Path

from ..errors import BacklitError
from ..resources import LIBRARY_DIR
from ..schema.model import Board
from .bytecode import Compiler, Version, choose_compiler
from .generated import BOARD_MODULE, board_module, entry_point
from .slim import let_go_source, slimmed

# CircuitPython prefers code.py, so a user's main.py can stay where it is.
ENTRY_POINTS = {"micropython": "main.py", "circuitpython": "code.py"}
LIBRARY = "lib/backlit"
LET_GO_MODULE = f"{LIBRARY}/let_go.py"
_FOR_CPYTHON = "ports/circuitpython/linux.py"

# Paths from the root of the board's drive, with forward slashes.
Files = dict[str, bytes]


def firmware_files(board: Board, runtime: str, version: Version | None = None) -> Files:
    """`version` is the runtime's. CircuitPython gets bytecode only when it is known."""
    if runtime not in ENTRY_POINTS:
        raise BacklitError(f"{runtime!r} is not a runtime: use {' or '.join(ENTRY_POINTS)}.")
    compiler = choose_compiler(runtime, version)
    library = _library_files(runtime, board.chip, compiler is not None)
    if runtime == "circuitpython":
        library |= adafruit_files()
    return {
        ENTRY_POINTS[runtime]: entry_point(board, compiler.runs_on if compiler else ()),
        BOARD_MODULE: board_module(board),
        **(_compiled(library, compiler) if compiler else library),
    }


def _library_files(runtime: str, chip: str, is_for_compiler: bool) -> Files:
    """Slimming sees every chip's file, so that a process does it once for all boards."""
    paths = {_module_name(f"{LIBRARY}/{module}"): module for module in library_modules(runtime)}
    sources = tuple((name, (LIBRARY_DIR / module).read_bytes()) for name, module in paths.items())
    texts = slimmed(sources) if is_for_compiler else dict(sources)
    wanted = set(library_modules(runtime, chip)) - ({_FOR_CPYTHON} if is_for_compiler else set())
    present = {name: module for name, module in paths.items() if module in wanted}
    files = {f"{LIBRARY}/{module}": texts[name] for name, module in present.items()}
    suffix = ".mpy" if is_for_compiler else ".py"
    return files | {LET_GO_MODULE: let_go_source(sources, present, suffix)}


def _module_name(path: str) -> str:
    return path.removeprefix("lib/").removesuffix(".py").removesuffix("/__init__").replace("/", ".")


def _compiled(sources: Files, compiler: Compiler) -> Files:
    """Tracebacks name the module, not its file: the board has that name in RAM already."""
    return {
        f"{path.removesuffix('.py')}.mpy": compiler.compile(source, _module_name(path))
        for path, source in sources.items()
    }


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
