"""Backlit as users get it: installed away from the checkout, from a wheel and from a git URL."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from manual import FIRST_PAGES, ROOT, Reader

SHIPPED = sorted(board.stem for board in (ROOT / "boards").glob("*.toml"))


def run(*command, status=0, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done


class Installation:
    """Only Backlit itself is installed afresh; its dependencies are this environment's."""

    def __init__(self, source, directory):
        self.site, self.home = directory / "site", directory / "home"
        self.home.mkdir()
        offline = ("--isolated", "--no-index", "--no-deps", "--no-build-isolation")
        quick = ("--no-cache-dir", "--no-compile", "--disable-pip-version-check")
        run(sys.executable, "-m", "pip", "install", *offline, *quick, "--target", self.site, source)

    def python(self, *arguments, **options):
        environment = os.environ | {"PYTHONPATH": str(self.site)}  # ahead of the editable install
        return run(sys.executable, *arguments, cwd=self.home, env=environment, **options)

    def backlit(self, *arguments, **options):
        return self.python(self.site / "bin" / "backlit", *arguments, **options).stdout


@pytest.fixture(scope="module", params=["wheel", "git"])
def installed(request, tmp_path_factory):
    directory = tmp_path_factory.mktemp(request.param)
    if request.param == "git":
        if not (ROOT / ".git").exists() or not shutil.which("git"):
            pytest.skip("this tree is not a git checkout")
        return Installation(f"git+{ROOT.as_uri()}", directory)
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", directory, ROOT)
    return Installation(next(directory.glob("*.whl")), directory)


def test_the_installed_copy_runs_on_its_own_files(installed):
    code = (
        "from backlit_tools import resources as r;"
        "print(r.BOARDS_DIR, r.FIRMWARE_DIR, r.LIBRARY_DIR, r.__file__, sep='\\n')"
    )
    paths = [Path(line) for line in installed.python("-c", code).stdout.splitlines()]
    assert [path.is_relative_to(installed.site.resolve()) for path in paths] == [True] * 4
    assert sorted(board.stem for board in paths[0].glob("*.toml")) == SHIPPED


@pytest.mark.parametrize("page", FIRST_PAGES, ids=lambda page: page.name)
def test_the_first_pages_work_as_printed(installed, page, tmp_path):
    backlit = [sys.executable, installed.site / "bin" / "backlit"]
    reader = Reader(tmp_path, backlit, {"PYTHONPATH": str(installed.site)})
    assert reader.follow(page) == page.read_text("utf-8"), "`make manual` refreshes it"


def test_check(installed):
    assert "BD9420F" in installed.backlit("check", "bd9420f")


def test_new_writes_a_file_that_passes_check(installed):
    installed.backlit("new", "bd6142amuv", "mine.toml")
    assert "BD6142AMUV" in installed.backlit("check", "mine.toml")


@pytest.mark.parametrize(
    ("board", "runtime", "suffix"),
    [("bd93942f", "micropython", "mpy"), ("bd6592muv", "circuitpython", "py")],
)
def test_build(installed, board, runtime, suffix):
    installed.backlit("build", board, "--runtime", runtime, "--out", runtime)
    tree = installed.home / runtime
    assert (tree / "main.py").is_file() or (tree / "code.py").is_file()
    assert (tree / "lib" / "backlit" / "chips" / f"{board}.{suffix}").is_file()


def test_status_starts_without_the_heavy_imports(installed):
    command = (installed.site / "bin" / "backlit", "status", "--port", installed.home / "absent")
    report = installed.python("-X", "importtime", *command, status=2).stderr
    assert "no such port" in report
    imported = {line.rpartition("|")[2].strip() for line in report.splitlines()}
    assert "serial" in imported
    assert not imported & {"backlit_tools.sim", "matplotlib", "numpy", "adafruit_blinka", "rich"}


def test_shipped_scripts_need_no_checkout(installed):
    assert "! fault=led-open:3" in installed.backlit("sim", "bd81a24", "--script", "demo")


def test_pytest_finds_the_fixture_and_a_broken_rule_fails_by_name(installed):
    folder = installed.home / "tests"
    folder.mkdir()
    for name in ("test_panel.py", "own_program.py"):
        text = (ROOT / "examples" / name).read_text().replace("PWM_HZ = 200", "PWM_HZ = 50_000")
        (folder / name).write_text(text)
    installed.backlit("new", "bd81a24", "tests/panel.toml")
    manual = (ROOT / "docs" / "testing.md").read_text("utf-8")
    (folder / "test_manual.py").write_text(manual.split("```py\n")[1].split("```")[0])
    report = installed.python("-m", "pytest", "-k", "dims or program", "tests", status=1).stdout
    assert "1 failed, 2 passed" in report
    assert ": pwm-frequency: " in report
