"""A verdict for each rule of a site."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from wayside.engine.build import CompiledLogic
from wayside.engine.image import Monitor
from wayside.host.collector import collector_paused
from wayside.lang import ir
from wayside.lang.ir import Assign, Expr, Op, Ref
from wayside.lang.operations import apply
from wayside.lang.types import BOOL, TIME, Kind
from wayside.lang.values import format_value
from wayside.proof.loops.ranges import find_ranges, has_loops
from wayside.proof.runs import Run, RunPlayer
from wayside.proof.search import Question, Search, SearchResult
from wayside.proof.solver import Deadline
from wayside.proof.system import System
from wayside.proof.terms import Term
from wayside.site import Rule, Site
from wayside.text.diagnostics import first_few

PROVED, VIOLATED, UNDECIDED = "proved", "violated", "undecided"

_NO_FAULT = "the logic does not fault"
_MOST_NAMED = 5


@dataclass(frozen=True)
class Verdict:
    rule: Rule
    result: str
    assumptions: tuple[str, ...] = ()
    reason: str = ""
    warnings: tuple[str, ...] = ()
    counterexample: Run | None = None
    seconds: float = 0.0


class Prover:
    """`timeout` is the seconds that each rule may take."""

    def __init__(self, site: Site, logic: CompiledLogic, timeout: float) -> None:
        self.site, self.logic, self._timeout = site, logic, timeout
        self._search = Search(site, logic)
        self._monitors = {monitor.name: monitor for monitor in logic.rules}
        self._probes = {s.target.slot: s.value for s in logic.program.body if isinstance(s, Assign)}

    def player(self, rule: Rule | None) -> RunPlayer:
        image = self.logic.image
        limits = {
            image.slots[name]: (
                int(TIME.low if it.min is None else it.min),
                int(TIME.high if it.max is None else it.max),
            )
            for name, it in self.site.io_map.commands.items()
            if it.type.kind is Kind.TIME
        }
        return RunPlayer(image, self.site.period, self._monitors[rule.name] if rule else None, limits)

    @cached_property
    def fault(self) -> SearchResult:
        """Whether the logic can fault at all."""
        program = self.logic.program
        if has_loops(program.body):
            with collector_paused():
                if find_ranges(self.site, program, Deadline(self._timeout / 2)):
                    return SearchResult(never=True)
        thorough = not all(rule.assume_no_fault for rule in self.site.rules)
        deadline = Deadline(self._timeout if thorough else self._timeout / 6)
        return self._search.decide(lambda s: (s.faults, s.terms.true), self.player(None), deadline, thorough)

    def verdict(self, rule: Rule) -> Verdict:
        monitor = self._monitors[rule.name]
        _ = self.fault  # not counted in the first rule's time
        started, deadline = time.monotonic(), Deadline(self._timeout)
        premises = [] if monitor.premise is None else [Ref(monitor.premise, BOOL)]
        broken = apply("and", BOOL, *premises, apply("not", BOOL, Ref(monitor.claim, BOOL)))
        answer = self._search.decide(_can_hold(broken, monitor), self.player(rule), deadline)
        verdict = Verdict(
            rule, UNDECIDED, tuple(" ".join(a.text.split()) for a in rule.assume), answer.reason
        )
        if answer.run:
            *_, plc = self.player(rule).through_controller(answer.run)
            error = plc.rule_errors.get(rule.name)
            reason = f"it cannot be evaluated: {error}" if error else ""
            verdict = replace(verdict, result=VIOLATED, counterexample=answer.run, reason=reason)
        elif answer.never:
            verdict = self._despite_faults(verdict, monitor, answer, deadline)
        if verdict.result == PROVED:
            constants = self._search.constants_needed(_can_hold(broken, monitor), deadline.share(0.5))
            warnings = (*taken_as_constant(self.logic.program, constants), *self._vacuity(monitor, deadline))
            verdict = replace(verdict, warnings=warnings)
        return replace(verdict, seconds=time.monotonic() - started)

    def _despite_faults(
        self, verdict: Verdict, monitor: Monitor, answer: SearchResult, deadline: Deadline
    ) -> Verdict:
        """A fault puts safe values on the outputs, and can leave RETAIN variables half updated."""
        if self.fault.never or (not answer.retained and self._holds_on_safe_outputs(monitor, deadline)):
            return replace(verdict, result=PROVED)
        if verdict.rule.assume_no_fault and not self.fault.run:
            return replace(verdict, result=PROVED, assumptions=(*verdict.assumptions, _NO_FAULT))
        why = "the logic can fault" if self.fault.run else f"a fault is not ruled out ({self.fault.reason})"
        return replace(verdict, reason=f"it holds while the logic runs, but {why}, and a fault may break it")

    def _holds_on_safe_outputs(self, monitor: Monitor, deadline: Deadline) -> bool:
        premises = [] if monitor.premise is None else [self._probes[monitor.premise]]
        broken = apply("and", BOOL, *premises, apply("not", BOOL, self._probes[monitor.claim]))
        return self._search.never(lambda s: (s.in_fault(broken), s.terms.true), deadline)

    def _vacuity(self, monitor: Monitor, deadline: Deadline) -> Iterator[str]:
        def never(condition: Expr) -> bool:
            share = Deadline(min(self._timeout / 30, deadline.left))
            return self._search.never(_can_hold(condition, monitor), share)

        if monitor.assumptions and never(ir.Const(True, BOOL)):
            yield "its assumptions can never hold, so it says nothing"
        elif monitor.premise is not None and never(Ref(monitor.premise, BOOL)):
            yield "it holds only because its condition can never arise"
        elif monitor.premise is None and len(parts := _needed_to_break(self._probes[monitor.claim])) > 1:
            for part in filter(never, parts):
                variables = self.logic.program.variables
                names = sorted({variables[p.slot].name for p in ir.parts(part) if isinstance(p, Ref)} - {""})
                subject = f"its condition on {', '.join(names)}" if names else "a condition in it"
                yield f"it holds only because {subject} can never arise"


def taken_as_constant(program: ir.Program, slots: list[int]) -> Iterator[str]:
    variables = [program.variables[slot] for slot in slots]
    for it in variables[:_MOST_NAMED]:
        value = format_value(it.type, it.initial)
        yield f"nothing assigns `{it.name}`, so the proof takes it as always {value}"
    if rest := [f"`{it.name}`" for it in variables[_MOST_NAMED:]]:
        yield f"it also takes these as constant: {first_few(rest, 20)}"


def _can_hold(condition: Expr, monitor: Monitor) -> Question:
    def question(system: System) -> tuple[Term, Term]:
        assumed = [system.after_scan(Ref(slot, BOOL)) for slot in monitor.assumptions]
        return system.after_scan(condition), system.terms.and_(*assumed)

    return question


def _needed_to_break(claim: Expr) -> list[Expr]:
    """The conditions that must come together to make `claim` false: a and b, for `NOT (a AND b)`."""
    if isinstance(claim, Op) and claim.op == "or":
        return [part for arg in claim.args for part in _needed_to_break(arg)]
    negation = apply("not", BOOL, claim)
    return list(negation.args) if isinstance(negation, Op) and negation.op == "and" else [negation]
