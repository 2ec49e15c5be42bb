"""OPC UA devices, over real sockets."""

import asyncio
import errno
import math
import os
import signal
import socket
from contextlib import suppress

import psutil
import pytest
from asyncua import ua

from tests.protocols.opcua.driver.tower import T
from tests.protocols.rig import BRIEFLY, Scanner, io_map
from tests.support import until
from wayside.host.certificates import ensure_certificate
from wayside.host.children import Child
from wayside.protocols.field import FieldIO
from wayside.protocols.readings import InputQuality
from wayside.text.durations import SECOND

pytestmark = pytest.mark.asyncio(loop_scope="module")


def site(entry):
    return f"""
        devices: {{tower: {entry}}}
        inputs:
          stop: {{device: tower, node: "ns=2;s=Stop", safe: true}}
          level: {{device: tower, node: "nsu=urn:tower;s=Level", type: REAL, scale: 2, safe: -1}}
        outputs:
          lamp: {{device: tower, node: "ns=2;s=Lamp", safe: true}}
          speed: {{device: tower, node: "nsu=urn:tower;s=Speed", type: DINT}}
          rate: {{device: tower, node: "ns=2;s=Rate", type: LREAL}}
    """


def workers():
    found = []
    for child in psutil.Process().children():
        with suppress(psutil.NoSuchProcess):  # It has ended, perhaps only this instant.
            found += [child] if "driver.worker" in str(child.cmdline()) else []
    return found


async def test_a_worker_that_dies_is_replaced_and_none_outlives_a_stop(tower):
    async with Scanner(site(tower.entry(stale_after="5min"))) as plc:
        plc.outputs |= {"lamp": False, "speed": 12}
        await plc.until(tower_ok=True, stop=False, level=5.0)
        (worker,) = workers()
        os.kill(worker.pid, signal.SIGKILL)
        await plc.until(tower_ok=False, stop=True)
        await tower.set("Speed", 0)
        await plc.until(tower_ok=True, stop=False)
        assert tower.get("Speed").Value == 12
        workers()[0].terminate()
    assert (plc.unconfirmed, tower.get("Lamp").Value, tower.get("Speed").Value) == ({}, True, 0)
    assert plc.edges("device.tower.lost") == [True, False]
    assert workers() == []


async def test_writes_take_the_type_of_their_node_and_are_clamped_to_it(tower, in_process):
    async with Scanner(site(tower.entry())) as plc:
        plc.outputs |= {"speed": 70000, "rate": 0.5}
        await plc.until(lambda: tower.get("Speed") == ua.Variant(32767, T.Int16))
        await plc.until(lambda: tower.get("Rate") == ua.Variant(0.5, T.Float))
        await plc.until(lambda: plc.edges("point.speed.clamped") == [True])
        await tower.set("Rate", 9.0)
        assert await plc.until(lambda: tower.get("Rate").Value == 0.5) < 1


async def test_a_value_that_never_changes_stays_good_and_is_written_once(tower, in_process):
    async with Scanner(site(tower.entry())) as plc:
        plc.outputs["rate"] = 0.1
        await plc.until(tower_ok=True)
        written = tower.server.read_attribute_value(ua.NodeId("Rate", 2))
        await plc.scan_for(1.2)
        assert tower.server.read_attribute_value(ua.NodeId("Rate", 2)) is written
    assert dict(plc.history) == {"stop": False, "level": 5.0, "tower_ok": True}
    assert len(plc.history) == 3


@pytest.mark.parametrize(
    ("value", "status"),
    [(1.0, ua.StatusCodes.BadSensorFailure), (1.0, ua.StatusCodes.UncertainLastUsableValue), (math.nan, 0)],
)
async def test_a_status_that_is_not_good_gives_the_safe_value(tower, in_process, value, status):
    async with Scanner(site(tower.entry())) as plc:
        await plc.until(level=5.0)
        await tower.set("Level", value, status)
        await plc.until(level=-1.0, stop=False)
        assert plc.quality == {"level": InputQuality.BAD, "stop": InputQuality.GOOD}
        await tower.set("Level", 3.0)
        await plc.until(level=6.0)


