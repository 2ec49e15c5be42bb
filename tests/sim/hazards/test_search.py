"""`wayside hazards` on a press, whose plant is in ST."""

import json
import re
from dataclasses import replace
from html import escape
from pathlib import Path

import pytest

from tests.sim.sites import SITE, changed, io_map, write_site
from tests.support import wayside
from wayside.sim.hazards.page import failure_modes_page
from wayside.sim.hazards.report import coverage, survey_json, survey_text, verdict, write_scenarios
from wayside.sim.hazards.search import HazardSearch, SearchOptions
from wayside.site import load_site
from wayside.text.diagnostics import InputError

#: The ram works only behind a shut guard. But `jog` drives it for the 30 ms after it has stopped, if it is
#: pressed just then, and goes on driving it while the guard opens.
PRESS = {
    "site.yaml": SITE + "plant: plant.st\n",
    "io.yaml": io_map(["shut"], ["close", "ram"], "commands:\n  jog: {momentary: true}\n"),
    "main.st": """
        PROGRAM main
        VAR step : INT; timer : TON; jogging : TP; last : INT; END_VAR
        VAR CONSTANT TIMES : ARRAY[0..3] OF TIME := [T#17s, T#7s, T#30ms, T#4s]; END_VAR
          timer(IN := step = last, PT := TIMES[step]);
          last := step;
          IF timer.Q THEN step := (step + 1) MOD 4; END_IF;
          jogging(IN := jog AND step = 2, PT := T#6s);
          close := step > 0;
          ram := (step = 1 AND shut AND rack_ok) OR jogging.Q;
        END_PROGRAM
    """,
    "plant.st": """
        VAR_GLOBAL guarded : BOOL; END_VAR
        PROGRAM press
        VAR closing : TON; opening : TOF; END_VAR
          closing(IN := close, PT := T#2s);
          opening(IN := closing.Q, PT := T#1s);
          guarded := opening.Q;
          shut := guarded;
        END_PROGRAM
    """,
    "rules.yaml": "format: 1\nrules:\n  guarded_ram: {when: ram, within: 500ms, then: guarded}\n",
}
MENDED = changed(PRESS, "main.st", "OR jogging.Q", "OR (jogging.Q AND shut)")
STUCK = "  - {event: [stuck_true, wrong_true], target: shut, effect: guarded_ram, reason: One contact.}\n"


def search(folder, files, **options):
    return HazardSearch(load_site(write_site(folder, files)), SearchOptions(effort=0.1, **options)).run()


def found(survey):
    return {(hazard.target, hazard.event) for hazard in survey.hazards}


@pytest.fixture(scope="module")
def survey(tmp_path_factory):
    return search(tmp_path_factory.mktemp("press"), PRESS)


def test_it_finds_a_button_that_does_harm_in_one_short_phase(survey, tmp_path):
    assert found(survey) == {("jog", "pressed"), ("shut", "stuck_true"), ("shut", "wrong_true")}
    count = survey.counts["pressed", "jog"]
    assert 0 < count.harmful < count.trials / 2
    assert found(search(tmp_path, MENDED, only=["jog"])) == set()


def test_every_input_command_and_device_is_tried(survey):
    assert {key for key, count in survey.counts.items() if count.trials} == {
        *((event, "shut") for event in ("stuck_true", "stuck_false", "wrong_true", "wrong_false")),
        *(("pressed", "jog"), ("outage", "rack"), ("restart", "controller"), ("none", "ordinary working")),
    }
    assert survey.is_complete


def test_the_result_does_not_depend_on_the_number_of_cores(survey, tmp_path):
    assert search(tmp_path, PRESS, jobs=2) == survey


def test_a_search_that_is_cut_short_says_so_and_calls_no_entry_needless(tmp_path):
    cut = search(tmp_path, PRESS | {"hazards.yaml": "accepted:\n" + STUCK}, seconds=0.001)
    assert (cut.is_complete, cut.warnings) == (False, [])
    assert coverage(cut)[0].startswith("Cut short: tried 0 % of 8 cases")
    assert verdict(cut) == "No hazard found in the part that was searched."


def test_an_entry_accepts_only_what_it_names_and_is_reported_once_it_is_needless(tmp_path):
    entries = [
        STUCK.replace("target: shut", "target: ['sh*', open]"),
        "  - {event: pressed, target: jog, effect: another_rule, reason: Never mind.}\n",
    ]
    result = search(tmp_path, PRESS | {"hazards.yaml": "format: 1\naccepted:\n" + "".join(entries)})
    assert [hazard.target for hazard in result.unaccepted] == ["jog"]
    assert [(warning.span.line, warning.message) for warning in result.warnings] == [
        (3, "this accepted hazard is no longer found for `open`"),
        (4, "this accepted hazard is no longer found"),
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("One contact.", "' '", "this has no reason"),
        (", reason: One contact.", "", "reason"),
        ("stuck_true", "stuck_ture", "stuck_true"),
        ("target: shut", "target: []", "`target` is empty"),
    ],
)
def test_a_faulty_entry_is_a_located_error(tmp_path, old, new, message):
    with pytest.raises(InputError, match=re.escape(message)) as error:
        search(tmp_path, PRESS | {"hazards.yaml": "accepted:\n" + STUCK.replace(old, new)})
    assert "hazards.yaml:2:" in str(error.value)


