import configparser
import csv
import dataclasses
import os
import zipfile
from array import array
from collections import defaultdict
from pathlib import Path

import pytest
from vcd.reader import TokenKind, tokenize

from backlit_tools.boardfile import load_board
from backlit_tools.sim.simulation import Simulation

LIGHT = "on 40 0\n@wait 700ms\nstatus\n"


def read_trace(path):
    with open(path) as file:
        header, *rows = csv.reader(file)
    assert header == ["time_us", "signal", "value"]
    times = [int(row[0]) for row in rows]
    assert times == sorted(times)
    signals = defaultdict(list)
    for time_us, name, value in rows:
        signals[name].append((int(time_us), float(value)))
    return signals


def read_vcd_wires(path):
    names, wires, time = {}, defaultdict(list), 0
    with open(path, "rb") as file:
        for token in tokenize(file):
            if token.kind is TokenKind.VAR:
                names[token.data.id_code] = token.data.reference
            elif token.kind is TokenKind.CHANGE_TIME:
                time = token.data
            elif token.kind is TokenKind.CHANGE_SCALAR:
                wires[names[token.data.id_code]].append((time, token.data.value))
    return wires


def test_the_trace_starts_every_signal_at_zero_and_holds_only_changes(sim):
    assert sim(LIGHT, "--trace", "t.csv", board="bd6142amuv").status == 0
    signals = read_trace("t.csv")
    assert set(signals) == {"enable", "pwm", "dac", "vout", "light", "line"}
    for rows in signals.values():
        assert rows[0][0] == 0
        assert all(before[1] != after[1] for before, after in zip(rows, rows[1:], strict=False))
    assert [value for _, value in signals["enable"]] == [0, 1]
    (_, _), (wait_us, _), (status_us, _) = signals["line"]
    assert status_us - wait_us == 700_000
    assert signals["light"][-1][1] == pytest.approx(((40 + 16) / 116) ** 3, rel=0.03)


def test_the_vcd_has_the_real_pwm_edges(sim):
    assert sim(LIGHT, "--vcd", "w.vcd", "--trace", "t.csv").status == 0
    wires, duty = read_vcd_wires("w.vcd"), read_trace("t.csv")["pwm"][-1][1]
    rises = [time for time, level in wires["pwm"] if level == "1"]
    fall = next(time for time, _ in wires["pwm"] if time > rises[-2])
    period = rises[-1] - rises[-2]
    assert period == pytest.approx(1e7 / 199.46, abs=2)  # in units of 100 ns
    assert fall - rises[-2] == pytest.approx(duty * period, abs=2)
    assert wires["state_on"][-1][1] == wires["en"][-1][1] == "1"


def test_recording_does_not_change_the_run(sim):
    script = "on 70 1s\n@wait 600ms\n@inject open 2\n@wait 300ms\ntaps\nlog\n"
    recorded = sim(script, "--seed", "3", "--trace", "t.csv", "--vcd", "w.vcd")
    assert recorded.out == sim(script, "--seed", "3").out


def test_a_hostile_board_name_stays_text(sim, monkeypatch):
    name = r'$\frac{ $end [red]<b>&" 光 ' + "\x1b[2J"
    board = dataclasses.replace(load_board("bd81a24"), name=name)
    monkeypatch.setattr("backlit_tools.sim.scenario.load_board", lambda _: board)
    result = sim("info\n$\\bad{$\n@wait 9ms\n", "--vcd", "w.vcd", "--plot", "c.svg")
    assert (result.status, result.err) == (0, "")
    assert "[red]<b>" in result.out
    assert "\x1b" not in result.out
    assert read_vcd_wires("w.vcd")["en"] == [(0, "0")]
    assert r"$\frac{ $end [red]&lt;b&gt;&amp;" in Path("c.svg").read_text()


