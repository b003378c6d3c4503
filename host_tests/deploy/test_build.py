import ast
import dataclasses
import json
from pathlib import Path

import pytest

from backlit import __version__
from backlit_tools.boardfile import load_board, shipped_boards
from backlit_tools.deploy import build_tree
from backlit_tools.deploy.bytecode import choose_compiler
from backlit_tools.deploy.generated import board_module, safe_pins
from backlit_tools.deploy.mip import package_json
from backlit_tools.resources import LIBRARY_DIR
from board_variants import variant

ROOT = Path(__file__).parents[2]
SOURCES = sorted(path.relative_to(LIBRARY_DIR).as_posix() for path in LIBRARY_DIR.rglob("*.py"))


def build(backlit, out, board="bd81a24", runtime="micropython"):
    return backlit("build", board, "--runtime", runtime, "--out", out)


def test_micropython_gets_bytecode_for_its_own_chip_and_port(backlit, tree, tmp_path):
    assert build(backlit, tmp_path / "new" / "out")[0] == 0
    files = tree(tmp_path / "new" / "out")
    assert {path for path in files if not path.endswith(".mpy")} == {"main.py", "backlit_board.py"}
    assert [path for path in files if "/bd" in path] == ["lib/backlit/chips/bd81a24.mpy"]
    assert not [path for path in files if "circuitpython" in path or "interface" in path]
    # Version 6, no native code, and small integers of at most 31 bits.
    assert {data[:4] for path, data in files.items() if ".mpy" in path} == {b"M\x06\x00\x1f"}
    assert not any(str(LIBRARY_DIR).encode() in data for data in files.values())


def test_circuitpython_gets_sources_and_the_adafruit_drivers(backlit, tree, tmp_path):
    assert build(backlit, tmp_path, "bd9420f", "CircuitPython")[0] == 0
    files = tree(tmp_path)
    assert all(path.endswith(".py") and "micropython" not in path for path in files)
    assert [path for path in files if "/bd" in path] == ["lib/backlit/chips/bd9420f.py"]
    assert {"code.py", "lib/adafruit_mcp4725.py", "lib/adafruit_ads1x15/ads1115.py"} <= set(files)


def test_every_device_file_compiles_with_mpy_cross():
    modules = [module for module in SOURCES if "interface" not in module and "linux" not in module]
    modules += ["../../firmware/main.py", "../../examples/own_loop.py"]
    compiler = choose_compiler("micropython", None)
    for module in modules:
        assert compiler.compile((LIBRARY_DIR / module).read_bytes(), module).startswith(b"M\x06")


def build_for(backlit, out, version, runtime="circuitpython"):
    return backlit(
        "build", "bd81a24", "--runtime", runtime, "--runtime-version", version, "--out", out
    )


def test_a_tried_circuitpython_gets_bytecode_and_no_source_to_hide_it(backlit, tree, tmp_path):
    assert "--runtime-version" in build(backlit, tmp_path, runtime="circuitpython")[1]
    status, output = build_for(backlit, tmp_path, "9.2.8")
    files = tree(tmp_path)
    assert status == 0 and "source" not in output
    assert {path for path in files if not path.endswith(".mpy")} == {"code.py", "backlit_board.py"}
    assert {data[:2] for path, data in files.items() if ".mpy" in path} == {b"C\x06"}
    assert b"BUILT_FOR = (9, 2, 8)" in files["code.py"]

    status, output = build_for(backlit, tmp_path, "10.0.3")
    assert status == 0 and "only on 9.2.8, not on 10.0.3" in output
    assert all(path.endswith(".py") for path in tree(tmp_path))


def test_circuitpythons_own_compiler_serves_its_major_version(backlit, tree, tmp_path):
    own = tmp_path / "bin" / "mpy-cross-linux-amd64-10.0.1.static"
    own.parent.mkdir()
    own.write_text(
        '#!/bin/sh\nif [ "$1" = --version ]; then echo "CircuitPython 10.0.1 on 2025-10-09;"\n'
        'else printf "own $2" > "$4"; fi\n'
    )
    own.chmod(0o755)
    (tmp_path / "bin" / "mpy-cross.txt").write_text("not a program")
    assert build_for(backlit, tmp_path / "ten", "10.1.0")[0] == 0
    files = tree(tmp_path / "ten")
    assert files["lib/backlit/program.mpy"] == b"own backlit.program"
    assert b"BUILT_FOR = (10,)" in files["code.py"]
    assert "mpy-cross of CircuitPython 9" in build_for(backlit, tmp_path / "nine", "9.1.0")[1]


