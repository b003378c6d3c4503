"""Each chip is started, dimmed, stopped and restarted once, and the tests judge the pins' edges."""

from dataclasses import dataclass, field, replace

import pytest

from .boards import ENABLE, quick_board
from .emulator.pico import Pico
from .steps import boot, is_dark_since, light_up

# From the datasheets: the dimming pins, and their shortest high and low times in ns.
PULSE_LIMITS = {
    "bd93942f": (["pwm"], 30_000, 0),
    "bd9420f": (["pwma", "pwmb", "pwmc"], 4 / 190e3 * 1e9, 0),  # four clocks at their slowest
    "bd6592muv": (["pwmdrv"], 20_000, 20_000),
    "bd81a24": (["pwm"], 1_000, 0),
    "bd6142amuv": (["pwm"], 5_000, 5_000),
}
CIE_LIGHT_AT_40 = ((40 + 16) / 116) ** 3
COUNT_NS = 80  # one step of the timer at 200 Hz


@dataclass
class Run:
    pico: Pico
    light: dict = field(default_factory=dict)
    duty: dict = field(default_factory=dict)
    status: dict = field(default_factory=dict)

    def note(self, step):
        self.pico.wait(20)
        since_ns = self.pico.now_ns
        self.status[step] = self.pico.command("status")
        self.pico.wait(12)
        self.light[step] = self.pico.hardware.light
        self.duty[step] = self.pico.pin(PULSE_LIMITS[self.pico.board.chip][0][0]).duty(since_ns)


@pytest.fixture(scope="module", params=PULSE_LIMITS)
def run(request, image):
    pico = boot(quick_board(request.param), image)
    run = Run(pico)
    run.note("booted")
    light_up(pico, 100)
    run.note("full")
    for step, level, fade_ms in [("dimmed", 40, 100), ("dimmest", 0.01, 50), ("high", 99.99, 0)]:
        pico.command(f"set {level} {fade_ms}ms")
        pico.wait(fade_ms)
        run.note(step)
    pico.command("off 0")
    pico.wait_until(lambda: not pico.pin(ENABLE[request.param]).level, 100)
    light_up(pico, 40)  # asked for at once, so that the firmware has to wait for the discharge
    run.note("restarted")
    pico.command("off 20ms")
    pico.wait_for_status(state="off")
    run.stopped_ns = pico.now_ns
    run.note("off")
    return run


def while_enabled(pico, pulses):
    spans = pico.pin(ENABLE[pico.board.chip]).highs()
    return [
        pulse.width_ns
        for pulse in pulses
        for start, length in spans
        if start <= pulse.start_ns and pulse.start_ns + pulse.width_ns <= start + length
    ]


def test_no_rule_is_broken_and_no_fault_is_raised(run):
    assert run.pico.hardware.violations == []
    assert {status["faults"] for status in run.status.values()} == {"none"}
    assert run.pico.chip.resets == []


def test_pins_are_driven_low_before_the_bus_is_touched(run):
    for name, pin in run.pico.pins.controls.items():
        first = pin.record.edges[1]
        assert first.level is False, name
        assert first.time_ns < run.pico.i2c.transfers[0].time_ns, name


def test_light_follows_the_commands(run):
    assert run.light["booted"] == 0
    assert run.light["full"] == pytest.approx(1, rel=0.03)
    assert run.light["dimmed"] == pytest.approx(CIE_LIGHT_AT_40, rel=0.03)
    assert 0 < run.light["dimmest"] < 0.003
    assert run.light["restarted"] == pytest.approx(CIE_LIGHT_AT_40, rel=0.03)
    assert run.light["off"] == 0


def test_it_starts_twice_and_ends_with_every_pin_low(run):
    assert len(run.pico.pin(ENABLE[run.pico.board.chip]).highs()) == 2
    assert is_dark_since(run.pico, run.stopped_ns)


def test_status_gives_the_duty_on_the_pin(run):
    for step in ("full", "dimmed", "dimmest", "restarted"):
        assert float(run.status[step]["duty"]) == pytest.approx(100 * run.duty[step], abs=0.02)


def test_no_pulse_or_gap_is_too_short(run):
    names, high_ns, low_ns = PULSE_LIMITS[run.pico.board.chip]
    for name in names:
        record = run.pico.pin(name)
        # The upper bound shows that the run did go down to the limit.
        assert high_ns <= min(while_enabled(run.pico, record.highs())) < 1.6 * high_ns
        assert min(while_enabled(run.pico, record.lows())) >= low_ns


@pytest.mark.parametrize(("phase", "step"), [("aligned", 0), ("staggered", 1 / 3)])
def test_bd9420f_outputs_keep_their_phase(image, phase, step):
    board = quick_board("bd9420f")
    pico = boot(replace(board, dimming=replace(board.dimming, phase=phase)), image)
    light_up(pico, 30)
    pico.command("zone 2 10 30ms")
    pico.wait(60)
    a, b, c = (pico.pin(name) for name in ("pwma", "pwmb", "pwmc"))
    period_ns = a.rises()[-1] - a.rises()[-2]
    assert period_ns == pytest.approx(5e6, rel=0.005)
    for position, other in ((1, b), (2, c)):
        assert len(other.rises()) > 10
        for rise_a, rise in zip(a.rises(), other.rises(), strict=False):
            assert rise - rise_a == pytest.approx(position * step * period_ns, abs=2 * COUNT_NS)
    assert b.highs()[-1].width_ns < a.highs()[-1].width_ns / 4
    assert pico.hardware.violations == []
