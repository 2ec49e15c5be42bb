"""TwinCAT's files, alone and in a site."""

import pytest

from wayside import Controller, InputError
from wayside.engine.build import check_logic
from wayside.site import load_site


def wrapped(tag, name, declaration, more=""):
    return f"""\ufeff<?xml version="1.0" encoding="utf-8"?>
<TcPlcObject Version="1.1.0.1">
  <{tag} Name="{name}" Id="{{0}}">
    <Declaration><![CDATA[{declaration}]]></Declaration>
    {more}
  </{tag}>
</TcPlcObject>""".replace("\n", "\r\n")


def code(text):
    return f"<Implementation><ST><![CDATA[{text}]]></ST></Implementation>"


def pou(declaration, body="", more="", **actions):
    name = declaration.split()[1]
    more += "".join(f'<Action Name="{key}">{code(text)}</Action>' for key, text in actions.items())
    return f"{name}.TcPOU", wrapped("POU", name, declaration, code(body) + more)


def gvl(name, declaration):
    return f"list_of_{name}.TcGVL", wrapped("GVL", name, declaration)


def dut(declaration):
    return "type.tcdut", wrapped("DUT", "T", declaration)


MAP = """format: 1
devices: {rack: {protocol: modbus-tcp, host: 127.0.0.1}}
inputs: {start: {device: rack, discrete_input: 0, safe: false}}
outputs: {motor: {device: rack, coil: 0, safe: false}}
"""


@pytest.fixture
def site(tmp_path):
    """One file stands alone, unless it is given an I/O map."""

    def write(*files, io_map=""):
        for name, text in files:
            (tmp_path / name).write_bytes(text.encode())
        if len(files) == 1 and not io_map:
            return tmp_path / files[0][0]
        (tmp_path / "io.yaml").write_text(io_map)
        listed = ", ".join(name for name, _ in files)
        (tmp_path / "site.yaml").write_text(
            f"format: 1\nlogic: [{listed}]\n" + "io_map: io.yaml" * bool(io_map)
        )
        return tmp_path

    return write


def scanned(path, scans=1, engine="python", **inputs):
    plc = Controller.load(path, engine=engine)
    for name, value in inputs.items():
        plc[name] = value
    for _ in range(scans):
        plc.scan()
    return plc


def mistakes(path):
    with pytest.raises(InputError) as raised:
        Controller.load(path, engine="python")
    return raised.value.diagnostics


def warnings(path):
    return [warning.message for warning in check_logic(load_site(path))[1]]


def test_a_lone_program_with_unlinked_addresses(site):
    main = pou("PROGRAM MAIN\nVAR bIn AT %I* : BOOL; bOut AT %Q* : BOOL; END_VAR", "bOut := NOT bIn;")
    assert scanned(site(main))["main.bOut"] is True
    assert scanned(site(main), bIn=True)["bOut"] is False


def test_a_project_of_types_lists_and_blocks(site):
    path = site(
        pou(
            "PROGRAM MAIN VAR m : FB_Motor; END_VAR", "m(go := Io.start); Io.motor := m.state = E_State.Run;"
        ),
        pou(
            "FUNCTION_BLOCK FB_Motor VAR_INPUT go : BOOL; END_VAR VAR_OUTPUT state : E_State; END_VAR",
            "IF go THEN state := E_State.Run; Kept.starts := Kept.starts + Kept.STEP; END_IF",
        ),
        dut("{attribute 'strict'}\nTYPE E_State : (Run := 5, Idle := 0) UINT;\nEND_TYPE"),
        gvl(
            "Io", "{attribute 'qualified_only'} VAR_GLOBAL start AT %I* : BOOL; motor AT %Q* : BOOL; END_VAR"
        ),
        gvl(
            "Kept", "VAR_GLOBAL CONSTANT STEP : INT := 2; END_VAR VAR_GLOBAL PERSISTENT starts : INT; END_VAR"
        ),
        io_map=MAP,
    )
    assert scanned(path)["motor"] is False  # The enumeration starts at its 0, and not at its first member.
    plc = scanned(path, 3, start=True)
    assert (plc["motor"], plc.restarted()["starts"]) == (True, 6)


