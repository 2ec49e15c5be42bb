"""Ranges and linear scans must allow everything that the engine really does."""

import math
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

from tests.engine.random_programs import Writer
from tests.engine.wide_programs import any_value
from tests.lang.programs import PERIOD, compiled, main
from tests.support import seeds
from wayside.engine.machine import Machine
from wayside.engine.work import Tariff
from wayside.lang.ir import Role
from wayside.proof.loops.intervals import holds, only
from wayside.proof.loops.linear_scan import LinearScan
from wayside.proof.loops.numbers import REAL, TOLERANCE, Choice, Numbers
from wayside.proof.loops.ranges import find_ranges
from wayside.proof.loops.step_check import StepCheck, question
from wayside.proof.loops.walker import MayFault
from wayside.proof.solver import Deadline
from wayside.proof.terms import BOOL, Term, Terms
from wayside.site import Site

SITE = Site("test", Path("test.st"), (), "")
LOOPING = "x AT %IW0 : INT; a AT %IX0.0 : BOOL; n, k : INT; row : ARRAY[0..40] OF INT; r : REAL;"


def ranges_of(text, dialect=""):
    logic = compiled(text, dialect)
    return logic, find_ranges(SITE, logic.program, Deadline(600))


@pytest.mark.parametrize(
    ("safe", "faulty"),
    [
        ("FOR n := 0 TO LIMIT(0, x, 40) DO row[n] := x; END_FOR;", ("40)", "41)")),
        ("n := 0; WHILE n < 40 AND row[n] < x DO n := n + 1; END_WHILE; k := row[n];", ("< 40", "<= 40")),
        ("FOR n := 1 TO LIMIT(0, x, 40) DO k := 100 / (41 - n); END_FOR;", ("41 -", "40 -")),
        ("n := 0; WHILE n < 30 DO n := n + SEL(a, 1, 2); END_WHILE;", ("1, 2", "0, 2")),
        ("IF k < 40 AND k >= 0 THEN k := k + 1; ELSE k := 0; END_IF; row[k] := 1;", ("k < 40", "k < 41")),
        ("IF x > 0 THEN r := 9.0 / INT_TO_REAL(x); END_IF;", ("x > 0", "x >= 0")),
        ("IF x >= 0 AND x <= 40 THEN k := row[x]; END_IF;", ("row[x]", "row[x + 1]")),
    ],
)
def test_ranges_tell_logic_that_cannot_fault_from_its_neighbour_that_can(safe, faulty):
    assert ranges_of(main(LOOPING, safe))[1]
    assert not ranges_of(main(LOOPING, safe.replace(*faulty)))[1]


def test_a_retained_index_may_be_anything_after_a_restart():
    text = (
        "PROGRAM main VAR row : ARRAY[0..3] OF INT; END_VAR VAR %s k : INT; END_VAR row[k] := 1; END_PROGRAM"
    )
    assert ranges_of(text % "")[1]
    assert not ranges_of(text % "RETAIN")[1]


def speeds_program(random):
    """Lengths, times and speeds, worked out from each other as a tracker does."""

    def one(*choices):
        return random.choice(choices)

    def feet():
        return one("440.0", "88.0", "0.0", "SEL(a, 301.0, 1750.5)", "DINT_TO_REAL(row[k])")

    def speed(depth=2):
        plain = one("u", "v", "10.0", "0.0", "999.0", f"AVERAGE_MPH({feet()}, TIME() - t)")
        if not depth:
            return plain
        a, b = speed(depth - 1), speed(depth - 1)
        return one(
            plain, f"MIN({a}, {b})", f"MAX({a}, {b})", f"({a} * 1.03)", f"({a} / 2.0)", f"SEL(b, {a}, {b})"
        )

    def time(depth=2):
        plain = one("w", "T#500ms", "(TIME() - t)", f"RUNNING_TIME({feet()}, {speed(1)})")
        if not depth:
            return plain
        a, b = time(depth - 1), time(depth - 1)
        return one(plain, f"MIN({a}, {b})", f"MAX({a}, {b})", f"({a} + {b})", f"({a} - {b})")

    def test():
        sign, of = one("<", "<=", ">", ">=", "=", "<>"), one(speed, time)
        # The last is equal but for rounding.
        return one(f"{of()} {sign} {of()}", f"{of()} {sign} {of()}", f"u / 7.0 / 0.3 * 2.1 {sign} u")

    flags = "".join(f"q[{n}] := {test()};\n" for n in range(8))
    body = f"""{flags} IF a THEN u := {speed()}; t := TIME(); END_IF;
        IF b THEN v := MIN({speed()}, 999.0); END_IF; u := LIMIT(0.0, u, 999.0);
        w := {time()}; k := SEL({test()}, 0, 2);"""
    variables = """a AT %IX0.0 : BOOL; b AT %IX0.1 : BOOL; u, v : REAL; t, w : TIME; k : INT;
        q : ARRAY[0..7] OF BOOL; row : ARRAY[0..2] OF DINT := [440, 1, 5280];"""
    return main(variables, body)


