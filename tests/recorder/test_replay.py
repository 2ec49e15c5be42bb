import json
import random
from dataclasses import replace

import pytest

from tests.recorder.recorded import MIDNIGHT
from tests.service.pump import LOGIC, edit_logic, write_pump
from tests.service.rig import ENGINEER, OPERATOR
from tests.site.conveyor import conveyor, site_of
from tests.support import wayside
from wayside.engine.machine import Machine
from wayside.engine.retain import save_retained
from wayside.lang.editions import EDITION
from wayside.model.records import Stopped
from wayside.model.requests import Refused, Reload
from wayside.recorder.recording import open_recording
from wayside.recorder.replay import compare, inspect
from wayside.recorder.replay_reports import comparison_lines
from wayside.site import Site, load_site
from wayside.text.diagnostics import InputError
from wayside.text.durations import DAY, MILLISECOND, SECOND

OTHER_ENGINE = {"native": "python", "python": "native"}


def replayed(run, **options):
    return compare(run.state, load_site(run.hub.site.path), **options)


async def fill(run):
    """`low` comes on at scan 10, so the pump runs from scan 60 to 110."""
    await run.hub.command("enable", True, OPERATOR)
    run.scan(10 - run.next_scan)
    run.set("low", True)
    run.scan(100)
    run.set("low", False)
    run.scan(40)


async def at_random(run, chance, steps, swaps_engine=False):
    hub, folder = run.hub, run.hub.site.folder

    async def reload():
        if swaps_engine:
            settings = (folder / "site.yaml").read_text().partition("engine")[0]
            (folder / "site.yaml").write_text(f"{settings}engine: {OTHER_ENGINE[hub.image.engine]}")
        text = (folder / "main.st").read_text()
        old, new = ("level >", "level <=") if "level >" in text else ("level <=", "level >")
        edit_logic(folder, old, new)
        await hub.reload(ENGINEER)

    actions = [
        *[lambda: run.set("low", chance.random() < 0.7, good=chance.random() < 0.9)] * 3,
        lambda: run.set("level", chance.randrange(20) / 2),
        lambda: run.set("divisor", chance.choice((0, 1, 2, 3, 4, 5))),
        lambda: run.miss(chance.randrange(1, 70)),
        lambda: hub.command("jog", True, OPERATOR),
        lambda: hub.command("enable", chance.random() < 0.8, OPERATOR),
        lambda: hub.command("setpoint", chance.randrange(10), OPERATOR),
        lambda: hub.force(chance.choice(("low", "pump", "lamp")), chance.random() < 0.5, ENGINEER, SECOND),
        lambda: hub.commands({"setpoint": chance.randrange(10), "jog": True, "enable": True}, OPERATOR),
        lambda: hub.force("main.settle", "T#50ms", ENGINEER, 2 * SECOND),
        lambda: hub.force("main.mode", "Filling", ENGINEER, 2 * SECOND),
        lambda: hub.unforce(None, ENGINEER),
        lambda: hub.reset_fault(ENGINEER),
        lambda: hub.request_checkpoint(),
        lambda: reload() if chance.random() < 0.3 else None,
    ]
    for _ in range(steps):
        if pending := chance.choice(actions)():
            try:
                await pending
            except Refused:
                assert run.cycle.fault
        run.scan(chance.choice((0, 1, 2, 30, 60)))


@pytest.mark.parametrize(("seed", "engine"), [(0, "native"), (1, "python"), (2, "native")])
async def test_unchanged_logic_replays_exactly_on_the_other_engine_too(record, tmp_path, seed, engine):
    chance, scans = random.Random(seed), 0
    write_pump(tmp_path, f"engine: {engine}")
    for _ in range(2):
        run = record(tmp_path)
        await at_random(run, chance, 150, swaps_engine=seed == 2)
        run.finish()
        scans += run.hub.status.scans
    for engine in OTHER_ENGINE:
        result = compare(run.state, replace(load_site(tmp_path), engine=engine))
        assert (result.counts, result.scans, result.starts) == ({}, scans, 2)
    assert result.reloads and run.hub.status.missed
    throughout = replayed(run, logic="present", keep=10**6)
    assert set(throughout.counts) == {"lamp"}
    assert all(d.ran != result.checksum for d in throughout.differences)


