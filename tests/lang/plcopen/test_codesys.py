"""PLCopen XML in the forms that CODESYS and TwinCAT export."""

import pytest

from tests.lang.plcopen.drawing import (
    CODESYS,
    End,
    Page,
    load,
    mistakes,
    pou,
    project,
    st,
    trace,
    variables,
    warnings,
    wires,
)


def added(**parts):
    return "<addData>" + "".join(data(name, inside) for name, inside in parts.items()) + "</addData>"


def data(name, inside):
    return f'<data name="http://www.3s-software.com/plcopenxml/{name}">{inside}</data>'


def within(xml, more):
    """Puts `more` at the end of the element."""
    head, _, tag = xml.rpartition("</")
    return f"{head}{more}</{tag}"


def export(*pous, more="", **given):
    return within(project(*pous, header=CODESYS, **given).strip(), more)


def task(*programs, settings='KindOfTask="Cyclic" Interval="20000" IntervalUnit="us"'):
    calls = "".join(f'<pouInstance name="{name}" typeName=""/>' for name in programs)
    own = added(tasksettings=f"<TaskSettings {settings}/>")
    return f'<task name="T" interval="PT0S" priority="20">{calls}{own}</task>'


def application(inside, *objects):
    listed = "".join(data(name, xml) for name, xml in objects)
    return added(application=f'<resource name="App">{inside}<addData>{listed}</addData></resource>')


class NetworkList(Page):
    """Every element is at 0,0, and stands after those that feed it."""

    def add(self, tag, inside="", after=(), at=None, **given):
        return super().add(tag, inside, after, (0, 0), **given)

    def network(self):
        self.add("vendorElement", added(fbdelementtype="<ElementType>networktitle</ElementType>"))

    def box(self, type, inputs, outputs="", kind="operator", targets=None, more=None, **given):
        """`targets` has the variables that are written at its outputs."""
        end = self.block(type, inputs, outputs, **given)
        for pin, target in (targets or {}).items():
            bare = f'"{pin}"><connectionPointOut'
            written = f"{bare}><expression>{target}</expression></connectionPointOut>"
            self.elements[-1] = self.elements[-1].replace(f"{bare}/>", written)
        parts = {"fbdcalltype": f"<CallType>{kind}</CallType>"} | (more or {})
        self.elements[-1] = within(self.elements[-1], added(**parts))
        return end

    def parallel(self, start, *ends, mode):
        trees = "".join(f"<Tree>{wires(end)}</Tree>" for end in ends)
        inside = f"<BranchInput>{wires(start)}</BranchInput><BranchTrees>{trees}</BranchTrees>"
        self.add(
            "vendorElement",
            added(ldparallelbranch=f'<ParallelBranch mode="{mode}">{inside}</ParallelBranch>'),
        )


def run(folder, local, body, *others, **given):
    return load(folder, export(pou("main", local, body, **given), *others))


def test_an_application_in_add_data(tmp_path):
    members = '<values><value name="Up" value="4"/><value name="Down" value="0"/></values>'
    sections = variables("STEP : INT := 3", "globalVars", name="Io", constant=True)
    sections += variables("total : INT", "globalVars", name="Io", retain=True)
    flat = variables("STEP : INT := 3; total : INT", "globalVars", name="Io")
    excluded = added(
        buildproperties="<BuildProperties><ExcludeFromBuild>true</ExcludeFromBuild></BuildProperties>"
    )
    more = application(
        task("MAIN", "VisuElems.Visu_Prg")
        + within(flat, added(mixedattrsvarlist=f"<MixedAttrsVarList>{sections}</MixedAttrsVarList>")),
        ("datatype", f'<dataType name="Way"><baseType><enum>{members}</enum></baseType></dataType>'),
        (
            "pou",
            pou(
                "MAIN",
                "way_ : Way; a : ARRAY[1..Io.STEP] OF INT",
                st("IF way_ = Way.Down THEN Sub_(); END_IF"),
            ),
        ),
        ("pou", pou("Sub_", "", st("Io.total := Io.total + Io.STEP;"))),
        ("pou", pou("Spare", "", st("Io.total := 0;"))),
        ("pou", within(pou("Old", "", st("this is no ST")), excluded)),
    )
    plc = load(tmp_path, text := export(more=more))
    plc.advance(0.1)
    assert plc.restarted()["total"] == 15
    assert [it.split()[0] for it in warnings(tmp_path, text)] == ["`VisuElems.Visu_Prg`", "`Spare`"]


