"""A tty with echo on sends all that the board says back to it. These tests use real ones."""

import contextlib
import os
import shlex
import subprocess
import time
from collections import deque

import pytest

from backlit_tools.sim.terminal import is_closing
from rig import lit, simulate, variant
from served import simulator

# Arguments to `stty`. Each makes something else of the CR LF that ends the board's lines.
ECHOING = ("sane", "sane -icrnl", "sane -opost", "sane igncr", "sane -icrnl -echoctl", "raw echo")
SILENT = ("raw -echo", "sane -echo")
BOARD = variant("bd81a24", taps=None, pins={"sda": None, "scl": None})


def drain(descriptor):
    data = b""
    with contextlib.suppress(BlockingIOError):
        while block := os.read(descriptor, 4096):
            data += block
    return data


class Tty:
    """A kernel tty in simulated time, with `cat` reading it and a delay on the way to the board."""

    def __init__(self, settings, delay_ms, bytes_per_ms):
        self.simulation = simulate(BOARD)
        self.simulation.wait(5)
        self.said = bytearray()
        self.board_end, self.host_end = os.openpty()
        subprocess.run(["stty", *settings.split()], stdin=self.host_end, check=True)
        os.set_blocking(self.board_end, False)
        os.set_blocking(self.host_end, False)
        self._on_the_way = deque([b""] * delay_ms)
        self._bytes_per_ms = bytes_per_ms
        self._passed = 0
        self.simulation.output_listeners.append(self.said.extend)

    def write(self, data, ms=0):
        os.write(self.host_end, data)
        self.wait(ms)

    def wait(self, ms):
        for _ in range(ms):
            fresh = self.said[self._passed : self._passed + self._bytes_per_ms]
            self._passed += os.write(self.board_end, fresh)
            drain(self.host_end)
            self._on_the_way.append(drain(self.board_end))
            if arrived := self._on_the_way.popleft():
                self.simulation.send(arrived)
            self.simulation.wait(1)

    def closings(self):
        """The first word of each closing line, once the exchange has died out."""
        for _ in range(20):
            length = len(self.said)
            self.wait(100 + len(self._on_the_way))
            if length == len(self.said) == self._passed:
                return [
                    line.split()[0] for line in self.said.decode().splitlines() if is_closing(line)
                ]
        raise AssertionError(f"it goes on: {self.said[-200:]}")

    def target(self):
        return self.simulation.status()["target"]


@pytest.fixture
def open_tty():
    opened = []

    def open_(settings="sane", delay_ms=1, bytes_per_ms=1000):
        opened.append(Tty(settings, delay_ms, bytes_per_ms))
        return opened[-1]

    yield open_
    for tty in opened:
        os.close(tty.board_end)
        os.close(tty.host_end)


@pytest.mark.parametrize(("delay_ms", "bytes_per_ms"), [(0, 1000), (16, 1000), (1, 3)])
@pytest.mark.parametrize("settings", ECHOING)
def test_each_command_runs_once(open_tty, settings, delay_ms, bytes_per_ms):
    tty = open_tty(settings, delay_ms, bytes_per_ms)
    for count in (1, 2):
        tty.write(b"set +5\n")
        assert tty.closings() == ["ok"] * count
    tty.write(b"nonsense\n")
    assert tty.closings() == ["ok", "ok", "err"]
    assert tty.target() == "60"


@pytest.mark.parametrize("settings", ["sane", "sane -icrnl", "raw echo"])
@pytest.mark.parametrize(
    ("typed", "closings"),
    [
        *((line, ["ok"]) for line in ("status", "help", "help on", "log", "selftest", "info")),
        *((line, ["err"]) for line in ("set", "set 500", "caf\xe9", "set +5".ljust(130))),
        *((line, []) for line in ("", "# off", "\n\n# a\n# b")),
        ("SET\t+0 # 2^3", ["ok"]),
        ("# first\nhelp\nlog\nstatus\nwhat", ["ok", "ok", "ok", "err"]),
        ("echo off\nhelp\nwhat", ["ok", "ok", "err"]),
        ("watch on\non\nlog", ["ok", "ok", "ok"]),
    ],
)
def test_nothing_that_the_board_says_is_taken_for_a_command(open_tty, settings, typed, closings):
    tty = open_tty(settings)
    tty.simulation.wait(300)
    tty.write(typed.encode() + b"\n", 1500 if typed == "selftest" else 300 * ("watch" in typed))
    assert tty.closings() == closings
    tty.write(b"set +1\n")
    assert tty.closings() == [*closings, "ok"]
    assert tty.target() == "51"


