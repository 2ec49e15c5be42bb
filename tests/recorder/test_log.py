import csv
import io
import json
import sqlite3
from contextlib import closing

import pytest

from tests.recorder.recorded import MIDNIGHT
from tests.service.pump import write_pump
from tests.service.rig import ENGINEER, OPERATOR
from tests.support import wayside
from wayside.host.accounts import User, UserRole
from wayside.recorder.log import print_log
from wayside.recorder.selection import name_filter, parse_utc, parse_window
from wayside.text.diagnostics import InputError
from wayside.text.durations import HOUR, MINUTE, SECOND

FORMULA = "=cmd|' /C calc'!A0;+1\x1b[2J"


@pytest.fixture
async def run(record, tmp_path):
    run = record(write_pump(tmp_path))
    run.set("rack_ok", True)
    run.set("level", 0.10000000149011612)
    run.scan(100)
    await run.hub.command("setpoint", 2.5, OPERATOR)
    await run.hub.command("jog", True, OPERATOR)
    run.miss(98)
    await run.hub.force("note", FORMULA, User("@eve", UserRole.ENGINEER), SECOND)
    run.set("divisor", 0)
    run.scan(101)
    run.set("divisor", -1)
    await run.hub.reset_fault(ENGINEER)
    run.finish()
    return run


def printed(run, format, since=None, until=None, tags=(), kinds=()):
    file = io.StringIO()
    print_log(file, run.state, parse_window(since, until), tags, kinds, format)
    return file.getvalue()


def test_an_alarm_comes_after_what_raised_it(run):
    rows = json.loads(printed(run, "json", kinds=["force", "alarm"], tags=["note"]))
    assert [row["kind"] for row in rows[:2]] == ["force", "alarm"]


@pytest.mark.parametrize(
    "damage",
    [
        *(f"events SET {change}" for change in ("subject = 999", "kind = 'x'", "utc = 'x'", "scan = 0.5")),
        *(f"events SET {change}" for change in ("value = NULL", "value = 'x'", "note = x'00'")),
        *(f"segments SET {change}" for change in ("reason = 0", "utc = 'x'", "last_scan = 'x'")),
        "logic SET checksum = x'00'",
    ],
)
def test_a_row_that_makes_no_sense_is_reported_as_damage(run, damage):
    with closing(sqlite3.connect(run.state / "recording.sqlite")) as database, database:
        database.execute(f"UPDATE {damage}" + " WHERE kind = 0" * damage.startswith("events"))
    with pytest.raises(InputError, match="damaged"):
        printed(run, "text")


def test_everything_is_logged_with_its_scan_time_and_checksum(run, tmp_path):
    rows = json.loads(wayside("log", tmp_path, "--state", run.state, "--json").stdout)
    assert {row["checksum"] for row in rows} == {run.hub.site.checksum}
    assert next(row for row in rows if row["tag"] == "setpoint") == {
        "time": "2030-01-01T00:00:01.000000Z",
        "scan": 100,
        "checksum": run.hub.site.checksum,
        "kind": "command",
        "tag": "setpoint",
        "value": 2.5,
        "user": "op",
        "note": "",
    }
    seen = [(row["scan"], row["kind"], row["tag"], row["value"]) for row in rows]
    expected = [
        (0, "start", "", None),
        (0, "quality", "level", "good"),
        (0, "input", "level", 0.1),
        (0, "device", "rack_ok", True),
        (100, "output", "lamp", False),
        (101, "press", "jog", None),
        (102, "missed", "", 98),
        (200, "force", "note", FORMULA),
        (200, "alarm", "force:note", "raised"),
        (201, "fault", "", None),
        (300, "release", "note", None),
        (302, "reset", "", None),
        (302, "stop", "", None),
    ]
    assert [entry for entry in expected if seen.count(entry) != 1] == []


def test_it_is_filtered_by_time_tag_and_kind(run):
    def found(**filters):
        return [(row["scan"], row["tag"]) for row in json.loads(printed(run, "json", **filters))]

    assert found(tags=["LAMP"]) == [(100, "lamp"), (201, "lamp"), (302, "lamp")]
    assert found(tags=["l?mp"], since="2030-01-01T00:00:01.001Z", until="2030-01-01T00:00:02.010Z") == [
        (201, "lamp")
    ]
    assert found(tags=["note"], kinds=["force,release"]) == [(200, "note"), (300, "note")]
    assert found(since="2031-01-01") == []
    with pytest.raises(InputError, match="Did you mean `lamp`"):
        found(tags=["lmap"])
    with pytest.raises(InputError, match="Did you mean `alarm`"):
        found(kinds=["alarms"])


def test_users_text_is_neither_a_formula_nor_a_terminal_code(run):
    text = printed(run, "csv")
    for delimiter in ",;":
        cells = [cell for row in csv.reader(io.StringIO(text), delimiter=delimiter) for cell in row]
        assert not [cell for cell in cells if cell.startswith(("=", "+", "@"))]
    assert "calc" in text and ",divisor,-1," in text
    assert "\x1b" not in text + printed(run, "text")


def test_a_waveform_starts_from_the_values_then_and_is_unknown_after_a_stop(run):
    text = printed(run, "vcd", since="2030-01-01T00:00:01.5Z", tags=["lamp"])
    assert text.partition("$enddefinitions $end")[2].split() == [
        *("#0", "$dumpvars", "0!", "$end", "#510000", "1!", "#1520000", "0!", "#1530000", "x!")
    ]


def test_no_recording_is_bad_input(tmp_path):
    result = wayside("log", write_pump(tmp_path), "--state", tmp_path / "state")
    assert (result.returncode, result.stdout) == (2, "")
    assert "nothing has been recorded" in result.stderr


@pytest.mark.parametrize(
    ("text", "offset"),
    [
        ("2030-01-01", 0),
        ("2030-01-01 01:00:30 UTC", HOUR + 30 * SECOND),
        ("2030-01-01t01:00z", HOUR),
        ("2029-12-31T19:00:00-06:00", HOUR),
        ("1:30", 90 * MINUTE),
        ("23:00:00", -HOUR),
        ("10m", 110 * MINUTE),
        ("1h 30m ago", 30 * MINUTE),
        ("now", 2 * HOUR),
        ("1893456001.5", 1_500_000_000),
    ],
)
def test_a_time_is_read_as_people_write_it(text, offset):
    assert parse_utc(text, now=MIDNIGHT + 2 * HOUR) == MIDNIGHT + offset


@pytest.mark.parametrize("text", ["", "soon", "2030-13-01", "25:00", "12", "1:5"])
def test_what_is_not_a_time_is_refused(text):
    with pytest.raises(InputError, match="is not a time"):
        parse_utc(text)


def test_a_name_takes_in_what_is_inside_it_and_brackets_are_plain():
    names = ["main.t", "main.t.q", "main.top", "main.a[1,2]", "main.a[2,2]"]
    assert list(filter(name_filter(["main.t,main.a[1,2]"]), names)) == ["main.t", "main.t.q", "main.a[1,2]"]
