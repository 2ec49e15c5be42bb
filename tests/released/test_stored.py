"""What the release stored opens, whole: its recording, retained values and accounts."""

import json

import pytest

from tests.released.history import released_files
from tests.released.running import Service, rack
from tests.released.stored import ACCOUNTS, edit, move_to_free_ports, stored_copy, stored_log
from tests.support import copy_of_wayside, wayside
from wayside.engine.build import compile_site
from wayside.library import first_release_sources
from wayside.recorder.logics import Logics
from wayside.recorder.playback.cursors import Cursors
from wayside.recorder.recording import open_recording
from wayside.recorder.selection import parse_utc

SCANS = 490
RETAINED = {
    "low_volts": "12.25",
    "inspected": "TRUE",
    "offset": "-128",
    "serial": "9007199254740993",
    "flags": str(0xBEEF),
    "ratio": "0.3333333333333333",
    "interval": "T#1d2h3m4s5ms",
    "due": "D#2031-02-28",
    "opens": "TOD#06:30:15",
    "signed_at": "DT#2030-11-05-14:45:10",
    "inspector": 'Zoë "Z" Brown',
    "found": "WORN",
    "last_visit.number": "1",
    "last_visit.volts": "11.75",
    "readings[1]": "-7",
    "readings[2]": "6",
    "main.counter.cv": "3",
}


@pytest.fixture
def stored(tmp_path):
    return stored_copy(tmp_path)


def report(stored, *command, options=(), status=0, env=None):
    site, state = stored
    result = wayside(*command, site, "--state", state, *options, "--json", env=env)
    assert result.returncode == status, result.stdout + result.stderr
    return json.loads(result.stdout)


def as_released(events):
    """Later releases may add keys to an event."""
    keys = stored_log()[0]
    return [{key: event[key] for key in keys} for event in events]


def test_the_log_has_every_event(stored):
    events = report(stored, "log")
    assert as_released(events) == stored_log()
    assert {event["kind"] for event in events} == {
        *("start", "reload", "stop", "input", "output", "device", "quality"),
        *("command", "press", "force", "release", "alarm", "fault", "reset"),
    }


def test_the_recording_replays_with_no_difference(stored):
    replay = report(stored, "replay")
    assert (replay["verdict"], replay["differences"], replay["untried"]) == ("same", [], [])
    assert (replay["scans"], replay["starts"], replay["reloads"], replay["gaps"]) == (SCANS, 2, 1, 0)


def test_it_still_does_after_a_library_block_changes(stored, tmp_path):
    package, upgraded = copy_of_wayside(tmp_path)
    edit(package / "library/standard.st", "TIME() - started >= PT", "TIME() - started >= PT + T#40ms")
    replay = report(stored, "replay", env=upgraded)
    assert (replay["verdict"], replay["scans"]) == ("same", SCANS)
    assert any("the library blocks have changed" in note for note in replay["notes"])
    since = ("--since", "2026-12-21T10:07:39.3Z", "--logic", "present")
    assert report(stored, "replay", options=since)["verdict"] == "same"
    assert "mill_xr" in str(report(stored, "replay", options=since, status=1, env=upgraded)["differences"])


def test_the_library_kept_for_its_recordings_is_the_released_one(tmp_path):
    folder = released_files(tmp_path, "runtime/wayside/library") / "runtime/wayside/library"
    released = {f"library/{path.name}": path.read_text() for path in folder.glob("*.st")}
    assert {source.name: source.text for source in first_release_sources()} == released


def test_a_timer_that_is_one_scan_slower_shows_in_the_replay(stored):
    edit(stored[0] / "main.st", "T#400ms", "T#420ms")
    replay = report(stored, "replay", options=("--since", "2026-12-21T10:07:39.3Z"), status=1)
    first = next(each for each in replay["differences"] if each["tag"] == "mill_xr")
    assert (first["scan"], first["recorded"], first["replayed"], first["duration_s"]) == (
        21,
        True,
        False,
        0.02,
    )


@pytest.mark.parametrize(
    ("time", "scan", "forced", "values"),
    [
        (
            "10:07:32.75",
            155,
            ["west_tr"],
            {"west_tr": False, "trains": 1, "low_volts": 12.25, "found": "WORN"},
        ),
        ("10:07:35.89", 312, [], {"main.clear.et": "T#300ms", "mill_xr": False, "main.counter.cv": 2}),
        ("10:07:42.68", 171, [], {"main.clear.et": "T#400ms", "mill_xr": True, "trains": 3, "cells": 3}),
    ],
    ids=["forced", "timing after the reload", "after the restart"],
)
def test_a_moment_of_the_recording_has_its_values(stored, time, scan, forced, values):
    moment = report(stored, "replay", options=("--at", f"2026-12-21T{time}Z", "--tag", ",".join(values)))
    assert (moment["scan"], moment["forced"], moment["values"]) == (scan, forced, values)


def test_the_accounts_are_listed(stored):
    listed = {account["name"]: account["role"] for account in report(stored, "user", "list")}
    assert listed == {name: role for name, (role, _) in ACCOUNTS.items()}


async def test_a_run_goes_on_from_the_stored_state(stored, tmp_path):
    ports = move_to_free_ports(stored[0])
    async with rack(ports["rack"]) as wire, Service(tmp_path, ports) as service:
        values = json.loads((await service.run("get", *RETAINED, "--json")).stdout)
        assert {name: value["text"] for name, value in values.items()} == RETAINED

        assert (await service.log_in("ann", ACCOUNTS["vera"][1]))[0] == 401
        for name, (role, password) in ACCOUNTS.items():
            status, session = await service.log_in(name, password)
            assert (status, session["user"], session["role"]) == (200, name, role)
            status, _ = await service.request("POST", "/api/command", {"name": "inspect", "value": True})
            assert status == (403 if role == "viewer" else 200)

        await wire(island_tr=0)
        await service.shows("trains", "4")
    assert service.process.returncode == 0

    events, old = report(stored, "log"), stored_log()
    assert as_released(events[: len(old)]) == old
    new = events[len(old) :]
    assert [event["user"] for event in new if event["kind"] == "press"] == ["ann", "otto"]
    assert [event["value"] for event in new if event["tag"] == "trains"][-1] == 4

    replay = report(stored, "replay")
    assert (replay["verdict"], replay["starts"], replay["gaps"]) == ("same", 3, 0)
    assert replay["scans"] > SCANS


def test_playback_shows_each_recorded_output_and_alarm(stored):
    logged = [(parse_utc(event["time"]), event) for event in stored_log()]
    cursors = Cursors(Logics(lambda site: compile_site(site).image))
    with open_recording(stored[1]) as recording:
        for utc, event in logged:
            if event["kind"] == "output" and event["note"] != "at the start":
                seen = cursors.glimpse(recording, utc)
                value = seen.site.values[seen.logic.image.slot(event["tag"])]
                assert value == pytest.approx(event["value"]), event
            elif event["value"] == "raised":
                assert event["tag"] in [alarm.key for alarm in cursors.glimpse(recording, utc).site.alarms]
