"""The model that proofs are made on must allow everything that the engine really does."""

from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from itertools import product
from pathlib import Path
from random import Random
from typing import get_args

import pytest

from tests.engine.evaluator import Evaluator
from tests.engine.random_programs import Writer
from tests.engine.test_restarts import KEPT, TIMED, program_of
from tests.engine.wide_programs import CLAIMS, HANDS, WideWriter, any_value
from tests.lang.programs import PERIOD, compiled
from tests.proof.sites import small_site
from tests.support import seeds, slow
from wayside.engine.build import compile_site
from wayside.engine.machine import Machine
from wayside.lang import ir, syntax
from wayside.lang.checker.functions import _CONVERSION, CONVERSION_VERBS, FUNCTIONS
from wayside.lang.checker.statements import _JUMPS
from wayside.lang.front_ends import parse_logic
from wayside.lang.ir import Const, Op, Ref, Role
from wayside.lang.operations import OPERATIONS, Fault, wrap
from wayside.lang.report import Report
from wayside.lang.st.declarations import _REFUSED_SECTIONS, SECTIONS
from wayside.lang.st.expressions import _PRECEDENCE, _SYNONYMS
from wayside.lang.types import BOOL, ELEMENTARY, INT, Scalar
from wayside.proof.arithmetic import Arithmetic
from wayside.proof.certificate import certifies
from wayside.proof.problem import SlicedProblem, at
from wayside.proof.solver import Deadline, Solver, _parsed
from wayside.proof.system import System
from wayside.proof.terms import Terms, literal
from wayside.site import Rule, Site, load_site
from wayside.text.diagnostics import Snippet, Source, Span


class Strict(Evaluator):
    """Fails if a scan reads a TEMP variable that it has not written, which the model takes for granted."""

    def scan(self, now):
        self.memory = [
            None if it.role is Role.TEMP else raw
            for it, raw in zip(self.program.variables, self.memory, strict=True)
        ]
        super().scan(now)

    def value(self, expression):
        value = super().value(expression)
        assert value is not None, self.program.variables[expression.slot]
        return value


def deep_program(seed):
    return Writer(Random(seed), calm=False).program(), ()


def wide_program(seed, dialect=""):
    claim = CLAIMS[seed % len(CLAIMS)]
    span = Source("rules.yaml", claim).span()
    text = WideWriter(Random(seed), seed, dialect).program()
    return text, (Rule("r", span, "", None, 0, Snippet(claim, span), 0),)