async def test_a_silent_server_gives_safe_values_and_is_found_again(tower, in_process):
    async with Scanner(site(tower.entry())) as plc:
        await plc.until(tower_ok=True, stop=False)
        tower.cut = True
        assert await plc.until(tower_ok=False, stop=True, level=-1.0) <= 0.6
        await tower.set("Level", 4.0)
        await plc.scan_for(0.3)
        tower.cut = False
        assert await plc.until(tower_ok=True) < 2
        assert plc.seen["level"] == 8.0
    assert plc.edges("device.tower.lost") == [True, False]


async def test_a_restarted_server_is_stale_at_once_and_subscribed_to_again(tower, in_process):
    async with Scanner(site(tower.entry(stale_after="30s"))) as plc:
        await plc.until(tower_ok=True, stop=False)
        tower.listener.close()
        tower.hang_up()
        assert await plc.until(tower_ok=False, stop=True) < 0.3
        await tower.set("Lamp", False)
        await plc.until(lambda: "refused" in plc.field.health()["tower"].error)
        await tower.listen()
        assert await plc.until(tower_ok=True, stop=False) < 2
        assert tower.get("Lamp").Value is True
        await tower.set("Level", 1.0)
        await plc.until(level=2.0)
    assert plc.edges("device.tower.lost") == [True, False]


async def test_a_subscription_that_dies_under_a_live_server_is_made_again(tower, in_process):
    async with Scanner(site(tower.entry("timeout: 500ms", "300ms"))) as plc:
        await plc.until(tower_ok=True)
        service = tower.server.iserver.subscription_service
        await plc.scan_for(0.2)
        await service.delete_subscriptions(list(service.subscriptions))
        await tower.set("Level", 1.0)
        assert await plc.until(lambda: plc.seen["level"] != 5.0) <= 0.4
        await plc.until(level=2.0)


async def test_a_node_that_cannot_be_used_is_bad_alone_and_says_why(tower, in_process):
    text = f"""
        devices: {{tower: {tower.entry()}}}
        inputs:
          name: {{device: tower, node: "ns=2;s=Name", type: STRING}}
          since: {{device: tower, node: "ns=2;s=Since", type: DT}}
          odd: {{device: tower, node: "ns=2;s=a;b=c", type: INT}}
          late: {{device: tower, node: "nsu=urn:late;i=5", type: INT}}
          many: {{device: tower, node: "ns=2;s=Many", type: INT}}
          text: {{device: tower, node: "ns=2;s=Name"}}
    """
    async with Scanner(text) as plc:
        await plc.until(tower_ok=True, name="north", odd=7, since=1767225600 * 10**9)
        assert {name for name, quality in plc.quality.items() if quality is InputQuality.BAD} == {
            "late",
            "many",
            "text",
        }
        assert "nsu=urn:late;i=5 has the status BadNodeId" in plc.message("point.late.bad")
        assert "holds an array" in plc.message("point.many.bad")
        assert "holds a String, which cannot be read as BOOL" in plc.message("point.text.bad")
        index = await tower.server.register_namespace("urn:late")
        await tower.server.nodes.objects.add_variable(ua.NodeId(5, index), "late", 9)
        await plc.until(late=9)


async def test_a_server_that_refuses_a_write_is_lost(tower, in_process):
    text = site(tower.entry(stale_after="200ms")).replace("s=Lamp", "s=Locked")
    async with Scanner(text) as plc:
        await plc.until(lambda: plc.conditions)
        assert (plc.seen["tower_ok"], plc.seen["stop"]) == (False, True)
        plc.stop_seconds = 0.5
    assert "writing ns=2;s=Locked: Bad" in plc.message("device.tower.lost")
    assert "writing ns=2;s=Locked: Bad" in plc.unconfirmed["tower"]


