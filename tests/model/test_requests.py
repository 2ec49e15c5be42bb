"""Commands, forces and fault resets, from the hub to the machine and back."""

import asyncio

import pytest
from structlog.testing import capture_logs

from tests.service.rig import ENGINEER, OPERATOR, VIEWER, Rig
from tests.service.tank import edit, write_tank
from tests.support import write_files
from wayside.lang.values import format_value, parse_value
from wayside.model.records import MachineCall, Scan
from wayside.model.requests import Refused, SetCommand, Why
from wayside.model.status import Quality, RunState
from wayside.service.messages import Ask
from wayside.service.scan.request_queue import MOST_WAITING
from wayside.text.durations import DAY, HOUR, SECOND


async def why(request):
    with pytest.raises(Refused) as refusal:
        await request
    return refusal.value.why


async def test_command_is_applied_logged_and_recorded_with_its_sender(rig):
    with capture_logs() as logs:
        await rig.hub.command("LEVEL", "2.5", OPERATOR)
    assert rig["level"] == rig.hub.values[rig.hub.slot("level")] == 2.5
    assert [(line["event"], line["tag"], line["user"]) for line in logs] == [("command", "level", "op")]
    (applied,) = [call for record in rig.records if isinstance(record, Scan) for call in record.applied]
    assert (applied.call, applied.value, applied.user) == (MachineCall.SET, 2.5, "op")


@pytest.mark.parametrize(
    ("name", "value", "reason"),
    [
        ("level", 10, Why.RANGE),
        ("level", -1.5, Why.RANGE),
        ("level", float("nan"), Why.RANGE),
        ("level", True, Why.TYPE),
        ("level", [1.0], Why.TYPE),
        ("divisor", 40000, Why.RANGE),
        ("divisor", 1.5, Why.TYPE),
        ("pump", True, Why.READ_ONLY),
        ("low", True, Why.READ_ONLY),
        ("levle", 1, Why.UNKNOWN),
    ],
)
async def test_bad_command_is_refused_and_changes_nothing(rig, name, value, reason):
    before = rig.cycle.sample().snapshot
    assert await why(rig.hub.command(name, value, ENGINEER)) is reason
    rig.scan()
    assert rig.cycle.sample().snapshot == before


async def test_real_command_may_be_set_to_its_own_limit(rig):
    await rig.hub.command("level", "9.9", OPERATOR)
    assert rig["level"] == pytest.approx(9.9)


async def test_each_action_needs_its_role(rig):
    hub = rig.hub
    assert await why(hub.command("level", 1, VIEWER)) is Why.DENIED
    assert await why(hub.force("pump", True, OPERATOR)) is Why.DENIED
    for action in (hub.unforce(None, OPERATOR), hub.reset_fault(OPERATOR), hub.reload(OPERATOR)):
        assert await why(action) is Why.DENIED


async def test_presses_sent_together_each_last_exactly_one_scan(rig):
    await asyncio.gather(*(rig.hub.command("start", True, OPERATOR) for _ in range(3)))
    rig.scan(20)
    assert rig["main.presses"] == 3


async def test_values_sent_together_are_each_seen_by_a_scan(rig):
    seen = []
    rig.hub.changes.subscribe(lambda _: seen.append(rig["level"]))
    await asyncio.gather(*(rig.hub.command("level", value, OPERATOR) for value in (1, 2, 3)))
    assert list(dict.fromkeys(seen)) == [1, 2, 3]


def test_request_whose_sender_has_given_up_is_never_applied(rig):
    type = rig.hub.image.variables[rig.hub.slot("level")].type
    rig.cycle.requests.accept(Ask(1, SetCommand("op", "level", type, 5.0), deadline=0))
    rig.scan()
    assert rig["level"] == 0


async def test_flood_of_requests_is_refused_and_not_queued(rig):
    requests = (rig.hub.command("level", 1, OPERATOR) for _ in range(MOST_WAITING + 10))
    outcomes = await asyncio.gather(*requests, return_exceptions=True)
    assert sum(isinstance(outcome, Refused) for outcome in outcomes) == 10


@pytest.fixture
def jogging(tmp_path):
    site = write_tank(tmp_path / "jogging")
    edit(site / "map.yaml", "commands:\n", "commands:\n  jog: {type: BOOL}\n")
    return Rig(site, tmp_path)


async def test_held_button_lets_go_on_time_while_the_server_process_hangs(jogging):
    await jogging.hub.hold("jog", OPERATOR, SECOND)
    jogging.stalled = True
    jogging.advance(0.99)
    assert jogging["jog"]
    jogging.scan()
    assert not jogging["jog"]


async def test_held_button_is_recorded_once_however_often_it_is_renewed(jogging):
    for _ in range(4):
        await jogging.hub.hold("jog", OPERATOR, SECOND)
        jogging.advance(0.9)
        assert jogging["jog"]
    await jogging.hub.hold("jog", OPERATOR, 0)
    assert not jogging["jog"]
    jogging.advance(2)
    calls = [call for record in jogging.records if isinstance(record, Scan) for call in record.applied]
    assert [(call.value, call.user) for call in calls] == [(True, "op"), (False, "op")]


