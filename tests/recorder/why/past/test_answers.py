import asyncio
import random
import re
import sqlite3
import threading
from contextlib import closing

import pytest

from tests.recorder.test_replay import at_random
from tests.recorder.why.past.sump import (
    begin,
    cause,
    explainable_in_python,
    moment,
    segments,
    stamp,
    why,
    why_at,
    write_sump,
    written,
)
from tests.service.pump import edit_logic, write_pump
from tests.service.rig import ENGINEER, OPERATOR
from tests.support import seeds, until
from wayside.engine.retain import save_retained
from wayside.engine.state import stateful
from wayside.model.alarms import AlarmKind
from wayside.model.requests import Refused
from wayside.recorder.logics import Logics
from wayside.recorder.recording import Recording
from wayside.recorder.selection import parse_utc
from wayside.recorder.why.past import answers, questions
from wayside.recorder.why.past.excerpts import Excerpt
from wayside.recorder.why.past.stretches import Effort
from wayside.recorder.why.timeline import Timeline
from wayside.service.retain_writer import retained
from wayside.service.scan.outbox import LIMIT
from wayside.text.diagnostics import InputError
from wayside.text.durations import SECOND


@pytest.fixture
def run(record, tmp_path):
    return begin(record, write_sump(tmp_path))


@pytest.fixture
def reads(monkeypatch):
    """The numbers of the segments that are read whole, and of those whose checkpoint is looked at."""
    whole, looked, read, saved = [], [], Excerpt.read, Recording.saved_values
    monkeypatch.setattr(
        Excerpt, "read", lambda it, at, *more, **keys: whole.append(at.number) or read(it, at, *more, **keys)
    )
    monkeypatch.setattr(
        Recording, "saved_values", lambda it, at, names: looked.append(at.number) or saved(it, at, names)
    )
    return whole, looked


async def press(run, name):
    """Gives the number of the scan that saw it."""
    scan = run.next_scan
    await run.hub.command(name, True, OPERATOR)
    run.scan(2)
    return scan


def values_of(machine):
    return {it.name: machine.get(slot) for slot, it in stateful(machine.image)}, machine.fault


@pytest.mark.parametrize("seed", seeds(4))
async def test_a_stretch_ends_with_the_machine_as_it_really_was(record, tmp_path, monkeypatch, seed):
    def played(stretch, *_):
        timeline = Timeline(stretch, [])
        return {"notes": [], "ended": (values_of(timeline.machine), timeline.scans[-1].when)}

    monkeypatch.setattr(answers, "explained", played)
    chance, seen = random.Random(seed), {}
    write_pump(tmp_path, "engine: python")
    for _ in range(2):
        run = record(tmp_path)
        for _ in range(20):
            await at_random(run, chance, 3)
            run.scan(2)
            run.cycle.report()
            run._deliver()
            utc = moment(run.next_scan - 1, run.began)
            seen[utc] = values_of(run.cycle.loaded.machine), utc
            assert await why(run, "pump") == {"notes": [], "ended": seen[utc]}
        run.finish()
    logics = Logics(explainable_in_python)
    for utc, real in seen.items():
        assert answers.answer_at(run.state, logics, "pump", utc)["ended"] == real


async def test_the_answer_has_what_the_recorder_has_yet_to_write(run):
    await written(run)
    run.recorder.close()
    run.scan(5)
    run.set("guard", False)
    run.scan()
    run.recorder = type("Idle", (), {"waiting": 0, "close": lambda: None})
    for document in (await why(run, "pump"), await why(run, "pump", moment(15))):
        assert (document["value"], document["time"], document["notes"]) == (False, stamp(15), [])
        assert [(it["name"], it["since"]) for it in document["causes"]] == [("guard", stamp(15))]
    assert (await why(run, "pump", moment(14)))["value"] is True


async def test_staleness_forces_and_senders_are_known_in_later_segments_too(run):
    run.set("guard", False)
    run.scan(10)
    run.set("guard", False, good=False)
    run.scan()
    await run.hub.force("main.tripped", True, ENGINEER)
    await run.hub.command("enable", True, OPERATOR)
    for _ in range(2):
        guard, forced = cause(await why(run, "pump"), "guard"), cause(await why(run, "lamp"), "main.tripped")
        assert (guard["quality"], guard["since"]) == ("stale", stamp(20))
        assert (forced["quality"], forced["user"]) == ("forced", "eng")
        assert cause(await why(run, "enable"), "enable")["user"] == "op"
        segments(run, 3)
    await run.hub.force("oil", False, ENGINEER)
    await run.hub.unforce("oil", ENGINEER)
    assert cause(await why(run, "oil"), "oil")["user"] == ""


