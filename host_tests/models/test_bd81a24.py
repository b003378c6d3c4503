from dataclasses import replace

import pytest

from backlit_tools.sim.hardware import Hardware
from models.rig import Rig

DELAY_MS = 109.2  # 32770 clocks at 300 kHz
ALL = [1, 2, 3, 4]
SYNCED = {"pins": {"sync": 6}, "parts": {"f_sync": 300e3}}
# The datasheet's example, where t1 is 46.3 ms at 1% and t2 160.3 ms: the least duty is 0.289%.
BOOST = {"supply": {"topology": "boost", "vin": 7.0, "vin_min": 7.0}, "leds": {"series": 7}}


def rig_for(seed=None, **changes):
    return Rig("bd81a24", seed, **changes)


@pytest.mark.parametrize(("low_ms", "broken", "lit"), [(108, [], ALL), (111, ["pwm-low"], [])])
def test_pwm_low_stops_the_chip(low_ms, broken, lit):
    rig = rig_for().light_up()
    rig.duty(0)
    rig.wait(low_ms).duty(1)
    assert (rig.wait(100).broken, rig.lit) == (broken, lit)


def test_the_drawn_delay_is_70_to_130_ms():
    rigs = [rig_for(seed).start(0) for seed in range(20)]
    delays_ms = [rig.wait(200).violations[0].time_us / 1000 for rig in rigs]
    assert 70 <= min(delays_ms) < 85 and 115 < max(delays_ms) <= 131


@pytest.mark.parametrize(("duty", "broken"), [(0.00292, []), (0.00285, ["start-up-duty"])])
def test_start_up_duty_in_boost(duty, broken):
    assert rig_for(**BOOST).start(duty).wait(400).broken == broken


def test_too_slow_a_boost_start_ends_in_scp():
    rig = rig_for(**BOOST).start(0.001).wait(1000)
    assert (rig.light, rig.flags) == (0, ["fail2"])


@pytest.mark.parametrize("seed", [None, *range(10)])
def test_buck_boost_starts_at_the_shortest_pulse(seed):
    rig = rig_for(seed).start(0.0002).wait(400)
    assert rig.light == pytest.approx(0.0002, rel=0.05)
    assert (rig.flags, rig.broken) == ([], [])


def test_soft_start_follows_c_ss():
    fast, slow = rig_for().start(), rig_for(parts={"c_ss": 0.2e-6}).start()
    fast_ms, slow_ms = (rig.ms_until(lambda r=rig: r.light > 0.99) for rig in (fast, slow))
    assert 40 < fast_ms <= 66
    assert slow_ms == pytest.approx(2 * fast_ms, abs=2)


@pytest.mark.parametrize(("vin_v", "light"), [(30, 1), (15, 0)])
def test_a_buck_cannot_go_above_its_supply(vin_v, light):
    rig = rig_for(supply={"topology": "buck", "vin": vin_v}).light_up()
    assert rig.light == pytest.approx(light)


@pytest.mark.parametrize(
    ("khz", "duty", "broken"),
    [
        (241, 0.41, []),
        (359, 0.59, []),
        (239, 0.5, ["sync"]),
        (361, 0.5, ["sync"]),
        (300, 0.39, ["sync"]),
        (300, 0.61, ["sync"]),
    ],
)
def test_sync_range(khz, duty, broken):
    rig = rig_for(**SYNCED)
    rig.set_pwm("sync", round(1e6 / khz), round(duty * 1e6 / khz))
    rig.light_up().stop()
    assert rig.wait(10).broken == broken


def test_sync_runs_before_en_rises_and_until_it_falls():
    rig = rig_for(**SYNCED).start()
    rig.set_pwm("sync", 3333, 1666)
    assert rig.wait(100).broken == ["sync"]
    rig.set_level("sync", False)
    assert rig.wait(1).broken == ["sync", "sync"]


@pytest.mark.parametrize(
    ("strings", "leden1", "leden2"), [(3, "high", "low"), (2, "low", "high"), (1, "high", "high")]
)
def test_leden_straps(strings, leden1, leden2):
    right = rig_for(leds={"strings": strings}, pins={"leden1": leden1, "leden2": leden2})
    assert (right.light_up().lit, right.flags, right.broken) == (ALL[:strings], [], [])
    wrong = rig_for(leds={"strings": strings}).light_up()
    assert (wrong.flags, wrong.broken) == (["fail1", "fail2"], ["straps"])


