import asyncio
import json
import logging
import shutil
from asyncio import create_subprocess_exec, subprocess
from contextlib import suppress
from datetime import UTC, datetime

import pytest
import pytest_asyncio
from asyncua import ua

from tests.protocols.opcua.server.support import PASSWORD, Heard, call, node, read, serving, write
from tests.service.pump import edit_logic
from tests.service.rig import ENGINEER
from tests.service.tank import edit
from tests.support import ROOT, require, until
from wayside.model.records import Scan
from wayside.protocols.opcua.server.server import start
from wayside.text.diagnostics import InputError

pytestmark = pytest.mark.asyncio(loop_scope="module")
V = ua.VariantType


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def served(tmp_path_factory, patient_hub):
    async with serving(tmp_path_factory.mktemp("opcua")) as served:
        yield served


@pytest_asyncio.fixture(scope="module", loop_scope="module")
async def engineer(served):
    async with served.session("engineer") as client:
        yield client


async def watch(client, *names):
    heard = Heard()
    subscription = await client.create_subscription(10, heard)
    await subscription.subscribe_data_change([node(client, name) for name in names])
    await until(lambda: len(heard.changes) >= len(names))
    return heard, subscription


@pytest.mark.parametrize(
    ("name", "value", "variant", "data_type"),
    [
        ("main.start.q", False, V.Boolean, "Boolean"),
        ("main.history[2]", 0, V.SByte, "SByte"),
        ("main.flags", 0xBEEF, V.UInt16, "UInt16"),
        ("main.total", 2**64 - 1, V.UInt64, "UInt64"),
        ("main.ratio", 0.25, V.Double, "Double"),
        ("main.mode", 0, V.Int32, "Int32"),
        ("main.due", datetime(2030, 1, 2, 3, 4, 5, tzinfo=UTC), V.DateTime, "DateTime"),
        ("runtime", 90_000.0, V.Double, "Duration"),
        ("note", "ready", V.String, "String"),
        ("runtime.state", "RUN", V.String, "String"),
        ("runtime.missed", 0, V.UInt64, "UInt64"),
    ],
)
async def test_a_variable_has_its_type_and_both_times(engineer, name, value, variant, data_type):
    found = await read(engineer, name)
    assert (found.Value, found.StatusCode.name) == (ua.Variant(value, variant), "Good")
    assert found.SourceTimestamp <= found.ServerTimestamp
    assert await node(engineer, name).read_data_type() == ua.NodeId(getattr(ua.ObjectIds, data_type))


async def test_browsing_from_objects_reaches_every_variable_once(served, engineer):
    assert await engineer.get_namespace_index("urn:wayside") == 2
    found, pending = [], [engineer.nodes.objects]
    while pending:
        for child in await pending.pop().get_children_descriptions():
            if child.NodeId.NamespaceIndex == 2:
                pending.append(engineer.get_node(child.NodeId))
                found += [child.NodeId.Identifier] * (child.NodeClass == ua.NodeClass.Variable)
    assert sorted(name for name in found if not name.startswith("runtime.")) == sorted(
        served.rig.hub.image.slots
    )
    assert {"runtime.scans", "runtime.devices.rack.errors", "runtime.force/InputArguments"} <= set(found)

    elapsed = await engineer.nodes.objects.get_child(["2:programs", "2:main", "2:start", "2:et"])
    assert elapsed == node(engineer, "main.start.et")
    assert (await elapsed.get_path(as_string=True))[:3] == ["0:Root", "0:Objects", "2:programs"]
    assert (await node(engineer, "low").read_description()).Text == "Low level switch"


async def test_one_unknown_node_does_not_spoil_a_read(engineer):
    nodes = [node(engineer, "note"), node(engineer, "nothing"), engineer.nodes.server_state]
    for _ in range(2):
        results = await engineer.read_attributes(nodes)
        assert [r.StatusCode.name for r in results] == ["Good", "BadNodeIdUnknown", "Good"]


async def test_status_follows_quality_and_the_source_time_is_the_scans(served, engineer):
    rig = served.rig
    rig.set("level", 2.5)
    rig.set("divisor", 4)
    rig.scan()
    scanned = next(record for record in reversed(rig.records) if isinstance(record, Scan)).utc
    level = await read(engineer, "level")
    assert (level.Value, level.StatusCode.name) == (ua.Variant(2.5, V.Float), "Good")
    assert level.SourceTimestamp.timestamp() == pytest.approx(scanned / 1e9, abs=1e-5)

    rig.set("level", 0.0, good=False)
    rig.set("divisor", 4, good=False)
    rig.scan()
    assert (await read(engineer, "level")).StatusCode.name == "UncertainSubstituteValue"
    assert (await read(engineer, "divisor")).StatusCode.name == "UncertainLastUsableValue"


