"""What an explanation names, and how it says so."""

from dataclasses import replace

import pytest

from tests.sim.sites import GATED, SITE, io_map, suite_for
from wayside import InputError
from wayside.recorder.why import timeline, tracing
from wayside.recorder.why.explain import explain
from wayside.recorder.why.schematic import with_schematic
from wayside.recorder.why.wording import explanation_lines
from wayside.sim.why.reruns import stretch_at
from wayside.text.durations import SECOND

MAP = io_map(
    ["oil", "guard", "flood", "start", "stop"],
    ["pump"],
    """
    commands:
      bump: {momentary: true}
      level: {type: INT, unit: cm, description: Level in the sump}
    """,
).replace("discrete_input: 1}", "discrete_input: 1, description: Guard closed}")
READY = "{at: 1s, set: {oil: true, guard: true}}"


@pytest.fixture
def why(tmp_path):
    """`why(logic, *steps)` gives a function that explains a name at a time, by default `pump` at 20 s."""

    def build(logic, *steps, variables="", before="", files=None):
        program = f"{before}\nPROGRAM main VAR i : INT; {variables} END_VAR\n{logic}\nEND_PROGRAM"
        files = (
            {"io.yaml": MAP, "main.st": program} | (files or {}) | {"site.yaml": f"{SITE}engine: python\n"}
        )
        suite = suite_for(tmp_path, files, f"duration: 1h\nsteps: [{', '.join(steps)}]")
        suite = replace(suite, image=with_schematic(suite.image, suite.program))
        return lambda name="pump", at=20: explain(
            stretch_at(suite, suite.cases[0].scenario, round(at * SECOND)), name
        )

    return build


def causes(answer):
    return {cause["name"]: cause["value"] for cause in answer["causes"]}


def events(answer):
    return {it["name"]: (it["event"]["value"], it["event"]["time"]) for it in answer["causes"] if it["event"]}


PUMPS = {
    "plain": ("pump := oil AND guard AND NOT flood;", ""),
    "branches": ("pump := FALSE; IF oil THEN IF guard THEN pump := NOT flood; END_IF; END_IF;", ""),
    "overridden": (
        "pump := TRUE; IF NOT oil OR flood THEN pump := FALSE; END_IF;"
        "IF NOT guard THEN pump := FALSE; END_IF;",
        "",
    ),
    "a scan late": ("pump := ok; ok := oil AND guard AND NOT flood;", "ok : BOOL;"),
    "block": ("check(a := oil, b := guard, c := NOT flood, q => pump);", "check : ALL_THREE;"),
    "loop": (
        "ok[1] := oil; ok[2] := guard; ok[3] := NOT flood; pump := TRUE;"
        "FOR i := 1 TO 3 DO pump := pump AND ok[i]; END_FOR;",
        "ok : ARRAY[1..3] OF BOOL;",
    ),
    "search": (
        "ok[1] := oil; ok[2] := guard; ok[3] := NOT flood; i := 1;"
        "WHILE i <= 3 DO IF NOT ok[i] THEN EXIT; END_IF; i := i + 1; END_WHILE; pump := i > 3;",
        "ok : ARRAY[1..3] OF BOOL;",
    ),
    "count": ("pump := BOOL_TO_INT(oil) + BOOL_TO_INT(guard) + BOOL_TO_INT(NOT flood) = 3;", ""),
    "word": ("w.0 := oil; w.1 := guard; w.2 := NOT flood; pump := (w AND 7) = 7;", "w : WORD;"),
}
ALL_THREE = """FUNCTION_BLOCK ALL_THREE VAR_INPUT a, b, c : BOOL; END_VAR VAR_OUTPUT q : BOOL; END_VAR
q := FALSE; IF NOT a THEN RETURN; END_IF; q := b AND c; END_FUNCTION_BLOCK"""
SLOW_TASK = """CONFIGURATION c RESOURCE r ON PLC TASK slow(INTERVAL := T#700ms, PRIORITY := 0);
PROGRAM main WITH slow : main; END_RESOURCE END_CONFIGURATION"""


