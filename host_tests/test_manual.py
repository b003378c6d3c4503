"""Runs the commands and transcripts in the README and the manual, and follows their links."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from backlit_tools.client import Client
from served import BACKLIT, simulator

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(language):
    found = [
        pytest.param(block, id=f"{page.name}-{number}")
        for page in PAGES
        for number, block in enumerate(
            re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
        )
    ]
    assert found
    return found


def run(words, **options):
    return subprocess.run(words, capture_output=True, text=True, timeout=120, **options)


@pytest.mark.parametrize("block", blocks("console"))
def test_a_transcript_is_what_the_simulator_prints(block):
    command, *lines = block.splitlines()
    script = "".join(line[2:] + "\n" for line in lines if line.startswith("> "))
    result = run([*BACKLIT, *shlex.split(command.removeprefix("$ backlit"))], input=script)
    assert result.stdout.splitlines() == lines
    assert result.returncode == 0


@pytest.mark.parametrize("block", blocks("sh"))
def test_commands_work(block, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    with simulator("bd81a24") as port:
        for line in block.splitlines():
            program, *arguments = shlex.split(line, comments=True)
            if program == "make":
                result = run(["make", "--dry-run", *arguments], cwd=ROOT)
            elif program == "mpremote":  # needs an MCU, but its files can be looked for
                paths = [word for word in arguments if "." in word]
                assert all((ROOT / path).exists() or (tmp_path / path).exists() for path in paths)
                continue
            else:
                assert program == "backlit"
                if arguments[0] == "flash":  # to a drive, as the simulator has no REPL
                    (tmp_path / "CIRCUITPY").mkdir()
                    (tmp_path / "CIRCUITPY/boot_out.txt").write_text(
                        "Adafruit CircuitPython 9.2.8 on 2025-05-28; Pico with rp2040\n"
                    )
                    arguments += ["--drive", "CIRCUITPY"]
                served = {} if arguments[0] == "flash" else {"BACKLIT_PORT": port}
                result = run([*BACKLIT, *arguments], cwd=tmp_path, env=os.environ | served)
            assert result.returncode == 0, line + "\n" + result.stdout + result.stderr


@pytest.mark.parametrize("block", blocks("backlit"))
def test_a_script_meets_its_expectations(block):
    assert "@expect" in block
    assert run([*BACKLIT, "sim", "bd81a24", "--script", "-"], input=block).returncode == 0


def test_the_demo_meets_its_expectations():
    demo = run(["make", "--dry-run", "demo"], cwd=ROOT).stdout.splitlines()
    arguments = next(shlex.split(line)[1:] for line in demo if " sim " in line)
    result = run([*BACKLIT, *arguments], cwd=ROOT)
    assert result.returncode == 0
    assert "! fault=led-open:3" in result.stdout


@pytest.mark.parametrize("block", blocks("python"))
def test_a_python_example_runs(block):
    with simulator("bd81a24") as port:
        result = run([sys.executable, "-c", block], env=os.environ | {"BACKLIT_PORT": port})
        assert result.returncode == 0, result.stderr
        with Client(port) as board:
            assert board.status().target == 40


def test_the_readme_gives_each_shipped_board_its_dimming_ratio():
    rows = re.findall(r"^\| (BD\w+) \|.* (\d+):1 \|$", PAGES[0].read_text("utf-8"), re.M)
    assert len(rows) == 5
    for chip, ratio in rows:
        info = run([*BACKLIT, "sim", chip, "--script", "-"], input="info\n").stdout
        assert f" ratio={ratio} " in info


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
