"""Presses of momentary commands, as tasks slower than the scan see them."""

import random

import pytest

from tests.service.rig import ENGINEER, OPERATOR, Rig
from tests.support import write_files
from wayside import Controller
from wayside.lang.presses import MOST_PRESSES
from wayside.model.requests import Refused

LOGIC = """
PROGRAM counter
VAR levels, edges : DINT; edge : R_TRIG; END_VAR
IF go THEN levels := levels + 1; END_IF;
edge(CLK := go);
IF edge.Q THEN edges := edges + 1; END_IF;
END_PROGRAM
PROGRAM divider VAR share : INT; END_VAR share := 100 / divisor; END_PROGRAM
CONFIGURATION c RESOURCE r ON PLC
TASK quick(INTERVAL := T#10ms, PRIORITY := 1);
TASK slow(INTERVAL := T#100ms, PRIORITY := 2);
TASK odd(INTERVAL := T#30ms, PRIORITY := 0);
PROGRAM a WITH quick : counter;
PROGRAM b WITH slow : counter;
PROGRAM c WITH slow : counter;
PROGRAM d WITH odd : counter;
PROGRAM e WITH quick : divider;
END_RESOURCE END_CONFIGURATION
"""


@pytest.fixture
def site(tmp_path):
    commands = "commands:\n  go: {momentary: true}\n  divisor: {type: INT, initial: 1}"
    files = {"site.yaml": "scan: 10ms\nlogic: main.st\nio_map: map.yaml", "map.yaml": commands}
    return write_files(tmp_path / "site", files | {"main.st": LOGIC})


def counts(plc):
    return {plc[f"{program}.{way}"] for program in "abcd" for way in ("levels", "edges")}


@pytest.mark.parametrize("seed", range(5))
def test_every_task_sees_every_press_once_whenever_it_comes(site, seed):
    plc, chance = Controller.load(site), random.Random(seed)
    for _ in range(60):
        plc.press("go")
        chance.choice([plc.advance, plc.skip])(chance.choice([0, 0, 0.01, 0.07, 0.25]))
    plc.advance(15)
    assert counts(plc) == {60}


def test_a_command_that_is_held_stays_true_for_a_slow_task(site):
    plc = Controller.load(site)
    plc["go"] = True
    plc.advance(1)
    assert (plc["b.levels"], plc["b.edges"]) == (10, 1)


async def test_a_press_that_a_slow_task_has_no_room_for_is_refused_and_none_is_lost(site, tmp_path):
    rig, taken = Rig(site, tmp_path), 0
    with pytest.raises(Refused, match="slow task"):
        for _ in range(2 * MOST_PRESSES):
            await rig.hub.command("go", True, OPERATOR)
            rig.scan()
            taken += 1
    rig.advance(25)
    assert counts(rig) == {taken}


async def test_a_waiting_press_outlives_a_reload_but_not_a_fault(site, tmp_path):
    rig = Rig(site, tmp_path)
    rig.scan()
    await rig.hub.command("go", True, OPERATOR)
    await rig.hub.reload(ENGINEER)
    assert rig["b.levels"] == 0
    rig.scan(41 - rig.next_scan)
    assert counts(rig) == {1}
    await rig.hub.command("go", True, OPERATOR)
    for divisor in (0, 1):
        await rig.hub.command("divisor", divisor, OPERATOR)
    await rig.hub.reset_fault(ENGINEER)
    rig.advance(1)
    assert (rig["a.levels"], rig["b.levels"]) == (2, 1)
