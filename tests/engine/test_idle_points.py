"""`check` warns of an output that can never change and an input that nothing reads, and of no other."""

import json
from random import Random

import pytest

from tests.engine.random_programs import Writer
from tests.lang.programs import PERIOD, compiled
from tests.sim.sites import SITE, io_map, write_site
from tests.support import wayside
from wayside.engine.check import check_site
from wayside.engine.machine import Machine
from wayside.lang import constants
from wayside.lang.ir import Role
from wayside.site import load_site
from wayside.site.scaffold import STARTER

VARIABLES = "x, y, used : BOOL; n, i : INT; t : TON; latch : SR; row : ARRAY[0..3] OF BOOL;"


def files(body, inputs=("go",), rest="commands: {lever: {}}"):
    logic = f"PROGRAM main VAR {VARIABLES} END_VAR used := go; {body} END_PROGRAM"
    points = io_map(inputs, ["lamp"], rest).replace("stale_after: 300ms", "stale_after: 1s")
    return {"site.yaml": SITE, "io.yaml": points, "main.st": logic}


def warnings(folder, site):
    return [warning.message for warning in check_site(load_site(write_site(folder, site))).warnings]


@pytest.mark.parametrize(
    "body",
    [
        "lamp := FALSE;",
        "lamp := lamp;",
        "lamp := lamp AND go;",
        "lamp := go AND x;",
        "lamp := go; lamp := FALSE;",
        "IF go THEN lamp := FALSE; END_IF;",
        "IF n > 3 THEN lamp := go; END_IF;",
        "lamp := x; x := y; y := x AND go;",
        "t(IN := x, PT := T#1s); lamp := t.Q;",
        "latch(S1 := x, R := go); lamp := latch.Q1;",
        "n := n + 1; row[n MOD 4] := x; lamp := row[n MOD 2];",
    ],
)
def test_an_output_that_can_never_change_is_a_warning(tmp_path, body):
    assert warnings(tmp_path, files(body)) == ["the output `lamp` can never change: it is always FALSE"]


def test_an_output_that_is_always_on_is_told_from_one_that_is_always_safe(tmp_path):
    (warning,) = warnings(tmp_path, files("lamp := go OR NOT x;"))
    assert warning.endswith("always TRUE while the logic runs")


@pytest.mark.parametrize(
    "body",
    [
        "lamp := go;",
        "lamp := lever;",
        "lamp := rack_ok;",
        "lamp := NOT lamp;",
        "IF go THEN lamp := TRUE; END_IF;",
        "lamp := x; x := y; y := TRUE;",
        "t(IN := TRUE, PT := T#1h); lamp := t.Q;",
        "n := n + 1; lamp := n = 30000;",
        "i := 0; WHILE go AND i < 5 DO i := i + 1; END_WHILE; lamp := i = 5;",
        "n := n + 1; row[n MOD 4] := TRUE; lamp := row[2];",
    ],
)
def test_an_output_that_can_change_is_not(tmp_path, body):
    assert not warnings(tmp_path, files(body))


def test_a_heartbeat_is_not_and_an_unassigned_output_is_told_once(tmp_path):
    site = files("", rest="  beat: {device: rack, coil: 1, heartbeat: 1s}")
    site["io.yaml"] = site["io.yaml"].replace("\nbeat", "\n  beat")
    assert warnings(tmp_path, site) == ["the logic never assigns the output `lamp`"]


def test_the_search_for_constants_gives_up_in_silence(tmp_path, monkeypatch):
    monkeypatch.setattr(constants, "_MOST_WORK", 1)
    assert not warnings(tmp_path, files("lamp := FALSE;"))


@pytest.mark.parametrize("seed", range(6))
def test_no_variable_of_a_random_program_that_is_called_constant_ever_changes(seed):
    random = Random(seed)
    logic = compiled(Writer(random, calm=seed % 3 > 0).program())
    slots = [slot for slot, it in enumerate(logic.program.variables) if it.role is not Role.TEMP]
    found, machine = constants.constant_slots(logic.program, slots), Machine(logic.image)
    assert found
    for scan in range(100):
        name = random.choice(["main.a", "main.b", "main.x"])
        machine.set(
            logic.image.slot(name), random.randint(-3, 7) if name == "main.x" else random.random() < 0.5
        )
        machine.scan(scan * PERIOD)
        assert machine.fault or {slot: machine.get(slot) for slot in found} == found


def test_an_input_that_nothing_reads_is_a_warning(tmp_path):
    assert warnings(tmp_path, files("lamp := go;", ["go", "spare"])) == ["nothing reads the input `spare`"]


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("io.yaml", "discrete_input: 1", "discrete_input: 1, alarm: true"),
        ("io.yaml", "commands:", "serve: {spare: {discrete_input: 0}}\ncommands:"),
        ("layout.yaml", "", "panel: {boards: [{title: Desk, lamps: [{tag: spare}]}]}"),
        ("rules.yaml", "", "rules: {watched: {always: NOT spare}}"),
        ("main.st", "used := go;", "IF go THEN x := go; ELSIF spare THEN y := go; END_IF;"),
    ],
)
def test_an_input_that_is_put_to_any_use_is_not(tmp_path, file, old, new):
    site = files("lamp := go;", ["go", "spare"])
    assert not warnings(tmp_path, site | {file: site.get(file, "").replace(old, new)})


@pytest.mark.parametrize("site", [STARTER, "jackson", "demopolis", "joliet"])
def test_the_shipped_sites_have_no_idle_point(site):
    assert not check_site(load_site(site)).warnings


def test_sim_gives_the_same_warnings_although_a_scenario_reads_the_input(tmp_path):
    write_site(tmp_path, files("lamp := FALSE;", ["go", "spare"]), "steps: [{expect: NOT spare}]")
    result = wayside("sim", tmp_path, "--json")
    assert result.returncode == 0
    assert "io.yaml:8:3: warning: the output `lamp` can never change" in result.stderr
    assert json.loads(result.stdout)["warnings"][1]["message"] == "nothing reads the input `spare`"
