"""A sensor's reading, and the table that gives it a meaning, with plain values."""

from collections import deque
from random import Random
from types import SimpleNamespace

import pytest

from backlit.control.reading import Reading
from backlit.control.table import Table
from backlit.units import UNKNOWN


class Sensor:
    def __init__(self, window=16, dead_band_mv=25):
        self._taps = SimpleNamespace(mv=[UNKNOWN], rounds=0)
        self.reading = Reading(self._taps, 0, {}, window, dead_band_mv)

    def feed(self, samples):
        """Each new value that they gave."""
        values = []
        for sample in samples:
            self._taps.mv[0] = round(sample)
            self._taps.rounds += 1
            if self.reading.update():
                values.append(self.reading.mv)
        return values


def noisy(mv, rms_mv, count, random):
    """As a tap gives it: each is the median of three samples."""
    samples = deque([mv, mv], maxlen=3)
    for _ in range(count):
        spike_mv = random.choice((-200, 200)) if random.random() < 0.001 else 0
        samples.append(random.gauss(mv, rms_mv) + spike_mv)
        yield sorted(samples)[1]


@pytest.mark.parametrize("rms_mv", [0, 5, 20, 50])
@pytest.mark.parametrize("kind", [(16, 25), (64, 4)])
def test_noise_moves_nothing_in_two_minutes(rms_mv, kind):
    sensor, random = Sensor(*kind), Random(rms_mv)
    sensor.feed(noisy(1000, rms_mv, 300, random))
    assert sensor.reading.mv == pytest.approx(1000, abs=1 + 0.6 * rms_mv)
    assert sensor.feed(noisy(1000, rms_mv, 12_000, random)) == []


@pytest.mark.parametrize("kind", [(16, 25), (64, 4)])
def test_nor_does_noise_that_sets_in_suddenly(kind):
    for seed in range(20):
        sensor = Sensor(*kind)
        sensor.feed([1000] * 400)
        assert sensor.feed(noisy(1000, 20, 200, Random(seed))) == []


def test_a_burst_of_spikes_is_ignored_and_a_step_is_not():
    sensor = Sensor()
    sensor.feed([1000] * 100)
    assert sensor.feed([1200] * 3 + [1000] * 50) == []
    assert sensor.feed([1200] * 5) == [1200]
    assert sensor.reading.has_moved


def test_a_slow_drift_is_followed_to_its_end():
    sensor = Sensor()
    sensor.feed([1000] * 100)
    values = sensor.feed([1000 + step / 2 for step in range(600)] + [1300] * 100)
    assert values == sorted(values) and len(values) > 8
    assert values[-1] == pytest.approx(1300, abs=25)


def test_a_lost_sample_is_unknown_and_coming_back_is_no_move():
    sensor = Sensor()
    assert sensor.feed([1000] * 9 + [UNKNOWN] * 20 + [1000] * 9) == [1000, UNKNOWN, 1000]
    assert not sensor.reading.has_moved


def test_a_table_runs_straight_between_its_points_and_flat_beyond_them():
    table = Table([(300, 0), (100, 1000), (200, 400)])
    values = (-5, 100, 150, 200, 275, 300, 9999)
    assert [table.look_up(value) for value in values] == [1000, 1000, 700, 400, 100, 0, 0]
