import sys

import pytest

from backlit_tools.boardfile import load_board, shipped_boards
from backlit_tools.sim.simulation import NoReplyError, Simulation


@pytest.fixture
def lit():
    simulation = Simulation(load_board("bd81a24"))
    simulation.command("on 40 0")
    simulation.wait(700)
    assert simulation.hardware.light > 0
    return simulation


@pytest.mark.parametrize("name", shipped_boards())
def test_every_board_boots_at_time_zero_with_its_pins_low(name):
    simulation = Simulation(load_board(name))
    assert simulation.now_us == 0
    assert set(simulation.pin_signals().values()) == {False}
    assert simulation.status()["state"] == "off"
    assert simulation.unasked[0].startswith("! boot")
    assert simulation.now_us < 20_000


def test_simulations_share_nothing(lit):
    other = Simulation(load_board("bd81a24"))
    other.command("set 7")
    other.command("save")
    assert (lit.status()["target"], other.status()["target"]) == ("40", "7")
    assert (lit.flash.writes, other.flash.writes) == (0, 1)
    assert other.hardware.light == 0
    assert "supervisor" not in sys.modules


@pytest.mark.parametrize("echo", ["on", "off"])
def test_echo_is_never_taken_for_a_reply(echo):
    simulation = Simulation(load_board("bd81a24"))
    simulation.command(f"echo {echo}")
    simulation.unasked.clear()
    for line in ("ok", "err value: typed", "! typed", "x" * 500):
        (reply,) = simulation.command(line)
        assert reply.startswith(("err command:", "err length:"))
    assert simulation.command("# nothing") == simulation.command("") == []
    assert simulation.unasked == []


def test_the_watchdog_resets_a_hung_loop_and_the_light_goes_out(lit):
    lit.hang()
    lit.wait(1950)  # it was last fed up to 40 ms before
    assert lit.hardware.light > 0
    lit.wait(50)
    assert (lit.watchdog_resets, lit.hardware.light) == (1, 0)
    assert lit.port.was_watchdog_reset


def test_flash_outlasts_resets_and_a_cut_write(lit):
    lit.command("save")
    lit.reset()
    assert lit.status()["target"] == "40"
    lit.command("set 9")
    lit.flash.cut_after_bytes = 5
    with pytest.raises(NoReplyError, match="restarted"):
        lit.command("save")
    assert lit.status()["target"] == "40"


def test_the_tick_counter_can_start_anywhere_and_jump():
    simulation = Simulation(load_board("bd81a24"), ticks_start_ms=2**29 - 5)
    simulation.wait(10)
    simulation.jump_ticks(1000)
    assert (simulation.port.ticks_ms(), simulation.now_us) == (1005, 10_000)


def test_output_waits_while_the_host_does_not_read(lit):
    lit.host_reads = False
    lit.send(b"status\r")
    lit.wait(50)
    assert not lit.terminal.lines
    lit.host_reads = True
    lit.wait(50)
    assert lit.terminal.lines[-1].startswith("ok state=on")


def test_an_ended_program_leaves_the_pins_floating_and_no_watchdog(lit):
    lit.interrupt()
    lit.wait(2500)
    assert set(lit.pin_signals().values()) == {None}
    assert (lit.watchdog_resets, lit.hardware.violations) == (0, [])
    with pytest.raises(NoReplyError, match="has ended"):
        lit.status()
    lit.reload()
    assert lit.status()["state"] == "off"