@pytest.mark.parametrize(
    ("settings", "runs"),
    [
        ('KindOfTask="Cyclic" Interval="t#50ms" IntervalUnit="ms"', 2),
        ('KindOfTask="Freewheeling" Interval="50"', 10),
    ],
)
def test_a_tasks_own_settings_decide(tmp_path, settings, runs):
    more = application(task("main", settings=settings))
    plc = load(tmp_path, export(pou("main", "n : INT", st("n := n + 1;")), more=more))
    plc.advance(0.1)
    assert plc["main.n"] == runs


def test_lists_with_no_task_and_declarations_as_plain_text(tmp_path):
    def plain(xml, text):
        return within(
            xml,
            added(interfaceasplaintext=f"<InterfaceAsPlainText><xhtml>{text}</xhtml></InterfaceAsPlainText>"),
        )

    lists = data(
        "globalvars", plain('<globalVars name="A"></globalVars>', "VAR_GLOBAL n : INT := 4; END_VAR")
    )
    lists += data("globalvars", variables("n : INT := 30", "globalVars", name="B"))
    main = plain(
        pou("main", "", st("sum := A.n + B.n + own;")),
        "PROGRAM main VAR sum : INT; own : INT := 200; END_VAR",
    )
    plc = load(tmp_path, export(main, more=f"<addData>{lists}</addData>"))
    plc.scan()
    assert plc["main.sum"] == 234


def test_a_network_runs_in_the_order_of_the_file(tmp_path):
    page = NetworkList()
    page.network()
    power = page.contact("go")
    first = page.box("ADD", {"EN": power, "In2": "n", "In3": "1"}, "ENO Out2", targets={"Out2": "n"})
    page.box("MUL", {"EN": first["ENO"], "In2": "n", "In3": "10"}, "ENO Out2", targets={"Out2": "tens"})
    page.coil("go", power, storage="reset")
    page.coil("seen", power)
    page.network()
    page.coil("big", page.box("GT", {"EN": page.contact("seen"), "In2": "tens", "In3": "15"}, "Out1"))
    plc = run(tmp_path, "go, seen, big : BOOL; n, tens : INT", page)
    assert trace(plc, "tens", go="1001") == [10, 10, 10, 20]
    assert trace(plc, "big", go="01") == "01"


def test_a_wire_may_name_no_pin_or_its_own_coil(tmp_path):
    page = NetworkList()
    edge = page.box("R_TRIG", {"CLK": page.contact("go;")}, "Q", instance="t")
    page.coil("pulse", edge["pulse"])
    page.coil("moved", page.box("MOVE", {"EN": edge["Q"], "In2": "FALSE"}, "ENO Out2")[""])
    plc = run(tmp_path, "go, pulse, moved : BOOL; t : R_TRIG", page)
    assert trace(plc, "pulse", go="011") == trace(plc, "moved", go="011") == "010"


def test_a_value_that_goes_to_two_outputs_is_read_once(tmp_path):
    page = NetworkList("FBD")
    value = page.read("NOT lamp")
    page.write("lamp", value)
    page.write("copy", value)
    assert trace(run(tmp_path, "x, lamp, copy : BOOL", page), "copy", x="000") == "101"


def test_empty_pins_execute_boxes_and_jumps(tmp_path):
    page = NetworkList("FBD")
    page.wired("jump", page.read("skip"), label="Rest")
    code = {"stcode": "<STCode>n := n + 1;\nn := n * 2;</STCode>"}
    done = page.box("EXECUTE", {"EN": "go"}, "Out1", "execute", more=code)
    page.write("ran", done)
    page.add("label", label="Rest")
    counted = page.box("CTU", {"CU": "go", "RESET": "", "PV": "2"}, "Q CV", instance="c", targets={"CV": ""})
    page.write("", counted["Q"])
    plc = run(tmp_path, "skip, go, ran : BOOL; n : INT; c : CTU", page)
    assert trace(plc, "n", go="1011", skip="0010") == [2, 2, 2, 6]
    assert (plc["main.ran"], plc["main.c.cv"]) == (True, 2)


@pytest.mark.parametrize(("mode", "calls"), [("sce", [1, 1, 2]), ("or", [1, 2, 3])])
def test_a_contact_beside_a_box_can_bypass_it(tmp_path, mode, calls):
    page = NetworkList()
    start = page.contact("on")
    box = page.box("Tally", {"IN": start}, "Q N", instance="t", targets={"N": "n"})["Q"]
    page.parallel(start, box, beside := page.contact("bypass", start), mode=mode)
    page.coil("out", box, beside)
    pins = variables("IN : BOOL", "inputVars") + variables("Q : BOOL; N : INT", "outputVars")
    tally = pou("Tally", "", st("N := N + 1;"), "functionBlock", pins)
    plc = run(tmp_path, "on, bypass, out : BOOL; n : INT; t : Tally", page, tally)
    assert trace(plc, "n", on="110", bypass="011") == calls
    assert trace(plc, "out", on="110", bypass="011") == "010"


