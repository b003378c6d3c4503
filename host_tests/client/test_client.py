"""The Client class against a board that behaves."""

import math

import pytest

from backlit_tools.client import Client, CommandError, Info, LinkError, Reply, Status
from backlit_tools.errors import BacklitError


@pytest.mark.parametrize("echo", [True, False])
def test_replies_become_values_and_echo_is_left_as_found(plug_in, echo):
    board = plug_in(echo=echo)
    with Client(board.port) as client:
        assert client.status() == Status("on", 40, 40, (), 33.76, 40.1)
        assert client.info() == Info(
            "0.1.0", 1, "micropython-1.25.0", "BD81A24", "Bench board", 4681, 4
        )
        assert client.taps() == {
            "led1": 0.98,
            "led2": 1.1,
            "led3": None,
            "led4": 1.02,
            "vout": 24.2,
        }
        assert client.log() == ("0.000 boot", "12.345 fault=led-open:3 led3=0.01")
        assert client.selftest() == ("dac pass",)
        assert client.stats() == {"loop_mean_us": 410, "dropped": 0}
    assert board.echo is echo


def test_status_with_faults_zones_and_a_pair_from_newer_firmware(plug_in):
    line = "ok state=waiting level=0 target=5 faults=led-open:3,adc wait=retry zones=40,0.5 new=1"
    with Client(plug_in(status=line).port) as client:
        assert client.status() == Status(
            "waiting", 0, 5, ("led-open:3", "adc"), wait="retry", zones=(40, 0.5)
        )


def test_status_with_heat_and_with_a_broken_ntc(plug_in):
    board = plug_in(
        status="ok state=on level=9 target=9 faults=none source=pwm temperature=-3.5 limit=100"
    )
    with Client(board.port) as client:
        assert client.status() == Status("on", 9, 9, (), source="pwm", temperature=-3.5, limit=100)
        board.replies["status"] = (
            "ok state=on level=9 target=9 faults=ntc temperature=unknown limit=50"
        )
        assert client.status() == Status("on", 9, 9, ("ntc",), limit=50)


@pytest.mark.parametrize(
    ("sent", "name"),
    [
        (r'"a \"b\" \\x41 chip=other"', r'a "b" \x41 chip=other'),
        (r'"7\x9b \x1b[2J"', "7\x9b \x1b[2J"),
        ('"背光 Ω"', "背光 Ω"),
        ("42", "42"),
        ("unknown", "unknown"),
        ('""', ""),
    ],
)
def test_a_name_stays_text(sent, name):
    assert Reply((), f"ok chip=X name={sent} ratio=1").values == {
        "chip": "X",
        "name": name,
        "ratio": 1,
    }


def test_methods_send_console_lines(plug_in):
    board = plug_in()
    with Client(board.port) as client:
        client.on()
        client.on(12.5, fade_ms=0)
        client.on(fade_ms=300)
        client.set(1e-9)
        client.set(-0.0, 2000)
        client.set_zone(2, 100)
        client.off()
        client.off(50)
        client.clear()
        client.boot("last")
        client.save()
    assert board.ran == [
        *("on", "on 12.50 0ms", "status", "on 40.00 300ms", "set 0.01", "set 0 2000ms"),
        *("zone 2 100.00", "off", "off 50ms", "clear", "boot last", "save"),
    ]


def test_a_refusal_carries_code_advice_and_lines_and_the_client_goes_on(plug_in):
    board = plug_in(selftest="dac pass\r\nled2 fail\r\nerr hardware: check: led2")
    with Client(board.port) as client:
        with pytest.raises(CommandError) as refused:
            client.selftest()
        assert client.status().state == "on"
    assert (refused.value.code, refused.value.advice) == ("hardware", "check: led2")
    assert refused.value.lines == ("dac pass", "led2 fail")


@pytest.mark.parametrize("line", ["ok", "err value: x", "! state=on"])
def test_the_echo_of_a_line_is_not_taken_for_its_reply(plug_in, line):
    with Client(plug_in().port) as client, pytest.raises(CommandError, match="type help"):
        client.command(line)


@pytest.mark.parametrize(
    "line", ["set 5\ron", "set 5\non", "set 5\x03", "off\b\b\bon", "\udcff", "", "# x", "x" * 121]
)
def test_what_is_not_one_command_is_never_sent(plug_in, line):
    board = plug_in()
    with pytest.raises(BacklitError, match="control character|no command|120 bytes"):
        Client(board.port).command(line)
    assert board.received == b""


@pytest.mark.parametrize(
    "arguments", [(-5,), (100.1,), (math.nan,), (5, -1), (5, math.inf), (5, math.nan)]
)
def test_numbers_out_of_range_are_never_sent(plug_in, arguments):
    board = plug_in()
    with pytest.raises(BacklitError, match="give 0"):
        Client(board.port).set(*arguments)
    assert board.received == b""


@pytest.mark.parametrize("line", ["ok", "ok state=on level=x target=1 faults=none"])
def test_an_unreadable_status_is_an_error(plug_in, line):
    with Client(plug_in(status=line).port) as client, pytest.raises(LinkError, match="cannot read"):
        client.status()


@pytest.mark.parametrize("text", ["0", "-1", "nan", "inf", "1e999", "soon"])
def test_a_bad_timeout_names_its_source(monkeypatch, text):
    monkeypatch.setenv("BACKLIT_TIMEOUT", text)
    with pytest.raises(BacklitError, match="BACKLIT_TIMEOUT"):
        Client()