@pytest.mark.parametrize("form", [*PUMPS, "slow task"])
def test_only_the_open_guard_stops_the_pump(why, form):
    logic, variables = PUMPS.get(form, PUMPS["plain"])
    steps = (
        READY,
        "{at: 5s, set: {oil: false}}",
        "{at: 7s, set: {guard: false}}",
        "{at: 9s, set: {oil: true}}",
    )
    before = SLOW_TASK if form == "slow task" else ALL_THREE
    ask = why(logic, *steps, variables=variables, before=before)
    assert causes(ask(at=4)) == {"oil": True, "guard": True, "flood": False}
    assert causes(ask(at=6)) == {"oil": False}
    assert causes(ask()) == {"guard": False}
    assert ask()["summary"] == "pump is FALSE because guard has been FALSE since 7.00 s."


def test_a_slow_task_that_has_yet_to_see_a_change_says_when_it_will(why):
    answer = why(PUMPS["plain"][0], READY, before=SLOW_TASK)(at=1.1)
    assert "the task of main runs next in 0.3 s" in answer["summary"]


def test_the_chain_has_the_file_the_line_and_the_description(why):
    ask = why(
        "ready := oil\n  AND guard;\npump := ready AND NOT flood;",
        "{at: 1s, set: {oil: true}}",
        variables="ready : BOOL;",
    )
    assert explanation_lines(ask("PUMP")) == [
        "pump is FALSE because guard is FALSE.",
        "  pump is FALSE",
        "  | main.st:4  pump := ready AND NOT flood;",
        "    main.ready is FALSE",
        "    | main.st:2  ready := oil AND guard;",
        "      guard is FALSE  [Guard closed, io.yaml:6]",
    ]


def test_two_things_that_each_block_it_are_both_named(why):
    ask = why(PUMPS["plain"][0], READY, "{at: 5s, set: {flood: true}}", "{at: 7s, set: {guard: false}}")
    assert causes(ask()) == {"guard": False, "flood": True}


def test_an_input_that_cancels_out_is_left_out(why):
    ask = why("pump := (oil AND flood) OR (oil AND NOT flood);", READY, "{at: 5s, set: {flood: true}}")
    assert causes(ask()) == {"oil": True}


def test_an_index_and_the_element_that_it_picks_are_causes(why):
    logic = "ok[0] := oil; ok[1] := guard; ok[2] := flood; pump := ok[level];"
    answer = why(logic, READY, "{at: 2s, set: {level: 2}}", variables="ok : ARRAY[0..2] OF BOOL;")()
    assert causes(answer) == {"flood": False, "level": 2}
    assert "level has been 2 cm since 2.00 s (set by the scenario)" in answer["summary"]


LATCHES = {
    "seal": "pump := (start OR pump) AND NOT stop;",
    "branches": "IF stop THEN pump := FALSE; ELSIF start THEN pump := TRUE; END_IF;",
    "in two steps": "held := held AND NOT stop; pump := held; held := held OR start;",
    "block": "rs(S := start, R1 := stop); pump := rs.Q1;",
    "edge": "edge(CLK := start); IF edge.Q THEN pump := TRUE; END_IF; IF stop THEN pump := FALSE; END_IF;",
    "states": "CASE i OF 0: IF start THEN i := 10; END_IF;"
    "10: IF stop THEN i := 0; END_IF; END_CASE; pump := i = 10;",
}


@pytest.mark.parametrize("form", LATCHES)
def test_a_latch_names_the_event_that_set_it_and_the_one_that_reset_it(why, form):
    steps = "{at: 3s, press: start}", "{at: 5s, set: {oil: true}}", "{at: 30s, press: stop}"
    ask = why(LATCHES[form], *steps, variables="rs : RS; edge : R_TRIG; held : BOOL;")
    running, stopped = ask(), ask(at=40)
    assert (causes(running), events(running)) == ({"start": False, "stop": False}, {"start": (True, 3.0)})
    assert "because start went TRUE at 3.00 s, which set " in running["summary"]
    assert (causes(stopped), events(stopped)) == ({"start": False, "stop": False}, {"stop": (True, 30.0)})
    assert causes(ask(at=2)) == {"start": False}


@pytest.mark.parametrize("form", LATCHES)
def test_a_latch_names_what_reset_it_though_start_was_let_go_later(why, form):
    steps = (
        "{at: 3s, set: {start: true}}",
        "{at: 5s, set: {stop: true}}",
        "{at: 6s, set: {start: false}}",
        "{at: 7s, set: {stop: false}}",
    )
    answer = why(LATCHES[form], *steps, variables="rs : RS; edge : R_TRIG; held : BOOL;")()
    assert "stop" in events(answer)


