"""A plant in ST is part of the field, and nothing but `sim` and `demo` depends on it."""

import json

import pytest

from tests.sim.sites import GATED, SITE, changed, io_map, kinds, messages, play, suite_for, write_site
from tests.support import wayside
from wayside import Controller, InputError
from wayside.engine.build import compile_site
from wayside.engine.check import check_site
from wayside.sim.report.traces import choose_traced
from wayside.sim.runner import run_case
from wayside.sim.suite import load_suite
from wayside.site import load_site
from wayside.site.scaffold import STARTER, create_site
from wayside.text.durations import MILLISECOND, SECOND

#: The level rises by 1 at each whole second, or falls by 1 while the pump runs, from `high` down to empty.
TANK = {
    "site.yaml": SITE + "plant: plant.st\n",
    "io.yaml": io_map(
        ["high", "wet", "button"], ["pump"], "commands: {divisor: {type: INT, initial: 1}}"
    ).replace("outputs:", "  depth: {device: rack, input_register: 0, type: INT}\noutputs:"),
    "main.st": """
        VAR_GLOBAL share, first : INT; END_VAR
        PROGRAM main
        VAR begun : BOOL; END_VAR
          IF NOT begun THEN first := depth; begun := TRUE; END_IF;
          pump := (pump OR high OR button) AND wet;
          share := 10 / divisor;
        END_PROGRAM
    """,
    "plant.st": """
        VAR_GLOBAL level : INT := 5; rate : INT := 1; END_VAR
        PROGRAM tank
        VAR due : TIME := T#1s; running : TON; END_VAR
          IF TIME() >= due THEN
            due := due + T#1s;
            level := level + SEL(pump, 1, -1) / rate;
          END_IF;
          running(IN := pump, PT := T#1h);
          high := level >= 10; wet := level > 0; depth := level;
        END_PROGRAM
    """,
    "rules.yaml": """
        rules:
          dry: {always: wet OR NOT pump}
          brim: {always: level < 20, assume: level > 0}
          lingers: {when: level >= 12, within: 2.5s, then: NOT rack_ok OR divisor = 0}
    """,
}
#: Without the rule that a long stop would break.
LOOSE = changed(TANK, "rules.yaml", "within: 2.5s", "within: 1h")

PASSING = {
    "its first scan comes first": "[{expect: first = 5}]",
    "it closes the loop": "[{expect: pump, not_before: 5s, within: 5s}, {expect: level = 0, within: 10s}]",
    "a step sets its variable": "[{at: 1.5s, set: {level: 10}, expect: [high, pump, depth = 10]}]",
    "a step sets its input": "[{set: {high: true}, expect: high AND level <= 5, for: 3s}]",
    "its timer's ET is read": "[{when: pump, after: 0.5s, expect: 'tank.running.ET = T#490ms'}]",
    "an outage freezes and then goes safe": """[{at: 6.8s, fault: {outage: rack}},
        {at: 7.05s, expect: [level = 8, depth = 9]}, {at: 9s, expect: [level = 10, depth = 0, NOT pump]}]""",
    "it goes on through a restart": """[{at: 6.5s, restart: cold, for: 3s},
        {expect: [level = 12, tank.due = T#10s]}]""",
    "a stuck reading": """[{at: 2s, fault: {stuck: depth}, expect: depth = 7, for: 2s},
        {expect: depth = 9}, {fault: {stuck: depth}, expect: depth = 9, for: 4s}]""",
    "the ends of a scale": """[{fault: {stuck_low: depth}, expect: depth = -32768, for: 1s},
        {fault: {stuck_high: depth}, expect: depth = 32767, for: 1s}, {expect: depth = level}]""",
}


def errors(function, *arguments):
    with pytest.raises(InputError) as caught:
        function(*arguments)
    return [
        (it.span.source.name.rpartition("/")[2], it.span.line, it.message) for it in caught.value.diagnostics
    ]


@pytest.mark.parametrize("steps", PASSING.values(), ids=PASSING)
def test_steps_pass_and_skipping_idle_scans_changes_nothing(tmp_path, steps):
    suite = suite_for(tmp_path, LOOSE, f"steps: {steps}")
    traced = choose_traced(suite.image, ())
    quick, whole = (
        run_case(suite, suite.cases[0], every_scan=every, traced=traced) for every in (False, True)
    )
    assert messages(quick) == messages(whole) == []
    assert quick.trace == whole.trace
    assert (0, "level", 5) in quick.trace


