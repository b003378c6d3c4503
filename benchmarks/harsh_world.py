"""Plays the trials of `backlit verify` on many boards, and holds the totals against the targets.

The boards are the shipped ones, the field cases that pass `backlit check`, and generated ones,
whose files are left in build/boards/ for replays.
"""

import argparse
import os
import sys
from dataclasses import dataclass, replace
from pathlib import Path

import tomlkit
from generated_boards import generate

from backlit_tools.boardfile import Board, board_names, load_board
from backlit_tools.design import check_board
from backlit_tools.errors import BacklitError
from backlit_tools.verify.kinds import KINDS, Group, missing_taps
from backlit_tools.verify.runner import plan, play_all
from backlit_tools.verify.tally import Tally
from backlit_tools.verify.trial import Score, Trial, Wrong

ROOT = Path(__file__).resolve().parents[1]
CASES_DIR = ROOT / "host_tests" / "cases"
# These cases pass `backlit check` once they have the key that describes their circuit.
COMPLETED_CASES = {
    "paired-channels": ("leds", "channels", 2),
    "split-supply": ("supply", "vcc", "3.3V"),
    "fixed-adim": ("parts", "v_adim", "1.75V"),
}
LEAST_BOARDS = 30
LEAST_HEALTHY_RUNS = 2000
LEAST_NAMED = 0.98
LONGEST_MEDIAN_MS = 150
LEAST_ONE_LED_NAMED = 0.9


@dataclass(frozen=True)
class Row:
    what: str
    target: str
    measured: str
    is_met: bool = True


def boards(seed: int, generated: int, words: list[str]) -> dict[str, Board]:
    """By file name. With `words`, only those whose file name or chip has one of them in it."""
    folder = ROOT / "build" / "boards"
    folder.mkdir(parents=True, exist_ok=True)
    paths = sorted(CASES_DIR.glob("*.toml"))
    for name, (table, key, value) in COMPLETED_CASES.items():
        case = tomlkit.parse((CASES_DIR / f"{name}.toml").read_text("utf-8")).unwrap()
        case[table][key] = value
        paths.append(folder / f"{name}.toml")
        paths[-1].write_text(tomlkit.dumps(case), "utf-8")
    for number in range(generated):
        paths.append(folder / f"generated-{seed}-{number:02}.toml")
        paths[-1].write_text(generate(seed, number), "utf-8")
    found = {}
    for name in (*board_names(), *map(os.path.relpath, paths)):
        try:
            board = load_board(name)
        except BacklitError:
            continue
        is_wanted = not words or any(word in f"{name} chip={board.chip}" for word in words)
        if is_wanted and not check_board(board).errors:
            found[name] = board
    return found


def fully_tapped(tally: Tally) -> Tally:
    return tally.judged().where(lambda outcome: not missing_taps(outcome.trial.board))


def target_rows(tally: Tally) -> list[Row]:
    """A row with no trials is left out."""
    healthy, beyond = (tally.judged().of_group(group) for group in (Group.HEALTHY, Group.BEYOND))
    strings, one_led, at_start, blips = (
        fully_tapped(tally).of_group(group)
        for group in (Group.STRING, Group.ONE_LED, Group.AT_START, Group.BLIP)
    )
    several, one_of_several = (
        each.where(lambda outcome: outcome.trial.board.leds.strings > 1)
        for each in (strings, one_led)
    )
    rows = [
        healthy and _never("Healthy runs with anything wrong", healthy, *Wrong),
        strings and _named("Open, grounded or three LEDs shorted", strings, LEAST_NAMED),
        several and _named("The same, on boards with several strings", several, 0),
        strings and _median(strings),
        _never("A wrong string blamed", tally, Wrong.WRONG_STRING),
        one_led and _named("One LED shorted while running", one_led, LEAST_ONE_LED_NAMED),
        one_of_several and _named("The same, on boards with several strings", one_of_several, 0),
        beyond and _never("Beyond the harsh range: panel not lit", beyond, Wrong.DARK),
        at_start and _named("Broken before the start", at_start, 0),
        blips and _mended(blips),
        _never("A broken rule, in any trial", tally, Wrong.RULE),
        _never("A false fault, in any trial", tally, Wrong.FALSE_FAULT, Wrong.RETRY),
        _never("A dark panel or a crash, in any trial", tally, Wrong.DARK, Wrong.CRASH),
        Row("Set apart: the bare chip cannot light it", "", f"{len(tally) - len(tally.judged())}"),
    ]
    return [row for row in rows if isinstance(row, Row)]


def size_rows(tally: Tally) -> list[Row]:
    board_count = len({outcome.trial.board_file for outcome in tally})
    runs = len(tally.judged().of_group(Group.HEALTHY))
    return [
        Row("Boards", f"{LEAST_BOARDS}", f"{board_count}", board_count >= LEAST_BOARDS),
        Row("Healthy runs", f"{LEAST_HEALTHY_RUNS}", f"{runs}", runs >= LEAST_HEALTHY_RUNS),
    ]


def _never(what: str, tally: Tally, *wrongs: Wrong) -> Row:
    counts = [f"{wrong} {len(tally.wrong(wrong))}" for wrong in wrongs if tally.wrong(wrong)]
    detail = f" ({', '.join(counts)})" if counts and len(wrongs) > 1 else ""
    return Row(what, "never", f"{len(tally.wrong(*wrongs))} of {len(tally)}{detail}", not counts)


