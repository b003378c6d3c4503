import json

import pytest

from backlit.backlight import Backlight
from backlit_tools.cli.main import main
from board_variants import variant_text

FEW = ("--scale", "0.001")  # one trial of each kind


@pytest.fixture
def verify(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as leaving:
            main(["verify", *map(str, arguments)])
        return leaving.value.code, *capsys.readouterr()

    return run


def test_a_board_with_no_taps_is_told_which_to_add(verify, tmp_path):
    (tmp_path / "bare.toml").write_text(variant_text("bd81a24", taps=None), "utf-8")
    status, out, _ = verify(tmp_path / "bare.toml", *FEW, "--jobs", 2, "--json")
    report = json.loads(out)
    assert (status, report["passed"], report["failures"]) == (0, True, [])
    rows = {row["kind"]: row for row in report["faults"]}
    assert rows["open"]["named"] == 0
    assert rows["open"]["add_taps"] == ["led1", "led2", "led3", "led4", "vout"]
    assert rows["supply-low"]["add_taps"] == ["vin"]
    assert rows["supply-low"]["with_taps"] == {"trials": 1, "right": 1}


def test_a_false_fault_fails_with_a_replay(verify, monkeypatch):
    monkeypatch.setattr(Backlight, "faults", ["led-open:1"])
    status, out, _ = verify("bd81a24", *FEW, "--jobs", 1)
    assert status == 1
    assert "false fault: led-open:1" in out
    assert "| backlit sim bd81a24 --seed " in out
    assert out.splitlines()[-1].startswith("Failed: false fault in ")


@pytest.mark.parametrize("arguments", [("nowhere.toml",), ("bd81a24", "--scale", "nan")])
def test_bad_input_is_refused(verify, arguments):
    status, out, err = verify(*arguments)
    assert (status, out) == (2, "")
    assert arguments[-1] in err
