"""Demopolis under random traffic and faults, and restarted in every phase. The rules are judged too."""

from random import Random

import pytest

from tests.sites.bridge_runs import Gremlin, brief_fault, send, start, wait
from tests.support import seeds
from wayside.text.durations import HOUR, SECOND

NEAR_END = {"south": "north", "north": "south"}


def green(sim):
    return sim.get("home_north_green") or sim.get("home_south_green")


def press_for_stranded_trains(sim):
    for train in sim.plant.railway.trains:
        if train.speed == 0:
            sim.press(f"crew_lower_{NEAR_END[train.plan.direction]}")


@pytest.mark.parametrize("seed", seeds(4))
def test_random_days_break_no_rule_and_trains_and_boats_get_through(seed):
    random, sim = Random(seed), start("demopolis")
    gremlin, trains, sent = Gremlin(sim, random), sim.plant.railway.trains, []
    greens = boats = 0

    def train():
        # It is single track, so a second train can only follow the first.
        if not trains:
            sent.append(send(sim, "main", random.choice(["north", "south"]), random.choice([60, 900, 4000])))
        elif len(trains) == 1 and abs(trains[0].tail) < 1500:
            sent.append(send(sim, "main", trains[0].plan.direction))

    def button(name):
        return lambda: sim.press(f"{name}_{random.choice(['north', 'south'])}")

    events = {
        train: 8,
        gremlin.lose_shunt: 40,
        gremlin.cut_link: 0.7,
        gremlin.restart: 0.5,
        button("crew_lower"): 0.5,
        button("mw_lower"): 0.5,
        button("mw_raise"): 10,
        lambda: sim.plant.railway.boats["span"](random.randint(5, 90) * SECOND): 5,
        lambda: brief_fault(sim, ("power_failure", "span"), 20 * SECOND): 0.5,
        lambda: press_for_stranded_trains(sim): 30,
    }
    while sim.now < 6 * HOUR:
        random.choices(list(events), list(events.values()))[0]()
        sim.run_for(random.randint(0, 30 * SECOND))
        greens += green(sim)
        boats += sim.get("beam_broken_lamp")
        assert not sim.field.failures
    assert greens and boats
    assert sum(train.gone for train in sent) >= 6


PHASES = {
    "at rest": (lambda sim: True, 0),
    "train on the pair": (lambda sim: sim.get("siren"), 2),
    "warning": (lambda sim: sim.get("siren"), 180),
    "descending": (lambda sim: sim.get("span_lower"), 37),
    "about to seat": (lambda sim: sim.get("span_lower"), 74),
    "signal green": (green, 5),
    "too late to stop": (green, 44),
    "train on the bridge": (lambda sim: not sim.get("bridge_tr"), 25),
    "train just clear": (lambda sim: not sim.get("bridge_tr"), 57),
    "rising": (lambda sim: sim.get("span_raise"), 37),
}


@pytest.mark.parametrize("lost_shunt", [False, True])
@pytest.mark.parametrize("phase", PHASES)
def test_restart_in_any_phase_clears_no_signal_and_lifts_nothing_under_a_train(phase, lost_shunt):
    sim = start("demopolis")
    train = send(sim, "main", "south")
    began, seconds = PHASES[phase]
    wait(sim, 900, lambda: began(sim))
    sim.run_for(seconds * SECOND)
    seated = sim.field.inputs["span_seated"]

    sim.restart(warm=False)
    if lost_shunt:
        brief_fault(sim, ("loss_of_shunt", "bridge_tr"), 5 * SECOND)
    assert not sim.run_for(119 * SECOND, lambda: green(sim) or (seated and sim.get("span_raise")))

    wait(sim, 1800, lambda: train.speed == 0 or train.gone)
    press_for_stranded_trains(sim)
    wait(sim, 1800, lambda: train.gone and sim.get("nav_green"))
    assert not sim.field.failures


@pytest.mark.parametrize("phase", ["boat under the span", "time release", "maintenance"])
def test_restart_off_the_ordinary_cycle_ends_with_the_span_up(phase):
    sim = start("demopolis")
    sim.press("mw_lower_south" if phase == "maintenance" else "crew_lower_south")
    wait(sim, 400, lambda: sim.get("span_lower"))
    if phase == "boat under the span":
        sim.run_for(40 * SECOND)
        sim.plant.railway.boats["span"](60 * SECOND)
    sim.run_for((5 if phase == "boat under the span" else 420) * SECOND)
    seated = sim.field.inputs["span_seated"]

    sim.restart(warm=False)
    assert not sim.run_for(119 * SECOND, lambda: green(sim) or (seated and sim.get("span_raise")))
    wait(sim, 80, lambda: sim.get("nav_green"))
    assert not sim.field.failures
