"""Runs the commands and transcripts in the README and the manual, and follows their links."""

import os
import re
import shlex
import subprocess
import sys

import pytest

from backlit_tools.client import Client
from manual import FIRST_PAGES, PAGES, ROOT, Reader
from served import BACKLIT, simulator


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


# test_install.py follows the first pages, on an installed copy.
@pytest.mark.parametrize("page", sorted({*PAGES} - {*FIRST_PAGES}), ids=lambda page: page.name)
def test_commands_work_and_print_what_the_page_shows(page, tmp_path):
    assert Reader(tmp_path).follow(page) == page.read_text("utf-8"), "`make manual` refreshes it"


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
