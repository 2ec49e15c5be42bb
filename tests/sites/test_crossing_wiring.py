"""Every circuit, lever and button of Wheaton and Gary reaches the crossing that it is named for."""

import re

import pytest

from tests.sites.trains import plan_of

DUAL = ("thirteenth", "fifteenth", "seventeenth", "jackson_st", "nineteenth")
#: Seconds after which a train beside any crossing is known to have stopped.
STOPPED = 55


def at_rest(plan):
    plc = plan.start()
    for tag, value in plan.rest.items():
        plc[tag] = value
    plc.advance(6)
    return plc


def warning(plan, plc):
    return {crossing for crossing in plan.roads if not plc[f"{crossing}_xr"]}


def beside(plan, track, crossing):
    """The circuit just west of a crossing's island."""
    joint = plan.island(track, crossing)[0]
    return next(tag for tag, span in plan.circuits[track].items() if span[1] == joint)


def forget(plc, circuit):
    """End a warning at once, without waiting for the train that vanished."""
    plc["rack_ok"] = False
    plc[circuit] = True
    plc.scan()
    plc["rack_ok"] = True
    plc.advance(6)


@pytest.mark.parametrize(
    ("site", "track", "line"),
    [
        *(("wheaton", track, f"main.{track}.line") for track in ("t1", "t2", "t3", "cae1", "cae2")),
        *(("gary", track, track) for track in ("eb", "wb")),
    ],
)
def test_the_logic_and_the_layout_agree_on_every_circuit(site, track, line):
    plan = plan_of(site)
    plc = at_rest(plan)
    for number, (tag, span) in enumerate(plan.circuits[track].items(), 1):
        circuit = f"{line}[{number}]"
        assert (plc[f"{circuit}.west_end"], plc[f"{circuit}.east_end"]) == span
        assert not plc[f"{circuit}.occupied"]
        plc[tag] = False
        plc.scan()
        assert plc[f"{circuit}.occupied"]


@pytest.mark.parametrize(("site", "count"), [("wheaton", 37), ("gary", 14)])
def test_crew_buttons_work_their_own_crossing_and_track(site, count):
    plan = plan_of(site)
    plc = at_rest(plan)
    pairs = [m.groups() for tag in plan.safe if (m := re.fullmatch(r"(\w+)_([a-z0-9]+)_crew_raise", tag))]
    assert len(pairs) == count
    for crossing, track in pairs:
        plc.press(f"{crossing}_{track}_crew_lower")
        assert warning(plan, plc) == {crossing}
        circuit = beside(plan, track, crossing)
        plc[circuit] = False
        plc.advance(STOPPED)
        started = warning(plan, plc)
        plc.press(f"{crossing}_{track}_crew_raise")
        assert warning(plan, plc) == started - {crossing}
        forget(plc, circuit)


def test_each_lever_and_button_at_gary_works_its_own_crossing_and_track():
    plan = plan_of("gary")
    plc = at_rest(plan)
    found = (re.fullmatch(r"([a-z0-9]+)_(\w+)_(eb|wb)_raise", tag) for tag in plan.commands)
    buttons = [match.groups() for match in found if match]
    assert {crossing for _, crossing, _ in buttons} == set(plan.roads) - {"clarke"}
    for panel, crossing, track in buttons:
        lever, button = f"{panel}_{crossing}_lower", f"{panel}_{crossing}_{track}_raise"
        circuit = beside(plan, track, crossing)
        for in_control in (False, True) if crossing in DUAL else (True,):
            plc["bwy_transfer"] = (panel == "bwy") == in_control
            own = {crossing} if in_control else set()
            plc[lever] = True
            plc.scan()
            assert warning(plan, plc) == own
            plc[lever] = plc[circuit] = False
            plc.advance(STOPPED)
            started = warning(plan, plc)
            plc.press(button)
            assert crossing in started and warning(plan, plc) == started - own
            forget(plc, circuit)
