"""Data types, variables, ST bodies and the configuration."""

import pytest

from tests.lang.plcopen.drawing import (
    CODESYS,
    Page,
    configuration,
    load,
    mistakes,
    pou,
    project,
    run,
    st,
    variables,
    warnings,
)
from wayside import Controller

TYPES = """
<dataType name="aspect"><baseType>
  <enum><values><value name="stop"/><value name="clear" value="5"/></values></enum>
  </baseType><initialValue><simpleValue value="clear"/></initialValue></dataType>
<dataType name="percent"><baseType><subrangeSigned><range lower="0" upper="100"/><baseType><INT/></baseType>
  </subrangeSigned></baseType></dataType>
<dataType name="word8"><baseType><string length="8"/></baseType></dataType>
<dataType name="grid"><baseType><array><dimension lower="1" upper="2"/><dimension lower="0" upper="1"/>
  <baseType><INT/></baseType></array></baseType><initialValue><arrayValue>
  <value repetitionValue="3"><simpleValue value="7"/></value><value><simpleValue value="-1"/></value>
  </arrayValue></initialValue></dataType>
<dataType name="head"><baseType><struct>
  <variable name="shown"><type><derived name="aspect"/></type></variable>
  <variable name="lamps"><type><INT/></type></variable></struct></baseType>
  <initialValue><structValue><value member="lamps"><simpleValue value="3"/></value></structValue>
  </initialValue>
</dataType>"""
COUNT = pou("main", "n : INT", st("n := n + 1;"))


def test_every_kind_of_data_type(tmp_path):
    local = (
        "signal : head; cells : grid; level : percent; name : word8 := Main Street; quoted : STRING := 'a$'b'"
    )
    plc = run(tmp_path, local, st("level := 101 + cells[2, 1];"), types=TYPES)
    plc.scan()
    names = ("signal.shown", "signal.lamps", "cells[2,0]", "level", "name", "quoted")
    assert [plc[f"main.{it}"] for it in names] == ["clear", 3, 7, 100, "Main Str", "a'b"]


def test_globals_located_variables_and_retained_ones(tmp_path):
    interface = variables("lamp : BOOL", "externalVars") + variables("runs : INT", retain=True)
    main = pou(
        "main", "button AT %I0.1 : BOOL", st("lamp := button; runs := runs + step;"), interface=interface
    )
    shared = variables("lamp AT %QX0.0 : BOOL", "globalVars") + variables(
        "step : INT := 2", "globalVars", constant=True
    )
    plc = load(tmp_path, project(main, configurations=configuration(shared=shared)))
    plc["%IX0.1"] = True
    plc.scan()
    assert plc["%QX0.0"] is True
    assert plc.restarted()["instance0.runs"] == 2


@pytest.mark.parametrize("interval", ["T#50ms", "t#0.05s", "PT0.05S", "00:00:00.050000"])
def test_a_task_runs_at_its_interval_however_that_is_written(tmp_path, interval):
    plc = load(tmp_path, project(COUNT, configurations=configuration(interval=interval)))
    plc.advance(1)
    assert plc["instance0.n"] == 20


@pytest.mark.parametrize("namespace", ["tc6_0200", "tc6.xsd"])
def test_older_versions_and_escaped_text_load(tmp_path, namespace):
    body = (
        '<ST><xhtml xmlns="http://www.w3.org/1999/xhtml">// first<br/>q := 1 &lt; 2 &amp; TRUE;</xhtml></ST>'
    )
    plc = load(tmp_path, project(pou("main", "q : BOOL", body)).replace("tc6_0201", namespace))
    plc.scan()
    assert plc["main.q"] is True


def test_a_mistake_in_st_points_at_its_word_past_the_escapes(tmp_path):
    body = "<ST><xhtml>q := TRUE;\nq := 1 &lt; 2 &amp; wrong;</xhtml></ST>"
    (mistake,) = mistakes(tmp_path, project(pou("main", "q : BOOL", body)))
    assert mistake.message == "unknown name `wrong` (in main)"
    assert mistake.span.line_text[mistake.span.column - 1 :].startswith("wrong;")


