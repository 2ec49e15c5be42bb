"""What the watchdog counts. `python -m benchmarks watchdog` measures how well that follows the clock."""

import pytest

from tests.lang.programs import controller, main
from wayside.text.durations import MILLISECOND


def trips(body, length=10, **settings):
    variables = "n, k : DINT; r : REAL := 1.5; t : TIME; s, u : STRING[20000];"
    plc = controller(
        main(variables, f"WHILE TRUE DO n := n + 1; {body} END_WHILE;"), watchdog=2 * MILLISECOND, **settings
    )
    plc["main.s"] = "T#1h2m".rjust(length)
    with pytest.warns(RuntimeWarning, match="watchdog"):
        plc.scan()
    return plc["main.n"]


@pytest.mark.parametrize(
    ("body", "times"),
    [
        ("u := REAL_TO_STRING(r);", 20),
        ("u := TIME_TO_STRING(t);", 15),
        ("t := STRING_TO_TIME(s);", 50),
        ("u := REPLACE(s, 'ab', 2, 3);", 2),
    ],
)
def test_a_loop_of_dear_operations_gets_fewer_trips(body, times):
    assert 0 < trips(body) * times < trips("k := n;")


@pytest.mark.parametrize("body", ["k := FIND(s, ' x');", "u := CONCAT(s, s);"])
def test_a_string_costs_by_its_real_length_and_not_its_declared_one(body):
    assert trips(body, length=10_000) * 2 < trips(body, length=10)


@pytest.mark.parametrize("body", ["IF s > u THEN k := 1; END_IF;", "u := MAX(s, '€');"])
def test_comparing_a_long_string_costs_more_than_copying_it(body):
    assert trips(body, length=10_000) < trips("u := CONCAT(s, '€');", length=10_000)


def test_a_call_inside_another_is_counted_too():
    nested = trips("u := CONCAT(LEFT(s, FIND(s, ' x')), 'a');", length=10_000)
    assert 0 < nested <= trips("k := FIND(s, ' x');", length=10_000)


@pytest.mark.parametrize("body", ["k := FIND(s, '  ');", "IF MID(s, 1, 2) = 'x' THEN k := 1; END_IF;"])
def test_characters_that_are_not_touched_cost_nothing(body):
    assert trips(body, length=10_000) == trips(body, length=10)


def test_strings_give_the_same_values_inside_a_loop():
    work = "k := FIND(CONCAT(s, 'xy'), MID(s, 2, FIND(s, 'c'))); "
    work += "u := RIGHT(LEFT(s, k + 1), FIND(s, 'z') + 2);"
    plc = controller(
        main("n, k : DINT; s, u : STRING[999] := 'abcde';", f"FOR n := 1 TO 2 DO {work} END_FOR;")
    )
    plc.scan()
    assert (plc["main.k"], plc["main.u"]) == (3, "cd")


def test_a_dear_condition_is_counted():
    text = main("n : DINT; r : REAL;", "WHILE LEN(REAL_TO_STRING(r)) > 0 DO n := n + 1; END_WHILE;")
    plc = controller(text, watchdog=2 * MILLISECOND)
    with pytest.warns(RuntimeWarning, match="watchdog"):
        plc.scan()
    assert plc["main.n"] * 20 < trips("")


def test_the_first_edition_counts_as_the_first_release_did():
    assert trips("k := n;", edition=1) == 9090  # What 0.1.0 gives.
    assert trips("u := s;", length=10_000, edition=1) == trips("u := s;", edition=1)
