"""The logic takes its distances, speed limits and circuits from the layout."""

import json

import pytest

from tests.service.rig import ENGINEER, Rig
from tests.support import wayside, write_files
from wayside import Controller, InputError
from wayside.engine.check import check_site
from wayside.model.requests import Reload
from wayside.proof.session.cache import ProofCache
from wayside.recorder.replay import compare
from wayside.site import load_site
from wayside.site.provided import constants_json, constants_text

MAP = """
devices:
  rack: {protocol: modbus-tcp, host: 127.0.0.1, port: 15020}
inputs:
  a_tr: {device: rack, discrete_input: 0}
  b_tr: {device: rack, discrete_input: 1}
  c_tr: {device: rack, discrete_input: 2}
  d_tr: {device: rack, discrete_input: 3}
  west_ez: {device: rack, input_register: 0, type: REAL}
  east_ez: {device: rack, input_register: 2, type: REAL}
outputs:
  elm_xr: {device: rack, coil: 0}
  elm_no_preempt: {device: rack, coil: 1}
  oak_xr: {device: rack, coil: 2}
  ash_xr: {device: rack, coil: 3}
"""
LAYOUT = """
tracks:
  t1:
    speed: {east: 60mph, west: 20mph}
    circuits:
      d_tr: [50ft, 900ft]
      a_tr: [-4000ft, -2700ft]
      b_tr: [-2700ft, -50ft]
      c_tr: [-50ft, 50ft]
    approaches:
      west_ez: {far: -5900ft, near: -80ft}
      east_ez: {far: 3000ft, near: 80ft}
crossings:
  elm:
    title: Elm
    road: [-20ft, 30ft]
    across: 45ft
    warning: {min: 30s}
    traffic_signal: {call: [45s, 50s], flashers_within: 17s}
signals:
  home: {track: t1, at: -60ft, facing: east, proceed: oak_xr}
  back: {track: t1, at: 50ft, facing: west, proceed: ash_xr}
"""
CROSSING = """
PROGRAM main
VAR
  line : TRACK_LINE;
  tracker : TRAIN_TRACKER := (PLAN := LAYOUT.t1.plan);
  road : LINE_CROSSING;
  design : APPROACH_DESIGN := (mph := LAYOUT.t1.top_mph, warning := LAYOUT.elm.min_warning);
END_VAR
  tracker(LINE := line, OK := rack_ok, TR := LAYOUT.t1.relays);
  road(LINE := line, PLACE := LAYOUT.elm.t1, ISLAND_TR := c_tr, EASTWARD := design, WESTWARD := design,
       CLEAR => elm_xr);
END_PROGRAM
"""
RELAYS = ("a_tr", "b_tr", "c_tr", "d_tr")


def write_site(folder, logic=CROSSING, layout=LAYOUT, name="main.st", **others):
    settings = f"logic: [{name}]\nio_map: map.yaml\nengine: python\nscan: 500ms\n"
    files = {"site.yaml": settings, "map.yaml": MAP, "layout.yaml": layout, name: logic}
    return write_files(folder / "site", files | others)


def reading(type, expression):
    return f"PROGRAM main VAR x : {type}; count : INT; END_VAR\nx := {expression};\nEND_PROGRAM"


def values(folder, layout=LAYOUT):
    site = load_site(write_site(folder, layout=layout))
    rows = constants_json(site.layout, site.provided)
    return {it["name"].removeprefix("LAYOUT."): it["value"] or it["problem"] for it in rows}


def mistakes(folder):
    with pytest.raises(InputError) as raised:
        check_site(load_site(folder))
    return raised.value.diagnostics


def edit(folder, old, new):
    (folder / "layout.yaml").write_text((folder / "layout.yaml").read_text().replace(old, new))