def secured(tower, login, pinned=None):
    pinned = pinned or tower.identity.certificate_path
    return site(tower.entry(f"security: sign-and-encrypt, server_certificate: {pinned}, user: plc, {login}"))


@pytest.fixture(scope="module")
def state(tmp_path_factory):
    return tmp_path_factory.mktemp("state")


async def test_an_encrypted_login_takes_its_password_from_a_file_or_the_environment(
    tower, in_process, state, monkeypatch
):
    (state / "password").write_text("s3cr\u00e9t \r\n", encoding="utf-8-sig")
    monkeypatch.setenv("TOWER_PASSWORD", "s3cr\u00e9t ")
    for login in (f"password_file: {state}/password", "password_env: TOWER_PASSWORD"):
        async with Scanner(secured(tower, login), state) as plc:
            plc.outputs["speed"] = 3
            await plc.until(tower_ok=True, level=5.0)
            await until(lambda: tower.get("Speed").Value == 3)
    assert b"Level" not in tower.traffic and b"s3cr" not in tower.traffic
    assert (state / "pki/client.key").stat().st_mode & 0o777 == 0o600


async def test_a_wrong_password_is_named_and_not_tried_again_at_once(tower, in_process, state, monkeypatch):
    monkeypatch.setenv("TOWER_PASSWORD", "wrong")
    async with Scanner(
        secured(tower, "password_env: TOWER_PASSWORD, timeout: 20s"), state, stop_seconds=BRIEFLY
    ) as plc:
        await plc.until(lambda: plc.conditions)
        assert plc.field.health()["tower"].failures == 1
    assert "the login was refused" in plc.message("device.tower.lost")


async def test_a_server_without_the_pinned_certificate_is_not_used(tower, in_process, state, monkeypatch):
    monkeypatch.setenv("TOWER_PASSWORD", "s3cr\u00e9t ")
    another = ensure_certificate(state, "client", "localhost").certificate_path
    async with Scanner(
        secured(tower, "password_env: TOWER_PASSWORD", another), state, stop_seconds=BRIEFLY
    ) as plc:
        await plc.until(lambda: plc.conditions)
    assert "no secure session" in plc.message("device.tower.lost")
    assert (plc.history, tower.get("Lamp").Value) == ([], False)


async def test_a_hung_worker_gives_safe_inputs_and_a_stop_does_not_claim_safe_outputs(tower):
    async with Scanner(site(tower.entry())) as plc:
        plc.outputs["lamp"] = False
        await plc.until(tower_ok=True, stop=False)
        (worker,) = workers()
        worker.suspend()
        assert await plc.until(tower_ok=False, stop=True, level=-1.0) <= 0.6
        plc.stop_seconds = 0.2
    assert list(plc.unconfirmed) == ["tower"]
    assert workers() == []


async def test_a_worker_that_cannot_be_started_is_tried_again_during_a_stop(tower, monkeypatch):
    start = Child.start

    async def fail_once(*_):
        monkeypatch.setattr(Child, "start", start)
        raise OSError(errno.ENOMEM, "Cannot allocate memory")

    monkeypatch.setattr(Child, "start", fail_once)
    await tower.set("Speed", 50)
    assert await FieldIO(io_map(site(tower.entry("timeout: 20s", "1min"))), SECOND).stop(30) == {}
    assert (tower.get("Lamp").Value, tower.get("Speed").Value) == (True, 0)


async def test_a_logic_fault_makes_outputs_safe_while_inputs_are_still_read(tower, in_process):
    async with Scanner(site(tower.entry())) as plc:
        plc.outputs |= {"lamp": False, "speed": 12}
        await plc.until(lambda: tower.get("Speed").Value == 12)
        plc.running = False
        await plc.until(lambda: (tower.get("Lamp").Value, tower.get("Speed").Value) == (True, 0))
        await tower.set("Level", 1.0)
        await plc.until(level=2.0, tower_ok=True)