class Comparison:
    """Gives the model the state and inputs of each real scan. It must then allow the real results."""

    def __init__(self, text, rules, exact, dialect=""):
        self.logic = compiled(text, dialect, rules=rules)
        self.variables = self.logic.program.variables
        self.system = system = System(Site("test", Path("test.st"), (), ""), self.logic, exact)
        stored = {slot for slot, it in enumerate(self.variables) if it.role is not Role.TEMP}
        self.results = {
            slot: system.after_scan(Ref(slot, self.variables[slot].type)) for slot in sorted(stored)
        }
        self.latches = [latch for latch in system.latches.values() if latch.slot is not None]
        roots = [system.faults, system.clock.next, *system.latches, *system.inputs.values()]
        roots += [*map(system.next_of, self.latches), *self.results.values()]
        roots += [arg for _, args in system.arithmetic.meanings.values() for arg in args]
        self.terms = SlicedProblem(system, system.faults, system.terms.true).parts(roots)
        self.machine, self.scan = Machine(self.logic.image), -1
        self.without_rules = Machine(compiled(text, dialect).image) if rules else None

    def held(self, latch):
        value = self.machine.get(latch.slot)
        return value if latch.shown is latch.variable else value // PERIOD

    def step(self, random, value_of):
        """Whether the scan ran to its end."""
        system = self.system
        missed = random.choice([0, 2, 9, 10**9]) if self.scan >= 0 else 0
        restart = self.scan >= 0 and system.restart.value is None and random.random() < 0.3
        known = {system.clock.variable: self.scan, system.missed: missed, system.restart: restart}
        known |= {latch.variable: self.held(latch) for latch in self.latches}
        self.scan = 0 if restart else self.scan + 1 + missed
        if restart:
            self.machine, self.without_rules = restarted(self.machine), restarted(self.without_rules)
        inputs = {slot: value_of(self.variables[slot]) for slot in system.inputs}
        known |= {system.inputs[slot]: value for slot, value in inputs.items()}
        self.run(inputs)
        expected = [(system.faults, bool(self.machine.fault))]
        if not self.machine.fault:
            expected += [(latch.next, self.held(latch)) for latch in self.latches]
            expected += [(term, self.machine.get(slot)) for slot, term in self.results.items()]
        solver, lines, free = Solver(Deadline(120)), [], set()
        for term in self.terms:
            if term in system.arithmetic.meanings and free.isdisjoint(system.arithmetic.meanings[term][1]):
                solver.send(at(0, "".join(lines)))
                lines = []
                known[term] = self.really(solver, term)
            if term not in known and (term.is_variable or not free.isdisjoint(term.args)):
                free.add(term)
            lines.append(self.line(term, known))
        solver.send(at(0, "".join(lines)))
        solver.send(at(0, "".join(f"(assert {self.equal(term, value)})" for term, value in expected)))
        assert solver.check()
        return not self.machine.fault

    def really(self, solver, term):
        """The real result of an operation that the model leaves open."""
        node, args = self.system.arithmetic.meanings[term]
        numbers = [_parsed(solver.send(at(0, f"(simplify {arg.name})")).strip()) for arg in args]
        values = [self.system.arithmetic.raw(n, it.type) for n, it in zip(numbers, node.args, strict=True)]
        with suppress(Fault, ZeroDivisionError):
            return wrap(values[0], node.type) if node.op == "wrap" else OPERATIONS[node.op](*values)
        # It has no result, so the model must allow one, and any will do.
        alone = Solver(Deadline(120))
        alone.send(at(0, term.declaration()))
        assert alone.check()
        return alone.values([at(0, term.name)])[0]

    def run(self, inputs):
        machine, other, reference = self.machine, self.without_rules, Strict(self.logic.program)
        for slot, value in inputs.items():
            machine.set(slot, value)
            if other:
                other.set(other.image.slot(self.variables[slot].name), value)
        reference.memory = machine.snapshot()
        for each in filter(None, (machine, other, reference)):
            each.scan(self.scan * PERIOD)
        assert reference.faulted == bool(machine.fault)
        for slot, (it, raw) in enumerate(zip(self.variables, machine.snapshot(), strict=True)):
            if it.role is not Role.TEMP and not machine.fault and raw == raw:
                assert (raw, raw) == (wrap(raw, it.type), reference.memory[slot]), it.name
        if other:
            assert other.fault == machine.fault
            values = machine.state().values
            assert all(
                values[name] == it
                for name, it in other.state().values.items()
                if it[1] == it[1] and name != "any broken"
            )

    def line(self, term, known):
        if term in known:
            value = self.system.arithmetic.constant(known[term]).name
            facts = term.facts.replace("?", value) or "true"
            return f"(define-fun {term.name} () {term.sort} {value})(assert {facts})"
        if term.head in ("div", "mod"):  # SMT-LIB lets a quotient by zero be anything
            return replace(term, head=f"ite (= 0 {term.args[1].name}) 0 {term.body}", args=()).definition()
        return term.declaration() if term.is_variable else term.definition()

    def equal(self, term, value):
        if isinstance(value, float) and not value:
            return f"(fp.isZero {term.name})"  # the engine does not keep a zero's sign
        return f"(= {term.name} {self.system.arithmetic.constant(value).name})"


def restarted(machine):
    if machine:
        fresh = Machine(machine.image)
        fresh.restore(machine.state(retained_only=True), 0)
        return fresh
    return None


@pytest.mark.parametrize("exact", [slow(False), True])
def test_every_real_scan_of_a_random_program_is_a_step_of_the_model(exact):
    for seed in range(8):
        random, comparison = Random(seed), Comparison(*deep_program(seed), exact)

        def small(variable, random=random):
            return random.random() < 0.5 if variable.type is BOOL else random.randint(-9, 9)

        all(comparison.step(random, small) for _ in range(3))


def check_wide_program(seed, exact, dialect="", scans=8):
    """Gives the number of scans that ran to their end."""
    random, comparison, whole = Random(seed), Comparison(*wide_program(seed, dialect), exact, dialect), 0

    def extreme(variable):
        return random.randint(0, 12) if variable.name == "main.risk" else any_value(random, variable.type)

    for _ in range(scans):
        if comparison.step(random, extreme):
            whole += 1
        else:
            comparison.machine, comparison.scan = Machine(comparison.logic.image), -1
            comparison.without_rules = Machine(comparison.without_rules.image)
    return whole


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("seed", seeds(HANDS))
def test_so_is_every_scan_of_the_whole_language_with_restarts_and_extreme_values(seed, exact):
    assert check_wide_program(seed, exact) > 2


