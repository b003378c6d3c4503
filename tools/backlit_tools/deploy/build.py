"""Write the tree that goes at the root of a board's drive into a directory."""

from pathlib import Path

from ..errors import BacklitError
from ..schema.model import Board
from .bytecode import Version
from .contents import ENTRY_POINTS, adafruit_files, firmware_files
from .drive import Drive
from .generated import is_our_entry_point
from .install import DRAFT, install


def build_tree(
    board: Board, runtime: str, out_dir: str | Path, version: Version | None = None
) -> list[Path]:
    """Build for "micropython" or "circuitpython", and return the files.

    `out_dir` is new, empty or an earlier build. Files that a user added to one are left there.
    """
    out_dir = Path(out_dir)
    files = firmware_files(board, runtime, version)
    drive = Drive(out_dir)
    try:
        _refuse_foreign(out_dir, drive, ENTRY_POINTS[runtime])
        install(drive, files, stale=[*_built_entry_points(drive), *_adafruit_paths()])
    except OSError as error:
        raise BacklitError(
            f"Cannot write the build to {error.filename or out_dir}: {error.strerror}. "
            "Give --out a directory that you can write to."
        ) from None
    return [out_dir / path for path in sorted(files)]


def _adafruit_paths() -> list[str]:
    return [path.removesuffix(".py") + end for path in adafruit_files() for end in (".py", ".mpy")]


def _built_entry_points(drive: Drive) -> list[str]:
    return [name for name in ENTRY_POINTS.values() if is_our_entry_point(drive.read(name) or b"")]


def _refuse_foreign(out_dir: Path, drive: Drive, entry: str) -> None:
    if not out_dir.exists() or all(path.name == DRAFT for path in out_dir.iterdir()):
        return
    built = _built_entry_points(drive)
    if not built or (entry not in built and (out_dir / entry).exists()):
        raise BacklitError(
            f"{out_dir} is not empty, and `backlit build` did not make it or its {entry} was "
            "edited. Give --out a new or empty directory; to write to a board, use `backlit flash`."
        )
