"""Words and numbers, with no board around them."""

from random import Random

import pytest

from backlit.console.line import INVALID, Line


def line_of(text):
    line = Line()
    for code in text.encode():
        line.add(code)
    return line


def words(line):
    return [line.text[slice(*line.span(word))].decode() for word in range(line.word_count)]


def test_the_words_are_right_after_any_typing_and_erasing():
    random = Random(0)
    line, text = Line(), ""
    for _ in range(3000):
        if random.random() < 0.2 or len(text) == 120:
            text = text[: random.randint(max(0, len(text) - 6), len(text))]
            line.cut(len(text))
        else:
            text += random.choice("abcde   #" if random.random() < 0.3 else "ab ")
            line.add(ord(text[-1]))
        assert words(line) == text.partition("#")[0].split()[:5], text


def test_the_limit_is_120_bytes():
    assert [line_of("x" * length).is_too_long for length in (120, 121)] == [False, True]


@pytest.mark.parametrize(
    ("word", "whole", "partial"),
    [("on", 1, 1), ("OFF", 0, 0), ("of", INVALID, 0), ("one", INVALID, INVALID)],
)
def test_find(word, whole, partial):
    line = line_of(f"echo {word}")
    choices = (b"off", b"on")
    assert (line.find(1, choices), line.find(1, choices, True)) == (whole, partial)
    assert line.find(2, choices) == INVALID


@pytest.mark.parametrize(
    ("word", "hundredths"),
    [
        *(("40", 4000), ("40%", 4000), ("0,25", 25), (".5", 50), ("5.", 500), ("0.001", 1)),
        *((word, INVALID) for word in (".", "%", "1.2.3", "1e1", "0" * 25)),
    ],
)
def test_level(word, hundredths):
    assert line_of(word).level(0, False) == hundredths


def test_a_huge_number_stays_a_small_integer():
    assert 10_000 < line_of("+" + "9" * 24).level(0, True) < 1 << 30


@pytest.mark.parametrize(
    ("word", "ms"),
    [
        *(("0", 0), ("500MS", 500), ("0.1ms", 1), ("1,5s", 1500), ("3600s", 3_600_000)),
        *((word, INVALID) for word in ("5", "s", "ms", "5m", "3600.001s")),
    ],
)
def test_fade(word, ms):
    assert line_of(f"m {word}").fade_ms(1) == ms


def test_fill_stops_at_the_first_byte_that_is_not_plain():
    line, codes = Line(), iter([*b"on\r5", -1, -1])
    assert [line.fill(codes.__next__) for _ in range(3)] == [13, 0, -1]
    assert words(line) == ["on5"]
