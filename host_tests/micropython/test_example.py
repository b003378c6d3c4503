"""examples/own_loop.py, on the files that `mip install` brings."""

import json
import shutil
from pathlib import Path

from backlit_tools.boardfile import load_board
from backlit_tools.deploy.generated import board_module

from .bench import Bench

ROOT = Path(__file__).parents[2]


def test_the_example_brightens_dims_and_ends_dark(start_interpreter, tmp_path):
    for path, url in json.loads((ROOT / "package.json").read_text())["urls"]:
        (tmp_path / "lib" / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / url, tmp_path / "lib" / path)
    board = load_board("bd6592muv")
    (tmp_path / "backlit_board.py").write_bytes(board_module(board))
    bench = Bench(board, call_us=200)
    interpreter = start_interpreter(bench)

    interpreter.start((ROOT / "examples" / "own_loop.py").read_text())
    lights = []
    while interpreter.is_busy and len(lights) < 100:
        interpreter.wait(100)
        lights.append(bench.hardware.light)
    interpreter.finish(within_ms=0)

    brightest = lights.index(max(lights))
    assert lights[brightest] > 0.5
    assert sum(0.005 < light < 0.02 for light in lights[brightest:]) >= 3
    assert bench.is_safe()
    assert bench.hardware.violations == []
    assert interpreter.take_console() == b""
