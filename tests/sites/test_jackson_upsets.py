"""Random trains, outages and restarts at Jackson break no rule, and never leave a barrier in the road."""

import random

import pytest

from wayside.engine.build import compile_site
from wayside.rail.layout.trains import TrainPlan
from wayside.sim.simulation import START_UP, Simulation
from wayside.site import load_site
from wayside.site.yaml.fields import MPH
from wayside.text.durations import MILLISECOND, SECOND


@pytest.fixture(scope="module")
def jackson():
    site = load_site("jackson")
    return site, compile_site(site).image


@pytest.mark.parametrize("seed", range(12))
def test_upsets_at_any_moment_cost_no_warning_and_strand_no_barrier(jackson, seed):
    chance = random.Random(seed)
    sim = Simulation(*jackson, settle=START_UP)
    sim.run_for(START_UP)
    for track in ("eb", "wb"):
        direction, speed = chance.choice(["east", "west"]), chance.uniform(20, 60) * MPH
        sim.plant.railway.send(track, TrainPlan(track=track, direction=direction, speed=speed))
        for _ in range(4):
            sim.run_for(chance.randrange(15_000) * MILLISECOND)
            lasting = chance.randrange(3000) * MILLISECOND
            if chance.random() < 0.5:
                sim.restart(down_for=lasting)
            else:
                sim.field.set_fault(("outage", "rack"))
            sim.run_for(lasting)
            sim.field.set_fault(("outage", "rack"), False)
    sim.run_for(400 * SECOND)
    # A barrier cannot rise while the controller is away, so it may be late. The lights may not be.
    assert [failure for failure in sim.field.failures if failure.kind != "late_gates"] == []
    assert len(sim.plant.passages) == 2
    assert all(sim.get(f"{side}_cam_down") and not sim.get(f"{side}_alarm") for side in ("north", "south"))
    assert sim.get("north_green")
