"""The client against the real firmware of a board with inputs, over the simulated UART."""

import json

import pytest

from backlit_tools.client import Client, CommandError
from backlit_tools.sim.simulation import Simulation
from board_variants import variant
from client.fake_board import FakeBoard

BAUD = 9600
QUIET_MS = 300  # a rare command is loaded first, which may wait for a fade


class UartAdapter(FakeBoard):
    """Simulated time passes while a line is answered, so each line arrives in one burst."""

    def __init__(self, port, simulation):
        self.simulation = simulation
        super().__init__(port)

    def take(self, character):
        uart = self.simulation.wires.uart
        uart.send(character.encode("latin-1"))
        is_answering = character == "\r"
        while is_answering:
            self.simulation.wait(QUIET_MS)
            output = uart.take_output()
            self.send(output)
            is_answering = bool(output)


@pytest.fixture
def adapter(plug_in):
    board = variant(
        "bd81a24-host",
        control={"enable": None, "pwm": None, "tx": 12, "rx": 13, "baud": BAUD, "timeout": "9min"},
        taps={"ambient": {"pin": 26, "points": [[0, 10], [3, 100]]}},
    )
    simulation = Simulation(board)
    simulation.wait(500)
    return plug_in(UartAdapter, simulation=simulation)


def test_the_new_commands(adapter):
    with Client(adapter.port, baud=BAUD) as client:
        assert client.info().timeout_s == 540
        status = client.status()
        assert (status.auto, status.source, status.limit) == (True, "ambient", 100)
        assert status.temperature == pytest.approx(25, abs=1)
        client.auto(False)
        client.set("20", 0)
        client.toggle(0)
        client.set(100, "10s")
        client.stop()
        status = client.status()
        assert (status.state, status.auto, status.source) == ("on", False, "console")
        assert 20 < status.level == status.target < 100
        assert (client.freq(), client.freq("1kHz")) == (200, 1000)
        with pytest.raises(CommandError, match="err value"):
            client.freq(50)  # the chip's range starts at 100 Hz
    assert not adapter.simulation.hardware.violations


def test_heat_reaches_the_command_line(adapter, backlit):
    adapter.simulation.hardware.set_temperature(95)
    adapter.simulation.wait(1500)
    port = ("--port", adapter.port, "--baud", str(BAUD))
    status = json.loads(backlit("status", "--json", *port)[1])
    assert (status["faults"], status["limit"]) == (["hot"], 0)
    assert status["temperature"] == pytest.approx(95, abs=1)
    assert "too hot" in backlit("monitor", *port)[1]