@pytest.mark.parametrize("gap_ms", [0, 5, 30, 100])
@pytest.mark.parametrize("ending", [b"\n", b"\r", b"\r\n", b"\n\n"])
@pytest.mark.parametrize("settings", ["sane", *SILENT])
def test_a_script_that_repeats_a_command_has_it_run_each_time(open_tty, settings, ending, gap_ms):
    tty = open_tty(settings)
    for _ in range(4):
        tty.write(b"set +5" + ending, gap_ms)
    assert tty.closings() == ["ok"] * 4
    assert tty.target() == "70"


def test_a_long_script_runs_once_though_its_echo_queues_up_behind_it(open_tty):
    tty = open_tty()
    tty.write(b"set +0.5\nset +0.25\nstatus\n" * 25)
    assert tty.closings() == ["ok"] * 75
    assert tty.target() == "68.75"


@pytest.mark.parametrize("lines_back", [0, 2, 9, 22])
def test_off_gets_through_between_the_lines_of_a_reply(lines_back):
    simulation = lit(BOARD, 50)
    simulation.send(b"help\r\n")
    simulation.wait(30)
    coming_back = [line.encode() + b"\r\n\r\n" for line in simulation.terminal.lines]
    coming_back.insert(lines_back, b"off 0\r\n")
    simulation.send(b"".join(coming_back))
    simulation.wait(200)
    assert [line for line in simulation.terminal.lines if is_closing(line)] == ["ok", "ok"]
    assert simulation.status()["state"] == "off"


def test_a_line_that_was_edited_runs_once(open_tty):
    tty = open_tty()
    tty.write(b"set +1\x7f5\n")
    assert tty.closings().count("ok") == 1
    assert tty.target() == "55"


@pytest.mark.parametrize(
    "parts", [[b"set", b" +5", b"\n"], [bytes([code]) for code in b"set +5\n"]]
)
@pytest.mark.parametrize("settings", ["sane", "raw echo", "raw -echo"])
def test_a_line_that_comes_in_parts_runs_once(open_tty, settings, parts):
    tty = open_tty(settings)
    for part in parts:
        tty.write(part, 80)
    assert tty.closings() == ["ok"]
    assert tty.target() == "55"


def test_an_echo_that_comes_very_late_still_dies_out(open_tty):
    tty = open_tty(delay_ms=300)
    tty.write(b"set +5\n", 400)
    assert tty.closings() == ["ok"]


def test_a_terminal_that_takes_over_the_port_gets_its_echo_at_once(open_tty):
    tty = open_tty()
    tty.write(b"set +5\n", 20)
    del tty.said[:]
    tty.simulation.send(b"?probe\r")
    tty.simulation.wait(100)
    assert tty.said.startswith(b"?probe\r\nerr command")


@pytest.mark.parametrize(("ending", "gap_ms"), [(b"\r", 0), (b"\n", 0), (b"\r\n", 50)])
def test_a_repeated_command_is_not_kept_waiting(ending, gap_ms):
    simulation = simulate(BOARD)
    for count in range(1, 5):
        simulation.wait(gap_ms)
        simulation.send(b"set +5" + ending)
        simulation.wait(8)
        assert list(simulation.terminal.lines).count("ok") == count


def test_a_fast_script_with_cr_lf_waits_only_once():
    simulation = simulate(BOARD)
    for count in range(1, 21):
        simulation.send(b"status\r\n")
        while sum(map(is_closing, simulation.terminal.lines)) < count:
            simulation.wait(1)
    assert simulation.now_us < (40 + 20 * 5) * 1000


def test_a_person_who_types_ok_is_answered():
    assert simulate(BOARD).command("ok")[0].startswith("err command")


def test_cat_and_echo_in_a_shell(tmp_path):
    heard = tmp_path / "heard"
    with simulator("bd81a24") as path, heard.open("wb") as output:
        port = os.open(path, os.O_RDONLY | os.O_NOCTTY)
        subprocess.run(["stty", "sane"], stdin=port, check=True)
        with subprocess.Popen(["cat"], stdin=port, stdout=output) as cat:
            try:
                for count, line in enumerate(("on 40", "set +5", "set +5", "off 0", "status"), 1):
                    subprocess.run(f"echo '{line}' > {shlex.quote(path)}", shell=True, check=True)
                    deadline = time.monotonic() + 10
                    while heard.read_text().count("ok") < count and time.monotonic() < deadline:
                        time.sleep(0.02)
                    time.sleep(0.2)
            finally:
                cat.kill()
                os.close(port)
    closings = [line for line in heard.read_text().splitlines() if is_closing(line)]
    assert closings[:-1] == ["ok"] * 4
    assert closings[-1].startswith("ok state=off level=0 target=50 ")
