"""When settings are written, what a boot makes of them, and records that are old or damaged."""

import binascii
import re
from random import Random

import pytest

from core.probes import Scope, assert_healthy, due_light, settle
from rig import lit, say, simulate, variant

# Boards in the field hold records like this one, so it may never be edited: format 1, with
# `boot last`, power on, level 37.5 and zones at 37.5, 10 and 0.25.
FORMAT_1 = b"BL\x01\x02\x01\x00\x00\x00\xa6\x0e\xa6\x0e\xe8\x03\x19\x00" + bytes(14) + b"\x0e\x4e"
# With no I2C parts to poll, the long waits here are cheap.
PLAIN = {"taps": None, "pins": {"sda": None, "scl": None}}


def plain(**policy):
    return simulate(variant("bd81a24", **PLAIN, policy=policy))


def zoned():
    return simulate(variant("bd9420f", parts={"r_reg_bleed": "47k"}))


def skip_ahead(simulation, seconds):
    """For the firmware's clock alone, which is all that the policy goes by."""
    for _ in range(seconds):
        simulation.jump_ticks(990)
        simulation.wait(10)


def boot_with(simulation, *records):
    simulation.flash.data[:] = b"".join(records).ljust(len(simulation.flash), b"\xff")
    simulation.power_cycle()
    return simulation.status()


def sealed(body):
    return bytes(body) + binascii.crc_hqx(body, 0xFFFF).to_bytes(2, "little")


def test_a_change_is_saved_five_seconds_after_the_last_one():
    simulation = plain()
    say(simulation, "set 20")
    simulation.wait(3000)
    say(simulation, "set 37")
    simulation.wait(4950)
    assert simulation.flash.writes == 0
    simulation.wait(100)
    assert simulation.flash.writes == 1
    simulation.power_cycle()
    assert simulation.status()["target"] == "37"


def test_the_next_write_waits_out_the_minute():
    simulation = plain()
    say(simulation, "set 20")
    simulation.wait(5050)
    say(simulation, "set 37")
    skip_ahead(simulation, 59)
    assert simulation.flash.writes == 1
    skip_ahead(simulation, 2)
    assert simulation.flash.writes == 2
    simulation.power_cycle()
    assert simulation.status()["target"] == "37"


@pytest.mark.parametrize(
    "lines", [[], ["set 50"], ["set 20", "set 50"], ["on", "off"], ["watch on", "echo off"]]
)
def test_nothing_is_written_when_nothing_has_changed(lines):
    simulation = plain()
    say(simulation, *lines)
    skip_ahead(simulation, 70)
    assert simulation.flash.writes == 0


def test_what_was_loaded_is_not_written_again():
    simulation = plain()
    say(simulation, "boot last", "on 37", "save")
    simulation.power_cycle()
    say(simulation, "set 37", "boot last")
    skip_ahead(simulation, 70)
    assert simulation.flash.writes == 1


def test_save_writes_at_once_even_within_the_minute():
    simulation = plain()
    for writes, level in enumerate((20, 37), 1):
        say(simulation, f"set {level}", "save")
        assert simulation.flash.writes == writes
    skip_ahead(simulation, 70)
    assert simulation.flash.writes == 2
    simulation.power_cycle()
    assert simulation.status()["target"] == "37"


def test_no_write_starts_during_a_fade():
    simulation = lit(variant("bd81a24", **PLAIN), 10)
    say(simulation, "set 90 7s")
    simulation.wait(6950)
    assert simulation.flash.writes == 0
    simulation.wait(300)
    assert simulation.flash.writes == 1


def test_maintenance_keeps_a_change_that_was_still_waiting():
    simulation = plain()
    say(simulation, "boot last", "on 37", "maintenance")
    simulation.reset()
    settle(simulation)
    assert simulation.status()["target"] == "37"


