"""The judge must see what goes wrong, so these tests spoil the firmware or its board."""

import shlex
from random import Random

import harsh_world
import pytest
from generated_boards import generate

from backlit.backlight import Backlight
from backlit.program import Program
from backlit_tools.boardfile import load_board, parse_board
from backlit_tools.design import check_board
from backlit_tools.sim.session import Session
from backlit_tools.sim.simulation import Simulation
from backlit_tools.verify import faults
from backlit_tools.verify.bench import Bench, Decided
from backlit_tools.verify.kinds import missing_taps
from backlit_tools.verify.runner import plan, play
from backlit_tools.verify.tally import Tally
from backlit_tools.verify.trial import Outcome, Score, Trial, Wrong
from board_variants import variant

BLIND = variant("bd81a24", {"taps": None, "pins.fail1": None, "pins.fail2": None})


def trial(kind, seed=1, board=None):
    return Trial(board or load_board("bd81a24"), "bd81a24", kind, seed)


def lit_bench(board=BLIND):
    bench = Bench(Outcome(trial("healthy", board=board)), Random(0))
    bench.prepare()
    bench.aim("on", 80, 0)
    bench.expect_light(0, 20)
    return bench


def list_from(monkeypatch, bench, *timed_faults):
    """Has the firmware list each fault from so many ms after now."""
    start_ms = bench.now_ms

    def listed(_):
        return [fault for ms, fault in timed_faults if bench.now_ms - start_ms >= ms]

    monkeypatch.setattr(Backlight, "faults", property(listed))


@pytest.mark.parametrize(
    ("listed", "score"),
    [
        (["led-open:2"], Score.EXACT),
        (["led-open-or-ground:2", "led-open:2"], Score.EXACT),
        (["led-open-or-ground:2"], Score.EITHER),
        (["led-ground:2"], Score.MISNAMED),
        (["led-open:2", "led-short:2"], Score.MISNAMED),
        (["led-open:3"], Score.NOTICED),
        (["driver"], Score.NOTICED),
        ([], Score.MISSED),
    ],
)
def test_scoring(listed, score):
    assert faults.score_names(listed, ["led-open:2", "led-open-or-ground:2"]) == score


def test_a_wrong_string_counts_even_long_after_the_right_one(monkeypatch):
    bench = lit_bench()
    monkeypatch.setattr(faults, "_get_going", lambda _: None)
    list_from(monkeypatch, bench, (90, "led-open:2"), (1000, "led-short:3"))
    faults.break_string(bench, "open")
    assert (bench.outcome.score, bench.outcome.naming_ms) == (Score.EXACT, pytest.approx(100))
    assert list(bench.outcome.wrongs) == [Wrong.WRONG_STRING]


def test_any_fault_of_a_healthy_board_is_false(monkeypatch):
    bench = lit_bench()
    list_from(monkeypatch, bench, (50, "driver"))
    with pytest.raises(Decided):
        bench.wait(100)
    assert list(bench.outcome.wrongs) == [Wrong.FALSE_FAULT]


def test_one_dark_string_is_noticed_though_the_firmware_says_nothing():
    bench = lit_bench()
    bench.simulation.hardware.inject("open", 3)
    with pytest.raises(Decided):
        bench.expect_light(0, 100)
    assert "dark strings 3 at" in bench.outcome.wrongs[Wrong.DARK]


def test_a_broken_rule_is_noticed():
    bench = lit_bench()
    bench.simulation.hardware.set_level("pwm", False)
    with pytest.raises(Decided):
        bench.wait(300)
    assert bench.outcome.wrongs[Wrong.RULE].startswith("pwm-low")


def test_a_string_that_the_chip_keeps_dark_is_not_mended(monkeypatch):
    bench = lit_bench()
    monkeypatch.setattr(faults, "_get_going", lambda *_, **__: None)
    monkeypatch.setattr(faults, "_MENDING_LIMIT_MS", 200)
    monkeypatch.setattr(bench.random, "choice", max)
    faults.blip(bench, "open")
    assert bench.outcome.score == Score.UNMENDED


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"leds.series": 9}, "the chip trips at"),
        ({"supply.topology": "buck"}, "the converter reaches"),
        ({"supply.topology": "boost", "supply.vin": 30}, "for a short: lower the supply"),
    ],
)
def test_a_world_that_the_chip_cannot_light_is_set_apart(changes, reason):
    assert reason in play(trial("healthy", board=variant("bd81a24", changes))).chip_limit


def test_an_injected_fault_is_not_taken_for_the_chips_limit():
    for kind in ("short", "blip-short", "dac-reset", "supply-high"):
        assert not play(trial(kind, board=load_board("bd6142amuv"))).chip_limit


def test_a_crash_is_an_outcome(monkeypatch):
    monkeypatch.setattr(Program, "tick", lambda _: 1 // 0)
    assert "ZeroDivisionError" in play(trial("open")).wrongs[Wrong.CRASH]


def test_a_trial_is_the_same_each_time_and_its_replay_lists_the_same_faults():
    outcome = play(trial("short"))
    assert outcome == play(trial("short"))
    words = shlex.split(outcome.replay())
    bar = words.index("|")
    assert " ".join(words[bar + 1 :]) == "backlit sim bd81a24 --seed 1 --harsh --script -"
    simulation = Simulation(load_board("bd81a24"), 1, harsh=True)
    session = Session(simulation)
    for line in words[2 : bar - 2]:
        session.run_line(line)
    assert simulation.now_us / 1e6 == pytest.approx(outcome.simulated_s)
    assert simulation.program.backlight.faults == outcome.listed != []


def test_a_plan_leaves_out_what_the_board_lacks():
    kinds = {each.kind for each in plan(BLIND, "blind", 0)}
    assert {"healthy", "open"} <= kinds
    assert not {"dac-gone", "adc-gone", "i2c-stuck", "noise"} & kinds


def test_the_benchmark_fails_on_any_miss(capsys):
    def status(*outcomes):
        return harsh_world.report(harsh_world.target_rows(Tally(outcomes)))

    well, named = Outcome(trial("healthy")), Outcome(trial("open"), score=Score.EXACT, naming_ms=90)
    assert status(well, named) == 0
    assert status(named, Outcome(trial("healthy"), wrongs={Wrong.FALSE_FAULT: "driver"})) == 1
    assert "1 of 1 (false fault 1)" in capsys.readouterr().out
    assert status(well, *[named] * 48, Outcome(trial("open"), score=Score.MISSED)) == 1
    assert status(well, Outcome(trial("open"), score=Score.EXACT, naming_ms=151)) == 1
    assert status(well, Outcome(trial("blip-open"), score=Score.UNLOGGED)) == 1


def test_generated_boards_pass_the_design_check_and_differ():
    boards = [parse_board(generate(7, number)) for number in range(8)]
    assert not any(check_board(board).errors for board in boards)
    assert len({board.chip for board in boards}) == 5
    assert len({board.leds for board in boards}) == 8
    assert sum(not missing_taps(board) for board in boards) >= 6
    assert generate(7, 0) == generate(7, 0) != generate(8, 0)


def test_a_board_that_waits_for_its_host_is_lit_and_kept_cool():
    bench = lit_bench(variant("bd81a24-host", {"thermal.derate": 20, "thermal.off": 40}))
    assert bench.is_lit()
    assert bench.simulation.hardware.temperature_c < 20
    assert max(bench.any_temperature_c() for _ in range(30)) < 20