def test_a_site_in_which_nothing_moves_or_is_forbidden_gets_warnings(tmp_path):
    bare = {"site.yaml": SITE, "io.yaml": PRESS["io.yaml"], "main.st": PRESS["main.st"]}
    moves, rules = (warning.message for warning in search(tmp_path, bare, only=["jog"]).warnings)
    assert "nothing moves" in moves
    assert "no rules" in rules


def test_a_setting_that_faults_the_logic_is_a_hazard(tmp_path):
    files = changed(
        MENDED, "io.yaml", "commands:\n", "commands:\n  parts: {type: INT, min: 0, max: 900, initial: 1}\n"
    )
    files = changed(files, "main.st", "close := step > 0", "close := step > 0 / parts")
    hazards = search(tmp_path, files, only=["parts"]).hazards
    assert ("parts left set to 0", ("logic_fault",)) in [(hazard.cause, hazard.kinds) for hazard in hazards]


def test_a_flasher_that_is_used_as_a_clock_still_runs(tmp_path):
    files = changed(PRESS, "main.st", "timer : TON;", "timer : FLASHER; beat : R_TRIG;")
    files = changed(
        files,
        "main.st",
        "timer(IN := step = last, PT := TIMES[step]);",
        "timer(RUN := TRUE, PER_MINUTE := 30); beat(CLK := timer.A);",
    )
    assert found(search(tmp_path, changed(files, "main.st", "timer.Q", "beat.Q"), only=["jog"])) == {
        ("jog", "pressed")
    }


def test_the_page_shows_users_text_as_text(survey, tmp_path):
    site = replace(load_site(write_site(tmp_path, PRESS)), name="<script>A & B")
    page = failure_modes_page(site, survey, [Path("<b>.yaml")] * len(survey.hazards))
    assert "<script>" not in page
    assert "<b>" not in page
    for text in ("&lt;script&gt;A &amp; B", "jog pressed", "<td>rack</td><td>outage (", "Signature"):
        assert text in page


def test_old_scenarios_are_removed_but_never_a_users_file(survey, tmp_path):
    kept, dropped, *_ = write_scenarios(survey, tmp_path)
    kept.write_text(mine := kept.read_text().partition("\n")[2])
    (new,) = write_scenarios(replace(survey, hazards=survey.hazards[:1]), tmp_path)
    assert (kept.read_text(), dropped.exists()) == (mine, False)
    assert set(tmp_path.iterdir()) == {kept, new} != {kept}


def test_the_command_exits_1_with_a_scenario_that_sim_repeats_and_0_once_it_is_accepted(tmp_path):
    site = write_site(tmp_path / "press", PRESS)
    line = ("hazards", site, "--only", "jog", "--effort", "0.01", "--json")
    result = wayside(*line, cwd=tmp_path)
    (hazard,) = json.loads(result.stdout)["hazards"]
    assert (result.returncode, hazard["cause"], hazard["accepted"]) == (1, "jog pressed", False)
    assert Path(hazard["scenario"]).parent == tmp_path / "press-hazards"
    again = wayside("sim", site, hazard["scenario"])
    assert again.returncode == 1
    assert hazard["effect"] in again.stdout
    (site / "hazards.yaml").write_text(
        "accepted:\n" + STUCK.replace("[stuck_true, wrong_true]", "pressed").replace("shut", "jog")
    )
    result = wayside(*line[:-1], cwd=tmp_path)
    assert result.returncode == 0
    assert result.stdout.endswith("1 hazard in the part that was searched: 0 not accepted, 1 accepted.\n")


def test_a_hazard_is_explained_in_each_report(survey, tmp_path):
    site, page = load_site(write_site(tmp_path, PRESS)), tmp_path / "page.html"
    paths = write_scenarios(survey, tmp_path)
    (jog,) = (it for it in survey_json(site, survey, paths, page)["hazards"] if it["target"] == "jog")
    (ram,) = jog["why"]
    assert (ram["name"], ram["value"]) == ("ram", True)
    assert "jog" in [cause["name"] for cause in ram["causes"]]
    assert jog["why_notes"] == ["guarded is the plant's, not the logic's."]
    assert ram["summary"] in survey_text(survey, paths, page)
    assert escape(ram["summary"]) in failure_modes_page(site, survey, paths)


@pytest.mark.parametrize(
    "limits, note",
    [
        ({"_MANY_INPUTS": 0, "_EXPLAINED_FOR_AN_ENTRY": 1}, "Others that are accepted with it"),
        ({"_SECONDS_OVER_TO_EXPLAIN": -1}, "The time ran out"),
    ],
)
def test_a_hazard_that_is_not_explained_says_so(tmp_path, monkeypatch, limits, note):
    for name, value in limits.items():
        monkeypatch.setattr(f"wayside.sim.hazards.search.{name}", value)
    files = PRESS | {"hazards.yaml": f"format: 1\naccepted:\n{STUCK}"}
    first, second = search(tmp_path, files, only=["shut"]).hazards
    assert bool(first.answer.documents) == ("_MANY_INPUTS" in limits)
    assert not second.answer.documents and second.why[0].startswith(note)
