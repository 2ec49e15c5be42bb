"""Rules about trains are proved of right logic, and violated by a simulated train where it is wrong."""

import shutil

import pytest

from tests.rail.proof.layouts import BRIDGE, CROSSING, decided, edited, outcome_of
from tests.rail.rules.sites import NO_APPROACH_LOCKING, NO_APPROACHES, NO_SIGNAL_LOCK, NO_TIME_LOCKING, copied
from tests.sim.sites import write_site
from tests.support import ROOT, wayside
from wayside.proof.solver import Deadline
from wayside.rail.proof import prover, train_model
from wayside.site import load_site

slow = pytest.mark.slow


def case(name, files, *edits, marks=()):
    return pytest.param(files, edits, id=name, marks=marks)


def train(keys):
    return "train: {", f"train: {{{keys}, "


NO_LOSS = train("loss_of_shunt: 0s")
GAP = ("[-905m, -20m]", "[-905m, -60m]")
CUT_OUT = ("clear.Q;", "clear.Q OR key;")
#: The crossing gives up on a train that has been on the approach for 200 s.
TIME_OUT = (
    ("clear : TON", "clear, stood : TON"),
    ("elm_xr := clear.Q", "stood(IN := NOT clear.Q, PT := T#200s); elm_xr := clear.Q OR stood.Q"),
)

RIGHT = [
    case("a late shunt leaves 25 s", CROSSING),
    case("with none there are 30 s", CROSSING, NO_LOSS, ("24.8s", "29.8s"), marks=slow),
    case("half the speed gives 55 s", CROSSING, ("108km/h", "54km/h"), ("24.8s", "54.8s"), marks=slow),
    case("a key that nobody turns", CROSSING, CUT_OUT, ("24.8s", "24.8s, assume: NOT key"), marks=slow),
    case("a gap that it soon crosses", CROSSING, GAP, NO_LOSS, train("slowest: 40km/h"), marks=slow),
    case("a time lock", BRIDGE),
    case("a signal near the end of the track", BRIDGE, ("[-2000ft", "[-300ft"), marks=slow),
    case("better brakes need less", BRIDGE, ("T#30s", "T#16s"), train("brake: 3mph/s"), marks=slow),
]
WRONG = [
    case("a late shunt does not leave more", CROSSING, ("24.8s", "25.2s")),
    case("nor does a prompt one", CROSSING, NO_LOSS, ("24.8s", "30.2s")),
    case("a higher speed", CROSSING, ("108km/h", "110km/h")),
    case("a shorter approach", CROSSING, ("-905m", "-890m")),
    case("no hold over a loss of shunt", CROSSING, ("T#5.5s", "T#4.5s")),
    case("a key that anybody may turn", CROSSING, CUT_OUT),
    case("a slow train outlasts a time-out", CROSSING, *TIME_OUT),
    case("a gap that it may linger in", CROSSING, GAP, NO_LOSS, train("slowest: 10km/h"), marks=slow),
    case("a short time lock", BRIDGE, ("T#30s", "T#3s"), marks=slow),
    case("a span that ignores its circuit", BRIDGE, ("boat AND clear.Q AND", "boat AND"), marks=slow),
]


@pytest.mark.parametrize(("files", "edits"), RIGHT)
def test_right_logic_is_proved(tmp_path, files, edits):
    outcome = decided(tmp_path, files, *edits)
    assert (outcome.result, outcome.covered) == ("proved", ("for trains going east on main",))


@pytest.mark.parametrize(("files", "edits"), WRONG)
def test_wrong_logic_is_violated(tmp_path, files, edits):
    assert decided(tmp_path, files, *edits).result == "violated"


@pytest.mark.parametrize(("files", "edits"), [pytest.param(*it.values, id=it.id, marks=slow) for it in WRONG])
def test_the_search_does_not_prove_it_even_if_no_trial_has_broken_it(tmp_path, files, edits):
    site = load_site(write_site(tmp_path, edited(files, *edits)))
    (rule,) = site.field_rules
    (way,) = rule.ways(site.layout)
    attempt = prover._TrainAttempt(prover.RailProver(site), rule, [way])
    assert not attempt._never(way, Deadline(20), breaks=True)


def test_a_proof_says_what_it_assumes_of_the_train(tmp_path):
    said = decided(tmp_path, CROSSING, train("steady: true, loss_of_shunt: 2s")).assumptions
    assert "it keeps one speed, from 16.1 km/h up to the speed limit" in said
    assert any("one loss of shunt of up to 2s" in words for words in said)


@pytest.mark.parametrize(
    "edit", [("home := seated", "home := FALSE AND seated"), ("then:", "assume: bridge_tr, then:")]
)
def test_a_rule_about_a_place_that_no_train_reaches_is_not_proved(tmp_path, edit):
    outcome = decided(tmp_path, BRIDGE, edit)
    assert outcome.result == "undecided"
    assert "no simulated train got to span" in outcome.reason


def test_a_model_that_allows_no_train_proves_nothing(tmp_path, monkeypatch):
    monkeypatch.setattr(train_model._Modeller, "_signals", lambda self: [train_model.no(self.past[-5])])
    outcome = decided(tmp_path, CROSSING)
    assert (outcome.result, outcome.reason.startswith("the model does not allow")) == ("undecided", True)


def test_a_rule_is_not_proved_of_logic_that_can_fault(tmp_path):
    faulty = ("END_VAR", "n : INT; END_VAR n := 1 / BOOL_TO_INT(NOT key);")
    assert decided(tmp_path, CROSSING, faulty).result != "proved"


def with_own_rules(folder, name, *edits):
    site = copied(folder, name, "", *edits)
    shutil.copy(ROOT / "config" / name / "rules.yaml", site)
    return site


@pytest.mark.parametrize(
    ("name", "edits", "rule"),
    [
        ("jackson", [NO_APPROACHES], "wb_least_warning"),
        pytest.param("demopolis", [NO_SIGNAL_LOCK], "span_seated_for_trains", marks=slow),
        pytest.param("joliet", [NO_APPROACH_LOCKING], "derail_7_closed", marks=slow),
        pytest.param("joliet", [NO_TIME_LOCKING], "derail_8_closed", marks=slow),
    ],
)
def test_a_shipped_site_without_its_protection_violates_its_own_rule(tmp_path, name, edits, rule):
    assert outcome_of(load_site(with_own_rules(tmp_path, name, *edits)), rule).result == "violated"


@slow
def test_sim_repeats_the_scenario_that_prove_saves(tmp_path):
    site = with_own_rules(tmp_path, "jackson", NO_APPROACHES)
    proof = wayside("prove", site, "--rule", "eb_least_warning", "--out", tmp_path / "out")
    assert (proof.returncode, "violated   eb_least_warning" in proof.stdout) == (1, True)
    played = wayside("sim", site, tmp_path / "out/eb_least_warning.yaml")
    assert (played.returncode, "rule eb_least_warning is broken" in played.stdout) == (1, True)


def test_no_train_is_tried_once_the_time_is_up(tmp_path, monkeypatch):
    monkeypatch.delattr(prover, "run_trial")
    site = load_site(copied(tmp_path, "jackson", "warned: {train: {at: us127}, then: NOT us127_xr}"))
    found = prover.RailProver(site).outcome(site.field_rules[0], Deadline(0))
    assert (found.result, found.reason) == ("undecided", "out of time")
