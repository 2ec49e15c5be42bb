"""The proof for crossings on a TRACK_LINE, on a line of twelve 440 ft circuits with the road in circuit 8."""

import pytest

from tests.support import write_files
from wayside.library import library_sources
from wayside.proof.session import RuleProver
from wayside.proof.world.scenarios import failure_in
from wayside.sim.suite import load_suite
from wayside.site import load_site

CIRCUITS = range(1, 13)
FILES = {
    "site.yaml": "format: 1\nlogic: [main.st]\nio_map: map.yaml\n",
    "main.st": f"""
PROGRAM main
VAR CONSTANT
  place : CROSSING_PLACE := (island := 8, west_edge := 3280, east_edge := 3320);
  design : APPROACH_DESIGN := (mph := 50.0, warning := T#32s, selective := TRUE);
END_VAR
VAR
  line : TRACK_LINE;
  tr : LINE_RELAYS;
  tracker : TRAIN_TRACKER := (COUNT := 12, JOINT := {list(range(0, 5281, 440))});
  crossing : GUARDED_CROSSING;
  signal : SIGNAL_IN_APPROACH := (WARNING_TIME := T#20s500ms);
END_VAR
  {" ".join(f"tr[{n}] := c{n}_tr;" for n in CIRCUITS)}
  tracker(LINE := line, OK := rack_ok, TR := tr);
  permit := TRUE;
  crossing(LINE := line, PLACE := place, ISLAND_TR := c8_tr, EASTWARD := design, WESTWARD := design,
           RAISE := button);
  elm_xr := crossing.CLEAR;
  elm_lamp_a := NOT elm_xr;
END_PROGRAM
""",
    "map.yaml": f"""
format: 1
devices:
  rack: {{protocol: modbus-tcp, host: 127.0.0.1}}
inputs:
{"".join(f"  c{n}_tr: {{device: rack, discrete_input: {n}}}{chr(10)}" for n in CIRCUITS)}
  button: {{device: rack, discrete_input: 20}}
  at_stop: {{device: rack, discrete_input: 21}}
outputs:
  elm_xr: {{device: rack, coil: 0}}
  elm_lamp_a: {{device: rack, coil: 1}}
  permit: {{device: rack, coil: 2}}
""",
    "layout.yaml": f"""
format: 1
directions: [west, east]
tracks:
  main:
    speed: {{east: 50mph}}
    circuits:
{"".join(f"      c{n}_tr: [{440 * (n - 1)}ft, {440 * n}ft]{chr(10)}" for n in CIRCUITS)}
crossings:
  elm: {{road: [3280ft, 3320ft], lamps: elm_lamp_a}}
""",
    "rules.yaml": "rules:\n  warned: {train: {at: elm, steady: true}, after: NOT elm_xr, for: 20s}\n",
}
SIGNALLED = (
    ("crossings:", "signals:\n  home: {track: main, at: 2640ft, facing: east, proceed: permit}\ncrossings:"),
    (
        "permit := TRUE;",
        "signal(OK := rack_ok, SIGNAL_OK := TRUE, AT_STOP := at_stop, PERMIT => permit, TRAIN := "
        + " OR ".join(f"line[{n}].occupied OR line[{n}].lost" for n in range(1, 7))
        + ");",
    ),
    ("RAISE := button", "RAISE := button, SIGNAL := SEL(signal.HOLDING, 0, 6)"),
)
NO_FLOOR = ("RAISE := button", "RAISE := button, FLOOR := T#0s")
#: Each leaves some steady train with less than the rule's warning.
WRONG = {
    "a short design time": [("warning := T#32s", "warning := T#14s"), NO_FLOOR],
    "no allowance for a late shunt": [("warning := T#32s", "warning := T#21s"), NO_FLOOR],
    "a low design speed": [("mph := 50.0", "mph := 25.0"), NO_FLOOR],
    "a joint in the wrong place": [("2640, 3080", "2340, 2540"), ("0, 440, 880, 1320", "0, 140, 280, 420")],
    "a raise button that always works": [("crossing.CLEAR;", "crossing.CLEAR OR button;")],
    "a raise for a running train": [("harmless OR TRAIN_HAS_STOPPED(front, margin)", "pressed")],
    "a late shunt taken for a stop": [("margin := LATE_SHUNT", "margin := T#0s")],
    "a short loss-of-shunt time": [("TR := tr)", "TR := tr, LOS_TIME := T#1s, VANISH_TIME := T#1s)")],
    "a gap in the warning": [("crossing.CLEAR;", "crossing.CLEAR OR line[7].entered;")],
    "a rule that asks too much": [("for: 20s", "for: 31s")],
    "a signal that is released at once": [*SIGNALLED, ("AT_STOP :=", "TIME_RELEASE := T#1s, AT_STOP :=")],
}


def line_site(folder, *edits):
    """An edit may be to a library file. The site then has its own copy of that."""
    files = dict(FILES)
    for old, new in edits:
        if not any(old in text for text in files.values()):
            files["main.st"] += next(source.text for source in library_sources() if old in source.text)
        files = {name: text.replace(old, new, 1) for name, text in files.items()}
    return load_site(write_files(folder, files))


@pytest.mark.slow
@pytest.mark.parametrize("edits", [(), SIGNALLED], ids=["plain", "with a signal"])
def test_the_least_warning_is_proved(tmp_path, edits):
    site = line_site(tmp_path, *edits)
    found = RuleProver(site, 600).outcome(site.field_rules[0])
    assert (found.result, found.covered) == ("proved", ("for trains going east on main",))
    assert "it keeps one speed, from 10 mph up to the speed limit" in found.assumptions


@pytest.mark.slow
@pytest.mark.parametrize("mistake", WRONG)
def test_a_wrong_crossing_is_not_proved_and_the_simulator_repeats_its_train(tmp_path, mistake):
    site = line_site(tmp_path, *WRONG[mistake])
    found = RuleProver(site, 600).outcome(site.field_rules[0])
    assert found.result == "violated"
    assert failure_in(load_suite(site, ()), found.example.scenario, "warned")


@pytest.mark.slow
def test_a_proof_names_a_variable_that_nothing_assigns(tmp_path):
    site = line_site(
        tmp_path, ("tr :", "bypass : BOOL; tr :"), ("crossing.CLEAR;", "crossing.CLEAR OR bypass;")
    )
    found = RuleProver(site, 600).outcome(site.field_rules[0])
    assert found.result == "proved"
    assert "nothing assigns `main.bypass`, so the proof takes it as always FALSE" in found.warnings
