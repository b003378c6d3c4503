"""`selftest` on a board with the host's pins, keys and sensors."""

import pytest

from core.control.product import AMBIENT, HANDS, HOST, KNOB, NTC, play, product
from fault_rig import record_enable
from rig import wait_until

TAPS = {"knob": KNOB, "ambient": AMBIENT, "ntc": NTC}


def everything(*lines):
    host = ("@input enable 1", "@input pwm 40% 1kHz", "@input knob 30%", "@input ambient 1.2V")
    return product(*host, "@wait 400ms", "off 0", *lines, control=HOST | HANDS, taps=TAPS)


def verdicts(simulation):
    *lines, closing = simulation.command("selftest")
    assert simulation.hardware.violations == []
    return dict(line.split(" ", 1) for line in lines), closing


def test_each_input_gets_a_line_with_what_it_reads():
    said, closing = verdicts(everything("@temperature -10C", "@wait 500ms"))
    assert closing == "ok"
    assert [said[part] for part in (*HANDS, "driver")] == ["pass"] * 5
    assert (said["control.enable"], said["control.pwm"]) == ("reads high", "reads 40.0%")
    assert (said["knob"], said["ambient"]) == ("pass 30%", "reads 1.20 V")
    assert float(said["ntc"].split()[1]) == pytest.approx(-10, abs=1)


@pytest.mark.parametrize("part", HANDS)
def test_a_stuck_contact_is_named_and_the_light_is_still_tested(part):
    simulation = everything()
    pin = getattr(simulation.board.control, part)
    simulation.wires.drive(pin[1] if part == "encoder" else pin, False)
    play(simulation, "@wait 100ms", "off 0")
    said, closing = verdicts(simulation)
    assert closing == f"err hardware: check {part}, as the lines above say"
    assert said["driver"] == "pass"


@pytest.mark.parametrize(
    ("injection", "words"),
    [("ntc-open", ": open;"), ("ntc-short", ": shorted;"), (f"adc-gone {0x4B}", "no reading")],
)
def test_a_broken_ntc_is_named(injection, words):
    said, closing = verdicts(everything(f"@inject {injection}"))
    assert said["ntc"].startswith("fail") and words in said["ntc"]
    assert closing.startswith("err hardware:")


@pytest.mark.parametrize(
    ("line", "reason"),
    [("@input enable 0", "control.enable is low"), ("@temperature 100C", "the LEDs are too hot")],
)
def test_it_gives_no_light_that_is_forbidden(line, reason):
    simulation = everything(line, "@wait 1s")
    rises, _ = record_enable(simulation)
    said, closing = verdicts(simulation)
    assert said["light"] == f"skipped: {reason}" and "driver" not in said
    assert closing == f"err state: the light was not tested, as {reason}"
    assert not rises


def test_enable_falling_in_the_test_ends_it_and_blames_no_part():
    simulation = everything()
    simulation.wires.drive(simulation.board.control.enable, False, after_us=600_000)
    rises, falls = record_enable(simulation)
    said, closing = verdicts(simulation)
    assert len(rises) == len(falls) == 1 and falls[0] - rises[0] < 500
    assert closing.startswith("err state:") and "driver" not in said


def test_a_press_in_the_test_waits_for_its_end():
    simulation = everything("set 80")
    simulation.send(b"selftest\r")
    play(simulation, "@wait 400ms", "@input button 100ms", "@wait 100ms")
    assert 0 < simulation.hardware.light < 0.02
    wait_until(simulation, lambda: simulation.hardware.light > 0.5, 2000)
    assert simulation.terminal.lines[-1] == "ok"