async def test_a_rule_is_told_from_a_variable_of_its_name(record, tmp_path):
    (write_sump(tmp_path) / "rules.yaml").write_text("format: 1\nrules: {pump: {always: NOT guard}}")
    document = await why(begin(record, tmp_path), "rule_broken:pump")
    assert (document["value"], [it["name"] for it in document["causes"]]) == (False, ["guard"])


async def test_a_moment_among_missed_scans_is_the_last_scan_that_ran(run):
    await run.hub.command("enable", True, OPERATOR)
    run.scan(99)
    run.miss(2000)
    run.scan(5)
    run.finish()
    document = why_at(run, "horn", moment(1500))
    assert (document["value"], document["time"]) == (False, stamp(109))
    assert document["timers"][0]["left_s"] == pytest.approx(9.01)
    assert why_at(run, "horn", moment(2110))["value"] is True


async def test_an_old_latch_is_found_without_playing_what_lies_between(run, reads):
    segments(run, 2)
    pressed = await press(run, "trip")
    for n in range(40):
        run.set("oil", n % 2 == 0)
        segments(run, 1)
    run.scan(10)
    event = {"value": True, "text": "TRUE", "time": stamp(pressed), "user": "op"}
    whole, looked = reads
    assert cause(await why(run, "lamp"), "trip")["event"] == event
    assert whole == [43, 3]
    assert len(looked) < 6, "the hub knows that the latch is old"
    run.finish()
    whole.clear()
    assert cause(why_at(run, "lamp", moment(run.next_scan - 1)), "trip")["event"] == event
    assert whole == [43, 3]


async def test_a_latch_that_was_cleared_and_set_within_one_segment_is_not_passed_over(run):
    await press(run, "trip")
    segments(run, 2)
    await press(run, "clear")
    run.scan(20)
    again = await press(run, "trip")
    segments(run, 10)
    assert cause(await why(run, "lamp"), "trip")["event"]["time"] == stamp(again)
    run.finish()
    assert cause(why_at(run, "lamp", moment(run.next_scan - 1)), "trip")["event"]["time"] == stamp(again)


async def test_a_latch_is_followed_through_reloads_and_a_restart(record, run, tmp_path):
    pressed = await press(run, "trip")
    for seconds in range(10, 14):
        edit_logic(tmp_path, f"T#{seconds}s", f"T#{seconds + 1}s")
        await run.hub.reload(ENGINEER)
        run.scan(20)
    assert cause(await why(run, "lamp"), "trip")["event"]["time"] == stamp(pressed)
    save_retained(run.state, retained(run.hub.image, run.cycle.sample()))
    run.finish()
    again = begin(record, tmp_path)
    assert cause(await why(again, "main.noted"), "trip")["event"]["time"] == stamp(pressed)


async def test_an_inputs_last_change_is_found_in_an_earlier_segment_but_not_in_an_earlier_run(
    record, run, tmp_path
):
    run.set("guard", False)
    segments(run, 5)
    edit_logic(tmp_path, "T#10s", "T#11s")
    await run.hub.reload(ENGINEER)
    segments(run, 5)
    assert cause(await why(run, "pump"), "guard")["since"] == stamp(10)
    run.finish()
    again = record(tmp_path)
    segments(again, 3)
    assert cause(await why(again, "guard"), "guard")["since"] is None


async def test_a_change_during_a_gap_counts_from_its_end(run):
    run.backlog += 2 * LIMIT
    run.set("guard", False)
    run.scan(100)
    run.backlog, resumed = 0, run.next_scan
    segments(run, 3)
    assert cause(await why(run, "pump"), "guard")["since"] == stamp(resumed)
    with pytest.raises(Refused, match="nothing was recorded at") as refusal:
        await why(run, "pump", moment(resumed - 5))
    nearest = re.search(r"breaks off at (\S+), and goes on at (\S+)\.", refusal.value.message)
    assert nearest[1] < stamp(resumed - 5) < nearest[2] == stamp(resumed)
    assert (await why(run, "pump", parse_utc(nearest[1], inclusive=True)))["name"] == "pump"


async def test_a_search_that_is_cut_short_says_so(run, monkeypatch):
    await press(run, "trip")
    segments(run, 8)
    monkeypatch.setattr(answers, "_QUICK", Effort(-1, 1, "Ask again."))
    document = await why(run, "lamp")
    assert document["value"] is True
    assert "The search of the past stopped at 2030-01-01T00:00:00Z. Ask again." in document["notes"]


async def test_damage_to_an_old_segment_costs_only_what_it_held(run):
    await press(run, "trip")
    segments(run, 3)
    await written(run)
    with closing(sqlite3.connect(run.state / "recording.sqlite")) as database, database:
        database.execute("UPDATE states SET state = x'00' WHERE segment = 1")
    document = await why(run, "lamp")
    assert document["value"] is True
    assert any(note.startswith("Part of the past is unknown") for note in document["notes"])


