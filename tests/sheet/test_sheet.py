"""The sheet of a site with no layout: its verdicts are true of these files, and users' text stays text."""

import html
import sys

import pytest

from tests.sheet.sheets import csv_rows, run_sheet, sheet_data
from tests.support import write_files
from wayside.site import load_site
from wayside.text.diagnostics import InputError

NASTY = '=1+1,@x <script>"Übergang"</script>'
LAMP = {
    "site.yaml": f"{{format: 1, name: '{NASTY}', logic: [main.st], io_map: io.yaml, engine: python}}",
    "main.st": "PROGRAM main VAR t : TOF; END_VAR t(PT := T#2500ms); lamp := button; level := 0; END_PROGRAM",
    "io.yaml": f"""
        format: 1
        devices:
          rack: {{protocol: modbus-tcp, host: 127.0.0.1}}
          tower: {{protocol: opcua, endpoint: "opc.tcp://127.0.0.1:14840"}}
        inputs:
          button: {{device: tower, node: "ns=2;s=Button", description: '{NASTY}'}}
        outputs:
          lamp: {{device: rack, coil: 3, safe: true, description: "a \\e[31m b"}}
          level: {{device: rack, holding_register: 0, type: REAL, safe: 1.5}}
        """,
    "rules.yaml": "{format: 1, rules: {lights: {when: button, then: lamp, assume: [tower_ok]}}}",
    "hazards.yaml": "accepted: [{event: stuck_true, target: button, effect: lights, reason: -1+2}]",
}


@pytest.fixture
def lamp(tmp_path, monkeypatch, empty_cache):
    monkeypatch.setattr("wayside.proof.solver.exit_on_ctrl_c", lambda: None)
    return write_files(tmp_path / "lamp", LAMP)


def test_a_verdict_is_shown_only_for_the_logic_that_earned_it(lamp, tmp_path):
    def verdict(*options):
        status, data = sheet_data(lamp, tmp_path / "out", *options)
        (rule,) = data["rules"]
        assert rule["assumptions"] == ["tower_ok"] and data["checksum"] == load_site(lamp).checksum
        return status, data["ok"], rule["verdict"]

    assert verdict("--no-prove") == (3, False, "not tried")
    assert verdict() == verdict("--no-prove") == (0, True, "proved")
    write_files(lamp, {"main.st": LAMP["main.st"].replace("button", "NOT button")})
    assert verdict("--no-prove") == (3, False, "not tried")
    assert verdict() == (1, False, "violated")


def test_without_the_solver_the_rest_is_still_written(lamp, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "z3", None)
    result = run_sheet(lamp, tmp_path / "out")
    assert result.exit_code == 3 and "Incomplete: 1 rule not tried." in result.stdout
    (rule,) = csv_rows(tmp_path / "out/rules.csv")
    assert (rule["Says"], rule["Assumes"]) == ("when button, then lamp", "tower_ok") and "z3" in rule["Proof"]


def test_every_format_has_the_wire_and_keeps_users_text_as_text(lamp, tmp_path):
    out = tmp_path / "out"
    text = run_sheet(lamp, out, "--no-prove", "--semicolon").stdout
    page, checksum = (out / "sheet.html").read_text(), load_site(lamp).checksum
    for shown in (text, html.unescape(page)):
        assert all(it in shown for it in (NASTY, "ns=2;s=Button", "coil 3", "2.5 s", "-1+2", checksum))
    assert "<script" not in page and "\x1b" not in text + page and "train" not in text
    assert text.startswith((out / "sheet.txt").read_text())
    tables = {path.stem: csv_rows(path, ";") for path in out.glob("*.csv")}
    cells = [cell for rows in tables.values() for row in rows for cell in row.values()]
    assert not [cell for cell in cells if cell.startswith(tuple("=+-@")) or ",@" in cell]
    assert [row["Safe"] for row in tables["outputs"]] == ["TRUE", "1,5"]
    assert tables["timers"][0]["Value (s)"] == "2,5"
    assert tables["hazards"][0]["Reason"] == "'-1+2" and checksum in tables["inputs"][0]["Sheet of"]


def test_a_lone_program_gets_the_parts_that_apply_and_no_stale_table(lamp, tmp_path):
    write_files(tmp_path, {"lone.st": "PROGRAM main VAR t : TP; END_VAR t(PT := T#1s); END_PROGRAM"})
    out = write_files(tmp_path / "out", {"rules.csv": "proved", "mine.csv": ""})
    assert run_sheet(tmp_path / "lone.st", out).exit_code == 0
    assert {path.stem for path in out.glob("*.csv")} == {"site", "timers", "mine"}
    with pytest.raises(InputError, match="has no crossing to measure"):
        run_sheet(tmp_path / "lone.st", out, "--track", "main")
