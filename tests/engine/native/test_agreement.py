"""Machine code gives what Python gives, on random programs that between them use the whole language."""

import math
from pathlib import Path
from random import Random

import pytest

from tests.engine.lockstep import in_lockstep
from tests.engine.random_programs import Writer
from tests.engine.wide_programs import CLAIMS, HANDS, WideWriter, any_value
from tests.lang.programs import PERIOD, main
from tests.support import seeds, slow
from wayside.engine.build import compile_site
from wayside.engine.machine import Machine
from wayside.engine.native import shapes, sleep
from wayside.lang.ir import Role
from wayside.lang.types import ELEMENTARY, Kind
from wayside.site import Rule, Site
from wayside.text.diagnostics import InputError, Snippet, Source
from wayside.text.durations import MILLISECOND


def machine_for(text, claim=None, dialect="", **settings):
    span = Source("rules.yaml", claim or "").span()
    rules = (Rule("r", span, "", None, 0, Snippet(claim, span), 0),) if claim else ()
    site = Site("test", Path("test.st"), (Source("test.st", text, dialect),), "", rules=rules, **settings)
    logic = compile_site(site)
    return Machine(in_lockstep(site, logic.program, logic.image))


def awkward(random, type):
    if type.kind is Kind.REAL and random.random() < 0.2:
        return random.choice([math.inf, -math.inf, math.nan, -0.0, 2.0**63, -(2.0**63), 0.5, 1.5, 2.0**64])
    if type.kind is Kind.ENUM:
        return random.choice(type.members)[1]
    if type.kind in (Kind.INT, Kind.BITS, Kind.TIME) and random.random() < 0.4:
        near = random.choice([-1, 63, 64, 2**31, 2**63, type.low + 1, random.randint(type.low, type.high)])
        return min(max(near, type.low), type.high)
    value = any_value(random, type)
    return value[: type.length] if isinstance(value, str) else value


def exercise(machine, random, steps, busy):
    """Sets, forces, skips and goes back. Counts the scans that ran to their end, and those skipped."""
    variables = machine.image.variables
    named = [slot for slot in dict.fromkeys(machine.image.slots.values()) if not variables[slot].constant]
    inputs = [slot for slot in named if variables[slot].role is Role.PARAMETER]
    now = whole = skipped = 0
    go_back = None
    for _ in range(steps):
        for slot in inputs:
            if random.random() < busy:
                is_risk = variables[slot].name == "main.risk"
                machine.set(slot, random.randint(0, 14) if is_risk else awkward(random, variables[slot].type))
        slot, choice = random.choice(named), random.random()
        if choice < 0.1:
            machine.force(slot, awkward(random, variables[slot].type))
            go_back = None
        elif choice < 0.3:
            for slot in list(machine.forces):
                machine.unforce(slot)
                go_back = None
        elif choice < 0.4:
            machine.set(slot, awkward(random, variables[slot].type))
        elif choice < 0.5:
            go_back = machine.bookmark()
        elif choice < 0.55 and go_back:
            go_back()
        now += PERIOD * random.choice([0, 0, 0, 3])
        until = now + PERIOD * random.choice([1, 2, 5, 25])
        while now < until and not machine.fault:
            following = machine.run(now, PERIOD, until)
            whole, skipped = whole + (not machine.fault), skipped + (following - now) // PERIOD - 1
            now = following
        machine.reset_fault()
    return whole, skipped


def deep(seed, monkeypatch):
    if seed % 4:  # Programs this small would otherwise have no sleeper, no piece and few calls.
        monkeypatch.setattr(sleep, "_WORTH_SLEEPING", 20)
        monkeypatch.setattr(sleep, "_MANY_SLOTS", 1)
        monkeypatch.setattr(shapes, "_PIECE", 3)
        monkeypatch.setattr(shapes, "_SHORT", 4)
    random = Random(seed)
    return exercise(machine_for(Writer(random, calm=seed % 3 > 0).program()), random, 30, busy=0.3)


def wide(seed, dialect=""):
    random = Random(seed)
    machine = machine_for(WideWriter(random, seed, dialect).program(), CLAIMS[seed % len(CLAIMS)], dialect)
    return exercise(machine, random, 40, busy=0.7)


@pytest.mark.parametrize("first", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in (2, 4, 6))])
def test_nested_blocks_with_sleeping_skipping_and_forces(first, monkeypatch):
    assert sum(deep(seed, monkeypatch)[1] for seed in range(first, first + 2)) > 20


@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, HANDS))])
def test_every_type_function_and_conversion(seed):
    assert wide(seed)[0] > 10


@pytest.mark.parametrize("dialect", ["openplc", slow("codesys")])
@pytest.mark.parametrize("seed", seeds(HANDS))
def test_so_in_the_other_dialects(seed, dialect):
    assert wide(seed, dialect)[0] > 10


