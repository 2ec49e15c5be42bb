import asyncio
import gc
import weakref

import pytest

from tests.service.rig import ENGINEER, OPERATOR
from tests.service.tank import edit
from wayside.model.records import Checkpoint, Reason, Scan
from wayside.model.requests import Refused
from wayside.text.durations import SECOND


async def test_variables_and_running_timers_are_kept_and_no_output_glitches(rig, tank):
    await rig.hub.command("start", True, OPERATOR)
    await rig.hub.command("level", 3, OPERATOR)
    rig.set("low", True)
    started = rig.next_scan
    rig.advance(0.6)
    old_checksum, rig.records[:] = rig.hub.site.checksum, []
    edit(tank / "main.st", "    delay : TON;", "    added : INT := 7;\n    delay : TON;")
    await rig.hub.reload(ENGINEER)
    rig.advance(1)

    assert (rig["main.presses"], rig["level"], rig["main.added"]) == (1, 3, 7)
    assert rig.hub.values[rig.hub.slot("main.added")] == 7
    changes = [(record.scan, record.changes) for record in rig.records if isinstance(record, Scan)]
    assert changes == [(started + 100, ((rig.hub.slot("pump"), True),))]
    (checkpoint,) = [record for record in rig.records if isinstance(record, Checkpoint)]
    assert checkpoint.reason is Reason.RELOAD
    assert checkpoint.checksum == rig.hub.site.checksum != old_checksum


@pytest.mark.parametrize(("forced", "share", "forces"), [(5, 5, {"pump", "main.share"}), (-5, 100, {"pump"})])
async def test_value_and_force_outlive_a_change_of_type_if_they_fit(rig, tank, forced, share, forces):
    await rig.hub.command("start", True, OPERATOR)
    await rig.hub.force("main.share", forced, ENGINEER)
    await rig.hub.force("pump", True, ENGINEER)
    edit(tank / "main.st", "presses, share : INT", "presses : DINT; share : INT(0..100)")
    await rig.hub.reload(ENGINEER)
    rig.scan()
    assert (rig["main.presses"], rig["main.share"], rig["pump"]) == (1, share, True)
    assert set(rig.hub.status.forces) == forces
    assert set(rig.hub.alarms) == {f"force:{name}" for name in forces}


@pytest.mark.parametrize(
    ("file", "old", "new", "reason"),
    [
        ("main.st", "pump :=", "pmup :=", r"main\.st:\d+:1: .*pmup"),
        ("site.yaml", "10ms", "20ms", "`scan` has changed"),
        ("site.yaml", "name: Tank", "web: on", "`web` has changed"),
        ("map.yaml", "coil: 2", "coil: 3", r"map\.yaml:\d+:\d+: .*`running` has changed"),
        ("map.yaml", "safe: true", "safe: false", "`lamp` has changed"),
        ("map.yaml", "timeout: 2s", "timeout: 1s", "`rack` has changed"),
        ("map.yaml", "inputs:", "inputs:\n  high: {device: rack, discrete_input: 1}", "`high` is new"),
    ],
)
async def test_change_that_cannot_be_made_online_is_refused_with_the_reason(
    rig, tank, file, old, new, reason
):
    checksum = rig.hub.site.checksum
    edit(tank / file, old, new)
    with pytest.raises(Refused, match=reason):
        await rig.hub.reload(ENGINEER)
    rig.scan()
    assert rig.outputs["running"]
    assert rig.hub.site.checksum == checksum


async def test_comments_descriptions_and_commands_need_no_restart(rig, tank):
    edit(tank / "map.yaml", "format: 1", "# Checked on site.\nformat: 1")
    edit(tank / "map.yaml", "coil: 2", "coil: 2, description: Green lamp")
    edit(tank / "map.yaml", "timeout: 2s", "timeout: 2000ms, description: The rack")
    edit(tank / "map.yaml", "commands:", "commands:\n  extra: {type: INT}")
    await rig.hub.reload(ENGINEER)
    await rig.hub.command("extra", 3, OPERATOR)
    assert rig["extra"] == 3


async def test_alarm_of_a_rule_that_is_removed_clears(rig, tank):
    await rig.hub.command("level", 9.5, OPERATOR)
    (tank / "rules.yaml").unlink()
    await rig.hub.reload(ENGINEER)
    rig.advance(3)
    assert not rig.hub.alarms


async def test_force_on_an_enumeration_that_gains_a_member_keeps_its_meaning_and_its_expiry(rig, tank):
    await rig.hub.force("main.mode", "Filling", ENGINEER, SECOND)
    edit(tank / "main.st", "(Idle, Filling)", "(Idle, Waiting, Filling)")
    await rig.hub.reload(ENGINEER)
    assert rig.hub.values[rig.hub.slot("main.mode")] == rig.hub.status.forces["main.mode"].value == 2
    rig.advance(1.2)
    assert rig["main.mode"] == rig.hub.values[rig.hub.slot("main.mode")] == 0


async def test_old_logic_is_freed_without_the_garbage_collector(rig):
    machine = weakref.ref(rig.cycle.loaded.machine)
    gc.disable()
    try:
        await rig.hub.reload(ENGINEER)
        assert machine() is None
    finally:
        gc.enable()


async def test_reloads_asked_for_together_share_one_compilation(rig, tank):
    edit(tank / "main.st", "lamp := FALSE", "lamp := TRUE")
    answers = await asyncio.gather(*(rig.hub.reload(ENGINEER) for _ in range(3)))
    assert answers == [f"reloaded, checksum {rig.hub.site.checksum}"] * 3
    assert [record.reason for record in rig.records if isinstance(record, Checkpoint)].count(
        Reason.RELOAD
    ) == 1


async def test_reload_does_not_clear_a_fault_and_says_so(rig, tank):
    await rig.hub.command("divisor", 0, OPERATOR)
    edit(tank / "main.st", "whole / divisor", "whole")
    assert "still in FAULT until it is reset" in await rig.hub.reload(ENGINEER)
    assert rig.outputs == {"pump": False, "lamp": True, "running": False}
    await rig.hub.reset_fault(ENGINEER)
    assert rig.outputs["running"]


async def test_a_rule_that_cannot_be_evaluated_raises_its_alarm_and_the_logic_runs_on(rig, tank):
    (tank / "rules.yaml").write_text("format: 1\nrules: {share: {always: 1.0 / level > 0.0}}\n")
    await rig.hub.reload(ENGINEER)
    await rig.hub.command("level", 0.0, OPERATOR)
    rig.advance(1)
    (alarm,) = rig.hub.alarms.values()
    assert alarm.message == "rule share is broken: it cannot be evaluated: division by zero"
