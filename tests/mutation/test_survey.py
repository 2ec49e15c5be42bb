import json
import os
import signal
import subprocess

import pytest

from tests.support import WAYSIDE, wayside, write_files
from wayside.mutation import evidence, proving
from wayside.mutation.edits import possible_edits
from wayside.mutation.playing import recompiled
from wayside.mutation.report import mutation_json, mutation_text
from wayside.mutation.survey import MutationSurvey
from wayside.proof.search import SearchResult
from wayside.sim.runner import run_case
from wayside.site import load_site
from wayside.text.diagnostics import InputError

MAP = """
    format: 1
    devices:
      rack: {protocol: modbus-tcp, host: 127.0.0.1}
    inputs:
      start: {device: rack, discrete_input: 0}
      guard: {device: rack, discrete_input: 1}
    outputs:
      motor: {device: rack, coil: 0}
    """
STARTS = "{format: 1, steps: [{set: {start: true, guard: true}, expect: motor, within: 1s}]}"
GUARDED = "{format: 1, rules: {guarded: {when: motor, then: guard}}}"


def site_of(folder, body, variables="", **files):
    own = {
        "site.yaml": "{format: 1, logic: [main.st], io_map: io_map.yaml}",
        "io_map.yaml": MAP,
        "main.st": f"PROGRAM main VAR {variables} END_VAR\n{body}\nEND_PROGRAM",
    }
    named = {f"{'' if name == 'rules' else 'scenarios/'}{name}.yaml": text for name, text in files.items()}
    return load_site(write_files(folder, own | named))


def results(site, *only):
    """By the words of each edit. With `only`, just those edits are judged."""
    survey = MutationSurvey(site, 1, 2)
    edits = [edit for edit in possible_edits(site) if not only or str(edit) in only]
    return {str(it.edit): it.result for it in survey.judge(edits, len(edits))[0]}


def test_a_scenario_or_the_prover_notices_a_change(tmp_path):
    assert results(site_of(tmp_path, "motor := start AND guard;", rules=GUARDED, starts=STARTS)) == {
        "`start AND` dropped": "unnoticed",
        "`start` changed to `guard`": "unnoticed",
        "`AND` changed to `OR`": "caught",
        "`AND guard` dropped": "caught",
        "`guard` changed to `start`": "caught",
    }


def test_an_undecided_rule_notices_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(proving.Search, "decide", lambda *_, **__: SearchResult(reason="out of time"))
    site = site_of(tmp_path, "motor := start AND guard;", rules=GUARDED)
    assert results(site, "`AND guard` dropped") == {"`AND guard` dropped": "unnoticed"}


def test_without_z3_a_rule_still_counts_in_a_scenario(tmp_path, monkeypatch):
    monkeypatch.setattr(evidence, "find_spec", lambda _: None)
    unguarded = "{format: 1, steps: [{set: {start: true}, for: 1s}]}"
    site = site_of(tmp_path, "motor := start AND guard;", rules=GUARDED, unguarded=unguarded)
    result = MutationSurvey(site, 1, 2).run(10, 1)
    assert "`AND guard` dropped" in [str(it.edit) for it in result.those("caught")]
    assert "z3 is not installed" in result.warnings[0]


@pytest.mark.parametrize(
    ("body", "edit", "expected"),
    [
        ("motor := start; a := start AND guard;", "`AND guard` dropped", "equivalent"),
        ("a := start AND guard; motor := a AND NOT b AND guard;", "`AND NOT b` dropped", "equivalent"),
        ("a := start OR guard; motor := a AND start;", "`OR guard` dropped", "equivalent"),
        ("motor := a AND b; a := start OR guard; b := start;", "`OR guard` dropped", "equivalent"),
        ("motor := a AND b; a := start OR guard; b := guard;", "`OR guard` dropped", "unnoticed"),
        ("t(IN := start, PT := T#1h); motor := t.Q;", "`T#1h` changed to `T#7200s`", "unnoticed"),
        ("t(IN := start, PT := delay); motor := t.Q;", "`T#2h` changed to `T#3600s`", "unnoticed"),
        # Only a fault, which turns the motor off, shows this change.
        ("motor := TRUE; IF start AND NOT start THEN n := 1 / n; END_IF;", "`NOT` dropped", "unnoticed"),
    ],
)
def test_a_change_is_counted_apart_only_if_it_is_proved_to_alter_no_output(tmp_path, body, edit, expected):
    site = site_of(tmp_path, body, "a, b : BOOL; n : INT; t : TON; delay : TIME := T#2h;")
    assert results(site, edit) == {edit: expected}


def test_the_panels_message_counts_as_an_output(tmp_path):
    site_of(tmp_path, "motor := start; refusal := SEL(start AND guard, '', 'Open');")
    logic = next(tmp_path.glob("*.st"))
    logic.write_text("VAR_GLOBAL refusal : STRING; END_VAR\n" + logic.read_text())
    assert results(load_site(tmp_path), "`AND guard` dropped") == {"`AND guard` dropped": "unnoticed"}


def test_a_difference_at_rest_is_found_at_a_site_with_a_layout(tmp_path, monkeypatch):
    # With no invariant to be had, the prover lets the field settle and then tries runs.
    monkeypatch.setattr("wayside.proof.search._Attempt.refine", lambda *_: None)
    write_files(tmp_path, {"layout.yaml": "{format: 1, rest: {guard: true}}"})
    assert results(site_of(tmp_path, "motor := NOT guard;"), "`NOT` dropped") == {
        "`NOT` dropped": "unnoticed"
    }


