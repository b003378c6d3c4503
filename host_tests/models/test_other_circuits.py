"""Joined channels, a separate chip supply, a fixed ADIM, and one GPIO for every zone."""

import pytest

from models.rig import Rig


def joined(chip, strings, channels, current_a):
    leds = {"strings": strings, "channels": channels, "current": current_a}
    return Rig(chip, leds=leds, pins={"leden1": None, "leden2": None})  # the reader sets these


@pytest.mark.parametrize(
    ("chip", "strings", "channels", "current_a"),
    [
        ("bd93942f", 2, 2, 0.2),
        ("bd93942f", 1, 3, 0.3),
        ("bd9420f", 3, 2, 0.24),
        ("bd6592muv", 2, 3, 0.09),
        ("bd81a24", 2, 2, 0.1),
        ("bd81a24", 1, 3, 0.15),
        ("bd6142amuv", 2, 4, 0.08),
    ],
)
def test_joined_channels_add_their_currents(chip, strings, channels, current_a):
    rig = joined(chip, strings, channels, current_a).light_up(0.5)
    assert rig.string_light == pytest.approx([0.5] * strings, rel=0.002)
    assert rig.vout_v == pytest.approx(Rig(chip).light_up().vout_v, abs=0.02)
    assert (rig.flags, rig.broken) == ([], [])


def test_a_fault_takes_every_channel_of_its_string():
    rig = joined("bd6142amuv", 4, 2, 0.04).light_up()
    rig.inject("short", 2, 2)
    assert rig.wait(10).string_light == pytest.approx([1, 2 * 0.05 / 40, 1, 1], rel=0.002)


def test_joined_channels_follow_their_zone():
    rig = joined("bd9420f", 3, 2, 0.24).light_up()
    rig.set_pwm("pwmb", 5_000_000, 1_000_000)
    assert rig.wait(10).string_light == pytest.approx([1, 0.2, 1], rel=0.002)


def test_a_chip_with_its_own_supply_outlasts_the_coils():
    rig = Rig("split-supply", supply={"vcc": "3.3V"}).light_up()  # the chip takes 22 V at most
    assert rig.light == pytest.approx(1, rel=0.002)
    rig.set_supply(0)
    assert (rig.wait(500).lit, rig.chip.running) == ([], True)
    rig.set_supply(24)
    assert rig.wait(5).light == pytest.approx(1, rel=0.002)
    assert rig.broken == []


def test_the_supply_rule_is_about_the_chips_own():
    assert Rig("split-supply", supply={"vcc": "3V"}).light_up().broken == ["supply"]


@pytest.mark.parametrize(
    ("adim_v", "ma", "broken"), [(1.75, 70, []), (5, 100, []), (0.9, 36, ["analog-range"])]
)
def test_a_fixed_adim(adim_v, ma, broken):
    rig = Rig("fixed-adim", parts={"v_adim": adim_v}).light_up()
    assert 70 * max(rig.string_light) == pytest.approx(ma)
    assert rig.broken == broken


@pytest.mark.parametrize("name", ["pwma", "pwmc"])
def test_one_gpio_drives_every_zone(name):
    rig = Rig("one-pwm", booted=False)
    for pin, level in (("stb", False), (name, False), ("stb", True)):
        rig.set_level(pin, level)
    rig.set_pwm(name, 5_000_000, 2_000_000)
    assert rig.wait(200).string_light == pytest.approx([0.4] * 6)
    assert rig.broken == []
