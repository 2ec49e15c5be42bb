import json
import re

import pytest

from tests.site.reading import FULL_MAP
from tests.support import wayside, write_files

LOGIC = "PROGRAM main\ngate_hold := west_tr AND NOT no;\nEND_PROGRAM\n"


@pytest.fixture
def site(tmp_path):
    files = {"site.yaml": "logic: main.st\nio_map: map.yaml", "main.st": LOGIC, "map.yaml": FULL_MAP}
    return write_files(tmp_path / "site", files)


def test_the_io_list_gives_wire_addresses_and_warnings_do_not_fail_it(site):
    result = wayside("check", site)
    assert result.returncode == 0
    assert re.search(
        r"^level +INT +rack +holding_register 20 +40021 +-1 +int16$", result.stdout, re.MULTILINE
    )
    assert re.search(r"^flow .* holding_register 10-11 .* float32 CDAB", result.stdout, re.MULTILINE)
    assert "warning: the logic never assigns the output `lamp`" in result.stderr


def test_the_json_report_has_the_same_addresses(site):
    report = json.loads(wayside("check", site, "--json").stdout)
    level = next(point for point in report["inputs"] if point["name"] == "level")
    assert (report["ok"], level["table"], level["address"], level["safe"]) == (
        True,
        "holding_register",
        20,
        -1,
    )
    assert report["commands"][2]["max"] == 10 and report["serve"][1]["encoding"] == "int16"
    assert len(report["warnings"]) == 1


def test_a_mistake_shows_its_file_line_column_and_remedy(site):
    write_files(
        site, {"map.yaml": FULL_MAP.replace("lamp: {device: rack, coil: 1", "lamp: {device: rak, coil: 1")}
    )
    result = wayside("check", "site", cwd=site.parent)
    assert (result.returncode, result.stdout) == (2, "")
    assert result.stderr.splitlines() == [
        "site/map.yaml:23:18: error: unknown device `rak`",
        "  23 |   lamp: {device: rak, coil: 1, safe: true}",
        "     |                  ^^^",
        "  Did you mean `rack`?",
    ]


def test_mistakes_in_the_logic_and_the_rules_come_together(site):
    write_files(
        site, {"main.st": LOGIC.replace("gate_hold", "door"), "rules.yaml": "rules: {r: {always: lmap}}"}
    )
    result = wayside("check", ".", "--json", cwd=site)
    places = [
        (error["file"], error["line"], error["column"]) for error in json.loads(result.stdout)["errors"]
    ]
    assert (result.returncode, places) == (2, [("main.st", 2, 1), ("rules.yaml", 1, 21)])


def test_a_lone_program_is_checked_without_a_map(site):
    assert wayside("check", site / "main.st").returncode == 2
    write_files(site, {"main.st": "PROGRAM main VAR a : BOOL; END_VAR a := NOT a; END_PROGRAM"})
    assert wayside("check", site / "main.st").stdout.startswith("main: OK.")


def test_a_new_site_passes_its_check_and_its_scenario(tmp_path):
    assert wayside("new", "mysite", cwd=tmp_path).returncode == 0
    checked, simulated = (wayside(command, "mysite", cwd=tmp_path) for command in ("check", "sim"))
    assert (checked.returncode, checked.stderr, simulated.returncode) == (0, "", 0)
    logic = tmp_path / "mysite/main.st"
    logic.write_text(logic.read_text().replace("AND level_low AND", "AND"))
    failed = wayside("sim", "mysite", cwd=tmp_path)
    assert failed.returncode == 1 and "never_dry" in failed.stdout
