import asyncio
import errno
import json
import signal
import time
from contextlib import asynccontextmanager

import psutil
import pytest

from tests.service.alarming import answer, listed, write_hut
from tests.service.rig import ENGINEER, OPERATOR, Rig
from tests.service.running import Running
from tests.service.tank import edit
from tests.support import free_port, until
from wayside.model.alarms import AlarmKind
from wayside.model.requests import Unsaved
from wayside.protocols.simulated import SimulatedDevices
from wayside.service.server import alarm_keeper
from wayside.service.server.alarm_keeper import AlarmKeeper
from wayside.site import load_site
from wayside.text.diagnostics import InputError
from wayside.text.durations import HOUR, MINUTE


@pytest.fixture
def hut(tmp_path):
    return write_hut(tmp_path / "hut")


@asynccontextmanager
async def kept(hut, **inputs):
    """It ends as a kill does, with no last save."""
    rig = Rig(hut, hut.parent)
    keeper = AlarmKeeper(hut.parent, rig.hub)
    rig.hub.alarm_desk.keep = keeper.keep
    answer(rig, **inputs)
    task = asyncio.create_task(keeper.run())
    try:
        yield rig
    finally:
        task.cancel()


async def test_what_an_operator_did_is_on_disk_when_the_answer_comes(hut):
    async with kept(hut, flood=True, door=True) as rig:
        await rig.hub.alarm_desk.acknowledge("flood", OPERATOR, "caf\u00e9")
        await rig.hub.alarm_desk.shelve("door", OPERATOR, HOUR, "painting")
    new = Rig(hut, hut.parent)
    AlarmKeeper(hut.parent, new.hub)
    assert len(new.hub.alarm_list.rows) == 3
    assert new.hub.alarm_list.rows == rig.hub.alarm_list.rows


@pytest.mark.parametrize(("step", "shelved"), [(59 * MINUTE, True), (61 * MINUTE, False), (-HOUR, False)])
async def test_a_shelf_does_not_outlast_its_time_over_a_restart(hut, monkeypatch, step, shelved):
    async with kept(hut, flood=True) as rig:
        await rig.hub.alarm_desk.shelve("flood", OPERATOR, HOUR)
    utc = time.time_ns
    monkeypatch.setattr(time, "time_ns", lambda: utc() + step)
    async with kept(hut, flood=True) as rig:
        assert bool(rig.hub.alarm_list.find("flood").shelved) == shelved


@pytest.mark.parametrize("text", ["", "[]", '{"format": 1, "sha256": "0", "rows": []}'])
async def test_a_damaged_file_is_set_aside_under_an_alarm(hut, text):
    (hut.parent / "alarms.json").write_text(text)
    async with kept(hut) as rig:
        await until(lambda: listed(rig) == {"retain:alarms_damaged": (False, False, 1)})
        assert await rig.hub.alarm_desk.acknowledge(None, OPERATOR) == "acknowledged retain:alarms_damaged"
    assert [path.read_text() for path in hut.parent.glob("alarms.json.damaged-*")] == [text]


async def test_a_newer_file_is_left_alone_until_it_is_moved_away(hut):
    (path := hut.parent / "alarms.json").write_text('{"format": 2}')
    async with kept(hut, flood=True) as rig:
        await until(lambda: "retain:alarms_unsaved" in rig.hub.alarms)
        assert "from a newer wayside" in await rig.hub.alarm_desk.acknowledge("flood", OPERATOR)
        assert path.read_text() == '{"format": 2}'
        path.unlink()
        await until(lambda: "retain:alarms_unsaved" not in rig.hub.alarms)


