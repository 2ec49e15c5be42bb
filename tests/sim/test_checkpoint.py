"""A simulation that is put back goes on exactly as it would have."""

import pytest

from tests.support import ROOT
from wayside.sim.checkpoint import Checkpoints
from wayside.sim.runner import start_run
from wayside.sim.scenario import Scenario
from wayside.sim.suite import load_suite
from wayside.site import load_site
from wayside.site.layout import for_layout
from wayside.site.yaml.reader import read_yaml
from wayside.text.diagnostics import Source
from wayside.text.durations import SECOND

RUNS = {
    "jackson": """
        trains:
          a: {track: eb, direction: east, speed: 40mph, moves: [{stop: -900ft, wait: 20s}]}
          b: {track: wb, direction: west, at: 100s}
    """,
    "joliet": """
        attended: true
        trains: {a: {track: southward, direction: south, at: 30s}}
    """,
    ROOT / "runtime/wayside/site/starter": "duration: 1s",
}


def present(sim):
    return (
        sim.now,
        dict(sim.field.inputs),
        dict(sim.field.outputs),
        list(sim.field.failures),
        sim.machine.state(),
    )


@pytest.mark.parametrize("name", RUNS, ids=["jackson", "joliet", "starter"])
def test_any_checkpoint_leads_to_the_same_future_whatever_was_done_since(name):
    site = load_site(name)
    scenario = read_yaml(Source("case", RUNS[name]), for_layout(Scenario, site.layout))
    sim, script = start_run(load_suite(site, []), scenario)
    checkpoints, ways_back, seen = Checkpoints(sim, script), [], []
    for _ in range(20):
        ways_back.append(checkpoints.take())
        sim.run_for(9 * SECOND)
        seen.append(present(sim))
    assert len({repr(state[1:3]) for state in seen}) >= 3
    for number in (3, 17, 0, 9):
        ways_back[number]()
        for fault in list(sim.field.faults)[number::7]:
            sim.field.set_fault(fault)
        sim.run_for(20 * SECOND)
        sim.restart()
        sim.run_for(20 * SECOND)
        ways_back[number]()
        for expected in seen[number:]:
            sim.run_for(9 * SECOND)
            assert present(sim) == expected


def test_state_that_cannot_be_put_back_is_refused():
    with pytest.raises(TypeError, match="generator"):
        Checkpoints({"job": (n for n in range(3))}).take()
