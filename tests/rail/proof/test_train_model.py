"""The model of a train allows whatever a simulated train does, if the rule's assumptions describe it.

A run that the model refused would be one that a proof leaves out without saying so.
"""

from dataclasses import replace
from random import Random

import pytest

from tests.rail.proof.layouts import BRIDGE, CROSSING, edited
from tests.rail.rules.sites import site_with
from tests.sim.sites import write_site
from wayside.rail.proof.prover import RailProver
from wayside.rail.proof.replay import ModelReplay
from wayside.rail.proof.trial_runs import run_trial
from wayside.rail.proof.trials import TrialMaker
from wayside.site import load_site


def followed(prover, rule, way, trial):
    replay = ModelReplay(prover.site, rule, way)
    return run_trial(prover.suite, rule, way, trial, replay.watch), replay


def trials_of(prover, rule, way, count, seed):
    maker = TrialMaker(prover.layout, rule, way, prover.buttons(rule), Random(seed))
    plain = next(it for it in maker.plain() if run_trial(prover.suite, rule, way, it).came)
    return [plain, *maker.taken_away(plain), *(maker.awkward(plain) for _ in range(count))]


def assert_all_are_allowed(site, count, seed=1):
    prover, (rule,) = RailProver(site), site.field_rules
    for way in rule.ways(site.layout):
        came = 0
        for trial in trials_of(prover, rule, way, count, seed):
            result, replay = followed(prover, rule, way, trial)
            came += result.came
            assert not result.came or (replay.refused_at, replay.arrived) == (None, True), trial.text()
        assert came > count / 3


@pytest.mark.parametrize(
    ("files", "keys"),
    [
        (CROSSING, ""),
        (CROSSING, "slowest: 50km/h, loss_of_shunt: 1.25s, "),
        (edited(CROSSING, ("-905m, -20m", "-905m, -60m")), "slowest: 40km/h, "),
        (BRIDGE, ""),
        (BRIDGE, "brake: 3mph/s, "),
    ],
)
def test_on_a_small_layout(tmp_path, files, keys):
    files = edited(files, ("train: {", "train: {" + keys))
    assert_all_are_allowed(load_site(write_site(tmp_path, files)), 15)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "place"),
    [
        ("jackson", "us127, track: eb"),
        ("demopolis", "span"),
        ("joliet", "span"),
        ("joliet", "switch_11, direction: south"),
    ],
)
def test_at_a_shipped_site(tmp_path, name, place):
    assert_all_are_allowed(site_with(tmp_path, name, f"r: {{train: {{at: {place}}}, then: 1 = 1}}"), 5)


@pytest.mark.parametrize(
    ("train", "steps"),
    [
        ({"speed": "110km/h"}, ()),
        ({}, ({"at": "35s", "fault": {"loss_of_shunt": "approach_tr"}, "for": "5.3s"},)),
        ({}, ({"at": "35s", "fault": {"failed_circuit": "island_tr"}, "for": "1s"},)),
    ],
)
def test_it_refuses_a_train_that_the_assumptions_leave_out(tmp_path, train, steps):
    site = load_site(write_site(tmp_path, CROSSING))
    prover, (rule,) = RailProver(site), site.field_rules
    (way,) = rule.ways(site.layout)
    (plain,) = trials_of(prover, rule, way, 0, 0)
    result, replay = followed(prover, rule, way, replace(plain, train=plain.train | train, steps=steps))
    assert not result.came and replay.refused_at is not None
