"""What a reload, a rollback and a restart do with the values, and what a trial and a dry run find."""

import json

import pytest

from tests.service.rig import ENGINEER, OPERATOR, Rig, restart
from tests.service.tank import edit
from tests.support import wayside, write_files
from wayside.engine.changeover import VERSIONS_KEPT
from wayside.model.requests import Refused, Reload
from wayside.site import load_site
from wayside.text.durations import SECOND

BACK, DRY = Reload("", back=True), Reload("", dry_run=True)


async def by_reload(rig, site):
    await rig.hub.reload(ENGINEER)
    return rig


async def by_restart(rig, site):
    return restart(rig, site)


either_way = pytest.mark.parametrize("change", [by_reload, by_restart])


def rename(tank, old, new):
    edit(tank / "main.st", old, new)


@either_way
@pytest.mark.parametrize(
    ("old", "value", "new", "kept"),
    [
        ("UDINT", "70", "UINT", 70),
        ("UDINT", "65535", "WORD", 65535),
        ("UDINT", "65536", "UINT", None),
        ("INT", "-1", "UDINT", None),
        ("DINT", "16777216", "REAL", 16777216.0),
        ("DINT", "16777217", "REAL", None),
        ("REAL", "3.0", "SINT", 3),
        ("REAL", "2.5", "INT", None),
        ("LREAL", "1.0E300", "REAL", None),
        ("LREAL", "123456789.123", "REAL", 123456792.0),
        ("TIME", "T#2s", "LTIME", 2 * SECOND),
        ("TIME", "T#2s", "LINT", None),
        ("BOOL", "TRUE", "INT", None),
        ("STRING", "'abc'", "STRING[3]", "abc"),
        ("STRING", "'abcd'", "STRING[3]", None),
    ],
)
async def test_value_outlives_a_change_of_type_only_if_it_fits_and_is_never_lost(
    tmp_path, change, old, value, new, kept
):
    def write(type, body):
        text = f"VAR_GLOBAL RETAIN x : {type}; END_VAR PROGRAM main {body}; END_PROGRAM"
        return write_files(tmp_path, {"main.st": text}) / "main.st"

    rig = Rig(write(old, f"x := {value}"), tmp_path)
    rig.scan()
    before = rig["x"]
    rig = await change(rig, write(new, ""))
    wanted = rig.hub.image.variables[rig.hub.slot("x")].initial if kept is None else kept
    assert (type(rig["x"]), rig["x"]) == (type(wanted), wanted)
    assert (await change(rig, write(old, "")))["x"] == before


async def test_renamed_value_is_kept_through_a_restart_and_each_name_gets_its_own_back(rig, tank):
    await rig.hub.command("start", True, OPERATOR)
    rename(tank, "starts", "runs")
    assert "kept aside: starts" in await rig.hub.reload(ENGINEER)
    for _ in range(2):
        await rig.hub.command("start", True, OPERATOR)
    assert "brought back: starts" in await rig.hub.reload(ENGINEER, BACK)
    assert rig["starts"] == 1
    rig = restart(rig, tank)
    assert rig["runs"] == 2
    rename(tank, "runs", "starts")
    assert restart(rig, tank)["starts"] == 1


async def test_rollback_returns_a_value_that_did_not_fit_although_its_variable_has_counted_on(rig, tank):
    edit(tank / "main.st", "starts + 1", "starts + 40000")
    await rig.hub.reload(ENGINEER)
    await rig.hub.command("start", True, OPERATOR)
    edit(tank / "main.st", "starts + 40000", "starts + 1")
    edit(tank / "main.st", "starts : DINT", "starts : INT")
    await rig.hub.reload(ENGINEER)
    await rig.hub.command("start", True, OPERATOR)
    assert rig["starts"] == 1
    await rig.hub.reload(ENGINEER, BACK)
    assert rig["starts"] == 40000


def counter(folder, type, note):
    text = f"VAR_GLOBAL RETAIN n : {type}; END_VAR PROGRAM main (* {note} *) ; END_PROGRAM"
    return write_files(folder, {"main.st": text}) / "main.st"


def put(rig, value):
    rig.cycle.loaded.machine.set(rig.hub.slot("n"), value)


@either_way
async def test_value_that_has_come_back_stays_whatever_is_edited_next(tmp_path, change):
    rig = Rig(counter(tmp_path, "UDINT", 0), tmp_path)
    put(rig, 70000)
    seen = []
    for note, type in enumerate(["UINT", "UDINT", "UDINT", "UDINT", "LINT", "LINT"], 1):
        rig = await change(rig, counter(tmp_path, type, note))
        seen.append(rig["n"])
    assert seen == [0, 70000, 70000, 70000, 70000, 70000]


