"""z3's own search for an invariant. It is slow on much state, but finds what no predicate foresaw."""

from __future__ import annotations

from collections.abc import Sequence

from wayside.proof.problem import SlicedProblem
from wayside.proof.solver import Deadline, GaveUp, Solver
from wayside.proof.system import Latch
from wayside.proof.terms import BOOL, INT, STEP


def spacer_invariant(problem: SlicedProblem, latches: Sequence[Latch], deadline: Deadline) -> str | None:
    """An invariant over `latches` that excludes the goal, or None if there is none."""
    terms = problem.parts([problem.assumed, *(t for latch in latches for t in (latch.variable, latch.next))])
    if any(term.sort not in (BOOL, INT) for term in terms):
        raise GaveUp
    variables = [term for term in terms if problem.is_free(term)]
    bound = " ".join(f"({term.name} {term.sort})" for term in variables)
    state = " ".join(latch.variable.name for latch in latches)
    facts = " ".join(term.facts.replace("?", term.name) for term in variables)
    later = " ".join(latch.variable.facts.replace("?", latch.next.name) for latch in latches)
    lets = [f"(let (({term.name} {term.body}))" for term in terms if not problem.is_free(term)]
    following = " ".join(latch.next.name for latch in latches)
    step = f"(=> (and (inv {state}) {problem.assumed.name} {facts} {later}) (inv {following}))"
    solver = Solver(deadline, logic="HORN")
    solver.send(
        f"""(declare-fun inv ({" ".join(latch.variable.sort for latch in latches)}) Bool)
        (assert (inv {" ".join(latch.initial.name for latch in latches)}))
        (assert (forall ({bound}) {"".join(lets)}{step}{")" * len(lets)}))
        (assert (forall ({bound}) (=> (and (inv {state}) {latches[0].variable.name}) false)))
        """.replace(STEP, "")
    )
    if not solver.check():
        return None
    # The model reads `((define-fun inv ((x!0 Bool) ...) Bool BODY))`.
    definition = " ".join(solver.send("(get-model)").split())
    body = definition.partition(")) Bool ")[2].rstrip()[:-1].rstrip()[:-1]
    arguments = " ".join(f"(x!{n} {latch.variable.name})" for n, latch in enumerate(latches))
    return f"(let ({arguments}) {body})"
