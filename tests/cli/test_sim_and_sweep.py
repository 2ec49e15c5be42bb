"""`wayside sim` and `wayside sweep`, as a user runs them."""

import json
from pathlib import Path
from xml.etree import ElementTree

from vcd.reader import TokenKind, tokenize

from tests.sim.sites import GATED, TIMED, write_site
from tests.support import wayside
from wayside.sim.report.files import paths_for

TWO_RUNS = """
    description: "</text><script>alert(1)</script> & \\x01 more"
    each: {speed: [60mph, 95mph]}
    trains:
      <b>&: {track: main, direction: east, speed: <speed>}
"""


def svg_texts(path):
    root = ElementTree.parse(path).getroot()
    assert not [element for element in root.iter() if element.tag.endswith("script")]
    return [element.text for element in root.iter() if element.text]


def test_sim_prints_the_table_says_why_it_fails_and_writes_every_report(tmp_path):
    write_site(tmp_path / "elm", GATED, TWO_RUNS)
    reports = ("--chart", "out/c.svg", "--vcd", "out", "--junit", "out/j.xml")
    result = wayside("sim", "elm", *reports, cwd=tmp_path)
    lines = [" ".join(line.split()) for line in result.stdout.splitlines()]
    assert result.returncode == 1 and "\x01" not in result.stdout
    assert "<b>& elm main east 30.0 s 60 mph -2,659 ft 29.9 s 14.9 s 51.1 s" in lines
    assert (
        "at 18.95 s: <b>& (main, east, 95 mph) got 18.94 s of warning at elm; the least is 20.00 s" in lines
    )
    assert lines[-1] == "1 of 2 scenarios failed: case[95mph]"

    suite = ElementTree.parse(tmp_path / "out/j.xml").find("testsuite")
    assert (suite.get("tests"), suite.get("failures")) == ("2", "1")
    assert [case.get("name") for case in suite if case.find("failure") is not None] == ["case[95mph]"]

    texts = svg_texts(tmp_path / "out/c-case-95mph.svg")
    assert {"elm_xr", "west_tr", "<b>&: 18.94 s of warning"} <= set(texts) and "rack_ok" not in texts
    assert any("<script>" in text for text in texts) and any(
        text.startswith("1. At 18.95 s") for text in texts
    )

    with (tmp_path / "out/case-60mph.vcd").open("rb") as file:
        tokens = list(tokenize(file))
    code = next(
        t.data.id_code for t in tokens if t.kind is TokenKind.VAR and t.data.reference == "elm_gate_hold"
    )
    time, changes = 0, []
    for token in tokens:
        if token.kind is TokenKind.CHANGE_TIME:
            time = token.data
        elif token.kind is TokenKind.CHANGE_SCALAR and token.data.id_code == code:
            changes.append((time / 1e6, token.data.value))
    assert changes == [(0, "1"), (5.01, "0"), (43.12, "1")]


def test_sim_runs_a_shipped_scenario_by_name_as_json():
    result = wayside("sim", "jackson", "barrier_cycle", "--json")
    report = json.loads(result.stdout)
    assert (result.returncode, report["ok"]) == (0, True)
    assert report["scenarios"][0]["passages"][0]["warning_s"] == 29.309


def test_sim_refuses_a_scenario_that_is_not_there():
    result = wayside("sim", "jackson", "barier_cycle")
    assert result.returncode == 2 and "Did you mean `barrier_cycle`" in result.stderr


def test_sweep_in_two_processes_reports_plots_and_saves_the_worst_case(tmp_path):
    write_site(tmp_path / "elm", TIMED)
    result = wayside("sweep", "elm", "--jobs", 2, "--step", "20mph", "--length", "600ft", cwd=tmp_path)
    assert result.returncode == 1
    assert "-1,400 ft; over 30 mph -2,700 ft" in result.stdout and "0.50 mph/s" in result.stdout
    assert {"least 27 s", "most 60 s", "main east"} <= set(svg_texts(tmp_path / "elm-sweep/warning.svg"))
    assert "failed_circuit: timing_tr" in (tmp_path / "elm-sweep/worst.yaml").read_text()


def test_runs_with_like_names_get_files_of_their_own_inside_the_folder():
    paths = paths_for(Path("out"), ["a[1]", "a 1", "../a"], ".svg")
    assert paths == [Path("out/a-1.svg"), Path("out/a-1-2.svg"), Path("out/a.svg")]
