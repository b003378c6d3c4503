"""What goes wrong with flash, the watchdog, the console and the clock."""

from statistics import mean

import pytest

from backlit_tools.sim.simulation import NoReplyError
from fault_rig import faults, has_risen, is_safe, pass_quickly, record_enable, record_pins
from rig import CHIPS, lit, say, simulate, wait_for_state, wait_until

TICKS_RANGE_MS = 1 << 29  # on both runtimes
RECORD_BYTES = 32


@pytest.mark.parametrize("chip", CHIPS)
def test_the_level_survives_a_power_cut(chip):
    simulation = lit(chip, 80)
    say(simulation, "set 37")
    simulation.wait(5300)
    simulation.power_cycle()
    assert simulation.status()["target"] == "37"
    say(simulation, "on")
    wait_for_state(simulation, "on")
    simulation.wait(300)
    assert simulation.status()["level"] == "37"


@pytest.mark.parametrize("trouble", ["low supply", "open string", "lost ADC", "lock-out"])
def test_the_level_is_saved_while_a_fault_is_listed(trouble):
    simulation = lit("bd81a24", 80)
    if trouble == "low supply":
        simulation.hardware.set_supply(3)
    else:
        injection = {"open string": ("open", 2), "lost ADC": ("adc-gone",)}
        simulation.hardware.inject(*injection.get(trouble, ("ground", 2)))
    simulation.wait(1000)
    assert faults(simulation)
    say(simulation, "set 37")
    simulation.wait(300)
    pass_quickly(simulation, 70)
    simulation.power_cycle()
    assert simulation.status()["target"] == "37"


