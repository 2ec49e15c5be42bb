import signal
import sqlite3
import threading
from contextlib import closing
from types import SimpleNamespace

import pytest

from tests.recorder.recorded import MIDNIGHT
from tests.service.pump import LOGIC, write_pump
from tests.service.rig import ENGINEER, OPERATOR
from tests.service.running import Running, alive
from tests.support import free_port, until
from wayside.recorder.entries import INITIAL, read_entries
from wayside.recorder.history import history, recent_alarms
from wayside.recorder.recording import open_recording
from wayside.recorder.replay import compare
from wayside.recorder.schema import FILE_NAME
from wayside.recorder.store import Store
from wayside.site import load_site
from wayside.text.diagnostics import InputError
from wayside.text.durations import MILLISECOND, SECOND

BUSY = LOGIC.replace("strokes := presses", "strokes := strokes + 1")


def entries(state, *kinds):
    with open_recording(state) as recording:
        return [e for e in read_entries(recording) if e.kind in kinds or (not kinds and e.kind != INITIAL)]


def replays(run):
    result = compare(run.state, load_site(run.hub.site.path))
    return result.scans > 0 and not result.counts


async def written(run):
    await until(lambda: not run.recorder.waiting)


async def scan_until(run, condition):
    await until(lambda: run.scan() or condition())


@pytest.fixture
def disk(monkeypatch):
    """Clear `disk.ready` to stall it, and set `disk.full` to fill it."""
    disk, append = SimpleNamespace(ready=threading.Event(), full=False), Store.append
    disk.ready.set()

    def troubled(store, items):
        disk.ready.wait()
        store._db.execute(f"PRAGMA max_page_count = {1 if disk.full else 2**30}")
        append(store, items)

    monkeypatch.setattr(Store, "append", troubled)
    yield disk
    disk.ready.set()


async def test_awkward_values_come_back_exactly(record, tmp_path):
    run = record(write_pump(tmp_path))
    forced = {"main.total": 2**64 - 2, "note": "a\0b\n\udc80é", "main.mode": 1, "main.ratio": 5e-324}
    for name, value in forced.items():
        await run.hub.force(name, value, ENGINEER)
    run.set("level", float("nan"))
    run.scan()
    run.hub.request_checkpoint()
    run.scan(2)
    run.finish()
    assert {entry.tag: entry.value for entry in entries(run.state, "force")} == forced
    assert repr(entries(run.state, "input")[0].value) == "nan"
    assert replays(run)


async def test_the_store_keeps_to_its_limit_and_the_rest_replays(record, tmp_path):
    run = record(write_pump(tmp_path, "recorder: {max_size: 100kB}", BUSY))
    await run.hub.command("enable", True, OPERATOR)
    largest = 0
    for step in range(40):
        run.set("low", step % 3 > 0)
        run.scan(150)
        await written(run)
        largest = max(largest, sum(path.stat().st_size for path in run.state.glob("recording*")))
    run.finish()
    kept = [entry.value for entry in entries(run.state, "output") if entry.tag == "strokes"]
    assert 50_000 < largest <= 100_000
    assert kept[0] > 1000 and kept == list(range(kept[0], 6002))
    assert replays(run)


async def test_lowering_the_limit_shrinks_the_store(record, tmp_path):
    for limit in ("1MB", "100kB"):
        run = record(write_pump(tmp_path, f"recorder: {{max_size: {limit}}}", BUSY))
        run.scan(5000)
        run.finish()
    assert (run.state / FILE_NAME).stat().st_size < 100_000
    assert replays(run)


async def test_a_slow_disk_is_alarmed_and_loses_nothing(record, tmp_path, disk, monkeypatch):
    monkeypatch.setattr("wayside.recorder.recorder.SLOW_SECONDS", 0.05)
    disk.ready.clear()
    run = record(write_pump(tmp_path, logic=BUSY))
    await scan_until(run, lambda: "recorder" in run.hub.alarms)
    assert "slow" in run.hub.alarms["recorder"].message
    disk.ready.set()
    await scan_until(run, lambda: "recorder" not in run.hub.alarms)
    run.finish()
    assert not entries(run.state, "gap")
    assert compare(run.state, load_site(tmp_path)).scans == run.next_scan


async def test_a_full_disk_is_alarmed_and_what_it_cost_is_a_gap(record, tmp_path, disk, monkeypatch):
    monkeypatch.setattr("wayside.recorder.recorder.MOST_WAITING", 3000)
    run = record(write_pump(tmp_path, logic=BUSY))
    run.scan(10)
    await written(run)
    disk.full = True
    disk.ready.clear()  # or a first small batch may still fit in a half-empty page, and put off the gap
    run.scan(4000)
    disk.ready.set()
    await scan_until(run, lambda: "disk is full" in getattr(run.hub.alarms.get("recorder"), "message", ""))
    await run.hub.force("pump", True, ENGINEER)
    assert run.recorder.waiting <= 3000

    disk.full = False
    await scan_until(run, lambda: "recorder" not in run.hub.alarms)
    run.scan(10)
    run.finish()
    (gap,) = entries(run.state, "gap")
    assert MIDNIGHT + 25 * SECOND < gap.value < MIDNIGHT + 31 * SECOND < gap.utc
    assert {"force:pump", "recorder"} <= {e.tag for e in entries(run.state, "alarm") if e.utc >= gap.utc}
    assert [e.note for e in entries(run.state, "output") if e.tag == "pump"] == ["during the gap"]
    assert replays(run)


