"""Charts drawn in PLCopen XML."""

import re

import pytest

from tests.lang.plcopen.charting import ChartPage, named, parts
from tests.lang.plcopen.drawing import (
    CODESYS,
    Page,
    as_saved,
    load,
    mistakes,
    pou,
    project,
    st,
    trace,
    warnings,
    wires,
)

VARIABLES = "a, b, q : BOOL; n : DINT; timer : TON"


def text(page, named_parts="", settings="", local=VARIABLES, **given):
    return project(pou("main", local, page, parts=named_parts + settings), **given)


def shuttle(condition, *actions, **given):
    """It goes to `busy` on the condition, and back when `b` is TRUE. A function draws the condition."""
    page = ChartPage()
    idle = page.step("idle", initial=True)
    go = page.transition(idle, condition(page) if callable(condition) else condition, **given)
    page.jump(page.transition(page.step("busy", go, *actions), "b"), "idle")
    return page


def ladder(coil, **given):
    page = Page()
    page.coil(coil, page.contact("a"), **given)
    return page


def append(digit):
    return f"n := n * 10 + {digit};"


@pytest.mark.parametrize(
    ("condition", "body", "negated"),
    [
        ("a", "", False),
        ("NOT a", "", True),
        (lambda page: page.read("a"), "", False),
        (named("go"), st(":= a;"), False),
        (named("go"), st("q := a; go := q;"), False),
        (named("go"), ladder("go"), False),
        (f'<inline name="go">{ladder("go")}</inline>', "", False),
    ],
    ids=["inline", "negated", "wired", "named", "statements", "ladder", "inline ladder"],
)
@pytest.mark.parametrize(
    ("header", "expected"), [("", "0110"), (CODESYS, "0011")], ids=["openplc", "codesys"]
)
def test_each_form_of_a_condition(tmp_path, condition, body, negated, header, expected):
    page = shuttle(condition, negated=negated)
    plc = load(tmp_path, text(page, parts("transition", go=body) if body else "", header=header))
    assert trace(plc, "busy.x", a="0100", b="0001") == expected


def test_the_blocks_of_conditions_run_in_every_scan_after_the_transitions(tmp_path):
    page = shuttle(lambda page: page.block("TON", {"IN": "a", "PT": "T#20ms"}, "Q", instance="timer"))
    assert trace(load(tmp_path, as_saved(text(page))), "busy.x", a="111110", b="000010") == "000101"


def test_the_blocks_of_conditions_run_first_in_a_file_that_no_editor_saved(tmp_path):
    page = shuttle(lambda page: page.block("TON", {"IN": "a", "PT": "T#20ms"}, "Q", instance="timer"))
    assert trace(load(tmp_path, text(page)), "busy.x", a="11100", b="00010") == "00100"


def test_version_2_0_has_the_wires_straight_in_the_condition(tmp_path):
    newer = text(shuttle(lambda page: page.read("a"), negated=True))
    older = re.sub(r"(<condition[^>]*>)<connectionPointIn>(.*?)</connectionPointIn>", r"\1\2", newer)
    assert older != newer
    assert trace(load(tmp_path, older), "busy.x", a="1101") == "0011"


def test_the_one_coil_of_a_condition_with_no_name_is_its_result(tmp_path):
    page = shuttle(f'<inline name="">{ladder("result")}</inline>')
    assert trace(load(tmp_path, text(page)), "busy.x", a="010") == "011"


def test_two_actions_of_one_name_are_refused(tmp_path):
    both = parts("action", count=st("n := 1;"), Count=st("n := 2;"))
    (mistake,) = mistakes(tmp_path, text(shuttle("a", ("N", "count")), both))
    assert mistake.message.startswith("there are two actions named `Count`")


