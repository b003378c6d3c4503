"""A draft as a board file, with what set each value beside it."""

from collections.abc import Iterator

from ...circuit.standard import kind_of
from ...schema.changes import value_at
from ...schema.model import Tap
from ...schema.quantities import show
from ..template import annotated, example_text
from ..wiring import pin_name
from .draft import Draft

_HEADER = """\
# A {chip} board, designed by `backlit new` for the panel under [leds].
# The comments say what set each value. After any change, run `backlit check` on this file.
"""
_UNITS = {
    **dict.fromkeys(("vin", "vin_min", "vin_max", "vcc", "vf", "vf_spread", "vdd"), "V"),
    **dict.fromkeys(("current", "min_current"), "A"),
    **dict.fromkeys(("frequency", "frequency_min", "frequency_max"), "Hz"),
}


def board_text(draft: Draft) -> str:
    """The shipped board's tables, in its order. Those that the design touches are written anew."""
    chip = type(draft.chip)
    rewritten = {table: _table(draft, table, keys) for table, keys in _keys(draft).items()}
    blocks = []
    for block in example_text(chip).strip().split("\n\n"):
        table = block.partition("]")[0].removeprefix("[")
        blocks.append(rewritten.get(table, block))
    return annotated(_HEADER, blocks, chip)


def _keys(draft: Draft) -> dict[str, list[str]]:
    board = draft.board
    has_range = board.supply.vin_min < board.supply.vin_max
    supply = ["vin", "vin_min", "vin_max", "vcc"] if has_range else ["vin", "vcc"]
    leds = ["strings", "series", "vf", "vf_spread", "current", "min_current"]
    return {
        "supply": supply + ["topology"] * (len(draft.chip.topologies) > 1),
        "leds": leds + ["channels"] * (board.leds.channels > 1),
        "parts": [name for name in board.parts if name != "capacitor_tolerance"],
        "driver": list(board.driver),
        "pins": list(board.pins),
        "dac": ["address", "vdd", "top", "bottom"],
        "taps": list(board.taps),
        "dimming": ["frequency", "input"],
    }


def _table(draft: Draft, table: str, names: list[str]) -> str:
    return "\n".join([f"[{table}]", *_lines(draft, table, names)])


def _lines(draft: Draft, table: str, names: list[str]) -> Iterator[str]:
    for name in names:
        key = f"{table}.{name}"
        if (value := value_at(draft.board, key)) is not None:
            note = draft.notes.get(key)
            yield f"{name} = {_value(draft, key, value)}" + (f"  # {note}" if note else "")


def _value(draft: Draft, key: str, value: Tap | float | str) -> str:
    table, _, name = key.partition(".")
    if isinstance(value, Tap):
        parts = {"top": value.top, "bottom": value.bottom, "filter": value.filter}
        fields = (f"{k} = {_quantity(number, kind_of(k).unit)}" for k, number in parts.items())
        return (
            f"{{ address = {value.address:#04x}, channel = {value.channel}, {', '.join(fields)} }}"
        )
    if isinstance(value, str):
        return f'"{value}"'
    if table == "pins":
        return f'"{pin_name(draft.board, int(value))}"'
    if name == "address":
        return f"{int(value):#04x}"
    if name in ("strings", "series", "channels"):
        return str(value)
    unit = _UNITS.get(name) or ("s" if table == "driver" else kind_of(key).unit)
    return _quantity(value, unit)


def _quantity(value: float, unit: str) -> str:
    text = show(value, unit, 6).replace(" ", "").replace("µ", "u")
    text = text.replace("kΩ", "k").replace("MΩ", "M")
    return f'"{text}"'
