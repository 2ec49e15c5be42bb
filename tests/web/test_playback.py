"""Playback's routes, over a recording whose clock keeps to its scans."""

from contextlib import asynccontextmanager

import aiohttp
import pytest

from tests.recorder.recorded import MIDNIGHT
from tests.service.rig import ENGINEER, OPERATOR
from tests.support import free_port, write_files
from wayside.engine.build import compile_site
from wayside.host.accounts import UserRole
from wayside.recorder.replay import inspect
from wayside.site import load_site
from wayside.text.durations import MILLISECOND
from wayside.web import playback, server
from wayside.web.readings import shown

START = MIDNIGHT // MILLISECOND

LOGIC = """
PROGRAM main
VAR delay, blink : TON; share : INT; END_VAR
delay(IN := low, PT := T#5s);
pump := delay.Q;
blink(IN := low AND NOT blink.Q, PT := T#300ms);
IF blink.Q THEN lamp := NOT lamp; END_IF;
share := 100 / divisor;
END_PROGRAM
"""
MAP = """
format: 1
devices:
  rack: {protocol: modbus-tcp, host: 127.0.0.1, port: 15020}
inputs:
  low: {device: rack, discrete_input: 0}
  flood: {device: rack, discrete_input: 1, alarm: true, description: Flood}
  depth: {device: rack, input_register: 0, type: INT}
outputs:
  pump: {device: rack, coil: 0}
  lamp: {device: rack, coil: 1}
commands:
  divisor: {type: INT, initial: 1}
"""


@pytest.fixture
def folder(tmp_path):
    web = f"{{listen: '127.0.0.1:{free_port()}'}}"
    site = f"{{format: 1, name: well, logic: [main.st], io_map: map.yaml, web: {web}}}"
    return write_files(tmp_path / "well", {"site.yaml": site, "map.yaml": MAP, "main.st": LOGIC})


@pytest.fixture
def start(record, folder):
    def started():
        run = record(folder)
        run.hub.compile = lambda site: compile_site(site).image
        for tag, value in (("rack_ok", True), ("low", False), ("flood", False), ("depth", 0)):
            run.set(tag, value)
        return run

    return started


class Viewer:
    """Keeps the values from frame to frame, as the page does."""

    def __init__(self, client):
        self.client, self.frame, self.values = client, {}, {}

    async def get(self, path, status=200, **query):
        reply = await self.client.get(f"/api/{path}", params=query)
        assert reply.status == status, await reply.text()
        return await reply.json()

    async def see(self, milliseconds, **query):
        since = self.frame.get("frame", "")
        self.frame = frame = await self.get("playback", at=START + milliseconds, since=since, **query)
        news = {name: (value, quality) for name, value, quality in frame["values"]}
        self.values = news if frame["whole"] else self.values | news
        return frame

    async def walk(self, milliseconds, direction, **query):
        """Each step's moment, and what it says changed."""
        steps = []
        while (frame := await self.see(milliseconds, step=direction, **query))["changes"]:
            steps.append((milliseconds := frame["at"] - START, frame["changes"]))
        return steps


@asynccontextmanager
async def viewing(run):
    run.finish()
    served = await server.start(run.hub, run.state)
    url = f"http://{run.hub.site.servers['web'].listen}"
    try:
        async with aiohttp.ClientSession(url, cookie_jar=aiohttp.CookieJar(unsafe=True)) as client:
            yield Viewer(client)
    finally:
        await served.stop()


async def test_every_variable_is_as_replay_gives_it_in_any_order_of_moments(start, folder):
    run = start()
    run.advance(1)
    run.set("low", True)
    run.advance(2)
    run.miss(7)
    await run.hub.force("main.share", "5", ENGINEER)
    run.hub.request_checkpoint()
    run.advance(5)
    async with viewing(run) as viewer:
        for moment in (0, 999, 1000, 1504, 2995, 3030, 3080, 3085, 7000, 5999, 6000, 1200, 1210, 8000):
            frame = await viewer.see(moment)
            replayed = inspect(run.state, load_site(folder), (START + moment + 1) * MILLISECOND - 1)
            assert frame["status"]["scan"] == replayed.scan
            for variable, raw in replayed.values:
                assert viewer.values[variable.name][0] == shown(variable.type, raw), (moment, variable.name)
        await viewer.see(4000)
        assert viewer.values["main.delay.et"] == ("T#3s", "good")
        assert not (frame := await viewer.see(4010))["whole"]
        assert {name for name, *_ in frame["values"]} == {"main.delay.et", "main.blink.et"}


