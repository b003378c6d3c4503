"""Runs every check on a board, and gathers the results."""

from dataclasses import dataclass

from ..boardfile import Board
from ..chips import DatasheetChip, Wire, chip_of
from ..circuit.findings import Finding
from ..circuit.review import Figure, Review, Rule
from .advice import advise
from .behaviour import Behaviour, predict
from .checks import (
    converter,
    current,
    dimming,
    gpios,
    heat,
    mcu,
    overvoltage,
    ranges,
    sensors,
    spread,
    taps,
)
from .wiring import wiring


@dataclass(frozen=True)
class Report:
    board: Board
    findings: list[Finding]  # errors first
    figures: list[Figure]
    behaviour: Behaviour | None  # None if the firmware cannot run the board
    wiring: list[Wire]

    @property
    def errors(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == "error"]


def check_board(board: Board) -> Report:
    review, behaviour = run_checks(board)
    findings = advise(review, lambda changed_board: run_checks(changed_board)[0])
    findings.sort(key=lambda finding: finding.severity != "error")
    return Report(board, findings, review.figures, behaviour, wiring(board))


def run_checks(board: Board) -> tuple[Review, Behaviour | None]:
    """The findings as the checks raise them, before any remedy has been tried."""
    chip = chip_of(board)
    review = Review(board, chip.headings)
    for doubt in board.doubts:
        rule = Rule("bare-number", "Backlit: board file", "warning")
        review.add(rule, doubt.key, doubt.message, "no unit", "a unit", doubt.remedy)
    ranges.check(review, chip)
    if isinstance(chip, DatasheetChip):
        for topic in (current, overvoltage, spread):
            topic.check(review, chip)
        chip.check_protection(review)
        converter.check(review, chip)
    overvoltage.check_rating(review, chip)
    chip.check_own(review)
    mcu.check(review)
    gpios.check(review, chip)
    sensors.check(review)
    if behaviour := predict(review):
        dimming.check(review, chip, behaviour)
    taps.check(review, chip, behaviour)
    if isinstance(chip, DatasheetChip):
        heat.check(review, chip)
    return review, behaviour
