"""Runs every check on a board, and gathers the results."""

from dataclasses import dataclass

from ..boardfile import Board
from ..chips import DatasheetChip, Wire, chip_of
from ..circuit.findings import Finding
from ..circuit.review import Figure, Review, Rule
from .behaviour import Behaviour, predict
from .checks import converter, current, gpios, heat, mcu, protection, ranges, sensors, taps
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
    chip = chip_of(board)
    review = Review(board, chip.headings)
    for doubt in board.doubts:
        rule = Rule("bare-number", "Backlit: board file", "warning")
        review.add(rule, doubt.key, doubt.message, "no unit", "a unit", doubt.remedy)
    ranges.check(review, chip)
    if isinstance(chip, DatasheetChip):
        for topic in (current, protection, converter, heat):
            topic.check(review, chip)
    chip.check_own(review)
    mcu.check(review)
    gpios.check(review, chip)
    sensors.check(review)
    behaviour = predict(review)
    taps.check(review, chip, behaviour.dimming_ratio if behaviour else None)
    findings = sorted(review.findings, key=lambda finding: finding.severity != "error")
    return Report(board, findings, review.figures, behaviour, wiring(board))
