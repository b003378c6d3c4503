"""Trials that break something, and score what the firmware makes of it."""

from backlit_tools.chips import chip_of
from backlit_tools.verify import healthy
from backlit_tools.verify.bench import LONGEST_START_MS, Bench
from backlit_tools.verify.trial import Score

NAMING_LIMIT_MS = 2000
LONGEST_BLIP_MS = 200
_AFTERMATH_MS = 1000  # watched after the first naming, for a wrong name that comes late
_MENDING_LIMIT_MS = 10_000  # a restart may have to wait for the chip to discharge
_FADING_SHARE = 0.3
_ZONED_SHARE = 0.3


def break_string(bench: Bench, fault: str, leds: int = 0) -> None:
    """`fault` is "open", "ground" or "short", and `leds` how many a short takes."""
    _get_going(bench)
    _inject_string_fault(bench, fault, leds)
    _score_naming(bench, _true_names(bench, fault))


def break_string_before_start(bench: Bench, fault: str, leds: int = 0) -> None:
    """The time counts from the start, and not from the wait before it."""
    _inject_string_fault(bench, fault, leds)
    bench.outcome.level = bench.any_level()
    bench.aim("on", bench.outcome.level, bench.random.choice((0, 200)))
    bench.wait_until(lambda: bench.state != "waiting", LONGEST_START_MS)
    started_ms = bench.now_ms
    bench.wait_until(lambda: bench.state != "starting", LONGEST_START_MS)
    _score_naming(bench, _true_names(bench, fault), started_ms)


def break_part(bench: Bench, directive: str, name: str) -> None:
    _get_going(bench)
    _inject(bench, directive)
    _score_naming(bench, [name])


def raise_supply(bench: Bench) -> None:
    _, most_v = chip_of(bench.board).supply_v or (0, 0)
    break_part(bench, f"@supply {1.1 * most_v:.1f}V", "supply-high")


def heat_panel(bench: Bench) -> None:
    assert bench.board.thermal
    break_part(bench, f"@temperature {bench.board.thermal.off + 10:g}C", "hot")


def reset_dac(bench: Bench) -> None:
    """The firmware writes it again. One that does not breaks the chip's analog range, or dims."""
    _get_going(bench)
    _inject(bench, "@inject dac-reset")
    bench.outcome.score = Score.MENDED if _recovers(bench) else Score.UNMENDED


def blip(bench: Bench, fault: str, leds: int = 0) -> None:
    """A shaken connector. If the light shows it after it is over, the log must show it too."""
    _get_going(bench, may_fade=False)
    _inject_string_fault(bench, fault, leds)
    random = bench.random
    bench.wait(
        random.choice((bench.any_between(1, LONGEST_BLIP_MS), random.uniform(1, LONGEST_BLIP_MS)))
    )
    bench.do("@repair")
    bench.wait(40)  # for VOUT to come back, if the chip has kept the string
    left_no_mark = bench.stays_lit(_AFTERMATH_MS)
    if not left_no_mark and not _recovers(bench):
        bench.outcome.score = Score.UNMENDED
    else:
        bench.outcome.ends_lit = True
        bench.outcome.score = Score.MENDED if bench.read_log() or left_no_mark else Score.UNLOGGED


def _get_going(bench: Bench, may_fade: bool = True) -> None:
    """Run healthy for a moment, perhaps with unequal zones, and perhaps end in mid-fade."""
    random = bench.random
    healthy.start(bench)
    if len(bench.levels) > 1 and random.random() < _ZONED_SHARE:
        bench.aim_zone(bench.any_level(), 0)
    bench.expect_light(0, random.uniform(150, 500))
    if may_fade and random.random() < _FADING_SHARE:
        fade_ms = round(bench.any_between(100, 2000))
        bench.aim("set", bench.any_level(), fade_ms)
        bench.wait(fade_ms * random.random())
    bench.outcome.level = bench.simulation.program.backlight.level


def _inject(bench: Bench, directive: str) -> None:
    bench.look()
    bench.is_healthy = False
    bench.do(directive)


def _inject_string_fault(bench: Bench, fault: str, leds: int) -> None:
    panel = bench.board.leds
    string = 1 + bench.outcome.trial.seed % panel.strings  # so that a run of seeds meets them all
    count = f" {min(leds, panel.series)}" if leds else ""
    _inject(bench, f"@inject {fault} {string}{count}")
    bench.outcome.string = string


def _true_names(bench: Bench, fault: str) -> list[str]:
    """The exact one first."""
    names = [f"led-{fault}"] if fault == "short" else [f"led-{fault}", "led-open-or-ground"]
    return [f"{name}:{bench.outcome.string}" for name in names]


def _score_naming(bench: Bench, names: list[str], since_ms: float | None = None) -> None:
    outcome, listed_at_ms = bench.outcome, bench.listed_at_ms
    since_ms = bench.now_ms if since_ms is None else since_ms
    if bench.wait_until(lambda: listed_at_ms.keys() & names, NAMING_LIMIT_MS):
        named_ms = min(listed_at_ms[name] for name in names if name in listed_at_ms)
        outcome.naming_ms = max(0, named_ms - since_ms)
        bench.wait_until(lambda: bench.state == "locked", _AFTERMATH_MS)
    outcome.ends_lit = bench.state == "on" and set(bench.dark_strings()) <= {outcome.string}
    outcome.score = score_names(list(listed_at_ms), names)


def score_names(listed: list[str], true_names: list[str]) -> Score:
    """The exact name comes first in `true_names`. The bench itself notes a wrong string."""
    _, colon, string = true_names[0].partition(":")
    if colon and any(name.endswith(f":{string}") for name in {*listed} - {*true_names}):
        return Score.MISNAMED
    if true_names[0] in listed:
        return Score.EXACT
    if {*true_names} & {*listed}:
        return Score.EITHER
    return Score.NOTICED if listed else Score.MISSED


def _recovers(bench: Bench) -> bool:
    """Whether every string lights again, and stays lit for a second."""
    deadline_ms = bench.now_ms + _MENDING_LIMIT_MS
    while bench.state != "locked" and bench.now_ms < deadline_ms:
        if bench.stays_lit(_AFTERMATH_MS):
            bench.outcome.ends_lit = True
            return True
        bench.wait(20)
    return False
