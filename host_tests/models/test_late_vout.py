"""A chip counts a low LED pin even while VOUT is still charging."""

import pytest

from models.rig import Rig


def after_a_dark_spell(board, dark_s, duty, **options):
    rig = Rig(board, **options).light_up(0).wait(1000 * dark_s)
    rig.duty(duty)
    return rig


def test_the_bd93942f_stops_its_strings_after_a_dark_spell():
    rig = after_a_dark_spell("bd93942f", 10, 0.006)
    assert rig.ms_until(lambda: rig.broken) == pytest.approx(20.48, abs=1)
    assert (rig.wait(600).broken, rig.light) == (["vout-late"], pytest.approx(0, abs=1e-6))


def test_the_bd9420f_latches_after_a_dark_spell():
    rig = after_a_dark_spell("large-c-out", 30, 0.005)
    assert rig.ms_until(lambda: rig.broken) == pytest.approx(163.84, abs=1)
    rig.duty(1)
    assert (rig.wait(1000).broken, rig.lit) == (["vout-late"], [])


@pytest.mark.parametrize(("board", "dark_s"), [("bd93942f", 10), ("large-c-out", 30)])
def test_enough_duty_brings_vout_up_in_time(board, dark_s):
    rig = after_a_dark_spell(board, dark_s, 0.1).wait(300)
    assert (rig.light, rig.broken) == (pytest.approx(0.1, rel=0.002), [])


def test_the_count_runs_on_while_pwm_is_low():
    rig = Rig("fast-clock").start(0.001)
    rig.wait(66 + 10).duty(0)  # soft start, and 10 ms of a count of 16 ms
    assert (rig.wait(8).flags, rig.broken) == (["fail2"], ["vout-late"])


@pytest.mark.parametrize(("from_stb", "broken"), [(False, []), (True, ["vout-late"])])
def test_both_readings_of_the_bd9420fs_soft_start(from_stb, broken):
    rig = Rig("large-c-out", readings={"soft-start-counts-from-stb": from_stb})
    rig.start(0).wait(100).duty(0.005)
    assert rig.wait(400).broken == broken


BUCK = {"supply": {"topology": "buck", "vin": 32.0}}


@pytest.mark.parametrize("changes", [{}, BUCK])
@pytest.mark.parametrize(
    ("duty", "flags", "broken"), [(0.0002, ["fail2"], ["vout-late"]), (0.1, [], [])]
)
def test_the_bd81a24_needs_a_least_duty_in_every_topology(changes, duty, flags, broken):
    rig = Rig("fast-clock", **changes).start(duty).wait(200)
    assert (rig.flags, rig.broken, bool(rig.lit)) == (flags, broken, not broken)


@pytest.mark.parametrize(
    "event",
    [
        lambda rig: rig.inject("open", 1),
        lambda rig: rig.set_temperature(-60),
        lambda rig: (rig.set_supply(2), rig.wait(5000).set_supply(14)),
    ],
)
def test_what_the_world_does_is_not_the_hosts_doing(event):
    rig = Rig("bd93942f", parts={"c_out": 220e-6}).start().wait(500)
    rig.duty(0.006)
    event(rig.wait(100))
    assert min(min(rig.wait(50).string_light) for _ in range(30)) < 0.006 / 2
    assert rig.broken == []
