"""`check --bom`: ratings worked out by hand, and a file that is safe to open and to replace."""

import codecs
import csv
import io
import json

import pytest

from backlit_tools.boardfile import board_names, load_board
from backlit_tools.cli.main import main
from backlit_tools.design import check_board
from backlit_tools.design.bom import parts_list
from backlit_tools.design.bom_csv import bom_csv
from board_variants import CASES_DIR, board_text, variant


def rows(board):
    text = bom_csv(parts_list(check_board(board))).decode("utf-8-sig")
    return {row[0] or row[1]: row[2:7] for row in csv.reader(io.StringIO(text, newline=""))}


def check(*arguments):
    with pytest.raises(SystemExit) as stopped:
        main(["check", *map(str, arguments)])
    return stopped.value.code


def test_ratings_follow_the_highest_trip_and_the_highest_current_limit():
    # 2.1 V × 390k / 30k = 27.3 V, and 0.22 V / 75 mΩ = 2.933 A, which is rounded up.
    listed = rows(variant("bd81a24", supply={"vin_max": 16}))
    assert listed["parts.c_out"][:3] == ["40 µF", "1", "27.3"]
    assert listed["parts.l"] == ["22 µH", "1", "", "2.94", ""]
    assert listed["parts.r_cs"] == ["75 mΩ", "1", "0.22", "2.94", "0.646"]
    assert listed["parts.r_ovp_top"] == ["360 kΩ", "1", "25.2", "0.00007", "0.00177"]
    assert listed["boost diode"][2:4] == ["27.3", "2.94"]
    assert listed["buck switch"][2:4] == ["16", "2.94"]
    assert listed["taps.vin.top"][2] == "15.4"
    assert listed["leds"] == ["3.5 V", "24", "", "0.05", "0.178"]
    assert listed["adc"][:2] == ["ADS1115", "2"]


@pytest.mark.parametrize(
    ("chip", "changes", "unkeyed"),
    [
        ("bd6142amuv", {}, {"boost diode"}),
        ("bd93942f", {}, {"boost diode", "boost switch"}),
        ("bd9420f", {}, {"boost diode", "boost switch", "sink transistor"}),
        ("bd81a24", {"supply.topology": "buck", "supply.vin": 30}, {"buck diode", "buck switch"}),
    ],
)
def test_the_power_parts_are_those_outside_the_chip(chip, changes, unkeyed):
    items = parts_list(check_board(variant(chip, changes)))
    assert {item.part for item in items if not item.key} == unkeyed


def test_a_generic_driver_has_only_the_parts_that_the_file_names():
    listed = rows(variant("generic", parts={"c_out": "10uF", "v_rated": "50V"}))
    assert listed["parts.c_out"][:3] == ["10 µF", "1", "50"]
    assert "parts.l" not in listed


def test_a_rating_that_cannot_be_known_is_left_empty():
    assert rows(variant("bd93942f", parts={"l": None}))["parts.l"] == ["", "1", "", "", ""]


def test_every_resistor_and_capacitor_of_every_board_is_listed_once():
    for name in (*board_names(), *CASES_DIR.glob("*.toml")):
        board = load_board(name)
        keys = [item.key for item in parts_list(check_board(board))]
        wanted = [f"parts.{key}" for key in board.parts if key[:2] in ("r_", "c_")]
        wanted += [f"taps.{node}.{end}" for node in board.taps for end in ("top", "bottom")]
        for key in set(wanted) - {"parts.r_esr", "parts.c_out_derating"}:
            assert keys.count(key) == 1, (name, key)


@pytest.mark.parametrize("name", ["=1+1", "-5", "@A1", "3/4", "007", 'a,"b";=2', "背光 Ω"])
@pytest.mark.parametrize("separator", ",;")
def test_the_name_stays_text(name, separator):
    data = bom_csv(parts_list(check_board(variant("bd81a24", name=name))))
    assert data.startswith(codecs.BOM_UTF8)
    table = list(csv.reader(io.StringIO(data.decode("utf-8-sig")), delimiter=separator))
    assert table[1][0].startswith(f"name: {name}")
    assert not any(cell.startswith(tuple("=+-@")) for row in table for cell in row)


def test_the_option_leaves_the_report_and_its_status_as_they_are(tmp_path, capsys):
    assert check(CASES_DIR / "low-ovp.toml", "--json", "--bom", tmp_path / "parts.csv") == 1
    assert json.loads(capsys.readouterr().out)["errors"]
    assert b"parts.r_ovp_top" in (tmp_path / "parts.csv").read_bytes()


def test_no_file_is_harmed_by_a_refusal(tmp_path, capsys):
    board, old = tmp_path / "board.toml", tmp_path / "old.csv"
    board.write_text(board_text("bd81a24"), encoding="utf-8")
    old.write_text("precious")
    assert check(board, "--bom", board) == 2
    assert "same file" in capsys.readouterr().err
    assert check(tmp_path / "absent.toml", "--bom", old) == 2
    assert check(board, "--bom", tmp_path / "no" / "folder.csv") == 2
    assert (old.read_text(), board.read_text("utf-8")) == ("precious", board_text("bd81a24"))
    assert sorted(tmp_path.iterdir()) == [board, old]
