"""Where the shipped boards and device files are, in a wheel or in a checkout."""

from pathlib import Path

import backlit

_PACKAGE_DIR = Path(__file__).resolve().parent
_DATA_DIR = _PACKAGE_DIR / "data" if (_PACKAGE_DIR / "data").is_dir() else _PACKAGE_DIR.parents[1]

BOARDS_DIR = _DATA_DIR / "boards"
FIRMWARE_DIR = _DATA_DIR / "firmware"
LIBRARY_DIR = Path(backlit.__file__).resolve().parent
