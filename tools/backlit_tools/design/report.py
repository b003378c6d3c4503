"""Runs every check on a board, and gathers the results."""

from dataclasses import dataclass

from ..boardfile import Board
from .behaviour import Behaviour, predict
from .checks import converter, current, heat, mcu, protection, ranges, stability, straps, taps
from .findings import Finding
from .review import Figure, Review
from .wiring import Wire, wiring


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
    review = Review(board)
    for topic in (ranges, current, protection, converter, stability, heat, straps, mcu):
        topic.check(review)
    behaviour = predict(review)
    taps.check(review, behaviour.dimming_ratio if behaviour else None)
    findings = sorted(review.findings, key=lambda finding: finding.severity != "error")
    return Report(board, findings, review.figures, behaviour, wiring(board))
