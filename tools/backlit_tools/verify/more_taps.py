"""Finds out whether more taps would help, by playing missed trials again with them fitted."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count, product

from backlit_tools.boardfile import Board
from backlit_tools.schema.model import Tap
from backlit_tools.verify.kinds import KINDS, missing_taps
from backlit_tools.verify.tally import Tally
from backlit_tools.verify.trial import Trial

_TRIALS_OF_A_KIND = 4
_ADC_INPUTS = tuple(product(range(0x48, 0x4C), range(4)))
_TOP_OHMS = 1e6
_HIGHEST_SHARE = 1.5  # of the strings' or the supply's voltage, that a tap must still read
_LED_FILTER_PERIODS, _LEAST_FILTER_S = 4, 2e-3


def second_chances(tally: Tally) -> list[Trial]:
    """A few missed trials of each kind, on the board with the taps that this kind needs."""
    trials = []
    for kind, own in tally.judged().missed().by_kind().items():
        board = own[0].trial.board
        if names := missing_taps(board, KINDS[kind].taps):
            tapped = with_taps(board, names)
            trials += [replace(each.trial, board=tapped) for each in own[:_TRIALS_OF_A_KIND]]
    return trials


def with_taps(board: Board, names: Iterable[str]) -> Board:
    """Each on a free ADC input, with a bus on free pins if the board has none."""
    taken = {(tap.address, tap.channel) for tap in board.taps.values()}
    taken |= {(sensor.address, sensor.channel) for sensor in board.sensors.values()}
    free_inputs = (place for place in _ADC_INPUTS if place not in taken)
    highest_v = _HIGHEST_SHARE * max(board.leds.series * board.leds.vf, board.supply.vin_max, 40)
    bottom_ohms = _TOP_OHMS * board.adc.vdd / highest_v
    taps = dict(board.taps)
    for name, (address, channel) in zip(names, free_inputs, strict=False):
        smoothing_s = _LED_FILTER_PERIODS / board.dimming.frequency if name.startswith("led") else 0
        filter_f = max(smoothing_s, _LEAST_FILTER_S) / bottom_ohms
        taps[name] = Tap(address, channel, _TOP_OHMS, bottom_ohms, filter_f)
    control = vars(board.control)
    used = {*board.pins.values(), *control.values(), *(control["encoder"] or ())}
    free_pins = (gpio for gpio in count() if gpio not in used)
    return replace(
        board, taps=taps, pins={"sda": next(free_pins), "scl": next(free_pins)} | board.pins
    )
