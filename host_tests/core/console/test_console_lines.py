"""The console byte by byte: line endings, editing, echo, length, floods and a host that stalls."""

import pytest

from backlit_tools.sim.terminal import is_closing, parse_pairs
from core.probes import Scope
from rig import lit, say, simulate, wait_until


@pytest.fixture
def simulation():
    simulation = simulate("bd81a24")
    simulation.wait(10)
    return simulation


def exchange(simulation, data):
    """Send bytes, and return all that comes back."""
    output = bytearray()
    simulation.output_listeners.append(output.extend)
    simulation.send(data)
    wait_until(simulation, lambda: not simulation.unread_bytes)
    simulation.wait(50)
    simulation.output_listeners.pop()
    return bytes(output)


@pytest.mark.parametrize("ending", [b"\r", b"\n", b"\r\n", b"\r\0", b"\r\0\n"])
def test_each_line_ending_ends_one_line(simulation, ending):
    typed = b"set 1" + ending + b"set +2" + ending
    assert exchange(simulation, typed) == b"set 1\r\nok\r\nset +2\r\nok\r\n"
    assert simulation.status()["target"] == "3"


def test_a_line_ending_may_arrive_in_two_parts(simulation):
    assert exchange(simulation, b"set 1\r") + exchange(simulation, b"\n") == b"set 1\r\nok\r\n"


def test_nothing_happens_until_the_line_ends(simulation):
    assert exchange(simulation, b"on 50") == b"on 50"
    assert simulation.hardware.light == 0


@pytest.mark.parametrize(
    "typed",
    [
        b"SET 12",
        b"  sEt    12   ",
        b"set\t12\t0",
        b"set 12 # and 99",
        b"set 12#99",
        "set 12 # Büro, 5 µs".encode(),
        b"set 19\x082",
        b"set 19\x7f2",
        b"\x08\x08\x08set 12",
        b"off\x08\x08\x08\x08\x08set 12",
        b"set 12".ljust(120),
        b"\0se\0t 12\0",
        b"on 99\x15set 12",
        b"x" * 300 + b"\x15set 12",
        b"set 1 # x\x08\x08\x08\x082",
        b"\x1b[200~set 12\x1b[201~",  # a bracketed paste
        b"set\x1b[B\x1b[C\x1b[D\x1bOD\x1b[1;5C\x1b[3~\x1bOP 12",  # keys that do nothing
        b"\x1b[I\x1b[24;80R\x1b[?1;2c\x1b(Bset 12",  # a terminal's own reports
        b"\x1b]11;rgb:0/0/0\x07set\x1bP1$r0m\x1b\\ 12",
        b"set 12".ljust(120, b"x") + b"\x08" * 114,
    ],
)
def test_ways_to_type_the_same_command(simulation, typed):
    assert exchange(simulation, typed + b"\r").endswith(b"\r\nok\r\n")
    assert simulation.status()["target"] == "12"


def test_backspace_rubs_out_on_the_screen(simulation):
    assert exchange(simulation, b"ab\x7f\x7f\x7f") == b"ab\b \b\b \b"


def test_ctrl_u_rubs_out_the_whole_line(simulation):
    assert exchange(simulation, b"on 9\x15\x15") == b"on 9" + b"\b \b" * 4


@pytest.mark.parametrize("up", [b"\x1b[A", b"\x1bOA"])
def test_up_recalls_the_last_line_for_editing(simulation, up):
    assert exchange(simulation, up) == b""
    exchange(simulation, b"set +5\r\r# a comment\r" + b"x" * 130 + b"\r")
    assert exchange(simulation, b"of" + up) == b"of\b \b\b \bset +5"
    assert exchange(simulation, b"\r" + up + b"\x7f1\r").count(b"ok") == 2
    assert simulation.status()["target"] == "61"


@pytest.mark.parametrize(
    "junk",
    [
        b"~\x00x\xf0~~\x00x\xf0~",  # as ModemManager probes
        *(b"AT", b"+++", b"s \xf0", b"#\x01", b"\xff" * 500, b"set 1".ljust(200)),
        *(b"\x1b", b"\x1b[", b"\xf0\x1b]0;", b"\xfe\x1b[1;"),
    ],
)
def test_junk_with_no_line_end_does_not_spoil_a_later_command(simulation, junk):
    exchange(simulation, junk)
    simulation.wait(1100)
    assert exchange(simulation, b"set 12\r").splitlines()[-2:] == [b"set 12", b"ok"]


