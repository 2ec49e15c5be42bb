"""A noisy input takes little room, stays out of a person's way, and loses nothing."""

import io
import random
import sqlite3
from contextlib import closing

import pytest

from tests.rail.analogue import write_mill
from tests.recorder.recorded import MIDNIGHT
from tests.service.rig import ENGINEER
from tests.support import until
from wayside.lang.values import float32
from wayside.model.records import Scan
from wayside.recorder.history import history
from wayside.recorder.log import print_log
from wayside.recorder.recording import open_recording
from wayside.recorder.replay import compare
from wayside.recorder.schema import FILE_NAME
from wayside.recorder.selection import parse_window
from wayside.text.diagnostics import InputError
from wayside.text.durations import HOUR


def hover(run, level, count):
    draw = random.Random(run.next_scan).uniform
    for _ in range(count):
        run.set("west_ez", float32(level + draw(-0.05, 0.05)))
        run.scan()


@pytest.fixture
async def run(record, tmp_path):
    """The logic's threshold is 70, so at that level the noise alone works the outputs."""
    run = record(write_mill(tmp_path))
    run.set("island_tr", True)
    run.set("east_ez", 100.0)
    hover(run, 100, 100)
    await run.hub.force("west_ez", 50.0, ENGINEER)
    hover(run, 100, 20)
    await run.hub.unforce("west_ez", ENGINEER)
    for odd in (float("nan"), float("inf"), 120.0):
        run.set("west_ez", odd)
        run.scan()
    for level in (70, 100):
        hover(run, level, 50)
        run.hub.request_checkpoint()
        hover(run, level, 50)
    return run


def ask(run, statement):
    with closing(sqlite3.connect(run.state / FILE_NAME)) as database, database:
        return database.execute(statement).fetchall()


def logged(run, format="text", tags=()):
    file = io.StringIO()
    print_log(file, run.state, parse_window(None, None), tags, (), format)
    return file.getvalue()


def story(records, variables):
    return [
        (
            scan.scan,
            scan.utc,
            [(call.call, variables[call.slot].name, repr(call.value)) for call in scan.applied],
            sorted((variables[slot].name, repr(raw)) for slot, raw in scan.changes),
        )
        for scan in records
        if isinstance(scan, Scan)
    ]


def test_packed_noise_comes_back_exactly_and_replays_the_same(run):
    run.finish()
    assert len(ask(run, "SELECT * FROM noise")) == 2
    with open_recording(run.state) as recording:
        records = list(recording.records(recording.segments()))
    assert story(records, records[0].variables) == story(run.records, run.hub.image.variables)
    assert compare(run.state, run.hub.site).verdict == "same"
    assert logged(run).count("mill_xr") > 20


def test_the_log_and_a_long_chart_leave_it_out_unless_it_is_asked_for(run):
    run.finish()
    text = logged(run)
    assert text.count("input    west_ez") < 15
    assert text.splitlines()[-1].startswith("Small changes of east_ez, west_ez are left out.")
    assert logged(run, tags=["west_ez"]).count("input    west_ez") > 300 < logged(run, "csv").count("west_ez")
    short, long = (history(run.state, ["west_ez"], MIDNIGHT, MIDNIGHT + span) for span in (HOUR // 60, HOUR))
    assert len(long.series["west_ez"]) < 15 and len(short.series["west_ez"]) > 300


async def test_noise_alone_does_not_keep_the_disk_busy(run, monkeypatch):
    monkeypatch.setattr("wayside.recorder.recorder._IDLE_WRITE_EVERY", 1e9)
    await until(lambda: not run.recorder.waiting)
    before = ask(run, "SELECT max(scan) FROM events")
    hover(run, 100, 20)
    assert not run.recorder.waiting and ask(run, "SELECT max(scan) FROM events") == before
    hover(run, 90, 1)
    await until(lambda: not run.recorder.waiting)
    assert ask(run, "SELECT max(scan) FROM events") == [(run.next_scan - 1,)]


def test_it_goes_with_its_segment(run):
    run.finish()
    ask(run, "DELETE FROM segments WHERE id = 1")
    assert ask(run, "SELECT segment FROM noise") == [(2,)]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("events = substr(events, 1, 40)", "cannot read"),
        ("events = 7", "damaged"),
        ("version = 2", "version 2"),
    ],
)
def test_noise_that_cannot_be_read_is_an_error_and_never_a_difference(run, change, words):
    run.finish()
    ask(run, f"UPDATE noise SET {change}")
    with pytest.raises(InputError, match=words):
        compare(run.state, run.hub.site)
