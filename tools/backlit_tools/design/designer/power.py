"""The parts round the chip, each chosen from those before it."""

from ...chips import DatasheetChip
from ...circuit.choices import Choice, choose
from ...schema.quantities import show
from .. import trip
from .draft import Draft

# Room for a bin 5% above its figures, at -30 °C. The datasheets' examples have 8% to 23%.
_TRIP_MARGINS = (1.12, 1.09)
_MOST_ROUNDS = 3
_LARGEST_HANDY_COIL_H = 100e-6


def choose_parts(draft: Draft) -> None:
    draft.take(draft.datasheet_chip.choose_current())
    draft.take(draft.chip.choose_circuit())
    for step in (_clock, _trip, _coil, _sense):
        draft.take(step(draft.datasheet_chip))
    # The coil sets the sense resistor, which in turn bounds the coil.
    for _ in range(_MOST_ROUNDS):
        draft.take(_stable_coil(draft.datasheet_chip))
        draft.take(_sense(draft.datasheet_chip))
    draft.take(_output_capacitor(draft.datasheet_chip))
    draft.take(draft.datasheet_chip.choose_own_parts())


def _clock(chip: DatasheetChip) -> list[Choice]:
    """The draft begins at the usual clock. A light load would need a large coil there."""
    usual = chip.usual
    if not chip.clock_resistor or not usual.clock_ohms:
        return []
    key = f"parts.{chip.clock_resistor[0]}"
    if usual.coil_h or usual.coil_margin * chip.boundary_inductance <= _LARGEST_HANDY_COIL_H:
        why = f"a {show(chip.clock_hz, 'Hz')} clock, as in the datasheet's example"
        return [Choice(key, usual.clock_ohms, why)]
    why = "twice the datasheet's clock, to keep the coil small"
    return choose(key, usual.clock_ohms / 2, "nearest", why)


def _trip(chip: DatasheetChip) -> list[Choice]:
    if not chip.has_ovp_divider:
        return []
    needed_v, wanted_v = chip.vout_v.most, trip.wanted_trip_v(chip)
    roomy = (max(margin * needed_v, wanted_v) for margin in _TRIP_MARGINS)
    tight = (needed_v + (wanted_v - needed_v) * share for share in (1, 0.75, 0.5, 0.25, 0))
    pair = next(filter(None, (trip.divider_for(chip, volts) for volts in (*roomy, *tight))), None)
    if not pair:  # the checks will say why
        top = trip.top_for_lowest_trip(chip, chip.usual.ovp_bottom, needed_v)
        bottom = Choice(trip.BOTTOM, chip.usual.ovp_bottom)
        return [Choice(trip.TOP, top.value), bottom] if top else []
    trip_v = chip.trip_with(pair.top.value, pair.bottom.value)
    why = f"trips at {show(trip_v.least, 'V')} to {show(trip_v.most, 'V')}; "
    why += f"the strings need up to {show(needed_v, 'V')}"
    is_usual = pair.bottom.value == chip.usual.ovp_bottom
    bottom_why = "as in the datasheet" if is_usual else "keeps the trip under the pins' rating"
    return [
        Choice(trip.TOP, pair.top.value, why),
        Choice(trip.BOTTOM, pair.bottom.value, bottom_why),
    ]


def _coil(chip: DatasheetChip) -> list[Choice]:
    if chip.usual.coil_h:
        return [Choice("parts.l", chip.usual.coil_h, "what the chip is designed for")]
    boundary = chip.boundary_inductance
    why = f"continuous conduction needs {show(boundary, 'H')}"
    return choose("parts.l", chip.usual.coil_margin * boundary, "nearest", why, "E6")


def _stable_coil(chip: DatasheetChip) -> list[Choice]:
    key, (least, most) = "parts.l", chip.inductance_range
    if chip.parts["l"] < least:
        return choose(key, least, "up", "the least that keeps the loop stable with r_cs", "E6")
    if chip.parts["l"] > most:
        return choose(key, most, "down", "the most that the loop can follow", "E6")
    return []


def _sense(chip: DatasheetChip) -> list[Choice]:
    if not chip.sense_v:
        return []
    peak_a, margin = chip.peak_a(chip.stages), chip.usual.limit_margin
    if peak_a <= 0:
        return []
    why = f"the current limit is at least {margin:g} times the coil's peak of {show(peak_a, 'A')}"
    return choose("parts.r_cs", chip.sense_v.least / (margin * peak_a), "down", why)


def _output_capacitor(chip: DatasheetChip) -> list[Choice]:
    key, usual = "parts.c_out", chip.usual
    allowed_v = usual.ripple_share * chip.pin_v.least
    needed = chip.ripple_v(1) / allowed_v
    if needed <= usual.least_c_out:
        return [Choice(key, usual.least_c_out, "the usual least; the ripple needs less")]
    return choose(key, needed, "up", f"keeps the ripple under {show(allowed_v, 'V')}", "E6")
