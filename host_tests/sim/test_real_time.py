import signal
import subprocess
import sys
import time

import pytest
import serial

from served import BACKLIT

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs pseudo-terminals")

SIM = [*BACKLIT, "sim", "bd81a24"]


@pytest.fixture
def served(tmp_path):
    command = [*SIM, "--pty", "--trace", tmp_path / "t.csv"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as sim:
        sim.path = sim.stdout.readline().strip()
        yield sim
        sim.kill()


def ask(path, line):
    """As a new client each time."""
    with serial.Serial(path, timeout=20) as port:
        port.write(line.encode() + b"\r")
        while reply := port.readline().decode():
            if reply.startswith(("ok", "err")):
                return reply
    raise TimeoutError(line)


def ask_until(path, wanted):
    deadline_s = time.monotonic() + 30
    while wanted not in (reply := ask(path, "status")):
        assert time.monotonic() < deadline_s, reply


def test_typed_lines_run_no_faster_than_the_clock_and_a_typo_ends_nothing():
    with subprocess.Popen(
        SIM, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as sim:
        assert sim.stdout.readline().startswith("! boot")
        started_s = time.monotonic()
        out, err = sim.communicate("on 40 0\n@wiat\n@wait 900ms\nstatus", timeout=60)
    assert time.monotonic() - started_s > 0.6
    assert "did you mean @wait?" in err
    assert "ok state=on level=40" in out
    assert sim.returncode == 0


def test_clients_come_and_go_while_directives_arrive_on_standard_input(served, tmp_path):
    assert ask(served.path, "on 40 0").startswith("ok")
    ask_until(served.path, "state=on level=40")
    print("@expect level=40\n@inject adc-gone", file=served.stdin)
    served.stdin.close()
    assert "> @inject adc-gone\n" in served.stdout
    ask_until(served.path, "faults=adc")
    served.send_signal(signal.SIGTERM)
    assert served.wait(timeout=30) == 0
    assert ",en,1\n" in (tmp_path / "t.csv").read_text()


def test_ctrl_c_on_the_terminal_reaches_a_prompt_and_ctrl_d_starts_again(served):
    with serial.Serial(served.path, timeout=20) as port:
        port.write(b"\x03")
        assert port.read_until(b">>> ").endswith(b"KeyboardInterrupt\r\n>>> ")
        port.write(b"\x04")
        assert port.read_until(b"! boot").endswith(b"! boot")
    assert "state=off" in ask(served.path, "status")