def test_no_gpio_drives_a_strap():
    board = rig_for().board  # the reader refuses this wiring, so it is made by hand
    hardware = Hardware(replace(board, pins=board.pins | {"shdeten": 7}))
    for name, level in (("en", False), ("pwm", False), ("shdeten", True)):
        hardware.set_level(name, level)
    assert [violation.rule for violation in hardware.violations] == ["straps"]


@pytest.mark.parametrize("duty", [1, 0.0002])
def test_an_open_string_is_pulled_up_and_trips_both_flags(duty):
    rig = rig_for().light_up(duty)
    rig.inject("open", 2)
    rig.wait(1000)
    assert (rig.flags, rig.led_pin_v[1]) == (["fail1", "fail2"], 4.3)
    rig.repair()
    assert rig.wait(10).string_light == pytest.approx([duty, 0, duty, duty])
    rig.stop()
    assert (rig.wait(20).light_up().lit, rig.flags) == (ALL, [])


@pytest.mark.parametrize("duty", [1, 0.25])
def test_a_short_is_counted_only_while_pwm_is_high(duty):
    rig = rig_for().light_up(duty)
    rig.inject("short", 2, 2)
    assert rig.ms_until(lambda: rig.flags) == pytest.approx(DELAY_MS / duty, abs=1.5)
    assert (rig.flags, rig.lit) == (["fail2"], [1, 3, 4])


def test_shdeten_high_turns_short_detection_off():
    rig = rig_for(pins={"shdeten": "high"}).light_up()
    rig.inject("short", 2, 6)
    assert (rig.wait(500).flags, rig.lit) == ([], ALL)


@pytest.mark.parametrize("fault", [("ground", 2), ("vout-short",)])
def test_faults_that_latch_everything(fault):
    rig = rig_for().light_up()
    rig.inject(*fault)
    assert rig.wait(5).flags == ["fail1"]
    assert 5 + rig.ms_until(lambda: "fail2" in rig.flags) == pytest.approx(DELAY_MS, abs=1.5)
    rig.repair()
    assert rig.wait(100).lit == []
    assert rig.vout_v < 0.1


def test_overcurrent_trips_fail1():
    rig = rig_for(parts={"r_cs": 0.12}).light_up()
    assert rig.flags == []
    rig.set_supply(4.5)
    assert rig.wait(50).flags == ["fail1"]


def test_thermal_shutdown_raises_no_flag():
    rig = rig_for().light_up()
    rig.inject("overtemp")
    assert (rig.wait(500).light, rig.flags) == (0, [])


@pytest.mark.parametrize("name", ["fail1", "fail2"])
def test_flags_are_unreliable_with_en_low_or_under_lock_out(name):
    off, starved = rig_for(), rig_for().light_up()
    starved.set_supply(3)
    for rig in (off, starved):
        assert {rig.wait(1).read_pin(name) for _ in range(100)} == {False, True}


@pytest.mark.parametrize(("period_ns", "broken"), [(455, []), (454, ["sync"])])
def test_sync_stays_under_2200_khz(period_ns, broken):
    rig = Rig("sync-at-limit")
    rig.set_pwm("sync", period_ns, period_ns // 2)
    assert rig.start().wait(1).broken == broken


def test_sync_is_judged_against_the_real_clock():
    def is_refused(khz, seed):
        rig = Rig("sync-at-limit", seed)
        rig.set_pwm("sync", round(1e6 / khz), round(0.5e6 / khz))
        return bool(rig.start().broken)

    # The formula gives 2025 kHz, and the chip may run up to 16.4% faster.
    assert any(is_refused(1750, seed) for seed in range(10))
    assert not any(is_refused(1910, seed) for seed in range(10))


def test_a_fast_clock_shortens_the_delays_by_its_own_spread():
    rigs = [Rig("fast-clock", seed).start(0) for seed in range(60)]
    delays_ms = [rig.ms_until(lambda r=rig: r.broken, 0.25) for rig in rigs]
    scaled_ms = 70 * 300 / 2025
    assert scaled_ms * 1.05 / 1.164 <= min(delays_ms) < scaled_ms


@pytest.mark.parametrize(("hz", "stops"), [(100, False), (50, True)])
def test_the_gap_between_pulses_counts_as_pwm_low(hz, stops):
    rig = Rig("fast-clock").light_up()
    rig.pulse(1000, hz)  # against 16 ms
    assert ("pwm-low" in rig.wait(100).broken, not rig.lit) == (stops, stops)
