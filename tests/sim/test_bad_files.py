"""A bad scenario or layout gets located errors, all in one run."""

import pytest

from tests.sim.sites import GATED, PUMP, changed, suite_for, write_site
from wayside.site import load_site
from wayside.text.diagnostics import InputError


def errors_of(read):
    with pytest.raises(InputError) as raised:
        read()
    return [(d.span.line, f"{d.message} {d.hint}") for d in raised.value.diagnostics]


def assert_errors(found, expected):
    assert [line for line, _ in found] == [line for line, _ in expected], found
    for (_, text), (_, words) in zip(found, expected, strict=True):
        assert words in text


def test_every_unknown_name_in_a_scenario_is_reported_with_the_nearest(tmp_path):
    scenario = """
        trains:
          local: {track: mian, direction: east}
          other: {track: main, direction: north}
        steps:
          - {reaches: {locl: 0}}
          - {fault: {los_of_shunt: west_tr}}
          - {fault: {loss_of_shunt: wets_tr}}
          - {set: {iland_tr: false}}
          - {set: {island_tr: maybe}}
          - {expect: NOT elm_xrr}
          - {send: [local, local]}
          - {boat: 90s}
        passages:
          - {crossing: elms}
    """
    expected = [
        (3, "`main`"),
        (4, "no direction `north`"),
        (6, "`local`"),
        (7, "`loss_of_shunt`"),
        (8, "`west_tr`"),
        (9, "`island_tr`"),
        (10, "not a BOOL"),
        (11, "`elm_xr`"),
        (12, "sent twice"),
        (13, "needs a span"),
        (15, "`elm`"),
    ]
    assert_errors(errors_of(lambda: suite_for(tmp_path, GATED, scenario)), expected)


def test_a_faulty_value_in_a_scenario_hides_no_unknown_name_and_invents_none(tmp_path):
    scenario = """
        trains:
          local: {track: mian, direction: east, speed: 60}
          other: {track: main}
        steps:
          - {reaches: {other: 0}, after: 5}
          - {expect: NOT elm_xrr}
    """
    expected = [(3, "`main`"), (3, "has no unit"), (4, "no `direction`"), (6, "has no unit"), (7, "`elm_xr`")]
    assert_errors(errors_of(lambda: suite_for(tmp_path, GATED, scenario)), expected)


def test_a_faulty_value_in_a_layout_hides_no_unknown_name(tmp_path):
    files = changed(GATED, "layout.yaml", "west_tr:", "wset_tr:")
    write_site(tmp_path, changed(files, "layout.yaml", "2660ft]", "2660]"))
    assert_errors(errors_of(lambda: load_site(tmp_path)), [(7, "`west_tr`"), (9, "has no unit")])


@pytest.mark.parametrize(
    ("site", "scenario", "words"),
    [
        (PUMP, "steps: [{within: 1s}]", "needs something to expect"),
        (PUMP, "steps: [{expect: pump, not_before: 1s}]", "needs a `within`"),
        (PUMP, "steps: [{at: 5, expect: pump}]", "has no unit"),
        (PUMP, "steps: [{expct: pump}]", "Did you mean `expect`"),
        (PUMP, "steps: [{expect: starts}]", "BOOL"),
        (PUMP, "steps: [{set: {divisor: 10}}]", "The most that an operator can set is 9"),
        (PUMP, "steps: [{press: divisor}]", "cannot be pressed"),
        (PUMP, "steps: [{fault: {outage: []}}]", "has no target"),
        (PUMP, "trains: {a: {track: main, direction: east}}", "no track for a train"),
        (PUMP, "each: {n: []}", "cannot be filled in"),
        (PUMP, "each: {n: [1, 2, 3]}\nsteps: [{set: {nothing: <n>}}]", "no tag `nothing`"),
        (PUMP, "settle: 1s", "nothing happens"),
        (GATED, "trains: {a: {track: main, direction: east, length: 0}}", "out of range"),
        (GATED, "trains: {a: {track: main, direction: east, from: 9mi}}", "already left"),
        (GATED, "trains: {a: {track: main, direction: east, moves: [{by: 1m}]}}", "needs a speed"),
        (GATED, "passages: [{warning: 20s}]", "expected a range"),
        (GATED, "passages: [{warning: [30s, 20s]}]", "ends before it begins"),
    ],
)
def test_a_mistake_in_a_scenario_is_named_once(tmp_path, site, scenario, words):
    found = errors_of(lambda: suite_for(tmp_path, site, scenario))
    assert_errors(found, [(1 if words == "nothing happens" else 2 + scenario.count("\n"), words)])


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("west_tr:", "wset_tr:", 7, "Did you mean `west_tr`"),
        ("[-50ft, 50ft]", "[50ft, -50ft]", 8, "lower position first"),
        ("2660ft]", "2660]", 9, "has no unit"),
        ("east: 60mph", "north: 60mph", 5, "no direction `north`"),
        ("east: 60mph", "east: 0mph", 5, "more than zero"),
        ("elm:", "oak:", 11, "no output `oak_xr`"),
        ("20ft]}", "20ft], tracks: [spur]}", 11, "no track `spur`"),
        ("20ft]}", "20ft], warning: {max: 10s}}", 11, "less than the least"),
        ("20ft]}", "20ft], extra_gates: {exit: {}}}", 11, "no output `exit_gate_hold`"),
        ("directions: [west, east]", "rest: {elm_gate_up: 7}", 2, "not a BOOL"),
        ("[west, east]", "[[west], up]", 2, "expected a name"),
        ("format: 1", "format: 2", 1, "newer"),
    ],
)
def test_a_mistake_in_a_layout_is_located(tmp_path, old, new, line, words):
    write_site(tmp_path, changed(GATED, "layout.yaml", old, new))
    assert_errors(errors_of(lambda: load_site(tmp_path)), [(line, words)])
