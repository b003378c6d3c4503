"""What each console command does, the forms it takes, and how it is refused."""

import re

import pytest

from backlit_tools.sim.terminal import is_closing, parse_pairs
from core.probes import Scope, due_light, duties, info, lightness, settle
from rig import CHIPS, lit, say, simulate, variant, wait_for_state

COMMANDS = (
    *("on", "off", "set", "zone", "status", "taps", "log", "clear", "boot", "save", "info"),
    *("selftest", "stats", "watch", "echo", "maintenance", "help"),
    *("toggle", "stop", "freq", "auto"),
)
BAD_LEVELS = (
    *("101", "100.01", "100.001", "abc", "nan", "inf", "1e1", "1e999", "0x10", "1_0", "4.0.0"),
    *(".", "%", "40%%", "%40", "+", "-", "--5", "+-5", "5-", "9" * 100, "4o", "٤٠", "40s"),
)
BAD_FADES = (
    *("500", "2", "0.5", "-1s", "+1s", "3601s", "3600001ms", "3600.001s", "ms", "s", "nans"),
    *("1e3ms", "5x", "1ss", "1sms", "9" * 100 + "s", "5%"),
)
REFUSED = [
    *(("command", line) for line in ("bright", "o", "onn", "set40", "40", "help me", "\x01[A")),
    *(("value", line) for line in ("toggle 5", "toggle 1s 1s", "stop now", "auto", "freq 1 2")),
    *(("value", f"freq {hz}") for hz in ("0", "x", "-200", "200s", "1", "900khz", "9" * 24)),
    ("unsupported", "auto on"),
    *(("value", f"{verb} {level}") for verb in ("set", "on") for level in BAD_LEVELS),
    *(("value", f"{start} {fade}") for start in ("set 9", "on 9", "off") for fade in BAD_FADES),
    *(("value", line) for line in ("set", "set 1 1s 1s", "on 1 1s x", "off 1s 1s", "on -5")),
    *(("value", f"{verb} now") for verb in ("status", "taps", "log", "clear", "save", "info")),
    *(("value", f"{verb} now") for verb in ("stats", "selftest", "maintenance")),
    *(("value", verb + word) for verb in ("boot", "watch", "echo") for word in ("", " maybe")),
    *(("value", line) for line in ("boot on off", "help on off", "set 1 2 3 4 5 6 7 8")),
    ("unsupported", "zone 1 10"),
    ("state", "selftest"),
    ("length", "set 9".ljust(121)),
    ("length", "set 9 #".ljust(121, "x")),
    ("length", "off " * 500),
]


def assert_refused(simulation, code, line):
    reply = simulation.command(line)
    assert len(reply) == 1 and re.fullmatch(rf"err {code}: \w+ .{{3,}}", reply[0]), (line, reply)


def test_a_refused_line_names_a_remedy_and_changes_nothing():
    simulation = lit("bd81a24", 40)
    say(simulation, "save")
    before = simulation.status(), simulation.command("log"), simulation.flash.writes
    scope = Scope(simulation)
    for code, line in REFUSED:
        assert_refused(simulation, code, line)
    say(simulation, "save")
    assert (simulation.status(), simulation.command("log"), simulation.flash.writes) == before
    assert scope.edges == []


@pytest.mark.parametrize(
    "line", ["zone", "zone 1", "zone 0 5", "zone 4 5", "zone x 5", "zone 1 101", "zone 1 5 7"]
)
def test_a_bad_zone_line_is_refused(line):
    simulation = simulate("bd9420f")
    assert_refused(simulation, "value", line)
    assert simulation.status()["zones"] == "50,50,50"


def test_on_is_refused_while_locked_until_clear():
    simulation = lit("bd81a24", 50)
    simulation.hardware.inject("ground", 1)
    wait_for_state(simulation, "locked")
    assert_refused(simulation, "locked", "on 80")
    assert simulation.status()["target"] == "50"
    simulation.hardware.repair()
    say(simulation, "clear")
    settle(simulation, ms=250)
    assert simulation.hardware.light == pytest.approx(due_light(simulation, 50), rel=0.03)


@pytest.mark.parametrize(
    ("word", "target"),
    [
        *(("40", 40), ("40%", 40), ("0.25", 0.25), ("0,25", 0.25), (".5", 0.5), ("040", 40)),
        *(("0", 0), ("0.000", 0), ("100", 100), ("100.000%", 100), ("12.5%", 12.5)),
        *(("0.001", 0.01), ("0.30000000000000000", 0.3), ("0.07", 0.07), ("99.99", 99.99)),
        ("33.339999999999996", 33.34),  # as a script prints a float
        *(("+5", 55), ("-5", 45), ("+0,25%", 50.25), ("+80", 100), ("-80", 0), ("-0", 50)),
    ],
)
def test_forms_of_a_level(word, target):
    simulation = simulate("bd81a24")
    say(simulation, f"set {word}")
    assert float(simulation.status()["target"]) == target


@pytest.mark.parametrize(
    ("word", "fade_ms"),
    [("500ms", 500), ("1s", 1000), ("0.4s", 400), ("0,4S", 400), ("300MS", 300), ("", 200)],
)
def test_forms_of_a_fade(word, fade_ms):
    simulation = lit("bd6592muv", 20)
    say(simulation, f"set 60 {word}")
    simulation.wait(fade_ms / 2)
    assert lightness(simulation.hardware.light) == pytest.approx(40, abs=2)


