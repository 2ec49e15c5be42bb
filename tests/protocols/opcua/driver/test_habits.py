"""OPC UA servers with limits and whims, over real sockets."""

from collections import Counter

import pytest
from asyncua import ua
from asyncua.common.utils import ServiceError

from tests.protocols.opcua.driver.sites import make, remove, site, watched
from tests.protocols.opcua.driver.tower import T
from tests.protocols.rig import Scanner
from wayside.protocols.readings import InputQuality

pytestmark = [
    pytest.mark.asyncio(loop_scope="module"),
    pytest.mark.usefixtures("in_process"),
    pytest.mark.xdist_group("opcua habits"),
    # asyncua's server thus fails to tell a subscription that its node is deleted.
    pytest.mark.filterwarnings("ignore:coroutine 'MonitoredItemService.datachange_callback'"),
]
IDS = ua.ObjectIds


@pytest.mark.parametrize("stated", [True, False])
async def test_limits_are_kept_and_inputs_past_the_item_limit_are_polled(tower, service, stated):
    nodes = [await make(tower, f"n{n}", False) for n in range(14)]
    too_many, items = Counter(), []

    def at_most(most, name, field):
        async def limited(ask, request):
            if len(getattr(request, field)) > most:
                too_many[name] += 1
                raise ServiceError(ua.StatusCodes.BadTooManyOperations)
            results = await ask()
            if name == "create_monitored_items":
                items.extend(results)
                for result in results if len(items) > 4 else ():
                    result.StatusCode = ua.StatusCode(ua.StatusCodes.BadTooManyMonitoredItems)
                    tower.server.iserver.subscription_service.delete_monitored_items(
                        ua.DeleteMonitoredItemsParameters(request.SubscriptionId, [result.MonitoredItemId])
                    )
            return results

        service(name, limited)

    at_most(1, "read", "NodesToRead")
    at_most(3, "write", "NodesToWrite")
    at_most(2, "create_monitored_items", "ItemsToCreate")
    for name, most in (("NodesPerRead", 1), ("NodesPerWrite", 3), ("MonitoredItemsPerCall", 2)):
        node = tower.server.get_node(getattr(IDS, f"Server_ServerCapabilities_OperationLimits_Max{name}"))
        await node.write_value(most * stated, T.UInt32)
    inputs, outputs = [f"n{n}" for n in range(7)], [f"n{n}" for n in range(7, 14)]
    async with Scanner(site(tower, inputs, outputs, "1h")) as plc:
        plc.outputs = dict.fromkeys(outputs, True)
        await plc.until(lambda: plc.seen["tower_ok"] and len(items) == 7)
        assert all(tower.get(name).Value for name in outputs)
        for value in (True, False, True):
            for node in nodes[:7]:
                await node.write_value(value)
            assert await plc.until(**dict.fromkeys(inputs, value)) < 0.5
    assert not any(tower.get(name).Value for name in outputs)
    assert (bool(too_many), plc.unconfirmed) == (not stated, {})


@pytest.mark.parametrize("revised", ["sampling", "publishing", "refused"])
async def test_inputs_are_polled_if_the_subscription_would_be_slow(tower, service, revised):
    async def subscribe(ask, request):
        if revised == "refused":
            raise ServiceError(ua.StatusCodes.BadTooManySubscriptions)
        if revised == "publishing":
            request.RequestedPublishingInterval = 60_000
        return await ask()

    async def monitor(_ask, request):
        return [ua.MonitoredItemCreateResult(RevisedSamplingInterval=60_000) for _ in request.ItemsToCreate]

    service("create_subscription", subscribe)
    service("create_monitored_items", monitor)
    node = await make(tower, "level", 0, T.Int16)
    async with Scanner(site(tower, ["level type: INT"], stale_after="1h")) as plc:
        await plc.until(lambda: plc.seen["tower_ok"] and (plc.notices or revised == "refused"))
        for value in (1, 2, 3):
            await node.write_value(value, T.Int16)
            assert await plc.until(level=value) < 0.5
    assert ["only every 1m" in notice for notice in plc.notices] == [True] * (revised != "refused")


async def test_an_input_that_is_deleted_or_made_again_is_followed_in_the_same_session(tower):
    await make(tower, "level", 1, T.Int16)
    earlier = set(tower.server.iserver.subscription_service.subscriptions)
    async with Scanner(site(tower, ["level type: REAL, safe: -1"], stale_after="1s")) as plc:
        await plc.until(lambda: plc.seen["level"] == 1 and watched(tower, earlier))
        await remove(tower, "level")
        await plc.until(level=-1, tower_ok=True)
        assert plc.quality["level"] is InputQuality.BAD
        await make(tower, "level", 2.5, T.Double)
        await plc.until(level=2.5)
        await make(tower, "level", 3, T.Byte)
        assert await plc.until(level=3) < 1
    assert plc.edges("device.tower.lost") == []


async def test_a_monitored_item_that_has_fallen_silent_is_made_again(tower, service):
    made = []

    async def monitor(ask, request):
        made.append(request)
        return await ask() if len(made) > 1 else [ua.MonitoredItemCreateResult(MonitoredItemId=99)]

    service("create_monitored_items", monitor)
    node = await make(tower, "door", False)
    async with Scanner(site(tower, ["door"], stale_after="1s")) as plc:
        await plc.until(lambda: made)
        await node.write_value(True)
        assert await plc.until(door=True) < 1
        await plc.until(lambda: len(made) == 2)


