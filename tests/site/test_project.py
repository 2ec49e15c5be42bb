"""`wayside new DIR --from plc.xml`."""

import random

import pytest

from tests.lang.plcopen.drawing import CODESYS, Page, configuration, pou, project, st, variables
from tests.site.conveyor import conveyor, site_of
from tests.site.reading import mistakes
from tests.support import wayside, write_files
from wayside import Controller
from wayside.sim.runner import run_case
from wayside.sim.scenario_files import find_scenarios
from wayside.sim.suite import load_suite
from wayside.site import load_site
from wayside.site.provided import names_layout
from wayside.site.scaffold import create_site
from wayside.text.diagnostics import Source


def points(folder):
    io_map = load_site(folder).io_map
    wired = {
        it.name: (it.at, it.type.name, str(it.address)) for it in (io_map.inputs | io_map.outputs).values()
    }
    return wired | {it.name: (it.at, it.type.name, it.initial) for it in io_map.commands.values()}


def test_the_command_makes_a_site_that_passes_its_scenario_and_says_what_to_check(tmp_path):
    data = b"\xef\xbb\xbf" + conveyor().replace("\n", "\r\n").encode()
    (tmp_path / "plc.xml").write_bytes(data)
    done = wayside("new", "belt", "--from", "plc.xml", cwd=tmp_path)
    assert done.returncode == 0 and "addresses and safe values in io_map.yaml are placeholders" in done.stdout
    assert (tmp_path / "belt/plc.xml").read_bytes() == data
    site = load_site(tmp_path / "belt").in_python()
    assert (site.logic[0].dialect, site.warnings) == ("openplc", ())
    suite = load_suite(site, find_scenarios(site))
    assert [run_case(suite, case).failures for case in suite.cases] == [()]


def test_each_address_gets_a_point_where_openplc_has_it_or_else_in_a_free_place(tmp_path):
    declared = (
        "a AT %I0.3, b AT %IX100.1, c AT %IX0.12, whole AT %IW9, lamp AT %QX1.0 : BOOL; n AT %IW0 : INT;"
        "flow AT %ID0 : REAL; wait AT %QD2 : TIME; out AT %QW1 : UINT; text AT %QB7 : STRING;"
        "sum AT %MD4 : DINT := -5; free AT %I* : BOOL"
    )
    site = site_of(tmp_path, project(pou("main", declared, st("%QX0.5 := %IX2.0;"))))
    assert points(site) == {
        "a": ("%IX0.3", "BOOL", "discrete_input 3"),
        "b": ("%IX100.1", "BOOL", "discrete_input 801"),
        "ix2_0": ("%IX2.0", "BOOL", "discrete_input 16"),
        "c": ("%IX0.12", "BOOL", "discrete_input 0"),
        "whole": (None, "BOOL", "discrete_input 1"),
        "free": (None, "BOOL", "discrete_input 2"),
        "n": ("%IW0", "INT", "input_register 0"),
        "flow": ("%ID0", "REAL", "input_register 1-2"),
        "lamp": ("%QX1.0", "BOOL", "coil 8"),
        "qx0_5": ("%QX0.5", "BOOL", "coil 5"),
        "out": ("%QW1", "UINT", "holding_register 1"),
        "wait": ("%QD2", "TIME", "holding_register 2-3"),
        "text": ("%QB7", "STRING", "ns=2;s=text"),
        "sum": ("%MD4", "DINT", -5),
    }


def test_names_that_clash_stay_apart_and_the_site_behaves_as_the_file_does(tmp_path):
    first = pou(
        "one",
        "go AT %IX0.0, also AT %IX0.0, busy AT %IX0.2, out AT %QX0.0, rack_ok AT %QX0.2 : BOOL;"
        "limit AT %IX0.3 : BOOL; on AT %QX0.3 : BOOL := TRUE; lamp : flash",
        st("out := go AND also AND limit; rack_ok := busy; lamp();"),
    )
    second = pou(
        "two",
        "go AT %IX0.1, out AT %QX0.1, busy : BOOL; count AT %MW0 : INT := 4",
        st("busy := NOT busy; out := go AND busy; count := LIMIT(0, count + 1, 9);"),
    )
    block = pou("flash", "out AT %QX0.4 : BOOL", st("out := NOT out;"), "functionBlock")
    site = site_of(tmp_path, project(first, second, block))
    found = {at: name for name, (at, *_) in points(site).items()}
    assert (found["%IX0.0"], found["%IX0.1"], found["%IX0.2"]) == ("also", "two_go", "one_busy")
    assert "one.go, one.also" in (site / "io_map.yaml").read_text()
    assert not any(it.safe for it in load_site(site).io_map.outputs.values())
    both, chance = [Controller.load(it, "python") for it in (site, site / "plc.xml")], random.Random(1)
    for _ in range(40):
        inputs = {at: chance.random() < 0.6 for at in found if at[1] == "I"}
        for plc in both:
            for at, value in inputs.items():
                plc[at] = value
            plc.scan()
        assert [both[0][at] for at in found] == [both[1][at] for at in found]
    assert (both[0]["on"], both[0]["count"]) == (True, 9)