def test_what_the_layout_provides(tmp_path):
    found = values(tmp_path)
    assert found.pop("t1.plan").startswith("(count := 4, joints := [-4000, -2700, -50, 50, 900], ")
    assert {name: value for name, value in found.items() if name[0] not in "acd"} == {
        "t1.mph.east": "60.0",
        "t1.mph.west": "20.0",
        "t1.top_mph": "60.0",
        "t1.relays": "[a_tr, b_tr, c_tr, d_tr]",
        "t1.places": "[(island := 3, west_edge := -20, east_edge := 30)]",
        "elm.t1": "(island := 3, west_edge := -20, east_edge := 30)",
        "elm.number": "1",
        "elm.width": "50.0",
        "elm.min_warning": "T#30s",
        "elm.floor_warning": "T#21s",
        "elm.min_call": "T#45s",
        "elm.max_call": "T#50s",
        "elm.flashers_within": "T#17s",
        "elm.queue_time": "T#18s200ms",
        "elm.west_ez": "(far_end := 5880.0, near_end := 60.0, mph := 60.0)",
        "elm.east_ez": "(far_end := 2970.0, near_end := 50.0, mph := 20.0)",
        "home.circuit": "1",
        "back.circuit": "4",
        "b_tr.number": "2",
        "b_tr.length": "2650.0",
    }


def test_a_metric_layout_gives_feet_and_mph_and_never_a_narrower_road(tmp_path):
    found = values(tmp_path, LAYOUT.replace("ft", "m").replace("mph", "km/h"))
    assert "joints := [-13123, -8858, -164, 164, 2953]" in found["t1.plan"]
    assert found["elm.t1"] == "(island := 3, west_edge := -66, east_edge := 99)"
    assert found["elm.west_ez"] == "(far_end := 19291.3386, near_end := 196.8504, mph := 37.2823)"


def test_a_label_that_is_no_name_provides_nothing(tmp_path):
    found = values(tmp_path, LAYOUT.replace("t1", "'x; y := 1'"))
    assert "b_tr.number" in found and not any("x;" in name for name in found)


@pytest.mark.parametrize("engine", ["python", "native"])
def test_constants_fold_and_relays_are_live(tmp_path, engine):
    logic = """
        PROGRAM main
        VAR
          copy : LINE_RELAYS;
          each : ARRAY[1..Layout (* any case *) .T1.plan.count] OF BOOL;
          count, n : INT;
          far : REAL := LAYOUT.elm.west_ez.far_end;
          joint : DINT;
        END_VAR
          copy := LAYOUT.t1.relays;
          count := LAYOUT.t1.plan.count;
          FOR n := 1 TO count DO
            each[n] := LAYOUT.t1.relays[n];
            joint := LAYOUT.t1.plan.joints[n];
          END_FOR;
        END_PROGRAM"""
    plc = Controller.load(write_site(tmp_path, logic), engine)
    for tag in RELAYS:
        for other in RELAYS:
            plc[other] = other == tag
        plc.scan()
        for array in ("copy", "each"):
            assert [plc[f"main.{array}[{n}]"] for n in (1, 2, 3, 4)] == [it == tag for it in RELAYS]
    assert (plc["main.far"], plc["main.joint"], plc["main.copy[5]"]) == (5880.0, 900, False)


@pytest.mark.parametrize(
    ("old", "new", "counts"),
    [
        ("-2700ft", "-2600ft", True),
        ("60mph", "61mph", True),
        ("a_tr: [-4000ft, -2700ft]\n      b_tr", "b_tr: [-4000ft, -2700ft]\n      a_tr", True),
        ("title: Elm", "title: Elm street  # renamed", False),
        ("-4000ft", "-1219.2m", False),
        ("far: 3000ft", "far: 3100ft", False),
    ],
)
def test_the_checksum_and_the_cache_of_proofs_cover_what_the_logic_takes(tmp_path, old, new, counts):
    before = load_site(folder := write_site(tmp_path))
    ProofCache(before, 60, tmp_path / "cache").keep_cannot_fault()
    edit(folder, old, new)
    after = load_site(folder)
    assert after.fingerprint != before.fingerprint
    assert (after.checksum != before.checksum) == counts
    assert ProofCache(after, 60, tmp_path / "cache").cannot_fault != counts


