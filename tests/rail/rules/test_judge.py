"""The simulator judges a rule about a train for just the trains and fields that it describes."""

from dataclasses import replace

import pytest

from tests.rail.rules.sites import site_with
from wayside.proof.world.scenarios import failure_in, read_scenario
from wayside.sim.checkpoint import Checkpoints
from wayside.sim.runner import start_run
from wayside.sim.suite import load_suite
from wayside.text.durations import MINUTE

# No train satisfies these, so each is broken just when it is judged.
JACKSON = """any: {train: {at: us127}, then: us127_xr AND NOT us127_xr}
  steady: {train: {at: us127, steady: true, slowest: 20mph}, then: us127_xr AND NOT us127_xr}
  westward: {train: {at: us127, track: wb}, then: us127_xr AND NOT us127_xr}"""
JOLIET = """span: {train: {at: span}, then: uv AND NOT uv}
  trailing: {train: {at: switch_6, track: northward_north}, then: uv AND NOT uv}
  through: {train: {at: switch_6, track: southward}, then: uv AND NOT uv}"""
BOTH = ["any", "steady"]
LOSS = "fault: {loss_of_shunt: eb_west_tr}"
OTHER = "}, u: {track: %s, direction: east, at: %s"


@pytest.fixture(scope="module")
def jackson(tmp_path_factory):
    return load_suite(site_with(tmp_path_factory.mktemp("site"), "jackson", JACKSON), ())


@pytest.fixture(scope="module")
def joliet(tmp_path_factory):
    return load_suite(site_with(tmp_path_factory.mktemp("site"), "joliet", JOLIET), ())


def judged(suite, text):
    sim, script = start_run(suite, read_scenario(suite, text))
    script.play()
    script.run_out()
    return [it.kind for it in sim.field.failures if it.kind in {rule.name for rule in suite.site.field_rules}]


@pytest.mark.parametrize(
    ("train", "steps", "expected"),
    [
        ("", "", BOTH),
        (", speed: 15mph", "", ["any"]),
        (", speed: 61mph", "", []),
        (", speed: 50mph, moves: [{speed: 70mph}]", "", []),
        (", moves: [{stop: -500ft, wait: 10s}]", "", ["any"]),
        (", moves: [{stop: -500ft, reverse: true}, {stop: -2000ft, reverse: true}]", "", []),
        (", from: -2000ft", "", []),
        (", from: -3000ft", "", BOTH),
        (OTHER % ("eb", "0s"), "", BOTH),  # the first train, which is alone
        (OTHER % ("wb", "4min"), "", ["westward", *BOTH]),
        ("", f"{{at: 305s, {LOSS}, for: 5s}}", BOTH),
        ("", f"{{at: 305s, {LOSS}, for: 6s}}", []),
        ("", f"{{at: 305s, {LOSS}, for: 1s}}, {{after: 1s, {LOSS}, for: 1s}}", []),
        ("", f"{{at: 5s, {LOSS}, for: 1min}}", BOTH),
        ("", "{at: 10s, fault: {failed_circuit: eb_east_tr}, for: 10s}", BOTH),
        ("", "{at: 200s, fault: {failed_circuit: eb_east_tr}, for: 10s}", []),
        ("", "{at: 305s, fault: {failed_circuit: wb_east_tr}}", BOTH),
        ("", "{at: 305s, press: barrier_reset}", BOTH),
        ("", "{at: 305s, set: {eb_west_tr: true}}", []),
        ("", "{at: 305s, set: {main.stop_traffic: true}}", []),
        ("", "{at: 305s, restart: warm}", []),
        ("", "{at: 305s, skip: 1s}", []),
        ("", "{at: 305s, fault: {outage: rack}, for: 1s}", []),
    ],
)
def test_at_a_crossing(jackson, train, steps, expected):
    text = f"trains: {{t: {{track: eb, direction: east, at: 5min{train}}}}}\nsteps: [{steps}]"
    assert sorted(judged(jackson, text)) == sorted(expected)


@pytest.mark.parametrize(("later", "is_judged"), [("2min", False), ("4min", True)])
def test_a_train_is_not_judged_soon_after_another(jackson, later, is_judged):
    first = "u: {track: eb, direction: east, speed: 65mph}"
    text = f"trains: {{{first}, t: {{track: eb, direction: east, at: {later}}}}}"
    assert bool(judged(jackson, text)) is is_judged


@pytest.mark.parametrize(
    ("track", "train", "steps", "expected"),
    [
        ("southward", "", "", ["through", "span"]),
        ("northward_north", "", "", ["trailing", "span"]),
        ("southward", ", obeys: false", "", []),
        ("southward", ", brake: 1mph/s", "", []),
        ("southward", "", "{at: 100s, fault: {jam: signal_1}}", []),
        ("southward", "", "{at: 100s, fault: {stuck_true: bridge_locked}}", []),
    ],
)
def test_at_an_interlocking(joliet, track, train, steps, expected):
    trains = f"{{t: {{track: {track}, direction: south, at: 1min{train}}}}}"
    text = f"attended: true\ntrains: {trains}\nsteps: [{steps}]"
    assert judged(joliet, text) == expected


def test_the_failure_says_where_the_train_is(jackson):
    failure = failure_in(jackson, "trains: {t: {track: wb, direction: west}}", "westward")
    assert "t is at us127 on wb, but `us127_xr AND NOT us127_xr` is false" in failure.message
    assert failure.span.line == 4


def test_a_checkpoint_puts_back_what_the_judge_knows(jackson):
    sim, _ = start_run(jackson, read_scenario(jackson, "trains: {t: {track: eb, direction: east, at: 9s}}"))
    go_back = Checkpoints(sim).take()
    sim.restart()
    sim.run_for(MINUTE)
    assert "any" not in [it.kind for it in sim.field.failures]
    for _ in range(2):
        go_back()
        sim.run_for(MINUTE)
        assert "any" in [it.kind for it in sim.field.failures]


def test_a_site_without_such_rules_has_no_judge(jackson):
    suite = replace(jackson, site=replace(jackson.site, field_rules=()))
    assert start_run(suite, read_scenario(suite, "duration: 1s"))[0].judge is None
