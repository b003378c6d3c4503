import io

import pytest

from backlit_tools.cli.main import main
from backlit_tools.sim.expectations import Expect
from backlit_tools.sim.simulation import Simulation

LIGHT = "on 40 0\n@wait 700ms\n"


def test_each_line_is_printed_with_its_reply(sim):
    result = sim("set 40\n# a remark\n\nbogus\n@WAIT 1,5 ms # why\n@expect Target=40.0 faults=none")
    boot, *lines = result.out.splitlines()
    assert boot.startswith("! boot")
    assert lines.pop(5).startswith("err command:")
    assert lines.pop(1).startswith("ok")
    assert lines == [
        "> set 40",
        "# a remark",
        "",
        "> bogus",
        "> @WAIT 1,5 ms # why",
        "> @expect Target=40.0 faults=none",
    ]
    assert (result.status, result.err) == (0, "")


def test_a_failed_expectation_names_its_line_and_the_run_goes_on(sim):
    result = sim("\n@expect state=on colour=red\nstatus\n")
    assert "FAILED line 2: state is off, not on; status has no colour" in result.out
    assert "ok state=off" in result.out
    assert result.status == 1


@pytest.mark.parametrize(
    ("key", "wanted", "found", "matches"),
    [
        ("level", "40.00", "40", True),
        ("level", "0,25%", "0.25", True),
        ("level", "4", "40", False),
        ("level", "nan", "40", False),
        ("state", "on", "off", False),
        ("faults", "adc,led-open:3", "led-open:3,adc", True),
        ("faults", "adc", "led-open:3,adc", False),
        ("zones", "40.0,10", "40,10", True),
        ("zones", "10,40", "40,10", False),
    ],
)
def test_how_expectations_compare(key, wanted, found, matches):
    assert (Expect(((key, wanted),)).mismatches({key: found}) == []) == matches


@pytest.mark.parametrize(
    "line",
    [
        *("@", "@wiat 1s", "@reset now", "@expect", "@expect state", "@expect state="),
        *(f"@wait {time}" for time in ("", "5", "-1s", "nan", "1e999s", "25h", "5V", "9" * 5000)),
        *(f"@supply {volts}" for volts in ("", "-1V", "inf", "6A", "1000V")),
        *(f"@inject {fault}" for fault in ("", "smoke", "open", "open 0", "open 5", "open x")),
        *("@inject short 1 99", "@inject dac-gone"),
    ],
    ids=lambda line: line[:20],
)
def test_a_bad_directive_is_refused_before_anything_runs(sim, line):
    result = sim(f"on\n@wait 24h\n{line}\n")
    assert (result.status, result.out) == (2, "")
    assert "script.txt, line 3" in result.err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_scripts_as_editors_save_them(sim, encoding, line_end):
    result = sim(line_end.join(["@wait 1ms # é", "set 12", "@expect target=12"]).encode(encoding))
    assert result.status == 0
    assert "> @expect target=12\n" in result.out


def test_a_script_from_standard_input(monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"status\n")))
    with pytest.raises(SystemExit, match="0"):
        main(["sim", "bd81a24", "--script", "-"])
    assert "ok state=off" in capsys.readouterr().out


def test_a_missing_or_endless_script_is_refused(sim):
    assert "nowhere.txt: No such file" in sim("", "--script", "nowhere.txt").err
    assert "line 1: over 1 MB" in sim(b"x" * 2**21).err


def test_escapes_in_a_script_stay_text(sim):
    result = sim(b"\x1b[2Jon\xff\n# \x1b]0;x\x07\n")
    assert "\x1b" not in result.out
    assert "> \\x1b[2Jon" in result.out


def test_faults_and_supply_last_through_resets_until_repaired(sim):
    result = sim(
        "@inject adc-gone\n@reset\n@power-cycle\n@wait 200ms\n@expect faults=adc\n"
        "@repair\n@wait 500ms\n@expect faults=none\n"
        "@supply 3V\n@power-cycle\non\n@wait 300ms\n@expect state=waiting faults=supply-low\n"
    )
    assert result.status == 0, result.out


def test_a_broken_rule_is_printed_with_its_time_and_fails_the_run(sim, monkeypatch):
    real_reset = Simulation.reset

    def reset_with_a_glitch_on_enable(simulation):
        real_reset(simulation)
        simulation.wait(200)
        for level in (True, False, True, False):
            simulation.hardware.set_level("en", level)
            simulation.wait(0.2)

    monkeypatch.setattr(Simulation, "reset", reset_with_a_glitch_on_enable)
    result = sim(LIGHT + "@reset\n")
    assert "RULE BROKEN at 0.9" in result.out
    assert " s: restart: " in result.out
    assert result.status == 1


def test_a_line_after_maintenance_goes_unanswered_until_a_reset(sim):
    result = sim("maintenance\n@wait 100ms\nstatus\n@reset\nstatus\n")
    assert "FAILED line 3: no reply: the program has ended" in result.out
    assert "ok state=off" in result.out
    assert result.status == 1


def test_a_seed_gives_the_same_board_each_time_and_another_seed_another(sim):
    first, again, other = (sim(LIGHT + "taps\n", "--seed", seed).out for seed in "112")
    assert first == again != other
