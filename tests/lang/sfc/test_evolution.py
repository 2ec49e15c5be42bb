"""Charts run as they do in OpenPLC."""

import random
from datetime import timedelta

import pytest

from tests.lang.programs import PERIOD, compiled, controller, main
from tests.lang.sfc.charts import action, active, chart, shuttle, step, watch, way
from wayside import Controller
from wayside.engine.machine import Machine
from wayside.lang.sfc.chart import QUALIFIERS, TIMED
from wayside.text.durations import SECOND

LONG, SHORT = "01111100", "01100000"
OUTPUTS = {
    "N": ("01111100", "01100000"),
    "": ("01111100", "01100000"),
    "S": ("01111111", "01111111"),
    "P": ("01000000", "01000000"),
    "P1": ("01000000", "01000000"),
    "P0": ("00000010", "00010000"),
    "L, T#30ms": ("01110000", "01100000"),
    "D, T#30ms": ("00001100", "00000000"),
    "D, delay, b": ("00001100", "00000000"),
    "SD, T#30ms": ("00001111", "00001111"),
    "DS, delay": ("00001111", "00000000"),
    "SL, delay": ("01110000", "01110000"),
}


def python(text):
    return controller(text, engine="python")


@pytest.mark.parametrize("qualifier", OUTPUTS)
def test_each_qualifier_on_a_variable_and_on_an_action(qualifier):
    image = compiled(
        shuttle(f"q({qualifier}); count({qualifier});", "", action("count", "n := n + 1;")), engine="python"
    ).image
    for visit, expected in zip((LONG, SHORT), OUTPUTS[qualifier], strict=True):
        plc = Controller(image, PERIOD)
        assert watch(plc, "q", a=visit) == expected
        assert plc["main.n"] == expected.count("1")


def test_reset_ends_a_stored_action_and_wins_over_set():
    assert watch(python(shuttle("q(S);", "q(R);")), "q", a="0110") == "0110"
    assert watch(python(shuttle("q(R); q(S);")), "q", a="0110") == "0000"


def test_a_token_moves_one_step_in_a_scan_and_a_step_keeps_its_last_time():
    ways = way("idle", "one", "a"), way("one", "two", "TRUE"), way("two", "end", "two.T >= T#20ms")
    plc = python(chart(*map(step, ("idle", "one", "two", "end")), *ways))
    assert watch(plc, "two.x", a="001111") == "000110"
    assert [plc[f"main.{it}.t"].microseconds // 1000 for it in ("idle", "one", "two", "end")] == [
        20,
        10,
        20,
        0,
    ]


def test_parallel_branches_wait_for_each_other():
    steps = ("idle", "left", "right", "done")
    ways = way("idle", "(left, right)", "a"), way("left", "done", "b"), way("(done, right)", "idle", "TRUE")
    plc = python(chart(*map(step, steps), *ways))
    assert watch(plc, "right.x", a="1000", b="0010") == "1110"
    assert active(plc, *steps) == ["idle"]


@pytest.mark.parametrize(
    ("priorities", "taken"),
    [((None, None), ["left", "right"]), ((1, 2), ["left"]), ((2, 1), ["right"]), ((1, None), ["left"])],
)
def test_only_priorities_make_alternatives_exclusive(priorities, taken):
    ways = (way("idle", it, "TRUE", rank) for it, rank in zip(("left", "right"), priorities, strict=True))
    plc = python(chart(step("idle"), step("left"), step("right"), *ways))
    plc.scan()
    assert active(plc, "idle", "left", "right") == taken


def test_actions_run_in_the_order_written_and_see_the_time_of_any_step():
    first, second = action("z", "n := 1;"), action("y", "n := n * 10 + TIME_TO_DINT(busy.T);")
    plc = python(shuttle("y(N); z(N);", "", first, second))
    watch(plc, "q", a="111")
    assert plc["main.n"] == 30


def test_each_instance_of_a_block_has_its_own_chart():
    body = step("idle") + step("busy", "q(N);") + way("idle", "busy", "go")
    block = f"FUNCTION_BLOCK seq VAR_INPUT go : BOOL; END_VAR VAR q : BOOL; END_VAR {body} END_FUNCTION_BLOCK"
    plc = python(main("one, two : seq; q : BOOL;", "one(go := TRUE); two(); q := two.idle.X;", block))
    plc.scan()
    assert (plc["main.one.q"], plc["main.two.q"], plc["main.one.busy.x"], plc["main.q"]) == (1, 0, 1, 1)


def test_an_action_may_move_a_token_itself():
    jump = action("jump", "IF b THEN busy.X := FALSE; other.X := TRUE; END_IF;")
    plc = python(shuttle("jump(N);", "", step("other"), jump))
    assert watch(plc, "other.x", a="11111", b="00100") == "00111"
    assert plc["main.other.t"] == timedelta(milliseconds=20)


@pytest.mark.parametrize("engine", ["python", "native"])
def test_a_waiting_chart_lets_scans_be_skipped(engine):
    ways = way("idle", "wait", "TRUE"), way("wait", "idle", "wait.T >= T#1h")
    image = compiled(chart(step("idle"), step("wait", "q(SD, T#10m);"), *ways), engine=engine).image
    machine, now, scans = Machine(image), 0, 0
    while now < 1800 * SECOND:
        now, scans = machine.run(now, PERIOD, 1800 * SECOND), scans + 1
    assert scans < 10
    assert machine.get(image.slot("main.q"))
    assert machine.get(image.slot("main.wait.t")) == 1800 * SECOND - PERIOD


@pytest.mark.parametrize("dialect", ["openplc", "codesys"])
def test_skipping_and_the_back_end_change_no_result(dialect):
    draw, names = random.Random(18), ["idle", "s1", "s2", "s3"]
    uses = [
        f"{target}({it}{f', T#{draw.randrange(20, 200)}ms' * (it in TIMED)});"
        for it in QUALIFIERS
        for target in ("q", "count")
    ]
    draw.shuffle(uses)
    conditions = ["a", "s1.T > T#150ms", "b OR s1.T > T#1s", "s3.T >= delay"]
    parts = [
        step(it, " ".join(uses[n::4])) + way(it, names[n - 3], conditions[n]) for n, it in enumerate(names)
    ]
    text = chart(*parts, action("count", "n := (n * 3 + 1) MOD 1000;"))
    stepped, *skipping = (controller(text, dialect, engine=it) for it in ("python", "python", "native"))
    shown = ["main.q", "main.n", *(f"main.{it}.{member}" for it in names for member in "xt")]
    for _ in range(100):
        name, value, scans = f"main.{draw.choice('ab')}", draw.random() < 0.5, draw.randrange(1, 30)
        stepped[name] = value
        for _ in range(scans):
            stepped.scan()
        for plc in skipping:
            plc[name] = value
            plc.advance(scans / 100)
            assert [plc[it] for it in shown] == [stepped[it] for it in shown]