_INTEGERS = ["SINT", "DINT", "LINT", "UDINT", "ULINT", "LWORD"]
_FORMS = [
    *(f"({{i}} {sign} {{i}})" for sign in ("+", "-", "*", "/", "MOD", "AND", "OR", "XOR")),
    *(f"{name}({{i}}, {{i}})" for name in ("MIN", "MAX", "SHL", "SHR")),
    *("(-{i})", "ABS({i})", "(NOT {i})", "SEL({i} < {i}, {i}, {i})", "TRUNC({r})", "same({i})"),
    *("ROL(v_ULINT, {i})", "ROR(v_SINT, {i})", "LREAL_TO_LINT({r})", "LTIME_TO_LINT({t})", "row[{i} MOD 3]"),
    *("BOOL_TO_INT(TIME() >= {t})", "BOOL_TO_INT(TIME() - {t} > {t})", "BOOL_TO_INT({r} <= {r})"),
    *("(TRUNC({r}) - same({i}))", "({i} * {i} * {i} / (same({i}) OR 1))"),  # kept in a temporary for the call
    "ADD(EN := {i} <> {i}, IN1 := {i}, IN2 := {i})",
]
_REALS = ["v_REAL", "v_LREAL", "({r} * {i})", "({r} / {r})", "MAX({r}, {r})", "-{r}", "SQRT({r})", "ABS({r})"]
_TIMES = ["v_TIME", "v_LTIME", "({t} * {r})", "({t} * {i})", "({t} / {i})", "({t} - {t})", "MIN({t}, {t})"]


def sum_of_any_size(random, kind, depth):
    if kind == "i" and (depth <= 0 or random.random() < 0.2):
        return (
            f"v_{random.choice(_INTEGERS)}" if random.random() < 0.85 else random.choice(["(-1)", "64", "7"])
        )
    forms = {"i": _FORMS, "r": _REALS, "t": _TIMES}[kind]
    head, *holes = random.choice(forms if depth > 0 else forms[:2]).split("{")
    return head + "".join(sum_of_any_size(random, hole[0], depth - 1) + hole[2:] for hole in holes)


def arithmetic(seed, dialect=""):
    """Each sum is a case of its own, so that one that faults hides no other."""
    random, cases = Random(seed), []
    inputs = " ".join(f"v_{name} : {name};" for name in (*_INTEGERS, "REAL", "LREAL", "TIME", "LTIME"))
    before = "FUNCTION same : LINT VAR_INPUT n : LINT; END_VAR same := n; END_FUNCTION VAR_GLOBAL " + inputs

    def program(body):
        variables = "case_ : INT; whole : LINT; real_ : LREAL; row : ARRAY[0..2] OF INT := [1, 2, 3];"
        return main(variables, body, f"{before} END_VAR")

    while len(cases) < 12:
        text = sum_of_any_size(random, "i", 3)
        case = random.choice(
            [f"whole := TO_LINT({text});", f"real_ := {text};", f"whole := BOOL_TO_INT({text} > 0);"]
        )
        try:
            compile_site(Site("", Path(), (Source("t.st", program(case)),), "", engine="python"))
        except InputError:
            continue
        cases.append(f"{len(cases)}: {case}\n")
    machine, whole = machine_for(program(f"CASE case_ OF {''.join(cases)} END_CASE;"), dialect=dialect), 0
    for now in range(600):
        for name, slot in machine.image.slots.items():
            if name.startswith("v_"):
                machine.set(slot, awkward(random, ELEMENTARY[name[2:].upper()]))
        machine.set(machine.image.slot("main.case_"), now % len(cases))
        machine.scan(now * 2**52)
        whole += not machine.fault
        machine.reset_fault()
    return whole


@pytest.mark.parametrize("seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, 6))])
def test_arithmetic_beyond_64_and_128_bits(seed):
    assert arithmetic(seed) > 200


@pytest.mark.slow
@pytest.mark.parametrize("dialect", ["openplc", "codesys"])
@pytest.mark.parametrize("seed", range(3))
def test_arithmetic_that_wraps_as_it_goes(seed, dialect):
    assert arithmetic(seed, dialect) > 200


@pytest.mark.parametrize(
    "body",
    [
        "u := CONCAT(LEFT(s, FIND(s, ' x')), MID(s, 900, n MOD 9)); IF s > u THEN k := FIND(u, 'q'); END_IF;",
        "k := 0; REPEAT k := k + 1; IF k = 2 THEN t := STRING_TO_TIME(s); END_IF; UNTIL k > 3 END_REPEAT;",
        "CASE n MOD 250 OF " + " ".join(f"{n}: k := k + {n} * n;" for n in range(220)) + " END_CASE;",
    ],
    ids=["strings", "inner loop", "long case"],
)
def test_the_watchdog_stops_a_loop_in_the_same_trip(body):
    variables = "n, k : DINT; t : TIME; s, u : STRING[2000];"
    machine = machine_for(
        main(variables, f"WHILE TRUE DO n := n + 1; {body} END_WHILE;"), watchdog=MILLISECOND
    )
    machine.set(machine.image.slot("main.s"), "T#1h x".rjust(1500))
    machine.scan(0)
    assert "watchdog" in machine.fault.message
    assert machine.get(machine.image.slot("main.n")) > 10


def test_an_elapsed_time_whose_start_was_set_far_back_stays_in_its_range():
    machine = machine_for(main("began, shown, used : TIME;", "shown := TIME() - began; used := shown;"))
    machine.set(machine.image.slot("main.began"), -(2**63))
    machine.scan(5)
    assert machine.get(machine.image.slot("main.used")) == 5 - 2**63
