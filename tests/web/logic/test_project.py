from tests.lang.plcopen.drawing import Page, configuration, pou, project, st, variables
from tests.web.logic.shown import meanings, shown
from wayside.model.records import FaultReport
from wayside.text.diagnostics import Source
from wayside.web.logic.outline import outline

RELAY = pou(
    "relay",
    "level : INT := 3",
    st("level := 1;\nq := run;"),
    "functionBlock",
    variables("q : BOOL", "outputVars") + variables("run : BOOL", "externalVars"),
)
TWICE = pou(
    "twice",
    "",
    st("twice := level * 2;"),
    "function",
    "<returnType><INT/></returnType>" + variables("level : INT", "inputVars"),
)
MAIN = pou("main", "first, second : relay", st("\n  first(); second();\n  GVL.level := twice(level := 2);\n"))
SHARED = configuration(shared=variables("run : BOOL; level AT %MW0 : INT", "globalVars"))


def test_st_inside_xml_is_listed_with_the_variables_of_the_chosen_instance(tmp_path):
    text = project(RELAY, TWICE, MAIN, configurations=SHARED)
    chapters = shown(tmp_path, text, chosen={"instance0.second"})["chapters"]
    assert [it["name"] or it["kind"] for it in chapters] == ["main", "relay", "twice", "Globals"]
    main, relay, twice, globals_ = map(meanings, chapters)
    assert main["GVL.level := twice(level := 2);"] == ["level"]
    assert relay["level : INT := 3;"] == relay["level := 1;"] == ["instance0.second.level"]
    assert relay["q := run;"] == ["instance0.second.q", "run"]
    assert twice["twice := level * 2;"] == []
    assert globals_["level AT %MW0 : INT;"] == ["level", "%mw0"]
    lines = text.split("\n")
    assert [lines[n - 1] for n in chapters[0]["parts"][1]["numbers"]] == [
        "  first(); second();",
        "  GVL.level := twice(level := 2);",
    ]


def test_a_comment_ends_where_the_files_dialect_ends_it(tmp_path):
    code = "(* one (* two *) n := 1;"
    assert meanings(shown(tmp_path, project(pou("main", "n : INT", st(code))))["chapters"][0])[code] == [
        "main.n"
    ]


def test_twincat_files_are_listed_without_their_xml(tmp_path):
    files = {
        "MAIN.TcPOU": """<TcPlcObject><POU Name="MAIN"><Declaration><![CDATA[PROGRAM MAIN
VAR n : INT; END_VAR]]></Declaration><Implementation><ST>IF n &lt; Plant.top THEN count(); END_IF</ST>
</Implementation><Action Name="count"><Implementation><ST>n := n + 1;</ST></Implementation></Action>
</POU></TcPlcObject>""",
        "Plant.TcGVL": """<TcPlcObject><GVL Name="Plant">
<Declaration>VAR_GLOBAL n, top : INT; END_VAR</Declaration></GVL></TcPlcObject>""",
    }
    assert meanings(shown(tmp_path, files)["chapters"][0]) == {
        "PROGRAM MAIN": [],
        "VAR n : INT; END_VAR": ["main.n"],
        "IF n < Plant.top THEN count(); END_IF": ["main.n", "top"],
        "n := n + 1;": ["main.n", "main.n"],
    }
    assert meanings(shown(tmp_path, files, 1)["chapters"][0]) == {
        "VAR_GLOBAL n, top : INT; END_VAR": ["n", "top"]
    }


def test_a_fault_marks_its_own_element_where_the_file_is_one_line(tmp_path):
    page = Page("FBD")
    blocks = [page.block("DIV", {"IN1": "n", "IN2": "n"}) for _ in range(2)]
    for block in blocks:
        page.write("n", block)
    fault = FaultReport(f"division by zero (in main, network 2, block {blocks[1].id} `DIV`)", "plc.xml", 1)
    text = project(pou("main", "n : INT", page)).replace("\n", "")
    strips = shown(tmp_path, text, fault=fault)["chapters"][0]["parts"][1]["strips"]
    assert [it["id"] for strip in strips for it in strip["shapes"] if it.get("faulted")] == [blocks[1].id]


def test_branches_that_part_and_meet_cost_a_few_signals_each(tmp_path):
    page, ends = Page(), []
    for _ in range(40):
        ends = [page.contact("a", *ends), page.contact("b", *ends)]
    page.coil("q", *ends)
    assert len(shown(tmp_path, project(pou("main", "a, b, q : BOOL", page)))["signals"]) < 40 * 8


def test_a_file_is_read_once_for_all_requests():
    text = project(MAIN)
    assert outline(Source("plc.xml", text)) is outline(Source("plc.xml", text))
