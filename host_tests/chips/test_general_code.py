"""All that is true of only one driver is in that driver's file."""

import ast
import re
from pathlib import Path

import pytest

import backlit_tools
from backlit_tools.chips import CHIPS

TOOLS = Path(backlit_tools.__file__).parent
ROOMS = ("schema", "circuit", "boardfile", "design", "deploy", "client", "cli")


def sources(room):
    paths = sorted((TOOLS / room).rglob("*.py"))
    assert paths
    return {path.name: path.read_text("utf-8") for path in paths}


def is_compared_with_text(comparison):
    """Whether `something.chip` meets a literal, as in `board.chip == "x"`. The ADC's may."""
    sides = [comparison.left, *comparison.comparators]
    has_chip = any(re.fullmatch(r"(.*board\.)?chip(\.name)?", ast.unparse(s)) for s in sides)
    literals = (node for side in sides for node in ast.walk(side) if isinstance(node, ast.Constant))
    return has_chip and any(isinstance(literal.value, str) for literal in literals)


@pytest.mark.parametrize("room", ROOMS)
def test_general_code_names_no_chip(room):
    # "generic" is also a type of MCU, so the next test is the one that holds it.
    stems = "|".join(key[:6] for key in CHIPS if key != "generic")
    assert [name for name, text in sources(room).items() if re.search(stems, text, re.I)] == []


@pytest.mark.parametrize("room", ROOMS)
def test_general_code_tests_no_chips_name(room):
    assert [
        f"{name}: {ast.unparse(node)}"
        for name, text in sources(room).items()
        for node in ast.walk(ast.parse(text))
        if isinstance(node, ast.Compare) and is_compared_with_text(node)
    ] == []