def test_boxes_call_programs_actions_and_functions(tmp_path):
    def action(name, text):
        return f'<actions><action name="{name}"><body>{st(text)}</body></action></actions>'

    page = NetworkList("FBD")
    page.box("Other", {"EN": "go", "by_": "5"}, "ENO sum", "program", targets={"sum": "n"})
    page.box("Other.Clear", {"EN": "clear"}, "ENO", "action")
    page.box("Mine", {}, "", "action")
    page.write("twice", page.box("Double", {"x": "n"}, "Out1", "function"))
    pins = variables("by_ : INT", "inputVars") + variables("sum : INT", "outputVars")
    other = pou("Other", "", st("sum := sum + by_;"), interface=pins, parts=action("Clear", "sum := 0;"))
    result = "<returnType><INT/></returnType>" + variables("x : INT", "inputVars")
    double = pou("Double", "", st("Double := 2 * x;"), "function", result)
    local = "go, clear : BOOL; n, twice, scans : INT"
    plc = run(tmp_path, local, page, other, double, parts=action("Mine", "scans := scans + 1;"))
    assert trace(plc, "twice", go="1101", clear="0010") == [10, 20, 20, 10]
    assert plc["main.scans"] == 4


def cfc(box, output):
    """`sum := a + 1` and `b := sum`, with these numbers and the last one at the top of the page."""
    page = NetworkList("FBD")
    page.write("b", page.wired("connector", page.read("sum"), name=""), executionOrderId=2)
    inputs = {
        pin: page.wired("connector", page.read(it), name="") for pin, it in (("In1", "a"), ("In2", "1"))
    }
    total = page.box("ADD", inputs, "Out1", more={"cfccalltype": ""}, executionOrderId=box)
    page.write("sum", page.wired("connector", End(total.id), name=""), executionOrderId=output)
    return export(pou("main", "a, b, sum : INT", st("") + added(cfc=str(page).replace("FBD>", "CFC>"))))


def test_cfc_runs_by_its_numbers_unless_they_go_against_the_wires(tmp_path):
    assert trace(load(tmp_path, cfc(0, 1)), "b", a=[1, 5]) == [2, 6]
    assert warnings(tmp_path, cfc(0, 1)) == []
    assert trace(load(tmp_path, cfc(1, 0)), "sum", a=[1, 5]) == [2, 6]
    assert "runs in the order of its wires" in warnings(tmp_path, cfc(1, 0))[0]


def test_a_mistake_names_the_network_as_codesys_numbers_it(tmp_path):
    page = NetworkList()
    page.network()
    page.network()
    page.coil("???", page.contact("a"))
    assert "(in main, rung 2, coil 5" in mistakes(tmp_path, export(pou("main", "a : BOOL", page)))[0].message
    body = '<FBD><inVariable localId="30000000001"><expression>no</expression></inVariable>'
    body += f'<outVariable localId="30000000002">{wires(End(30000000001))}'
    body += "<expression>a</expression></outVariable></FBD>"
    assert "(in main, network 3" in mistakes(tmp_path, export(pou("main", "a : BOOL", body)))[0].message


BLOCK = pou("FB", "", st(""), "functionBlock")


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (
            export(within(BLOCK, added(method='<Method name="Go"/>'))),
            "methods (METHOD), such as `Go` (in FB)",
        ),
        (export(within(BLOCK, added(property='<Property name="P"/>'))), "properties (PROPERTY)"),
        (export(within(BLOCK, added(pouinheritance="<Inheritance><Extends/></Inheritance>"))), "inheritance"),
        (export(more=added(interface='<Interface name="I"/>')), "interfaces (INTERFACE)"),
        (export(more=application("", ("union", '<union name="U"/>'))), "unions (UNION)"),
        (export(more=application(task("p", settings='KindOfTask="Status"'))), "tasks of the kind `Status`"),
        (export(pou("p", "", st("") + added(cfc='<CFC page-oriented="true"/>'))), "page-oriented CFC"),
    ],
    ids=lambda it: it[:20],
)
def test_what_cannot_run_is_refused_by_name(tmp_path, text, named):
    assert any(named in it.message for it in mistakes(tmp_path, text))


def test_an_addition_that_is_not_known_is_never_dropped_in_silence(tmp_path):
    marked = added(
        attributes='<Attributes><Attribute Name="call_after_global_init_slot"/></Attributes>', novel="<N/>"
    )
    found = warnings(tmp_path, export(within(pou("main", "", st("")), marked)))
    assert [("call_after" in it, "`novel`" in it) for it in found] == [(True, False), (False, True)]
