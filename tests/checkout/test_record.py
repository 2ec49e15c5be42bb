"""What is chosen, what the record says of it, and which rules are warned of."""

import json
import os

import pytest

from tests.support import ROOT, write_files
from wayside.checkout.plan import PointChoice, read_plan, rival_sites
from wayside.checkout.record import PointResult, PointTest, mapping_of, read_record, write_record
from wayside.checkout.report import CheckoutReport
from wayside.checkout.rules import RuleWarnings
from wayside.host.certificates import ensure_certificate
from wayside.text.diagnostics import InputError

MAP = """
    format: 1
    devices:
      rack: {host: 127.0.0.1}
      far: {host: 127.0.0.2}
    inputs:
      seated: {device: rack, discrete_input: 0}
    outputs:
      green: {device: rack, coil: 0}
      red: {device: rack, coil: 1, safe: true}
      horn: {device: far, coil: 0}
      alive: {device: rack, coil: 15, heartbeat: 500ms}
    """
RULES = """
    format: 1
    rules:
      one_aspect: {always: NOT (green AND red), description: Never both.}
      proved: {only: green, after: seated, for: 5s}
      in_the_end: {when: horn, within: 1min, then: green}
      of_the_logic: {when: horn, then: main.warning.q}
    """


def plan_of(folder, io_map=MAP, rules=RULES, **choice):
    files = {"site.yaml": "{format: 1, logic: [missing.st], io_map: map.yaml}", "map.yaml": io_map}
    return read_plan(str(write_files(folder, files | {"rules.yaml": rules})), PointChoice(**choice))


def entry(plan, name, result, by="ann"):
    point = (plan.io_map.inputs | plan.io_map.outputs)[name]
    return PointTest(
        name, PointResult(result), "", "2027-01-02T11:00:00Z", by, mapping_of(plan.io_map, point)
    )


@pytest.mark.parametrize(
    ("choice", "names"),
    [
        ({}, "seated green red horn"),
        ({"patterns": ["HORN", "*d"]}, "seated red horn"),
        ({"outputs": True, "devices": ["Rack"]}, "green red"),
        ({"inputs": True}, "seated"),
        ({"without": ["rack"]}, "horn"),
    ],
)
def test_points_are_chosen(tmp_path, choice, names):
    assert [point.name for point in plan_of(tmp_path, **choice).points] == names.split()


@pytest.mark.parametrize("choice", [{"patterns": ["gren"]}, {"without": ["rak"]}, {"patterns": ["alive"]}])
def test_a_choice_of_nothing_is_refused(tmp_path, choice):
    with pytest.raises(InputError):
        plan_of(tmp_path, **choice)


def test_an_installed_copy_of_the_site_must_not_run_either(tmp_path, monkeypatch):
    monkeypatch.setattr("wayside.host.state_folder._INSTALLED_SITES", tmp_path / "etc")
    plan, copy = plan_of(tmp_path / "own"), plan_of(tmp_path / "etc/copy")
    plan_of(tmp_path / "etc/other", MAP.replace("127.0.0.", "127.0.1."))
    write_files(tmp_path, {"etc/broken/site.yaml": "[["})
    assert rival_sites(plan) == [plan.site_file, copy.site_file]


def test_a_map_alone_is_refused_since_its_site_may_be_running():
    with pytest.raises(InputError, match="is not a site"):
        read_plan(str(ROOT / "io_maps/jackson.yaml"), PointChoice())


@pytest.mark.parametrize(
    ("old", "new", "result"),
    [
        ("coil: 0}", "coil: 2}", "untested"),
        ("coil: 0}", "coil: 0, invert: true}", "untested"),
        ("coil: 0}", "coil: 0, safe: true}", "untested"),
        ("127.0.0.1}", "127.0.0.1, unit: 7}", "untested"),
        ("127.0.0.1}", "127.0.0.9}", "untested"),
        ("127.0.0.1}", "127.0.0.1, timeout: 100ms}", "passed"),
        ("coil: 0}", "coil: 0, description: Proceed}", "passed"),
    ],
)
def test_a_result_stands_while_the_mapping_does(tmp_path, old, new, result):
    write_record(tmp_path, [entry(plan_of(tmp_path), "green", "passed")])
    plan = plan_of(tmp_path, MAP.replace(old, new, 1), patterns=["green"])
    report = CheckoutReport(plan, read_record(tmp_path), tmp_path).as_json()
    assert (report["points"][0]["result"], len(report["tests"])) == (result, 1)


def test_the_last_verdict_stands_and_the_filed_record_shows_the_others_as_text(tmp_path):
    plan = plan_of(tmp_path)
    results = [("green", "passed"), ("green", "failed"), ("red", "passed"), ("red", "skipped", "bo\x1b[2Jb")]
    report = CheckoutReport(plan, [entry(plan, *it) for it in results], tmp_path)
    assert report.summary.startswith("4 points: 1 passed, 1 failed, 2 untested") and not report.all_passed
    others = "\n".join(report.lines()).partition("Other entries")[2]
    assert "green  passed" in others and "red    skipped" in others and "\x1b" not in others


def test_a_record_that_is_damaged_edited_or_newer_is_refused(tmp_path):
    write_record(tmp_path, [entry(plan_of(tmp_path), "green", "failed")])
    text = (path := tmp_path / "checkout.json").read_text()
    assert json.loads(text)["format"] == 1
    for bad in (
        text[:50],
        "[]",
        text.replace("failed", "passed"),
        text.replace('"format": 1', '"format": 2'),
    ):
        path.write_text(bad)
        with pytest.raises(InputError, match=r"checkout\.json"):
            read_record(tmp_path)


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give files away")
def test_what_root_makes_in_a_state_folder_belongs_to_its_owner(tmp_path):
    os.chown(tmp_path, 4321, 4321)
    write_record(tmp_path, [])
    ensure_certificate(tmp_path, "client", "localhost")
    assert [path.stat().st_uid for path in tmp_path.rglob("*")] == [4321] * 4


def test_rules_are_judged_with_the_inputs_as_they_are_and_no_logic(tmp_path):
    rules = RuleWarnings(plan_of(tmp_path))
    both = "This would break the rule one_aspect: Never both."
    assert rules.of_driving("green", True, {"seated": True}) == [both]
    assert rules.of_driving("green", True, {"seated": False}) == [both, "This would break the rule proved."]
    assert rules.of_driving("red", False, {}) == []
    assert rules.of_driving("horn", True, {}) == ["Rules that name horn cannot be judged here: of_the_logic."]


def test_faulty_rules_stop_nothing(tmp_path):
    assert RuleWarnings(plan_of(tmp_path, rules="[[")).problem
    rules = RuleWarnings(plan_of(tmp_path, rules="{format: 1, rules: {odd: {always: green + }}}"))
    assert rules.of_driving("green", True, {}) == ["Rules that name green cannot be judged here: odd."]
