"""The model that proofs are made on must allow everything that the engine really does."""

from itertools import product
from pathlib import Path
from random import Random

import pytest

from tests.engine.random_programs import Writer
from tests.lang.programs import PERIOD, compiled
from tests.proof.sites import small_site
from wayside.engine.build import compile_site
from wayside.engine.machine import Machine
from wayside.lang.ir import Const, Op, Ref
from wayside.lang.operations import OPERATIONS
from wayside.lang.types import BOOL, INT
from wayside.proof.arithmetic import Arithmetic
from wayside.proof.certificate import certifies
from wayside.proof.problem import SlicedProblem, at
from wayside.proof.solver import Deadline, Solver
from wayside.proof.system import System
from wayside.proof.terms import Terms, literal
from wayside.site import Site, load_site


def check_scans(seed, exact):
    random = Random(seed)
    logic = compiled(Writer(random, calm=False).program())
    system, machine = System(Site("test", Path("test.st"), (), ""), logic, exact), Machine(logic.image)
    latches = [latch for latch in system.latches.values() if latch.slot is not None]
    nexts = [system.next_of(latch) for latch in latches]
    terms = SlicedProblem(system, system.faults, system.terms.true).parts(
        [system.faults, system.clock.next, *nexts, *system.latches, *system.inputs.values()]
    )
    scan = -1
    for _ in range(3):
        missed = random.choice([0, 9]) if scan >= 0 else 0
        for slot in system.inputs:
            machine.set(
                slot, random.random() < 0.5 if isinstance(machine.get(slot), bool) else random.randint(-9, 9)
            )

        def now(latch):
            value = machine.get(latch.slot)
            return value if latch.shown is latch.variable else value // PERIOD

        known = {system.clock.variable: scan, system.missed: missed}
        known |= {latch.variable: now(latch) for latch in latches}
        known |= {term: machine.get(slot) for slot, term in system.inputs.items()}
        scan += 1 + missed
        machine.scan(scan * PERIOD)
        solver = Solver(Deadline(120))
        given = "(define-fun {0.name} () {0.sort} {1})".format
        solver.send(
            at(
                0,
                "".join(
                    given(t, literal(known[t]))
                    if t in known
                    else t.declaration()
                    if t.is_variable
                    else t.definition()
                    for t in terms
                ),
            )
        )
        results = [] if machine.fault else [(latch.next, now(latch)) for latch in latches]
        for term, value in [*results, (system.faults, bool(machine.fault))]:
            equal = f"(= {term.name} {literal(value)})"
            zero = f"(fp.isZero {term.name})"  # the engine does not keep a zero's sign
            solver.send(at(0, f"(assert {zero if isinstance(value, float) and not value else equal})"))
        assert solver.check(), seed
        if machine.fault:
            return


@pytest.mark.parametrize("exact", [False, True])
def test_every_real_scan_of_a_random_program_is_a_step_of_the_model(exact):
    for seed in range(8):
        check_scans(seed, exact)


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