@pytest.mark.parametrize("word", ["0", "0s", "0ms", "3600s", "3600000ms"])
def test_the_ends_of_a_fades_range(word):
    simulation = lit("bd6592muv", 20)
    say(simulation, f"set 60 {word}")
    simulation.wait(10)
    assert float(simulation.status()["level"]) == pytest.approx(
        60 if word[0] == "0" else 20, abs=0.1
    )


def test_a_step_moves_the_target_and_not_the_fading_level():
    simulation = lit("bd6592muv", 20)
    say(simulation, "set 80 10s", "set +5 10s")
    status = simulation.status()
    assert status["target"] == "85" and float(status["level"]) < 21


def test_on_and_off_answer_at_once():
    simulation = simulate("bd9420f")
    for line in ("on 50 10s", "off 10s"):
        start_us = simulation.now_us
        say(simulation, line)
        assert simulation.now_us - start_us < 10_000
        simulation.wait(3000)


@pytest.mark.parametrize("chip", CHIPS)
def test_status_taps_and_info_tell_what_a_meter_would(chip):
    simulation = lit(chip, 40)
    simulation.wait(300)
    board, hardware = simulation.board, simulation.hardware
    (line,) = simulation.command("status")
    assert line.startswith("ok state=on level=40 target=40 faults=none ")
    status = parse_pairs(line)
    mean_ma = float(status["duty"]) / 100 * float(status["current"])
    assert mean_ma == pytest.approx(1000 * hardware.light * board.leds.current, rel=0.03)

    taps = {name: float(v) for name, v in parse_pairs(simulation.command("taps")[-1]).items()}
    assert set(taps) == set(board.taps)
    assert (taps["vout"], taps["vin"]) == pytest.approx((hardware.vout_v, hardware.vin_v), rel=0.02)
    pins = [taps[f"led{n + 1}"] for n in range(board.leds.strings)]
    assert pins == pytest.approx(hardware.led_pin_v, abs=0.25)

    stated = info(simulation)
    assert (stated["chip"], stated["name"]) == (chip.upper(), f'"{board.name}"')
    assert re.fullmatch(r"\d+\.\d+\.\d+", stated["firmware"]) and stated["protocol"] == "1"
    assert stated["runtime"].startswith("cpython")


def test_taps_that_cannot_be_read_are_unknown():
    simulation = lit("bd81a24")
    simulation.hardware.inject("adc-gone")
    simulation.wait(200)
    assert set(parse_pairs(simulation.command("taps")[-1]).values()) == {"unknown"}


def test_a_boards_name_stays_text():
    simulation = simulate(variant("bd81a24", name='Büro "A" \\ ok=1'))
    assert info(simulation)["name"] == r'"Büro \"A\" \\ ok=1"'


def test_stats_measures_afresh_each_time():
    simulation = simulate("bd81a24")
    say(simulation, "set 1")
    simulation.wait(100)
    simulation.jump_ticks(40)
    simulation.wait(100)
    first, second = (parse_pairs(simulation.command("stats")[-1]) for _ in range(2))
    assert int(first["loop_worst_us"]) >= 40_000 > int(second["loop_worst_us"])
    assert 0 < int(first["taps_ms"]) <= 15 and "heap_free" in first and "loop_mean_us" in first


def test_help_lists_every_command_and_explains_each():
    simulation = simulate("bd81a24")
    *lines, closing = simulation.command("help")
    assert closing == "ok"
    assert sorted(re.match(r"\w+", line)[0] for line in lines) == sorted(COMMANDS)
    for line in lines:
        assert simulation.command(f"help {line.split()[0].rstrip(':').upper()}") == [line, "ok"]


def test_log_lists_past_events_oldest_first():
    simulation = lit("bd81a24")
    simulation.hardware.inject("open", 3)
    simulation.wait(500)
    say(simulation, "clear")
    *lines, closing = simulation.command("log")
    assert closing == "ok" and not any(is_closing(line) or line[0] == "!" for line in lines)
    times = [float(line.split()[0]) for line in lines]
    assert times == sorted(times)
    assert re.search(r"boot.*led-open:3.*clear", " ".join(lines))


def test_watch_streams_only_while_it_is_on():
    simulation = lit("bd81a24")
    assert [line.split()[1] for line in simulation.unasked] == ["boot"]
    say(simulation, "watch on")
    simulation.hardware.inject("open", 3)
    simulation.wait(500)
    say(simulation, "off 0")
    simulation.wait(20)
    assert "! fault=led-open:3" in simulation.unasked and simulation.unasked[-1] == "! state=off"
    simulation.unasked.clear()
    say(simulation, "watch off", "on")
    simulation.wait(500)
    assert simulation.unasked == []


@pytest.mark.parametrize("chip", CHIPS)
def test_maintenance_shuts_down_in_order_and_leaves_no_watchdog(chip):
    simulation = lit(chip, 90)
    say(simulation, "maintenance")
    assert not any(duties(simulation).values())
    simulation.send(b"on\r")
    simulation.wait(5000)
    assert simulation.has_ended and simulation.watchdog_resets == 0
    assert simulation.hardware.light == 0
    assert simulation.hardware.violations == []