def test_the_short_cuts_give_what_running_every_scenario_gives(tmp_path, monkeypatch):
    monkeypatch.setattr(evidence, "find_spec", lambda _: None)
    monkeypatch.setattr(MutationSurvey, "_first_hearing", lambda _, edit: evidence.Hearing(edit, ()))
    site = site_of(
        tmp_path,
        """t(IN := start AND NOT held, PT := T#2s);
           IF NOT guard THEN held := held OR t.Q; ELSIF NOT start AND guard THEN held := FALSE; END_IF;
           motor := (t.Q OR motor) AND guard AND NOT held;""",
        "t : TON; held : BOOL;",
        waits="{format: 1, steps: [{set: {start: true, guard: true}, expect: NOT motor, for: 1.5s}]}",
        restarts="""
            format: 1
            steps:
              - {set: {start: true}, for: 3s}
              - {set: {guard: true}, expect: NOT motor, for: 3s}
              - {restart: cold, set: {start: false}}
            """,
    )
    suite, expected = evidence.Evidence(site, 2).suite, set()
    for edit in possible_edits(site):
        changed = recompiled(suite, edit.applied_to(site))[0]
        if any(run_case(changed, case).failures for case in suite.cases):
            expected.add(edit)
    result = MutationSurvey(site, 1, 2).run(100, 1)
    assert {it.edit for it in result.those("caught")} == expected
    assert expected and result.those("unnoticed")


def test_a_change_that_does_not_compile_is_replaced_by_another(tmp_path):
    # Halving the interval leaves it shorter than a scan.
    source = """
        PROGRAM main VAR a, b : BOOL; END_VAR a := NOT b; END_PROGRAM
        CONFIGURATION c RESOURCE r ON PLC
          TASK t(INTERVAL := T#10ms, PRIORITY := 1); PROGRAM main WITH t : main;
        END_RESOURCE END_CONFIGURATION
        """
    site = load_site(write_files(tmp_path, {"lone.st": source}) / "lone.st")
    edits = sorted(possible_edits(site), key=lambda edit: edit.new != "T#5ms")
    judged, passed_over = MutationSurvey(site, 1, 2).judge(edits, 2)
    assert ({it.edit for it in judged}, passed_over) == (set(edits[1:3]), 1)


def test_an_endless_loop_is_caught_by_the_watchdog(tmp_path):
    site = site_of(tmp_path, "motor := start; WHILE start AND NOT motor DO END_WHILE;", starts=STARTS)
    assert results(site, "`NOT` dropped") == {"`NOT` dropped": "caught"}


def test_a_scenario_that_never_ends_is_given_up_and_named(tmp_path, monkeypatch):
    monkeypatch.setattr(evidence, "_LAST_CHANCE", 0.05)
    monkeypatch.setattr(evidence, "_LEAST_SECONDS", 0.05)
    site = site_of(tmp_path, "motor := NOT motor AND start;", year="{format: 1, duration: 300d}")
    survey = MutationSurvey(site, 1, 2)
    (edit,) = (edit for edit in possible_edits(site) if edit.old == "AND start")
    (judgement,) = survey.judge([edit], 1)[0]
    assert (judgement.result, judgement.unfinished) == ("unnoticed", ("year",))


@pytest.mark.parametrize(
    ("files", "message"),
    [({"starts": STARTS}, "with no change made, starts fails"), ({"rules": GUARDED}, "guarded is violated")],
)
def test_a_site_that_already_fails_is_refused(tmp_path, files, message):
    with pytest.raises(InputError, match=message):
        MutationSurvey(site_of(tmp_path, "motor := NOT guard;", **files), 1, 2)


def test_the_seed_alone_decides_the_result(tmp_path):
    site = site_of(tmp_path, "motor := start AND guard OR NOT start AND motor;", starts=STARTS)
    alone, shared, other = (
        mutation_json(site, MutationSurvey(site, jobs, 2).run(3, seed))
        for jobs, seed in [(1, 1), (2, 1), (1, 2)]
    )
    assert alone == shared
    assert alone["changes"] != other["changes"]


def test_the_report_gives_the_place_and_the_change(tmp_path):
    site = site_of(tmp_path, "motor := start AND guard;", rules=GUARDED)
    text = mutation_text(site, MutationSurvey(site, 1, 2).run(10, 1))
    assert "main.st:2:10: `start AND` dropped" in text
    assert "3 caught, 2 unnoticed" in text
    assert "Caught 60 % of the 5" in text


def test_the_starter_site_is_judged_with_its_plant_and_left_as_it_was(tmp_path):
    wayside("new", tmp_path / "site")
    before = {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}
    done = wayside("mutate", "site", "--sample", 3, "--json", cwd=tmp_path)
    report = json.loads(done.stdout)
    assert report["sample"] == 3 and report["caught"]
    assert done.returncode == (1 if report["unnoticed"] else 0)
    assert before == {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}


@pytest.mark.slow
def test_ctrl_c_ends_every_process_quietly():
    command = [*WAYSIDE, "mutate", "jackson", "--jobs", "2"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True) as process:
        process.stderr.readline()
        os.killpg(process.pid, signal.SIGINT)
        assert "Traceback" not in process.stderr.read()
        assert process.wait() == 130
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)
