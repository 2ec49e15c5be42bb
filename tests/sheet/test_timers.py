"""A timer has a value on the sheet only if it always has that value, and its line is the one to edit."""

import pytest

from tests.support import write_files
from wayside.engine.build import check_logic
from wayside.sheet.timers.names import shortened
from wayside.sheet.timers.tables import timers_part
from wayside.site import load_site

LOGIC = """
    VAR_GLOBAL CONSTANT
      LONG : TIME := T#3m;
      SAME : TIME := LONG;
      PLAN : FIGURES := (rest := T#9s);
    END_VAR
    TYPE FIGURES : STRUCT rest : TIME;
      work : TIME := T#11s; END_STRUCT END_TYPE
    FUNCTION_BLOCK WAITER
    VAR_INPUT delay : TIME := T#7s; END_VAR
    VAR t : TOF; END_VAR
      t(IN := TRUE, PT := delay);
    END_FUNCTION_BLOCK
    PROGRAM main
    VAR_INPUT go : BOOL; asked : TIME := T#4s; n : INT; END_VAR
    VAR plain, named, summed, field, default, chosen, outside, late, looped, unused, twice, bare : TON;
      long_pulse : LTP; usual, given : WAITER; bounce : DEBOUNCE; row, picked : ARRAY[1..3] OF TON;
      declared : WAITER := (delay := T#8s);
      each : ARRAY[1..2] OF WAITER := [(delay := T#1s), (delay := T#2s)];
      wait : TIME := T#6s; since, between, width : TIME; i : INT; done : BOOL; cleared, either, two : TON;
    END_VAR
      plain(IN := go, PT := T#1500ms);
      named(IN := go, PT := SAME);
      summed(IN := go, PT := LONG + T#1s);
      field(IN := go, PT := PLAN.rest); default(IN := go, PT := PLAN.work);
      usual(); given(delay := T#5s); declared(); each[1](); each[2]();
      IF go THEN wait := T#12s; END_IF;
      chosen(IN := go, PT := wait);
      outside(IN := go, PT := asked);
      late(IN := go); late.PT := T#13s;
      looped.PT := T#1s;
      WHILE i < n DO looped(IN := go); looped.PT := T#2s; i := i + 1; END_WHILE;
      FOR i := 1 TO 3 DO row[i](IN := go, PT := T#1s * i); END_FOR;
      picked[n](IN := go, PT := T#14s);
      twice(IN := go, PT := T#15s);
      twice(IN := go, PT := T#16s);
      bare(IN := go); long_pulse(IN := go, PT := LTIME#17s); bounce(IN := go);
      IF go THEN since := TIME(); END_IF;
      done := go AND TIME() - since >= LONG;
      done := TIME() > since + T#18s;
      done := plain.ET >= T#500ms;
      done := TIME() > T#19s;
      IF go THEN cleared(IN := n > 0, PT := T#20s); ELSE cleared(IN := FALSE); END_IF;
      done := SEL(n <> 0 AND TIME() - between > T#21s, FALSE, go) AND TIME() - between  (* and *)
              < T#22s;
      done := OVERDUE(since); width := LIMIT_MS * T#1ms;
      IF go THEN width := 2 * LONG; END_IF; either(IN := go, PT := width); two(PT := SEL(go, LONG, T#0s));
    END_PROGRAM
    FUNCTION OVERDUE : BOOL VAR_INPUT start : TIME; END_VAR OVERDUE := TIME() - start > T#23s; END_FUNCTION
    VAR_GLOBAL CONSTANT AIM : TIME := LONG + T#2s; LIMIT_MS : INT := 40; END_VAR
"""


@pytest.fixture(scope="module")
def part(tmp_path_factory):
    site = load_site(write_files(tmp_path_factory.mktemp("timers"), {"it.st": LOGIC}) / "it.st")
    return timers_part(site, check_logic(site)[0])


