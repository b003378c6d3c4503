import json
import re
from dataclasses import replace

import pytest

from backlit_tools.boardfile import load_board, parse_board, shipped_boards
from backlit_tools.cli.main import main
from board_variants import variant_text


@pytest.fixture
def backlit(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as caught:
            main(arguments)
        return caught.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def saved(tmp_path):
    def save(chip, changes):
        (tmp_path / "my.toml").write_text(variant_text(chip, changes), encoding="utf-8")
        return "my.toml"

    return save


def test_check_reports_on_a_sound_board(backlit):
    status, out, _ = backlit("check", "bd81a24")
    assert status == 0
    assert out.startswith("BD81A24 reference (BD81A24)\n") and out.endswith(
        "0 errors, 0 warnings\n"
    )
    assert re.search(r"\n  output, highest +22\.4 V\n", out)
    assert re.search(r"\n  dimming ratio +\d+:1\n", out)
    assert re.search(r"\n  LED3 +ADS1115 0x48 A2 +4\.7 MΩ over 220 kΩ and 100 nF\n", out)


def test_an_error_gives_status_1_and_a_warning_does_not(backlit, saved):
    status, out, _ = backlit("check", saved("bd81a24", {"parts.r_ovp_top": "300k"}))
    assert status == 1
    for words in ("error: parts.r_ovp_top", "20.9 V", "22.4 V", "348 kΩ (E96)", "Setting of Over"):
        assert words in out
    assert backlit("check", saved("bd81a24", {"pins.shdeten": "high"}))[0] == 0


def test_a_bad_file_gives_status_2(backlit, saved):
    status, out, err = backlit("check", saved("bd81a24", {"leds.vf": "3A"}), "--json")
    assert (status, out) == (2, "")
    assert 'my.toml: leds.vf: found "3A"' in err


def test_json_holds_numbers_in_base_units(backlit, saved):
    status, out, _ = backlit("check", saved("bd81a24", {"leds.current": "60mA"}), "--json")
    report = json.loads(out)
    assert (status, report["errors"], report["warnings"]) == (1, 1, 0)
    (finding,) = report["findings"]
    assert (finding["value"], finding["limit"], finding["unit"]) == (0.05, 0.06, "A")
    assert finding["part"] == {"key": "parts.r_iset", "value": 82500, "unit": "Ω", "series": "E96"}
    assert {"signal": "EN", "to": "GP2", "note": "output"} in report["wiring"]
    assert {"name": "clock", "value": 300e3, "unit": "Hz"} in report["figures"]


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("[bold red]x[/] [/] {0} %s $x$ \\", "[bold red]x[/] [/] {0} %s $x$ \\"),
        ("a\x1b[2J\x9b1m\r\n0 errors\u202e", r"a\x1b[2J\x9b1m\r\n0 errors\u202e"),
        ("Prüfstand 背光", "Prüfstand 背光"),
    ],
)
def test_a_name_stays_text(backlit, saved, name, shown):
    path = saved("bd81a24", {"name": name})
    assert backlit("check", path)[1].startswith(f"{shown} (BD81A24)\n")
    out = backlit("check", path, "--json")[1]
    assert out.isascii() and json.loads(out)["name"] == name


@pytest.mark.parametrize("chip", shipped_boards())
def test_new_passes_check_and_its_optional_lines_can_be_used(backlit, tmp_path, chip):
    assert backlit("new", chip.upper())[0] == 0
    assert backlit("check", f"{chip}.toml")[0] == 0
    text = (tmp_path / f"{chip}.toml").read_text(encoding="utf-8")
    uncommented, count = re.subn(r"(?m)^# (?=\w+ = )", "", text)
    board, plain = parse_board(uncommented), load_board(chip)
    assert count >= 14
    assert (board.supply, board.dimming, board.policy) == (
        plain.supply,
        plain.dimming,
        replace(plain.policy, recover=30),
    )


PANEL = ["--strings", "3", "--series", "9", "--vf", "3.1", "--current", "60mA", "--vin", "12"]


def test_new_designs_a_board_that_passes_check(backlit, tmp_path):
    status, out, _ = backlit("new", "bd81a24", "panel.toml", *PANEL, "--vin-max", "16 V")
    assert status == 0 and "Wrote panel.toml" in out
    assert backlit("check", "panel.toml")[0] == 0
    board = load_board(tmp_path / "panel.toml")
    assert (board.leds.series, board.supply.vin_max, board.policy.recover) == (9, 16, 30)


def test_new_overwrites_nothing(backlit, tmp_path):
    (tmp_path / "mine.toml").write_text("precious")
    (tmp_path / "link.toml").symlink_to(tmp_path / "target.toml")
    for name in ("mine.toml", "link.toml"):
        status, _, err = backlit("new", "bd81a24", name)
        assert status == 2 and f"{name} already exists" in err
    assert (tmp_path / "mine.toml").read_text() == "precious"
    assert not (tmp_path / "target.toml").exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["bd9240f"], 'did you mean "BD9420F"?'),
        (["bd9420f", "no/such.toml"], "no/such.toml: No such"),
        (["bd81a24", "--vf", "3"], "give --strings, --series, --current, --vin too"),
        (["bd81a24", *PANEL, "--vin-min", "13"], '--vin-min: found "13"; allowed: at most'),
        (["bd81a24", *PANEL, "--vf-spread", "wide"], "--vf-spread: "),
        (["bd81a24", *PANEL, "--series", "12"], "Use at most 10 LEDs in series"),
    ],
)
def test_new_refuses_bad_input_and_writes_nothing(backlit, tmp_path, arguments, words):
    status, _, err = backlit("new", *arguments)
    assert status == 2 and words in err
    assert list(tmp_path.iterdir()) == []
