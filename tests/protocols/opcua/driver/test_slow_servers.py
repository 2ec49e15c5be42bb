"""OPC UA servers that are slow, that lag, or that fail some requests."""

import asyncio

import pytest
from asyncua import ua
from asyncua.common.utils import ServiceError

from tests.protocols.opcua.driver.sites import make, site, watched
from tests.protocols.opcua.driver.tower import T
from tests.protocols.rig import Scanner, io_map
from wayside.protocols.field import FieldIO
from wayside.protocols.readings import InputQuality
from wayside.text.durations import SECOND

pytestmark = [
    pytest.mark.asyncio(loop_scope="module"),
    pytest.mark.usefixtures("in_process"),
    pytest.mark.xdist_group("opcua slow servers"),
]


def values_asked(request):
    return {it.NodeId.Identifier for it in request.NodesToRead if it.AttributeId == ua.AttributeIds.Value}


def subscriptions(tower):
    return set(tower.server.iserver.subscription_service.subscriptions)


async def test_an_array_that_reads_as_it_was_does_not_undo_our_last_write(tower, service):
    written = []

    async def write(_ask, request):
        written.append(request.NodesToWrite[0].Value.Value.Value)
        return [ua.StatusCode()]

    await make(tower, "gate", [True, False, True])
    service("write", write)
    outputs = [f"gate_{n} index: {n}, refresh: false" for n in (0, 1)]
    async with Scanner(site(tower, outputs=outputs)) as plc:
        plc.outputs["gate_1"] = True
        await plc.until(lambda: any(cells[1] for cells in written))
    assert [cells for cells in written if cells[0] or not cells[2]] == []
    assert written[-1] == [False, False, True]


async def test_a_pulse_that_no_read_shows_reaches_the_logic_once(tower, service):
    async def read(ask, request):
        results = await ask()
        return [ua.DataValue(False) if "Stop" in values_asked(request) else it for it in results]

    service("read", read)
    earlier = subscriptions(tower)
    async with Scanner(site(tower, ["Stop"], stale_after="1min")) as plc:
        await plc.until(lambda: plc.seen["tower_ok"] and watched(tower, earlier))
        service("read", slowly(0.1))
        await plc.scan_for(0.3)
        await tower.set("Stop", True)
        await plc.until(stop=True)
        await tower.set("Stop", False)
        await plc.until(stop=False)
        await plc.scan_for(0.3)
    assert [value for name, value in plc.history if name == "stop"] == [True, False]


def slowly(seconds):
    async def serve(ask, _request):
        await asyncio.sleep(seconds)
        return await ask()

    return serve


async def test_a_node_that_fails_every_read_costs_no_other_input_or_safe_value(tower, service):
    async def read(ask, request):
        if values_asked(request) & {"Level", "Lamp"}:
            raise ServiceError(ua.StatusCodes.BadInternalError)
        return await ask()

    service("read", read)
    await tower.set("Stop", True)
    async with Scanner(site(tower, ["Level type: REAL", "Stop"], ["Lamp", "Speed type: INT"])) as plc:
        plc.outputs |= {"lamp": True, "speed": 5}
        await plc.until(lambda: plc.seen["stop"] and tower.get("Lamp").Value and len(plc.notices) == 2)
        assert plc.quality["level"] is InputQuality.STALE
    assert sorted(notice.split()[7] for notice in plc.notices) == ["lamp,", "level,"]
    assert (tower.get("Lamp").Value, tower.get("Speed").Value, plc.unconfirmed) == (False, 0, {})


async def test_safe_values_reach_a_server_that_refuses_every_read(tower, service):
    async def read(_ask, _request):
        raise ServiceError(ua.StatusCodes.BadResourceUnavailable)

    await tower.set("Lamp", True)
    await tower.set("Speed", 5)
    service("read", read)
    field = FieldIO(io_map(site(tower, outputs=["Lamp", "Speed type: INT"])), SECOND)
    assert await field.stop(20) == {}
    assert (tower.get("Lamp").Value, tower.get("Speed")) == (False, ua.Variant(0, T.Int16))


async def test_a_subscription_keeps_inputs_good_while_reads_cannot_and_only_while_it_is_heard(tower, service):
    async def read(ask, request):
        if len(request.NodesToRead) > 1:
            raise ServiceError(ua.StatusCodes.BadTooManyOperations)
        return await slowly(0.05)(ask, request)

    names = [f"far{n}" for n in range(24)]
    for name in names:
        await make(tower, name, True)
    service("read", read)
    async with Scanner(site(tower, names, stale_after="1s")) as plc:
        await plc.until(tower_ok=True)
        assert "its subscription is trusted" in plc.notices[0]
        tower.cut = True
        assert await plc.until(lambda: not any(plc.seen.values())) <= 1.1
        tower.cut = False


async def test_a_server_that_needs_pauses_is_polled(tower):
    earlier = subscriptions(tower)
    async with Scanner(site(tower, ["Stop"], keys="security: none, request_pause: 10ms")) as plc:
        for value in (True, False, True):
            await tower.set("Stop", value)
            await plc.until(stop=value, tower_ok=True)
        assert subscriptions(tower) <= earlier


async def test_a_slow_reply_leaves_no_session_behind(tower, service):
    delays, sessions = [], tower.server.iserver._external_sessions

    async def read(ask, request):
        return await slowly(delays.pop() if delays else 0)(ask, request)

    service("read", read)
    others = set(sessions)
    async with Scanner(site(tower, ["Stop"], keys="security: none, timeout: 500ms")) as plc:
        await plc.until(tower_ok=True)
        first = sessions.keys() - others
        delays.append(0.52)
        await plc.until(lambda: sessions.keys() - others - first)
        assert first.isdisjoint(sessions)