def found(part, name):
    """For each line that runs it: its value, that line, and the lines that set it."""
    return [
        (it["value_s"], it["line"], [setting["line"] for setting in it["set_by"]])
        for it in part.data["timers"]
        if it["name"] in (name, f"main.{name}")
    ]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("plain", [(1.5, 21, [21])]),
        ("named", [(180, 22, [2])]),
        ("summed", [(181, 23, [23, 2])]),
        ("field", [(9, 24, [4])]),
        ("default", [(11, 24, [24])]),
        ("usual.t", [(7, 11, [9])]),
        ("given.t", [(5, 11, [25])]),
        ("declared.t", [(8, 11, [17])]),
        ("each[2].t", [(2, 11, [18])]),
        ("row[3]", [(3, 32, [32])]),
        ("picked[2]", [(14, 16, [33])]),
        ("twice", [(15, 34, [34]), (16, 35, [35])]),
        ("long_pulse", [(17, 36, [36])]),
        ("since", [(180, 38, [2]), (18, 39, [39])]),
        ("plain.et", [(0.5, 40, [40])]),
        ("TIME()", [(19, 41, [41])]),
        ("chosen", [(None, 27, [19, 26])]),
        ("outside", [(None, 28, [28])]),
        ("late", [(None, 29, [29])]),
        ("looped", [(None, 31, [30, 31])]),
        ("cleared", [(20, 42, [42])]),
        ("between", [(21, 43, [43]), (22, 43, [43])]),
        ("OVERDUE()", [(23, 48, [48])]),
    ],
)
def test_a_timer_has_its_value_and_its_lines(part, name, expected):
    assert found(part, name) == expected


def test_the_table_says_what_has_no_value_and_why(part):
    values = {row[0]: row[2] for row in part.tables[0].in_full.rows}
    assert [values[f"main.{name}"] for name in ("named", "chosen", "unused", "bare", "two")] == [
        "3 min",
        "computed at run time",
        "never called",
        "0 s",
        "0 s or 3 min",
    ]


def test_a_timer_in_a_library_block_has_the_librarys_line(part):
    (timer,) = [it for it in part.data["timers"] if it["name"] == "main.bounce.closed"]
    assert (timer["file"], timer["set_by"][0]["file"]) == ("library/relays.st", "library/relays.st")


def test_a_time_that_is_no_timers_preset_is_listed_too(part):
    others = {it["value_s"] for it in part.data["times"]}
    assert {4, 6, 11, 12, 13} <= others and not {180, 1.5, 9, 7} & others


def test_an_initial_value_is_listed_whole_and_not_by_its_parts(part):
    assert [(it["value_s"], it["text"]) for it in part.data["times"] if it["line"] == 49] == [
        (182, "AIM := LONG + T#2s")
    ]


def test_a_setting_is_quoted_whole_with_what_it_comes_to(part):
    said = {row[0]: row[-1] for row in part.tables[0].in_full.rows}
    assert said["main.between"] == "it.st:43: TIME() - between > T#21s ... TIME() - between < T#22s"
    assert said["main.either"].split("\n") == [
        "it.st:45: LIMIT_MS * T#1ms, which is 0.04 s",
        "it.st:46: 2 * LONG, which is 6 min",
        "it.st:49: LIMIT_MS := 40",
        "it.st:2: LONG := T#3m",
    ]


def test_shortened_names_stand_for_exactly_the_same_names():
    names = [f"m.{side}.t[{n}]" for side in "ab" for n in (1, 2, 3, 5)] + ["m.c.t[1]", "g[1,1]", "g[1,2]"]
    assert shortened(names, {}) == ["g[1,1; 1,2]", "m.{a, b}.t[1..3, 5]", "m.c.t[1]"]
    lists = {}
    assert shortened([f"m.{name}.t" for name in "abcdef"], lists) == ["m.{list 1}.t"]
    assert lists == {tuple("abcdef"): "{list 1}"}