def test_even_an_empty_script_gives_valid_files(sim):
    assert sim("", "--plot", "c.png", "--vcd", "w.vcd", "--trace", "t.csv").status == 0
    assert Path("c.png").read_bytes().startswith(b"\x89PNG")
    assert read_vcd_wires("w.vcd")["en"] == [(0, "0")]
    assert read_trace("t.csv")["line"] == [(0, 0)]


@pytest.mark.parametrize("option", ["--trace", "--vcd", "--plot"])
@pytest.mark.parametrize("path", ["no/such/folder", ".", "script.txt"])
def test_a_bad_output_path_is_refused_before_the_run(sim, option, path):
    result = sim("@wait 24h\n", option, path)
    assert (result.status, result.out) == (2, "")
    assert f"{option} {path}" in result.err
    assert os.listdir() == ["script.txt"]
    assert Path("script.txt").read_text() == "@wait 24h\n"


def test_two_outputs_cannot_share_a_file(sim):
    assert "same file as --trace" in sim("", "--trace", "a", "--vcd", "./a").err


def test_a_refused_or_interrupted_run_keeps_the_old_file(sim, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    Path("t.csv").write_text("precious")
    monkeypatch.setattr(Simulation, "reset", interrupt)
    assert sim("@nonsense\n", "--trace", "t.csv").status == 2
    assert sim("", "--trace", "t.csv", "--vcd", "no/w.vcd").status == 2
    assert sim("@wait 5ms\n@reset\n", "--trace", "t.csv").status == 130
    assert Path("t.csv").read_text() == "precious"
    assert sorted(os.listdir()) == ["script.txt", "t.csv"]


def test_a_failed_expectation_still_gives_its_trace_and_links_are_followed(sim):
    Path("link.csv").symlink_to("t.csv")
    assert sim("@expect state=on\n", "--trace", "link.csv").status == 1
    assert read_trace("t.csv")["line"] == [(0, 1)]


def test_recordings_show_the_hosts_pins_and_the_heat(sim):
    script = "@input pwm 40% 1kHz\n@wait 50ms\n@input enable 1\n@temperature 120C\n@wait 1s\n"
    options = ("--trace", "t.csv", "--vcd", "w.vcd", "--plot", "c.svg")
    assert sim(script, *options, board="bd81a24-host").status == 0
    signals, wires = read_trace("t.csv"), read_vcd_wires("w.vcd")
    assert signals["host_enable"] == [(0, 0), (50_000, 1)]
    assert signals["host_pwm"][-1] == (0, 0.4)
    assert signals["temperature"] == [(0, 25), (50_000, 120)]
    assert (signals["limit"][0][1], signals["limit"][-1][1]) == (100, 0)
    assert wires["host_enable"] == [(0, "0"), (500_000, "1")]
    assert [level for _, level in wires["host_fault"]] == ["1", "0"]
    for lane in ("HOST ENABLE", "HOST PWM", "HOST FAULT", "Temperature", "Highest"):
        assert lane in Path("c.svg").read_text()


def test_a_sigrok_session_holds_the_wires_and_the_volts(sim):
    assert sim(LIGHT, "--sigrok", "s.sr", "--trace", "t.csv").status == 0
    signals, session = read_trace("t.csv"), zipfile.ZipFile("s.sr")
    metadata = configparser.ConfigParser()
    metadata.read_string(session.read("metadata").decode())
    device = metadata["device 1"]
    keys = {name: key for key, name in device.items()}
    assert device["samplerate"] == "1000000 Hz"
    volts = array("f", session.read(f"analog-1-{keys['vout'].removeprefix('analog')}-1"))
    time_us, vout = signals["vout"][20]
    assert volts[time_us] == pytest.approx(vout, rel=1e-5)
    assert (keys["en"], device["unitsize"]) == ("probe1", "2")
    enable = [sample & 1 for sample in session.read("logic-1-1")[::2]]
    assert enable.index(1) == signals["en"][1][0]
