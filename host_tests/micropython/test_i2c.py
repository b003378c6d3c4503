"""The MicroPython port's bus and parts. The bytes are from the MCP4725 and ADS1115 datasheets."""

import pytest

from .mcu import Mcu


class Bus:
    def __init__(self):
        self.replies = {}  # by address; any other part is absent
        self.clocks_to_free = 0
        self.clocks = 0

    @property
    def sda_held_low(self):
        return self.clocks < self.clocks_to_free

    def clock(self):
        self.clocks += 1

    def write(self, address, data):
        return address in self.replies

    def read(self, address, count):
        return self.replies[address][:count] if address in self.replies else None


@pytest.fixture
def bus():
    return Bus()


@pytest.fixture
def open_bus(open_port, bus):
    def open_(scl=1, sda=0):
        mcu = Mcu(bus=bus)
        mcu.wire_bus(scl, sda)
        board = open_port(mcu, pins={"scl": scl, "sda": sda})
        board.run("dac = port.dac(0x62)\nadc = port.adc(0x48)")
        return board

    return open_


@pytest.mark.parametrize(("scl", "sda", "controller"), [(1, 0, 0), (27, 26, 1), (4, 9, -1)])
def test_it_takes_the_controller_that_has_the_pins(open_bus, scl, sda, controller):
    assert open_bus(scl, sda).mcu.i2c[:3] == (controller, scl, sda)


def test_the_dac_is_written_in_fast_mode_and_never_in_its_eeprom(open_bus, bus):
    bus.replies[0x62] = b""
    board = open_bus()
    assert board.run("return dac.write(0xABC), dac.write(0x6000)") == (True, True)
    assert board.mcu.transfers == [(0x62, b"\x0a\xbc"), (0x62, b"\x00\x00")]


@pytest.mark.parametrize(("status", "expected"), [(0xC0, 0xABC), (0xC2, 4096), (0xC4, 4096)])
def test_the_dac_reads_back_its_output_unless_powered_down(open_bus, bus, status, expected):
    bus.replies[0x62] = bytes([status, 0xAB, 0xC0, 0x08, 0x00])
    assert open_bus().run("return dac.read()") == expected


def test_the_adc_moves_its_pointer_only_for_the_result(open_bus, bus):
    bus.replies[0x48] = b"\xff\xfe"
    board = open_bus()
    answers = board.run("return adc.write_config(0xC3E3), adc.read_config(), adc.read_result()")
    assert answers == (True, 0xFFFE, 0xFFFE)
    assert [data for _, data in board.mcu.transfers] == [b"\x01\xc3\xe3", 2, b"\x00", 2]


def test_absent_parts_are_return_values(open_bus):
    calls = "dac.write(1), dac.read(), adc.write_config(1), adc.read_config(), adc.read_result()"
    assert open_bus().run(f"return {calls}") == (False, -1, False, -1, -1)


def test_an_idle_bus_is_left_alone(open_bus, bus):
    board = open_bus()
    started_ns = board.mcu.now_ns
    assert board.run("return port.free_bus()") is True
    assert bus.clocks == 0
    assert board.mcu.now_ns - started_ns <= 2 * board.mcu.call_us * 1000


@pytest.mark.parametrize("clocks", [1, 5, 9])
def test_a_held_bus_fails_quickly_and_is_clocked_free(open_bus, bus, clocks):
    bus.replies[0x62] = b""
    board = open_bus()
    bus.clocks_to_free = clocks
    started_ns = board.mcu.now_ns
    assert board.run("return dac.write(1)") is False
    assert board.mcu.now_ns - started_ns < 1.5e6
    assert board.run("return port.free_bus(), dac.write(1)") == (True, True)
    assert bus.clocks == clocks
    last_clock_ns = board.mcu.changes[1][-1][0]
    stop_condition = [state for at, state in board.mcu.changes[0] if at > last_clock_ns]
    assert stop_condition == [False, None]


def test_a_bus_that_stays_stuck_says_so_and_comes_back(open_bus, bus):
    bus.replies[0x62] = b""
    bus.clocks_to_free = 1000
    board = open_bus()
    assert board.run("return port.free_bus()") is False
    assert bus.clocks == 18  # nine at boot
    bus.clocks_to_free = 0
    assert board.run("return port.free_bus(), dac.write(1)") == (True, True)


@pytest.mark.parametrize(("platform", "timeout_us"), [("rp2", 1000), ("esp32", 20_000)])
def test_the_timeout_is_two_of_an_esp32s_ticks_off_an_rp2(start_interpreter, platform, timeout_us):
    board = start_interpreter()
    board.run(f"""
        import sys
        sys.platform = {platform!r}
        from backlit.ports.micropython.i2c import Bus
        Bus(1, 0)
    """)
    assert board.mcu.i2c[3] == timeout_us