async def test_nothing_is_good_while_the_scan_is_silent(engineer, monkeypatch):
    heard, subscription = await watch(engineer, "note")
    with monkeypatch.context() as patch:
        patch.setattr("wayside.model.hub.SILENCE_LIMIT", 0)
        await until(lambda: len(heard.changes) == 2)
        assert not (await read(engineer, "runtime.state")).StatusCode.is_good()
    await until(lambda: len(heard.changes) == 3)
    assert [status for _, status in heard.of("note")] == [
        "Good",
        "UncertainNoCommunicationLastUsableValue",
        "Good",
    ]
    await subscription.delete()


async def test_a_subscriber_sees_a_pulse_of_one_scan_and_block_variables(served, engineer):
    heard, subscription = await watch(engineer, "jog", "main.presses", "runtime.scans")
    assert await write(engineer, "jog", True) == "Good"
    served.rig.scan(20)
    await until(lambda: len(heard.of("jog")) == 3 and len(heard.of("main.presses")) == 2)
    assert [value for value, _ in heard.of("jog")] == [False, True, False]
    assert len(heard.of("runtime.scans")) > 1
    await subscription.delete()


async def test_a_slow_drift_gets_past_a_deadband(served, engineer):
    served.rig.set("level", 0.0)
    served.rig.scan()
    heard = Heard()
    subscription = await engineer.create_subscription(10, heard)
    await subscription.deadband_monitor(node(engineer, "level"), 1.0)
    for step in range(1, 7):
        served.rig.set("level", step / 2)
        served.rig.scan()
    await until(lambda: len(heard.changes) == 3)
    assert [value for value, _ in heard.of("level")] == [0.0, 1.5, 3.0]
    await subscription.delete()


async def test_a_deadband_can_be_added_later_and_one_in_percent_is_refused(served, engineer):
    served.rig.set("level", 0.0)
    served.rig.scan()
    heard = Heard()
    subscription = await engineer.create_subscription(10, heard)
    item = await subscription.subscribe_data_change(node(engineer, "level"), queuesize=10)
    await until(lambda: heard.changes)
    (result,) = await subscription.modify_monitored_item(item, 10, 10, mod_filter_val=1.0)
    assert result.StatusCode.is_good()
    for level in (0.5, 2.0):
        served.rig.set("level", level)
        served.rig.scan()
    await until(lambda: len(heard.changes) > 1)
    assert [value for value, _ in heard.of("level")] == [0.0, 2.0]
    with pytest.raises(ua.uaerrors.BadMonitoredItemFilterUnsupported):
        await subscription.deadband_monitor(node(engineer, "level"), 5.0, ua.DeadbandType.Percent)
    await subscription.delete()


async def test_a_client_that_leaves_leaves_nothing_behind(served):
    sessions, loggers = len(served.server.iserver.sessions), len(logging.root.manager.loggerDict)
    async with served.session() as client:
        await watch(client, "pump")
    assert len(served.server.iserver.sessions) == sessions
    assert served.server.iserver.aspace.values.watch_count == 0
    assert not [name for name in list(logging.root.manager.loggerDict)[loggers:] if "server" in name]


@pytest.mark.parametrize(
    ("name", "value", "status"),
    [
        ("setpoint", ua.Variant(11.0, V.Float), "BadOutOfRange"),
        ("setpoint", ua.Variant(float("nan"), V.Float), "BadOutOfRange"),
        ("setpoint", "5", "BadTypeMismatch"),
        ("setpoint", ua.Variant([1.0, 2.0], V.Float), "BadTypeMismatch"),
        ("setpoint", ua.Variant(None), "BadTypeMismatch"),
        (
            "setpoint",
            ua.DataValue(1.0, ua.StatusCode(ua.StatusCodes.BadSensorFailure)),
            "BadWriteNotSupported",
        ),
        ("batch", 70000, "BadOutOfRange"),
        ("batch", 1.5, "BadTypeMismatch"),
        ("enable", 1, "BadTypeMismatch"),
        ("delay", float("inf"), "BadOutOfRange"),
        ("pump", True, "BadNotWritable"),
        ("runtime.state", "STOP", "BadNotWritable"),
        ("nothing", True, "BadNodeIdUnknown"),
    ],
)
async def test_a_bad_write_is_refused_and_changes_nothing(served, engineer, name, value, status):
    before = served.rig.cycle.loaded.machine.snapshot()
    assert await write(engineer, name, value) == status
    assert served.rig.cycle.loaded.machine.snapshot() == before


