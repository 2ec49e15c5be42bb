"""Alarms and the stream of records, also when the server process cannot keep up."""

from structlog.testing import capture_logs

from tests.service.rig import ENGINEER, OPERATOR, Rig
from tests.service.tank import edit
from wayside.model.alarms import Alarm, AlarmKind
from wayside.model.records import Checkpoint, Gap, Missed, Reason, Scan
from wayside.model.requests import Reload
from wayside.model.status import Quality


def of_kind(rig, kind):
    return [record for record in rig.records if isinstance(record, kind)]


def test_stream_opens_with_a_checkpoint_and_a_quiet_scan_has_no_record(rig):
    assert (rig.records[0].reason, rig.records[0].scan) == (Reason.START, 0)
    rig.scan(50)
    rig.set("low", True)
    rig.scan(150)
    assert [record.scan for record in of_kind(rig, Scan)] == [0, 51, 151]


def test_quality_follows_the_field(rig):
    slot = rig.hub.slot("low")
    assert rig.hub.quality(slot) is Quality.STALE
    for good, quality in ((True, Quality.GOOD), (False, Quality.STALE)):
        rig.set("low", False, good)
        rig.scan()
        assert rig.hub.quality(slot) is quality


def test_missed_scans_are_counted_and_alarmed_and_timers_keep_time(rig):
    rig.set("low", True)
    rig.scan()
    rig.miss(99)
    rig.scan()
    assert rig["pump"]
    assert [(record.scan, record.count) for record in of_kind(rig, Missed)] == [(2, 99)]
    assert (rig.hub.status.scans, rig.hub.status.missed) == (3, 99)
    assert "missed_scans" in rig.hub.alarms
    rig.advance(31)
    assert not rig.hub.alarms


def test_lost_device_makes_one_line_for_the_loss_and_one_for_the_return(rig):
    with capture_logs() as logs:
        rig.condition("device.rack.lost", "rack is lost")
        rig.scan(50)
        assert list(rig.hub.alarms) == ["device_lost:rack"]
        rig.condition("device.rack.lost", "rack is back", active=False)
        rig.scan()
    assert not rig.hub.alarms
    assert [line["event"] for line in logs] == ["rack is lost", "rack is back"]


def test_value_that_keeps_being_clamped_makes_one_alarm(rig):
    for scan in range(100):
        rig.condition("point.pump.clamped", "pump was clamped", active=scan % 2 == 0)
        rig.scan()
    rig.advance(3)
    assert [(alarm.key, alarm.active) for alarm in of_kind(rig, Alarm)] == [
        ("clamped:pump", True),
        ("clamped:pump", False),
    ]


async def test_rule_broken_for_one_scan_stays_on_show_for_a_while(rig):
    await rig.hub.command("level", 9.5, OPERATOR)
    await rig.hub.command("level", 1, OPERATOR)
    rig.advance(1)
    assert list(rig.hub.alarms) == ["rule_broken:not_too_high"]
    rig.advance(2)
    assert not rig.hub.alarms


def test_alarm_of_the_server_process_is_recorded_once(rig):
    for _ in range(2):
        rig.hub.raise_alarm(AlarmKind.RECORDER, "", "the disk is full")
    rig.hub.clear_alarm(AlarmKind.RECORDER)
    assert [alarm.active for alarm in of_kind(rig, Alarm)] == [True, False]


def test_failing_listener_does_not_starve_the_others(rig):
    heard = []
    rig.hub.changes.subscribe(lambda _: 1 / 0)
    rig.hub.changes.subscribe(heard.extend)
    rig.set("low", True)
    with capture_logs():
        rig.scan()
    assert rig.hub.slot("low") in heard


async def test_checkpoint_waits_for_a_press_to_run_out(rig):
    await rig.hub.command("start", True, OPERATOR)
    rig.hub.request_checkpoint()
    rig.scan(5)
    checkpoint = of_kind(rig, Checkpoint)[-1]
    assert checkpoint.reason is Reason.PERIODIC
    assert checkpoint.values["start"] == ("BOOL", False)


async def test_stalled_receiver_costs_bounded_memory_and_catches_up_after_a_marked_gap(tank, tmp_path):
    rig = Rig(tank, tmp_path, limit=10_000)
    await rig.hub.force("lamp", True, ENGINEER)
    rig.condition("device.rack.lost", "lost")
    rig.scan()
    rig.stalled = True
    backlogs = []
    for scan in range(6001):
        rig.set("low", scan % 2 == 0)
        rig.scan()
        backlogs.append(rig.backlog)
    assert backlogs[-1] == backlogs[4000] < 11_000 + 2 * len(rig.cycle.loaded.logic.packed)
    rig.condition("device.rack.lost", "back", active=False)
    edit(tank / "main.st", "'tank'", "'tank'; added : INT := 7")
    await rig.reloader.reload(Reload("SIGHUP"))
    rig.advance(2)
    assert rig.outputs["pump"]

    rig.stalled = False
    rig.scan(3)
    (gap,) = of_kind(rig, Gap)
    checkpoint = rig.records[rig.records.index(gap) + 1]
    assert (checkpoint.reason, checkpoint.scan, checkpoint.forces) == (Reason.GAP, gap.scan, {"lamp": True})
    shown = [rig.hub.values[rig.hub.slot(name)] for name in ("low", "pump", "lamp", "main.added")]
    assert shown == [True, True, True, 7]
    assert list(rig.hub.alarms) == ["force:lamp"]


async def test_tag_marked_as_an_alarm_raises_one_while_it_is_true(rig, tank):
    rig.set("low", True)
    rig.scan()
    assert not rig.hub.alarms
    edit(tank / "map.yaml", "discrete_input: 0}", "discrete_input: 0, alarm: true, description: Tank is low}")
    await rig.hub.reload(ENGINEER)
    for low in (True, False, True, False):
        rig.set("low", low)
        rig.scan(5)
        assert rig.hub.alarms["tag:low"].message == "low: Tank is low"
    rig.advance(2.2)
    assert [alarm.active for alarm in of_kind(rig, Alarm)] == [True, False]


async def test_an_input_raises_and_clears_its_alarm_in_a_fault_and_an_output_keeps_its_own(rig, tank):
    edit(tank / "map.yaml", "discrete_input: 0}", "discrete_input: 0, alarm: true}")
    edit(tank / "map.yaml", "coil: 2}", "coil: 2, alarm: true}")
    edit(tank / "map.yaml", "safe: true}", "safe: true, alarm: true}")
    await rig.hub.reload(ENGINEER)
    await rig.hub.command("divisor", 0, OPERATOR)
    rig.set("low", True)
    rig.advance(3)
    assert set(rig.hub.alarms) == {"logic_fault", "tag:low", "tag:running"}
    rig.set("low", False)
    rig.advance(3)
    assert set(rig.hub.alarms) == {"logic_fault", "tag:running"}
