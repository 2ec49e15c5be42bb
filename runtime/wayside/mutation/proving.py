"""The two questions for the prover: does a change violate a rule, and can it alter an output at all?"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

import z3

from wayside.engine.build import CompiledLogic, check_logic, with_monitors
from wayside.engine.image import Monitor
from wayside.host.collector import collector_paused
from wayside.lang import ir
from wayside.lang.ir import Ref
from wayside.lang.types import BOOL
from wayside.mutation.difference import ProgramChange, difference, watching
from wayside.mutation.flow import DataFlow, outputs_of
from wayside.mutation.product import ProductProgram, side_by_side
from wayside.proof.runs import Run, RunPlayer
from wayside.proof.search import Question, Search
from wayside.proof.solver import Deadline
from wayside.proof.system import System
from wayside.proof.terms import Term
from wayside.site import Site

# Otherwise z3 takes Ctrl-C for itself, also in a worker that ignores it.
z3.set_param("ctrl_c", False)

_EQUIVALENCE_SECONDS = 2.0
_MOST_KEPT_APART = 150


class _RunFound(Exception):
    pass


class _FirstRun(RunPlayer):
    """Ends the search at the first run that is confirmed. Nobody reads that run, so it is not shortened."""

    def cut(self, run: Run, deadline: Deadline) -> Run | None:
        if (found := super().cut(run, deadline)) and self.confirms(found):
            raise _RunFound
        return None


def violated_rule(site: Site, logic: CompiledLogic, names: Iterable[str], seconds: float) -> str | None:
    """The first of these rules that a real run of the logic breaks. An undecided rule is passed over."""
    monitors = {monitor.name: monitor for monitor in logic.rules}
    wanted = [monitors[name] for name in names if name in monitors]
    if not wanted:
        return None
    search = Search(site, logic)
    # Most rules are proved at once. The search for a run is dearer, so it waits until those are set aside.
    doubtful = [rule for rule in wanted if not search.never(_is_broken(rule), Deadline(seconds / 20))]
    for rule in doubtful:
        try:
            search.decide(_is_broken(rule), _FirstRun(logic.image, site.period, rule), Deadline(seconds))
        except _RunFound:
            return rule.name
    return None


def alters_no_output(site: Site, changed: Site) -> bool:
    """True only if that is proved, for any inputs and any gaps between scans."""
    bare = replace(site, rules=(), plant=())
    old, new = (check_logic(it)[0] for it in (bare, replace(bare, logic=changed.logic)))
    if (change := difference(old, new)) is None:
        return False
    reached = DataFlow(old).reached_from(change.written)
    return any(_never_differs(bare, it) for it in _products(old, new, change, reached, outputs_of(site, old)))


def _products(
    old: ir.Program, new: ir.Program, change: ProgramChange, reached: frozenset[int], outputs: frozenset[int]
) -> Iterator[ProductProgram]:
    """Programs that show a difference if there is one, the quickest to decide first."""
    if change.can_be_watched:
        watched = watching(old, {"the change acts": change})
        yield ProductProgram(watched, (), len(old.variables), may_fault=False)
    for apart in (False, True) if len(reached) <= _MOST_KEPT_APART else (False,):
        if product := side_by_side(old, new, change, reached, outputs, apart):
            yield product


def _never_differs(site: Site, product: ProductProgram) -> bool:
    def question(system: System) -> tuple[Term, Term]:
        terms = system.terms
        if product.pairs:
            # Where both programs work out the very same formula, the solver need not hear of it.
            unlike = (it for a, b, it in product.pairs if system.after_scan(a) is not system.after_scan(b))
            differs = terms.or_(*map(system.after_scan, unlike))
        else:
            differs = system.after_scan(Ref(product.differs, BOOL))
        return terms.or_(differs, system.faults if product.may_fault else terms.false), terms.true

    with collector_paused():
        logic = with_monitors(site, product.program)
    # To the player of runs, a difference is a broken rule whose claim is the last variable, always FALSE.
    rule = Monitor("differs", product.differs, logic.image.any_broken, ())
    image = replace(logic.image, monitors=(rule,), any_broken=product.differs)
    search, player = Search(site, logic), _FirstRun(image, site.period, rule)
    try:
        return search.decide(question, player, Deadline(_EQUIVALENCE_SECONDS), thorough=False).never
    except _RunFound:
        return False


def _is_broken(rule: Monitor) -> Question:
    def question(system: System) -> tuple[Term, Term]:
        def after(slot: int) -> Term:
            return system.after_scan(Ref(slot, BOOL))

        terms = system.terms
        premise = terms.true if rule.premise is None else after(rule.premise)
        return terms.and_(premise, terms.not_(after(rule.claim))), terms.and_(*map(after, rule.assumptions))

    return question
