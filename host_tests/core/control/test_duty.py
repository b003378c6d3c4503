"""The duty meter, on ideal pulses and a loop that samples them unevenly."""

from random import Random

import pytest

from backlit.control.duty import DutyMeter
from backlit.light.curve import FULL_LIGHT


class Host:
    def __init__(self, frequency_hz, pass_us, seed=0):
        self.meter = DutyMeter()
        self._period_us = 1e6 / frequency_hz
        self._pass_us = pass_us
        self._random = Random(seed)
        self._now_us = self._random.randrange(10_000)

    def run(self, duty, ms):
        """The measured duty after each pass."""
        seen, end_us = [], self._now_us + ms * 1000
        while self._now_us < end_us:
            self.meter.add(*self.pass_time(duty, self._random.randint(*self._pass_us)))
            seen.append(self.meter.share / FULL_LIGHT)
        return seen

    def pass_time(self, duty, us):
        before = self._high_us(duty)
        self._now_us += us
        return self._high_us(duty) - before, us

    def _high_us(self, duty):
        periods, rest_us = divmod(self._now_us, self._period_us)
        return int(periods * duty * self._period_us + min(rest_us, duty * self._period_us))


# Those just beside a multiple of the loop's rate beat with it.
@pytest.mark.parametrize("frequency_hz", [100, 100.7, 125, 251, 503, 1004, 50_000])
@pytest.mark.parametrize("pass_us", [(1000, 1000), (2000, 2000), (1000, 5000)])
def test_it_settles_within_half_a_percent_in_180_ms_and_then_holds_still(frequency_hz, pass_us):
    host = Host(frequency_hz, pass_us)
    for duty in (0.5, 0.02, 0.97, 0.3):
        assert host.run(duty, 180)[-1] == pytest.approx(duty, abs=0.005)
        host.run(duty, 220)
        (steady,) = set(host.run(duty, 1000))
        assert steady == pytest.approx(duty, abs=0.005)


def test_the_ends_are_exact():
    host = Host(100, (1000, 3000))
    assert [host.run(duty, 250)[-1] for duty in (1, 0, 0.001, 0, 0.99, 1)] == pytest.approx(
        [1, 0, 0.001, 0, 0.99, 1], rel=0.004, abs=0.00002
    )
    assert host.meter.share == FULL_LIGHT


def test_a_small_step_in_dim_light_is_followed():
    host = Host(200, (1000, 2500))
    host.run(0.01, 500)
    assert host.run(0.012, 300)[-1] == pytest.approx(0.012, rel=0.02)


def test_a_slow_ramp_is_followed_and_never_backwards():
    host = Host(240, (1000, 2500))
    seen = [host.run(step / 200, 20)[-1] for step in range(200)]
    assert seen == sorted(seen)
    assert seen[100] == pytest.approx(0.5, abs=0.04)


@pytest.mark.parametrize("stall_us", [12_500, 42_500, 47_500, 402_500, 407_500])
def test_a_stall_for_a_flash_write_moves_nothing(stall_us):
    for seed in range(8):
        host = Host(100, (1000, 2500), seed)
        before = host.run(0.5, 600)[-1]
        sample = host.pass_time(0.5, stall_us)
        host.meter.add(*(sample if stall_us < 60_000 else (0, 0)))
        assert set(host.run(0.5, 1500)) == {before}