async def test_qualities_forces_faults_and_alarms_are_those_of_the_moment(start):
    run = start()
    run.advance(1)
    run.set("flood", True)
    run.set("depth", 0, good=False)
    run.advance(1)
    await run.hub.force("low", "TRUE", ENGINEER)
    run.advance(1)
    run.hub.request_checkpoint()
    run.set("rack_ok", False)
    run.advance(1)
    run.set("rack_ok", True)
    await run.hub.command("divisor", "0", OPERATOR)
    run.advance(1)
    async with viewing(run) as viewer:

        async def seen(moment):
            frame = await viewer.see(moment)
            doubts = {name: viewer.values[name][1] for name in ("low", "depth", "pump", "main.share")}
            alarms = [alarm["name"] for alarm in frame["alarms"]]
            return frame["status"]["state"], *doubts.values(), alarms

        assert await seen(500) == ("RUN", "good", "good", "good", "good", [])
        assert await seen(1500) == ("RUN", "good", "stale", "good", "good", ["tag:flood"])
        both = ["force:low", "tag:flood"]
        assert await seen(2500) == ("RUN", "forced", "stale", "good", "good", both)
        assert viewer.frame["forces"] == [{"name": "low", "value": "TRUE", "user": "eng", "until": None}]
        assert await seen(3500) == ("RUN", "forced", "stale", "unsent", "good", both)
        assert await seen(4500) == ("FAULT", "forced", "stale", "halted", "halted", ["logic_fault", *both])
        assert (await viewer.get("source", at=START + 4500))["fault_line"] == 7
        assert (await viewer.get("source", at=START + 500))["fault_line"] is None
        doubtful = await viewer.get("tags", at=START + 1500, doubtful="true")
        assert [(tag["name"], tag["quality"]) for tag in doubtful["tags"]] == [("depth", "stale")]
        assert await seen(500) == ("RUN", "good", "good", "good", "good", [])


async def test_where_nothing_is_recorded_nothing_is_shown(start):
    first = start()
    first.set("flood", True)
    first.advance(1)
    first.finish()
    killed = start()
    killed.advance(2)
    killed.recorder.close()
    run = start()
    run.advance(1)
    async with viewing(run) as viewer:
        for moment, reason, resumes in [
            (-5000, "The recording begins at 2030-01-01 00:00:00.", 0),
            (1000, "The site was stopped from 2030-01-01 00:00:01 until 2030-01-01 00:01:01.", 61_000),
            (30_000, "The site was stopped from", 61_000),
            (100_000, "The site was not running, or not recording, from", 123_000),
            (900_000, "The site was stopped from 2030-01-01 00:02:04.", None),
        ]:
            assert (await viewer.see(500))["alarms"]
            frame = await viewer.see(moment)
            assert frame["unknown"].startswith(reason)
            assert (viewer.values, "status" in frame) == ({}, False)
            assert frame["resumes"] == (None if resumes is None else START + resumes)
            tags = (await viewer.get("tags", at=START + moment))["tags"]
            assert {(tag["value"], tag["quality"]) for tag in tags} == {(None, "unknown")}
        assert (await viewer.see(61_000))["alarms"] == []
        assert (await viewer.see(30_000, step="next"))["at"] == START + 61_000


async def test_the_logic_that_ran_then_is_shown_with_its_own_source(start, folder):
    run = start()
    run.advance(1)
    (folder / "main.st").write_text(LOGIC.replace("share", "portion"))
    await run.hub.reload(ENGINEER)
    run.advance(1)
    async with viewing(run) as viewer:
        for moment, name, other in ((500, "share", True), (1500, "portion", False), (600, "share", True)):
            assert bool((await viewer.see(moment))["other_logic"]) == other
            assert {"main.share", "main.portion"} & viewer.values.keys() == {f"main.{name}"}
            found = await viewer.get("tags", at=START + moment, role="all", search=name)
            assert [tag["value"] for tag in found["tags"]] == ["100"]
            assert f"main.{name}" in str(await viewer.get("source", at=START + moment))


async def test_a_step_passes_over_flashing_and_measurements_unless_told_not_to(start):
    run = start()
    run.advance(3)
    run.set("low", True)
    for depth in range(1, 31):
        run.set("depth", depth)
        run.advance(0.25)
    run.set("low", False)
    run.advance(3)
    async with viewing(run) as viewer:
        steps = await viewer.walk(1000, "next")
        assert steps == [
            (3000, ["low TRUE"]),
            (8000, ["pump TRUE"]),
            (10_500, ["low FALSE", "pump FALSE"]),
            (13_500, ["stop (the outputs then went safe)"]),
        ]
        assert (await viewer.walk(14_000, "previous"))[:-1] == steps[::-1]
        assert (await viewer.see(3000, step="next", every="true"))["changes"] == ["depth 2"]


async def test_pages_of_the_alarm_list_neither_skip_nor_repeat(start, monkeypatch):
    monkeypatch.setattr(playback, "PAGE_OF_LOG", 3)
    run = start()
    for number in range(10):
        run.condition(f"device.d{number}.lost", f"number {number}")
        run.advance(0.1 * (number % 2))
    async with viewing(run) as viewer:
        pages, before = [], START + 9000
        while before:
            page = await viewer.get("playback/log", before=before)
            pages.append(sorted(int(row["text"][-1]) for row in page["rows"]))
            before = page["older"]
        assert pages == [[6, 7, 8, 9], [2, 3, 4, 5], [0, 1]]


async def test_a_command_with_the_stamp_of_a_past_frame_is_refused_and_bad_queries_too(start):
    run = start()
    run.advance(1)
    run.hub.logins.one_time("op", UserRole.OPERATOR, "a password")
    async with viewing(run) as viewer:
        await viewer.client.post("/api/login", json={"user": "op", "password": "a password"})
        stamp = (await viewer.see(500))["stamp"]
        for path in ("command", "hold", "ack"):
            body = {"name": "divisor", "value": "2", "held": True, "stamp": stamp}
            reply = await viewer.client.post(f"/api/{path}", json=body)
            assert (reply.status, "playback" in (await reply.json())["error"]) == (409, True)
        for path, query in [
            ("playback", {"at": "noon"}),
            ("playback", {"step": "sideways"}),
            ("playback/log", {"list": "trains"}),
            ("tags", {"at": -1}),
        ]:
            await viewer.get(path, 400, **query)
