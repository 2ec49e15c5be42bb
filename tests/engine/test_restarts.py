"""A retained TIME is kept as it is, unless it is a timer's start."""

from dataclasses import replace
from datetime import timedelta
from pathlib import Path

import pytest

from tests.lang.programs import PERIOD, compiled
from wayside import Controller
from wayside.engine.changeover import Changeover
from wayside.engine.machine import Machine
from wayside.site import Site
from wayside.text.durations import SECOND

FIRST = "IF NOT begun THEN {}; begun := TRUE; END_IF;"
ONCE = "IF NOT armed AND TIME() >= T#10s THEN {}; armed := TRUE; END_IF;"

#: Each gives `a` a value that a restart must leave alone.
KEPT = {
    "an hour meter": FIRST.format("x := a") + "a := x + TIME();",
    "an hour meter with a service interval": FIRST.format("x := a")
    + "a := x + TIME(); IF a - b >= T#7s THEN b := a; END_IF;",
    "a sum of scans": FIRST.format("x := T#0s") + "a := a + TIME() - x; x := TIME();",
    "an hour meter with an offset": FIRST.format("x := a - TIME()") + "a := x + TIME();",
    "a meter that resumes": "IF begun THEN a := TIME() - x; ELSE x := TIME() - a; begun := TRUE; END_IF;",
    "the length of the last run": FIRST.format("b := b + a") + "a := TIME();",
    "a start that has become a length": ONCE.format("a := TIME()")
    + "IF TIME() >= T#30s AND NOT begun THEN a := TIME() - a; begun := TRUE; END_IF;",
    "a preset that was measured": ONCE.format("a := TIME() - x")
    + "x := TIME() - T#3s; on(IN := TRUE, PT := a);",
    "zero for idle": "IF a = T#0s AND go THEN a := TIME(); END_IF; age := TIME() - a;",
    "a constant among moments": "a := SEL(go, T#5s, TIME()); age := TIME() - a;",
    "an element beside a start": "row[n] := TIME(); row[n + 1] := T#5s; age := TIME() - row[n]; a := row[1];",
}
#: Each starts a timer at 10 s, and shows its elapsed time in `age`.
TIMED = {
    "TON": "on(IN := armed OR TIME() >= T#10s, PT := T#1h); armed := on.IN; age := on.ET;",
    "TOF": ONCE.format("") + "off(IN := NOT armed, PT := T#1h); age := off.ET;",
    "TP": ONCE.format("") + "pulse(IN := armed, PT := T#1h); age := pulse.ET;",
    "a start": ONCE.format("a := TIME()") + "age := TIME() - a;",
    "a deadline": ONCE.format("a := TIME() + T#1h") + "age := T#1h - (a - TIME());",
    "copies": ONCE.format("x := TIME(); b := x") + "a := b; x := a; age := TIME() - x;",
    "a function": ONCE.format("a := later(TIME(), T#0s)") + "age := between(a, TIME());",
    "an array": ONCE.format("row[n] := TIME(); row[n + 1] := T#5s") + "age := TIME() - row[n];",
    "a structure": ONCE.format("one.began := TIME(); log[n] := one") + "age := TIME() - log[n].began;",
    "zero for idle": "IF a = T#0s AND TIME() >= T#10s THEN a := TIME(); END_IF; age := TIME() - a;",
    "a start that was a length": ONCE.format("a := T#4s; a := TIME() + a - T#4s") + "age := TIME() - a;",
    "a start that a pause moves": ONCE.format("a := TIME(); x := TIME(); a := a + (TIME() - x)")
    + "age := TIME() - a;",
    "milliseconds": ONCE.format("a := TIME()")
    + "age := DINT_TO_TIME(TIME_TO_DINT(TIME()) - TIME_TO_DINT(a));",
}


def program_of(body):
    return f"""
        TYPE ENTRY : STRUCT count : INT; began : TIME; END_STRUCT END_TYPE
        FUNCTION later : TIME VAR_INPUT t, more : TIME; END_VAR later := t + more; END_FUNCTION
        FUNCTION between : TIME VAR_INPUT t, u : TIME; END_VAR between := u - t; END_FUNCTION
        PROGRAM main
        VAR RETAIN a, b : TIME; row : ARRAY[0..1] OF TIME; log : ARRAY[0..1] OF ENTRY; armed : BOOL;
          on : TON; off : TOF; pulse : TP; END_VAR
        VAR x, age : TIME; begun, go : BOOL; n : INT; one : ENTRY; END_VAR
        {body} END_PROGRAM"""


def image_of(body):
    return compiled(program_of(body)).image


def run_for_a_minute(image):
    machine = Machine(image)
    for second in range(61):
        machine.scan(second * SECOND)
    return machine


def as_simulated(image, saved):
    machine = Machine(image)
    machine.restore(saved, 0)
    return machine


def as_in_the_field(image, saved):
    machine = Machine(image)
    done = Changeover(Site("test", Path("test.st"), (), ""), image).restart(machine, saved)
    assert not done.shelved
    return machine


RESTARTS = (as_simulated, as_in_the_field)


@pytest.mark.parametrize("case", KEPT)
def test_a_retained_time_is_kept_as_it_is(case):
    image = image_of(KEPT[case])
    old, slot = run_for_a_minute(image), image.slot("main.a")
    assert old.get(slot) or case == "zero for idle"
    for restart in RESTARTS:
        assert restart(image, old.state(retained_only=True)).get(slot) == old.get(slot)


@pytest.mark.parametrize("case", TIMED)
def test_a_retained_timer_keeps_its_elapsed_time_through_two_restarts(case):
    image = image_of(TIMED[case])
    for restart in RESTARTS:
        machine = run_for_a_minute(image)
        for elapsed in (52, 54):
            machine = restart(image, machine.state(retained_only=True))
            machine.scan(2 * SECOND)
            assert machine.get(image.slot("main.age")) == elapsed * SECOND


def test_a_value_that_was_set_from_outside_is_no_start():
    plc = Controller(image_of(TIMED["zero for idle"]), PERIOD)
    plc.advance(11)
    plc["main.a"] = timedelta(seconds=3)
    plc.scan()
    assert plc.restarted()["main.a"] == timedelta(seconds=3)


@pytest.mark.parametrize("restart", RESTARTS)
def test_a_start_that_was_saved_without_its_weight_still_moves(restart):
    image = image_of(TIMED["zero for idle"])
    saved = run_for_a_minute(image).state(retained_only=True)
    older = replace(saved, values={name: it for name, it in saved.values.items() if name.startswith("main.")})
    assert older != saved
    assert restart(image, older).get(image.slot("main.a")) == -50 * SECOND


def test_a_start_is_still_one_after_an_online_change():
    old = run_for_a_minute(image_of(TIMED["a start"]))
    image = image_of(TIMED["zero for idle"])
    new = Machine(image)
    new.adopt(old)
    assert as_simulated(image, new.state(retained_only=True)).get(image.slot("main.a")) == -50 * SECOND