async def test_each_version_of_the_logic_is_recorded_with_its_dialect(record, tmp_path):
    run = record(write_pump(tmp_path))
    run.scan(5)
    write_pump(tmp_path, "dialect: openplc")
    await run.hub.reload(ENGINEER)
    run.scan(5)
    await run.hub.reload(ENGINEER, Reload("", back=True))
    run.scan(5)
    run.finish()
    with open_recording(run.state) as recording:
        ran = [recording.site(segment.stored_as) for segment in recording.segments()]
    assert [site.logic[0].dialect for site in ran] == ["", "openplc", ""]
    assert ran[0].checksum == ran[2].checksum != ran[1].checksum
    assert replayed(run, logic="recorded").counts == {}


async def test_a_recorded_project_replays_as_xml_with_its_own_blocks(record, tmp_path):
    (tmp_path / "plc.xml").write_text(
        """<project xmlns="http://www.plcopen.org/xml/tc6_0201"><types><pous>
        <pou name="count" pouType="program"><interface><localVars>
        <variable name="c"><type><derived name="CTU"/></type></variable></localVars></interface>
        <body><ST><xhtml>c(CU := NOT c.CU, PV := 2); strokes := c.CV;</xhtml></ST></body>
        </pou></pous></types></project>"""
    )
    settings = write_pump(tmp_path) / "site.yaml"
    settings.write_text(settings.read_text().replace("main.st", "main.st, plc.xml"))
    run = record(tmp_path)
    run.scan(20)
    run.finish()
    settings.write_text(f"{settings.read_text()}\ndialect: wayside\n")
    assert replayed(run, logic="recorded").counts == {}
    assert set(replayed(run, logic="present").counts) == {"strokes"}


async def test_a_missed_scan_is_missed_again(record, tmp_path):
    run = record(write_pump(tmp_path, logic=LOGIC.replace("strokes := presses", "strokes := strokes + 1")))
    run.scan(5)
    run.miss(7)
    run.scan(5)
    run.finish()
    assert (replayed(run).scans, replayed(run).counts) == (10, {})


async def test_edited_logic_shows_where_and_for_how_long_it_differs(record, tmp_path):
    run = record(write_pump(tmp_path))
    await fill(run)
    run.finish()
    assert wayside("replay", tmp_path, "--state", run.state).returncode == 0

    edit_logic(tmp_path, "T#500ms", "T#700ms")
    result = wayside("replay", tmp_path, "--state", run.state, "--json")
    assert result.returncode == 1
    assert json.loads(result.stdout)["differences"] == [
        {
            "time": "2030-01-01T00:00:00.600000Z",
            "scan": 60,
            "ran": run.hub.site.checksum,
            "tag": "pump",
            "recorded": True,
            "replayed": False,
            "duration_s": 0.2,
        }
    ]


async def test_an_edit_that_is_already_loaded_is_tried_on_earlier_traffic_only_when_asked(record, tmp_path):
    run = record(write_pump(tmp_path))
    await fill(run)
    edit_logic(tmp_path, "pump := start.Q;", "pump := start.Q AND presses > 0;")
    await run.hub.reload(ENGINEER)
    run.finish()
    lines = list(comparison_lines(replayed(run, logic="present")))
    assert "present files" in lines[1] and "the present logic has run since" in lines[2]
    assert lines[-1] == "1 difference in 1 output."
    unasked = replayed(run)
    assert (unasked.verdict, unasked.logic) == ("same", "recorded")
    assert "--logic present" in unasked.notes[0]


