import json
import re

import pytest

from tests.site.reading import FULL_MAP
from tests.support import wayside, write_files
from wayside import InputError
from wayside.engine.check import check_site
from wayside.site import load_site
from wayside.site.shipped import shipped_sites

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
    assert [it["line"] for it in report["warnings"] if "output" in it["message"]] == [23]
    assert sum("nothing reads the input" in it["message"] for it in report["warnings"]) == 8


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


TWO_DEVICES = {
    "site.yaml": "logic: main.st\nio_map: map.yaml",
    "map.yaml": """
        devices:
          east: {protocol: modbus-tcp, host: 127.0.0.1, port: 15020}
          west: {protocol: modbus-tcp, host: 127.0.0.1, port: 15021}
        inputs:
          go: {device: west, discrete_input: 0}
        outputs:
          forward: {device: east, coil: 0, at: "%QX0.0"}
          lamp: {device: east, coil: 1}
          reverse: {device: west, coil: 0, at: "%QX0.1"}
    """,
    "main.st": """
        VAR_GLOBAL ahead AT %QX0.0 : BOOL; END_VAR
        FUNCTION backing : BOOL backing := reverse; END_FUNCTION
        PROGRAM main
        VAR back AT %QX0.1 : BOOL; END_VAR
        ahead := go; lamp := go; back := NOT go;
        END_PROGRAM
    """,
}


def warnings_of(folder, rule):
    write_files(folder, TWO_DEVICES | {"rules.yaml": f"rules:\n  one_way: {{{rule}}}"})
    return check_site(load_site(folder)).warnings


@pytest.mark.parametrize(
    "rule",
    [
        "always: NOT (forward AND reverse)",
        "always: NOT (%QX0.0 AND %QX0.1)",
        "always: NOT (ahead AND main.back)",
        "when: forward, within: 1s, then: NOT backing()",
        "only: forward, after: NOT PREV(reverse), for: 1s",
        'always: "NOT (forward AND HELD(reverse, T#1s))"',
    ],
)
def test_a_rule_over_outputs_of_two_devices_is_a_warning(tmp_path, rule):
    (warning,) = warnings_of(tmp_path, rule)
    assert str(warning).splitlines()[0] == (
        f"{tmp_path}/rules.yaml:2:3: warning: the rule `one_way` is over outputs of 2 devices: "
        "`forward` on `east`; `reverse` on `west`"
    )


@pytest.mark.parametrize(
    "rule",
    [
        "always: forward = lamp",
        "when: go AND west_ok, then: forward",
        "always: forward = lamp, assume: NOT reverse",
        "always: NOT (forward AND reverse), across_devices: The contactors are interlocked.",
    ],
)
def test_a_rule_over_one_devices_outputs_or_with_a_reason_is_not(tmp_path, rule):
    assert warnings_of(tmp_path, rule) == ()


@pytest.mark.parametrize("reason", ['""', "true"])
def test_across_devices_takes_a_reason_and_is_no_switch(tmp_path, reason):
    with pytest.raises(InputError, match=r"rules\.yaml:2:.*`across_devices` needs a reason"):
        warnings_of(tmp_path, f"always: NOT (forward AND reverse), across_devices: {reason}")


@pytest.mark.parametrize("name", shipped_sites())
def test_a_shipped_site_has_no_warning(name):
    result = wayside("check", name)
    assert (result.returncode, result.stderr) == (0, "")
