"""The client against boards in a muddle."""

import random
import threading

import pytest

from backlit_tools.client import Client, LinkError, ReplError, ResetError
from client.fake_board import BOOT, FakeBoard, FakeRepl

either_echo = pytest.mark.parametrize("echo", [True, False])


@either_echo
@pytest.mark.parametrize("typed", ["on 100", "on 100 # later", "on " + "1" * 117])
def test_a_half_typed_line_is_not_run(plug_in, echo, typed):
    board = plug_in(echo=echo, typed=typed)
    with Client(board.port) as client:
        client.status()
    assert board.ran == ["status"]


@either_echo
def test_replies_meant_for_an_earlier_program_are_passed_over(plug_in, echo):
    board = plug_in(echo=echo)
    stale = b"err command: type help\r\nok state=off level=0 target=1 faults=dac\r\n"
    board.before_first_byte = stale * 3 + b"ok sta"
    with Client(board.port) as client:
        assert client.status().state == "on"
        assert client.info().chip == "BD81A24"
    assert board.echo is echo


@either_echo
def test_a_late_reply_is_not_taken_for_the_next(plug_in, echo):
    def answer_late(board):
        board.before_first_byte = b"ok led1=1\r\n"

    with Client(plug_in(echo=echo, taps=answer_late).port, timeout_s=1) as client:
        with pytest.raises(LinkError, match="within 1 s"):
            client.taps()
        assert client.status().level == 40


def test_events_are_kept_apart_from_replies(plug_in):
    board = plug_in(log="first\r\n! state=on\r\nsecond\r\nok")
    with Client(board.port) as client:
        board.send_unasked(b"! fault=led-open:3\r\n")
        assert client.log() == ("first", "second")
        assert client.events() == ["fault=led-open:3", "state=on"]
        assert client.events() == []


@pytest.mark.parametrize("cut", [b"", b"\r\n"])
def test_an_event_in_the_middle_of_the_echo(plug_in, cut):
    class Interrupting(FakeBoard):
        def take(self, character):
            super().take(character)
            if self.typed == "lo":
                self.send(cut + b"! state=on\r\n")

    with Client(plug_in(Interrupting).port) as client:
        assert client.log() == ("0.000 boot", "12.345 fault=led-open:3 led3=0.01")
        assert client.events() == ["state=on"]


def test_a_circuitpython_title_in_the_middle_of_a_reply(plug_in):
    line = "ok state=on lev\x1b]0;🐍code.py | 9.2.8\x1b\\el=7 target=7 faults=none"
    with Client(plug_in(status=line).port) as client:
        assert client.status().level == 7


@pytest.mark.parametrize("cut_short", [b"", b"ok sta", b"\xff\x00"])
def test_a_reset_during_a_command_is_reported_and_the_command_not_repeated(plug_in, cut_short):
    board = plug_in(set=lambda board: board.send(cut_short + BOOT))
    with Client(board.port) as client:
        with pytest.raises(ResetError, match="restarted"):
            client.command("set +5")
        assert client.status().state == "on"
    assert board.ran == ["set +5", "status"]


def test_a_reset_between_commands_is_an_event(plug_in):
    board = plug_in()
    with Client(board.port) as client:
        board.send_unasked(BOOT)
        assert client.status().state == "on"
        assert client.events() == ["boot firmware=0.1.0 chip=BD81A24"]


@pytest.mark.parametrize("loses_input", [True, False])
def test_a_board_that_is_still_booting_is_waited_for(plug_in, loses_input):
    class Booting(FakeBoard):
        booted = False

        def take(self, character):
            if self.booted or not loses_input:
                super().take(character)
            elif character == "\r":
                self.booted = True
                self.send(BOOT)

    board = plug_in(Booting)
    board.before_first_byte = b"code.py output:\r\n" + (b"" if loses_input else BOOT)
    with Client(board.port) as client:
        assert client.status().state == "on"


def test_unplugged_in_a_command_then_plugged_in_again(plug_in):
    board = plug_in(save=FakeBoard.unplug)
    with Client(board.port) as client:
        with pytest.raises(LinkError, match="unplugged"):
            client.save()
        with pytest.raises(LinkError, match="no such port"):
            client.status()
        board.unplug()
        board.plug_in()
        assert client.status().state == "on"
        board.unplug()
        with pytest.raises(LinkError, match="unplugged"):
            client.status()


@pytest.mark.parametrize(
    ("typed", "block", "greeting"),
    [
        ("", "", b""),
        ("erase_everything()", "", b""),
        ("", "if True:\n erase_everything()\n", b""),
        ("", "", b"\r\nAdafruit CircuitPython 9.2.8 on 2025-05-28\r\n>>> \x1b]0;REPL\x1b\\"),
    ],
)
def test_at_the_repl_it_says_so_and_runs_nothing(plug_in, typed, block, greeting):
    board = plug_in(FakeRepl, typed=typed)
    board.block, board.before_first_byte = block, greeting
    with pytest.raises(ReplError, match="REPL.*reset the board.*backlit flash"):
        Client(board.port).status()
    assert board.ran == []
    assert not set(board.received) & set(b"\x01\x02\x03\x04\x05")


@pytest.mark.parametrize(
    "ending", [b"MemoryError:\r\n>>> ", b"Press any key to enter the REPL. Use CTRL-D.\r\n"]
)
def test_firmware_that_ends_during_a_command(plug_in, ending):
    board = plug_in(save=lambda board: board.send(ending))
    with Client(board.port) as client, pytest.raises(ReplError):
        client.save()


def test_after_maintenance_no_command_reaches_the_repl(plug_in):
    def leave(board):
        board.send(b"ok\r\n")
        board.__class__, board.ran = FakeRepl, []

    board = plug_in(maintenance=leave)
    with Client(board.port) as client:
        client.command("maintenance")
        with pytest.raises(ReplError):
            client.status()
    assert board.ran == []


@pytest.mark.parametrize(
    "output",
    [b"x" * 999, b"line\r\n" * 99, b"! state=on\r\n" * 99, random.Random(1).randbytes(4000)],
    ids=["one line", "lines", "events", "binary"],
)
def test_endless_output_ends_in_a_short_clean_error(plug_in, output):
    board = plug_in(log=lambda board: board.flood(output))
    with pytest.raises(LinkError, match="no answer|without end") as failure:
        Client(board.port, timeout_s=0.4).log()
    assert str(failure.value).isprintable()
    assert len(str(failure.value)) < 800


def test_a_silent_device_times_out_as_the_environment_says(plug_in, monkeypatch):
    class Silent(FakeBoard):
        def take(self, character):
            pass

    monkeypatch.setenv("BACKLIT_TIMEOUT", "0,2s")
    with pytest.raises(LinkError, match="within 0.2 s.*BACKLIT_TIMEOUT"):
        Client(plug_in(Silent).port).status()


def test_a_second_client_waits_its_turn(plug_in):
    board = plug_in()
    with Client(board.port) as first:
        with pytest.raises(LinkError, match="another program"):
            Client(board.port, timeout_s=0.1).status()
        assert first.status().state == "on"
        threading.Timer(0.1, first.close).start()
        with Client(board.port) as second:
            assert second.status().state == "on"
