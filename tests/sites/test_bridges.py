"""What must hold at both lift bridges."""

from random import Random

import pytest

from tests.sites.bridge_runs import start
from wayside.engine.machine import Machine
from wayside.lang.types import BOOL
from wayside.rail.demo.dispatcher import Dispatcher
from wayside.text.durations import HOUR, SECOND


@pytest.mark.parametrize("name", ["demopolis", "joliet"])
def test_demo_traffic_keeps_flowing(name):
    sim, said = start(name), []
    Dispatcher(sim.plant.railway, said.append).start()
    sim.run_for(HOUR)
    railway = sim.plant.railway
    assert not sim.field.failures
    assert railway.trains_sent >= 3 and len(railway.trains) <= 1
    assert any("boat" in message for message in said)


@pytest.mark.parametrize(
    ("name", "signal"), [("demopolis", "home_north_green"), ("joliet", "signal_1_proceed")]
)
def test_rules_hold_for_impossible_inputs_and_any_gaps_between_scans(name, signal):
    random, sim = Random(1), start(name)
    Dispatcher(sim.plant.railway, lambda message: None).start()
    io_map = sim.site.io_map
    tags = [tag for tag, point in (io_map.inputs | io_map.commands).items() if point.type == BOOL]
    slots = [sim.image.slot(tag) for tag in (*tags, *(f"{device}_ok" for device in io_map.devices))]
    cleared = 0
    # Chance alone seldom clears a signal, so each burst starts from a moment of real traffic.
    for _ in range(60):
        sim.run_for(random.randint(5, 20) * SECOND)
        machine, now = Machine(sim.image), 0
        machine.restore(sim.machine.state(), now)
        for slot in slots:
            machine.set(slot, sim.machine.get(slot))
        for _ in range(60):
            machine.scan(now)
            assert not machine.broken_rules() and not machine.fault
            cleared += machine.get(sim.image.slot(signal))
            for slot in random.sample(slots, random.choice([0, 1, 1, 3])):
                machine.set(slot, not machine.get(slot))
            now += random.choice([1, 1, 20, 500, 600, 12_000, 36_000]) * sim.site.period
    assert cleared
