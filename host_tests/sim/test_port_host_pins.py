"""The CircuitPython port's pins towards a host or a person, on the simulated MCU."""

import pytest


def test_an_input_follows_its_wire_or_else_its_pull_through_a_reset(make_rig):
    rig = make_rig()
    rig.wires.drive(15, True)
    rig.boot().input(15, "down")
    rig.mcu.halt()
    port = rig.boot()
    enable, button = port.input(15, "down"), port.input(14)
    rig.wires.drive(14, False, after_us=100)
    rig.wires.drive(14, None, after_us=200)
    rig.wires.drive(15, None, after_us=150)
    seen = []
    for _ in range(3):
        seen.append((enable(), button()))
        rig.wait_us(100)
    assert seen == [(1, 1), (1, 0), (0, 1)]


def test_an_open_drain_starts_and_ends_released(make_rig):
    rig = make_rig()
    port = rig.boot()
    drive = port.open_drain(14)
    assert rig.mcu.pads[14].signal is None
    for release in (lambda: drive(1), port.make_safe):
        drive(0)
        assert rig.wires.is_pulled_low(14)
        release()
        assert not rig.wires.is_pulled_low(14) and rig.mcu.pads[14].signal is None


@pytest.mark.parametrize("mcu_type", ["rp2040", "rp2350"])
@pytest.mark.parametrize(("duty", "frequency_hz"), [(0, 100), (0.4, 100), (0.003, 50e3), (1, 1e3)])
def test_high_time_gives_the_duty(make_rig, mcu_type, duty, frequency_hz):
    rig = make_rig(mcu_type=mcu_type)
    rig.wires.pulse(15, duty, frequency_hz)
    port = rig.boot()
    port.pwm([4, 6, 8], 200).start([100] * 3)
    pin = port.high_time(15)
    high_us = total_us = 0
    for _ in range(80):
        rig.wait_us(2500)
        pin.sample()
        high_us, total_us = high_us + pin.high_ticks, total_us + pin.total_ticks
    assert (high_us, total_us) == pytest.approx((duty * 200_000, 200_000), abs=1)

    rig.wait_us(400_000)  # the slowest flash write
    pin.sample()
    assert (pin.high_ticks, pin.total_ticks) == (0, 0)


@pytest.mark.parametrize("gpio", [14, 21])
def test_high_time_refuses_an_even_pin_and_a_slice_that_dims(make_rig, gpio):
    port = make_rig().boot()
    port.pwm([4], 200)
    with pytest.raises(ValueError, match=f"odd GPIO on a free PWM slice, not GP{gpio}"):
        port.high_time(gpio)


@pytest.mark.parametrize("baud", [1200, 9600, 115_200, 921_600])
def test_a_uart_carries_every_byte_and_never_waits(make_rig, baud):
    rig = make_rig()
    uart = rig.boot().uart(16, 17, baud)
    text = bytes(range(256))
    rig.wires.uart.send(text)
    received, sent = bytearray(), 0
    while len(received) < len(text) or sent < len(text):
        before_us = rig.hardware.now_us
        sent += uart.write(text, sent)
        while (byte := uart.read_byte()) >= 0:
            received.append(byte)
        assert rig.hardware.now_us == before_us
        rig.wait_us(700)
    rig.wait_us(200_000_000 // baud)
    assert received == text == rig.wires.uart.take_output()


def test_ctrl_c_is_a_byte_until_the_program_ends(make_rig):
    rig = make_rig()
    rig.boot().allow_interrupt(False)
    assert not rig.wires.ctrl_c_interrupts
    rig.mcu.halt()
    assert rig.wires.ctrl_c_interrupts


def test_a_runtime_that_cannot_turn_ctrl_c_off_says_so(make_rig):
    port = make_rig().boot(change_modules=lambda modules: modules.update(micropython=None))
    port.allow_interrupt(False)
    assert port.missing == ["interrupt-off"]