@either_way
async def test_kept_value_does_not_replace_a_count_that_has_moved_and_was_then_cleared(tmp_path, change):
    rig = Rig(counter(tmp_path, "UDINT", 0), tmp_path)
    put(rig, 70000)
    for note, (type, value) in enumerate([("UINT", 0), ("UDINT", 1), ("UDINT", 0), ("LINT", 0)], 1):
        put(rig, value if note > 1 else 70000)
        rig = await change(rig, counter(tmp_path, type, note))
        assert rig["n"] == value


async def test_stand_in_value_does_not_replace_one_that_fits_when_its_logic_is_loaded_again(tmp_path):
    rig = Rig(counter(tmp_path, "UDINT", 0), tmp_path)
    put(rig, 70000)
    await by_reload(rig, counter(tmp_path, "UINT", 1))
    put(rig, 3)
    await rig.hub.reload(ENGINEER, BACK)
    put(rig, 10)
    await rig.hub.reload(ENGINEER)
    assert rig["n"] == 10


async def test_limits_that_narrow_step_by_step_give_the_nearest_limit_and_roll_back_in_turn(tank, tmp_path):
    edit(tank / "map.yaml", "max: 9.9", "max: 9.9, retain: true")
    rig, seen = Rig(tank, tmp_path), []
    await rig.hub.command("level", 0.5, OPERATOR)
    for old, new in (("min: -1", "min: 1"), ("min: 1", "min: 0"), ("9.9", "7"), ("max: 7", "max: 6")):
        edit(tank / "map.yaml", old, new)
        await rig.hub.reload(ENGINEER)
        seen.append(rig["level"])
        if new == "min: 0":
            await rig.hub.command("level", 8, OPERATOR)
    for _ in range(2):
        await rig.hub.reload(ENGINEER, BACK)
        seen.append(rig["level"])
    assert seen == [1, 1, 7, 6, 7, 8]


@pytest.mark.parametrize("released", [False, True])
async def test_lock_off_that_is_no_longer_retained_comes_back_unless_it_was_released(
    tank, tmp_path, released
):
    edit(tank / "map.yaml", "commands:", "commands:\n  lock: {retain: true}")
    rig = Rig(tank, tmp_path)
    await rig.hub.command("lock", True, OPERATOR)
    edit(tank / "map.yaml", "lock: {retain: true}", "lock: {}")
    await rig.hub.reload(ENGINEER)
    if released:
        await rig.hub.command("lock", False, OPERATOR)
    rig = restart(rig, tank)
    assert rig["lock"] is False
    edit(tank / "map.yaml", "lock: {}", "lock: {retain: true}")
    await rig.hub.reload(ENGINEER)
    assert rig["lock"] is not released


async def test_values_of_only_so_many_versions_are_kept_aside(tmp_path):
    def write(n):
        text = f"VAR_GLOBAL RETAIN v{n} : INT; END_VAR PROGRAM main v{n} := 1; END_PROGRAM"
        return write_files(tmp_path, {"main.st": text}) / "main.st"

    rig = Rig(write(0), tmp_path)
    for n in range(1, VERSIONS_KEPT + 3):
        rig.scan()
        write(n)
        await rig.hub.reload(ENGINEER)
    assert [kept.name for kept in rig.cycle.shelf.kept] == [f"v{n}" for n in range(2, VERSIONS_KEPT + 2)]


@pytest.mark.parametrize(("limits", "level"), [("min: -1, max: 5", 5), ("min: 8.5, max: 9.9", 8.5)])
async def test_command_goes_to_its_new_limit_before_the_new_logic_sees_it(rig, tank, limits, level):
    await rig.hub.command("level", 8, OPERATOR)
    edit(tank / "map.yaml", "min: -1, max: 9.9", limits)
    edit(tank / "main.st", "lamp := FALSE", "lamp := lamp OR level = 8.0")
    assert "changed to obey new settings: level" in await rig.hub.reload(ENGINEER)
    assert (rig["level"], rig.hub.values[rig.hub.slot("level")], rig["lamp"]) == (level, level, False)