def test_a_latch_shows_the_line_that_set_it(why):
    logic = "IF flood THEN pump := TRUE; END_IF;\nIF stop THEN pump := FALSE; END_IF;"
    chain = why(logic, "{at: 3s, press: flood}")()["chain"]
    assert {link["code"] for link in chain if link["name"] == "pump"} == {
        "IF flood THEN pump := TRUE; END_IF;"
    }


def test_a_counter_gives_its_count(why):
    ask = why("c(CU := start, PV := 2); pump := c.Q;", "{at: 3s, press: start}", variables="c : CTU;")
    assert causes(ask(at=1)) == {"start": False}
    assert ask()["summary"] == "pump is FALSE because start went TRUE at 3.00 s, which set main.c.cv to 1."


def test_an_off_delay_names_the_change_that_started_it(why):
    ask = why(
        "off(IN := oil, PT := T#30s); pump := off.Q;",
        READY,
        "{at: 5s, set: {oil: false}}",
        variables="off : TOF;",
    )
    assert ask()["summary"] == (
        "pump is TRUE because oil has been FALSE since 5.00 s, and the timer main.off has 15 s left of 30 s."
    )


@pytest.mark.parametrize(
    "logic",
    [
        "pump := oil; IF flood THEN pump := guard; END_IF;",
        "pump := SEL(flood, oil, guard);",
        "pump := (flood AND guard) OR (NOT flood AND oil);",
    ],
)
def test_the_side_that_is_not_selected_is_no_cause(why, logic):
    assert causes(why(logic, READY)()) == {"oil": True, "flood": False}


def test_the_highest_of_two_levels_is_high_because_of_one(why):
    files = {"io.yaml": MAP + "  other: {type: INT}\n"}
    ask = why(
        "pump := MAX(level, other) > 50;",
        "{at: 1s, set: {level: 60}}",
        "{at: 2s, set: {other: 20}}",
        files=files,
    )
    assert causes(ask()) == {"level": 60}
    assert causes(ask(at=0.5)) == {"level": 0, "other": 0}


def test_a_stored_reading_names_its_source(why):
    steps = "{at: 1s, set: {level: 40}}", "{at: 3s, press: start}", "{at: 5s, set: {level: 77}}"
    answer = why("IF start THEN i := level; END_IF;", *steps)("main.i")
    assert events(answer)["level"] == (40, 1.0)


def test_a_failure_to_start_names_the_answer_that_never_came(why):
    logic = """FOR i := 1 TO level DO
      t[i](IN := oil AND NOT start, PT := T#1s);
      IF t[i].Q THEN failed[i] := TRUE; ELSIF stop THEN failed[i] := FALSE; END_IF;
    END_FOR; pump := oil AND NOT failed[2];"""
    steps = "{set: {level: 2}}", READY, "{at: 25s, set: {start: true}}"
    ask = why(logic, *steps, variables="t : ARRAY[1..2] OF TON; failed : ARRAY[1..2] OF BOOL;")
    assert "start" in causes(ask())
    assert events(ask(at=30))["start"][0] is False


def test_a_state_that_a_timer_entered_names_the_timer_and_what_came_before(why):
    logic = """t(IN := i = 1, PT := T#2s);
    CASE i OF 0: IF start THEN i := 1; END_IF; 1: IF t.Q THEN i := 2; END_IF; 2: IF stop THEN i := 0; END_IF;
    END_CASE; pump := i = 2;"""
    answer = why(logic, "{at: 3s, press: start}", variables="t : TON;")()
    assert "the timer main.t ran out at 5.01 s, after 2 s, which set main.i to 2" in answer["summary"]
    assert events(answer) == {"start": (True, 3.0)}


def test_a_step_that_timed_out_says_so(why):
    chart = """INITIAL_STEP idle: END_STEP STEP filling: pump(N); END_STEP STEP failed: END_STEP
    TRANSITION FROM idle TO filling := start; END_TRANSITION
    TRANSITION FROM filling TO failed := filling.T >= T#10s; END_TRANSITION"""
    ask = why(chart, "{at: 3s, press: start}")
    assert [timer["name"] for timer in ask(at=5)["timers"]] == ["main.filling.t"]
    assert "the timer main.filling.t ran out at 13.0" in ask()["summary"]


