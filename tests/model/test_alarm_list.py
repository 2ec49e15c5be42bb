import random
from dataclasses import replace

import pytest

from wayside.model.alarm_list import LONGEST_SHELF, AlarmList, SignOff
from wayside.model.alarms import Alarm, AlarmKind
from wayside.model.requests import Refused, Why
from wayside.site.priority import Priority
from wayside.text.durations import SECOND

ANN = SignOff("ann", 0)


def come(alarms, subject, utc=0, priority=Priority.MEDIUM, kind=AlarmKind.TAG, message="wrong"):
    alarms.raised(Alarm(0, utc, kind, subject, message), priority)


def oracle(story):
    """What one alarm's row must say, from all that has happened to it. None if it is not listed."""
    active = owed = False
    raisings, shelf, message = [], None, ""
    for what, utc, detail in story:
        if what == "raise":
            raisings += [] if active else [utc]
            owed, active, message = owed or not active, True, detail
        elif what == "clear":
            active = False
        elif what == "ack":
            owed = False
        elif what == "shelve" and raisings:
            shelf = utc + detail
        elif shelf is not None and (what == "unshelve" or (what == "tick" and utc >= shelf)):
            shelf, owed = None, owed or active
        if not (active or owed or shelf is not None):
            raisings = []
    return (active, not owed, len(raisings), raisings[0], raisings[-1], shelf, message) if raisings else None


@pytest.mark.parametrize("seed", range(25))
def test_the_list_agrees_with_an_oracle(seed):
    draw, mirror, now = random.Random(seed), {}, 0
    alarms = AlarmList(lambda row: mirror.update({row.name: row}))
    stories = {subject: [] for subject in "abc"}
    for _ in range(150):
        now += draw.randrange(3) * SECOND
        what = draw.choice(
            ["raise", "clear"] * 3 + ["ack", "ack all", "shelve", "unshelve", "tick", "restart"]
        )
        subject, by, detail = draw.choice("abc"), SignOff("ann", now), None
        try:
            match what:
                case "raise":
                    come(alarms, subject, now, message=(detail := f"at {now}"))
                case "clear":
                    alarms.cleared(f"tag:{subject}", now)
                case "ack" | "ack all":
                    alarms.acknowledge(subject if what == "ack" else None, by)
                case "shelve":
                    alarms.shelve(subject, by, detail := draw.randrange(1, 20) * SECOND)
                case "unshelve":
                    alarms.unshelve(subject)
                case "tick":
                    alarms.expire(now)
                case "restart":
                    old, alarms = alarms, AlarmList(lambda row: mirror.update({row.name: row}))
                    alarms.restore(old.rows, old.serial)
        except Refused:
            assert what == "unshelve" or oracle(stories[subject]) is None
        for each in stories if what in ("ack all", "tick") else [subject]:
            stories[each].append((what.removesuffix(" all"), now, detail))
        found = {
            it.subject: (
                *(it.active, bool(it.acknowledged), it.count, it.first, it.last),
                *(it.shelved and it.shelved_until, it.message),
            )
            for it in alarms.rows
        }
        assert found == {each: row for each, story in stories.items() if (row := oracle(story))}
        assert {row for row in mirror.values() if row.listed} == set(alarms.rows)


def test_an_acknowledgement_covers_only_what_was_seen():
    alarms = AlarmList(bool)
    come(alarms, "a")
    come(alarms, "b")
    seen = alarms.serial
    alarms.cleared("tag:a", 1)
    come(alarms, "a", 2)
    come(alarms, "b", 2, message="in other words")
    come(alarms, "c", 2)
    with pytest.raises(Refused, match="tag:a has come again"):
        alarms.acknowledge("a", ANN, seen)
    assert [row.subject for row in alarms.acknowledge(None, ANN, seen)] == ["b"]


def test_rows_are_in_order_of_urgency():
    alarms = AlarmList(bool)
    come(alarms, "", priority=Priority.HIGH, kind=AlarmKind.LOGIC_FAULT)
    for subject in ("high", "cleared", "acknowledged", "shelved"):
        come(alarms, subject, priority=Priority.HIGH)
    come(alarms, "older")
    come(alarms, "newer")
    come(alarms, "low", priority=Priority.LOW)
    alarms.cleared("tag:cleared", 1)
    alarms.acknowledge("acknowledged", ANN)
    alarms.shelve("shelved", ANN, SECOND)
    order = ["", "high", "cleared", "newer", "older", "low", "acknowledged", "shelved"]
    assert [row.subject for row in alarms.rows] == order


def test_a_full_list_drops_the_oldest_cleared_alarm_of_the_lowest_priority():
    alarms = AlarmList(bool, most_cleared=2)
    come(alarms, "active", priority=Priority.LOW)
    for subject, priority in (("high", Priority.HIGH), ("old", Priority.LOW), ("new", Priority.LOW)):
        come(alarms, subject, priority=priority)
        alarms.cleared(f"tag:{subject}", 1)
    assert {row.subject for row in alarms.rows} == {"active", "high", "new"}


def test_an_alarm_is_found_by_any_part_of_its_name_that_is_enough():
    alarms = AlarmList(bool)
    come(alarms, "north")
    come(alarms, "south")
    come(alarms, "south", kind=AlarmKind.FORCE)
    assert [alarms.find(it).name for it in (" NORTH", "Tag:South", "force")] == [
        *("tag:north", "tag:south", "force:south")
    ]
    for typed, said in (("south", "force:south, tag:south"), ("nort", "mean `north`"), ("", "no alarm")):
        with pytest.raises(Refused, match=said) as refusal:
            alarms.find(typed)
        assert refusal.value.why is Why.UNKNOWN


def test_a_shelf_is_limited_even_if_the_clock_goes_back():
    alarms = AlarmList(bool)
    come(alarms, "a")
    for duration in (0, -SECOND, LONGEST_SHELF + 1):
        with pytest.raises(Refused, match="1s to 24h"):
            alarms.shelve("a", ANN, duration)
    alarms.shelve("a", replace(ANN, utc=1000 * SECOND), 10 * SECOND)
    alarms.set_back(900 * SECOND)
    assert not alarms.expire(109 * SECOND)
    assert alarms.expire(110 * SECOND)