def test_actions_run_as_the_editor_writes_them_whatever_the_order_of_the_file(tmp_path):
    page = ChartPage()
    split = page.branch("simultaneousDivergence", page.transition(page.step("idle", initial=True), "TRUE"))
    left = page.step("left", split, ("P", append(1)), ("P", "second"), ("N", "lamp"))
    right = page.step("right", split, ("P", append(3)))
    page.jump(page.transition(page.branch("simultaneousConvergence", left, right), "b"), "idle")
    page.elements.insert(0, page.elements.pop())
    plc = load(
        tmp_path, text(page, parts("action", unused=st("nonsense"), lamp=ladder("q"), second=st(append(2))))
    )
    assert trace(plc, "q", a="1011", b="0010") == "1001"
    assert plc["main.n"] == 123123


@pytest.mark.parametrize(
    ("header", "priorities", "expected"), [("", {}, 12), ("", {1: 2, 2: 1}, 2), (CODESYS, {}, 1)]
)
def test_alternative_branches(tmp_path, header, priorities, expected):
    page = ChartPage()
    split, ends = page.branch("selectionDivergence", page.step("idle", initial=True)), []
    for n in (1, 2):
        way = page.transition(split, "a", **({"priority": priorities[n]} if priorities else {}))
        ends.append(page.transition(page.step(f"s{n}", way, ("P1", append(n))), "TRUE"))
    page.step("done", page.branch("selectionConvergence", *ends))
    plc = load(tmp_path, text(page, header=header))
    assert (trace(plc, "done.x", a="111")[-1], plc["main.n"]) == ("1", expected)


def test_a_step_that_nothing_leads_to_is_left_out_with_a_warning(tmp_path):
    page = shuttle("a", ("N", "q"))
    page.transition(page.step("spare", None, ("P", "q")), "not finished")
    assert warnings(tmp_path, text(page)) == [
        "nothing leads to this step, so it is never active (in main, step 7 `spare`)"
    ]
    assert trace(load(tmp_path, text(page)), "q", a="01") == "01"


def test_a_chart_written_as_text_loads_in_an_st_body(tmp_path):
    assert trace(load(tmp_path, text(st("INITIAL_STEP idle: q(N); END_STEP"))), "q", a="0") == "1"


def with_more(draw):
    page = shuttle("a")
    draw(page)
    return page