async def test_a_command_takes_any_number_that_fits_and_is_recorded_with_its_sender(served):
    async with served.session("operator") as client:
        assert await write(client, "setpoint", 7) == "Good"
        assert await write(client, "delay", 250.0) == "Good"
        assert (await read(client, "setpoint")).Value == ua.Variant(7.0, V.Float)
    assert served.rig["delay"] == 250_000_000
    last = next(record for record in reversed(served.rig.records) if isinstance(record, Scan))
    assert last.applied[0].user == "operator"


async def test_a_force_shows_in_the_status_and_as_an_alarm_event(served, engineer):
    heard = Heard()
    subscription = await engineer.create_subscription(10, heard)
    await subscription.subscribe_alarms_and_conditions(evtypes=ua.ObjectIds.AlarmConditionType)
    assert await call(engineer, "force", "main.settle", "T#2s", 0) == "Good"
    settle = await read(engineer, "main.settle")
    assert (settle.Value.Value, settle.StatusCode.name) == (2000.0, "GoodLocalOverride")

    conditions = engineer.get_node(ua.ObjectIds.ConditionType)
    refresh = ua.NodeId(ua.ObjectIds.ConditionType_ConditionRefresh)
    await conditions.call_method(refresh, ua.Variant(subscription.subscription_id, V.UInt32))
    assert await call(engineer, "unforce", "*") == "Good"
    await until(lambda: len(heard.events) == 5)
    raised, begin, again, end, cleared = heard.events
    assert (raised.ConditionName, raised.SourceName, raised.Retain) == ("force", "main.settle", True)
    assert "by engineer for 1h" in raised.Message.Text == again.Message.Text
    assert (begin.EventType.Identifier, end.EventType.Identifier) == (2787, 2788)
    assert (getattr(cleared, "ActiveState/Id"), cleared.Retain) == (False, False)
    await subscription.delete()


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        (("pump",), "BadArgumentsMissing"),
        (("pump", True, 0, 0), "BadTooManyArguments"),
        ((5, True, 0), "BadTypeMismatch"),
        (("pump", 2.5, 0), "BadTypeMismatch"),
        (("pump", True, -1.0), "BadOutOfRange"),
        (("pmup", True, 0), "BadNodeIdUnknown"),
    ],
)
async def test_a_methods_arguments_are_checked(served, engineer, arguments, status):
    assert await call(engineer, "force", *arguments) == status
    assert not served.rig.hub.status.forces


async def test_a_fault_is_shown_and_an_engineer_resets_it(served, engineer):
    served.rig.set("divisor", 0)
    served.rig.scan()
    assert await node(engineer, "runtime.state").read_value() == "FAULT"
    assert "main.st:" in await node(engineer, "runtime.fault").read_value()
    served.rig.set("divisor", 1)
    assert await node(engineer, "/runtime").call_method("2:reset_fault") == "the fault is reset"
    assert await node(engineer, "runtime.state").read_value() == "RUN"


async def test_subscriptions_follow_their_names_through_an_online_change(served, engineer):
    heard, subscription = await watch(engineer, "main.ratio", "main.share")
    edit_logic(served.folder, "    ratio : LREAL := 0.25;\n", "")
    edit_logic(served.folder, "    start : TON;", "    added : INT := 7;\n    start : TON;")
    assert await call(engineer, "reload") == "Good"
    served.rig.set("divisor", 5)
    served.rig.scan(20)
    await until(lambda: heard.of("main.share")[-1] == (20, "Good"))
    assert heard.of("main.ratio") == [(0.25, "Good"), (None, "BadNodeIdUnknown")]
    assert await (await node(engineer, "main").get_child("2:added")).read_value() == 7

    edit_logic(served.folder, "added : INT := 7;", "ratio : LREAL := 0.25;")
    await served.rig.hub.reload(ENGINEER)
    await until(lambda: heard.of("main.ratio")[-1] == (0.25, "Good"))
    await subscription.delete()


async def test_a_port_in_use_is_a_located_error(served):
    with pytest.raises(InputError, match=r"site\.yaml:6:17: error: cannot listen on .* already in use"):
        await start(served.rig.hub, served.rig.state)


async def test_node_opcua_browses_subscribes_and_commands_over_an_encrypted_login(served, tmp_path):
    peers = ROOT / "tests" / "peers"
    installed = shutil.which("node") and (peers / "node_modules" / "node-opcua-client").is_dir()
    require(installed, "node-opcua is not installed: npm install --prefix tests/peers --no-package-lock")
    arguments = (peers / "opcua_client.mjs", served.url, "operator", PASSWORD, tmp_path)
    process = await create_subprocess_exec("node", *arguments, stdout=subprocess.PIPE)
    output, _ = await process.communicate()
    assert process.returncode == 0, output.decode()
    assert json.loads((tmp_path / "seen.json").read_text()) == {
        "commands": ["jog", "enable", "setpoint", "batch", "delay"],
        "anonymousWrite": "BadUserAccessDenied",
        "mode": "SignAndEncrypt",
        "command": "Good",
        "outputWrite": "BadNotWritable",
        "force": "BadUserAccessDenied",
        "heard": [0, 42],
        "state": "RUN",
    }
    assert served.rig["batch"] == 42