async def test_a_server_that_is_not_running_is_not_believed(tower, in_process):
    async def state(value):
        data = ua.DataValue(ua.Variant(value, T.Int32))
        await tower.server.write_attribute_value(tower.server.nodes.server_state.nodeid, data)

    async with Scanner(site(tower.entry(stale_after="30s"))) as plc:
        await plc.until(tower_ok=True, stop=False)
        await state(ua.ServerState.Suspended)
        try:
            assert await plc.until(tower_ok=False, stop=True, level=-1.0) < 1
        finally:
            await state(ua.ServerState.Running)
        await plc.until(tower_ok=True, stop=False)
    assert "the server's state is Suspended" in plc.message("device.tower.lost")


async def test_a_change_that_the_subscription_lost_is_read_again(tower, in_process):
    async with Scanner(site(tower.entry(stale_after="30s"))) as plc:
        subscriptions = tower.server.iserver.subscription_service.subscriptions
        earlier = set(subscriptions)
        await plc.until(lambda: subscriptions.keys() - earlier)
        await plc.scan_for(0.2)
        subscription = list(subscriptions.values())[-1]
        send, lost = subscription.pub_result_callback, []

        async def lose_one_change(result, *request):
            if not lost and result.NotificationMessage.NotificationData:
                lost.append(result)
                result = ua.PublishResult(result.SubscriptionId)
            await send(result, *request)

        subscription.pub_result_callback = lose_one_change
        await tower.set("Stop", True)
        await until(lambda: lost)
        await tower.set("Level", 3.0)
        await plc.until(tower_ok=True, stop=True, level=6.0)
    assert plc.conditions == []


async def test_a_device_with_only_outputs_is_ok_while_it_answers(tower, in_process):
    text = f"""
        devices: {{tower: {tower.entry()}}}
        outputs: {{sign: {{device: tower, node: "ns=2;s=Sign", type: STRING, safe: STOP}}}}
    """
    async with Scanner(text) as plc:
        plc.outputs["sign"] = "GO"
        await plc.until(lambda: plc.seen["tower_ok"] and tower.get("Sign").Value == "GO")
        tower.cut = True
        assert await plc.until(tower_ok=False) <= 0.6
        tower.cut = False
        tower.hang_up()
        await plc.until(tower_ok=True)
    assert (plc.unconfirmed, tower.get("Sign").Value) == ({}, "STOP")


@pytest.mark.parametrize(
    ("node", "reason"),
    [
        ("Sign", "holds a String, which cannot be written from BOOL"),
        ("Missing", "writing ns=2;s=Missing: Bad"),
    ],
)
async def test_an_output_that_cannot_be_written_keeps_no_other_from_going_safe(
    tower, in_process, node, reason
):
    async with Scanner(site(tower.entry(stale_after="200ms")).replace("s=Lamp", f"s={node}")) as plc:
        plc.outputs["speed"] = 12
        await plc.until(lambda: plc.conditions)
        # While the lamp may be dark, nothing leaves its safe value. A lamp that does not exist holds nothing.
        assert tower.get("Speed").Value == (12 if node == "Missing" else 0)
        assert (plc.seen["tower_ok"], plc.seen["stop"]) == (False, True)
        await tower.set("Speed", 12)
        plc.stop_seconds = 1
    assert tower.get("Speed").Value == 0
    assert reason in plc.unconfirmed["tower"]


async def test_an_unknown_host_name_is_named(tower, in_process, monkeypatch):
    async def look_up(*_, **__):
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")

    monkeypatch.setattr(asyncio.get_running_loop(), "getaddrinfo", look_up)
    entry = tower.entry(stale_after="100ms").replace("127.0.0.1", "localhost")
    async with Scanner(f"devices: {{tower: {entry}}}") as plc:
        await plc.until(lambda: plc.conditions)
    assert "cannot connect: the host name is unknown" in plc.message("device.tower.lost")