async def test_logic_goes_on_from_its_real_state_where_it_was_loaded(record, tmp_path):
    run = record(write_pump(tmp_path, logic=LOGIC.replace("strokes := presses", "strokes := strokes")))
    run.scan(5)
    edit_logic(tmp_path, "strokes := strokes", "strokes := strokes + 1")
    loaded = run.next_scan + 1  # The new logic is swapped in after the next scan.
    await run.hub.reload(ENGINEER)
    run.scan(5)
    run.finish()
    (difference,) = replayed(run, logic="present").differences
    assert (difference.scan, difference.duration) == (0, loaded * 10 * MILLISECOND)


async def test_an_edit_to_what_the_first_scan_sets_is_tried_even_from_the_middle_of_a_run(record, tmp_path):
    once = "IF share = 0 THEN settle := T#400ms; END_IF\nstart("
    run = record(write_pump(tmp_path, logic=LOGIC.replace("start(", once)))
    run.scan(2)
    run.hub.request_checkpoint()
    await fill(run)
    run.finish()
    edit_logic(tmp_path, "T#400ms", "T#300ms")
    result = replayed(run, window=(MIDNIGHT + 80 * MILLISECOND, MIDNIGHT + DAY))
    assert (result.starts, result.counts) == (0, {"pump": 1})


async def test_an_edit_that_a_recording_cannot_try_is_undecided(record, tmp_path):
    run = record(write_pump(tmp_path))
    await fill(run)
    run.finish()
    for file, old, new, untried in [
        ("map.yaml", "port: 1", "port: 2", []),
        ("map.yaml", "Low level switch", "Float", []),
        (
            "map.yaml",
            "discrete_input: 0,",
            "discrete_input: 0, invert: true,",
            ["`low` has another `invert`"],
        ),
        ("map.yaml", "max: 10", "max: 5", ["`setpoint` has another `max`"]),
        ("map.yaml", "inputs:", "inputs:\n  high: {device: rack, coil: 9}", ["the input `high` is new"]),
        ("site.yaml", "10ms", "20ms", ["`scan` is now 20ms, and was 10ms"]),
    ]:
        write_pump(tmp_path)
        (tmp_path / file).write_text((tmp_path / file).read_text().replace(old, new, 1))
        result = replayed(run)
        assert (result.untried, result.verdict) == (untried, "undecided" if untried else "same")
    shown = wayside("replay", tmp_path, "--state", run.state)
    assert (shown.returncode, "No difference" in shown.stdout) == (3, False)


async def test_a_difference_is_found_in_a_scan_that_has_no_record(record, tmp_path):
    run = record(write_pump(tmp_path))
    await fill(run)
    run.finish()
    edit_logic(tmp_path, "T#500ms", "T#490ms")
    (difference,) = replayed(run).differences
    assert (difference.scan, difference.utc, difference.duration) == (59, MIDNIGHT + 590 * MILLISECOND, 10**7)


async def test_a_replay_ends_at_the_time_given(record, tmp_path):
    run = record(write_pump(tmp_path))
    await fill(run)
    run.finish()
    edit_logic(tmp_path, "T#500ms", "T#300ms")
    results = [replayed(run, window=(0, MIDNIGHT + ms * MILLISECOND)) for ms in (399, 400)]
    assert [(result.scans, result.counts) for result in results] == [(40, {}), (41, {"pump": 1})]


async def test_an_output_that_is_gone_and_logic_that_faults_are_differences(record, tmp_path):
    run = record(write_pump(tmp_path))
    await fill(run)
    run.finish()
    edit_logic(tmp_path, "100 / divisor", "100 / (divisor - 1)")
    edit_logic(tmp_path, "strokes := presses;", "")
    map_file = tmp_path / "map.yaml"
    map_file.write_text(map_file.read_text().replace("  strokes:", "  cycles:"))
    result = replayed(run)
    assert set(result.counts) == {"strokes", "pump", "lamp"}
    assert any("division by zero" in note for note in result.notes)
    assert not replayed(run, logic="recorded").counts


