"""A board with some of its values changed, for trying a part before it is advised."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from .model import Board


def changed(board: Board, values: Mapping[str, Any]) -> Board:
    """`values` are by dotted key, as in "taps.vin.top". None takes a key out of its table."""
    for key, value in values.items():
        board = _with(board, _path(board, key), value)
    return board


def value_at(board: Board, key: str) -> Any:
    """None if the board has no such value."""
    holder: Any = board
    for name in _path(board, key):
        holder = holder.get(name) if isinstance(holder, dict) else getattr(holder, name, None)
    return holder


def _path(board: Board, key: str) -> list[str]:
    table, *rest = key.split(".")
    return ["sensors" if table == "taps" and rest[0] in board.sensors else table, *rest]


def _with(holder: Any, path: list[str], value: Any) -> Any:
    name, *rest = path
    is_table = isinstance(holder, dict)
    if rest:
        value = _with(holder[name] if is_table else getattr(holder, name), rest, value)
    if not is_table:
        return replace(holder, **{name: value})
    return {key: item for key, item in (holder | {name: value}).items() if item is not None}
