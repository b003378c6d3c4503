"""Makes rp2040py about four times as fast, with the same cycle counts, where there is a compiler.

Its wheel is built for Python's stable ABI, and looks for a Python override of each C method on
every emulated instruction. The wheel also holds the C sources, so they are compiled once more,
for this interpreter and without that look-up. Failing that, the wheel is used as it is.
"""

import importlib.machinery
import importlib.metadata
import importlib.util
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

MODULES = ("_bit", "_cortex_m0_core", "_rp2040", "_simulation_clock", "_simulator")
OVERRIDE_CHECK = "if (unlikely(__pyx_skip_dispatch)) ;"
COMPILE = ["cc", "-O2", "-w", "-shared", "-fPIC", "-fwrapv", "-fno-strict-aliasing", "-DNDEBUG"]


class _Finder:
    def __init__(self, folder: Path) -> None:
        self._paths = {f"rp2040py.native.{name}": folder / f"{name}.so" for name in MODULES}

    def find_spec(
        self, name: str, path: object = None, target: object = None
    ) -> importlib.machinery.ModuleSpec | None:
        if name not in self._paths:
            return None
        return importlib.util.spec_from_file_location(name, self._paths[name])


def prefer_rebuilt_core() -> None:
    wheel = importlib.metadata.distribution("rp2040py")
    name = f"rp2040py-{wheel.version}-{sysconfig.get_config_var('SOABI')}"
    folder = Path.home() / ".cache" / "backlit" / name
    try:
        if not folder.is_dir():
            _compile(Path(str(wheel.locate_file("rp2040py/native"))), folder)
    except (OSError, subprocess.CalledProcessError):
        print("Could not compile the emulator's core: it runs at a quarter speed.", file=sys.stderr)
    else:
        sys.meta_path.insert(0, _Finder(folder))


def _compile(sources: Path, folder: Path) -> None:
    print(f"Compiling the emulator's core into {folder}, once.", file=sys.stderr)
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        built = Path(scratch, "built")
        built.mkdir()
        for name in MODULES:
            source = Path(scratch, f"{name}.c")
            source.write_text(
                (sources / source.name).read_text().replace(OVERRIDE_CHECK, "if (1);")
            )
            paths = ["-I", sysconfig.get_path("include"), "-o", f"{built}/{name}.so", str(source)]
            subprocess.run(COMPILE + paths, check=True, capture_output=True)
        built.rename(folder)
