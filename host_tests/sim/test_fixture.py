"""The `backlit_sim` fixture, in a pytest run of its own. test_install.py has it from a wheel."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from backlit_tools.resources import BOARDS_DIR, EXAMPLES_DIR

TESTS = """
import sys, pytest
from backlit_tools.errors import BacklitError

def test_pass_loading_the_plugin_is_light():
    assert not {"backlit_tools.sim", "adafruit_blinka", "numpy"} & set(sys.modules)

def test_pass_replies_come_back(backlit_sim):
    board = backlit_sim("panel.toml")
    assert board.run("set 140")[-1].startswith("err value")
    with pytest.raises(BacklitError, match="did you mean @wait"):
        board.run("on", "@wiat 1s")
    assert board.status().state == "off"

def test_pass_rules_can_be_looked_at(backlit_sim):
    board = backlit_sim("bd6142amuv", program="fast.py", check_rules=False)
    board.finish()
    assert "pwm-frequency" in board.broken_rules

def test_fail_rule(backlit_sim):
    backlit_sim("bd6142amuv", program="fast.py").run("@wait 1s")

def test_fail_expectation(backlit_sim):
    backlit_sim("panel.toml").run("@expect state=on")

def test_fail_exception(backlit_sim):
    backlit_sim("bd6142amuv", program="raises.py").finish()

def test_fail_endless(backlit_sim):
    backlit_sim("bd6142amuv", program="own_program.py").finish(0.2)
"""


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """Run from the folder above, as the files are to be found beside the test."""
    root = tmp_path_factory.mktemp("user")
    folder = shutil.copytree(EXAMPLES_DIR, root / "tests")
    shutil.copy(BOARDS_DIR / "bd81a24.toml", folder / "panel.toml")
    program = (folder / "own_program.py").read_text()
    (folder / "fast.py").write_text(program.replace("PWM_HZ = 200", "PWM_HZ = 50_000"))
    (folder / "raises.py").write_text("\n1 / 0")
    (folder / "test_first.py").write_text(TESTS)
    command = [sys.executable, "-m", "pytest", "-p", "backlit_tools.pytest_plugin", "-rA"]
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    return subprocess.run(command, cwd=root, env=environment, capture_output=True, text=True).stdout


def test_the_example_passes_and_only_the_right_tests_fail(report):
    failed = re.findall(r"^FAILED tests\S+::(\w+)", report, re.M)
    assert failed == re.findall(r"test_fail_\w+", TESTS), report
    assert len(re.findall(r"^PASSED \S+test_panel.py", report, re.M)) == 5
    assert "4 failed, 8 passed in" in report


@pytest.mark.parametrize(
    "reason",
    [
        r"rule broken at [\d.]+ s: pwm-frequency",
        "`@expect state=on`: state is off, not on",
        r'raises.py", line 2',
        "has not ended within 0.2 s",
    ],
)
def test_a_failure_says_why(report, reason):
    assert re.search(rf"^E .*{reason}", report, re.M), report
