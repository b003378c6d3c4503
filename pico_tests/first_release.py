"""The first release, built from this repository's history."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from .emulator.images import read_tree

COMMIT = "ffdaa4d"
ROOT = Path(__file__).parents[1]


def first_release_files(chip, runtime, folder):
    archive = folder / "first.tar"
    try:
        git = ["git", "-C", ROOT, "archive", "-o", archive, COMMIT]
        subprocess.run(git, check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"needs git, and a history that has commit {COMMIT}")
    subprocess.run(["tar", "xf", archive], cwd=folder, check=True)
    build = ["build", chip, "--runtime", runtime, "--out", "built"]
    subprocess.run(
        [sys.executable, "-c", "from backlit_tools.cli.main import main; main()", *build],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(["lib", "tools"])},
        check=True,
    )
    return read_tree(folder / "built")
