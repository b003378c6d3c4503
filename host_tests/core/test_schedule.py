"""The scheduler, on a clock that only its jobs move."""

from itertools import pairwise

import pytest

from backlit.clock import TICKS_MASK
from backlit.schedule import Schedule

IDLE_PASS_US = 100


class Loop:
    """Each job takes the microseconds that it is given, and notes when it ran."""

    def __init__(self, start_us=0, **costs_us):
        self.now_us = start_us
        self.ran_us = {}
        self.told_ms = {}
        self._costs_us = costs_us
        self.schedule = Schedule(self, *map(self.job, ("watch", "scan", "light", "judge")))

    def ticks_us(self):
        return self.now_us & TICKS_MASK

    def ticks_ms(self):
        return self.now_us // 1000 & TICKS_MASK

    def job(self, name):
        def run(elapsed_ms=0):
            self.ran_us.setdefault(name, []).append(self.now_us)
            self.told_ms[name] = self.told_ms.get(name, 0) + elapsed_ms
            self.now_us += self._costs_us.get(name, 0)
            return name in self._costs_us

        return run

    def run(self, passes):
        for _ in range(passes):
            self.schedule.run_pass()
            self.now_us += IDLE_PASS_US

    def gaps_us(self, name):
        return [later - earlier for earlier, later in pairwise(self.ran_us[name])]


def test_with_time_to_spare_every_pass_does_all_but_scan():
    loop = Loop()
    loop.schedule.add_chore(loop.job("console"))
    loop.schedule.add_poll(loop.job("poll"))
    loop.run(100)
    counts = {name: len(times) for name, times in loop.ran_us.items()}
    assert counts == {"scan": 6} | dict.fromkeys(
        ("watch", "poll", "light", "console", "judge"), 100
    )
    assert min(loop.gaps_us("scan")) > 1300  # an ADS1115's slowest conversion


def test_a_pass_holds_one_long_piece_of_work_and_nobody_starves():
    loop = Loop(scan=2000, light=700, judge=900, usb=1000, uart=1000)
    for name in ("usb", "uart"):
        loop.schedule.add_chore(loop.job(name))
    loop.run(80)
    assert max(loop.gaps_us("light")) == max(loop.gaps_us("watch")) == 3700 + IDLE_PASS_US
    assert [len(loop.ran_us[name]) for name in ("usb", "uart", "judge")] == [30, 30, 20]


def test_a_chore_waits_for_its_interval():
    loop = Loop()
    loop.schedule.add_chore(loop.job("keeper"), 5)
    loop.run(300)
    assert set(loop.gaps_us("keeper")) == {5000}


@pytest.mark.parametrize("start_us", [0, TICKS_MASK - 5000, TICKS_MASK * 1000 - 5000])
def test_every_job_is_told_all_the_time_that_passed_even_across_a_wrap(start_us):
    loop = Loop(start_us, scan=1900)
    loop.schedule.add_chore(loop.job("console"))
    loop.run(51)
    assert {loop.told_ms[name] for name in ("watch", "scan", "light", "console")} == {100}