def test_idle_scans_of_the_plant_are_skipped():
    suite = load_suite(load_site(STARTER), [STARTER / "scenarios/cycles.yaml"])
    result = run_case(suite, suite.cases[0])
    assert not result.failures
    assert result.scans < result.duration / suite.site.period / 10


@pytest.mark.parametrize(
    ("step", "expected"),
    [
        ("fault: {stuck_false: high}", [(9500, "lingers"), (15000, "brim")]),
        ("restart: warm, for: 1min", [(9500, "lingers"), (15000, "brim")]),
        ("set: {divisor: 0}", [(0, "logic_fault"), (15000, "brim")]),
    ],
)
def test_its_rules_are_judged_on_time_whatever_the_controller_does(tmp_path, step, expected):
    result = play(tmp_path, TANK, f"duration: 20s\nsteps: [{{{step}}}]")
    assert [(failure.time // MILLISECOND, failure.kind) for failure in result.failures] == expected
    assert "`level < 20` is false (level = 20)" in messages(result)[-1]


def test_a_plant_that_faults_is_a_located_failure(tmp_path):
    (failure,) = play(tmp_path, TANK, "duration: 3s\nsteps: [{set: {rate: 0}}]").failures
    assert (failure.time, failure.kind, failure.span.line) == (SECOND, "plant_fault", 6)
    assert failure.message.startswith("the plant faults: division by zero at ")


def test_field_off_leaves_out_the_plant_and_its_rules(tmp_path):
    files = changed(TANK, "rules.yaml", "level < 20", "level < 0")
    assert not play(tmp_path, files, "field: off\nsteps: [{expect: depth = 0, for: 9s}]").failures
    found = errors(play, tmp_path, files, "field: off\nsteps:\n- {set: {level: 1}}\n- {expect: level = 1}")
    assert [(line, "`field: off` leaves out" in message) for _, line, message in found] == [
        (4, True),
        (5, True),
    ]


def test_it_works_beside_a_railway_and_sees_the_railways_inputs(tmp_path):
    files = GATED | {
        "site.yaml": SITE + "plant: [count.st, cars.st]\n",
        "count.st": "VAR_GLOBAL trains : INT; END_VAR",
        "cars.st": """PROGRAM cars VAR n : CTU_DINT; shut : BOOL; END_VAR
            n(CU := NOT island_tr); trains := TO_INT(n.CV); shut := NOT elm_xr; END_PROGRAM""",
    }
    scenario = """
        trains: {local: {track: main, direction: east, length: 300ft}}
        steps: [{when: cars.shut, expect: trains = 0}, {expect: trains = 1 AND NOT island_tr, within: 1min}]
    """
    assert not messages(play(tmp_path, files, scenario))


@pytest.mark.parametrize(
    ("file", "old", "new", "line", "words"),
    [
        ("plant.st", "depth := level", "pump := TRUE", 9, "`pump` is an output"),
        ("plant.st", "depth := level", "divisor := 1", 9, "`divisor` is a command"),
        ("plant.st", "depth := level", "depth := divisor", 9, "a plant cannot see it"),
        ("plant.st", "depth := level", "depth := share", 9, "unknown name `share`"),
        ("plant.st", "PROGRAM tank", "PROGRAM main", 2, "`main` is a name in the logic too"),
        ("plant.st", "level : INT", "level INT", 1, "expected `:`"),
        ("plant.st", TANK["plant.st"], "", 1, "the plant has no PROGRAM"),
        ("site.yaml", "plant.st", "gone.st", 6, "gone.st"),
    ],
)
def test_a_faulty_plant_stops_check_and_sim_but_not_the_controller(tmp_path, file, old, new, line, words):
    site = load_site(write_site(tmp_path, changed(TANK, file, old, new)))
    for found in (errors(check_site, site), errors(load_suite, site, [])):
        ((name, at, message),) = found
        assert (name, at) == (file, line) and words in message
    assert [rule.name for rule in compile_site(site).rules] == ["dry"]


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("main.st", "first := depth", "first := level"),
        ("io.yaml", "commands:", "serve: {level: {input_register: 0}}\ncommands:"),
        ("rules.yaml", "wet OR NOT pump", "wett OR NOT pump"),
    ],
)
def test_the_controller_cannot_name_the_plant_and_a_misspelt_rule_is_not_left_out(tmp_path, file, old, new):
    site = load_site(write_site(tmp_path, changed(TANK, file, old, new)))
    assert errors(check_site, site) == errors(compile_site, site)
    assert errors(check_site, site)[0][0] == file