@pytest.mark.parametrize("source", ["console", "board file"])
@pytest.mark.parametrize(
    ("mode", "last", "state"),
    [
        *(("off", "on", "off"), ("off", "off", "off"), ("on", "on", "on"), ("on", "off", "on")),
        *(("last", "on", "on"), ("last", "off", "off")),
    ],
)
def test_boot_modes(source, mode, last, state):
    if source == "console":  # against a board file that says otherwise
        simulation = plain(boot="off" if mode == "on" else "on")
        say(simulation, f"boot {mode}")
    else:
        simulation = plain(boot=mode)
    say(simulation, "set 37", last, "save")
    simulation.power_cycle()
    simulation.wait(400)
    status = simulation.status()
    assert (status["state"], status["target"]) == (state, "37")
    due = due_light(simulation, 37 if state == "on" else 0)
    assert simulation.hardware.light == pytest.approx(due, rel=0.03)


def test_the_board_files_level_holds_until_one_is_saved():
    simulation = plain(boot="on", level=12.5)
    settle(simulation, ms=250)
    assert simulation.hardware.light == pytest.approx(due_light(simulation, 12.5), rel=0.03)


def test_zones_are_saved():
    simulation = zoned()
    say(simulation, "set 40", "zone 2 0.25", "zone 3 100")
    skip_ahead(simulation, 7)
    simulation.power_cycle()
    status = simulation.status()
    assert (status["target"], status["zones"]) == ("40", "40,0.25,100")


def test_settings_outlast_many_times_the_flash_sectors_room():
    simulation = plain()
    for level in range(1, 301):
        say(simulation, f"set {level / 100}", "save")
        if level % 64 < 2:
            simulation.power_cycle()
            assert float(simulation.status()["target"]) == level / 100
    assert simulation.flash.erases == 2


def test_a_format_1_record_still_loads():
    simulation = zoned()
    status = boot_with(simulation, FORMAT_1)
    assert (status["target"], status["zones"]) == ("37.5", "37.5,10,0.25")
    settle(simulation, ms=250)
    assert simulation.hardware.string_light[2] == pytest.approx(due_light(simulation, 10), rel=0.03)


def test_a_zoned_boards_record_loads_on_a_board_without_zones():
    assert boot_with(plain(), FORMAT_1)["target"] == "37.5"


def test_a_record_of_a_later_format_is_passed_over():
    later = sealed(b"BL\x02" + FORMAT_1[3:8] + bytes(22))
    assert boot_with(plain(), later)["target"] == "50"
    assert boot_with(plain(), FORMAT_1, later)["target"] == "37.5"


def test_a_flipped_bit_anywhere_falls_back_on_the_record_before():
    simulation = plain()
    newer = sealed(FORMAT_1[:8] + b"\x64\x00" * 4 + bytes(14))
    assert boot_with(simulation, FORMAT_1, newer)["target"] == "1"
    for at in range(len(newer)):
        damaged = bytearray(newer)
        damaged[at] ^= 1 << at % 8
        assert boot_with(simulation, FORMAT_1, damaged)["target"] == "37.5", at


def test_random_flash_boots_dark_with_the_defaults_and_can_be_saved_over():
    random = Random(0)
    simulation = plain()
    scope = Scope(simulation)
    for length in (1, 31, 32, 33, 500, 4095, 4096):
        status = boot_with(simulation, random.randbytes(length))
        assert (status["state"], status["target"]) == ("off", "50")
        say(simulation, "set 37", "save")
        simulation.power_cycle()
        assert simulation.status()["target"] == "37"
    assert max(scope.lights) == 0


def test_nonsense_under_a_good_checksum_is_harmless():
    random = Random(1)
    simulation = plain()
    for _ in range(150):
        body = bytearray(FORMAT_1[:30])
        for _ in range(random.randint(1, 4)):
            body[random.randrange(3, 16)] = random.choice((0, 1, 31, 255, random.randrange(256)))
        status = boot_with(simulation, sealed(body))
        assert 0 <= float(status["target"]) <= 100, body
        assert simulation.command("log")[-1] == "ok"
        assert re.fullmatch(r"none|led-[a-z-]+:[1-4]|(?!led)[a-z2-]+", status["faults"]), body
        say(simulation, "clear", "off 0")
        assert_healthy(simulation)
