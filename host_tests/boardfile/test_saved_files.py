"""Files as editors really save them, and files that are no board at all."""

import codecs
import dataclasses
import json
import random

import pytest

from backlit_tools.boardfile import load_board, parse_board, shipped_boards
from backlit_tools.design import check_board
from backlit_tools.design.render import report_json, report_text
from backlit_tools.errors import BacklitError
from board_variants import board_text, variant_text

TEXT = board_text("bd93942f").replace("uF", " µF").replace("reference", "Prüfstand")
BOARD = dataclasses.replace(load_board("bd93942f"), name="BD93942F Prüfstand")


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (b"", "cp1252"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
    ],
)
def test_encodings_and_line_ends(mark, encoding, newline):
    assert parse_board(mark + TEXT.replace("\n", newline).encode(encoding)) == BOARD


@pytest.mark.parametrize(("words", "encoding"), [("Подсветка", "cp1251"), ("試作基板。", "cp932")])
def test_another_code_page_is_harmless_in_a_comment_and_refused_in_a_name(words, encoding):
    assert parse_board(f"# {words}\n".encode(encoding) + TEXT.encode()) == BOARD
    with pytest.raises(BacklitError, match="line 3 is not text in .* Save the file as UTF-8"):
        parse_board(board_text("bd81a24").replace("reference", words).encode(encoding))


def test_an_example_pasted_with_its_fences():
    assert parse_board(f"```toml\n{TEXT}```\n") == BOARD


def test_other_letter_case_and_decimal_commas():
    text = TEXT.replace('k"', ' kohm"').replace('"3.', '"3,').replace('"2.2', '"2,2')
    lines = (line.partition("=") for line in text.replace("GP", "gpio").splitlines())
    text = "\n".join(key.upper() + equals + value for key, equals, value in lines)
    assert parse_board(text.replace("channel", "Channel").replace("RP2040", "rp2040")) == BOARD


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "holds no keys"),
        (TEXT.replace('"14V"', "14V"), "line 7.*vin = 14V\nWrite key = value"),
        (TEXT.replace('"14V"', "“14V”"), "straight quotes"),
        (TEXT.replace("vin = ", "vin\xa0= "), "no-break space"),
        (TEXT.replace("Prüfstand", "C:\\Users"), "backslash"),
        (TEXT + "frequency = 1\n", "each key and table once"),
        (TEXT.encode("utf-16")[:-1], "Save it as UTF-8"),
        (b"PK\3\4\0\0\0\0", "not text"),
        (b"a = " + b"[" * 30000, "nested too deeply"),
        (b"a = " + b"{a=" * 20000, "nested too deeply"),
        (b"a." * 30000 + b"a = 1", "nested too deeply"),
        (b"a = " + b"9" * 60000, "thousands of digits"),
        (TEXT.replace("series = 17", "series = 0x" + "f" * 9000), "a huge number"),
        (TEXT.replace('"14V"', "nan"), "supply.vin: found nan"),
        (TEXT.replace('"14V"', "1e999"), "supply.vin: found inf"),
        (TEXT.replace("series = 17", "series = nan"), "leds.series: found nan"),
        ("".join(f"key{n} = 1\n" for n in range(5000)), "and 49.. more problems"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 50 else "",
)
def test_a_file_that_cannot_be_read_names_the_cause(data, words):
    with pytest.raises(BacklitError, match=f"(?s)^my.toml: .*{words}"):
        parse_board(data, "my.toml")


def test_the_limit_is_64_kb(tmp_path):
    path = tmp_path / "padded.toml"
    path.write_bytes(TEXT.encode().ljust(65536, b"#"))
    assert load_board(path) == BOARD
    path.write_bytes(TEXT.encode().ljust(65537, b"#"))
    with pytest.raises(BacklitError, match="larger than 64 KB"):
        load_board(path)


ODD_VALUES = [
    *("nan", "-inf", "1e999", '"1e999"', '"nan"', "9" * 400, "-1", "0", "1e-320", "true", "[]"),
    *("[[1]]", "{}", "{a.b = 1}", "1979-05-27", '""', r'"\u001b[2J\u009b0m"', '"high"', '"low"'),
    *("1", "2", "3", "10", "100", "1e8", "1e-12", "1e-3", "0.01", '"GP5"', '"generic"', '"buck"'),
]


def mutate(text, rng):
    lines = text.splitlines()
    for _ in range(rng.randint(1, 2)):
        index = rng.randrange(len(lines))
        key = lines[index].partition("=")[0]
        if rng.random() < 0.1:
            key = r'"\u001b]0;title\u0007"'
        lines[index] = f"{key}= {rng.choice(ODD_VALUES)}" if rng.random() < 0.8 else ""
    data = bytearray("\n".join(lines).encode())
    if rng.random() < 0.2:
        data[rng.randrange(len(data))] = rng.choice([0x1B, 0x9B, rng.randrange(256)])
    return bytes(data) if rng.random() < 0.95 else rng.randbytes(rng.randrange(200))


@pytest.mark.parametrize("chip", shipped_boards())
def test_fuzzed_files_are_refused_in_plain_text_or_can_be_checked(chip):
    rng, text, accepted = random.Random(chip), variant_text(chip, {}), 0
    for _ in range(200):
        try:
            report = check_board(parse_board(mutate(text, rng), "\x1b[2J"))
        except BacklitError as error:
            shown = str(error)
        else:
            accepted += 1
            shown = report_text(report)
            json.loads(report_json(report), parse_constant=pytest.fail)
        assert shown.replace("\n", "").isprintable()
    assert accepted > 5