def test_the_controller_has_nothing_of_the_plant_and_says_what_a_lost_plant_costs(tmp_path):
    plc = Controller.load(write_site(tmp_path, TANK))
    plc.advance(20)
    assert plc["depth"] == 0
    with pytest.raises(KeyError):
        plc["level"]
    (tmp_path / "plant.st").unlink()
    (warning,) = compile_site(load_site(tmp_path)).warnings
    assert warning.message.endswith("so they are left out: brim, lingers")


def test_a_mistake_in_the_map_does_not_blame_the_rules_over_the_plant(tmp_path):
    write_site(tmp_path, changed(TANK, "io.yaml", "coil: 0", "coil: x"))
    assert [name for name, *_ in errors(load_site, tmp_path)] == ["io.yaml"]


def test_check_lists_the_plants_rules_and_prove_leaves_them_out_only_if_it_is_faulty(tmp_path):
    from wayside.proof.session import SiteProof

    write_site(tmp_path, TANK)
    assert json.loads(wayside("check", tmp_path, "--json").stdout)["plant_rules"] == ["brim", "lingers"]
    assert SiteProof(load_site(tmp_path), (), 30, None).left_out == []
    (tmp_path / "plant.st").unlink()
    proof = SiteProof(load_site(tmp_path), (), 30, None)
    lines = [line for line in proof.prove() if not line.startswith(" ")]
    assert "the plant is faulty" in lines[0]
    assert lines[-4:] == [
        "proved     dry",
        "left out   brim",
        "left out   lingers",
        "1 proved, 0 violated, 0 undecided, 2 left out",
    ]
    assert [it["name"] for it in proof.as_json()["rules"]] == ["dry"]
    assert "the plant is faulty" in errors(SiteProof, load_site(tmp_path), ["brim"], 30, None)[0][2]


def test_a_stuck_float_floods_the_starters_sump(tmp_path):
    create_site(tmp_path / "sump")
    scenario = "duration: 1min\nsteps: [{fault: {stuck_false: level_high}}]"
    assert kinds(play(tmp_path / "sump", {}, scenario)) == ["no_overflow"]


def test_a_copy_of_a_site_has_its_plant_and_its_accepted_hazards(tmp_path):
    files = changed(TANK, "site.yaml", "plant.st", "../models/tank.st")
    write_site(tmp_path / "models", {"tank.st": files.pop("plant.st")})
    write_site(tmp_path / "old", files | {"hazards.yaml": "format: 1\naccepted: []\n"})
    assert {"tank.st", "hazards.yaml"} <= set(create_site(tmp_path / "new", tmp_path / "old"))
    (tmp_path / "models/tank.st").unlink()
    assert check_site(load_site(tmp_path / "new")).plant_rules == ("brim", "lingers")


@pytest.mark.parametrize(
    ("keys", "low", "high"),
    [
        ("type: REAL, encoding: uint16, scale: -0.5, offset: 10", "-32757.5", "10.0"),
        ("type: INT, no_value: [0x8000, 0x7FFF]", "-32767", "32766"),
        ("type: USINT, encoding: int16", "0", "255"),
    ],
)
def test_a_reading_sticks_at_the_ends_of_its_scale(tmp_path, keys, low, high):
    files = {
        "site.yaml": SITE,
        "io.yaml": io_map(["go"], ["lamp"]).replace("discrete_input: 0", f"input_register: 0, {keys}"),
        "main.st": "PROGRAM main lamp := go > 1; END_PROGRAM",
    }
    steps = "".join(
        f"- {{fault: {{stuck_{end}: go}}, expect: go = {value}}}\n"
        for end, value in (("low", low), ("high", high))
    )
    assert not messages(play(tmp_path, files, f"steps:\n{steps}"))
