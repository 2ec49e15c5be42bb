"""A proof never rests on what an analogue approach reads. The simulator treats one as a track circuit."""

import pytest

from tests.rail.proof.layouts import CROSSING, decided, edited
from tests.sim.sites import kinds, play, write_site
from wayside.proof.solver import Deadline, Solver
from wayside.rail.proof import prover
from wayside.rail.proof.trials import TrialMaker
from wayside.site import load_site

READING = "ez: {device: rack, input_register: 0, type: REAL, encoding: float32, safe: 120}"
#: The warning starts at an EZ of 99, which is 29.7 s before a train, less a loss of shunt.
ANALOGUE = edited(
    CROSSING,
    ("approach_tr: {device: rack, discrete_input: 0}", READING),
    ("approach_tr AND", "ez > 99.0 AND ez < 110.0 AND"),
    ("{approach_tr: [-905m, -20m], ", "{"),
    (
        "            circuits:",
        "            approaches: {ez: {far: -905m, near: -20m}}\n            circuits:",
    ),
    ("24.8s", "20s"),
)
ON_THE_ROAD = (
    "train: {at: elm}, after: NOT elm_xr, for: 20s",
    "train: {at: elm, loss_of_shunt: 0s}, then: NOT elm_xr",
)


def test_a_rule_that_needs_no_reading_is_proved_with_no_work_on_reals(tmp_path, monkeypatch):
    sent, send = [], Solver.send
    monkeypatch.setattr(Solver, "send", lambda self, text: sent.append(text) or send(self, text))
    outcome = decided(tmp_path, ANALOGUE, ON_THE_ROAD)
    assert outcome.result == "proved" and sent and not any("(fp.gt" in text for text in sent)
    assert outcome.covered == ("for trains going east on main, whatever the analogue approaches read",)


@pytest.mark.slow
def test_a_rule_that_needs_a_reading_is_undecided_and_says_why(tmp_path):
    outcome = decided(tmp_path, ANALOGUE, timeout=0.5)
    assert outcome.result == "undecided" and "analogue approach to read anything" in outcome.reason


@pytest.mark.parametrize("test", ["ez < 110.0", "ez < 90.0", "ez > 10.0", "ez <> 120.0", "ez <> 100.0"])
def test_no_reading_is_taken_for_granted(tmp_path, test):
    site = load_site(write_site(tmp_path, edited(ANALOGUE, ("ez > 99.0 AND ez < 110.0", test))))
    (rule,) = site.field_rules
    (way,) = rule.ways(site.layout)
    assert not prover._TrainAttempt(prover.RailProver(site), rule, [way])._never(
        way, Deadline(20), breaks=True
    )


def test_a_trial_may_lose_its_shunt_on_an_approach(tmp_path):
    site = load_site(write_site(tmp_path, ANALOGUE))
    (rule,) = site.field_rules
    maker = TrialMaker(site.layout, rule, *rule.ways(site.layout), {})
    assert any("loss_of_shunt: ez" in maker.awkward(*maker.plain()).text() for _ in range(20))


@pytest.mark.parametrize(
    ("step", "judged"),
    [
        ("fault: {loss_of_shunt: ez}, for: 5s", True),
        ("fault: {loss_of_shunt: ez}, for: 6s", False),
        ("fault: {false_shunt: ez}, for: 1s", False),
        ("fault: {stuck: ez}, for: 1s", False),
        ("set: {ez: 100}", False),
    ],
)
def test_the_simulator_judges_a_rule_only_while_the_approach_is_sound(tmp_path, step, judged):
    scenario = f"trains: {{a: {{track: main, direction: east}}}}\nsteps: [{{at: 2s, {step}}}]"
    assert ("r" in kinds(play(tmp_path, edited(ANALOGUE, ("20s", "40s")), scenario))) == judged
