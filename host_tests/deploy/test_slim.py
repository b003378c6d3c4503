"""What a build does to the library's source must not change what it does, nor its tracebacks."""

import ast
import importlib
import subprocess
import sys
import textwrap
import traceback

import pytest

from backlit_tools.deploy.bytecode import choose_compiler
from backlit_tools.deploy.contents import library_modules
from backlit_tools.deploy.slim import let_go_source, slimmed
from backlit_tools.deploy.slim.layout import unparse_on_same_lines
from backlit_tools.resources import LIBRARY_DIR

UNITS = """
    LOW, HIGH = range(2)
    STEP = -3
    WIDE = 1 << 40
    LATE = 7
"""
MAIN = """
    "A docstring."
    from toy import units
    from toy.units import (
        STEP,
        WIDE,
    )
    TYPE_CHECKING = False
    if TYPE_CHECKING:
        from absent import Name
    SQUARE = STEP ** 2
    COUNT = 0

    def _scale(value: "Name"):
        return value * SQUARE

    class Base:
        def __init__(self):
            self._shared = 1

    class Rare(Base):
        def total(self):
            return self._shared

    class Cell:
        def __init__(self, first, second=0):
            self._own: int = first + second
            self._peeked = 2

        def grow(self, amount):
            "Only a docstring, and then a body."
            return (lambda: self._own + amount + self._peeked)()

    class Program:
        def __init__(self):
            self._cell = Cell(_scale(1), second=units.HIGH)
            self._job = self._handed_on
            self._prepare()

        def _prepare(self):
            self._ready = self._cell._peeked

        def _handed_on(self):
            return self._helper()

        def _helper(self):
            from toy.units import LATE
            return LATE

        def run(self, divisor):
            global COUNT
            COUNT += 1
            values = [
                self._cell.grow(self._ready),
                self._job() + Rare().total() + COUNT,
                WIDE,
            ]
            return values, 1 // divisor
"""
SOURCES = tuple(
    (name, textwrap.dedent(text).encode())
    for name, text in [("toy", ""), ("toy.units", UNITS), ("toy.main", MAIN)]
)
RESULT = ([14, 9, 1 << 40], 1)


@pytest.fixture
def toy(tmp_path, monkeypatch):
    (tmp_path / "toy").mkdir()
    for name, source in slimmed(SOURCES).items():
        (tmp_path / "toy" / f"{name.partition('.')[2] or '__init__'}.py").write_bytes(source)
    monkeypatch.syspath_prepend(tmp_path)
    yield importlib.import_module("toy.main")
    for name, _ in SOURCES:
        del sys.modules[name]


def test_it_does_the_same_with_fewer_names(toy):
    assert toy.Program().run(1) == RESULT
    text = b"".join(slimmed(SOURCES).values()).decode()
    for name in ("STEP", "HIGH", "SQUARE", "TYPE_CHECKING", "docstring", "_own", "amount"):
        assert name not in text


def test_a_traceback_keeps_its_function_and_line(toy):
    with pytest.raises(ZeroDivisionError) as raised:
        toy.Program().run(0)
    frame = traceback.extract_tb(raised.tb)[-1]
    assert frame.name == "run"
    assert MAIN.split("\n")[frame.lineno - 1].strip() == "return values, 1 // divisor"


def test_only_what_setting_up_alone_calls_is_let_go_of(toy):
    program = toy.Program()
    exec(let_go_source(SOURCES, ["toy.main"], ".mpy"), {})
    assert toy.Program.__init__, "these files are not the ones that were built"
    exec(let_go_source(SOURCES, ["toy.main"], ".py"), {})
    freed = (toy._scale, toy.Cell.__init__, toy.Program.__init__, toy.Program._prepare)
    assert freed == (None,) * 4
    assert program.run(1) == RESULT


def test_unparsing_alone_changes_no_bytecode_of_the_library(tmp_path):
    """The boards' compilers take some brackets literally, and then the loop makes garbage."""
    modules = {*library_modules("micropython"), *library_modules("circuitpython")}
    sources = [(LIBRARY_DIR / name).read_text() for name in sorted(modules) if "linux" not in name]
    compiled = []
    for text in (
        "\n".join(sources),
        "\n".join(unparse_on_same_lines(ast.parse(s)) for s in sources),
    ):
        (tmp_path / "all.py").write_text(text)
        program = choose_compiler("micropython", None).program
        subprocess.run(
            [program, "-O3", "-X", "heapsize=50000000", "all.py"], cwd=tmp_path, check=True
        )
        compiled.append((tmp_path / "all.mpy").read_bytes())
    assert compiled[0] == compiled[1]
