"""Whatever a caller passes either does what it says or is refused before anything is sent."""

from datetime import timedelta
from decimal import Decimal
from pathlib import Path

import pytest

from backlit_tools.client import Client
from backlit_tools.errors import BacklitError


def test_numbers_may_come_as_text_or_as_any_kind_of_number(plug_in):
    board = plug_in()
    with Client(Path(board.port), timeout_s="30s") as client:
        client.set("50")
        client.set(" 0,25% ", "1.5s")
        client.on(Decimal("12.5"), timedelta(seconds=2))
        client.set_zone("2", "40", "300")
        client.toggle("250ms")
        client.stop()
        assert client.freq("1.2kHz") == 200
        client.auto()
        client.auto("OFF")
        client.auto(False)
    assert board.ran == [
        *("set 50.00", "set 0.25 1500ms", "on 12.50 2000ms", "zone 2 40.00 300ms"),
        *("toggle 250ms", "stop", "freq 1200", "freq", "auto on", "auto off", "auto off"),
    ]


@pytest.mark.parametrize(
    ("method", "arguments", "words"),
    [
        ("set", ("bright",), "the level is 'bright'; give 0 to 100"),
        ("set", (None,), "the level is None"),
        ("set", (True,), "the level is True"),
        ("set", ([5],), "the level is [5]"),
        pytest.param("set", (10**5000,), "the level is a huge number", id="huge"),
        ("set", ("+5",), "for a step"),
        ("set", ("5 0",), "the level is '5 0'"),
        ("on", (None, "soon"), "fade_ms is 'soon'"),
        ("off", ("1,000",), "fade_ms is '1,000'"),
        ("set_zone", (1.5, 40), "the zone is 1.5"),
        ("freq", ("fast",), "the frequency is 'fast'"),
        ("auto", ("false",), "True or False"),
        ("command", (b"status",), "give a string"),
    ],
)
def test_what_makes_no_sense_is_named_and_never_sent(plug_in, method, arguments, words):
    board = plug_in()
    with pytest.raises(BacklitError) as refused:
        getattr(Client(board.port), method)(*arguments)
    assert words in str(refused.value)
    assert board.received == b""


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"port": 3}, "the port is 3"),
        ({"baud": 96.5}, "baud rate"),
        ({"timeout_s": []}, "timeout_s"),
    ],
)
def test_so_is_a_bad_setting(options, words):
    with pytest.raises(BacklitError, match=words):
        Client(**options).status()
