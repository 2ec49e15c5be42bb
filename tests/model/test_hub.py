import asyncio

import pytest

from tests.service.rig import ENGINEER, OPERATOR, Rig
from tests.service.tank import edit
from wayside.model.requests import Refused
from wayside.model.status import Quality


async def test_client_that_comes_before_the_first_scan_waits_for_it(tank, tmp_path, patient_hub):
    rig = Rig(tank, tmp_path)
    waiting = asyncio.create_task(rig.hub.first_report())
    await asyncio.sleep(0)
    assert not (waiting.done() or rig.hub.live)
    rig.scan()
    await asyncio.wait_for(waiting, 30)
    assert rig.hub.live


async def test_heartbeat_cannot_be_forced(tank, tmp_path):
    edit(tank / "map.yaml", "outputs:\n", "outputs:\n  alive: {device: rack, coil: 9, heartbeat: 250ms}\n")
    with pytest.raises(Refused, match="`alive` is a heartbeat"):
        await Rig(tank, tmp_path).hub.force("alive", True, ENGINEER)


async def test_force_that_hides_a_block_variable_is_what_clients_see(rig):
    await rig.hub.force("main.share", 5, ENGINEER)
    rig.advance(0.2)
    assert rig.hub.values[rig.hub.slot("main.share")] == 5
    await rig.hub.unforce("main.share", ENGINEER)
    assert rig.hub.values[rig.hub.slot("main.share")] == 100


COMPUTED = ("pump", "running", "starts", "main.share", "main.delay.q")
GIVEN = ("low", "rack_ok", "level", "main.whole")


def qualities(rig, names):
    return {rig.hub.quality(rig.hub.slot(name)) for name in names}


def announced(rig, name):
    """A list that gets the variable's value and quality at each announcement."""
    hub, heard = rig.hub, []
    hub.changes.subscribe(
        lambda slots: hub.slot(name) in slots and heard.append(hub.value(hub.slot(name))[:2])
    )
    return heard


async def test_what_the_logic_computes_is_halted_from_a_fault_to_its_reset(rig, tank):
    rig.set("low", True)
    running, share = announced(rig, "running"), announced(rig, "main.share")
    await rig.hub.command("divisor", 0, OPERATOR)
    assert (qualities(rig, COMPUTED), qualities(rig, GIVEN)) == ({Quality.HALTED}, {Quality.GOOD})

    await rig.hub.reset_fault(ENGINEER)  # The fault comes straight back.
    edit(tank / "main.st", "    presses, share : INT;", "    added, presses, share : INT;")
    await rig.hub.reload(ENGINEER)
    assert qualities(rig, (*COMPUTED, "main.added")) == {Quality.HALTED}
    assert {quality for _, quality in running + share} == {Quality.HALTED}

    await rig.hub.command("divisor", 4, OPERATOR)
    await rig.hub.reset_fault(ENGINEER)
    assert qualities(rig, (*COMPUTED, *GIVEN, "main.added")) == {Quality.GOOD}
    assert [value for value, quality in running if quality is Quality.GOOD] == [True]
    assert [value for value, quality in share if quality is Quality.GOOD] == [25]


async def test_a_force_does_not_make_a_halted_value_good(rig):
    for name, value in (("pump", True), ("starts", 3), ("low", True), ("divisor", 0)):
        await rig.hub.force(name, value, ENGINEER)
    assert qualities(rig, ("pump", "starts")) == {Quality.HALTED}
    assert qualities(rig, ("low", "divisor")) == {Quality.FORCED}


async def test_a_fault_halts_values_though_its_status_is_dropped(rig, monkeypatch):
    monkeypatch.setattr("wayside.service.scan.outbox.Outbox.keeping_up", False)
    await rig.hub.command("divisor", 0, OPERATOR)
    assert (rig.hub.status.fault, qualities(rig, COMPUTED)) == (None, {Quality.HALTED})


def test_a_fault_that_falls_in_a_gap_halts_values(tank, tmp_path):
    rig = Rig(tank, tmp_path, limit=100_000)
    rig.scan()
    running, rig.stalled = announced(rig, "running"), True
    rig.backlog += 10**9
    rig.set("divisor", 0)
    rig.scan()
    rig.backlog -= 10**9
    rig.stalled = False
    rig.scan()
    assert running == [(False, Quality.HALTED)]


def test_values_are_halted_from_the_beginning_of_a_stop(rig):
    running, share = announced(rig, "running"), announced(rig, "main.share")
    assert qualities(rig, ["rack_ok"]) == {Quality.GOOD}
    rig.cycle.halt()
    rig._deliver()
    assert (running, share) == ([(True, Quality.HALTED)], [(100, Quality.HALTED)])
    assert qualities(rig, ["rack_ok"]) == {Quality.HALTED}
    assert qualities(rig, ["divisor"]) == {Quality.GOOD}
    rig.stop()
    assert len(running) == len(share) == 1
