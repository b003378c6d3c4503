"""The MicroPython port's clock, pins, watchdog and console."""

import pytest

from .mcu import WATCHDOG_MARK, Mcu

TIMER, FORCE = 1, 2  # the watchdog's REASON bits


def test_it_names_the_runtime_and_misses_nothing_on_an_rp2(open_port):
    assert open_port().run("return port.runtime, port.missing") == ("micropython-1.25.0", ())


def test_the_real_mcu_decides_about_registers_not_the_board_file(open_port):
    board = open_port(Mcu("ESP32"), mcu_type="rp2040")
    assert "pwm-alignment" in board.run("return port.missing")
    assert board.mcu.register_accesses == 0


def test_ticks_wrap_at_29_bits(open_port):
    board = open_port()
    board.mcu.now_ns = ((1 << 29) + 7) * 1e6
    assert board.run("return port.ticks_ms(), port.ticks_us()") == (7, 7040)


def test_outputs_start_low_and_inputs_are_pulled_up(open_port):
    board = open_port()
    assert board.run("port.output(2)\nreturn port.input(10)()") == 1
    assert [state for _, state in board.mcu.changes[2]] == [False]


@pytest.mark.parametrize("chip", ["RP2040", "RP2350"])
def test_the_watchdog_starts_is_fed_and_stops(open_port, chip):
    board = open_port(Mcu(chip))
    board.run("port.feed_watchdog()")
    assert board.mcu.watchdog_ms is None
    board.run("port.start_watchdog(2000)\nport.feed_watchdog()")
    assert (board.mcu.watchdog_ms, board.mcu.watchdog_fed_ns) == (2000, board.mcu.now_ns)
    board.run("port.stop_watchdog()")
    assert board.mcu.watchdog_ms is None


def test_too_long_a_timeout_becomes_the_longest(open_port):
    board = open_port()
    board.run("port.start_watchdog(60_000)")
    assert board.mcu.watchdog_ms == 8388


@pytest.mark.parametrize(
    ("reason", "scratch", "expected"),
    [(0, 0, False), (TIMER, WATCHDOG_MARK, True), (FORCE, 0, False), (TIMER, 0, False)],
    ids=["power-on", "timeout", "machine.reset", "reboot-by-bootrom"],
)
def test_only_a_timeout_is_a_watchdog_reset(open_port, reason, scratch, expected):
    mcu = Mcu()
    mcu.watchdog_registers |= {0x08: reason, 0x1C: scratch}
    board = open_port(mcu)
    assert board.run("return port.was_watchdog_reset") is expected
    board.run("port.start_watchdog(2000)\nport.stop_watchdog()")
    after_soft_reset = open_port(mcu)
    assert after_soft_reset.run("return port.was_watchdog_reset") is False


def test_a_watchdog_that_cannot_stop_is_fed_by_a_timer_until_it_is_wanted_again(open_port):
    board = open_port(mcu_type="generic")
    period_ms = board.run("""
        from machine import Timer
        port.start_watchdog(2000)
        port.stop_watchdog()
        port.stop_watchdog()
        (timer,) = Timer.running
        timer.callback(timer)
        return timer.period
    """)
    assert period_ms < 1000
    assert board.mcu.watchdog_fed_ns == board.mcu.now_ns > board.mcu.call_us * 1000
    assert board.run("port.start_watchdog(2000)\nreturn Timer.running") == []


def test_the_console_reads_raw_bytes_and_never_waits(open_port):
    board = open_port()
    assert board.run("return port.read_byte()") == -1
    board.type(b"a\r\n\x00\xff")
    assert board.run("return [port.read_byte() for _ in range(6)]") == [97, 13, 10, 0, 255, -1]


def test_the_console_takes_only_what_fits_and_loses_nothing(open_port):
    board = open_port()
    room = board.shrink_console()
    board.run("data = bytes(range(256)) * 2\nsent = 0")
    send = "for _ in range(200):\n sent += port.write(data, sent)\nreturn sent"
    sent = board.run(send)
    assert 0 < sent < room
    assert board.run(send) == sent < 512  # nobody reads, and yet it returns

    received = board.take_console()
    while len(received) < 512:
        board.run(send)
        received += board.take_console()
    assert received == bytes(range(256)) * 2
    assert board.run("return port.write(data, 512)") == 0
