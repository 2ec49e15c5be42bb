"""What the tests of the two lift bridges share."""

import functools

from tests.support import ROOT
from wayside.engine.build import compile_site
from wayside.rail.layout.trains import TrainPlan
from wayside.sim.simulation import Simulation
from wayside.site import load_site
from wayside.site.yaml.fields import FOOT
from wayside.text.durations import SECOND


@functools.cache
def _compiled(name):
    site = load_site(ROOT / "config" / name)
    return site, compile_site(site).image


def start(name):
    sim = Simulation(*_compiled(name))
    sim.run_for(10 * SECOND)
    return sim


def send(sim, track, direction, feet=600):
    return sim.plant.railway.send(
        f"train at {sim.now}", TrainPlan(track=track, direction=direction, length=feet * FOOT)
    )


def wait(sim, seconds, condition):
    assert condition() or sim.run_for(seconds * SECOND, condition), f"still waiting after {seconds} s"


def brief_fault(sim, fault, duration):
    if fault not in sim.field.active_faults:
        sim.field.set_fault(fault)
        sim.field.after(duration, lambda: sim.field.set_fault(fault, False))


class Gremlin:
    """Losses of shunt of up to 5 s, outages and restarts, at random."""

    def __init__(self, sim, random):
        self._sim, self._random = sim, random
        self._circuits = [tag for kind, tag in sim.field.faults if kind == "loss_of_shunt"]
        self._shunt_lost_until = dict.fromkeys(self._circuits, 0)

    def lose_shunt(self):
        sim = self._sim
        for tag in self._circuits:
            # Two losses end to end would be one of more than 5 s.
            if not sim.field.inputs[tag] and sim.now > self._shunt_lost_until[tag] + SECOND:
                duration = self._random.choice([SECOND // 10, 2 * SECOND, 5 * SECOND])
                self._shunt_lost_until[tag] = sim.now + duration
                brief_fault(sim, ("loss_of_shunt", tag), duration)

    def cut_link(self):
        device = self._random.choice(["all", *self._sim.site.io_map.devices])
        brief_fault(self._sim, ("outage", device), self._random.choice([1, 4, 30]) * SECOND)

    def restart(self):
        self._sim.restart(warm=self._random.random() < 0.5, down_for=self._random.choice([0, 3]) * SECOND)