def test_a_string_holds_eighty_characters(site):
    body = "FOR i := 1 TO 99 DO s := CONCAT(STR1 := s, STR2 := 'x'); END_FOR"
    assert scanned(site(pou("PROGRAM MAIN VAR s : STRING; i : INT; END_VAR", body)))["main.s"] == "x" * 80


def test_a_difference_of_dwords_wraps(site):
    declaration = "PROGRAM MAIN VAR now : DWORD := 5; last : DWORD := 16#FFFFFFF0; due : BOOL; END_VAR"
    assert scanned(site(pou(declaration, "due := now - last >= 20;")))["main.due"] is True


def test_two_lists_may_declare_one_name(site):
    lists = (
        gvl("North", "VAR_GLOBAL n : INT := 1; END_VAR"),
        gvl("South", "VAR_GLOBAL n : INT := 20; END_VAR"),
    )
    plc = scanned(site(pou("PROGRAM MAIN", "North.n := North.n + South.n;"), *lists))
    assert (plc["north.n"], plc["south.n"]) == (21, 20)
    [error] = mistakes(site(pou("PROGRAM MAIN", "n := 1;"), *lists))
    assert error.hint == "Write North.n or South.n."


def test_a_programs_variable_hides_a_global_that_is_a_point(site):
    main = pou("PROGRAM MAIN VAR motor : BOOL; END_VAR", "motor := TRUE;")
    plc = scanned(site(main, gvl("Io", "VAR_GLOBAL motor AT %Q* : BOOL; END_VAR"), io_map=MAP))
    assert (plc["main.motor"], plc["motor"]) == (True, False)


def test_unlinked_variables_of_one_name_stay_apart(site):
    block = pou(
        "FUNCTION_BLOCK FB VAR_INPUT on : BOOL; END_VAR VAR motor AT %Q* : BOOL; END_VAR", "motor := on;"
    )
    main = pou("PROGRAM MAIN VAR a, b : FB; END_VAR", "a(on := TRUE); b(on := FALSE);")
    plc = scanned(site(main, block))
    assert (plc["main.a.motor"], plc["main.b.motor"]) == (True, False)
    assert (
        "2 instances, which would all share the point" in mistakes(site(main, block, io_map=MAP))[0].message
    )
    programs = [pou(f"PROGRAM {name} VAR motor AT %Q* : BOOL; END_VAR") for name in "AB"]
    assert "both would be one point" in mistakes(site(*programs, io_map=MAP))[0].message


@pytest.mark.parametrize("engine", ["python", "auto"])
def test_a_called_program_runs_only_where_it_is_called(site, engine):
    adder = pou(
        "PROGRAM P_Add VAR_INPUT by_ : INT; END_VAR VAR_IN_OUT sum : INT; END_VAR VAR runs : INT; END_VAR",
        "sum := sum + by_; runs := runs + 1;",
    )
    main = pou(
        "PROGRAM MAIN VAR n, total, seen : INT; END_VAR",
        "n := n + 1; IF n > 3 THEN P_Add(by_ := n, sum := total); END_IF seen := P_Add.runs;",
    )
    plc = scanned(site(adder, main), 5, engine)
    assert (plc["main.total"], plc["main.seen"], plc["p_add.runs"]) == (9, 2, 2)
    assert warnings(site(adder, main)) == []


def test_a_program_that_nothing_calls_is_never_run_in_silence(site):
    files = pou("PROGRAM MAIN"), pou("PROGRAM Spare VAR n : INT; END_VAR", "n := n + 1;")
    assert scanned(site(*files))["spare.n"] == 1
    assert [it[:26] for it in warnings(site(*files))] == ["`Spare` runs in every scan"]
    tasks = "tasks.st", "CONFIGURATION c PROGRAM MAIN : MAIN; END_CONFIGURATION"
    assert scanned(site(*files, tasks))["spare.n"] == 0
    assert warnings(site(*files, tasks)) == ["`Spare` never runs"]


@pytest.mark.parametrize("engine", ["python", "auto"])
def test_actions_work_on_their_own_instance(site, engine):
    block = pou(
        "FUNCTION_BLOCK FB VAR_IN_OUT log : INT; END_VAR VAR n : INT; END_VAR",
        "Count(); Count(); log := log + 100;",
        Count="n := n + 1; IF n > 3 THEN RETURN; END_IF log := log + 1;",
        Clear="n := 0;",
    )
    main = pou(
        "PROGRAM MAIN VAR a, b : FB; x, y : INT; END_VAR", "a(log := x); b(log := y); b.Clear(log := y);"
    )
    plc = scanned(site(main, block), 3, engine)
    assert [plc[f"main.{name}"] for name in ("a.n", "x", "b.n", "y")] == [6, 303, 0, 306]