@pytest.mark.parametrize(
    "parts",
    [
        (b"s", b"e", b"t 1", b"2"),
        (b"sez", b"\x7f", b"t 12"),
        ("set 12 # schön".encode(), b" on 90"),
        (b"set 1\xfc\x7f", b"2"),
    ],
)
def test_a_slow_typist_loses_nothing(simulation, parts):
    for part in parts:
        exchange(simulation, part)
        simulation.wait(1100)
    assert exchange(simulation, b"\r") == b"\r\nok\r\n"
    assert simulation.status()["target"] == "12"


def test_enter_alone_moves_the_cursor_down(simulation):
    simulation.wait(200)
    assert exchange(simulation, b"\r") == b"\r\n"


def test_blank_lines_and_comments_get_no_reply(simulation):
    say(simulation, "echo off")
    assert exchange(simulation, b"\r\n\r   \n\t\r# on\r  #\n\n") == b""


def test_echo_can_be_switched_off_and_on(simulation):
    assert exchange(simulation, b"echo off\r") == b"echo off\r\nok\r\n"
    assert exchange(simulation, b"set 1\x082\r") == b"ok\r\n"
    assert exchange(simulation, b"echo on\rset 2\r") == b"ok\r\nset 2\r\nok\r\n"


def test_echo_never_repeats_a_terminal_escape(simulation):
    output = exchange(simulation, b"\x1b[2J\x9b\x07\x00\r")
    assert all(32 <= byte < 127 for byte in output.replace(b"\r\n", b""))


def test_the_tail_of_a_long_line_is_not_taken_for_a_command(simulation):
    say(simulation, "echo off")
    replies = exchange(simulation, b" " * 120 + b"on 100\rset 7\r").splitlines()
    assert [reply.split(b":")[0] for reply in replies] == [b"err length", b"ok"]
    assert simulation.status()["state"] == "off"


@pytest.mark.parametrize("echo", ["on", "off"])
def test_a_flood_is_answered_in_order_with_one_closing_line_each(simulation, echo):
    say(simulation, f"echo {echo}", "watch on", "on 0")
    typed = b"set +1\nstatus\nhelp\nnonsense\n\nlog\ntaps\n" * 40
    lines = exchange(simulation, typed).decode().splitlines()
    closings = [line for line in lines if is_closing(line)]
    assert len(closings) == 6 * 40
    assert [parse_pairs(line)["target"] for line in closings[1::6]] == [*map(str, range(1, 41))]
    assert all(line.startswith("err command") for line in closings[3::6])
    assert not any("! " in line[1:] for line in lines)


def test_news_never_lands_inside_a_half_typed_line(simulation):
    say(simulation, "watch on", "on 50 0")
    output = exchange(simulation, b"set 4")
    simulation.output_listeners.append((later := bytearray()).extend)
    simulation.wait(1000)
    lines = (output + later).decode().splitlines()
    assert "! state=on" in lines and not any("!" in line[1:] for line in lines)
    assert exchange(simulation, b"0\r").endswith(b"ok\r\n")
    assert simulation.status()["target"] == "40"


def test_a_flood_does_not_slow_a_fade():
    simulation = lit("bd81a24", 10)
    scope = Scope(simulation)
    say(simulation, "set 100 200ms")
    simulation.send(b"help\rstatus\r" * 200)
    simulation.wait(210)
    assert simulation.unread_bytes > 0
    assert scope.lights == sorted(scope.lights) and scope.lights[-1] == pytest.approx(1, rel=0.01)


def test_off_works_when_the_host_has_stopped_reading():
    simulation = lit("bd81a24", 50)
    simulation.host_reads = False
    simulation.send(b"help\r" * 20 + b"off 0\r")
    wait_until(simulation, lambda: simulation.hardware.light == 0, 1000)
    simulation.host_reads = True
    simulation.wait(100)
    assert int(parse_pairs(simulation.command("stats")[-1])["dropped"]) > 0
    assert simulation.watchdog_resets == 0
