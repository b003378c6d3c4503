"""Trials with nothing broken: ordinary use, in the harsh world and beyond it."""

from backlit_tools.verify.bench import Bench

_CHIP_RETRY_MS = 1500
_HOLD_MS = (150, 500)  # at each level, so that a slow false verdict has time to come
_LONG_DARK_SHARE = 0.03  # long enough for VOUT to bleed away, and dear to simulate


def healthy(bench: Bench) -> None:
    """A start, then each kind of use once. The temperature moves while the rest goes on."""
    start(bench)
    episodes = [_fade, _dark_spell, _flurry, _change_temperature]
    if len(bench.levels) > 1:
        episodes.append(_zones)
    bench.random.shuffle(episodes)
    for episode in episodes:
        episode(bench)
    bench.read_log()


def start(bench: Bench) -> None:
    _go_to_any_level(bench, "on", bench.random.choice((0, 0, 200)))


def noise(bench: Bench) -> None:
    _beyond(bench, "@noise 50mV")


def offset(bench: Bench) -> None:
    _beyond(bench, f"@offset {bench.random.choice((-20, 20))}mV")


def leak(bench: Bench) -> None:
    _beyond(bench, f"@inject leak {bench.random.randint(1, bench.board.leds.strings)} 100k")


def miscount(bench: Bench) -> None:
    """The bench was built with one LED more or less in each string."""
    _beyond(bench, "")


def _beyond(bench: Bench, directive: str) -> None:
    """The firmware may list what it likes here, but the panel stays lit."""
    bench.is_healthy = False
    bench.may_blame_any_string = True
    comes_later = bool(directive) and bench.random.random() < 0.5
    if comes_later:
        start(bench)
    if directive:
        bench.do(directive)
    if not comes_later:
        start(bench)
    bench.expect_light(0, 1000)
    _fade(bench)
    _dark_spell(bench)


def _any_fade_ms(bench: Bench) -> int:
    return bench.random.choice((0, round(bench.any_between(3, 1500))))


def _expect_light(bench: Bench, fade_ms: int) -> None:
    bench.expect_light(fade_ms, bench.random.uniform(*_HOLD_MS))


def _go_to_any_level(bench: Bench, command: str, fade_ms: int) -> None:
    bench.aim(command, bench.any_level(), fade_ms)
    _expect_light(bench, fade_ms)


def _fade(bench: Bench) -> None:
    _go_to_any_level(bench, "set", round(bench.any_between(20, 2000)))


def _dark_spell(bench: Bench) -> None:
    random, fade_ms = bench.random, _any_fade_ms(bench)
    bench.do(f"{random.choice(('off', 'set 0'))} {fade_ms}ms")
    is_long = random.random() < _LONG_DARK_SHARE
    bench.wait(fade_ms + (random.uniform(5e3, 30e3) if is_long else bench.any_between(2, 3000)))
    _go_to_any_level(bench, "on", _any_fade_ms(bench))


def _flurry(bench: Bench) -> None:
    """Commands that cut into each other's fades, starts and stops."""
    random = bench.random
    for _ in range(random.randint(2, 6)):
        level = bench.any_level()
        command = random.choice(("off", "set 0", f"on {level:g}", *[f"set {level:g}"] * 5))
        bench.do(f"{command} {_any_fade_ms(bench)}ms")
        bench.wait(bench.any_between(1, 200))
    _go_to_any_level(bench, "on", 0)


def _change_temperature(bench: Bench) -> None:
    over_ms = bench.random.choice((0, 500, 1000, 2000, 4000))
    bench.do(f"@temperature {bench.any_temperature_c()}C {over_ms}ms")
    # No real panel cools at once. In dim light a chip's own VOUT cannot follow that, so it may
    # drop its strings until its next retry. Faults and retries are still judged meanwhile.
    bench.expect_light(0 if over_ms else _CHIP_RETRY_MS, min(over_ms, 1000) + _HOLD_MS[0])


def _zones(bench: Bench) -> None:
    for _ in range(2):
        fade_ms = _any_fade_ms(bench)
        bench.aim_zone(bench.random.choice((0, bench.any_level(), bench.any_level())), fade_ms)
        _expect_light(bench, fade_ms)
