"""Rules about trains, and rules that name the plant, notice changes too."""

import pytest

from tests.support import write_files
from wayside.mutation import world
from wayside.mutation.edits import possible_edits
from wayside.mutation.survey import MutationSurvey
from wayside.proof.verdicts import UNDECIDED
from wayside.proof.world.outcome import RuleOutcome
from wayside.rail.proof.prover import RailProver
from wayside.sim.suite import load_suite
from wayside.site import load_site
from wayside.text.diagnostics import InputError

MAP = """
    format: 1
    devices:
      rack: {protocol: modbus-tcp, host: 127.0.0.1}
    inputs:
      west_tr: {device: rack, discrete_input: 0}
      island_tr: {device: rack, discrete_input: 1}
    outputs:
      road_xr: {device: rack, coil: 0}
      panel_light: {device: rack, coil: 1}
    """
LAYOUT = """
    format: 1
    directions: [west, east]
    tracks:
      main:
        speed: {east: 60mph}
        circuits: {west_tr: [-2700ft, -50ft], island_tr: [-50ft, 50ft]}
    crossings:
      road: {road: [-20ft, 20ft]}
    """
WARNS = "clear(IN := west_tr AND island_tr, PT := T#6s); road_xr := clear.Q; panel_light := NOT west_tr;"
WARNED = "{train: {at: road}, after: NOT road_xr, for: 20s}"


def crossing(folder, body=WARNS, rules=("warned",)):
    files = {
        "site.yaml": "{format: 1, logic: [main.st], io_map: io_map.yaml}",
        "io_map.yaml": MAP,
        "layout.yaml": LAYOUT,
        "main.st": f"PROGRAM main VAR clear : TON; END_VAR\n{body}\nEND_PROGRAM",
        "rules.yaml": "rules:\n" + "".join(f"  {name}: {WARNED}\n" for name in rules),
    }
    return load_site(write_files(folder, files))


def judged(survey, site, words):
    (judgement,) = survey.judge([it for it in possible_edits(site) if str(it) == words], 1)[0]
    return judgement.result, judgement.rule


@pytest.fixture
def asked(monkeypatch):
    """The seconds that each rule about a train is given. It uses them all, and stays undecided."""
    seconds = []

    def outcome(_, rule, deadline):
        seconds.append(deadline.left)
        while deadline.left > 0:
            pass
        return RuleOutcome(rule.name, UNDECIDED)

    monkeypatch.setattr(RailProver, "outcome", outcome)
    return seconds


def test_a_rule_about_a_train_notices_a_lost_approach(tmp_path):
    site = crossing(tmp_path)
    assert judged(MutationSurvey(site, 1, 2), site, "`west_tr AND` dropped") == ("caught", "warned")


def test_a_site_that_already_violates_a_rule_about_a_train_is_refused(tmp_path):
    with pytest.raises(InputError, match="warned is violated"):
        MutationSurvey(crossing(tmp_path, "road_xr := island_tr;"), 1, 2)


def test_a_run_that_breaks_the_rule_with_no_change_made_does_not_count(tmp_path):
    site = crossing(tmp_path, "road_xr := island_tr;")
    assert world.violated_field_rule(site, ["warned"], 2, load_suite(site, ())) is None


def test_a_rule_about_a_train_is_asked_only_if_the_change_can_reach_it(tmp_path, asked):
    site = crossing(tmp_path)
    survey = MutationSurvey(site, 1, 0.05)
    asked.clear()
    assert (judged(survey, site, "`NOT` dropped"), asked) == (("unnoticed", None), [])
    assert (judged(survey, site, "`west_tr AND` dropped"), len(asked)) == (("unnoticed", None), 1)


def test_the_rules_about_trains_share_one_time(tmp_path, asked):
    names = [f"warned_{n}" for n in range(6)]
    assert world.violated_field_rule(crossing(tmp_path, rules=names), names, 0.1) is None
    assert len(asked) > 1 and sum(asked) <= 0.1


def test_a_prover_that_overruns_its_time_is_stopped(tmp_path, monkeypatch):
    def outcome(*_):
        while True:
            pass

    monkeypatch.setattr(RailProver, "outcome", outcome)
    monkeypatch.setattr(world, "_GRACE_SECONDS", 0.02)
    assert world.violated_field_rule(crossing(tmp_path), ["warned"], 0.02) is None


def test_a_rule_that_names_the_plant_notices_a_change(tmp_path):
    files = {
        "site.yaml": "{format: 1, logic: [main.st], plant: [plant.st], io_map: io_map.yaml}",
        "io_map.yaml": """
            format: 1
            devices:
              rack: {protocol: modbus-tcp, host: 127.0.0.1}
            inputs:
              start: {device: rack, discrete_input: 0}
              full: {device: rack, discrete_input: 1}
            outputs:
              pump: {device: rack, coil: 0}
            """,
        "main.st": "PROGRAM main pump := start AND NOT full; END_PROGRAM",
        "plant.st": """
            PROGRAM tank VAR level : INT; END_VAR
              IF pump THEN level := level + 1; END_IF;
              full := level >= 3;
            END_PROGRAM
            """,
        "rules.yaml": "{format: 1, rules: {no_spill: {always: tank.level <= 4}}}",
    }
    site = load_site(write_files(tmp_path, files))
    assert judged(MutationSurvey(site, 1, 2), site, "`AND NOT full` dropped") == ("caught", "no_spill")