async def test_a_client_that_comes_before_the_first_report_gets_its_session_after_it(served, monkeypatch):
    reported = asyncio.Event()
    monkeypatch.setattr(served.rig.hub, "first_report", reported.wait)
    asyncio.get_running_loop().call_later(0.3, reported.set)
    async with served.session():
        assert reported.is_set()


async def test_a_subscriber_hears_of_the_stop_before_the_server_closes(tmp_path, patient_hub):
    async with serving(tmp_path) as served:
        client = await served.client()
        await client.connect()
        heard, _ = await watch(client, "runtime.state")
        (session,) = served.server.iserver.sessions
        await until(lambda: session.channel._publish_requests)
        served.rig.stop()
    await until(lambda: heard.of("runtime.state") == [("RUN", "Good"), ("STOP", "Good")])
    with suppress(ConnectionError):
        await client.disconnect()


async def test_nothing_that_the_logic_computes_is_good_in_a_fault_or_a_stop(tmp_path, patient_hub):
    (tmp_path / "rules.yaml").write_text("rules: {full: {always: level > 1.0}}")
    async with serving(tmp_path) as served:
        rig, client = served.rig, await served.client()
        rig.set("low", True)
        rig.scan()
        await client.connect()
        statuses = {
            "pump": "UncertainSubstituteValue",
            "note": "UncertainLastUsableValue",
            "main.start.q": "UncertainLastUsableValue",
        }
        # Each has a subscription of its own, and none of the values will change.
        heard = {name: (await watch(client, name))[0] for name in statuses}
        given, alarms = (await watch(client, "low", "enable", "rack_ok", "runtime.site"))[0], Heard()
        subscription = await client.create_subscription(10, alarms)
        await subscription.subscribe_alarms_and_conditions(evtypes=ua.ObjectIds.AlarmConditionType)

        rig.set("divisor", 0)
        rig.scan()
        await until(lambda: all(len(each.changes) == 2 for each in heard.values()))
        edit_logic(tmp_path, "    start : TON;", "    added : INT;\n    start : TON;")
        await rig.hub.reload(ENGINEER)
        assert {name: (await read(client, name)).StatusCode.name for name in statuses} == statuses

        rig.set("divisor", 1)
        await rig.hub.reset_fault(ENGINEER)
        await until(lambda: all(len(each.changes) == 3 for each in heard.values()))
        rig.stop()

    def rule():
        return [event.Quality.name for event in alarms.events if event.SourceName == "full"]

    await until(lambda: all(len(each.changes) == 4 for each in heard.values()) and len(rule()) == 3)
    for name, status in statuses.items():
        assert [status for _, status in heard[name].of(name)] == ["Good", status, "Good", status]
    await until(lambda: len(given.changes) == 6)
    for name in ("low", "rack_ok"):  # They are read in FAULT, but not in STOP.
        assert [status for _, status in given.of(name)] == ["Good", "UncertainLastUsableValue"]
    for name in ("enable", "runtime.site"):
        assert [status for _, status in given.of(name)] == ["Good"]
    assert rule() == ["UncertainLastUsableValue", "Good", "UncertainLastUsableValue"]
    with suppress(ConnectionError):
        await client.disconnect()


async def test_the_alarm_of_an_input_is_good_in_a_fault_and_not_in_a_stop(tmp_path, patient_hub):
    async with serving(tmp_path) as served:
        rig, client, alarms = served.rig, await served.client(), Heard()
        edit(
            tmp_path / "map.yaml",
            "discrete_input: 0, description",
            "discrete_input: 0, alarm: true, description",
        )
        await rig.hub.reload(ENGINEER)
        await client.connect()
        subscription = await client.create_subscription(10, alarms)
        await subscription.subscribe_alarms_and_conditions(evtypes=ua.ObjectIds.AlarmConditionType)

        def qualities():
            return [event.Quality.name for event in alarms.events if event.SourceName == "low"]

        rig.set("divisor", 0)
        rig.scan()
        rig.set("low", True)
        rig.scan()
        await until(qualities)
        rig.stop()
        await until(lambda: len(qualities()) == 2)
        assert qualities() == ["Good", "UncertainLastUsableValue"]
        await client.disconnect()