@pytest.mark.parametrize("engine", ["python", "auto"])
def test_an_action_wakes_an_instance_that_is_at_rest(site, engine):
    busy = "".join(f"w[{n}] := w[{n - 1}] XOR run;" for n in range(1, 100))
    inner = pou(
        "FUNCTION_BLOCK Inner VAR t : TON; run : BOOL; w : ARRAY[0..99] OF BOOL; END_VAR",
        f"t(IN := run, PT := T#1s); {busy}",
        Start="run := TRUE;",
    )
    outer = pou("PROGRAM Outer VAR a, b : Inner; END_VAR", "a(); b();")
    main = pou(
        "PROGRAM MAIN VAR go : BOOL; END_VAR", "IF go THEN Outer.b.Start(); go := FALSE; END_IF Outer();"
    )
    plc = scanned(site(main, outer, inner), 20, engine)
    plc["main.go"] = True
    plc.advance(1.1)
    assert (plc["outer.a.t.q"], plc["outer.b.t.q"], plc["outer.b.w[99]"]) == (False, True, True)


def test_an_action_cannot_call_itself(site):
    assert "depends on itself" in mistakes(site(pou("PROGRAM MAIN", "A();", A="B();", B="A();")))[0].message


def test_errors_and_faults_give_the_place_in_the_file(site):
    [error] = mistakes(site(pou("PROGRAM MAIN\nVAR n : INT; END_VAR", "n := 1;", Go="n := 2;\n  n := nn;")))
    assert (error.span.line, error.span.column) == (7, 8)
    assert error.message == "unknown name `nn` (in MAIN, action Go)"
    [error] = mistakes(site(pou("PROGRAM MAIN VAR n : INTT; END_VAR")))
    assert error.span.line_text[error.span.column - 1 :].startswith("INTT")
    with pytest.warns(RuntimeWarning, match="MAIN.TcPOU:6"):
        scanned(site(pou("PROGRAM MAIN VAR n : INT; END_VAR", "\nn := 1 / n;")))


@pytest.mark.parametrize(
    ("file", "named"),
    [
        (pou("FUNCTION_BLOCK FB", more='<Method Name="Start"/>'), "methods (METHOD), such as `Start`"),
        (pou("FUNCTION_BLOCK FB", more='<Property Name="Speed"/>'), "properties (PROPERTY)"),
        (pou("FUNCTION_BLOCK FB EXTENDS Base"), "inheritance (EXTENDS)"),
        (pou("PROGRAM P VAR p : POINTER TO INT; END_VAR"), "pointers"),
        (pou("PROGRAM P VAR p : FB(1, 2); END_VAR"), "arguments after a type"),
        (pou("PROGRAM P", more="<Implementation><NWL/></Implementation>"), "(NWL) in TwinCAT's own format"),
        (("I.TcIO", wrapped("Itf", "I", "INTERFACE I")), "interfaces (INTERFACE)"),
        (("PlcTask.TcTTO", "<TcPlcObject/>"), "task files (.TcTTO)"),
        (("a.plcproj", "<Project/>"), "project files (.plcproj)"),
        (("a.TcPOU", "<project/>"), "not a file of a TwinCAT 3 project"),
        (("a.TcPOU", "<TcPlcObject>PROGRAM a"), "not well-formed XML"),
        (("a.TcPOU", wrapped("POU", "a", "")), "must declare one POU"),
    ],
)
def test_what_cannot_run_is_refused_by_name(site, file, named):
    assert named in mistakes(site(file))[0].message


def test_what_twincat_would_do_by_itself_is_warned_of(site):
    main = pou(
        "PROGRAM MAIN VAR {attribute 'instance-path'} path : STRING; {attribute 'hide'} n : INT; END_VAR"
    )
    assert [it.partition(" (")[0] for it in warnings(site(main, pou("FUNCTION CheckBounds : DINT")))] == [
        "the attribute 'instance-path' has no effect in wayside",
        "wayside does not call `CheckBounds` by itself",
    ]
