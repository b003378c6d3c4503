"""A sample of the fault matrix benchmark."""

import pytest
from fault_matrix import Case, Outcome, cases, run

# Seven shares no factor with the counts of kinds and levels, so the sample walks through both.
SAMPLE = cases(range(1))[::7]


@pytest.mark.parametrize(
    "case", SAMPLE, ids=lambda case: f"{case.board}-{case.kind}-{case.string}-{case.level}"
)
def test_the_broken_string_is_named_within_a_second(case):
    outcome = run(case)
    assert outcome.score == "right", outcome
    assert outcome.report_ms <= 1000
    assert outcome.broken_rules == 0


@pytest.mark.parametrize(
    ("board", "level", "faults", "score"),
    [
        ("bd81a24", 50, {"led-open:2"}, "right"),
        ("bd81a24", 50, {"led-open:2", "led-short:3"}, "wrong string"),
        ("bd81a24", 50, {"led-ground:2"}, "wrong name"),
        ("bd81a24", 50, {"led-open-or-ground:2"}, "wrong name"),
        ("bd81a24", 1, {"led-open-or-ground:2"}, "right"),
        ("bd6592muv", 50, {"led-open-or-ground:2"}, "right"),
        ("bd81a24", 50, {"driver"}, "driver"),
        ("bd81a24", 50, set(), "missed"),
    ],
)
def test_scoring(board, level, faults, score):
    assert Outcome(Case(board, 2, "open", level, None), frozenset(faults), 0, 0).score == score
