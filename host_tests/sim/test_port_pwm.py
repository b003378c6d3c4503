import pytest

from backlit_tools.sim.pins import Waveform, duty_of

ZONES = {"pwma": 4, "pwmb": 6, "pwmc": 8}
MCUS = ["rp2040", "rp2350", "generic"]


def settled(rig, pwm, duty):
    pwm.set_duty(0, duty)
    rig.wait_us(pwm.period_ns // 1000 + 2)
    return rig.signal("pwma")


@pytest.mark.parametrize(("asked_hz", "real_hz"), [(200, 199.46), (1000, 984.4), (20_000, 20_000)])
def test_the_period_is_the_one_a_pico_really_makes(make_rig, asked_hz, real_hz):
    rig = make_rig()
    pwm = rig.boot().pwm([4], asked_hz)
    pwm.start([1000])
    assert 1e9 / pwm.period_ns == pytest.approx(real_hz, rel=1e-4)
    assert rig.signal("pwma").period_ns == pytest.approx(pwm.period_ns, abs=1)


@pytest.mark.parametrize("mcu_type", MCUS)
@pytest.mark.parametrize("frequency_hz", [100, 200, 997.5, 1907, 2300, 10_000, 25_000])
def test_pulse_limits_survive_rounding(make_rig, mcu_type, frequency_hz):
    rig = make_rig(mcu_type=mcu_type)
    pwm = rig.boot().pwm([4], frequency_hz)
    pwm.start([0])
    for limit_ns in (1000, 5000, 15_001, 21_100, 30_000):
        least, greatest = pwm.least_duty(limit_ns), pwm.greatest_duty(limit_ns)
        assert settled(rig, pwm, least).high_ns >= limit_ns
        wave = settled(rig, pwm, greatest)
        assert wave.period_ns - wave.high_ns >= limit_ns
        if mcu_type != "generic":  # and they give away no more than one clock of jitter
            assert settled(rig, pwm, least - 1).high_ns < limit_ns + 8
            wave = settled(rig, pwm, greatest + 1)
            assert wave.period_ns - wave.high_ns < limit_ns + 8


@pytest.mark.parametrize("mcu_type", MCUS)
def test_limits_at_the_ends(make_rig, mcu_type):
    pwm = make_rig(mcu_type=mcu_type).boot().pwm([4], 25_000)
    assert (pwm.least_duty(0), pwm.greatest_duty(0)) == (0, 65535)
    assert (pwm.least_duty(50_000), pwm.greatest_duty(50_000)) == (65535, 0)


def test_a_new_duty_waits_for_the_end_of_the_period(make_rig):
    rig = make_rig()
    pwm = rig.boot().pwm([4], 200)
    pwm.start([16384])
    rig.wait_us(1000)
    pwm.set_duty(0, 49152)
    rig.wait_us(3900)
    assert duty_of(rig.signal("pwma")) == pytest.approx(0.25, abs=1e-4)
    rig.wait_us(200)
    assert duty_of(rig.signal("pwma")) == pytest.approx(0.75, abs=1e-4)


@pytest.mark.parametrize("mcu_type", MCUS)
def test_stop_is_immediate_and_a_restart_begins_with_a_whole_pulse(make_rig, mcu_type):
    rig = make_rig(mcu_type=mcu_type)
    pwm = rig.boot().pwm([4], 200)
    assert rig.signal("pwma") is False
    pwm.start([60000])
    rig.wait_us(7000)
    pwm.stop()
    assert rig.signal("pwma") is False
    rig.changes.clear()
    pwm.start([30000])
    rig.wait_us(5100)
    time_ns, _, wave = next(change for change in rig.changes if duty_of(change[2]))
    assert duty_of(wave) == pytest.approx(30000 / 65535, abs=1e-4)
    assert 0 <= wave.rise_ns - time_ns < 100


@pytest.mark.parametrize(
    ("mcu_type", "staggered", "phases"),
    [
        ("rp2040", False, [0, 0, 0]),
        ("rp2350", False, [0, 0, 0]),
        ("rp2040", True, [0, 1 / 3, 2 / 3]),
    ],
)
def test_phases(make_rig, mcu_type, staggered, phases):
    rig = make_rig(mcu_type=mcu_type)
    pwm = rig.boot().pwm(list(ZONES.values()), 200, staggered)
    pwm.start([50000] * 3)
    rig.wait_us(6000)
    waves = [rig.signal(name) for name in ZONES]
    found = [(wave.rise_ns - waves[0].rise_ns) / wave.period_ns % 1 for wave in waves]
    assert found == pytest.approx(phases, abs=1e-4)
    assert all(duty_of(wave) > 0.7 for wave in waves)


def test_a_generic_mcu_is_not_aligned_and_says_so(make_rig):
    rig = make_rig(mcu_type="generic")
    port = rig.boot()
    port.pwm(list(ZONES.values()), 200).start([30000] * 3)
    rig.wait_us(6000)
    assert len({rig.signal(name).rise_ns for name in ZONES}) == 3
    assert "pwm-alignment" in port.missing


def test_make_safe_lowers_enable_before_it_stops_pwm(make_rig):
    rig = make_rig()
    port = rig.boot()
    port.output(2)(1)
    port.pwm([4], 200).start([30000])
    assert isinstance(rig.signal("pwma"), Waveform)
    rig.changes.clear()
    port.make_safe()
    assert [change[1:] for change in rig.changes] == [("stb", False), ("pwma", False)]


def test_an_unknown_pin_is_named(make_rig):
    with pytest.raises(ValueError, match="no pin PB99"):
        make_rig().boot().output("PB99")


@pytest.mark.parametrize("mcu_type", MCUS)
@pytest.mark.parametrize(("old_hz", "new_hz"), [(200, 20_000), (20_000, 150)])
def test_a_new_frequency_begins_when_a_period_has_ended(make_rig, mcu_type, old_hz, new_hz):
    rig = make_rig(mcu_type=mcu_type)
    pwm = rig.boot().pwm([4, 6], old_hz)
    pwm.start([40000, 40000])
    rig.wait_us(round(2.3e6 / old_hz))
    old = rig.signal("pwma")
    rig.changes.clear()
    pwm.retune(new_hz, lambda: [pwm.least_duty(5000), 65535])
    rig.wait_us(round(2e6 / new_hz))

    ended_ns, _, signal = next(change for change in rig.changes if change[1] == "pwma")
    assert duty_of(signal) == 0 and (ended_ns - old.rise_ns + 1) % old.period_ns <= 2
    wave = rig.signal("pwma")
    assert 1e9 / wave.period_ns == pytest.approx(new_hz, rel=0.005)
    assert 5000 <= wave.high_ns < 6000 and duty_of(rig.signal("pwmb")) == 1
    for duty in (1, 255, 256, 30000, 65534):
        assert duty_of(settled(rig, pwm, duty)) == pytest.approx(duty / 65535, abs=4e-4)
    wave = settled(rig, pwm, pwm.greatest_duty(5000))
    assert wave.period_ns - wave.high_ns >= 5000


def test_a_new_frequency_keeps_full_duty_high_and_the_stagger(make_rig):
    rig = make_rig()
    pwm = rig.boot().pwm(list(ZONES.values()), 200, True)
    pwm.start([20000, 65535, 20000])
    rig.wait_us(12_000)
    rig.changes.clear()
    pwm.retune(500, lambda: [20000, 65535, 20000])
    rig.wait_us(3000)
    assert all(duty_of(signal) == 1 for _, name, signal in rig.changes if name == "pwmb")
    first, third = rig.signal("pwma"), rig.signal("pwmc")
    assert (third.rise_ns - first.rise_ns) / first.period_ns % 1 == pytest.approx(2 / 3, abs=1e-3)


def test_an_impossible_frequency_changes_nothing(make_rig):
    rig = make_rig()
    pwm = rig.boot().pwm([4], 200)
    pwm.start([20000])
    before = (rig.signal("pwma"), pwm.period_ns)
    with pytest.raises(ValueError, match="3 Hz"):
        pwm.retune(3, lambda: [20000])
    assert (rig.signal("pwma"), pwm.period_ns) == before
