"""`monitor` and `console`, run on a terminal of their own."""

import os
import select
import signal
import subprocess
import termios
import time

import pytest

from client.fake_board import REPLIES
from served import BACKLIT


class Terminal:
    def __init__(self, *arguments):
        self._keyboard, self._screen = os.openpty()
        self._settings = termios.tcgetattr(self._screen)
        self._unread = b""
        self._process = subprocess.Popen(
            [*BACKLIT, *arguments],
            **dict.fromkeys(["stdin", "stdout", "stderr"], self._screen),
            env=os.environ | {"TERM": "xterm", "COLUMNS": "100", "LINES": "30"},
            # A test run started in the background hands down an ignored SIGINT.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._process.kill()
        self._process.wait()
        os.close(self._keyboard)
        os.close(self._screen)

    def type(self, text):
        os.write(self._keyboard, text.encode())

    def expect(self, text):
        deadline = time.monotonic() + 60
        while text.encode() not in self._unread:
            assert time.monotonic() < deadline, self._unread[-3000:].decode(errors="replace")
            if select.select([self._keyboard], [], [], 0.1)[0]:
                self._unread += os.read(self._keyboard, 65536)
        self._unread = self._unread.partition(text.encode())[2]

    def interrupt(self):
        # readline misses a signal that comes between its prompt and its wait for a key.
        time.sleep(0.3)
        self._process.send_signal(signal.SIGINT)

    def ends_cleanly(self):
        return self._process.wait(60) == 0 and termios.tcgetattr(self._screen) == self._settings


def test_the_monitor_follows_the_board_shares_it_and_outlasts_it(backlit, plug_in):
    board = plug_in()
    with Terminal("monitor", "--port", board.port) as terminal:
        terminal.expect("String 4")
        assert backlit("set", "5", "--port", board.port) == (0, "ok\n", "")
        board.unplug()
        terminal.expect("Waiting for the board")
        board.replies["status"] = "ok state=on level=5 target=5 faults=led-short:2"
        board.plug_in()
        terminal.expect("LEDs shorted")
        terminal.interrupt()
        terminal.expect("\x1b[?25h")  # the cursor is back
        terminal.expect("\x1b[?1049l")  # and the user's own screen
        assert terminal.ends_cleanly()


def test_the_monitor_draws_each_string_to_scale_and_names_its_fault(backlit, plug_in):
    board = plug_in(
        status="ok state=on level=40 target=40 faults=led-open:3,adc zones=40,10",
        taps="ok led1=2.00 led2=1.00 led3=0.00 led4=unknown vout=24.2",
        info=REPLIES["info"].replace("Bench board", r"[/x] \x1b[2J").replace("gs=4", "gs=5"),
    )
    status, output, _ = backlit("monitor", "--port", board.port)
    rows = [line for line in output.splitlines() if "String" in line]
    lengths = [row.count("■") for row in rows]
    assert status == 0
    assert lengths[0] > 20
    assert lengths[1:] == [round(lengths[0] / 2), 0, 0, 0]
    assert ["open" in row for row in rows] == [False, False, True, False, False]
    assert "unknown" in rows[3]
    assert "no tap" in rows[4]
    for text in (r"[/x] \x1b[2J", "Zone 2", "VOUT 24.20 V", "Faults: led-open:3, adc"):
        assert text in output


def test_the_monitor_shows_heat_and_owns_up_to_feeding_the_timeout(backlit, plug_in):
    board = plug_in(
        status="ok state=on level=0 target=40 faults=hot source=knob temperature=91.5 limit=0",
        info=REPLIES["info"] + " timeout=30",
    )
    output = backlit("monitor", "--port", board.port)[1]
    for text in ("set by knob", "Heat limit", "NTC 91.5 °C", "too hot", "30 s timeout"):
        assert text in output
    output = backlit("monitor", "--port", plug_in().port)[1]
    assert not any(text in output for text in ("set by", "Heat", "timeout"))


@pytest.mark.parametrize("leave", [Terminal.interrupt, lambda terminal: terminal.type("\x04")])
def test_the_console_shows_events_reconnects_and_leaves_the_firmware_running(plug_in, leave):
    board = plug_in()
    with Terminal("console", "--port", board.port) as terminal:
        terminal.expect("> ")
        terminal.type("sta")
        terminal.expect("sta")
        board.send(b"! fault=adc\r\n")
        terminal.expect("! fault=adc\r\n> sta")
        terminal.type("tus\r")
        terminal.expect("ok state=on")
        board.unplug()
        terminal.expect("unplugged")
        board.plug_in()
        terminal.expect("connected again")
        terminal.type("nonesuch\r")
        terminal.expect("err command")
        terminal.expect("> ")
        leave(terminal)
        assert terminal.ends_cleanly()
    assert board.ran == ["info", "status"]
    assert not set(board.received) & set(b"\x03\x04")
