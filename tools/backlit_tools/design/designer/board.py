"""The order of the design: circuit, parts, taps, and then the checks with their remedies."""

from dataclasses import replace

from ...boardfile import parse_board
from ...chips import Chip, DatasheetChip
from ...circuit.choices import Choice
from ...circuit.findings import Finding
from ...circuit.standard import Part
from ...schema.changes import value_at
from ...schema.quantities import show
from ..checks import spread
from ..report import check_board, run_checks
from ..template import example_text
from . import power, taps
from .draft import Draft
from .panel import Panel

# How near a string's voltage may come to the supply. LEDs fall with heat, and rise in the cold.
_BOOST_SHARE, _BUCK_SHARE = 0.8, 0.7
_TOPOLOGY_REASONS = {
    "boost": "the strings need more than the supply gives",
    "buck": "the strings need less than the supply gives",
    "buck-boost": "the strings' voltage comes near the supply's",
}
_OWN_SUPPLY_V = 5.0


class OutOfReachError(Exception):
    """The panel is beyond the chip. The message names the limit."""


def draft_board(chip: type[Chip], panel: Panel) -> Draft:
    if panel.leds.strings > chip.channels:
        raise OutOfReachError(
            f"It has {chip.channels} channels, and the panel has {panel.leds.strings} strings."
        )
    if not issubclass(chip, DatasheetChip):
        draft = _example_with(chip, panel)
        draft.take(draft.chip.choose_circuit())
        _settle(draft)
        return draft

    refusals = []
    for topology in _topologies(_example_with(chip, panel).datasheet_chip):
        draft = _example_with(chip, panel)
        draft.take([Choice("supply.topology", topology, _TOPOLOGY_REASONS[topology])])
        draft.take(_channels(draft.datasheet_chip) + _own_supply(draft.datasheet_chip))
        power.choose_parts(draft)
        taps.choose_taps(draft)
        try:
            _settle(draft)
            _refuse_sure_short(draft.datasheet_chip)
        except OutOfReachError as refusal:
            refusals.append(refusal)
        else:
            return draft
    raise refusals[0]


def _example_with(chip: type[Chip], panel: Panel) -> Draft:
    """The shipped board lends its GPIOs, and stands in for each part until that is chosen."""
    example = parse_board(example_text(chip))
    supply = replace(panel.supply, efficiency=example.supply.efficiency)
    draft = Draft(replace(example, leds=panel.leds, supply=supply, taps={}))
    if panel.is_spread_assumed:
        draft.notes["leds.vf_spread"] = "assumed: put in how far one LED may lie from vf"
    return draft


def _topologies(chip: DatasheetChip) -> list[str]:
    """The simplest that leaves room to spare comes first. One that cannot work is left out."""
    supply, vout = chip.board.supply, chip.vout_v
    roomy = {
        "boost": supply.vin_max <= _BOOST_SHARE * vout.least,
        "buck": chip.cold_vout_v <= _BUCK_SHARE * supply.vin_min,
        "buck-boost": True,
    }
    tight = {"boost": supply.vin_max < vout.least, "buck": vout.most < supply.vin_min}
    names = [name for fits in (roomy, tight) for name in fits if fits[name]]
    return [name for name in dict.fromkeys(names) if name in chip.topologies] or ["boost"]


def _channels(chip: DatasheetChip) -> list[Choice]:
    leds, most = chip.board.leds, show(chip.current_a[1], "A")
    joined = chip.channels_for(leds.current)
    if joined * leds.strings > chip.channels:
        string_a = chip.current_a[1] * (chip.channels // leds.strings)
        raise OutOfReachError(
            f"Its {chip.channels} channels carry {most} each, so with {leds.strings} "
            f"string{'s' * (leds.strings > 1)} it gives at most {show(string_a, 'A')} a string, "
            f"and the panel needs {show(leds.current, 'A')}."
        )
    return [Choice("leds.channels", joined, f"joined on each string, as one carries {most}")]


def _own_supply(chip: DatasheetChip) -> list[Choice]:
    """Only where the datasheet draws it, and the MCU's 5 V will do."""
    assert chip.supply_v
    supply, (least_v, most_v) = chip.board.supply, chip.supply_v
    if chip.inputs_stay_under_supply:
        least_v = max(least_v, chip.board.mcu.logic)
    if not chip.draws_own_supply or least_v <= supply.vin_min <= supply.vin_max <= most_v:
        return []
    why = f"a supply of the chip's own, as it takes {show(least_v, 'V')} to {show(most_v, 'V')}"
    return [Choice("supply.vcc", _OWN_SUPPLY_V, why)]


def _settle(draft: Draft) -> None:
    """Take the remedies that `check` has, and refuse the panel if an error is left."""
    review, _ = run_checks(draft.board)
    # Searching for remedies takes time, and none can help where the panel itself is at fault.
    _refuse([finding for finding in review.findings if finding.remedy and _is_panels(finding)])
    findings = check_board(draft.board).findings
    _refuse([finding for finding in findings if not finding.parts])
    mends = {part: finding for finding in reversed(findings) for part in finding.parts}
    draft.take([_mend(draft, part, finding) for part, finding in mends.items()])


def _refuse_sure_short(chip: DatasheetChip) -> None:
    """`check` only warns of this spread, but even the most lenient chip would act on it."""
    leds, lowest_v = chip.board.leds, chip.short_threshold_v
    if leds.strings == 1 or lowest_v is None:
        return
    highest_v = lowest_v * chip.short_v.most / chip.short_v.least
    pin_v = chip.pin_v.typical + chip.string_spread_v
    if pin_v > highest_v:
        raise OutOfReachError(
            f"leds.vf_spread: The lowest string's pin may sit at {show(pin_v, 'V')}, and the chip "
            f"is sure to take {show(highest_v, 'V')} for a short. {spread.binning_advice(chip)}."
        )


def _is_panels(finding: Finding) -> bool:
    return finding.key.startswith(("leds.", "supply.")) and finding.key != "leds.vf_spread"


def _mend(draft: Draft, part: Part, finding: Finding) -> Choice:
    before = value_at(draft.board, part.key)
    verb = "set" if before is None else "raised" if part.value > before else "lowered"
    return Choice(part.key, part.value, f"{verb} to pass the check {finding.check}")


def _refuse(findings: list[Finding]) -> None:
    if errors := [finding for finding in findings if finding.severity == "error"]:
        first = errors[0]
        way_out = first.remedy.rpartition(". ")[2]  # the parts that were tried are not the user's
        raise OutOfReachError(f"{first.key}: {first.problem} {way_out}")