@pytest.mark.parametrize("by_hand", [True, False])
async def test_held_button_lets_go_under_a_force_and_across_a_reload(jogging, by_hand):
    hub = jogging.hub
    await hub.hold("jog", OPERATOR, SECOND)
    await hub.force("jog", True, ENGINEER)
    await hub.reload(ENGINEER)
    assert await why(hub.hold("jog", OPERATOR, SECOND)) is Why.STATE
    if by_hand:
        await hub.hold("jog", OPERATOR, 0)
    else:
        jogging.advance(1)
    await hub.unforce("jog", ENGINEER)
    assert not jogging["jog"]


@pytest.mark.parametrize("name", ["start", "level", "pump"])
async def test_only_a_lasting_bool_command_can_be_held(rig, name):
    assert await why(rig.hub.hold(name, OPERATOR, SECOND)) is Why.TYPE


async def test_force_on_a_time_takes_effect(rig):
    await rig.hub.force("main.preset", "200ms", ENGINEER)
    rig.set("low", True)
    rig.advance(0.19)
    assert not rig["pump"]
    rig.advance(0.03)
    assert rig["pump"]


async def test_every_type_can_be_forced_and_released(tmp_path):
    examples = {
        "BOOL": "TRUE",
        "SINT": "-5",
        "ULINT": "18446744073709551615",
        "WORD": "255",
        "REAL": "0.1",
        "LREAL": "1e+300",
        "TIME": "T#1m30s",
        "LTIME": "T#5ns",
        "DATE": "D#2026-02-01",
        "TOD": "TOD#23:59:30",
        "DT": "DT#2026-02-01-23:59:30",
        "STRING": "a 'word'",
        "Mode": "Filling",
    }
    declared = "".join(f"a_{type}, b_{type} : {type};" for type in examples)
    copied = "".join(f"b_{type} := a_{type};" for type in examples)
    logic = f"TYPE Mode : (Idle, Filling); END_TYPE PROGRAM main VAR {declared} END_VAR {copied} END_PROGRAM"
    rig = Rig(write_files(tmp_path, {"all.st": logic}) / "all.st", tmp_path)
    for name, text in examples.items():
        type = rig.hub.image.variables[rig.hub.slot(f"main.a_{name}")].type
        await rig.hub.force(f"main.a_{name}", text, ENGINEER)
        assert rig[f"main.b_{name}"] == parse_value(type, text) != type.default
        assert format_value(type, rig.hub.values[rig.hub.slot(f"main.a_{name}")]) == text
        await rig.hub.unforce(f"main.a_{name}", ENGINEER)
        assert rig[f"main.b_{name}"] == type.default


async def test_force_alarms_while_it_lasts_and_expires_after_an_hour(rig):
    slot = rig.hub.slot("pump")
    await rig.hub.force("pump", True, ENGINEER)
    rig.miss(HOUR // rig.hub.site.period - 2)
    rig.scan()
    assert rig.outputs["pump"]
    assert rig.hub.value(slot)[:2] == (True, Quality.FORCED)
    assert "eng" in rig.hub.alarms["force:pump"].message
    rig.scan()
    assert not rig.outputs["pump"]
    assert rig.hub.value(slot)[:2] == (False, Quality.GOOD)
    assert "force:pump" not in rig.hub.alarms


@pytest.mark.parametrize("duration", [0, -SECOND, 8 * DAY])
async def test_force_always_has_an_expiry(rig, duration):
    assert await why(rig.hub.force("pump", True, ENGINEER, duration)) is Why.RANGE


async def test_constant_cannot_be_forced(rig):
    assert await why(rig.hub.force("main.whole", 5, ENGINEER)) in (Why.READ_ONLY, Why.UNKNOWN)


async def test_released_input_shows_what_the_field_did_meanwhile(rig):
    rig.set("low", True)
    await rig.hub.force("low", True, ENGINEER)
    rig.set("low", False)
    rig.scan()
    assert rig["low"]
    await rig.hub.unforce(None, ENGINEER)
    assert not rig["low"]


async def test_fault_makes_outputs_safe_despite_forces_until_an_engineer_resets_it(rig):
    await rig.hub.force("pump", True, ENGINEER)
    await rig.hub.command("divisor", 0, OPERATOR)
    status = rig.hub.status
    assert status.state is RunState.FAULT
    assert status.fault.file.endswith("main.st")
    assert "whole / divisor" in rig.hub.site.logic[0].lines[status.fault.line - 1]
    assert rig.outputs == {"pump": False, "lamp": True, "running": False}
    assert rig.hub.values[rig.hub.slot("pump")] is False
    assert await why(rig.hub.command("start", True, OPERATOR)) is Why.STATE

    await rig.hub.reset_fault(ENGINEER)
    assert rig.hub.status.state is RunState.FAULT
    assert len([record for record in rig.records if isinstance(record, Scan) and record.fault]) == 2

    await rig.hub.command("divisor", 4, OPERATOR)
    await rig.hub.reset_fault(ENGINEER)
    assert rig.hub.status.state is RunState.RUN
    assert "logic_fault" not in rig.hub.alarms
    assert rig.outputs == {"pump": True, "lamp": False, "running": True}
