import pytest

from backlit_tools.schema.number import AmbiguousError
from backlit_tools.schema.quantities import parse_quantity, show


@pytest.mark.parametrize(
    ("unit", "expected", "spellings"),
    [
        ("Ω", 75e3, [75000, 75e3, "75k", "75K", "75 k\u03a9", "75k\u2126", "75 kOhm", "75e3"]),
        ("Ω", 75e3, [" 75 k ohms ", "75\xa0k\u03a9", "75000", "0.075M", "7.5E4", "+75k"]),
        ("Ω", 4700, ["4k7", "4K7", "4k7Ω", "4,7k", "4k70", "4700R"]),
        ("Ω", 0.1, ["0R1", "R1", "0r1", "100m", "100 mΩ", "100mohm", ".1", "0,100"]),
        ("Ω", 2.2e6, ["2.2M", "2M2", "2.2 Meg", "2,2 MOhm"]),
        ("F", 2.2e-6, ["2.2uF", "2,2 \u00b5F", "2.2\u03bcF", "2u2", "2.2UF", "2200nf", "2.2u"]),
        ("F", 2.2e-6, ["2.2 µf".upper(), "2\u00b52"]),
        ("A", 0.1, ["100mA", "100 ma", "0.1A", 0.1]),
        ("V", 3.3, ["3V3", "3.3v", "3300mV", "3,3 volts"]),
        ("H", 33e-6, ["33uH", "33 µh"]),
        ("Hz", 300e3, ["300kHz", "300 KHZ", "0.3MHz", "300k"]),
        ("s", 120, ["2min", "120s", "120000ms"]),
        ("%", 0.2, ["20%", "20 %", 0.2, "0,2"]),
        ("°C", -40, ["-40°C", "\u221240 C", -40]),
    ],
)
def test_spellings_give_the_very_same_float(unit, expected, spellings):
    assert [parse_quantity(text, unit) for text in spellings] == [expected] * len(spellings)


@pytest.mark.parametrize(
    ("value", "unit"),
    [
        *[(text, "Ω") for text in ("2.2uF", "5V", "k", "", "4k7k", "4.7k7", "1 2", "20%", "nan")],
        *[(text, "Ω") for text in ("10²", "١٢", "1_000", "0x10", "1e9999", "1.000,5", "9" * 41)],
        *[(value, "V") for value in (True, [1], {}, 10**400)],
        ("200Hz", "H"),
        ("33uH", "Hz"),
        ("2k", "%"),
    ],
)
def test_what_is_no_quantity_in_the_unit_is_refused(value, unit):
    with pytest.raises(ValueError):
        parse_quantity(value, unit)


def test_a_comma_that_may_mark_thousands_is_not_guessed():
    with pytest.raises(AmbiguousError, match="write 4700 or 4.700"):
        parse_quantity("4,700", "Ω")


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (4700, "Ω", "4.7 kΩ"),
        (999.9, "Ω", "1 kΩ"),
        (1e-6, "F", "1 µF"),
        (0.45, "V", "0.45 V"),
        (0.05, "V", "50 mV"),
        (3600, "s", "3600 s"),
        (0.925, "%", "92.5%"),
        (0, "A", "0 A"),
    ],
)
def test_show(value, unit, text):
    assert show(value, unit) == text