async def test_a_full_disk_is_said(hut, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    async with kept(hut, flood=True) as rig:
        monkeypatch.setattr(alarm_keeper, "write_atomically", full)
        said = await rig.hub.alarm_desk.acknowledge("flood", OPERATOR)
        assert isinstance(said, Unsaved) and said.endswith("No space left on device")
        assert listed(rig) == {"tag:flood": (True, True, 1), "retain:alarms_unsaved": (True, False, 1)}


@pytest.mark.parametrize("meanwhile", ["nothing", "door", "flood", "call", "reload", "an hour"])
async def test_an_alarm_behind_a_long_timer_is_new_only_if_more_than_time_has_passed(hut, meanwhile):
    delay = "1h" if meanwhile == "an hour" else "10s"
    timer = f"t(IN := flood AND NOT call, PT := T#{delay});"
    (hut / "main.st").write_text(f"PROGRAM main VAR t : TON; END_VAR {timer} horn := t.Q; END_PROGRAM")
    (hut / "rules.yaml").write_text("format: 1\nrules: {dries: {when: flood, within: 10s, then: NOT flood}}")
    edit(hut / "site.yaml", "50ms", "500ms")
    wait = 3601 if meanwhile == "an hour" else 11
    async with kept(hut, flood=True) as rig:
        rig.advance(wait)
        await rig.hub.alarm_desk.acknowledge(None, OPERATOR)
    rig = Rig(hut, hut.parent)
    await AlarmKeeper(hut.parent, rig.hub).trace()
    answer(rig, flood=True)
    rig.advance(4)
    assert "tag:horn" not in listed(rig)
    for value in (True, False):
        if meanwhile in ("door", "flood"):
            rig.set(meanwhile, value == (meanwhile == "door"))
        elif meanwhile == "call":
            await rig.hub.command("call", value, OPERATOR)
        rig.scan()
    if meanwhile == "reload":
        edit(hut / "main.st", "t.Q", "t.Q AND flood")
        await rig.hub.reload(ENGINEER)
    rig.advance(wait)
    assert listed(rig)["tag:horn"] == (True, meanwhile in ("nothing", "door"), 1)
    assert listed(rig)["rule_broken:dries"] == (True, meanwhile not in ("flood", "reload"), 1)


async def test_chatter_is_not_written_change_by_change(hut, monkeypatch):
    writes = []
    monkeypatch.setattr(alarm_keeper, "write_atomically", lambda *_, **__: writes.append(1))
    monkeypatch.setattr(alarm_keeper, "_PAUSE", 0)
    monkeypatch.setattr(alarm_keeper, "_SLOW_PAUSE", 100)
    async with kept(hut) as rig:
        for _ in range(150):
            rig.hub.raise_alarm(AlarmKind.CLAMPED, "level", "too high")
            rig.hub.clear_alarm(AlarmKind.CLAMPED, "level")
            await asyncio.sleep(0.001)
    assert listed(rig) == {"clamped:level": (False, False, 150)}
    assert 1 <= len(writes) <= alarm_keeper._BURST + 1


@pytest.mark.slow
async def test_the_commands_and_a_kill_of_either_process(tmp_path):
    async def rows():
        try:
            found = (await service.ask("alarms"))["alarms"]
        except InputError:
            return {}
        return {it["name"]: it for it in found if it["kind"] == "tag"}

    async def flood_is_found():
        return await rows() and "tag:flood" in await service.alarms()

    async def only_flood():
        return list(await rows()) == ["tag:flood"]

    hut, state = write_hut(tmp_path / "hut", free_port()), tmp_path / "state"
    async with SimulatedDevices(load_site(hut).io_map) as devices:
        devices.set("door", False)
        devices.set("flood", True)
        async with Running(hut, state) as service:
            await until(only_flood)
            unknown = await service.cli("ack", "flod")
            assert unknown.returncode == 2 and "Did you mean `flood`?" in unknown.stderr
            assert (await service.cli("shelve", "flood", "--for", "2d")).returncode == 2
            assert (await service.cli("shelve", "flood", "--reason", "pumping")).returncode == 0
            await service.ask("ack", name="flood", comment="on my way")
            for child in service.children():
                child.kill()
            await service.stop(signal.SIGKILL)
        async with Running(hut, state) as service:
            await until(flood_is_found)
            before = (await rows())["tag:flood"]
            wanted = {"active": True, "acknowledged": True, "count": 1, "shelved": True, "priority": "high"}
            assert before.items() >= (wanted | {"comment": "on my way", "shelved_reason": "pumping"}).items()
            await until(only_flood)
            psutil.Process((await service.ask("status"))["server_pid"]).kill()
            await until(flood_is_found)
            assert await rows() == {"tag:flood": before}
            assert (await service.cli("shelve", "flood", "--end")).stdout == "unshelved tag:flood\n"
            assert "high      active, UNACKNOWLEDGED  1 " in (await service.cli("alarms")).stdout
            log = json.loads((await service.cli("log", "--kind", "ack,shelve,unshelve", "--json")).stdout)
    done = [(it["kind"], it["tag"], it["note"]) for it in log if it["kind"] != "gap"]
    assert done == [
        *(
            ("shelve", "tag:flood", "pumping"),
            ("ack", "tag:flood", "on my way"),
            ("unshelve", "tag:flood", ""),
        )
    ]
