"""The `backlit` command as a process, and a simulated board served on a pseudo-terminal."""

import contextlib
import subprocess
import sys

BACKLIT = [sys.executable, "-c", "from backlit_tools.cli.main import main; main()"]


@contextlib.contextmanager
def simulator(board, backlit=BACKLIT, **options):
    """Yields the terminal's path."""
    with subprocess.Popen(
        [*backlit, "sim", board, "--pty"],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        **options,
    ) as process:
        try:
            yield process.stdout.readline().decode().strip()
        finally:
            process.kill()
