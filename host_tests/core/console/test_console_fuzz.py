"""Seeded rubbish on the console causes no crash, no hang and no change that was not asked for."""

import math
import re
from fractions import Fraction
from random import Random

import pytest

from backlit_tools.sim.terminal import is_closing
from core.probes import Scope, assert_healthy
from rig import lit, say, simulate, variant, wait_until

NASTY = (
    *(b"nan", b"inf", b"-inf", b"1e999", b"9" * 60, b"0x7f", b"1..2", b"%s", b"%n", b"{0}", b"-"),
    *(b"\x1b[Bx", b"\x1b[2Jx", b"\x1b]0;x\x07x", b"x\x00", b"\xff\xfe", b"\xe2\x82", b"\x9b", b"'"),
)
VERBS = (b"on", b"off", b"set", b"zone", b"boot", b"watch", b"echo", b"help", b"maintenance")


def closing_lines(simulation, data):
    output = bytearray()
    simulation.output_listeners.append(output.extend)
    simulation.send(data)
    wait_until(simulation, lambda: not simulation.unread_bytes, 20_000, step_ms=10)
    simulation.wait(50)
    simulation.output_listeners.pop()
    assert re.fullmatch(rb"[ -~\r\n\x08]*", output), "a control code reached the terminal"
    return [line for line in output.decode().splitlines() if is_closing(line)]


def rubbish(random):
    """A line that is no command, no comment and not blank."""
    if random.random() < 0.5:
        return (
            random.choice(VERBS) + b" " + b" ".join(random.choices(NASTY, k=random.randint(1, 5)))
        )
    noise = random.randbytes(random.choice((1, 5, 30, 119, 120, 121, 400)))
    return b"?" + noise.translate(None, b"\r\n\x08\x7f\x15")


@pytest.mark.parametrize("seed", range(4))
def test_rubbish_is_refused_line_by_line_and_moves_no_pin(seed):
    random = Random(seed)
    board = variant("bd9420f", parts={"r_reg_bleed": "47k"}) if seed % 2 else "bd6142amuv"
    simulation = lit(board, 20)
    say(simulation, "save", "echo off" if seed > 1 else "echo on")
    before = simulation.status(), simulation.hardware.dac_v, simulation.flash.writes
    scope = Scope(simulation)
    typed = b"".join(rubbish(random) + random.choice((b"\r", b"\n", b"\r\n")) for _ in range(100))
    replies = closing_lines(simulation, typed)
    assert len(replies) == 100 and all(reply.startswith("err ") for reply in replies)
    say(simulation, "save")
    assert (simulation.status(), simulation.hardware.dac_v, simulation.flash.writes) == before
    assert scope.edges == []


@pytest.mark.parametrize("seed", range(2))
def test_raw_noise_with_editing_keys_moves_no_pin(seed):
    simulation = lit("bd81a24", 20)
    scope = Scope(simulation)
    replies = closing_lines(simulation, Random(seed).randbytes(6000) + b"\r")
    assert replies and all(reply.startswith("err ") for reply in replies)
    assert scope.edges == []
    assert_healthy(simulation)


def test_an_endless_line_is_refused_once():
    simulation = lit("bd81a24", 20)
    (reply,) = closing_lines(simulation, b"off " * 10_000 + b"\r")
    assert reply.startswith("err length:")
    assert simulation.status()["state"] == "on" and simulation.watchdog_resets == 0


def meaning(word, target):
    """The target in hundredths that `set WORD` asks for, or None if it is no level."""
    match = re.fullmatch(r"([+-]?)(\d+[.,]?\d*|[.,]\d+)%?", word)
    if not match:
        return None
    size = math.ceil(100 * Fraction(match[2].replace(",", ".")))
    if match[1]:
        return min(max(target + int(match[1] + "1") * size, 0), 10_000)
    return size if size <= 10_000 else None


def test_near_numbers_are_read_exactly_or_refused():
    random = Random(0)
    simulation = simulate("bd81a24")
    say(simulation, "echo off")
    target, accepted = 5000, 0
    for _ in range(400):
        word = "".join(random.choices("00112345789..,+-%e", k=random.randint(1, 6)))
        asked = meaning(word, target)
        assert (simulation.command(f"set {word}") == ["ok"]) == (asked is not None), word
        if asked is not None:
            target, accepted = asked, accepted + 1
        assert round(100 * float(simulation.status()["target"])) == target, word
    assert 50 < accepted < 350