IL = "<IL><xhtml:p>LD a</xhtml:p></IL>"
MISTAKES = {
    "unknown name `nope` (in main, transition 2)": shuttle("nope"),
    "`nope` (in main, step 3 `busy`, action 2)": shuttle("a", ("N", "q"), ("N", "nope := 1;")),
    "`nope` (in main, action wrong, rung 1, coil 3 `nope`)": shuttle("a", ("N", "wrong")),
    "L needs a duration": shuttle("a", ("L", "q")),
    "there is no transition `gone`": shuttle(named("gone")),
    "gives no result (in main, transition other)": shuttle(named("other")),
    "Instruction List (IL) (in main, transition listed)": shuttle(named("listed")),
    "Instruction List (IL) (in main, step 3": shuttle("a", ("N", f"<inline>{IL}</inline>")),
    "a chart (SFC) in this place": shuttle("a", ("N", "nested")),
    "macro steps": with_more(lambda page: page.add("macroStep", name="macro")),
    "no step `gone` to jump to": with_more(lambda page: page.jump(page.later(-1), "gone")),
    "leads to no step": with_more(lambda page: page.transition(page.later(-2), "a")),
    "has no condition": with_more(lambda p: p.jump(p.add("transition", wires(p.later(-2))), "idle")),
    "must follow a transition": with_more(lambda page: page.step("next", page.later(-2))),
    "which does not exist": with_more(lambda page: page.step("next", page.later(9))),
    "excluded from the build": with_more(lambda page: page.step("next", excluded="TRUE")),
    "no initial step": ChartPage(),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_a_mistake_names_its_place(tmp_path, message):
    own = parts("action", wrong=ladder("nope"), nested=shuttle("a"))
    own += parts("transition", other=ladder("q"), listed=IL)
    (error,) = mistakes(tmp_path, text(MISTAKES[message], own))
    assert message in error.message


def test_branches_that_are_wired_in_a_ring_lead_nowhere(tmp_path):
    page = shuttle("a")
    page.step("next", page.branch("selectionConvergence", page.later()))
    assert "nothing leads to this step" in warnings(tmp_path, text(page))[0]


def flags(*names):
    listed = "".join(f'<{name} Declare="true" Use="true"/>' for name in names)
    return (
        f'<addData><data name="settings"><SFCSettings><Flags>{listed}</Flags></SFCSettings></data></addData>'
    )


def test_codesys_runs_a_steps_own_actions_and_keeps_its_least_time(tmp_path):
    page = ChartPage()
    idle = page.step("idle", initial=True, entry="one", active="two", exit="three", least="T#10ms")
    page.step("busy", page.transition(idle, page.read("TRUE")), entry="four")
    own = parts("action", one=st(append(1)), two=st(append(2)), three=st(append(3)), four=st(append(4)))
    assert trace(load(tmp_path, text(page, own, header=CODESYS)), "n", a="0000") == [12, 122, 12234, 12234]


def test_codesys_has_flags_and_charts_as_actions(tmp_path):
    page = ChartPage()
    page.step("outer", initial=True, active="inner")
    own = parts("action", inner=shuttle("a", ("S", "q"))).replace(
        "</body>", "</body>" + flags("Init", "Reset")
    )
    plc = load(tmp_path, text(page, own, flags("Pause", "CurrentStep", "Tip"), header=CODESYS))
    assert trace(plc, "q", a="1111", sfcpause="0100") == "0011"
    assert plc["main.sfccurrentstep"] == "outer"
    assert trace(plc, "idle.x", a="000", sfcinit="110") + trace(plc, "q", a="0") == "0010"
    assert trace(plc, "q", a="1111", sfcreset="0010") == "0101"


def test_a_codesys_flag_that_is_not_carried_out_is_refused_if_the_logic_has_it(tmp_path):
    (error,) = mistakes(tmp_path, text(shuttle("SFCError"), "", flags("Error"), header=CODESYS))[:1]
    assert "does not support the chart flag SFCError" in error.message


def test_charts_in_two_codesys_actions_may_name_their_steps_alike(tmp_path):
    page = ChartPage()
    page.step("outer", None, ("N", "quick"), ("N", "slow"), initial=True)
    own = {"quick": shuttle("TRUE"), "slow": shuttle(lambda page: page.read("idle.t >= T#20ms;"))}
    plc = load(tmp_path, text(page, parts("action", **own), header=CODESYS))
    assert trace(plc, "slow_busy.x", b="0000") == "0001"
    assert plc["main.idle.t"].microseconds == 0
    (error,) = mistakes(tmp_path, text(page, parts("action", **own, peek=st("q := busy.x;")), header=CODESYS))
    assert "two charts have a step `busy`" in error.message


def test_codesys_alternatives_may_share_a_transition_and_a_step_may_run_an_instances_action(tmp_path):
    page = ChartPage()
    split = page.branch("selectionDivergence", page.step("idle", initial=True))
    ends = [page.step(f"on_{name}", page.transition(split, name)) for name in "ab"]
    page.step("done", page.transition(page.branch("selectionConvergence", *ends), "TRUE"), ("N", "drive.go"))
    block = pou("motor", "on : BOOL", st(""), "functionBlock", parts=parts("action", go=st("on := TRUE;")))
    plc = load(tmp_path, project(pou("main", "a, b : BOOL; drive : motor", page), block, header=CODESYS))
    assert trace(plc, "drive.on", b="100") == "001"


def test_an_initial_step_that_is_left_at_once_is_warned_of(tmp_path):
    page = ChartPage()
    busy = page.step("busy", page.transition(page.step("idle", None, ("S", "q"), initial=True), "TRUE"))
    page.step("done", page.transition(busy, page.block("NOT", {"IN": "a"})))
    found = " ".join(warnings(tmp_path, as_saved(text(page))))
    assert "S does not act at the start" in found
    assert "the blocks in the chart's conditions do not start" in found