@pytest.mark.parametrize(
    ("runtime", "version", "complaint"),
    [
        ("circuitpython", "9", "such as 9.2.8"),
        ("circuitpython", "8.2.10", "9.0 or later"),
        ("micropython", "1.24.1", "1.25 or later"),
    ],
)
def test_a_bad_version_builds_nothing(backlit, tmp_path, runtime, version, complaint):
    status, output = build_for(backlit, tmp_path / "out", version, runtime)
    assert status == 2 and complaint in output and not (tmp_path / "out").exists()


def test_the_hosts_pins_are_never_driven_at_boot():
    control = {"enable": "GP14", "pwm": "GP15", "fault": "GP18", "tx": "GP16", "rx": "GP17"}
    assert safe_pins(variant("bd81a24", control=control)) == (2, 4)


def test_package_json_lists_exactly_what_micropython_can_use():
    package = json.loads((ROOT / "package.json").read_text())
    wanted = [name for name in SOURCES if "circuitpython" not in name and "interface" not in name]
    assert package["urls"] == [[f"backlit/{name}", f"lib/backlit/{name}"] for name in wanted], (
        "run `make package.json`"
    )
    assert package == json.loads(package_json())
    assert package["version"] == __version__


@pytest.mark.parametrize(
    ("name", "pins"), [("bd81a24", (2, 4)), ("bd9420f", (2, 4, 6, 8)), ("bd6142amuv", (2, 4))]
)
def test_the_safe_pins_are_the_outputs_with_enable_first(name, pins):
    board = load_board(name)
    reordered = dataclasses.replace(board, pins=dict(reversed(board.pins.items())))
    assert safe_pins(board) == pins
    assert safe_pins(reordered)[0] == pins[0]


@pytest.mark.parametrize(
    "name", ["'''\"\"\"\nimport os #", "\\", "Ω 液晶 \U0001f4a1", "\x1b[2J\x00\r", "SAFE_PINS = 1"]
)
def test_a_name_stays_text(name):
    board = dataclasses.replace(load_board("bd81a24"), name=name)
    (assignment,) = ast.parse(board_module(board).decode("ascii")).body
    assert ast.literal_eval(assignment.value) == board.values()


def test_a_rebuild_equals_a_fresh_build_whatever_came_before(tree, tmp_path):
    for number, name in enumerate(shipped_boards()):
        runtime = ("circuitpython", "micropython")[number % 2]
        build_tree(load_board(name), runtime, tmp_path / "reused")
        paths = build_tree(load_board(name), runtime, tmp_path / name)
        assert tree(tmp_path / "reused") == tree(tmp_path / name)
        assert sorted(tmp_path / name / path for path in tree(tmp_path / name)) == sorted(paths)
    assert [path.name for path in (tmp_path / "reused" / "lib").iterdir()] == ["backlit"]


def test_a_rebuild_keeps_what_the_user_added(backlit, tmp_path):
    build(backlit, tmp_path)
    (tmp_path / "lib" / "mine.py").write_text("mine")
    assert build(backlit, tmp_path, runtime="circuitpython")[0] == 0
    assert (tmp_path / "lib" / "mine.py").read_text() == "mine"


@pytest.mark.parametrize("own_file", ["main.py", "notes.txt", "lib/backlit/mine.py"])
def test_a_directory_that_it_did_not_make_is_refused(backlit, tree, tmp_path, own_file):
    (tmp_path / own_file).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / own_file).write_text("mine")
    status, output = build(backlit, tmp_path)
    assert (status, tree(tmp_path)) == (2, {own_file: b"mine"})
    assert "new or empty directory" in output


def test_an_edited_entry_point_is_not_overwritten(backlit, tree, tmp_path):
    build(backlit, tmp_path)
    with (tmp_path / "main.py").open("a") as file:
        file.write("print('mine')\n")
    before = tree(tmp_path)
    assert build(backlit, tmp_path)[0] == 2
    assert tree(tmp_path) == before


def test_bad_arguments_change_nothing(backlit, tree, tmp_path):
    (tmp_path / "file").write_text("mine")
    status, output = build(backlit, tmp_path / "file")
    assert status == 2 and "Cannot write the build" in output
    assert build(backlit, tmp_path / "out", board="bd0000")[0] == 2
    assert build(backlit, tmp_path / "out", runtime="pypy")[0] == 2
    assert list(tmp_path.iterdir()) == [tmp_path / "file"]
    assert tree(tmp_path) == {"file": b"mine"}
