import io
import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from tests.released.history import released_files
from tests.service.pump import write_pump
from tests.service.rig import ENGINEER, OPERATOR
from wayside.recorder.log import print_log
from wayside.recorder.selection import parse_window
from wayside.text.diagnostics import InputError
from wayside.text.durations import SECOND


@pytest.fixture
async def run(record, tmp_path):
    run = record(write_pump(tmp_path))
    await run.hub.force("low", True, ENGINEER)
    run.scan(99)
    await run.hub.alarm_desk.acknowledge(None, OPERATOR, "=1+1")
    await run.hub.alarm_desk.shelve("low", OPERATOR, SECOND, "testing")
    run.hub.request_checkpoint()
    run.scan(150)
    await run.hub.unforce("low", ENGINEER)
    run.finish()
    return run


def printed(run, format, tags=(), kinds=()):
    file = io.StringIO()
    print_log(file, run.state, parse_window(None, None), tags, kinds, format)
    return file.getvalue()


def test_the_log_says_who_acknowledged_and_shelved_and_when(run):
    rows = json.loads(printed(run, "json", ["low"], ["alarm,ack,shelve,unshelve"]))
    assert {row["tag"] for row in rows} == {"force:low"}
    assert [(row["kind"], row["value"]) for row in rows] == [
        ("alarm", "raised"),
        ("ack", None),
        ("shelve", "until 2030-01-01T00:00:02.000Z"),
        ("unshelve", None),
        ("alarm", "cleared"),
    ]
    assert [(row["time"][17:21], row["user"], row["note"]) for row in rows[1:4]] == [
        *(("01.0", "op", "=1+1"), ("01.0", "op", "testing"), ("02.0", "", "it expired"))
    ]
    assert "ack      force:low by op (=1+1)\n" in printed(run, "text")
    assert ",ack,force:low,,op,'=1+1" in printed(run, "csv")
    assert "force:low" not in printed(run, "vcd")


def test_actions_go_with_their_segments_and_newer_ones_are_refused(run):
    with closing(sqlite3.connect(run.state / "recording.sqlite", isolation_level=None)) as database:
        database.execute("DELETE FROM segments WHERE id = 1")
        assert database.execute("SELECT verb FROM alarm_actions").fetchall() == [("unshelve",)]
        database.execute("UPDATE alarm_actions SET version = 2")
    with pytest.raises(InputError, match="version 2"):
        printed(run, "text")


@pytest.mark.slow
def test_the_release_still_reads_the_recording(run, tmp_path):
    release = released_files(tmp_path / "release", "runtime") / "runtime"
    words = [sys.executable, "-m", "wayside", "log", tmp_path, "--state", run.state, "--json"]
    result = subprocess.run(words, env=os.environ | {"PYTHONPATH": str(release)}, capture_output=True)
    kinds = [row["kind"] for row in json.loads(result.stdout) if row["tag"] == "force:low"]
    assert kinds == ["alarm", "alarm"]