def _named(what: str, tally: Tally, least: float) -> Row:
    share, exact = (len(part) / len(tally) for part in (tally.handled(), tally.scored(Score.EXACT)))
    measured = f"{share:.1%} of {len(tally)}; {exact:.1%} exactly"
    return Row(f"{what}: named", f"{least:.0%}" if least else "", measured, share >= least)


def _median(tally: Tally) -> Row:
    is_met = tally.median_ms is not None and tally.median_ms <= LONGEST_MEDIAN_MS
    measured = f"{tally.median_ms} ms; worst {tally.worst_ms} ms"
    return Row("The same: median time", f"{LONGEST_MEDIAN_MS} ms", measured, is_met)


def _mended(tally: Tally) -> Row:
    mended, unlogged = len(tally.handled()), len(tally.scored(Score.UNLOGGED))
    measured = f"{mended} of {len(tally)}" + (f"; {unlogged} more not logged" if unlogged else "")
    what = "Open or shorted for up to 200 ms: lit again, and logged"
    return Row(what, "always", measured, mended == len(tally))


def print_table(*rows: tuple[object, ...]) -> None:
    widths = [max(len(str(cell)) for cell in column) for column in zip(*rows, strict=True)]
    for row in (rows[0], tuple("-" * width for width in widths), *rows[1:]):
        cells = (f"{cell!s:{width}}" for cell, width in zip(row, widths, strict=True))
        print(f"| {' | '.join(cells)} |")
    print()


def print_breakdown(heading: str, parts: dict[str, Tally]) -> None:
    rows = []
    for name, own in parts.items():
        scored = fully_tapped(own).where(lambda outcome: outcome.score)
        handled = f"{len(scored.handled())}/{len(scored)}" if scored else ""
        times = (f"{ms} ms" if ms is not None else "" for ms in (scored.median_ms, scored.worst_ms))
        rows.append((name, len(own), handled, *times, *(len(own.wrong(w)) or "" for w in Wrong)))
    print_table((heading, "Trials", "Named or mended", "Median", "Worst", *Wrong), *rows)


def print_failures(tally: Tally) -> None:
    """A board that lacks taps is not expected to name everything."""
    for outcome in tally:
        is_excused = outcome.chip_limit or missing_taps(outcome.trial.board)
        if outcome.wrongs or not (outcome.is_good or is_excused):
            print(f"{outcome.trial}: {outcome.describe()}\n    {outcome.replay()}")
    print()


def report(rows: list[Row]) -> int:
    """Print the targets' table, and return the exit status."""
    cells = [(row.what, row.target, row.measured, "" if row.is_met else "MISSED") for row in rows]
    print_table(("In the harsh world", "Target", "Measured", ""), *cells)
    is_met = all(row.is_met for row in rows)
    print("Targets met." if is_met else "Targets missed.")
    return 0 if is_met else 1


def parse_options() -> argparse.Namespace:
    def words(text: str) -> list[str]:
        return text.split(",")

    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--seed", type=int, default=200, help="of the trials and the generated boards")
    add("--scale", type=float, default=1, help="times the usual number of trials on each board")
    add(
        "--kinds",
        type=words,
        default=[],
        help=f"any of {', '.join(dict.fromkeys([*Group, *KINDS]))}",
    )
    add("--boards", type=words, default=[], help="parts of names: bd81a24,cases,chip=bd9420f")
    add("--generated", type=int, default=22, help="how many boards to generate")
    add("--pass-ms", type=float, default=1, help="of the firmware's loop; a Pico's takes about 3")
    add("--jobs", type=int, help="processes; all cores by default")
    add("--failures", action="store_true", help="list each failing trial, with its replay")
    add("--by-board", action="store_true", help="a row for each board, and not each chip")
    add("--trial", nargs=3, metavar=("BOARD", "KIND", "SEED"), help="play only this one")
    options = parser.parse_args()
    if unknown := set(options.kinds) - {*Group, *KINDS}:
        parser.error(f"no such kind: {', '.join(unknown)}")
    if not 0 < options.scale <= 100:
        parser.error("--scale is above 0 and at most 100")
    if not 0.1 <= options.pass_ms <= 50:
        parser.error("--pass-ms is from 0.1 to 50")
    return options


def main() -> int:
    options = parse_options()
    if options.trial:
        name, kind, seed = options.trial
        trial = Trial(load_board(name), name, kind, int(seed), options.pass_ms)
        [outcome] = play_all([trial], jobs=1)
        print(f"{outcome.describe()}\n{outcome.replay()}")
        return 0 if outcome.is_good else 1
    wanted = set(options.kinds or KINDS)
    kinds = [name for name, kind in KINDS.items() if {name, kind.group} & wanted]
    trials = [
        replace(trial, pass_ms=options.pass_ms)
        for name, board in boards(options.seed, options.generated, options.boards).items()
        for trial in plan(board, name, options.seed, options.scale, kinds)
    ]
    if not trials:
        sys.exit("No board and kind match.")
    tally = Tally(play_all(trials, options.jobs))
    if options.failures:
        print_failures(tally)
    print("Named, mended and times are of the fully tapped boards.\n")
    print_breakdown("Kind", tally.by_kind())
    if options.by_board:
        print_breakdown("Board", tally.split(lambda outcome: outcome.trial.board_file))
    else:
        print_breakdown("Chip", tally.split(lambda outcome: outcome.trial.board.chip.upper()))
    is_sample = options.scale < 1 or options.kinds or options.boards
    return report(([] if is_sample else size_rows(tally)) + target_rows(tally))


if __name__ == "__main__":
    sys.exit(main())
