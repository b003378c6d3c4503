import pytest
from serial.tools import list_ports

from backlit_tools.cli.main import main
from client.fake_board import FakeBoard


@pytest.fixture(autouse=True)
def usb_ports(monkeypatch):
    """No test may find a board that is really plugged in."""
    ports = []
    monkeypatch.setattr(list_ports, "comports", lambda: ports)
    for name in ("BACKLIT_PORT", "BACKLIT_BAUD", "BACKLIT_DEBUG", "FORCE_COLOR"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("BACKLIT_TIMEOUT", "30")  # a loaded machine must not fail a test
    return ports


@pytest.fixture
def plug_in(tmp_path):
    boards = []

    def plug_in(kind=FakeBoard, **settings):
        boards.append(kind(tmp_path / f"tty{len(boards)}", **settings))
        return boards[-1]

    yield plug_in
    for board in boards:
        board.unplug()


@pytest.fixture
def backlit(capsys):
    """Run the command line, and return its exit status, output and error output."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main(list(arguments))
        return (stopped.value.code, *capsys.readouterr())

    return run
