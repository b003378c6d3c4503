"""The client against the real firmware, served by `backlit sim --pty`."""

import json
import time

import pytest
import serial

from backlit_tools.client import Client, CommandError
from backlit_tools.resources import BOARDS_DIR
from served import simulator

NAME = 'Ω "rig" \\x41 [/bold] ok=1'


@pytest.fixture(scope="module")
def served_port(tmp_path_factory):
    lines = (BOARDS_DIR / "bd81a24.toml").read_text(encoding="utf-8").splitlines()
    lines = [f"name = '{NAME}'" if line.startswith("name ") else line for line in lines]
    board = tmp_path_factory.mktemp("board") / "rig.toml"
    board.write_text("\n".join(lines), encoding="utf-8")
    with simulator(board) as port:
        yield port


@pytest.fixture
def port(served_port):
    with Client(served_port) as client:
        for line in ("off 0", "set 50 0", "echo on", "watch off"):
            client.command(line)
        settle(client, "off", 0)
    return served_port


def settle(client, state, level):
    deadline = time.monotonic() + 60
    while ((status := client.status()).state, status.level) != (state, level):
        assert time.monotonic() < deadline, status
        time.sleep(0.02)
    return status


@pytest.mark.parametrize("echo", ["on", "off"])
def test_a_rig_lights_the_board_while_watching_it(port, echo):
    with Client(port) as client:
        client.command(f"echo {echo}")
    with Client(port) as client:
        client.command("watch on")
        client.on(40, fade_ms=0)
        assert settle(client, "on", 40).faults == ()
        assert {"led1", "led2", "led3", "led4", "vout"} <= client.taps().keys()
        assert "state=on" in client.events()
        assert all(line[0].isdigit() for line in client.log())
        assert client.command("help set").lines[0].startswith("set LEVEL")


def test_the_commands(backlit, port):
    assert backlit("set", "-5", "0", "--port", port) == (0, "ok\n", "")
    assert json.loads(backlit("status", "--json", "--port", port)[1])["target"] == 45
    assert json.loads(backlit("info", "--json", "--port", port)[1])["name"] == NAME
    assert NAME in backlit("monitor", "--port", port)[1]
    status, output, message = backlit("set", "4µ", "--port", port)
    assert (status, output, message[:19]) == (1, "", "backlit: err value:")


@pytest.mark.parametrize("left_behind", [b"on 100", b"on 100 # soon", b"help\rtaps\r" + b"x" * 300])
def test_what_a_terminal_left_behind_changes_nothing(port, left_behind):
    with serial.Serial(port) as terminal:
        terminal.write(left_behind)
    with Client(port) as client:
        status = client.status()
    assert (status.state, status.target) == ("off", 50)


def test_zones():
    with simulator("bd9420f") as port, Client(port) as client:
        client.set(40, fade_ms=0)
        client.set_zone(2, 10, fade_ms=0)
        assert client.status().zones == (40, 10, 40)
        with pytest.raises(CommandError, match="err value"):
            client.set_zone(9, 10)
