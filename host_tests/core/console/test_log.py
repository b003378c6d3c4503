"""`log` and `watch`, and what is remembered through a reset."""

import pytest

from fault_rig import faults, has_risen, is_safe, log, record_pins, state, wait_for_fault
from rig import CHIPS, lit, say, simulate, variant, wait_for_state, wait_until


def entry_with(simulation, text):
    (line,) = [line for line in log(simulation) if text in line]
    seconds, *pairs = line.split()
    return float(seconds), dict(pair.split("=") for pair in pairs)


def locked(chip):
    simulation = lit(variant(chip, policy={"retries": 0, "boot": "on"}), 50)
    simulation.hardware.inject("vout-short")
    wait_for_state(simulation, "locked")
    simulation.hardware.repair()
    simulation.wait(5)
    return simulation


@pytest.mark.parametrize("chip", CHIPS)
def test_a_fault_is_logged_with_its_time_and_readings(chip):
    simulation = lit(chip, 100)
    hardware = simulation.hardware
    hardware.inject("short", 2, 3)
    wait_until(simulation, lambda: simulation.program.backlight.faults, 1000)
    now_s, pin_v, vout_v = simulation.now_us / 1e6, hardware.led_pin_v[1], hardware.vout_v
    hardware.repair()
    simulation.wait(300)
    seconds, pairs = entry_with(simulation, "fault=led-short:2")
    assert seconds == pytest.approx(now_s, abs=0.003)
    assert float(pairs["vout"]) == pytest.approx(vout_v, rel=0.02)
    assert 0.5 * pin_v < float(pairs["led2"]) < 1.05 * pin_v  # its filter lags
    assert float(pairs["led2"]) > float(pairs["healthy"]) + 3


def test_the_log_is_bounded_and_keeps_the_newest_in_order():
    simulation = simulate("bd81a24")
    lengths = []
    for _ in range(2):
        for _ in range(60):
            for volts in (3, 12):
                simulation.hardware.set_supply(volts)
                simulation.wait(25)
        lines = log(simulation)
        lengths.append(len(lines))
    times_s = [float(line.split()[0]) for line in lines]
    assert 0 < lengths[0] == lengths[1] < 120
    assert times_s == sorted(times_s)
    assert times_s[-1] == pytest.approx(simulation.now_us / 1e6, abs=0.2)


def test_the_log_keeps_time_for_weeks_and_outlasts_clear():
    simulation = simulate("bd81a24")
    for _ in range(30):
        simulation.jump_ticks(86_400_000)
        simulation.wait(20)
    simulation.hardware.set_supply(3)
    wait_for_fault(simulation)
    say(simulation, "clear")
    assert entry_with(simulation, "fault=supply-low")[0] == pytest.approx(30 * 86_400, abs=1)


def test_a_missing_reading_is_not_logged_as_a_voltage():
    simulation = lit("bd81a24", 50)
    simulation.hardware.inject("adc-gone")
    simulation.wait(100)
    simulation.hardware.inject("vout-short")
    simulation.wait(300)
    assert entry_with(simulation, "fault=driver")[1].get("vout", "unknown") == "unknown"


def test_watch_streams_states_and_faults_in_order_until_it_is_turned_off():
    simulation = simulate("bd81a24")
    simulation.wait(100)
    simulation.unasked.clear()
    say(simulation, "watch on", "on 50 0")
    simulation.wait(400)
    simulation.hardware.inject("ground", 4)
    simulation.wait(600)
    told = [line for line in simulation.unasked if line != "! state=waiting"]
    assert told == ["! state=starting", "! state=on", "! fault=led-ground:4", "! state=locked"]

    simulation.unasked.clear()
    say(simulation, "watch off", "clear")
    wait_for_state(simulation, "locked")
    say(simulation, "watch on")
    simulation.wait(100)
    assert simulation.unasked == []


@pytest.mark.parametrize("restart", ["reset", "power_cycle"])
@pytest.mark.parametrize("chip", CHIPS)
def test_a_lock_out_and_its_reason_outlast_a_restart(chip, restart):
    simulation = locked(chip)
    changes = record_pins(simulation)
    for _ in range(2):
        getattr(simulation, restart)()
        simulation.wait(3000)
        assert (state(simulation), faults(simulation)) == ("locked", {"vout-short"})
        assert any("vout-short" in line for line in log(simulation))
    assert simulation.command("on")[0].startswith("err locked:")
    assert not has_risen(changes)
    assert simulation.flash.writes == 1


def test_a_cleared_lock_out_stays_cleared_and_its_reason_stays_in_the_log():
    simulation = locked("bd81a24")
    say(simulation, "clear")
    simulation.wait(20)
    simulation.power_cycle()
    wait_for_state(simulation, "on")
    assert faults(simulation) == set()
    assert any("vout-short" in line for line in log(simulation))


def test_a_lock_out_remembers_its_string():
    simulation = lit("bd81a24", 50)
    simulation.hardware.inject("ground", 3)
    wait_for_state(simulation, "locked")
    simulation.wait(5)
    simulation.power_cycle()
    assert faults(simulation) == {"led-ground:3"}


@pytest.mark.parametrize("chip", CHIPS)
def test_a_hang_ends_in_a_watchdog_reset_that_a_power_cycle_does_not_forget(chip):
    simulation = lit(chip, 90)
    assert not any("watchdog" in line for line in log(simulation))
    simulation.hang()
    wait_until(simulation, lambda: simulation.watchdog_resets, 2001)
    assert is_safe(simulation)
    simulation.wait(50)
    assert any("watchdog" in line for line in log(simulation))
    simulation.power_cycle()
    assert any("watchdog" in line for line in log(simulation))
    assert state(simulation) == "off"
    assert not simulation.hardware.violations