async def test_an_output_that_changes_its_type_still_gets_its_values_and_its_safe_value(tower):
    await make(tower, "speed", 0, T.Int16)
    async with Scanner(site(tower, outputs=["speed type: INT, safe: 1"])) as plc:
        plc.outputs["speed"] = 12
        await plc.until(lambda: tower.get("speed").Value == 12)
        await make(tower, "speed", 0.0, T.Double)
        await plc.until(lambda: tower.get("speed") == ua.Variant(12.0, T.Double))
        await make(tower, "speed", 12, T.UInt32)
    assert (tower.get("speed"), plc.unconfirmed) == (ua.Variant(1, T.UInt32), {})


async def test_nothing_leaves_its_safe_value_until_the_others_have_reached_theirs(tower, service):
    writes, locked = [], []

    async def write(ask, request):
        writes.append({it.NodeId.Identifier: it.Value.Value.Value for it in request.NodesToWrite})
        return [ua.StatusCode(ua.StatusCodes.BadOutOfService)] * len(writes[-1]) if locked else await ask()

    for name in ("up", "down"):
        await make(tower, name, False)
    service("write", write)
    async with Scanner(site(tower, outputs=["down", "up"])) as plc:
        plc.outputs["up"] = True
        await plc.until(lambda: tower.get("up").Value)
        writes.clear()
        locked.append(True)
        plc.outputs |= {"up": False, "down": True}
        await plc.until(lambda: len(writes) >= 2)
        locked.clear()
        await plc.until(lambda: tower.get("down").Value)
        assert writes == [{"up": False}] * (len(writes) - 1) + [{"down": True}]


@pytest.mark.parametrize("ranges", [False, True])
async def test_an_element_of_an_array_is_read_and_written_alone(tower, service, ranges):
    async def read(ask, request):
        results = await ask()
        for n, asked in enumerate(request.NodesToRead):
            if asked.IndexRange:
                results[n] = ua.DataValue(
                    ua.Variant([results[n].Value.Value[int(asked.IndexRange)]], T.Int16)
                )
        return results

    async def write(_ask, request):
        items = list(tower.get("row").Value)
        for each in request.NodesToWrite:
            (items[int(each.IndexRange)],) = each.Value.Value.Value
        await node.write_value(items, T.Int16)
        return [ua.StatusCode()] * len(request.NodesToWrite)

    node = await make(tower, "row", [10, 11, 12, -32768], T.Int16)
    if ranges:
        service("read", read)
        service("write", write)
    inputs = [f"row_{n} type: INT, safe: -1, index: {n}, no_value: 0x8000" for n in (0, 3, 4)]
    async with Scanner(site(tower, inputs, [f"row_{n} type: INT, index: {n}" for n in (1, 2)])) as plc:
        plc.outputs |= {"row_1": 5, "row_2": 6}
        await plc.until(tower_ok=True, row_0=10, row_3=-1, row_4=-1)
        assert tower.get("row").Value == [10, 5, 6, -32768]
    assert tower.get("row") == ua.Variant([10, 0, 0, -32768], T.Int16)
    assert "no array with an element 4" in plc.message("point.row_4.bad")
    assert ["whole array" in notice for notice in plc.notices] == [True] * (not ranges)


@pytest.mark.parametrize("security", ["none", "sign-and-encrypt"])
async def test_a_cut_connection_takes_up_its_session_and_presses_nothing_again(
    tower, service, security, tmp_path
):
    writes = []

    async def write(ask, request):
        writes.append(request)
        return await ask()

    await make(tower, "press", False)
    service("write", write)
    sessions, subscriptions = (
        tower.server.iserver._external_sessions,
        tower.server.iserver.subscription_service,
    )
    earlier, others = set(subscriptions.subscriptions), set(sessions)
    text = site(tower, ["Stop"], ["press refresh: false"], "1min", f"security: {security}")
    async with Scanner(text, tmp_path) as plc:
        plc.outputs["press"] = True
        for cuts in range(3):
            await plc.until(lambda: plc.seen["tower_ok"] and watched(tower, earlier))
            assert (len(sessions.keys() - others), len(writes)) == (1, 1)
            assert len(subscriptions.subscriptions.keys() - earlier) == 1
            earlier_now = set(subscriptions.subscriptions)
            tower.hang_up()
            await plc.until(lambda known=earlier_now: watched(tower, known))
            assert plc.field.health()["tower"].failures == cuts + 1
        await plc.until(tower_ok=True)
    assert sessions.keys() <= others


async def test_a_command_that_clears_itself_is_pointed_out(tower, service):
    async def swallow(_ask, request):
        return [ua.StatusCode()] * len(request.NodesToWrite)

    await make(tower, "dose", False)
    service("write", swallow)
    async with Scanner(site(tower, outputs=["dose"], stale_after="400ms")) as plc:
        plc.outputs["dose"] = True
        await plc.until(lambda: plc.notices)
    assert "set `refresh: false`" in plc.notices[0]


async def test_a_point_with_its_own_poll_is_read_seldom_and_stays_good(tower, service):
    reads = Counter()

    async def read(ask, request):
        reads.update(it.NodeId.Identifier for it in request.NodesToRead)
        return await ask()

    service("read", read)
    async with Scanner(site(tower, ["Level type: REAL, poll: 1h", "Stop"], stale_after="400ms")) as plc:
        await plc.until(lambda: reads["Stop"] > 6)
    assert (reads["Level"], plc.quality["level"]) == (1, InputQuality.GOOD)


async def test_a_stop_keeps_trying_a_server_that_is_away_at_first(tower):
    await make(tower, "pump", False)
    async with Scanner(site(tower, outputs=["pump"])) as plc:
        plc.outputs["pump"] = True
        await plc.until(lambda: tower.get("pump").Value)
        tower.turn_away = 8
        tower.hang_up()
    assert (tower.turn_away, tower.get("pump").Value, plc.unconfirmed) == (0, False, {})
