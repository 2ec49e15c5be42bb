"""The hub's list of alarms, fed by the real scan cycle."""

import time

import pytest

from tests.service.alarming import answer, listed, write_hut
from tests.service.rig import ENGINEER, OPERATOR, VIEWER, Rig
from tests.service.tank import edit
from wayside.model.alarms import Alarm, AlarmAction, AlarmKind
from wayside.model.priorities import given_priority
from wayside.model.requests import Refused
from wayside.text.durations import HOUR, MINUTE


@pytest.fixture
def hut(tmp_path):
    return write_hut(tmp_path / "hut")


@pytest.fixture
def running(hut, tmp_path):
    rig = Rig(hut, tmp_path)
    rig.advance(1)
    answer(rig)
    return rig


def restarted(rig, hut):
    """The list goes over, and the rack has yet to answer after 10 s."""
    new = Rig(hut, rig.state)
    new.hub.restore_alarms(rig.hub.alarm_list.rows, rig.hub.alarm_list.serial)
    new.advance(10)
    return new


def test_a_healthy_start_leaves_nothing_to_acknowledge(running):
    assert listed(running) == {}
    assert [it.active for it in running.records if getattr(it, "key", "") == "tag:door"] == [True, False]


def test_an_input_that_is_really_in_alarm_at_the_start_stays_listed(hut, tmp_path):
    rig = Rig(hut, tmp_path)
    rig.advance(0.2)
    for name in ("rack_ok", "door"):
        rig.set(name, True)
    rig.advance(0.2)
    answer(rig)
    assert listed(rig)["tag:door"] == (False, False, 1)


def test_alarms_of_safe_values_count_if_the_device_is_lost(hut, tmp_path):
    rig = Rig(hut, tmp_path)
    rig.condition("device.rack.lost", "lost")
    rig.advance(1)
    rig.condition("device.rack.lost", "back", active=False)
    answer(rig)
    assert listed(rig) == dict.fromkeys(("device_lost:rack", "tag:door", "tag:horn"), (False, False, 1))


def test_a_restart_neither_loses_nor_counts_an_alarm_that_came_and_went(running, hut):
    for _ in range(3):
        answer(running, door=True)
        answer(running)
    before = running.hub.alarm_list.rows
    assert listed(running) == {"tag:horn": (False, False, 3), "tag:door": (False, False, 3)}
    answer(rig := restarted(running, hut))
    assert rig.hub.alarm_list.rows == before


async def test_chatter_too_quick_to_clear_an_alarm_is_counted_and_logged_once(running, hut):
    def chatter(rig, times):
        for value in [False, True] * times:
            rig.set("flood", value)
            rig.scan()
        rig.advance(0.5)

    await running.hub.command("call", True, OPERATOR)
    chatter(running, 10)
    await running.hub.alarm_desk.acknowledge("flood", OPERATOR)
    chatter(running, 2)
    assert listed(running)["tag:flood"] == (True, True, 12)
    assert listed(running)["rule_broken:dry_when_called"] == (True, False, 12)
    assert [it.active for it in running.records if isinstance(it, Alarm) and it.subject == "flood"] == [True]
    answer(rig := restarted(running, hut), flood=True)
    chatter(rig, 3)
    assert listed(rig)["tag:flood"] == (True, True, 15)


async def test_an_acknowledged_alarm_that_is_found_again_is_no_new_occurrence(running, hut):
    answer(running, flood=True)
    await running.hub.alarm_desk.acknowledge("flood", OPERATOR)
    rig = restarted(running, hut)
    assert listed(rig)["tag:flood"] == (True, True, 1)
    answer(rig, flood=True)
    rig.advance(10)
    assert listed(rig) == {"tag:flood": (True, True, 1)}


async def test_alarms_that_went_during_the_stop_are_cleared(running, hut):
    await running.hub.command("call", True, OPERATOR)
    answer(running, flood=True)
    await running.hub.alarm_desk.acknowledge("horn", OPERATOR)
    answer(rig := restarted(running, hut))
    assert listed(rig)["tag:flood"] == (False, False, 1)
    rig.advance(3)
    assert listed(rig) == dict.fromkeys(("tag:flood", "rule_broken:dry_when_called"), (False, False, 1))


