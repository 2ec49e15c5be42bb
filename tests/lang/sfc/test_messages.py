"""Mistakes in a chart's text, and the warnings about what it may not be meant to do."""

import pytest

from tests.lang.programs import compiled, errors, main, scanned
from tests.lang.sfc.charts import action, chart, shuttle, step, way


def warnings(text):
    return [it.message for it in compiled(text, engine="python").warnings]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (chart(step("one")), "no initial step"),
        (chart(step("idle"), step("IDLE")), "a second step `IDLE`"),
        (shuttle("", "", action("go", ""), action("go", "")), "a second action `go`"),
        (chart(step("idle"), way("idle", "gone", "a")), "there is no step `gone`"),
        (chart(step("idle"), way("idle", "idle", "n")), "BOOL"),
        (chart(step("idle"), step("q")), "`q` is already the name of a variable or a step"),
        (shuttle("q(X);"), "`X` is not an action qualifier"),
        (shuttle("q(D);"), "D needs a duration"),
        (shuttle("q(N, T#1s);"), "an indicator variable"),
        (shuttle("pump(N);"), "unknown name `pump`"),
        (shuttle("q := TRUE;"), "expected `(`"),
        (shuttle("", "", action("unused", "nope := 1;")), "unknown name `nope`"),
        (shuttle("", "", "q := TRUE;"), "expected STEP, TRANSITION or ACTION"),
        (chart("INITIAL_STEP idle:\n", step("busy")), "has no END_STEP"),
        (
            chart(step("idle"), "TRANSITION (PRIORITY := a) FROM idle TO idle := a; END_TRANSITION"),
            "a priority",
        ),
        (
            chart(step("idle"), "TRANSITION FROM idle TO idle :\nLD a\nEND_TRANSITION"),
            "Instruction List (IL)",
        ),
        (shuttle("go(N);", "", action("go", "\nLD a\nST q\n")), "Instruction List (IL)"),
        (f"FUNCTION f : BOOL {step('idle')} END_FUNCTION", "a FUNCTION cannot hold a chart"),
        pytest.param(chart(*(step(f"s{n}") for n in range(1001))), "more than 1,000 steps", id="large"),
    ],
)
def test_a_mistake_is_reported_once(text, message):
    (error,) = errors(text)
    assert message in error.message


def test_the_words_of_a_chart_are_still_names():
    names = "step, transition, action, initial_step, end_step, from, priority : INT;"
    for first in ("step := 1;", "transition := 1;", "action := 1;"):
        assert scanned(names, f"{first} from := step + transition + action;")["main.from"] == 1
    assert scanned("transition : TON;", "transition(IN := TRUE);")["main.transition.q"]
    body = step("idle", "go(N);") + action("go", "step := 2; CASE step OF 2: action := step; END_CASE;")
    assert scanned(names.replace("end_step, ", ""), body)["main.action"] == 2


def choice(first, second, priority=None):
    ways = way("idle", "left", first, priority), way("idle", "right", second)
    return chart(step("idle"), step("left"), step("right"), *ways)


@pytest.mark.parametrize(("first", "second"), [("a", "b"), ("n > 3", "n < 5"), ("idle.T > T#1s", "NOT a")])
def test_alternatives_that_can_both_hold_are_warned_of(first, second):
    assert warnings(choice(first, second)) == [
        "if both conditions hold, `idle` goes on to both `left` and `right`"
    ]
    assert warnings(choice(first, second, priority=1)) == []


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("a AND b", "NOT a"),
        ("n = 1", "n = 2"),
        ("n > 3", "n <= 3"),
        ("a = TRUE", "NOT a"),
        ("n MOD 2 = 0", "n = 1"),
    ],
)
def test_other_alternatives_are_not(first, second):
    assert warnings(choice(first, second)) == []


@pytest.mark.parametrize(
    ("busy", "idle", "message"),
    [
        ("q(N);", "q(N);", "off for one scan when `busy` goes on to `idle`"),
        ("q(P);", "q(N);", "this N in `idle` has no effect"),
        ("", "q(P);", "P does not act at the start"),
    ],
)
def test_an_association_that_does_not_do_what_it_shows_is_warned_of(busy, idle, message):
    (warning,) = warnings(shuttle(busy, idle))
    assert message in warning


def test_set_and_reset_from_two_steps_are_not():
    assert warnings(shuttle("q(S);", "q(R);")) == []


def test_a_named_transition_and_several_networks_are_read():
    named = "TRANSITION begin (PRIORITY := 0) FROM other TO idle := FALSE; END_TRANSITION"
    assert warnings(main("", f"{step('idle')} INITIAL_STEP other: END_STEP {named}")) == []
