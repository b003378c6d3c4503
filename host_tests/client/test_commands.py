"""The one-shot commands, and the console fed from a pipe."""

import io
import json

import pytest

from client.fake_board import REPLIES, FakeRepl


@pytest.mark.parametrize(
    "line",
    [
        *("on", "on 40% 2s", "on -5", "off", "off 0", "set -5", "set -0,25 1s", "set +5"),
        *("zone 2 -5 500ms", "boot last", "status", "taps", "log", "clear", "info", "selftest"),
        *("save", "stats", "toggle", "toggle 1s", "stop", "freq", "freq 400", "auto on"),
    ],
)
def test_a_command_reaches_the_board_as_typed_and_prints_the_reply(backlit, plug_in, line):
    board = plug_in()
    reply = REPLIES[line.split()[0]].replace("\r", "") + "\n"
    assert backlit(*line.split(), "--port", board.port) == (0, reply, "")
    assert board.ran == [line]


def test_json_has_numbers_lists_and_nulls(backlit, plug_in, monkeypatch):
    board = plug_in(status="ok state=on level=0.5 faults=adc,led-open:3 zones=40,1 current=unknown")
    monkeypatch.setenv("BACKLIT_PORT", board.port)
    assert json.loads(backlit("status", "--json")[1]) == {
        "ok": True,
        "state": "on",
        "level": 0.5,
        "faults": ["adc", "led-open:3"],
        "zones": [40, 1],
        "current": None,
        "lines": [],
    }
    assert json.loads(backlit("set", "--json", "-5")[1]) == {"ok": True, "lines": []}


def test_a_refusal_is_status_1_and_keeps_the_lines_before_it(backlit, plug_in):
    port = plug_in(selftest="dac fail\r\nerr hardware: see above").port
    message = "backlit: err hardware: see above\n"
    assert backlit("selftest", "--port", port) == (1, "dac fail\n", message)
    status, output, _ = backlit("selftest", "--port", port, "--json")
    assert status == 1
    assert json.loads(output) == {
        "ok": False,
        "code": "hardware",
        "error": "see above",
        "lines": ["dac fail"],
    }


@pytest.mark.parametrize("command", ["status", "monitor", "console"])
def test_no_board_and_the_repl_are_status_2(backlit, plug_in, command):
    status, _, message = backlit(command)
    assert (status, "no board found" in message) == (2, True)
    status, _, message = backlit(command, "--port", plug_in(FakeRepl).port)
    assert (status, "REPL" in message) == (2, True)


def test_no_board_in_json(backlit):
    status, output, _ = backlit("status", "--json")
    assert (status, json.loads(output)["code"]) == (2, "link")


@pytest.mark.parametrize(
    "argument", ["5\ron", "5\non", "5 on", "5\u2028on", "#", "", "5\x03", "--jsno", "9" * 999]
)
def test_an_argument_cannot_carry_more_than_a_value(backlit, plug_in, argument):
    board = plug_in()
    status, output, _ = backlit("on", argument, "--port", board.port, "--json")
    assert (status, json.loads(output)["code"], board.received) == (2, "input", b"")


def test_what_the_board_says_cannot_steer_the_terminal(backlit, plug_in):
    port = plug_in(log="\x1b[2J[bold]\x07\x9b\r\nerr state: \x1b[31m[/x]").port
    _, output, message = backlit("log", "--port", port)
    assert output == "\\x1b[2J[bold]\\x07\\x9b\n"
    assert message == "backlit: err state: \\x1b[31m[/x]\n"


def test_a_piped_console_runs_every_line_and_counts_refusals(backlit, plug_in, monkeypatch):
    board = plug_in(watch="! state=on\r\nok")
    script = "\ufeffon 5 # dim\r\n\r\n# note\r\nnonesuch\rwatch on\noff".encode()
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(script)))
    status, output, message = backlit("console", "--port", board.port)
    assert board.ran == ["on 5", "watch on", "off"]
    assert output == "ok\nerr command: type help\nok\n! state=on\nok\n"
    assert (status, message) == (1, "backlit: the board refused 1 of the commands\n")
