"""Asks the solver whether some linear formulas can hold together. Questions that are alike are asked once."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from hashlib import sha256

from wayside.proof.solver import Deadline, Solver
from wayside.proof.terms import Term

#: These formulas are mostly branches that are never taken. This keeps the solver out of them.
_TACTIC = "(using-params smt :relevancy 2 :case_split 3 :auto_config false :arith.solver 2)"


def question(claims: Iterable[Term], is_cut: Callable[[Term], bool] = lambda _: False) -> str:
    """The claims in SMT-LIB. A term that is cut stands for any value.

    Names go by the order of use, so that like formulas give the same text.
    """
    names: dict[Term, str] = {}
    declared, bound = list[str](), list[str]()
    roots = list(claims)
    name_of = names.__getitem__
    # The terms that are begun, each with the arguments that it has yet to see named.
    begun: list[tuple[Term | None, Iterator[Term]]] = [(None, iter(roots))]
    while begun:
        for term in begun[-1][1]:
            if term in names:
                continue
            if term.value is not None:
                names[term] = term.head
            elif not term.head or is_cut(term):
                names[term] = name = f"v{len(declared)}"
                declared.append(f"(declare-const {name} {term.sort})")
            else:
                begun.append((term, iter(term.args)))
                break
        else:
            if done := begun.pop()[0]:
                names[done] = name = f"t{len(bound)}"
                bound.append(f"(let (({name} ({done.head} {' '.join(map(name_of, done.args))})))")
    together = " ".join(names[root] for root in roots)
    return f"{''.join(declared)}(assert {''.join(bound)}(and true {together}){')' * len(bound)})"


class StepCheck:
    def __init__(self) -> None:
        self._impossible: dict[bytes, bool] = {}

    def impossible(self, text: str, deadline: Deadline) -> bool:
        """Raises GaveUp when the time is up."""
        if (key := sha256(text.encode()).digest()) not in self._impossible:
            solver = Solver(deadline, logic="QF_LRA", tactic=_TACTIC)
            solver.send(text)
            self._impossible[key] = not solver.check()
        return self._impossible[key]
