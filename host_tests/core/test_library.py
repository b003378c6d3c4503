"""The Backlight class, ticked from a user's own loop with no console, watchdog or settings."""

from types import SimpleNamespace

import pytest

from backlit.backlight import Backlight
from backlit_tools.sim import simulation as simulation_module
from core.probes import cie1931, duties, lightness
from rig import CHIPS, simulate, variant, wait_for_state


@pytest.fixture
def own_loop(monkeypatch):
    """Boots a board whose whole program is a loop round `Backlight.tick`."""

    def program(values, port):
        backlight = Backlight(values, port)
        return SimpleNamespace(backlight=backlight, tick=lambda: backlight.tick() or True)

    def boot(board):
        simulation = simulate(board)
        return simulation, simulation.program.backlight

    monkeypatch.setattr(simulation_module, "Program", program)
    return boot


def switch_on(simulation, level):
    simulation.program.backlight.on(level, fade_ms=0)
    wait_for_state(simulation, "on")
    simulation.wait(150)


@pytest.mark.parametrize("chip", CHIPS)
def test_it_starts_fades_and_stops(own_loop, chip):
    simulation, backlight = own_loop(chip)
    assert (backlight.state, backlight.level, backlight.faults) == ("off", 0, [])
    switch_on(simulation, 80)
    assert backlight.level == 80
    assert simulation.hardware.light == pytest.approx(cie1931(80), rel=0.03)
    backlight.set(40, fade_ms=400)
    simulation.wait(200)
    assert backlight.level == pytest.approx(60, abs=0.5)
    assert lightness(simulation.hardware.light) == pytest.approx(60, abs=1)
    backlight.off()
    assert backlight.state == "stopping"
    wait_for_state(simulation, "off")
    assert (backlight.level, backlight.faults, simulation.hardware.light) == (0, [], 0)
    assert simulation.hardware.violations == []


def test_it_leaves_the_console_the_flash_and_the_watchdog_alone(own_loop):
    simulation, _ = own_loop("bd81a24")
    output = bytearray()
    simulation.output_listeners.append(output.extend)
    simulation.send(b"off\r")
    switch_on(simulation, 30)
    simulation.wait(5500)
    simulation.hang()
    simulation.wait(3000)
    assert (output, simulation.unread_bytes) == (b"", 4)
    assert (simulation.flash.writes, simulation.watchdog_resets) == (0, 0)


def test_set_never_switches_on_and_on_comes_up_at_the_kept_level(own_loop):
    simulation, backlight = own_loop("bd81a24")
    backlight.set(25)
    simulation.wait(300)
    assert (backlight.state, simulation.hardware.light) == ("off", 0)
    switch_on(simulation, None)
    assert backlight.level == 25


@pytest.mark.parametrize(("asked", "given"), [(1e-9, 0.01), (0.07, 0.07), (0, 0), (100, 100)])
def test_levels_come_in_hundredths_and_only_zero_is_dark(own_loop, asked, given):
    simulation, backlight = own_loop("bd81a24")
    switch_on(simulation, asked)
    assert backlight.level == given
    assert (simulation.hardware.light > 0) == (given > 0)


def test_zones(own_loop):
    simulation, backlight = own_loop(variant("bd9420f", parts={"r_reg_bleed": "47k"}))
    switch_on(simulation, 60)
    backlight.set_zone(2, 90, fade_ms=0)
    simulation.wait(200)
    due = [cie1931(level) for level in (60, 60, 90, 90, 60, 60)]
    assert simulation.hardware.string_light == pytest.approx(due, rel=0.03)
    assert backlight.level == 90


def test_bad_arguments_raise_and_change_nothing(own_loop):
    simulation, backlight = own_loop("bd81a24")
    switch_on(simulation, 30)
    nan, inf = float("nan"), float("inf")
    calls = [(call, (level,)) for call in ("on", "set") for level in (-1, 100.01, nan, inf)]
    calls += [(call, (9, fade)) for call in ("on", "set") for fade in (-1, 3_600_001, nan)]
    calls += [("off", (-1,)), ("set_zone", (0, 9)), ("set_zone", (2, 9)), ("set_zone", (1, 101))]
    for name, arguments in calls:
        with pytest.raises(ValueError, match="must be"):
            getattr(backlight, name)(*arguments)
    simulation.wait(300)
    assert (backlight.state, backlight.level) == ("on", 30)


def test_a_fault_is_listed_and_a_lock_out_needs_clear(own_loop):
    simulation, backlight = own_loop("bd81a24")
    switch_on(simulation, 50)
    simulation.hardware.inject("ground", 2)
    wait_for_state(simulation, "locked")
    assert backlight.faults == ["led-ground:2"]
    with pytest.raises(RuntimeError, match="clear"):
        backlight.on()
    simulation.hardware.repair()
    backlight.clear()
    wait_for_state(simulation, "on")
    assert backlight.faults == []


@pytest.mark.parametrize("chip", CHIPS)
def test_close_makes_the_pins_safe_with_no_further_tick(own_loop, chip):
    simulation, backlight = own_loop(chip)
    switch_on(simulation, 50)
    simulation.hardware.program_ended()
    backlight.close()
    backlight.close()
    assert not any(duties(simulation).values())
    assert backlight.state == "off"
    simulation.wait(300)
    assert simulation.hardware.light == 0
    assert simulation.hardware.violations == []


@pytest.mark.parametrize("tick_ms", [5, 20, 50])
@pytest.mark.parametrize("chip", CHIPS)
def test_a_slow_loop_makes_it_slower_but_no_less_right(own_loop, monkeypatch, chip, tick_ms):
    monkeypatch.setattr(simulation_module, "_PASS_US", tick_ms * 1000)
    simulation, backlight = own_loop(chip)
    switch_on(simulation, 5)
    backlight.set(60, fade_ms=1000)
    simulation.wait(3000)
    assert simulation.hardware.light == pytest.approx(cie1931(60), rel=0.03)
    assert backlight.faults == []
    simulation.hardware.inject("short", 2, 3)
    simulation.wait(3000 + 60 * tick_ms)  # a BD93942F may take a restart to be sure
    assert (backlight.state, backlight.faults) == ("on", ["led-short:2"])
    backlight.off()
    wait_for_state(simulation, "off")
    assert simulation.hardware.violations == []


@pytest.mark.parametrize("tick_us", [650, 1300, 2000, 3000])
@pytest.mark.parametrize("chip", ["bd81a24", "bd6592muv", "bd6142amuv"])
def test_neither_a_fade_nor_diagnosis_starves_the_other(own_loop, monkeypatch, chip, tick_us):
    monkeypatch.setattr(simulation_module, "_PASS_US", tick_us)
    simulation, backlight = own_loop(chip)
    switch_on(simulation, 50)
    backlight.set(10, fade_ms=2000)
    simulation.wait(100)
    simulation.hardware.inject("short", 2, 3)
    simulation.wait(400)
    assert backlight.faults == ["led-short:2"]
    assert backlight.level == pytest.approx(40, abs=0.5)