def test_globals_keep_their_documentation_and_the_scan_fits_the_task(tmp_path):
    words = '<documentation><xhtml:p>Tank: "full" &amp;\n #1}</xhtml:p></documentation></variable>'
    shared = variables("full AT %IX0.0 : BOOL := TRUE", "globalVars").replace("</variable>", words)
    main = pou("main", "", st(";"), interface=variables("full : BOOL", "externalVars"))
    text = project(main, configurations=configuration(interval="T#25ms", shared=shared), header=CODESYS)
    create_site(tmp_path, write_files(tmp_path, {"plc.xml": text}), notes := [])
    site = load_site(tmp_path)
    full = site.io_map.inputs["full"]
    assert (full.description, full.safe) == ('Tank: "full" & #1}', False)
    assert (25_000_000 % site.period, site.logic[0].dialect) == (0, "codesys")
    assert "not at the one that is declared: full" in notes[-1]


def test_a_project_with_no_located_variable_gets_an_empty_map(tmp_path):
    plc = Controller.load(site_of(tmp_path, project(pou("main", "n : INT", st("n := n + 1;")))), "python")
    plc.scan()
    assert plc["main.n"] == 1


@pytest.mark.parametrize(
    ("declared", "body", "said"),
    [("n : INT", "m := 1;", "`m`"), ("t AT %QW0 : TON", ";", "`t` at %QW0 cannot be a point")],
)
def test_nothing_is_written_for_a_project_that_cannot_be_a_site(tmp_path, declared, body, said):
    assert said in mistakes(site_of, tmp_path, project(pou("main", declared, st(body))))[0].message
    assert not (tmp_path / "site").exists()


def test_the_editors_folder_is_not_a_site_and_the_hint_says_what_to_do(tmp_path):
    write_files(tmp_path, {"plc.xml": conveyor()})
    assert f"--from {tmp_path / 'plc.xml'}" in mistakes(load_site, tmp_path)[0].hint


def test_layout_constants_are_found_in_bodies_and_values_but_not_in_comments():
    def names(declared, body):
        return names_layout([Source("plc.xml", project(pou("main", declared, st(body))).replace("\n", ""))])

    assert names("n : INT := LAYOUT.a", ";") and names("n : INT", "n := LAYOUT.a;")
    assert not names("n : INT", "(* LAYOUT.a *)")


def test_a_plant_may_be_drawn_too(tmp_path):
    page = Page()
    page.coil("stop", page.contact("fan"))
    steps = "steps: [{set: {start: true}, expect: fan, within: 3s}, {expect: NOT motor, within: 1s}]"
    folder = site_of(tmp_path, conveyor(), **{"scenarios/start": steps})
    settings = (folder / "site.yaml").read_text() + "plant: [belt.xml]\n"
    write_files(folder, {"site.yaml": settings, "belt.xml": project(pou("belt", "", page))})
    site = load_site(folder).in_python()
    suite = load_suite(site, find_scenarios(site))
    assert [run_case(suite, case).failures for case in suite.cases] == [()]


@pytest.mark.parametrize(("interval", "scan"), [("T#20ms", 0.02), ("T#25ms", 0.025), ("T#1s", 0.01)])
def test_the_scan_is_the_tasks_interval_unless_that_is_slow(tmp_path, interval, scan):
    main = pou("main", "n : INT", st("n := n + 1;"))
    (tmp_path / "plc.xml").write_text(project(main, configurations=configuration(interval=interval)))
    create_site(tmp_path / "site", tmp_path / "plc.xml")
    assert Controller.load(tmp_path / "site").period == scan


def test_a_program_that_no_task_runs_adds_points_and_changes_none(tmp_path):
    main = pou("main", "level AT %MW0 : INT := 2", st("level := level;"))
    spare = pou("spare", "mask AT %MW0 : WORD := 9; lamp AT %QX0.1 : BOOL", st("lamp := mask > 0;"))
    site = site_of(tmp_path, project(spare, main, configurations=configuration()))
    assert points(site) == {"level": ("%MW0", "INT", 2), "lamp": ("%QX0.1", "BOOL", "coil 1")}


def test_memory_that_becomes_a_command_is_pointed_out(tmp_path):
    (tmp_path / "plc.xml").write_text(project(pou("main", "latch AT %MX0.0 : BOOL", st("latch := TRUE;"))))
    create_site(tmp_path / "site", tmp_path / "plc.xml", notes := [])
    assert "Operators can set latch. Remove from `commands` any that they must not." in notes