@pytest.mark.parametrize(("chosen", "after"), [((), 8), ((3,), 3), ((3, 5), 5)])
async def test_rollback_returns_a_limited_setpoint_unless_an_operator_has_set_it(
    tank, tmp_path, chosen, after
):
    edit(tank / "map.yaml", "max: 9.9", "max: 9.9, retain: true")
    rig = Rig(tank, tmp_path)
    await rig.hub.command("level", 8, OPERATOR)
    edit(tank / "map.yaml", "max: 9.9", "max: 5")
    await rig.hub.reload(ENGINEER)
    for value in chosen:
        await rig.hub.command("level", value, OPERATOR)
    await rig.hub.reload(ENGINEER, BACK)
    assert rig["level"] == after


@pytest.mark.parametrize("held", [False, True])
async def test_true_command_that_becomes_momentary_is_false_and_is_no_press(tank, tmp_path, held):
    edit(tank / "map.yaml", "start: {momentary: true}", "start: {}")
    rig = Rig(tank, tmp_path)
    await (rig.hub.hold("start", OPERATOR, SECOND) if held else rig.hub.command("start", True, OPERATOR))
    edit(tank / "map.yaml", "start: {}", "start: {momentary: true}")
    await rig.hub.reload(ENGINEER)
    presses = rig["main.presses"]
    assert rig["start"] is False
    rig.advance(2)
    await rig.hub.command("start", True, OPERATOR)
    rig.advance(1)
    assert rig["main.presses"] == presses + 1


@pytest.mark.parametrize(("held", "restored"), [(True, False), (False, True)])
async def test_held_button_is_not_retained_but_a_lever_is(tank, tmp_path, held, restored):
    edit(tank / "map.yaml", "commands:", "commands:\n  jog: {retain: true}")
    rig = Rig(tank, tmp_path)
    await (rig.hub.hold("jog", OPERATOR, SECOND) if held else rig.hub.command("jog", True, OPERATOR))
    assert rig["jog"] is True
    assert restart(rig, tank)["jog"] is restored


async def test_held_button_is_not_kept_aside_as_true(tank, tmp_path):
    edit(tank / "map.yaml", "commands:", "commands:\n  jog: {retain: true}")
    rig = Rig(tank, tmp_path)
    await rig.hub.hold("jog", OPERATOR, SECOND)
    edit(tank / "map.yaml", "jog:", "inch:")
    await rig.hub.reload(ENGINEER)
    await rig.hub.reload(ENGINEER, BACK)
    assert rig["jog"] is False


async def test_each_rollback_goes_one_step_back_and_leaves_the_files_alone(rig, tank):
    checksums = [rig.hub.site.checksum]
    for old, new in (("100", "50"), ("50", "25")):
        edit(tank / "main.st", f":= {old};", f":= {new};")
        await rig.hub.reload(ENGINEER)
        await rig.hub.reload(ENGINEER)  # The same files again are no step.
        checksums.append(rig.hub.site.checksum)
    await rig.hub.command("start", True, OPERATOR)
    for checksum, share in ((checksums[1], 50), (checksums[0], 100)):
        assert await rig.hub.reload(ENGINEER, BACK) == f"rolled back, checksum {checksum}"
        assert (rig["main.share"], rig["main.presses"]) == (share, 1)
    with pytest.raises(Refused, match="no earlier logic"):
        await rig.hub.reload(ENGINEER, BACK)
    await rig.hub.reload(ENGINEER)
    assert rig.hub.site.checksum == checksums[2]


async def test_rollback_needs_an_engineer(rig):
    with pytest.raises(Refused, match="engineer"):
        await rig.hub.reload(OPERATOR, BACK)


@pytest.mark.parametrize(
    ("statement", "reason"),
    [
        ("share := whole / (divisor - 4);", "division by zero"),
        ("WHILE divisor = 4 DO share := 1; END_WHILE;", "watchdog"),
        ("presses := presses + 1; share := whole / (presses - 50);", "division by zero"),
    ],
)
async def test_logic_that_faults_on_the_live_state_is_refused_at_its_line(rig, tank, statement, reason):
    await rig.hub.command("divisor", 4, OPERATOR)
    checksum = rig.hub.site.checksum
    edit(tank / "main.st", "share := whole / divisor;", statement)
    with pytest.raises(Refused, match=rf"main\.st:26:1: .*copy of the live state: .*{reason}"):
        await rig.hub.reload(ENGINEER)
    rig.scan()
    assert (rig.hub.site.checksum, rig.outputs["running"], rig["main.presses"]) == (checksum, True, 0)
    assert len(rig.history.index.ran) == 1
    assert load_site(tank).fingerprint in rig.history.index.rejected