@pytest.mark.parametrize(
    ("dialect", "exact"), [("openplc", True), slow("openplc", False), slow("codesys", True)]
)
@pytest.mark.parametrize("seed", seeds(3))
def test_so_in_the_other_dialects(seed, dialect, exact):
    assert check_wide_program(seed, exact, dialect) > 2


@pytest.mark.slow
def test_the_model_moves_just_the_times_that_a_real_restart_moves():
    for body in (*KEPT.values(), *TIMED.values()):
        random, comparison = Random(1), Comparison(program_of(body), (), exact=False)
        assert all(comparison.step(random, None) for _ in range(10)), body


def nodes(tree):
    yield tree
    if is_dataclass(tree) and not isinstance(tree, Span | Scalar):
        tree = tuple(getattr(tree, field.name) for field in fields(tree))
    for part in tree if isinstance(tree, tuple) else ():
        yield from nodes(part)


def test_the_random_programs_use_all_that_the_compiler_knows():
    programs = [deep_program(0), *map(wide_program, range(HANDS))]
    written = [n for text, _ in programs for n in nodes(parse_logic(Source("test.st", text), Report()))]
    lowered = [n for text, _ in programs for n in nodes(compiled(text).program.body)]
    lowered += nodes(compiled(wide_program(0, "openplc")[0], "openplc", engine="python").program.body)

    def found(kind, among=written):
        return [node for node in among if isinstance(node, kind)]

    def classes(module):
        return {it for it in vars(module).values() if is_dataclass(it) and it.__module__ == module.__name__}

    called = {it.callee.text.upper() for it in found(syntax.Call) if isinstance(it.callee, syntax.Name)}
    conversions = [it for it in map(_CONVERSION.fullmatch, called) if it]
    signs = {sign.text for it in found(syntax.Chain) for sign in it.operators}
    missing = {
        # Only XML has these two.
        "syntax": classes(syntax) - set(map(type, written)) - {syntax.Inferred, syntax.Subroutine},
        "sections": SECTIONS - {it.section for it in found(syntax.Declaration)} - set(_REFUSED_SECTIONS),
        "jumps": _JUMPS.keys() - {it.word for it in found(syntax.Jump)},
        "operators": _PRECEDENCE.keys() - _SYNONYMS.keys() - signs,
        "types": ELEMENTARY.keys() - {it.name.text.upper() for it in found(syntax.NamedType)},
        "functions": FUNCTIONS.keys() - called,
        "conversions": set(CONVERSION_VERBS) - {it[2] for it in conversions},
        "IR": {*get_args(ir.Stmt), *get_args(ir.Expr)} - set(map(type, lowered)),
        # `as` only gives a value another type, and is gone once calls are inlined.
        "operations": {*OPERATIONS, "wrap"} - {"as"} - {it.op for it in found(Op, lowered)},
    }
    assert {kind: names for kind, names in missing.items() if names} == {}


@pytest.mark.parametrize("op", ["bitand", "bitor", "bitxor"])
def test_an_operation_with_a_constant_mask_is_modelled_exactly(op):
    terms, solver = Terms(), Solver(Deadline(120))
    word, arithmetic = terms.variable("Int"), Arithmetic(terms, exact=False)
    for value, mask in product((0, 0x1234, -1, -32768), (0, 1, 0x0FF0, 0x5015, -1, -9)):
        node = Op(op, (Const(mask, INT), Ref(0, INT)), INT)
        result = arithmetic.result(node, [terms.constant(mask), word])

        def text(term, value=value):
            inner = f"({term.head} {' '.join(map(text, term.args))})"
            return inner if term.args else term.head or literal(value)

        solver.send(f"(push)(assert (not (= {text(result)} {literal(OPERATIONS[op](value, mask))})))")
        assert not solver.check(), (value, mask)
        solver.send("(pop)")


def test_the_certificate_refuses_what_is_not_an_inductive_invariant(tmp_path):
    site = load_site(small_site(tmp_path, "p : BOOL;", "y := p; p := p AND a;", "always: NOT y"))
    logic = compile_site(site)
    system = System(site, logic, exact=False)
    problem = SlicedProblem(system, system.after_scan(Ref(logic.image.slot("y"), BOOL)), system.terms.true)
    goal = problem.latches[0].variable.name
    (p,) = (latch.variable.name for latch in problem.latches if latch.slot == logic.image.slot("main.p"))
    offered = [f"(and (not {goal}) (not {p}))", f"(not {goal})", f"(not {p})", "false"]
    assert [certifies(problem, problem.latches, text, Deadline(60)) for text in offered] == [
        True,
        False,
        False,
        False,
    ]
