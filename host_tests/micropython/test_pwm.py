"""The MicroPython port's PWM, judged by the edges on the pins."""

from itertools import pairwise

import pytest

from .mcu import Mcu

ZONES = [4, 6, 8]


def pulse_ns(board, duty):
    board.run(f"pwm.set_duty(0, {duty})")
    board.mcu.sleep_us(20_000)
    state = board.mcu.state(4)
    return state.high_ns if board.mcu.is_pulsing(4) else state * board.mcu.slices[2].period_ns


@pytest.mark.parametrize("frequency_hz", [100, 200, 999, 1000, 4321, 20_000])
def test_pulse_limits_survive_rounding_and_waste_nothing(open_port, frequency_hz):
    board = open_port()
    board.run(f"pwm = port.pwm([4], {frequency_hz})\npwm.start([0])")
    period_ns = board.mcu.slices[2].period_ns
    assert board.run("return pwm.period_ns") == pytest.approx(period_ns, abs=1)
    for limit_ns in (1000, 5000, 15_001, 21_100):
        least = board.run(f"return pwm.least_duty({limit_ns})")
        assert pulse_ns(board, least) >= limit_ns > pulse_ns(board, least - 1)
        greatest = board.run(f"return pwm.greatest_duty({limit_ns})")
        # The divider can also make a pulse one clock of 8 ns longer than the model's.
        assert period_ns - pulse_ns(board, greatest) >= limit_ns
        assert period_ns - pulse_ns(board, greatest + 1) < limit_ns + 16


def test_limits_beyond_the_period_stay_in_range(open_port):
    board = open_port()
    board.run("pwm = port.pwm([4], 20_000)")
    assert board.run("return pwm.least_duty(60_000), pwm.greatest_duty(60_000)") == (65535, 0)


def test_a_negative_duty_is_dark(open_port):
    board = open_port()
    board.run("pwm = port.pwm([4], 200)\npwm.start([0])")
    assert pulse_ns(board, -1) == 0


@pytest.mark.parametrize(("chip", "gpios"), [("RP2040", ZONES), ("RP2350", [4, 22, 36])])
@pytest.mark.parametrize("staggered", [False, True])
def test_outputs_rise_together_or_evenly_spread(open_port, chip, gpios, staggered):
    board = open_port(Mcu(chip))
    board.run(f"pwm = port.pwm({gpios}, 200, {staggered})\npwm.start([6000, 30000, 60000])")
    board.mcu.sleep_us(20_000)
    rises = [board.mcu.pulses(gpio)[0][0] for gpio in gpios]
    step_ns = 5e6 / 3 if staggered else 0
    assert [rise - rises[0] for rise in rises] == pytest.approx([0, step_ns, 2 * step_ns], abs=200)


@pytest.mark.parametrize("frequency_hz", [200, 20_000])
@pytest.mark.parametrize("staggered", [False, True])
@pytest.mark.parametrize("gpios", [[4], [4, 5], ZONES])
def test_a_restart_makes_only_whole_pulses(open_port, frequency_hz, staggered, gpios):
    board = open_port()
    mcu = board.mcu
    period_us = 1e6 / frequency_hz
    board.run(f"pwm = port.pwm({gpios}, {frequency_hz}, {staggered})")
    assert not any(mcu.pulses(gpio) for gpio in gpios)
    for turn, duty in enumerate([60000, 1500, 45000, 65535, 22000, 64000, 9000]):
        started_ns = mcu.now_ns
        board.run(f"pwm.start([{duty}] * 3)")
        returned_ns = mcu.now_ns
        mcu.sleep_us(period_us * (3 + turn / 7))  # each stop falls at another point in the period
        for gpio in gpios:
            *whole, last = [pulse for pulse in mcu.pulses(gpio) if pulse[0] >= started_ns]
            assert [*whole, last][0][0] <= returned_ns + period_us * 1000
            expected_ns = duty / 65535 * period_us * 1000
            assert [length for _, length in whole] == pytest.approx(
                [expected_ns] * len(whole), abs=90
            )
            assert len(whole) >= 1 or duty == 65535
        board.run("pwm.stop()")
        assert [mcu.state(gpio) for gpio in gpios] == [False] * len(gpios)


def test_a_sync_clock_runs_on_while_the_zones_start_and_stop(open_port):
    board = open_port()
    board.run("sync = port.pwm([12], 300_000.4)\nsync.start([32768])")
    board.mcu.sleep_us(10)
    changes = list(board.mcu.changes[12])
    board.run(f"pwm = port.pwm({ZONES}, 200)\npwm.start([100] * 3)\npwm.stop()")
    assert board.mcu.changes[12] == changes
    clock = board.mcu.state(12)
    assert 1e9 / clock.period_ns == pytest.approx(300_000, rel=0.002)
    assert clock.high_ns / clock.period_ns == pytest.approx(0.5, abs=0.005)