def test_a_press_that_lasted_one_scan_is_named_with_its_sender(why):
    answer = why("IF bump THEN pump := NOT pump; bump := FALSE; END_IF;", "{at: 3s, press: bump}")()
    assert answer["summary"].startswith(
        "pump is TRUE because bump was pressed at 3.00 s by the scenario, which set it"
    )
    assert answer["causes"][0]["event"] == {
        "value": True,
        "text": "TRUE",
        "time": 3.0,
        "user": "the scenario",
    }


def test_a_retained_latch_names_an_event_from_before_the_restart(why):
    logic, before = (
        "run := (start OR run) AND NOT stop; pump := run;",
        "VAR_GLOBAL RETAIN run : BOOL; END_VAR",
    )
    ask = why(logic, "{at: 3s, press: start}", "{at: 9s, restart: warm}", before=before)
    assert ask()["notes"] == ["The controller started at 9.00 s, and kept its retained values."]
    assert events(ask()) == {"start": (True, 3.0)}


@pytest.mark.parametrize(
    ("logic", "name", "value"),
    [
        ("on(IN := oil, PT := T#30s); pump := on.Q;", "main.on", False),
        ("pump := on.Q; on(IN := oil, PT := T#30s);", "main.on", False),
        ("off(IN := NOT oil, PT := T#30s); pump := off.Q;", "main.off", True),
        ("once(IN := oil, PT := T#30s); pump := once.Q;", "main.once", True),
        ("on(IN := oil, PT := T#1h); pump := on.ET >= T#30s;", "main.on", False),
        ("IF NOT oil THEN t := TIME() + T#10ms; END_IF; pump := T#30s > TIME() - t;", "main.t", True),
    ],
)
def test_a_running_timer_gives_its_time_left(why, logic, name, value):
    ask = why(logic, READY, variables="on : TON; off : TOF; once : TP; t : TIME;")
    answer = ask()
    assert answer["value"] is value
    assert {"name": name, "left_s": 11.0, "preset_s": 30.0} in answer["timers"]
    assert f"the timer {name} has 11 s left of 30 s" in answer["summary"]
    assert causes(answer) == {"oil": True}
    assert causes(ask(at=40)) == {"oil": True}
    chain = ask(at=31.01 if logic.startswith("pump") else 31)["chain"]  # The first scan in which it shows
    assert f"the timer {name} ran out at 31.00 s, after 30 s" in [link["says"] for link in chain]
    if name != "main.once":  # A pulse first looks at the clock in its second scan.
        assert ask(at=1)["timers"][0]["left_s"] == 30


def test_an_input_decides_a_value_that_it_could_change_only_later(why):
    steps = READY, "{at: 10s, set: {oil: false}}"
    assert causes(why("on(IN := oil, PT := T#2s); pump := on.Q;", *steps, variables="on : TON;")()) == {
        "oil": False
    }
    assert causes(why("IF guard THEN pump := TRUE; END_IF;", *steps)()) == {"guard": True}


def test_a_timer_that_is_called_after_it_is_read_still_gives_its_time_left(why):
    logic = "pump := (pump OR (NOT rest.Q AND guard)) AND oil AND NOT flood; rest(IN := pump, PT := T#30s);"
    steps = READY, "{at: 7s, set: {oil: false}}", "{at: 8s, set: {oil: true}}"
    answer = why(logic, *steps, variables="rest : TOF;")()
    assert answer["timers"] == [{"name": "main.rest", "left_s": 17.0, "preset_s": 30.0}]
    assert "the timer main.rest has 17 s left of 30 s" in answer["summary"]


def test_a_latch_that_a_timer_set_names_what_started_the_timer(why):
    logic = "late(IN := flood, PT := T#2s); IF late.Q THEN pump := TRUE; END_IF;"
    answer = why(
        logic, "{at: 3s, set: {flood: true}}", "{at: 9s, set: {flood: false}}", variables="late : TON;"
    )()
    assert answer["summary"] == (
        "pump is TRUE because flood went TRUE at 3.00 s, "
        "and the timer main.late ran out at 5.00 s, after 2 s, which set it."
    )
    assert [link["says"] for link in answer["chain"]] == [
        "pump was set to TRUE at 5.00 s",
        "the timer main.late ran out at 5.00 s, after 2 s",
        "flood went TRUE at 3.00 s",
    ]


