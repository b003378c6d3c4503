"""Where the shipped boards, examples and device files are, in a wheel or in a checkout."""

from pathlib import Path

import backlit

_PACKAGE_DIR = Path(__file__).resolve().parent
_DATA_DIR = _PACKAGE_DIR / "data" if (_PACKAGE_DIR / "data").is_dir() else _PACKAGE_DIR.parents[1]

BOARDS_DIR = _DATA_DIR / "boards"
EXAMPLES_DIR = _DATA_DIR / "examples"
FIRMWARE_DIR = _DATA_DIR / "firmware"
LIBRARY_DIR = Path(backlit.__file__).resolve().parent


def find_example(name: str, suffix: str) -> Path:
    """The file of that name or, where there is none, a shipped `demo` or `examples/demo.txt`."""
    for example in EXAMPLES_DIR.glob(f"*{suffix}"):
        if name in (example.stem, f"examples/{example.name}") and not Path(name).is_file():
            return example
    return Path(name)
