"""Hardware built from another file than the firmware's."""

import pytest

from backlit_tools.errors import BacklitError
from backlit_tools.sim.session import Session
from backlit_tools.sim.simulation import Simulation
from board_variants import strings, variant

BOARD = variant("bd81a24")


def test_the_hardware_is_the_actual_board_and_the_firmware_does_not_know():
    actual = variant("bd81a24", leds={"vf": 3.2}, dimming={"frequency": 1000})
    simulation = Simulation(BOARD, actual=actual)
    simulation.command("on 50 0")
    simulation.wait(300)
    assert simulation.hardware.vout_v == pytest.approx(6 * 3.2 + 1, abs=0.01)
    assert simulation.pin_signals()["pwm"].period_ns == pytest.approx(5e6, rel=0.01)


def test_straps_strings_and_the_bus_may_differ():
    actual = variant("bd81a24", strings(3), pins={"leden1": "high"})
    with pytest.raises(BacklitError, match="1 to 3, not 4"):
        Session(Simulation(BOARD, actual=actual)).run_line("@inject open 4")
    bare = variant("bd81a24", taps=None, pins={"sda": None, "scl": None})
    simulation = Simulation(BOARD, actual=bare)
    simulation.wait(300)
    assert simulation.status()["faults"] == "adc"


@pytest.mark.parametrize(
    ("actual", "message"),
    [
        (variant("bd9420f"), "the chip is BD9420F, and the board file says BD81A24$"),
        (variant("bd81a24", mcu={"type": "RP2350"}), "the MCU is RP2350"),
        (variant("bd81a24", pins={"pwm": 6}), "pins.pwm is GP6, and the board file says GP4"),
        (variant("bd81a24", pins={"fail1": None}), "pins.fail1 is not wired"),
        (variant("bd81a24", control={"button": 15}), "control.button is GP15, .* not wired"),
    ],
)
def test_a_board_that_cannot_go_with_the_file_is_refused(actual, message):
    with pytest.raises(BacklitError, match=message):
        Simulation(BOARD, actual=actual)
