"""What the firmware will do on a board, worked out by the firmware's own code."""

import math
from collections.abc import Sequence
from typing import Any, cast

from backlit.chips import load_chip, looks
from backlit.chips.base import Chip
from backlit.clock import whole_ms
from backlit.diagnosis.limits import Limits as PanelLimits
from backlit.light import Limits
from backlit.light.current import FULL_CURRENT
from backlit.light.dimmer import Dimmer
from backlit.light.pins import count_zones
from backlit.ports.interface import Board, Pwm
from backlit.units import FULL_DUTY

_USUAL_KNEE = 0.75  # of an LED's voltage


class _IdealTimer:
    def __init__(self, frequency_hz: float) -> None:
        self.period_ns = round(1e9 / frequency_hz)

    def least_duty(self, high_ns: int) -> int:
        return math.ceil(high_ns * FULL_DUTY / self.period_ns)

    def greatest_duty(self, low_ns: int) -> int:
        return FULL_DUTY - self.least_duty(low_ns)


def figures(board: Board) -> dict[str, Any]:
    """With an ideal PWM timer. Raises ValueError if the firmware cannot run the board.

    ratio: the dimming ratio. full_a, floor_a: a string's current at level 100, and the least.
    start_full_s, start_lowest_s: enable to the end of start-up, at level 100 and the lowest.
    start_light: the least light during start-up, as a fraction of full.
    restart_s: the wait with enable low, by the timer; a `reg` tap may shorten it.
    drain_s: the longest that PWM runs on after enable falls. zones: how many.
    smallest_short_leds: the fewest shorted LEDs that the taps name in steady light, or None.
    seen, unseen: fault names, without a string's number, that the board can and cannot report.
    unwatched_strings: the numbers of the strings that have no tap.
    """
    chip = load_chip(board)
    timer = _IdealTimer(board["dimming"]["frequency"])
    zones = count_zones(board, chip)
    dimmer = Dimmer(board, chip, cast(Pwm, timer), zones)
    limits = dimmer.limits
    steps = dimmer.steps
    taps = board["taps"]
    strings = range(1, board["leds"]["strings"] + 1)
    tapped = [number for number in strings if f"led{number}" in taps]
    shows_output = bool(tapped) or "vout" in taps
    shows_start = len(tapped) == len(strings)
    start_current = (steps.floor + steps.start_step * steps.per_step) / FULL_CURRENT
    lowest_duty = FULL_DUTY if board["dimming"]["mode"] == "analog" else limits.start_duty
    flags = [name for name, _ in chip.fault_pins if name in board["pins"]]
    short_leds = _smallest_short(board, PanelLimits(board, chip), tapped)
    names_strings = len(tapped) > 1 or (bool(tapped) and "vout" in taps)
    has_ground_row = any(condition == looks.GROUNDED for condition, _, _ in chip.looks)
    tells_ground = names_strings and "vout" in taps and has_ground_row
    is_seen = {
        "led-open": (tells_ground and chip.ground_latch_s) or (names_strings and chip.pull_up_v),
        "led-ground": tells_ground,
        "led-open-or-ground": names_strings,
        "led-short": short_leds,
        "vout-short": "vout" in taps,
        "overvoltage": "vout" in taps,
        "overcurrent-or-thermal": "vout" in taps and bool(flags) and shows_start,
        "no-start": shows_output,
        "supply-low": "vin" in taps,
        "supply-high": "vin" in taps,
        "driver": shows_output or flags,
    }
    if is_seen["led-open"] and is_seen["led-ground"]:
        del is_seen["led-open-or-ground"]  # it can always say which
    return {
        "ratio": round(1 / dimmer.floor, None if dimmer.floor <= 0.01 else 2),
        "full_a": steps.full_a,
        "floor_a": steps.full_a * steps.floor / FULL_CURRENT,
        "start_full_s": _start_s(chip, limits, FULL_DUTY, shows_start),
        "start_lowest_s": _start_s(chip, limits, lowest_duty, shows_start),
        "start_light": max(dimmer.floor, start_current * limits.start_duty / FULL_DUTY),
        "restart_s": whole_ms(chip.restart_s) / 1000,
        "drain_s": chip.drain_s,
        "zones": zones,
        "smallest_short_leds": short_leds,
        "seen": [name for name, answer in is_seen.items() if answer],
        "unseen": [name for name, answer in is_seen.items() if not answer],
        "unwatched_strings": [number for number in strings if number not in tapped],
    }


def _start_s(chip: Chip, limits: Limits, duty: int, is_tapped: bool) -> float:
    work_ms = 0.0
    if limits.start_work:
        work_ms = limits.start_work // max(1, duty - limits.dead_duty) + 2 * limits.period_ms
        work_ms += int(1000 * chip.start_idle_s)
    unseen_s = 0 if is_tapped else chip.start_unseen_s
    return max(work_ms, whole_ms(max(chip.start_s, unseen_s))) / 1000


def _smallest_short(board: Board, limits: PanelLimits, tapped: Sequence[int]) -> int | None:
    """In steady light at half duty, where the ripple is greatest, with LEDs as the file says."""
    if len(tapped) < 2:
        return None
    led_mv = 1000 * board["leds"]["vf"] * (1 + _USUAL_KNEE) / 2
    swing_mv = 1000 * board["leds"]["series"] * board["leds"]["vf"] * (1 - _USUAL_KNEE)
    period_us = 1e6 / board["dimming"]["frequency"]
    is_smooth = limits.least_lag_us > period_us
    ripple_mv = (
        swing_mv / 4 * period_us / limits.least_lag_us if is_smooth else limits.most_swing_mv
    )
    leds = math.ceil((limits.step_mv + ripple_mv) / led_mv)
    return leds if leds <= board["leds"]["series"] else None
