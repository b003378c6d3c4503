"""Which compiler suits a runtime, if any, and compiling with it."""

import functools
import os
import re
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from ..errors import BacklitError, FailedError

Version = tuple[int, ...]

# Every MicroPython from 1.23 loads this version. CircuitPython's differs in its first byte.
_MICROPYTHON_HEADER = b"M\x06\x00"
# CircuitPython does not promise to run MicroPython's bytecode. `make test-pico` passed on these.
TRIED_CIRCUITPYTHONS = ((9, 2, 8),)
_TIMEOUT_S = 60


@dataclass(frozen=True)
class Compiler:
    program: str
    # What a runtime's version must start with to run the output. The entry point checks it.
    runs_on: Version = ()
    relabels: bool = False  # MicroPython's output, marked as CircuitPython's

    def compile(self, source: bytes, name: str) -> bytes:
        """`name` is what tracebacks on the board show."""
        compiled = _run_compiler(self.program, source, name)
        return b"C" + compiled[1:] if self.relabels else compiled


def choose_compiler(runtime: str, version: Version | None) -> Compiler | None:
    """None if the board is to get source."""
    if runtime == "micropython":
        return Compiler(_micropython_compiler())
    if version is None:
        return None
    if program := _circuitpython_compiler(version[0]):
        return Compiler(program, runs_on=version[:1])
    if version in TRIED_CIRCUITPYTHONS:
        return Compiler(_micropython_compiler(), runs_on=version, relabels=True)
    return None


def why_source(version: Version | None) -> str:
    tried = ", ".join(map(format_version, TRIED_CIRCUITPYTHONS))
    cost = "The library is source, which takes CircuitPython seconds longer to start"
    if version is None:
        return f"{cost}: its version is not known. `backlit build` takes it as --runtime-version."
    return (
        f"{cost}: Backlit's own bytecode has run only on {tried}, not on "
        f"{format_version(version)}. For bytecode, put the mpy-cross of CircuitPython "
        f"{version[0]} on PATH."
    )


def parse_version(text: str) -> Version:
    if not re.fullmatch(r"[0-9]{1,3}\.[0-9]{1,3}\.[0-9]{1,3}", text):
        raise BacklitError(f"{text[:40]!r} is not a runtime's version: give one such as 9.2.8.")
    return tuple(map(int, text.split(".")))


def format_version(version: Version) -> str:
    return ".".join(map(str, version))


@functools.cache
def _micropython_compiler() -> str:
    import mpy_cross

    mpy_cross.fix_perms()
    program = str(mpy_cross.mpy_cross)
    if not _run_compiler(program, b"", "empty.py").startswith(_MICROPYTHON_HEADER):
        raise BacklitError(
            "The installed mpy-cross writes files that MicroPython 1.25 cannot load. "
            "Install a matching one: pip install 'mpy-cross==1.25.*'"
        )
    return program


def _circuitpython_compiler(major: int) -> str | None:
    """It shares its name with MicroPython's, and its downloads carry a suffix."""
    folders = [Path(folder) for folder in os.get_exec_path() if os.path.isabs(folder)]
    for path in (path for folder in folders for path in sorted(folder.glob("mpy-cross*"))):
        try:
            said = subprocess.run(
                [path, "--version"], stdin=subprocess.DEVNULL, capture_output=True, timeout=10
            )
        except (OSError, subprocess.TimeoutExpired):
            continue
        if said.stdout.startswith(b"CircuitPython %d." % major):
            return str(path)
    return None


@functools.cache
def _run_compiler(program: str, source: bytes, name: str) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        source_path, output = Path(scratch, "module.py"), Path(scratch, "module.mpy")
        source_path.write_bytes(source)
        command = [program, "-s", name, "-o", str(output), str(source_path)]
        result = subprocess.run(command, capture_output=True, text=True, timeout=_TIMEOUT_S)
        if result.returncode != 0:
            raise FailedError(f"mpy-cross cannot compile {name}:\n{result.stderr.strip()}")
        return output.read_bytes()