async def test_an_alarm_that_came_again_during_a_gap_needs_acknowledging(running):
    await running.hub.command("call", True, OPERATOR)
    answer(running, flood=True)
    await running.hub.alarm_desk.acknowledge(None, OPERATOR)
    outbox = running.cycle._outbox
    outbox.detach(0)
    answer(running)
    answer(running, flood=True)
    outbox.attach(running, outbox.logic)
    running.scan(2)
    assert (listed(running)["tag:flood"], listed(running)["tag:horn"]) == ((True, False, 1), (True, True, 1))


async def test_a_reload_changes_priorities(running, hut):
    def priorities():
        return {row.subject: row.priority for row in running.hub.alarm_list.rows}

    await running.hub.command("call", True, OPERATOR)
    answer(running, flood=True)
    assert priorities() == {"flood": "high", "horn": "medium", "dry_when_called": "high"}
    assert given_priority(running.hub.site, AlarmKind.TAG, "horn") is None
    edit(hut / "map.yaml", "priority: high", "priority: low")
    edit(hut / "rules.yaml", ", priority: High", "")
    await running.hub.reload(ENGINEER)
    assert priorities() == {"flood": "low", "horn": "medium", "dry_when_called": "medium"}


async def test_an_alarm_that_a_reload_removes_clears_and_keeps_its_priority(running, hut):
    await running.hub.command("call", True, OPERATOR)
    answer(running, flood=True)
    edit(hut / "map.yaml", "alarm: true, priority: high, ", "")
    edit(hut / "rules.yaml", "dry_when_called: {always: NOT (flood AND call)", "other: {always: flood")
    await running.hub.reload(ENGINEER)
    running.advance(3)
    rows = {row.subject: row.priority for row in running.hub.alarm_list.rows if not row.active}
    assert rows == {"flood": "high", "dry_when_called": "high"}


async def test_only_an_operator_attends_to_alarms_and_nothing_else_notices(running):
    hub, events = running.hub, []
    answer(running, flood=True)
    hub.alarm_changes.subscribe(events.append)
    for act in (hub.alarm_desk.acknowledge, hub.alarm_desk.shelve, hub.alarm_desk.unshelve):
        with pytest.raises(Refused, match="role of operator"):
            await act("flood", VIEWER)
    with pytest.raises(Refused, match="at most 500"):
        await hub.alarm_desk.acknowledge("flood", OPERATOR, "x" * 501)
    assert await hub.alarm_desk.acknowledge("flood", OPERATOR, "on\x1b my way") == "acknowledged tag:flood"
    assert await hub.alarm_desk.acknowledge("flood", ENGINEER) == "tag:flood was acknowledged already"
    assert hub.alarm_list.find("flood").acknowledged.comment == "on\ufffd my way"
    assert await hub.alarm_desk.shelve("flood", OPERATOR) == "shelved tag:flood for 1h"
    assert (list(hub.alarms), events) == (["tag:flood"], [])


async def test_a_shelf_ends_on_time_although_the_clock_is_set_back(running, monkeypatch):
    def later(by, clock_by):
        utc, steady = time.time_ns, time.monotonic_ns
        monkeypatch.setattr(time, "time_ns", lambda: utc() + clock_by)
        monkeypatch.setattr(time, "monotonic_ns", lambda: steady() + by)
        running.advance(0.2)
        return running.hub.alarm_list.find("flood")

    answer(running, flood=True)
    await running.hub.alarm_desk.acknowledge("flood", OPERATOR)
    await running.hub.alarm_desk.shelve("flood", OPERATOR, HOUR)
    assert later(50 * MINUTE, -1000 * HOUR).shelved
    row = later(11 * MINUTE, 11 * MINUTE)
    assert not (row.shelved or row.acknowledged)
    done = [(it.verb.value, it.user) for it in running.records if isinstance(it, AlarmAction)]
    assert done == [("ack", "op"), ("shelve", "op"), ("unshelve", "")]