@pytest.mark.parametrize("content", [None, b"no database" * 100])
async def test_with_no_recording_the_present_is_still_explained(run, tmp_path, monkeypatch, content):
    monkeypatch.setattr(answers, "_PATIENCE", 0)
    (other := tmp_path / "other").mkdir()
    if content:
        (other / "recording.sqlite").write_bytes(content)
    await run.hub.command("trip", True, OPERATOR)
    assert (await questions.ask_why(run.hub, other, "lamp"))["value"] is True
    run.set("guard", False)
    run.scan()
    document = await questions.ask_why(run.hub, other, "pump")
    assert (document["value"], [it["name"] for it in document["causes"]]) == (False, ["guard"])
    assert document["notes"][-1].startswith("The recording cannot be used")
    assert (await questions.ask_why(run.hub, other, "trip"))["value"] is False


async def test_a_recorder_that_is_far_behind_gives_no_old_answer(run):
    await written(run)
    run.recorder.close()
    run.hub.raise_alarm(AlarmKind.RECORDER, "", "the disk is full")
    await press(run, "trip")
    run.advance(16)
    assert not run.hub.recent.records
    document = await questions.ask_why(run.hub, run.state, "lamp")
    assert document["value"] is True
    assert "(the disk is full)" in document["notes"][-1]


async def test_an_alarm_leads_to_what_is_behind_it(run):
    await press(run, "trip")
    broken = await why(run, "rule_broken:quiet_pump")
    assert (broken["value"], broken["alarm"]["active"]) == (False, True)
    assert cause(broken, "trip")["event"]
    run.set("flood", True)
    run.set("rack_ok", False)
    run.condition("device.rack.lost", "rack does not answer")
    run.scan()
    raised = run.next_scan - 1
    lost = await why(run, "Device_Lost:rack")
    assert (lost["name"], lost["value"]) == ("rack_ok", False)
    assert (
        lost["notes"][0]
        == f"The alarm device_lost:rack has been on since {stamp(raised)}: rack does not answer."
    )
    run.set("flood", False)
    run.miss(5)
    run.advance(3)
    over = await why(run, "tag:flood")
    assert (over["name"], over["value"]) == ("flood", False)
    message = "flood: Water on the floor"
    assert over["alarm"] == {
        "name": "tag:flood",
        "active": False,
        "message": message,
        "raised": stamp(raised),
    }
    missed = await why(run, "missed_scans")
    assert missed["value"] is True
    assert "scans are being missed: 5" in missed["summary"]
    assert (await why(run, "logic_fault"))["summary"] == "The alarm logic_fault is not on."
    run.finish()
    assert why_at(run, "tag:flood", moment(raised))["alarm"]["active"] is True
    assert why_at(run, "tag:flood", moment(raised - 1))["alarm"]["raised"] is None
    assert why_at(run, "rule_broken:quiet_pump", moment(raised - 1))["summary"] == broken["summary"]


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("pumq", "Did you mean `pump`?"),
        ("tag:flod", "Did you mean `tag:flood`?"),
        ("rule_broken:quiet", "Did you mean `rule_broken:quiet_pump`?"),
        ("device_lsot:rack", "Did you mean `device_lost`?"),
        (" ", "name a variable"),
    ],
)
async def test_an_unknown_name_gets_the_nearest(run, name, said):
    with pytest.raises(Refused) as refusal:
        await why(run, name)
    assert said in refusal.value.message


async def test_a_moment_after_the_end_is_refused_or_marked(run):
    with pytest.raises(Refused, match="nothing was recorded at"):
        await why(run, "pump", moment(10) + 60 * SECOND)
    run.finish()
    assert why_at(run, "pump", moment(200))["notes"] == [
        f"The site stopped at {stamp(10)}, so this is about its last scan."
    ]
    with pytest.raises(InputError, match="nothing was recorded at"):
        why_at(run, "pump", moment(-1))


async def test_questions_queue_within_a_bound_and_the_present_does_not_wait_for_the_past(run, monkeypatch):
    go_on, began = threading.Event(), []
    monkeypatch.setattr(answers, "answer_at", lambda *_: began.append(1) or {"waited": go_on.wait(30)})
    asked = [
        asyncio.create_task(questions.ask_why(run.hub, run.state, "pump", moment(1)))
        for _ in range(questions.MOST_WAITING)
    ]
    await until(lambda: began)
    with pytest.raises(Refused, match="too many questions"):
        await why(run, "pump", moment(1))
    assert (await why(run, "pump"))["value"] is True
    assert began == [1]
    go_on.set()
    assert await asyncio.gather(*asked) == [{"waited": True}] * questions.MOST_WAITING