async def test_trial_reaches_a_task_that_is_slower_than_the_trial(tmp_path):
    logic = """
        PROGRAM slow VAR n, x : INT; END_VAR n := n + 1; x := 1; END_PROGRAM
        CONFIGURATION c RESOURCE r ON PLC TASK t(INTERVAL := T#1m, PRIORITY := 1);
        PROGRAM p WITH t : slow; END_RESOURCE END_CONFIGURATION
    """
    site = write_files(tmp_path, {"main.st": logic}) / "main.st"
    rig = Rig(site, tmp_path)
    rig.scan()
    edit(site, "x := 1;", "x := 1 / (n - 2);")
    with pytest.raises(Refused, match="division by zero"):
        await rig.hub.reload(ENGINEER)


async def test_dry_run_says_what_would_change_and_be_lost_and_changes_nothing(rig, tank):
    await rig.hub.command("level", 2.5, OPERATOR)
    await rig.hub.command("start", True, OPERATOR)
    checksum = rig.hub.site.checksum
    rename(tank, "armed", "ready")
    edit(tank / "main.st", "last_level : REAL", "last_level : INT")
    edit(tank / "main.st", "last_level := level", "")
    edit(tank / "main.st", "starts : DINT", "starts : UINT")
    edit(tank / "main.st", "lamp := FALSE", "lamp := TRUE")
    edit(tank / "map.yaml", "max: 9.9", "max: 2")
    facts = (await rig.hub.reload(ENGINEER, DRY)).facts

    assert facts["ok"]
    assert sorted(facts["files"]["changed"]) == ["main.st", "map.yaml"]
    assert (facts["variables"]["added"], facts["variables"]["removed"]) == (["ready"], ["armed"])
    assert {it["name"]: (it["value"], it["kept_aside"]) for it in facts["lost"]} == {
        "armed": ("TRUE", True),
        "last_level": ("2.5", True),
    }
    assert [(it["name"], it["type"]) for it in facts["converted"]] == [("starts", "UINT")]
    assert [(it["name"], it["becomes"]) for it in facts["limited"]] == [("level", "2.0")]
    assert facts["outputs"] == [{"name": "lamp", "value": "FALSE", "becomes": "TRUE"}]
    rig.scan()
    assert (rig.hub.site.checksum, rig["level"], rig.cycle.shelf.kept) == (checksum, 2.5, ())
    assert len(rig.history.index.ran) == 1


async def test_dry_run_of_a_change_that_needs_a_restart_still_lists_what_would_be_lost(rig, tank):
    await rig.hub.command("start", True, OPERATOR)
    rename(tank, "starts", "runs")
    edit(tank / "map.yaml", "coil: 2", "coil: 3")
    preview = await rig.hub.reload(ENGINEER, DRY)
    assert "needs a restart" in preview
    assert (preview.facts["ok"], [it["name"] for it in preview.facts["lost"]]) == (False, ["starts"])


async def test_files_that_change_after_their_check_are_refused(rig, tank):
    checked = load_site(tank).fingerprint
    edit(tank / "rules.yaml", "9.0", "9.5")
    with pytest.raises(Refused, match="changed while they were being checked"):
        await rig.hub.reload(ENGINEER, Reload("", checked=checked))


async def test_changes_are_recorded_with_sender_and_checksum_and_replay_exactly(record, tank):
    edit(tank / "main.st", "lamp := FALSE", "lamp := starts > 0 AND level > 6.0")
    edit(tank / "map.yaml", "max: 9.9", "max: 9.9, retain: true")
    run = record(tank)
    await run.hub.command("level", 8, OPERATOR)
    await run.hub.command("start", True, OPERATOR)
    first = run.hub.site.checksum
    rename(tank, "starts", "runs")
    edit(tank / "map.yaml", "max: 9.9", "max: 5")
    await run.hub.reload(ENGINEER)
    second = run.hub.site.checksum
    run.scan(5)
    assert not run.outputs["lamp"]
    await run.hub.reload(ENGINEER, BACK)
    run.scan(5)
    assert run.outputs["lamp"]
    run.finish()

    log = wayside("log", tank, "--state", run.state, "--json", "--kind", "reload", "--kind", "rollback")
    entries = [(it["kind"], it["user"], it["checksum"]) for it in json.loads(log.stdout)]
    assert entries == [("reload", "eng", second), ("rollback", "eng", first)]
    assert wayside("replay", tank, "--state", run.state, "--logic", "recorded").returncode == 0
