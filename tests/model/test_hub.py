import asyncio

import pytest

from tests.service.rig import ENGINEER, Rig
from tests.service.tank import edit
from wayside.model.requests import Refused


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