async def test_a_restart_begins_with_what_was_retained(record, tmp_path):
    first = record(write_pump(tmp_path))
    await first.hub.command("jog", True, OPERATOR)
    first.finish()
    save_retained(first.state, first.cycle.loaded.machine.state(retained_only=True))
    second = record(tmp_path)
    second.scan(3)
    second.finish()
    assert second["strokes"] == 1
    assert not replayed(second).counts

    def after_restart(old, new):
        write_pump(tmp_path)
        edit_logic(tmp_path, old, new)
        return [(d.tag, d.replayed) for d in replayed(second).differences if d.utc > MIDNIGHT + 30 * SECOND]

    assert after_restart("END_PROGRAM", "(* a remark *) END_PROGRAM") == []
    assert after_restart("VAR RETAIN", "VAR") == [("strokes", 0)]
    assert after_restart("presses + 1", "presses + 2") == [("strokes", 2)]


async def test_a_restart_that_lost_what_was_retained_is_not_blamed_on_an_edit(record, tmp_path):
    first = record(write_pump(tmp_path))
    await first.hub.command("jog", True, OPERATOR)
    first.finish()
    second = record(tmp_path)
    second.scan(3)
    second.finish()
    edit_logic(tmp_path, "END_PROGRAM", "(* a remark *) END_PROGRAM")
    assert (second["strokes"], replayed(second).verdict) == (0, "same")


async def loop_and_reset(run):
    run.set("low", True)
    run.scan(3)
    run.set("low", False)
    await run.hub.reset_fault(ENGINEER)
    run.scan(3)
    run.finish()


async def test_a_loop_that_the_watchdog_stopped_replays_from_where_it_stopped(record, tmp_path):
    loop = "WHILE low DO presses := presses + 1; END_WHILE\nstrokes := presses;"
    run = record(write_pump(tmp_path, "watchdog: 5ms", LOGIC.replace("strokes := presses;", loop)))
    await loop_and_reset(run)
    assert run["strokes"] > 0
    assert not replayed(run).counts
    write_pump(tmp_path, "watchdog: 6ms", (tmp_path / "main.st").read_text())
    assert set(replayed(run).counts) == {"strokes"}


async def test_a_recording_of_the_first_edition_replays_under_its_own_watchdog(record, tmp_path, monkeypatch):
    loop = (
        "WHILE low DO presses := presses + 1; note := CONCAT('a', 'b', note); END_WHILE\nstrokes := presses;"
    )
    site = write_pump(tmp_path, "watchdog: 5ms", LOGIC.replace("strokes := presses;", loop))
    with monkeypatch.context() as patch:
        patch.setattr(
            Site.__init__, "__defaults__", tuple(1 if d == EDITION else d for d in Site.__init__.__defaults__)
        )
        run = record(site)
    await loop_and_reset(run)
    assert (replayed(run).logic, replayed(run).verdict) == ("recorded", "same")
    assert set(replayed(run, logic="present").counts) == {"strokes"}


async def test_a_recording_of_the_second_edition_replays_with_a_real_that_wrapped(
    record, tmp_path, monkeypatch
):
    site = write_pump(tmp_path, logic=LOGIC.replace("strokes := presses;", "strokes := REAL_TO_UINT(level);"))
    with monkeypatch.context() as patch:
        patch.setattr(
            Site.__init__, "__defaults__", tuple(2 if d == EDITION else d for d in Site.__init__.__defaults__)
        )
        run = record(site)
    run.set("level", -1.0)
    run.scan(3)
    run.finish()
    assert (run["strokes"], replayed(run).verdict) == (65535, "same")
    assert set(replayed(run, logic="present").counts) == {"strokes"}


async def test_an_input_that_the_logic_assigns_is_served_and_replayed_as_its_device_gave_it(record, tmp_path):
    coil = "strokes := BOOL_TO_DINT(low); low := FALSE; strokes := strokes + BOOL_TO_DINT(low);"
    run = record(write_pump(tmp_path, "dialect: openplc", LOGIC.replace("strokes := presses;", coil)))
    run.set("low", True)
    run.scan(20)
    run.finish()
    assert (run["low"], run["strokes"], replayed(run).verdict) == (True, 1, "same")


