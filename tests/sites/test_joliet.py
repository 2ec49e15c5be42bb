"""Joliet under random levers, traffic and faults, and restarted in every phase. The rules are judged too."""

import itertools
from random import Random

import pytest

from tests.sites.bridge_runs import Gremlin, brief_fault, send, start, wait
from tests.support import seeds
from wayside.text.durations import HOUR, SECOND

SIGNALS = (1, 2, 14, 15, 16)
SWITCHES = (6, 7, 8, 10, 11, 12)
LEVERS = (*SIGNALS, *SWITCHES, 9)
#: The locking, stated apart from the logic. Each route is the levers that it needs, with True for reversed.
BRIDGE = {6: True, 8: True, 9: True, 10: True}
PLANT = {10: False, 11: True}
ROUTES = {
    1: [{6: False, 7: True, 9: True, 10: True}],
    2: [BRIDGE],
    14: [PLANT],
    15: [BRIDGE | {12: False}, PLANT | {12: False}],
    16: [BRIDGE | {12: True}, PLANT | {12: True}],
}
ARRIVALS = [
    ("southward", "south"),
    ("northward_north", "south"),
    ("plant", "south"),
    ("southward", "north"),
    ("northward_south", "north"),
]


def frame(sim):
    return {lever: sim.get(f"lever_{lever}") for lever in LEVERS}


def route_of(signal, levers):
    return next((route for route in ROUTES[signal] if route.items() <= levers.items()), None)


def is_lawful(levers):
    given = [signal for signal in SIGNALS if levers[signal]]
    protected = not (levers[7] or levers[8] or levers[10])
    return len(given) <= 1 and all(route_of(s, levers) for s in given) and (levers[9] or protected)


def any_clear(sim):
    return any(sim.get(f"signal_{signal}_proceed") for signal in SIGNALS)


def any_moving(sim):
    return any(sim.get(f"switch_{n}_to_normal") or sim.get(f"switch_{n}_to_reverse") for n in SWITCHES)


def move(sim, lever, reverse, seconds=0.02):
    sim.press(f"lever_{lever}_{'reverse' if reverse else 'normal'}")
    sim.run_for(round(seconds * SECOND))
    return sim.get(f"lever_{lever}") == reverse


def attend(sim):
    for attendant in sim.field.attendants:
        attendant()


def test_every_signal_needs_and_locks_exactly_the_levers_of_its_route():
    sim = start("joliet")
    sim.plant.railway.boats["span"](SECOND)
    wait(sim, 120, lambda: sim.get("rsr") and sim.get("bridge_locked"))
    assert move(sim, 9, True)
    for lies in itertools.product([False, True], repeat=len(SWITCHES)):
        assert all(move(sim, lever, lie, 4) for lever, lie in zip(SWITCHES, lies, strict=True))
        levers = frame(sim)
        for signal in SIGNALS:
            route = route_of(signal, levers)
            assert move(sim, signal, True) == sim.get(f"signal_{signal}_proceed") == bool(route)
            if route:
                assert not any(move(sim, other, True) for other in SIGNALS if other != signal)
                for lever in SWITCHES:
                    assert move(sim, lever, not levers[lever]) == (lever not in {*route, 12})
                    move(sim, lever, levers[lever])
                assert move(sim, signal, False, 31)
    assert not sim.field.failures


@pytest.mark.parametrize("seed", seeds(4))
def test_random_days_break_no_rule_and_trains_and_boats_get_through(seed):
    random, sim = Random(seed), start("joliet")
    gremlin, trains, sent = Gremlin(sim, random), sim.plant.railway.trains, []
    cleared, lifts = set(), 0
    attend(sim)

    def train():
        if not trains:
            sent.append(send(sim, *ARRIVALS[len(sent) % len(ARRIVALS)], random.choice([60, 300, 2000])))

    def meddle():
        for _ in range(random.randint(1, 8)):
            sim.press(f"lever_{random.choice(LEVERS)}_{random.choice(['normal', 'reverse'])}")
            sim.run_for(random.choice([0, SECOND // 50, SECOND]))

    def flicker():
        brief_fault(sim, ("stuck_false", f"rail_end_{random.randint(1, 4)}_seated"), SECOND // 50)

    events = {
        train: 20,
        meddle: 6,
        gremlin.lose_shunt: 40,
        gremlin.cut_link: 0.5,
        gremlin.restart: 0.5,
        flicker: 0.3,
        lambda: sim.plant.railway.boats["span"](random.randint(5, 60) * SECOND): 1,
    }
    while sim.now < 4 * HOUR:
        random.choices(list(events), list(events.values()))[0]()
        sim.run_for(random.randint(0, 10 * SECOND))
        cleared |= {signal for signal in SIGNALS if sim.get(f"signal_{signal}_proceed")}
        lifts += sim.get("all_lifted")
        assert is_lawful(frame(sim))
        assert not sim.field.failures
    assert cleared == set(SIGNALS) and lifts
    assert sum(train.gone for train in sent) >= 5


PHASES = {
    "span rising": ("rail_end_1_lifted", 2),
    "span descending": ("rail_end_1_lifted", 14),
    "span seated, lever 9 normal": ("nsr", 1),
    "switches moving": ("switch_10_to_reverse", 1),
    "signal clear": ("signal_1_proceed", 1),
    "train over the derail": ("NOT north_os_tr", 4),
    "train on the bridge": ("NOT bridge_tr", 6),
    "train over the south switches": ("NOT south_os_tr", 20),
}


@pytest.mark.parametrize("lost_shunt", [False, True])
@pytest.mark.parametrize("phase", PHASES)
def test_restart_in_any_phase_clears_no_signal_and_moves_nothing_under_a_train(phase, lost_shunt):
    sim = start("joliet")
    attend(sim)
    train = send(sim, "southward", "south", 200)
    condition, seconds = PHASES[phase]
    wait(sim, 300, lambda: sim.get(condition.removeprefix("NOT ")) != condition.startswith("NOT "))
    sim.run_for(seconds * SECOND)
    was_moving, was_free = any_moving(sim), sim.get("uv")

    sim.field.set_fault(("absent", "towerman"))
    sim.restart(warm=False)
    for tag in ("north_os_tr", "bridge_tr", "south_os_tr") if lost_shunt else ():
        brief_fault(sim, ("loss_of_shunt", tag), 5 * SECOND)

    def misbehaves():
        return any_clear(sim) or (not was_moving and (any_moving(sim) or sim.get("uv") > was_free))

    assert not sim.run_for(SECOND, misbehaves)
    # With a train in the plant or coming, the towerman tries to take the route away from it.
    for lever in (*SWITCHES, 9) * 10 if "train" in phase or "signal" in phase else ():
        if train.head < 330:
            move(sim, lever, False)
            assert not sim.run_for(SECOND // 4, misbehaves)
    assert not sim.run_for(60 * SECOND, misbehaves)

    sim.field.set_fault(("absent", "towerman"), False)
    wait(sim, 1200, lambda: train.gone)
    assert not sim.field.failures
