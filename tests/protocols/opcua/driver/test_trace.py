"""The trace of an OPC UA device, and its counts of errors."""

import json
import random

import pytest
from asyncua import ua
from asyncua.ua.ua_binary import struct_to_binary

from tests.protocols.following import following, past, values
from tests.protocols.opcua.driver.sites import site
from tests.protocols.rig import BRIEFLY, Scanner, io_map
from tests.support import until
from wayside.model.wire import REPLY, REQUEST, WireEvent
from wayside.protocols.driver import Wiring
from wayside.protocols.opcua.decoder import OpcUaDecoder
from wayside.protocols.opcua.driver.tap import _without_secrets

pytestmark = pytest.mark.asyncio(loop_scope="module")


async def test_calls_are_shown_with_their_nodes_tags_values_and_statuses(tower, in_process):
    text = site(tower, ["Level type: REAL, scale: 2", "Many type: INT, index: 1"], ["Speed type: INT"])
    async with Scanner(text.replace("ns=2;s=Level", "nsu=urn:tower;s=Level")) as plc:
        await plc.until(tower_ok=True)
        async with following(plc, "tower") as events:
            plc.outputs["speed"] = 0x1234
            await tower.set("Level", 4.0)
            write = await events.find(event="request", service="Write")
            written = await events.find(event="reply", service="Write")
            read = await events.find("Good, 2 nodes", service="Read", tags=tags(level=8.0, many=2))
            await events.find(service="Publish", tags=tags(level=8.0))
    assert (values(write), write["details"]) == ({"speed": 0x1234}, ["ns=2;s=Speed = 4660 (Int16)"])
    assert b"Speed" in bytes.fromhex(write["hex"]) and "04 34 12" in write["hex"]
    assert written["details"] == ["ns=2;s=Speed: Good"] and 0 < written["reply_time"] < 5
    assert read["details"][0] == "ns=2;s=Level = 4.0 (Float): Good"


def tags(**shown):
    return [{"name": name, "value": value, "text": str(value)} for name, value in shown.items()]


async def test_a_login_shows_no_password_and_no_call_shows_the_token(tower, in_process, monkeypatch):
    monkeypatch.setenv("TOWER_PASSWORD", "s3cr\u00e9t ")
    keys = "security: none, insecure: true, user: plc, password_env: TOWER_PASSWORD"
    plc = Scanner(site(tower, ["Stop"], keys=keys))
    async with following(plc, "tower") as events, plc:
        await plc.until(tower_ok=True)
        read = await events.find(event="request", service="Read")
    assert events[0]["text"] == "connected"
    # A request has only its type, and a reply its header too.
    sizes = [len(it["hex"].split()) for it in events if "Session" in it["text"] or "Channel" in it["text"]]
    assert sizes[:6] == [4, 28] * 3
    assert read["hex"].startswith("01 00 77 02 00 00")
    assert "s3cr" not in json.dumps(events) and b"s3cr".hex(" ") not in json.dumps(events)


async def test_errors_are_counted_by_kind_and_kept_with_their_calls(tower, in_process):
    await tower.set("Stop", False, ua.StatusCodes.BadSensorFailure)
    text = site(tower, ["Stop"], ["Lamp"], stale_after="500ms", keys="security: none, timeout: 200ms")
    async with Scanner(text, stop_seconds=BRIEFLY) as plc:

        async def counted(kind):
            await until(lambda: kind in plc.field.health()["tower"].error_counts)

        await counted("bad_value")
        tower.hang_up()
        await counted("connection_closed")
        await plc.until(lambda: not plc.field.health()["tower"].error)
        tower.cut = True
        await counted("timeout")
        kept = await past(plc, "tower")
    assert "ns=2;s=Stop: BadSensorFailure" in [line for event in kept for line in event["details"]]
    timeout = next(n for n, event in enumerate(kept) if event["error"] == "timeout")
    assert (kept[timeout - 1]["event"], kept[timeout]["text"]) == ("request", "no reply in time")


async def test_a_refused_write_is_counted_and_kept(tower, in_process):
    async with Scanner(site(tower, outputs=["Locked"]), stop_seconds=BRIEFLY) as plc:
        await until(lambda: "write_refused" in plc.field.health()["tower"].error_counts)
        request, reply, error, *_ = await past(plc, "tower", tags=["locked"])
    assert (values(request), reply["nodes"][0]["status"]) == ({"locked": False}, "BadUserAccessDenied")
    assert error["error"] == "write_refused"


async def test_one_element_of_an_array_is_decoded_and_so_is_any_damaged_reply():
    mapped = io_map("""
        devices: {t: {endpoint: "opc.tcp://127.0.0.1:1", security: none}}
        outputs:
          a: {device: t, node: "ns=2;s=A", index: 3, type: INT}
          b: {device: t, node: "ns=2;s=A", index: 1, type: INT}
    """)
    decoder = OpcUaDecoder(Wiring("t", mapped.devices["t"], [], [*mapped.outputs.values()]))
    write, seven = ua.WriteRequest(), ua.DataValue(ua.Variant([7], ua.VariantType.Int16))
    write.Parameters.NodesToWrite = [ua.WriteValue(ua.NodeId("A", 2), ua.AttributeIds.Value, "3", seven)]
    asked = struct_to_binary(write)
    decoded = decoder.decode(WireEvent(1, REQUEST, asked, "", "", 1, asked, ()))
    assert [(it.point.name, it.value) for it in decoded.tags] == [("a", 7)]
    good, dice = struct_to_binary(ua.WriteResponse(Results=[ua.StatusCode()])), random.Random(1)
    for _ in range(3000):
        damaged = bytearray(good)
        damaged[dice.randrange(len(good))] = dice.randrange(256)
        data = _without_secrets(bytes(damaged[: dice.randrange(len(good) + 8)]))
        assert decoder.decode(WireEvent(2, REPLY, data, "", "", 1, asked, ())).summary.startswith("Write")
