import asyncio
import errno
import json

import pytest
from structlog.testing import capture_logs

from tests.service.rig import ENGINEER, OPERATOR, Rig, restart
from tests.service.tank import edit
from tests.support import until, write_files
from wayside.engine.retain import FILE_NAME, load_retained, save_retained
from wayside.engine.state import State
from wayside.service.scan.retaining import BackupSaver
from wayside.service.server.retaining import RetainSaver
from wayside.text.diagnostics import InputError
from wayside.text.durations import SECOND

NAMES = ("starts", "last_level", "armed", "kept_time")


async def test_neighbours_come_back_by_name_when_declarations_move(rig, tank):
    await rig.hub.command("level", 2.5, OPERATOR)
    await rig.hub.command("start", True, OPERATOR)
    edit(tank / "main.st", "    starts : DINT;\n", "    newcomer : DINT := 9;\n")
    edit(tank / "main.st", "    kept_time : TIME;", "    kept_time : TIME;\n    starts : DINT;")
    again = restart(rig, tank)
    assert [again[name] for name in (*NAMES, "newcomer", "main.presses")] == [1, 2.5, True, SECOND, 9, 0]


@pytest.mark.parametrize(
    "declaration", ["starts : DINT(0..0);", "END_VAR VAR_GLOBAL starts : DINT; END_VAR VAR_GLOBAL RETAIN"]
)
async def test_variable_that_cannot_hold_its_value_or_is_no_longer_retained_starts_afresh(
    rig, tank, declaration
):
    await rig.hub.command("start", True, OPERATOR)
    edit(tank / "main.st", "starts : DINT;", declaration)
    again = restart(rig, tank)
    assert (again["starts"], again["armed"]) == (0, True)


@pytest.mark.parametrize(("most", "restored"), [(8, 8.0), (5, 0.0)])
async def test_retained_command_comes_back_only_within_its_present_limits(tank, tmp_path, most, restored):
    edit(tank / "map.yaml", "max: 9.9", "max: 9.9, retain: true")
    rig = Rig(tank, tmp_path)
    await rig.hub.command("level", 8.0, OPERATOR)
    edit(tank / "map.yaml", "max: 9.9", f"max: {most}")
    assert restart(rig, tank)["level"] == restored


async def test_force_does_not_survive_a_restart_through_a_retained_variable(rig, tank):
    await rig.hub.command("start", True, OPERATOR)
    await rig.hub.force("starts", 500, ENGINEER)
    again = restart(rig, tank)
    again.scan()
    assert again["starts"] == 1
    assert not again.hub.status.forces


async def test_retained_timer_is_saved_as_it_runs_and_goes_on_from_there(tmp_path):
    logic = "PROGRAM main VAR RETAIN t : TON; END_VAR t(IN := TRUE, PT := T#10s); END_PROGRAM"
    site = write_files(tmp_path, {"timer.st": logic}) / "timer.st"
    rig = Rig(site, tmp_path)
    saver = RetainSaver(tmp_path, rig.hub)
    rig.receiver.samples.subscribe(saver.take)
    saving = asyncio.create_task(saver.run())
    rig.advance(1)
    await until(lambda: load_retained(tmp_path))
    rig.advance(5.01)
    await until(lambda: load_retained(tmp_path).time == 6 * SECOND)
    saving.cancel()
    again = Rig(site, tmp_path)
    again.advance(3.9)
    assert not again["main.t.q"]
    again.advance(0.2)
    assert again["main.t.q"]


@pytest.mark.parametrize("damage", [b"", b"\0" * 200, b"[]", b'{"format": 1}'])
async def test_damaged_file_is_set_aside_with_an_alarm_until_acknowledged(tank, tmp_path, damage):
    (tmp_path / FILE_NAME).write_bytes(damage)
    rig = Rig(tank, tmp_path)
    (aside,) = tmp_path.glob(f"{FILE_NAME}*")
    assert aside.name != FILE_NAME
    assert aside.read_bytes() == damage
    rig.advance(5)
    assert aside.name in rig.hub.alarms["retain:damaged"].message
    await rig.hub.reset_fault(ENGINEER)
    assert not rig.hub.alarms


def test_file_from_a_newer_version_is_refused_and_left_alone(tank, tmp_path):
    (tmp_path / FILE_NAME).write_text(json.dumps({"format": 2}))
    with pytest.raises(InputError, match="format 2"):
        Rig(tank, tmp_path)
    assert (tmp_path / FILE_NAME).exists()


async def test_file_that_cannot_be_written_raises_an_alarm_and_is_tried_again(rig, tmp_path):
    saver = RetainSaver(tmp_path / "missing", rig.hub)
    rig.receiver.samples.subscribe(saver.take)
    saving = asyncio.create_task(saver.run())
    await until(lambda: rig.scan(10) or "retain:unsaved" in rig.hub.alarms)
    (tmp_path / "missing").mkdir()
    await until(lambda: rig.scan(10) or not rig.hub.alarms)
    saving.cancel()
    assert load_retained(tmp_path / "missing")


async def test_saver_mends_a_file_that_the_scan_process_wrote_late(rig, tmp_path):
    saver = RetainSaver(tmp_path, rig.hub)
    rig.receiver.samples.subscribe(saver.take)
    saving = asyncio.create_task(saver.run())
    current = await until(lambda: rig.scan(10) or load_retained(tmp_path))
    save_retained(tmp_path, State(0, {"starts": ("DINT", -1)}), "spare")
    await until(lambda: rig.scan(10) or load_retained(tmp_path).values == current.values)
    saving.cancel()


async def test_scan_process_writes_only_while_the_saver_does_not_work_and_at_the_end(rig, tmp_path):
    asked, works = [], [True]
    backup = BackupSaver(tmp_path, rig.cycle, lambda: asked.append(1) or works[0])
    await until(lambda: len(asked) > 1)
    assert load_retained(tmp_path) is None
    works[0] = False
    await until(lambda: load_retained(tmp_path))
    works[0] = True
    await rig.hub.command("start", True, OPERATOR)
    await backup.finish()
    assert load_retained(tmp_path).values["starts"] == ("DINT", 1)


def test_damaged_file_that_cannot_be_moved_does_not_stop_the_start(tank, tmp_path, monkeypatch):
    def read_only(*_):
        raise OSError(errno.EROFS, "Read-only file system")

    (tmp_path / FILE_NAME).mkdir()
    monkeypatch.setattr("pathlib.Path.rename", read_only)
    message = Rig(tank, tmp_path).hub.alarms["retain:damaged"].message
    assert "it cannot be read: Is a directory. It could not be set aside (Read-only file system)" in message


async def test_scan_process_logs_a_save_that_keeps_failing_only_once(rig, tmp_path):
    tries = []
    with capture_logs() as logs:
        backup = BackupSaver(tmp_path / "missing", rig.cycle, lambda: tries.append(1))
        await until(lambda: tries)
        await backup.finish()
    assert [log["event"] for log in logs] == ["retained values cannot be saved: No such file or directory"]
