"""Where the overvoltage trip should lie, and the dividers that put it there."""

import math
from dataclasses import dataclass

from ..chips import DatasheetChip, chip_of
from ..circuit.standard import Part, Rounding, standard_part, values_between
from ..schema.changes import changed

MARGIN = 1.06  # for ripple and noise; the only margin that any of the datasheets gives
TOP, BOTTOM = "parts.r_ovp_top", "parts.r_ovp_bottom"


def wanted_trip_v(chip: DatasheetChip) -> float:
    """The lowest trip that `check` has nothing to say about."""
    return max(MARGIN * chip.vout_v.most, chip.cold_vout_v)


def allowed_trip_v(chip: DatasheetChip) -> float:
    """The highest trip that the chip's pins and the output's parts stand."""
    return min(chip.output_limit_v, chip.parts.get("v_rated", math.inf))


def top_for_lowest_trip(chip: DatasheetChip, bottom: float, trip_v: float) -> Part | None:
    return _top(bottom, trip_v, chip.ovp_v.least, chip.ovp_leak_a[0], "up")


def top_for_highest_trip(chip: DatasheetChip, bottom: float, trip_v: float) -> Part | None:
    return _top(bottom, trip_v, chip.ovp_v.most, chip.ovp_leak_a[1], "down")


def bottom_for_lowest_trip(chip: DatasheetChip, trip_v: float) -> Part | None:
    pin_v = chip.ovp_v.least
    bottom_a = (trip_v - pin_v) / chip.parts["r_ovp_top"] - chip.ovp_leak_a[0]
    return standard_part(BOTTOM, pin_v / bottom_a, "down", "E96") if bottom_a > 0 else None


def _top(
    bottom: float, trip_v: float, pin_v: float, leak_a: float, rounding: Rounding
) -> Part | None:
    top_a = pin_v / bottom + leak_a
    return standard_part(TOP, (trip_v - pin_v) / top_a, rounding, "E96") if top_a > 0 else None


@dataclass(frozen=True)
class Divider:
    top: Part
    bottom: Part


def divider_for(chip: DatasheetChip, lowest_trip_v: float) -> Divider | None:
    """The pair nearest the datasheet's own that trips between this and the allowed voltage."""
    usual = chip.usual.ovp_bottom
    others = values_between("E96", usual / 10, usual * 1.5)
    for bottom in [usual, *sorted(others, key=lambda ohms: abs(math.log(ohms / usual)))]:
        top = top_for_lowest_trip(chip, bottom, lowest_trip_v)
        if top and chip.trip_with(top.value, bottom).most <= allowed_trip_v(chip):
            return Divider(top, Part(BOTTOM, bottom, "Ω", "E24" if bottom == usual else "E96"))
    return None


def most_leds(chip: DatasheetChip, with_margin: bool) -> int:
    """How many LEDs in series leave room for the trip; no more than the board has."""
    for series in range(chip.board.leds.series, 0, -1):
        shorter = chip_of(changed(chip.board, {"leds.series": series}))
        assert isinstance(shorter, DatasheetChip)
        needed_v = wanted_trip_v(shorter) if with_margin else shorter.vout_v.most
        if shorter.vout_v.most <= (chip.max_output_v or math.inf) and _has_room(shorter, needed_v):
            return series
    return 0


def _has_room(chip: DatasheetChip, needed_v: float) -> bool:
    if not chip.has_ovp_divider:
        return needed_v <= chip.trip_v.least
    is_hopeless = needed_v * chip.ovp_v.most / chip.ovp_v.least > allowed_trip_v(chip)
    return not is_hopeless and divider_for(chip, needed_v) is not None
