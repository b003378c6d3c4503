"""The yardsticks and a pin's signs, with plain values: four strings of six LEDs at 3.5 V."""

from types import SimpleNamespace

import pytest

from backlit.chips import load_chip, looks
from backlit.diagnosis.limits import Limits
from backlit.diagnosis.pin import Pin
from backlit.diagnosis.vout import Vout
from backlit.diagnosis.zone import Zone
from backlit.units import VOUT
from rig import CHIPS, variant

DIM, FULL = 2, 256


class Bench:
    def __init__(self, strings=4):
        values = variant("bd81a24").values()
        limits = Limits(values, load_chip(values))
        self.mv = [0] * (VOUT + 1)
        self.vout = Vout(limits, self.mv)
        self.zone = Zone(limits, self.vout, strings, 0, [])
        taps = [SimpleNamespace(index=index, noise_32=0) for index in range(strings)]
        self.pins = [Pin(tap, self.mv, limits) for tap in taps]

    def signs(self, duty, vout_v, *pins_v):
        """Once the readings have stood still."""
        self.mv[: len(pins_v)] = [round(1000 * volts) for volts in pins_v]
        self.mv[VOUT] = round(1000 * vout_v)
        self.vout.read(256)
        self.zone.open_vote(duty, 256)
        for pin in self.pins:
            pin.read(self.zone, True)
        self.zone.count_votes(256)
        self.zone.find_margins(0)
        return [pin.signs(self.zone, 0) for pin in self.pins]

    def learn(self, *reading):
        self.signs(*reading)
        for pin in self.pins:
            pin.learn(self.zone, True, 256)
        self.zone.learn(256)
        self.vout.learn(256)
        return self


def with_sign(signs, sign):
    return [number for number, each in enumerate(signs, 1) if each & sign]


def test_what_all_pins_do_together_is_no_sign():
    bench = Bench().learn(DIM, 22, 7.0, 7.5, 8.0, 6.5)
    assert bench.signs(DIM, 25, 10.0, 10.5, 11.0, 9.5) == [looks.LEVEL] * 4


def test_one_shorted_led_shows_inside_the_spread_by_its_step():
    reading = (DIM, 22, 7.0, 7.5, 8.0, 8.4)
    assert with_sign(Bench().signs(*reading), looks.HIGH) == []
    assert with_sign(Bench().learn(DIM, 22, 7.0, 7.5, 8.0, 6.5).signs(*reading), looks.HIGH) == [4]


def test_with_no_past_a_pin_must_stand_clear_of_its_neighbours():
    assert with_sign(Bench().signs(DIM, 22, 7.0, 13.0, 8.0, 6.5), looks.HIGH) == [2]


def test_the_knees_may_part_the_pins_when_the_duty_changes():
    bench = Bench().learn(FULL, 22, 1.0, 1.0, 1.0, 1.0)
    assert with_sign(bench.signs(DIM, 22, 7.0, 7.0, 7.0, 8.2), looks.ASKEW) == []


def test_a_pin_is_at_zero_only_where_its_neighbours_show_that_vout_is_up():
    assert with_sign(Bench().signs(DIM, 22, 7.0, 0, 8.0, 6.5), looks.ZERO) == [2]
    assert with_sign(Bench().signs(DIM, 15, 1.0, 0, 1.4, 0.9), looks.ZERO) == []


def test_of_two_pins_the_one_that_leaves_vout_behind_is_the_odd_one():
    signs = Bench(2).learn(DIM, 22, 7.0, 7.5).signs(DIM, 25, 3.5, 10.5)
    assert (with_sign(signs, looks.SANK), with_sign(signs, looks.HIGH)) == ([1], [])


@pytest.mark.parametrize("chip", CHIPS)
def test_each_table_ends_with_the_whole_string_and_no_row_hides_a_later_one(chip):
    table = load_chip(variant(chip).values()).looks
    assert table[-1][:2] == (looks.WHOLE, looks.LEVEL)
    for at, (_, signs, _) in enumerate(table):
        assert not [earlier for _, earlier, _ in table[:at] if earlier & signs == earlier]