async def test_records_lost_before_the_recorder_are_a_gap_too(record, tmp_path):
    run = record(write_pump(tmp_path, logic=BUSY), limit=100_000)
    run.scan(10)
    run.stalled = True
    run.scan(8000)  # The queue also has room for two copies of the logic, library included.
    run.stalled = False
    run.scan(10)
    run.finish()
    assert len(entries(run.state, "gap")) == 1
    assert replays(run)


async def test_a_run_that_was_cut_short_ends_in_a_gap(record, tmp_path):
    first = record(write_pump(tmp_path, logic=BUSY))
    first.scan(10)
    first.recorder.close()
    for _ in range(2):
        record(tmp_path).finish()
    assert [gap.value for gap in entries(first.state, "gap")] == [MIDNIGHT + 90 * MILLISECOND]


async def test_a_damaged_store_is_set_aside(record, tmp_path):
    (tmp_path / "state").mkdir()
    (tmp_path / "state" / FILE_NAME).write_bytes(b"not a database " * 100)
    with pytest.raises(InputError, match="cannot read"):
        entries(tmp_path / "state")
    run = record(write_pump(tmp_path, logic=BUSY))
    await scan_until(run, lambda: "recorder:damaged" in run.hub.alarms)
    run.finish()
    assert (run.state / "recording.damaged").read_bytes().startswith(b"not a database")
    assert replays(run)


async def test_a_store_that_is_deleted_is_begun_again(record, tmp_path):
    run = record(write_pump(tmp_path, logic=BUSY))
    run.scan(10)
    await written(run)
    (run.state / FILE_NAME).unlink()
    await scan_until(run, lambda: seen(run.state, "output"))
    run.finish()
    assert replays(run)


async def test_a_newer_store_is_refused_and_left_alone(record, tmp_path):
    (tmp_path / "state").mkdir()
    with closing(sqlite3.connect(tmp_path / "state" / FILE_NAME)) as database:
        database.execute("PRAGMA user_version = 2")
    before = (tmp_path / "state" / FILE_NAME).read_bytes()
    run = record(write_pump(tmp_path, logic=BUSY))
    await scan_until(run, lambda: "version 2" in getattr(run.hub.alarms.get("recorder"), "message", ""))
    run.finish()
    with pytest.raises(InputError, match="version 2"):
        entries(run.state)
    assert (run.state / FILE_NAME).read_bytes() == before


async def test_history_begins_with_the_value_then_and_marks_a_stop(record, tmp_path):
    write_pump(tmp_path)
    for _ in range(2):
        run = record(tmp_path)
        for low in (True, False, True):
            run.set("low", low)
            run.scan(100)
        await run.hub.force("lamp", True, ENGINEER)
        run.finish()
    since, until = MIDNIGHT + 1500 * MILLISECOND, run.began + 1500 * MILLISECOND
    found = history(run.state, ["low"], since, until)
    assert [value for _, value in found.series["low"]] == [False, True, False, True, False]
    assert found.series["low"][:2] == [(since, False), (MIDNIGHT + 2 * SECOND, True)]
    assert found.gaps == [(MIDNIGHT + 3010 * MILLISECOND, run.began)]

    latest = history(run.state, ["low"], since, until, limit=1)
    assert (latest.truncated, latest.series["low"]) == (True, found.series["low"][-2:])
    assert [(alarm.key, alarm.utc > until) for alarm in recent_alarms(run.state, 1)] == [("force:lamp", True)]


async def test_a_real_service_that_is_killed_leaves_a_store_that_replays(tmp_path):
    site, state = write_pump(tmp_path, logic=BUSY), tmp_path / "state"
    map_file = site / "map.yaml"
    map_file.write_text(map_file.read_text().replace("port: 1}", f"port: {free_port()}}}"))
    async with Running(site, state) as service:
        await service.ask("set", name="setpoint", value="5")
        await until(lambda: (state / FILE_NAME).exists() and seen(state, "command"))
        processes = service.children()
        for process in processes:
            process.kill()
        await service.stop(signal.SIGKILL)
        await until(lambda: not any(map(alive, processes)))
    result = compare(state, load_site(site))
    assert result.scans > 0 and not result.counts
    with closing(sqlite3.connect(state / FILE_NAME)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def seen(state, kind):
    try:
        return entries(state, kind)
    except InputError:
        return []