@pytest.mark.parametrize(
    ("name", "logic"),
    [
        ("main.st", "(* LAYOUT.t1.plan *) " + reading("INT", "LEN('LAYOUT.t1.plan') - 7")),
        (
            "main.st",
            "VAR_GLOBAL layout : LINE_PLAN := (count := 7); END_VAR " + reading("INT", "layout.count"),
        ),
        ("main.st", "TYPE LAYOUT : (t1 := 7); END_TYPE " + reading("INT", "TO_INT(LAYOUT.t1)")),
        ("layout.st", "VAR_GLOBAL t1 : INT := 7; END_VAR " + reading("INT", "layout.t1")),
    ],
)
def test_a_site_that_takes_nothing_keeps_its_own_names_and_its_checksum(tmp_path, name, logic):
    plc = Controller.load(folder := write_site(tmp_path, logic, name=name))
    plc.scan()
    assert plc["main.x"] == 7
    checksum = load_site(folder).checksum
    (folder / "layout.yaml").unlink()
    assert load_site(folder).checksum == checksum


@pytest.mark.parametrize(
    ("statement", "message", "hint"),
    [
        ("x := LAYOUT.t1.top_mhp", "does not provide `LAYOUT.t1.top_mhp`", "`LAYOUT.t1.top_mph`?"),
        ("x := LAYOUT.t1.mph", "`LAYOUT.t1.mph` is not a value", "`LAYOUT.t1.mph.east`"),
        ("x := LAYOUT.elm.west_ez.far", "APPROACH_PLAN has no member `far`", "far_end"),
        ("LAYOUT.t1.top_mph := x", "is a constant, and cannot be assigned", ""),
        ("LAYOUT.t1.relays[1] := TRUE", "is a list of inputs, and cannot be assigned", ""),
    ],
)
def test_a_mistake_in_the_logic_is_shown_there(tmp_path, statement, message, hint):
    (found,) = mistakes(write_site(tmp_path, reading("REAL", f"0;\n{statement}")))
    assert str(found.span).startswith(str(tmp_path / "site/main.st:3:"))
    assert message in found.message and hint in found.hint


OAK = "  oak: {road: [60ft, 70ft], tracks: [t2]}\n  ash: {road: [80ft, 90ft]}\nsignals:"
TWO_TRACKS = [
    ("crossings:", "  t2: {speed: {}, circuits: {b_tr: [0ft, 99ft]}}\ncrossings:"),
    ("signals:", OAK),
]


@pytest.mark.parametrize(
    ("name", "edits", "line", "message"),
    [
        (
            "t1.plan",
            [("[-2700ft", "[-2600ft")],
            "b_tr:",
            "`b_tr` does not begin where `a_tr` ends, at -2,700 ft",
        ),
        ("t1.plan", [("900ft]", "50.2ft]")], "d_tr:", "`d_tr` is under a foot long"),
        ("elm.t1", [("30ft]", "60ft]")], "road:", "2 circuits of track `t1` lie over this road"),
        ("elm.west_ez", [("-80ft", "0ft")], "west_ez:", "`west_ez` does not lead up to `elm`"),
        ("elm.east_ez", [(", west: 20mph", "")], "speed:", "track `t1` has no limit for `west`"),
        ("home.circuit", [("-60ft", "-3000ft")], "home:", "no circuit lies before `home`"),
        (
            "t1.places",
            TWO_TRACKS,
            "oak:",
            "`oak` lies between crossings of track `t1`, but does not cross it",
        ),
        ("b_tr.number", TWO_TRACKS, "t2:", "`LAYOUT.b_tr.number` could mean two things"),
    ],
)
def test_what_the_layout_cannot_provide_is_a_mistake_there_only_if_it_is_used(
    tmp_path, name, edits, line, message
):
    folder = write_site(tmp_path, reading("INT", "1"))
    for old, new in edits:
        edit(folder, old, new)
    check_site(load_site(folder))
    (folder / "main.st").write_text(reading("INT", f"LAYOUT.{name}"))
    (found,) = mistakes(folder)
    assert found.message == message and found.span.line_text.strip().startswith(line)
    assert "main.st:2:6" in found.hint


def test_a_line_has_room_for_62_circuits(tmp_path):
    points = "".join(f"  x{n}: {{device: rack, discrete_input: {n + 9}}}\n" for n in range(59))
    circuits = "".join(f"      x{n}: [{900 + n}ft, {901 + n}ft]\n" for n in range(59))
    layout = LAYOUT.replace("    approaches:", f"{circuits}    approaches:")
    folder = write_site(tmp_path, layout=layout, **{"map.yaml": MAP.replace("outputs:", f"{points}outputs:")})
    assert mistakes(folder)[0].message == "track `t1` has 63 circuits, and a line holds 62"


