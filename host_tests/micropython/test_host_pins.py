"""The MicroPython port's pins towards a host or a person."""

import pytest

from .interpreter import BoardError
from .mcu import Mcu


def test_an_input_rests_at_its_pull(open_port):
    assert open_port().run("return port.input(6)(), port.input(7, 'down')()") == (1, 0)


def test_an_open_drain_only_ever_pulls_low_and_lets_go_at_the_end(open_port):
    board = open_port()
    board.run("drive = port.open_drain(9)\ndrive(0)\ndrive(1)\ndrive(0)\nport.make_safe()")
    assert [state for _, state in board.mcu.changes[9]] == [False, None, False, None]


@pytest.mark.parametrize("chip", ["RP2040", "RP2350"])
def test_high_time_counts_microseconds_and_knows_nothing_after_a_stall(open_port, chip):
    board = open_port(Mcu(chip))
    board.mcu.high_shares[7] = 0.3
    board.run("pin = port.high_time(7)")
    for gap_us, expected_us in [(50_000, 50_000), (50_000, 50_000), (70_000, 0), (2000, 2000)]:
        board.mcu.sleep_us(gap_us)
        high_us, total_us = board.run("pin.sample()\nreturn pin.high_ticks, pin.total_ticks")
        assert total_us == pytest.approx(expected_us, abs=100)
        assert high_us == pytest.approx(0.3 * total_us, abs=2)
    assert board.mcu.changes[7] == [], "the host's line is never driven"


@pytest.mark.parametrize(("mcu_type", "gpio"), [("rp2040", 6), ("rp2040", 21), ("generic", 7)])
def test_high_time_refuses_a_pin_that_cannot(open_port, mcu_type, gpio):
    with pytest.raises(BoardError, match="control.pwm needs"):
        open_port(mcu_type=mcu_type).run(f"port.pwm([4], 200)\nport.high_time({gpio})")


@pytest.mark.parametrize("tx", [0, 8, 16, 20])
def test_a_uart_neither_waits_nor_outruns_its_line(open_port, tx):
    board = open_port()
    mcu = board.mcu
    board.run(f"uart = port.uart({tx}, {tx + 1}, 9600)\ntext = bytes(range(100))")
    mcu.uart_received += b"\x00\xff"
    started_ns = mcu.now_ns
    assert board.run("return [uart.read_byte() for _ in range(3)]") == [0, 255, -1]
    assert mcu.now_ns - started_ns < 500_000
    board.run("sent = 0\nwhile sent < 100: sent += uart.write(text, sent)")
    assert mcu.uart_sent == bytes(range(100))
    assert 100 - 32 < (mcu.now_ns - started_ns) / 1e9 * 960 < 105  # bytes' worth of time


def test_none_of_them_makes_garbage(open_port):
    board = open_port()
    board.mcu.analog_shares[26] = 0.25
    board.mcu.uart_received += b"a"
    results = board.run("""
        from micropython import heap_lock, heap_unlock
        drive, knob, pin = port.open_drain(9), port.analog(26), port.high_time(7)
        uart, results = port.uart(0, 1, 115200), [0, 0, 0]
        def use():
            heap_lock()
            try:
                drive(0)
                pin.sample()
                results[0] = knob()
                results[1] = uart.read_byte()
                results[2] = uart.write(b"hello", 1)
            finally:
                heap_unlock()
        use()
        return results
    """)
    assert results == [16388, ord("a"), 4]