def stands_for(numbers, value, raw, closely):
    """That the term for a variable is right for its real value. Before a scan, it is right `closely`."""
    terms = numbers.terms
    if isinstance(value, Term):
        return value if raw else terms.not_(value)
    if isinstance(value, Choice):
        return value.when.get(raw, terms.false)
    if isinstance(raw, str) or not math.isfinite(raw):
        return value.wild
    if not holds(value.range, only(raw)):
        return terms.false
    if value.zero and raw == 0:
        fits = value.zero
    elif value.zero and raw < value.least * (1 - TOLERANCE):
        return value.wild
    else:
        real = 1 / Fraction(raw) if value.zero else Fraction(raw)
        error = 0 if closely else TOLERANCE * bool(value.roundings)
        low, high = (numbers.times(value.term, 1 + side * error) for side in (-1, 1))
        fits = terms.and_(
            terms.not_(value.zero or terms.false),
            terms.apply(BOOL, "<=", low, numbers.constant(real + value.slack)),
            terms.apply(BOOL, ">=", high, numbers.constant(real - value.slack)),
        )
    return (
        terms.and_(terms.not_(value.wild), fits)
        if closely and value.wild.value is None
        else terms.or_(value.wild, fits)
    )


def check_scans(text, random, scans, dialect=""):
    """False if the program is beyond these methods."""
    logic, ranges = ranges_of(text, dialect)
    if not ranges:
        return False
    variables, numbers, machine = logic.program.variables, Numbers(Terms()), Machine(logic.image)
    stored = [slot for slot, it in enumerate(variables) if it.role is not Role.TEMP]
    clock, tariff = numbers.terms.variable(REAL), Tariff.of(SITE.watchdog, SITE.edition)
    try:
        first = LinearScan(logic.program, tariff, numbers, dict(enumerate(ranges.first)), None)
        later = LinearScan(logic.program, tariff, numbers, dict(enumerate(ranges.later)), clock)
    except MayFault:
        return False
    now = 0
    for number in range(scans):
        scan, bounds = (later, ranges.later) if number else (first, ranges.first)
        for slot in ranges.free:
            machine.set(slot, any_value(random, variables[slot].type))
        before = machine.snapshot()
        assert all(holds(bounds[slot], only(before[slot])) for slot in stored)
        machine.scan(now)
        assert not machine.fault
        after = machine.snapshot()
        claims = [numbers.terms.apply(BOOL, "=", clock, numbers.constant(now))]
        claims += [stands_for(numbers, scan.initial(slot), before[slot], True) for slot in stored]
        claims += [stands_for(numbers, scan.get(slot), after[slot], False) for slot in stored]
        assert not StepCheck().impossible(question(claims), Deadline(600)), (number, text)
        now += PERIOD * random.choice((1, 50, 300, 1000, 3000))
    return True


@pytest.mark.parametrize("seed", seeds(4))
def test_every_real_scan_of_arithmetic_on_speeds_is_allowed(seed):
    random = Random(seed)
    assert sum(check_scans(speeds_program(random), random, 10) for _ in range(5)) >= 3


@pytest.mark.parametrize("seed", seeds(2))
def test_so_is_every_scan_that_divides_by_zero_as_openplc_does(seed):
    random = Random(seed)
    more = "k := REAL_TO_INT(u / v) MOD k; k := LIMIT(0, k, 2); q[0] := 88.0 / u > 3.0;\nEND_PROGRAM"
    programs = (speeds_program(random).replace("END_PROGRAM", more) for _ in range(2))
    assert all(check_scans(text, random, 6, "openplc") for text in programs)


@pytest.mark.parametrize("seed", seeds(4))
def test_so_is_every_scan_of_nested_blocks_with_loops_and_jumps(seed):
    random = Random(seed)
    programs = (Writer(random, calm=True).program() for _ in range(30))
    assert any(check_scans(text, random, 4) for text in programs)