async def test_a_quiet_month_takes_only_a_few_scans(record, tmp_path, monkeypatch):
    run = record(write_pump(tmp_path))
    await fill(run)
    month = 30 * DAY // (10 * MILLISECOND)
    run.recorder.record(Stopped(month - 1, MIDNIGHT + 30 * DAY))
    run.recorder.close()
    ran, scan = [], Machine.scan
    monkeypatch.setattr(Machine, "scan", lambda machine, now: ran.append(now) or scan(machine, now))
    assert (replayed(run).scans, len(ran) < 100) == (month, True)


async def test_any_variable_can_be_seen_as_it_was(record, tmp_path):
    run = record(write_pump(tmp_path))
    await fill(run)
    run.finish()

    def at(milliseconds, *names, **options):
        utc = MIDNIGHT + milliseconds * MILLISECOND
        moment = inspect(run.state, load_site(tmp_path), utc, names, **options)
        return moment.scan, {variable.name: raw for variable, raw in moment.values}

    assert at(435, "main.start.et", "PUMP") == (43, {"pump": False, "main.start.et": 330 * MILLISECOND})
    assert [at(ms, "pump")[1]["pump"] for ms in (599, 600, 1099, 1100)] == [False, True, True, False]
    assert len(at(0, "main.history")[1]) == 3
    with pytest.raises(InputError, match="nothing was recorded at 2029"):
        at(-1)
    with pytest.raises(InputError, match=r"Did you mean `main\.mode`"):
        at(0, "main.mood")
    shown = wayside(
        "replay", tmp_path, "--state", run.state, "--at", "2030-01-01 00:00:00.6", "--tag", "*mode"
    )
    assert shown.stdout.splitlines()[1:] == ["main.mode  Filling"]

    edit_logic(tmp_path, "T#500ms", "T#700ms")
    assert at(600, "pump")[1] == {"pump": True}
    assert at(600, "pump", logic="present")[1] == {"pump": False}


def with_library(site, old, new):
    library = tuple(replace(source, text=source.text.replace(old, new)) for source in site.library)
    assert library != site.library
    return replace(site, library=library)


async def test_a_recording_replays_with_the_library_that_it_ran_with(record, tmp_path):
    run = record(write_pump(tmp_path))
    await fill(run)
    run.finish()
    site = load_site(tmp_path)
    upgraded = with_library(site, ">= PT", ">= PT * 2")

    as_it_ran = compare(run.state, upgraded)
    assert (as_it_ran.verdict, as_it_ran.logic, as_it_ran.scans) == ("same", "recorded", 150)
    assert "the library blocks have changed" in as_it_ran.notes[0]
    assert compare(run.state, upgraded, logic="present").counts == {"pump": 1}
    moment = inspect(run.state, upgraded, MIDNIGHT + 700 * MILLISECOND, ["pump"])
    assert [raw for _, raw in moment.values] == [True]

    reworded = compare(run.state, with_library(site, "(*", "(* In other words:\n"))
    assert (reworded.verdict, reworded.logic, reworded.notes) == ("same", "present", [])


async def test_a_ladder_replays_and_its_fault_keeps_its_rung(record, tmp_path):
    run = record(site_of(tmp_path, conveyor(one_line=True)))
    run.set("start", True)
    run.scan(210)
    run.set("level", 7)
    run.scan(2)
    said = "plc.xml:1: division by zero (in main, rung 5, block 18 `DIV`)"
    assert str(run.hub.status.fault).endswith(said)
    assert any(said in alarm.message for alarm in run.hub.alarms.values())
    run.finish()
    assert said in wayside("log", run.hub.site.folder, "--state", run.state).stdout
    assert (replayed(run).scans, replayed(run).differences) == (212, [])
