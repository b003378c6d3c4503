import pytest
from serial.tools import list_ports

from backlit_tools.cli.main import main
from backlit_tools.deploy import circuitpy


@pytest.fixture(autouse=True)
def usb_ports(monkeypatch, tmp_path):
    """No test may find a board or a drive that is really plugged in."""
    ports = []
    monkeypatch.setattr(list_ports, "comports", lambda: ports)
    monkeypatch.setattr(circuitpy, "_MOUNT_PATTERNS", (f"{tmp_path}/media/*",))
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))  # nor a CircuitPython mpy-cross
    monkeypatch.delenv("BACKLIT_PORT", raising=False)
    monkeypatch.setenv("BACKLIT_TIMEOUT", "30")  # a loaded machine must not fail a test
    return ports


@pytest.fixture
def backlit(capsys):
    """Run the command line, and return its exit status and all that it printed."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        return stopped.value.code, "".join(capsys.readouterr())

    return run


@pytest.fixture
def tree():
    def read(root):
        paths = (path for path in root.rglob("*") if path.is_file())
        return {path.relative_to(root).as_posix(): path.read_bytes() for path in paths}

    return read
