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


def test_a_dear_condition_is_counted():
    text = main("n : DINT; r : REAL;", "WHILE LEN(REAL_TO_STRING(r)) > 0 DO n := n + 1; END_WHILE;")
    plc = controller(text, watchdog=2 * MILLISECOND)
    with pytest.warns(RuntimeWarning, match="watchdog"):
        plc.scan()
    assert plc["main.n"] * 20 < trips("")


def test_the_first_edition_counts_as_the_first_release_did():
    assert trips("k := n;", edition=1) == 9090  # What 0.1.0 gives.
    assert trips("u := s;", length=10_000, edition=1) == trips("u := s;", edition=1)