def test_a_faulty_or_missing_layout_and_a_rule_get_one_plain_message(tmp_path):
    folder = write_site(tmp_path, layout=LAYOUT.replace("60mph", "fast"))
    assert [it.span.source.name for it in mistakes(folder)] == [str(folder / "layout.yaml")]
    (folder / "layout.yaml").write_text("rest: {a_tr: true}")
    assert {it.hint for it in mistakes(folder)} == {"This site has no layout.yaml with tracks."}
    site = load_site(folder)
    assert "no layout that provides" in constants_text(constants_json(site.layout, site.provided))
    write_site(tmp_path, **{"rules.yaml": "rules: {wide: {always: LAYOUT.elm.width > 1.0}}"})
    assert [it.message for it in mistakes(folder)] == ["`LAYOUT.elm.width` cannot be named outside the logic"]


def at_rest(run):
    for tag in ("rack_ok", *RELAYS):
        run.set(tag, True)
    run.advance(7)
    assert run["elm_xr"]
    return run


def starts_the_warning(run, tag):
    run.set(tag, False)
    run.scan()
    started = not run["elm_xr"]
    run.set(tag, True)
    run.advance(62)
    return started


async def test_a_moved_joint_is_reloaded_rolled_back_and_replayed(tmp_path, record):
    """30 s at 60 mph is 2,640 ft. So `a_tr` is in the approach only once its joint is nearer than that."""
    folder = write_site(tmp_path)
    run = at_rest(record(folder))
    assert not starts_the_warning(run, "a_tr")
    edit(folder, "-2700ft", "-2600ft")
    await run.hub.reload(ENGINEER)
    run.scan(2)
    assert run["elm_xr"] and starts_the_warning(run, "a_tr")
    await run.hub.reload(ENGINEER, Reload("", back=True))
    assert not starts_the_warning(run, "a_tr")
    run.finish()
    edit(folder, "-2600ft", "-2500ft")
    assert compare(run.state, load_site(folder), logic="recorded").verdict == "same"
    assert compare(run.state, load_site(folder), logic="present").counts.keys() == {"elm_xr"}


async def test_a_reload_that_renumbers_the_circuits_forgets_the_trains(tmp_path):
    run = at_rest(Rig(folder := write_site(tmp_path), tmp_path))
    edit(folder, "      a_tr: [-4000ft, -2700ft]\n", "")
    edit(folder, "-60ft", "-50ft")
    await run.hub.reload(ENGINEER)
    run.scan()
    assert not run["elm_xr"] and run["main.line[4].east_end"] < run["main.line[4].west_end"]
    at_rest(run)
    assert run["main.line[1].west_end"] == -2700


OWN_PLAN = "COUNT := 4, JOINT := [-4000, -2600, -50, 50, 900]"


async def test_a_reload_from_a_plan_in_the_logic_starts_again_and_a_rollback_restores_that_plan(tmp_path):
    folder = write_site(tmp_path, CROSSING.replace("PLAN := LAYOUT.t1.plan", OWN_PLAN))
    run = at_rest(Rig(folder, tmp_path))
    write_site(tmp_path)
    for request, joint in ((Reload(""), -2700), (Reload("", back=True), -2600)):
        await run.hub.reload(ENGINEER, request)
        run.scan()
        assert not run["elm_xr"]
        assert at_rest(run)["main.line[1].east_end"] == joint


def test_a_plan_that_is_written_by_hand_needs_no_revision(tmp_path):
    logic = CROSSING.replace("LAYOUT.t1.plan", f"({OWN_PLAN.replace('JOINT', 'joints')})")
    assert starts_the_warning(at_rest(Rig(write_site(tmp_path, logic), tmp_path)), "a_tr")


@pytest.mark.slow
def test_check_lists_the_constants_even_if_the_logic_is_faulty(tmp_path):
    folder = write_site(tmp_path, CROSSING + "nonsense")
    lines = [line.split() for line in wayside("check", folder, "--layout").stdout.splitlines()]
    assert ["LAYOUT.t1.top_mph", "REAL", "yes", "60.0"] in lines
    assert ["LAYOUT.elm.width", "REAL", "50.0"] in lines
    listed = json.loads(wayside("check", folder, "--layout", "--json").stdout)["constants"]
    assert len(listed) == len(lines) - 1
