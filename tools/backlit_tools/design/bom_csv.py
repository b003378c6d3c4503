"""A parts list as a file that a spreadsheet opens rightly."""

import csv
import io
from collections.abc import Iterable
from decimal import ROUND_CEILING, Context, Decimal

from ..text import printable
from .bom import Item

_HEADINGS = (
    *("Key", "Part", "Value", "Quantity"),
    *("Least voltage (V)", "Least current (A)", "Least power (W)", "Note"),
)
_THREE_DIGITS_UP = Context(prec=3, rounding=ROUND_CEILING)


def bom_csv(items: Iterable[Item]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL)
    writer.writerow(_HEADINGS)
    for item in items:
        ratings = map(_rating, (item.volts, item.amps, item.watts))
        key = printable(item.key)
        writer.writerow((key, item.part, item.value, item.quantity, *ratings, item.note))
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel garbles Ω and µ


def _rating(least: float | None) -> str:
    """Rounded up, as it is a minimum, and with no exponent."""
    if least is None:
        return ""
    return f"{_THREE_DIGITS_UP.normalize(Decimal(f'{least:.9g}')):f}"