def test_an_st_body_may_begin_with_more_variables(tmp_path):
    plc = run(tmp_path, "n : INT", st("VAR table : ARRAY[1..2] OF INT := [4, 5]; END_VAR\nn := table[2];"))
    plc.scan()
    assert plc["main.n"] == 5


def test_a_value_that_the_editor_left_on_an_instance_is_ignored(tmp_path):
    assert run(tmp_path, "timer : TON := 0", st("timer();"))["main.timer.q"] is False


def test_a_global_that_an_extension_kept_is_presumed_only_for_openplc(tmp_path):
    main = pou("main", "", st("shown := shown + 1;"), interface=variables("shown : INT", "externalVars"))
    (warning,) = warnings(tmp_path, project(main))
    assert "there is no global `shown`" in warning
    plc = load(tmp_path, project(main))
    plc.scan()
    assert plc["shown"] == 1
    assert "there is no global `shown`" in mistakes(tmp_path, project(main, header=CODESYS))[0].message


def test_xml_and_st_use_each_others_blocks_and_globals(tmp_path):
    page = Page("FBD")
    page.write("doubled", page.block("twice", {"n": "base"}))
    (tmp_path / "plc.xml").write_text(
        project(pou("main", "doubled : INT", page, interface=variables("base : INT", "externalVars")))
    )
    (tmp_path / "more.st").write_text(
        "VAR_GLOBAL base : INT := 21; END_VAR\n"
        "FUNCTION twice : INT VAR_INPUT n : INT; END_VAR twice := 2 * n; END_FUNCTION"
    )
    (tmp_path / "site.yaml").write_text("logic: [plc.xml, more.st]\n")
    plc = Controller.load(tmp_path)
    plc.scan()
    assert plc["main.doubled"] == 42


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("ST>", "IL>", "does not support Instruction List (IL) (in main)"),
        ("ST>", "Blocks>", "a body must hold one"),
        ('priority="0"', 'single="go"', "does not support event tasks (SINGLE)"),
        ("<INT/>", "<pointer><baseType><INT/></baseType></pointer>", "does not support pointers"),
        ("<INT/>", "<ANY_NUM/>", "does not support the type ANY_NUM"),
        ("<INT/>", "", "this <type> is empty"),
        ("localVars", "accessVars", "does not support VAR_ACCESS"),
        ('name="n"', 'name="n" address="IX0"', "Write an address like"),
        ('name="n"', 'name="n : INT; m"', "expected nothing more"),
        ('pouType="program"', 'pouType="class"', "a POU cannot be a `class`"),
        ('pouType="program"', "", "this <pou> has no `pouType`"),
        ("T#20ms", "soon", "unknown name `soon` (in task task0)"),
        ("types>", "things>", "this is not a PLCopen XML project"),
    ],
)
def test_what_cannot_run_is_refused_by_name(tmp_path, old, new, message):
    found = mistakes(tmp_path, project(COUNT, configurations=configuration()).replace(old, new))
    assert any(message in str(mistake) for mistake in found)


def test_two_names_at_one_address_are_warned_of(tmp_path):
    main = pou(
        "main",
        "motor AT %Q3.0, valve AT %QX3.0, lamp AT %QX3.1 : BOOL",
        st("motor := NOT valve; lamp := valve;"),
    )
    assert warnings(tmp_path, project(main)) == [
        "`valve` and `motor` are both at %QX3.0, so they are one variable (in main)"
    ]


def test_a_program_that_no_task_runs_leaves_the_addresses_alone(tmp_path):
    main = pou("main", "level AT %MW0 : INT; speed AT %QW0 : INT := 3; n : INT", st("n := level + speed;"))
    spare = pou("spare", "preset AT %MW0 : INT := 40; mask AT %QW0 : WORD := 9", st("mask := 1;"))
    text = project(spare, main, configurations=configuration())
    plc = load(tmp_path, text)
    plc.scan()
    assert plc["instance0.n"] == 3
    assert warnings(tmp_path, text) == ["`spare` never runs"]