def test_a_lamp_that_flashes_is_said_to(why):
    ask = why("flash(RUN := oil, A => pump);", READY, variables="flash : FLASHER;")
    assert ask()["summary"].startswith(
        "pump is FALSE (it is flashing) because oil has been TRUE since 1.00 s"
    )


def test_a_stale_input_is_said_to_be(why):
    answer = why("pump := oil;", READY, "{at: 5s, fault: {outage: rack}}")()
    assert [(it["name"], it["quality"]) for it in answer["causes"]] == [("oil", "stale")]
    assert answer["summary"] == "pump is FALSE because oil has been stale since 5.30 s (and so FALSE)."
    assert answer["notes"] == ["The device rack does not answer, so the real output may have another value."]


def test_a_fault_is_the_reason_for_a_safe_output(why):
    ask = why("pump := oil; i := 10 / (level - 1);", READY, "{at: 5s, set: {level: 1}}")
    answer = ask(at=5)
    assert (answer["quality"], answer["causes"]) == ("halted", [])
    assert (
        answer["summary"]
        == "pump is FALSE, its safe value, because the logic has faulted at main.st:2: division by zero."
    )


def test_a_rule_an_input_and_a_constant_can_be_asked_about(why):
    rules = {"rules.yaml": "format: 1\nrules:\n  dry: {always: NOT flood OR stop}\n"}
    ask = why("pump := TRUE;", READY, files=rules)
    assert causes(ask("dry")) == {"flood": False}
    assert ask("guard")["summary"] == "guard has been TRUE since 1.00 s."
    assert (ask()["summary"], ask()["causes"]) == ("pump is TRUE, and no input can change that now.", [])
    with pytest.raises(InputError, match="pump"):
        ask("pumpp")


def test_a_thousand_steps_deep_is_no_trouble(why):
    logic = "n := 0; FOR i := 1 TO 3000 DO n := n + BOOL_TO_INT(oil AND i = 7); END_FOR; pump := n > 0;"
    answer = why(logic, READY, variables="n : INT;")(at=1.02)
    assert causes(answer) == {"oil": True}
    assert len(answer["chain"]) < 6


def test_logic_that_is_too_long_to_follow_names_all_that_it_reads(why, monkeypatch):
    monkeypatch.setattr(tracing, "_MOST_STATEMENTS", 0)
    answer = why(PUMPS["plain"][0], READY)()
    assert set(causes(answer)) == {"oil", "guard", "flood"}
    assert "too long to follow" in answer["notes"][0]


def test_an_event_is_found_behind_a_variable_that_changes_in_every_scan(why, monkeypatch):
    monkeypatch.setattr(timeline, "_KEPT", 5)
    logic = "i := i + 1; IF start AND i > 100 THEN pump := TRUE; END_IF;"
    assert events(why(logic, "{at: 2s, press: start}")(at=4)) == {"start": (True, 2.0)}


def test_a_train_that_is_there_from_the_start_comes_first(why):
    ask = why("", "{set: {east_tr: false}}", "{at: 1s, restart: cold}", files=GATED)
    assert causes(ask("elm_xr", 3)) == causes(ask("elm_xr", 20)) == {"east_tr": False}


def test_gates_are_down_for_the_train_that_is_there_now(why):
    steps = [
        "{at: 1s, set: {west_tr: false}}",
        "{at: 20s, set: {west_tr: true}}",
        "{at: 100s, set: {east_tr: false}}",
    ]
    ask = why("", *steps, files=GATED)
    assert ask("elm_xr", 10)["summary"] == "elm_xr is FALSE because west_tr has been FALSE since 1.00 s."
    assert causes(ask("elm_gate_hold", 10)) == {"west_tr": False}
    assert ask("elm_xr", 50)["timers"] == [
        {"name": "main.track.west_approach.unseen", "left_s": 30.0, "preset_s": 60.0}
    ]
    assert set(causes(ask("elm_xr", 90))) == {"rack_ok", "west_tr", "island_tr", "east_tr"}
    assert causes(ask("elm_gate_hold", 110)) == {"east_tr": False}
