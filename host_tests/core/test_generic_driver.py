"""The firmware on a driver that is known only by the limits in its board file."""

import pytest

from core.probes import Scope, assert_healthy, due_light, info, light_at, settle
from rig import lit, say, simulate, variant, wait_until

BUS = {"sda": "GP0", "scl": "GP1"}
ANALOG = {"pins": BUS, "dac": {"address": 0x62, "vdd": "3.3V"}}
ONLY_SHORTEST_HIGH = dict.fromkeys(
    ["shortest_low", "longest_low", "start_time", "restart_time", "vin_min", "vin_max"]
)
BOARDS = {
    "shipped": {},
    "defaults": {"driver": ONLY_SHORTEST_HIGH, "pins": {"fault": None}},
    "analog": {**ANALOG, "driver": {"analog_min": 0.3, "analog_full": 2, "analog_max": 2.5}},
    "analog, no range": {**ANALOG, "driver": {"analog_full": 1.2}},
    "sleeps soon": {"driver": {"longest_low": "4.5ms"}},
    "slow": {"driver": {"start_time": "200ms", "restart_time": "300ms"}},
}


@pytest.mark.parametrize("name", BOARDS)
def test_it_lights_dims_goes_dark_and_restarts(name):
    simulation = simulate(variant("generic", **BOARDS[name]), 1, harsh=True)
    simulation.hardware.set_temperature(25)
    for lines, level in (
        (["on 100"], 100),
        (["set 0.01 50ms"], 0.01),
        (["set 0 0"], 0),
        (["set 99.99 0"], 99.99),
        (["off 0", "on 40"], 40),
    ):
        say(simulation, *lines)
        settle(simulation, ms=300)
        assert simulation.hardware.light == pytest.approx(due_light(simulation, level), rel=0.06)
    assert_healthy(simulation)


@pytest.mark.parametrize(
    ("name", "ratio"), [("shipped", 500), ("analog", 500 * 2 / 0.3), ("analog, no range", 5000)]
)
def test_the_ratio_follows_from_the_limits(name, ratio):
    simulation = lit(variant("generic", **BOARDS[name]))
    assert 0.97 * ratio <= int(info(simulation)["ratio"]) <= 1.01 * ratio
    assert 1 / light_at(simulation, 0.01) == pytest.approx(ratio, rel=0.03)


def test_its_fault_pin_is_reported_and_a_restart_is_tried():
    simulation = lit("generic", 50)
    scope = Scope(simulation)
    simulation.hardware.inject("open", 1)
    wait_until(simulation, lambda: "driver" in simulation.status()["faults"], 500)
    assert any("pin-low=fault" in line for line in simulation.command("log"))
    simulation.hardware.repair()
    wait_until(simulation, lambda: scope.enables(True), 5000, 10)
    settle(simulation, ms=400)
    assert min(simulation.hardware.string_light) > 0.9 * due_light(simulation, 50)
    assert simulation.hardware.violations == []
