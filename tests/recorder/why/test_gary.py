"""Why the gates are down, where a tracker of a hundred circuits stands between the relays and the gates."""

from dataclasses import replace

import pytest

from tests.support import ROOT
from wayside.recorder.why.explain import explain
from wayside.recorder.why.schematic import with_schematic
from wayside.sim.suite import load_suite
from wayside.sim.why.reruns import stretch_at
from wayside.site import load_site
from wayside.text.durations import SECOND

pytestmark = pytest.mark.slow

STANDING = {"eb_garfield_island_tr", "eb_23_tr"}


@pytest.fixture(scope="module")
def why(tmp_path_factory):
    """A train stands on Grant's approach from the start. Another comes nearer, and the first goes."""
    site, path = load_site(ROOT / "config/gary"), tmp_path_factory.mktemp("gary") / "standing.yaml"
    healthy = ("_tr", "_clear", "_gate_up", "power_on", "_at_stop")
    up = ", ".join(f"{it}: true" for it in site.io_map.inputs if it.endswith(healthy) and it not in STANDING)
    steps = [
        f"{{set: {{{up}}}}}",
        "{at: 40s, set: {eb_25_tr: false}}",
        "{at: 45s, set: {eb_23_tr: true, eb_garfield_island_tr: true}}",
        "{at: 200s, set: {eb_25_tr: true}}",
    ]
    path.write_text(f"format: 1\nsettle: 0s\nfield: off\nduration: 10min\nsteps: [{', '.join(steps)}]\n")
    suite = load_suite(site, [path])
    suite = replace(suite, image=with_schematic(suite.image, suite.program))
    return lambda name, at: explain(stretch_at(suite, suite.cases[0].scenario, at * SECOND), name)


def circuits(answer):
    return {it["name"] for it in answer["causes"] if it["name"].endswith("_tr")}


@pytest.mark.parametrize("name", ["grant_xr", "grant_gate_hold"])
@pytest.mark.parametrize(("at", "occupied"), [(20, STANDING), (120, {"eb_25_tr"})])
def test_the_occupied_circuits_are_named_and_no_others(why, name, at, occupied):
    answer = why(name, at)
    assert (answer["value"], circuits(answer)) == (False, occupied)
    assert all(circuit in answer["summary"] for circuit in occupied)


def test_a_train_that_has_vanished_leaves_a_timer(why):
    answer = why("grant_xr", 220)
    assert circuits(answer) == {"eb_25_tr"}
    assert [(timer["left_s"], timer["preset_s"]) for timer in answer["timers"]] == [(40, 60)]


def test_gates_are_up_because_of_their_own_approaches_alone(why):
    named = circuits(why("broadway_gate_hold", 400))
    assert {"eb_45_tr", "wb_47_tr", "eb_broadway_island_tr"} <= named
    assert len(named) == 25
