"""The console on a UART, beside the one on USB."""

import pytest

from backlit_tools.sim.terminal import is_closing
from rig import say, simulate, variant, wait_for_state


def with_uart(baud=115200):
    simulation = simulate(variant("bd81a24", control={"tx": "GP12", "rx": "GP13", "baud": baud}))
    assert over_uart(simulation, b"", 60) == b"! boot firmware=0.1.0 chip=BD81A24\r\n"
    return simulation


def over_uart(simulation, data, ms=60):
    simulation.wires.uart.send(data)
    simulation.wait(ms)
    return simulation.wires.uart.take_output()


def test_each_reply_goes_to_whoever_asked():
    simulation = with_uart()
    assert over_uart(simulation, b"set 12\r") == b"set 12\r\nok\r\n"
    assert not simulation.terminal.lines
    assert simulation.status()["target"] == "12"
    assert over_uart(simulation, b"") == b""


def test_each_has_its_own_line_echo_and_watch():
    simulation = with_uart()
    assert over_uart(simulation, b"echo off\rwatch on\rset 1") == b"echo off\r\nok\r\nok\r\n"
    simulation.send(b"on 70\r")
    wait_for_state(simulation, "on")
    assert over_uart(simulation, b"2\r").endswith(b"! state=on\r\nok\r\n")
    assert list(simulation.terminal.lines) == ["on 70", "ok"] and len(simulation.unasked) == 1
    assert simulation.status()["target"] == "12"


def test_a_slow_line_loses_nothing_and_does_not_hold_up_usb():
    simulation = with_uart(9600)
    heard = over_uart(simulation, b"help\r", 100)
    start_us = simulation.now_us
    expected = simulation.command("help")
    assert simulation.now_us - start_us < 30_000
    heard += over_uart(simulation, b"", 1300)
    assert heard.decode().splitlines() == ["help", *expected]


def test_a_usb_host_that_has_stopped_reading_does_not_hold_up_the_uart():
    simulation = with_uart()
    simulation.host_reads = False
    simulation.send(b"help\r" * 10)
    assert over_uart(simulation, b"set 12\r", 10) == b"set 12\r\nok\r\n"


@pytest.mark.parametrize("baud", [9600, 115200])
def test_a_host_that_echoes_has_each_command_run_once(baud):
    simulation = with_uart(baud)
    heard, returned = b"", b"set +5\r\n"
    for _ in range(400):
        fresh = over_uart(simulation, returned, 1)
        heard += fresh
        returned = fresh.replace(b"\r", b"\n").replace(b"\n", b"\r\n")  # as a Linux tty does
    assert heard == b"set +5\r\nok\r\n"
    assert simulation.status()["target"] == "55"


def test_only_one_selftest_runs_at_a_time():
    simulation = with_uart()
    over_uart(simulation, b"selftest\r", 20)
    assert simulation.command("selftest")[0].startswith("err state: the other console")
    say(simulation, "set 30")
    lines = over_uart(simulation, b"", 1800).decode().splitlines()
    assert "driver pass" in lines and list(filter(is_closing, lines)) == ["ok"]


def test_maintenance_works_over_the_uart():
    simulation = with_uart()
    assert over_uart(simulation, b"maintenance\r") == b"maintenance\r\nok\r\n"
    assert simulation.has_ended