@pytest.mark.parametrize("boot", ["off", "last"])
def test_a_thousand_changes_and_an_idle_hour_cost_two_writes_at_most(boot):
    simulation = lit("bd81a24", 50)
    say(simulation, f"boot {boot}", "echo off")
    for change in range(1000):
        say(simulation, ("off 0", "on")[change // 100 % 2] if change % 100 == 0 else "set +0.03 0")
        simulation.jump_ticks(55)
        simulation.wait(3)
    target = simulation.status()["target"]
    pass_quickly(simulation, 3600)
    assert 1 <= simulation.flash.writes <= 2
    simulation.power_cycle()
    assert simulation.status()["target"] == target


def test_changes_with_pauses_between_them_cost_one_write_a_minute():
    simulation = lit("bd81a24", 50)
    for level in range(30):
        say(simulation, f"set {level + 1} 0")
        pass_quickly(simulation, 6)
    assert 1 <= simulation.flash.writes <= 3


@pytest.mark.parametrize("cut_after_bytes", range(RECORD_BYTES + 1))
def test_a_write_cut_at_any_byte_leaves_the_old_or_the_new_settings(cut_after_bytes):
    simulation = simulate("bd9420f")
    say(simulation, "set 20", "zone 2 5", "save", "set 70", "zone 3 1")
    simulation.flash.cut_after_bytes = cut_after_bytes
    with pytest.raises(NoReplyError):
        simulation.command("save")
    status = simulation.status()
    assert (status["target"], status["zones"]) in {("20", "20,5,20"), ("70", "70,70,1")}

    say(simulation, "set 33", "save")
    simulation.power_cycle()
    assert simulation.status()["target"] == "33"


@pytest.mark.parametrize("way_out", ["maintenance", "Ctrl-C"])
@pytest.mark.parametrize("chip", CHIPS)
def test_the_watchdog_leaves_a_long_upload_alone(chip, way_out):
    simulation = lit(chip, 90)
    if way_out == "maintenance":
        say(simulation, "maintenance")
    else:
        simulation.interrupt()
    assert is_safe(simulation)
    changes = record_pins(simulation)
    simulation.wait(20_000)
    assert simulation.has_ended
    assert simulation.watchdog_resets == 0
    assert not has_risen(changes)
    assert simulation.hardware.light == 0
    assert not simulation.hardware.violations


def test_maintenance_ends_even_if_nobody_reads_its_reply():
    simulation = lit("bd81a24", 90)
    simulation.host_reads = False
    simulation.send(b"help\r" * 5 + b"maintenance\r")
    wait_until(simulation, lambda: simulation.has_ended, 2000)
    simulation.wait(5000)
    assert simulation.watchdog_resets == 0


def response_ms(chip, host_reads, delay_ms):
    simulation = lit(chip, 50)
    say(simulation, "watch on")
    simulation.host_reads = host_reads
    simulation.send(b"status\r" * 40)
    simulation.wait(500 + delay_ms)
    _, falls = record_enable(simulation)
    start_ms = simulation.now_us / 1000
    simulation.hardware.inject("vout-short")
    wait_until(simulation, lambda: falls, 1000)
    return falls[0] - start_ms


@pytest.mark.parametrize("chip", CHIPS)
def test_a_host_that_stops_reading_does_not_slow_the_response_to_a_fault(chip):
    def mean_ms(host_reads):
        """Over one scan of the taps, as the response depends on where in it the fault falls."""
        return mean(response_ms(chip, host_reads, delay_ms) for delay_ms in (0, 2, 4, 6))

    assert mean_ms(False) <= mean_ms(True) + 3


@pytest.mark.parametrize("chip", CHIPS)
def test_a_host_that_stops_reading_loses_whole_lines_and_is_told_how_many(chip):
    simulation = lit(chip, 50)
    say(simulation, "echo off", "watch on")
    info = simulation.command("info")[0]
    simulation.unasked.clear()
    simulation.host_reads = False
    simulation.send(b"info\r" * 100)
    simulation.wait(500)
    simulation.hardware.inject("short", 2, 4)
    wait_until(simulation, lambda: simulation.program.backlight.faults, 150)
    simulation.wait(100)
    simulation.host_reads = True
    simulation.wait(500)

    assert set(simulation.terminal.lines) == {info}
    assert set(simulation.unasked) <= {"! fault=led-short:2"}
    received = len(simulation.terminal.lines) + len(simulation.unasked)
    dropped = int(simulation.command("stats")[0].partition("dropped=")[2].split()[0])
    assert dropped > 0
    assert received + dropped == 101
    assert simulation.watchdog_resets == 0


def play(simulation):
    """Every pin change of a start, a fade, a stop and a restart, timed from the first command."""
    changes = record_pins(simulation)
    start_ms = simulation.now_us / 1000
    for line, ms in (("on 60 300ms", 600), ("off 0", 1), ("on 20 100ms", 3200)):
        say(simulation, line)
        simulation.wait(ms)
    assert simulation.status()["level"] == "20"
    assert faults(simulation) == set()
    assert not simulation.hardware.violations
    return [(round(ms - start_ms, 3), pin, getattr(s, "high_ns", s)) for ms, pin, s in changes]


def rested(chip, ticks_start_ms):
    simulation = simulate(chip, ticks_start_ms=ticks_start_ms)
    simulation.wait(3000)
    return simulation


@pytest.mark.parametrize("chip", CHIPS)
def test_the_wrap_of_the_tick_counter_changes_no_fade_and_no_discharge(chip):
    fresh = play(rested(chip, 0))
    for wrap_ms in (150, 604):  # in the fade, and in the discharge
        assert play(rested(chip, TICKS_RANGE_MS - 3000 - wrap_ms)) == fresh


@pytest.mark.parametrize("chip", CHIPS)
def test_days_spent_off_change_nothing(chip):
    def after(idle_ms):
        simulation = lit(chip, 50)
        say(simulation, "save", "off 0")
        simulation.wait(3000)
        for _ in range(400):
            simulation.jump_ticks(idle_ms // 400)
            simulation.wait(1)
        simulation.wait(100)
        start_ms = simulation.now_us / 1000
        rises, falls = record_enable(simulation)
        play(simulation)
        return [ms - start_ms for ms in rises + falls]

    fresh = after(0)
    for share_of_range in (0.6, 1.0):
        assert after(int(share_of_range * TICKS_RANGE_MS)) == pytest.approx(fresh, abs=10)