@pytest.mark.parametrize("mcu_type", ["rp2040", "generic"])
def test_make_safe_drops_enable_first_and_leaves_no_slice_running(open_port, mcu_type):
    board = open_port(mcu_type=mcu_type)
    mcu = board.mcu
    board.run("port.output(2)(1)\npwm = port.pwm([8, 14], 200)\npwm.start([65535, 59000])")
    mcu.sleep_us(11_000)
    assert mcu.state(2) and mcu.state(8) and mcu.is_pulsing(14)
    board.run("port.make_safe()")
    assert [mcu.state(gpio) for gpio in (2, 8, 14)] == [False] * 3
    assert mcu.changes[2][-1][0] < min(mcu.changes[gpio][-1][0] for gpio in (8, 14))
    assert not any(each.running for each in mcu.slices)


def test_a_generic_mcu_keeps_the_limits_without_registers(open_port):
    board = open_port(mcu_type="generic")
    board.run("pwm = port.pwm(['GP4'], 200)\npwm.start([0])")
    assert 1000 <= pulse_ns(board, board.run("return pwm.least_duty(1000)")) < 7000
    assert 5000 <= 5e6 - pulse_ns(board, board.run("return pwm.greatest_duty(5000)")) < 11_000
    assert board.run("return port.missing") == ("pwm-alignment", "watchdog-stop")
    assert board.mcu.register_accesses == 0


@pytest.mark.parametrize(("old_hz", "new_hz"), [(200, 20_000), (20_000, 150), (1000, 1001)])
@pytest.mark.parametrize(("gpios", "staggered"), [([4, 5, 6], False), (ZONES, True)])
def test_a_new_frequency_cuts_no_pulse_or_gap_short(open_port, old_hz, new_hz, gpios, staggered):
    board = open_port()
    mcu = board.mcu
    duties = [20000, 65535, 60000]
    board.run(f"pwm = port.pwm({gpios}, {old_hz}, {staggered})\npwm.start({duties})")
    for turn in range(6):  # each change falls at another point in the period
        mcu.sleep_us(1e6 / (old_hz, new_hz)[turn % 2] * (2 + turn / 6))
        board.run(f"pwm.retune({(new_hz, old_hz)[turn % 2]}, lambda: {duties})")
    mcu.sleep_us(3e6 / old_hz)

    assert len(mcu.pulses(gpios[1])) == 1, "full duty stays high"
    for gpio, duty in zip(gpios[::2], duties[::2], strict=True):
        pulses = mcu.pulses(gpio)[:-1]
        whole = [pytest.approx(duty / 65535 * 1e9 / hz, abs=200) for hz in (old_hz, new_hz)]
        lengths = [length for _, length in pulses]
        assert all(length in whole for length in lengths) and all(w in lengths for w in whole)
        gaps = [rise - sum(before) for before, (rise, _) in pairwise(pulses)]
        assert min(gaps) > (1 - duty / 65535) * 1e9 / max(old_hz, new_hz) - 200
        assert max(gaps) < 3e9 / min(old_hz, new_hz)


def test_leaving_full_duty_at_a_new_frequency_makes_a_whole_gap(open_port):
    board = open_port()
    board.run("pwm = port.pwm([4], 20_000)\npwm.start([65535])")
    board.mcu.sleep_us(200)
    board.run("pwm.retune(100, lambda: [pwm.greatest_duty(2_000_000)])")
    board.mcu.sleep_us(30_000)
    gaps = [rise - sum(before) for before, (rise, _) in pairwise(board.mcu.pulses(4))]
    assert len(gaps) >= 3 and all(2e6 <= gap < 2.5e6 for gap in gaps)


@pytest.mark.parametrize("mcu_type", ["rp2040", "generic"])
def test_a_stopped_output_takes_a_new_frequency_and_stays_low(open_port, mcu_type):
    board = open_port(mcu_type=mcu_type)
    board.run("pwm = port.pwm([4], 200)\npwm.retune(5000, lambda: [30000])")
    board.mcu.sleep_us(10_000)
    assert board.mcu.pulses(4) == []
    board.run("pwm.start([0])")
    assert 5000 <= pulse_ns(board, board.run("return pwm.least_duty(5000)")) < 5300
    assert board.mcu.state(4).period_ns == pytest.approx(200_000, abs=8)


@pytest.mark.parametrize("phase_us", range(0, 10_000, 1900))
def test_a_new_frequency_never_lengthens_a_lone_outputs_long_gap(open_port, phase_us):
    board = open_port()
    board.run("pwm = port.pwm([5], 100)\npwm.start([62000])")
    board.mcu.sleep_us(20_000 + phase_us)
    board.run("pwm.set_duty(0, 655)\npwm.retune(105, lambda: [655])")
    board.mcu.sleep_us(20_000)
    pulses = board.mcu.pulses(5)[:-1]
    assert {round(length / 1e4) for _, length in pulses} == {946, 10}
    gaps = [rise - sum(before) for before, (rise, _) in pairwise(pulses)]
    assert min(gaps) > 0.53e6 and max(gaps) < 9.901e6
