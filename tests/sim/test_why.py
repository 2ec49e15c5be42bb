"""A failure in `wayside sim` comes with the explanation that `wayside why` would give."""

import json
from xml.etree import ElementTree

import pytest

from tests.sim.sites import PUMP, changed, suite_for, write_site
from tests.sim.test_plant import TANK
from tests.support import wayside
from wayside.sim.report.session import run_suite
from wayside.sim.report.tables import result_json, result_text
from wayside.sim.why import failures

EXPECTATIONS = """
    each:
      - steps: "{at: 1s, expect: pump}"
      - steps: "{at: 1s, set: {high: true}, expect: pump AND NOT button, within: 1.5s}"
      - steps: "{at: 1s, set: {high: true}, expect: [pump, starts > 0], not_before: 3s, within: 4s}"
      - steps: "{at: 1s, set: {high: true}, expect: NOT pump, for: 4s}"
      - steps: "{when: bumps = 2}"
      - steps: "{at: 1s, set: {high: true}, fault: {outage: rack}, expect: pump, within: 5s}"
      - steps: "{at: 1s, set: {high: true, button: true}, for: 5s}"
    steps: [<steps>]
"""


def gist(failure):
    """For each explanation: when it is about, the value then, and its causes."""
    return [
        (it["time"], it["value"], {cause["name"]: cause["value"] for cause in it["causes"]})
        for it in failure["why"]
    ]


def explained(suite, most=3):
    return [result_json(result)["failures"] for result in run_suite(suite, explained=most)]


@pytest.fixture(scope="module")
def suite(tmp_path_factory):
    return suite_for(tmp_path_factory.mktemp("pump"), PUMP, EXPECTATIONS)


def test_each_kind_of_expectation_and_a_rule_is_explained_as_it_failed(suite):
    now, late, early, brief, never, lost, rule = (failure for (failure,) in explained(suite))
    assert gist(now) == [(1, False, {"high": False})]
    assert late["why"][0]["timers"] == [{"name": "main.delay", "left_s": 0.5, "preset_s": 2}]
    assert gist(early) == [(3, True, {"high": True})] * 2
    assert gist(brief) == [(3, True, {"high": True})]
    assert gist(never) == [(3599.99, False, {"bump": False})]
    assert [(it["name"], it["quality"]) for it in lost["why"][0]["causes"]] == [("high", "stale")]
    assert gist(rule) == [(3, True, {"high": True}), (3, True, {"button": True})]


def test_a_run_that_passes_is_not_run_again(tmp_path, monkeypatch):
    monkeypatch.setattr(failures.FailureExplainer, "answer", None)
    assert explained(suite_for(tmp_path, PUMP, "steps: [{expect: NOT pump}]")) == [[]]


def test_an_explanation_that_cannot_be_made_says_so_and_changes_no_verdict(suite, monkeypatch):
    monkeypatch.setattr("wayside.recorder.why.explain.explain", lambda *_: 1 / 0)
    for (failure,), (plain,) in zip(explained(suite), explained(suite, 0), strict=True):
        assert "could not be explained: ZeroDivisionError" in failure["why_notes"][0]
        assert failure | {"why_notes": []} == plain


def test_only_so_many_runs_are_explained(suite, monkeypatch):
    monkeypatch.setattr(failures, "MOST_RUNS", 2)
    results = list(run_suite(suite, explained=3))
    assert [bool(result_json(it)["failures"][0]["why"]) for it in results] == [True] * 2 + [False] * 5
    assert result_text(results[2]).endswith("Run this scenario alone.")


def test_an_expectation_is_explained_before_an_earlier_failure(tmp_path):
    steps = "steps: [{set: {high: true, button: true}, for: 5s}, {expect: NOT pump}]"
    ((rule, expectation),) = explained(suite_for(tmp_path, PUMP, steps), 1)
    assert (rule["why"], len(expectation["why"])) == ([], 1)
    assert "--why 2" in rule["why_notes"][0]


def test_a_plants_variable_is_not_the_logics(tmp_path):
    steps = "steps: [{at: 2.5s, restart: warm, for: 15s}, {expect: level = 1 AND share = 3}]"
    ((lingers, brim, expectation),) = explained(suite_for(tmp_path, TANK, steps))
    assert brim["why_notes"] == [
        "level is the plant's, not the logic's. The logic works the plant through pump.",
        "The controller was not running at 15.00 s.",
    ]
    assert [(it["name"], it["time"]) for it in brim["why"]] == [("pump", 2.49)]
    assert {it["name"] for it in lingers["why"]} == {"rack_ok", "divisor"}
    assert gist(expectation) == [(17.5, 10, {"divisor": 1})]


def test_the_command_shows_it_everywhere_and_text_stays_text(tmp_path):
    files = changed(PUMP, "io.yaml", "discrete_input: 0", 'discrete_input: 0, description: "<b>\\e[2J float"')
    write_site(tmp_path, files, "steps: [{expect: pump}]")
    shown = wayside("sim", tmp_path, "--junit", tmp_path / "junit.xml")
    junit = ElementTree.parse(tmp_path / "junit.xml").find(".//failure")
    assert shown.returncode == 1
    for text in (shown.stdout, junit.text):
        assert "At 0.00 s: pump is FALSE because high" in text
        assert "<b>" in text and "\x1b" not in text
    assert junit.get("message").endswith("`pump` does not hold (pump = FALSE)")
    (failure,) = json.loads(wayside("sim", tmp_path, "--json").stdout)["scenarios"][0]["failures"]
    assert gist(failure) == [(0, False, {"high": False})]
