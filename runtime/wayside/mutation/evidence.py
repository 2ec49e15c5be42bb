"""A site's scenarios and rules, and what they make of one change to its logic."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace
from importlib.util import find_spec

from wayside.engine.build import check_logic, collector_paused, compile_site, with_monitors
from wayside.lang import ir
from wayside.mutation.difference import ProgramChange, begins_with, difference, watching
from wayside.mutation.edits import Edit
from wayside.mutation.flow import FAULT, DataFlow, outputs_of
from wayside.mutation.playing import Overdue, fails, recompiled, time_limit
from wayside.sim.runner import run_case
from wayside.sim.scenario_files import Case, find_scenarios, has_scenarios
from wayside.sim.suite import Suite, load_suite
from wayside.site import Site
from wayside.text.diagnostics import Diagnostic, InputError

CAUGHT, EQUIVALENT, UNNOTICED = "caught", "equivalent", "unnoticed"

#: A scenario is put aside after this many times as long as it took with the original logic, plus the least.
_SLOWER, _LEAST_SECONDS = 5, 1.0
#: Those that were put aside then share this many seconds.
_LAST_CHANCE = 60.0


@dataclass(frozen=True)
class Mutant:
    """An edit that compiles. `change` is None if it is not known what the edit can affect."""

    edit: Edit
    change: ProgramChange | None
    reached: frozenset[int]


@dataclass(frozen=True)
class Hearing:
    """What to try on a mutant, in order: scenarios, each with its usual seconds, and rules."""

    mutant: Mutant
    scenarios: tuple[tuple[str, float], ...]
    rules: tuple[str, ...]


@dataclass(frozen=True)
class Judgement:
    """`scenario` or `rule` is the first that noticed. `unfinished` are the scenarios that ran out of time."""

    edit: Edit
    result: str
    scenario: str | None = None
    rule: str | None = None
    unfinished: tuple[str, ...] = ()


class Evidence:
    """Raises InputError if the site or a scenario has a mistake. A rule's proof may take `rule_seconds`."""

    def __init__(self, site: Site, rule_seconds: float) -> None:
        self.site, self._rule_seconds = site, rule_seconds
        self.can_prove = find_spec("z3") is not None
        self.suite = load_suite(site, find_scenarios(site) if has_scenarios(site) else ())
        self.cases: dict[str, Case] = {}
        for case in self.suite.cases:
            taken = case.name in self.cases
            self.cases[f"{case.name} ({len(self.cases)})" if taken else case.name] = case
        self._bare = replace(site, rules=(), plant=())
        self._program = check_logic(self._bare)[0]
        self._logic = compile_site(site)
        self._outputs = outputs_of(site, self._program)
        # Rules only add to the end of a program, unless it has slow tasks. So one flow serves for both.
        self._knows_rules = begins_with(self._logic.program, self._program)
        self._flow = DataFlow(self._logic.program if self._knows_rules else self._program)

    def rehearse(self, name: str) -> tuple[str, float, Diagnostic | None]:
        """Plays a scenario against the original logic. Gives its seconds, and its first failure."""
        started = time.process_time()
        failures = run_case(self.suite, self.cases[name]).failures
        problem = next((Diagnostic(it.span, f"{name} fails: {it.message}") for it in failures), None)
        return name, time.process_time() - started, problem

    def already_violated(self, names: tuple[str, ...]) -> str | None:
        from wayside.mutation.proving import violated_rule

        return violated_rule(self.site, self._logic, names, self._rule_seconds)

    def mutant(self, edit: Edit) -> tuple[Edit, Mutant | None]:
        """There is none if the edit does not compile."""
        try:
            program = self._changed(edit)
        except InputError:
            return edit, None
        with collector_paused():
            change = difference(self._program, program)
            return edit, Mutant(edit, change, self._flow.reached_from(change.written if change else ()))

    def reaches_no_output(self, mutant: Mutant) -> bool:
        return mutant.change is not None and not mutant.reached & {FAULT, *self._outputs}

    def rules_reached(self, mutant: Mutant) -> list[str]:
        """The rules whose verdicts the change can alter."""
        if not self.can_prove:
            return []
        unsure = mutant.change is None or not self._knows_rules
        return [
            rule.name
            for rule in self._logic.rules
            if unsure or mutant.reached & {rule.premise, rule.claim, *rule.assumptions}
        ]

    def watching_for(self, changes: dict[str, ProgramChange]) -> Suite | None:
        """The suite with a flag for each change, as from `watching`. None if the site cannot have those."""
        program = self.suite.program
        if self.site.plant or program is None or not begins_with(program, self._program):
            return None
        try:
            with collector_paused():
                return replace(self.suite, image=with_monitors(self.site, watching(program, changes)).image)
        except InputError:
            return None

    def judge(self, hearing: Hearing) -> Judgement:
        edit = hearing.mutant.edit
        site = edit.applied_to(self.site)
        suite, logic = recompiled(self.suite, site)
        limits = [(name, _LEAST_SECONDS + _SLOWER * usual) for name, usual in hearing.scenarios]
        noticed, slow = self._play(suite, limits)
        if slow and not noticed:
            noticed, slow = self._play(suite, [(name, _LAST_CHANCE / len(slow)) for name in slow])
        if noticed:
            return Judgement(edit, CAUGHT, scenario=noticed)
        if self.can_prove:
            from wayside.mutation.proving import violated_rule

            if self._alters_no_output(hearing.mutant):
                return Judgement(edit, EQUIVALENT)
            logic = compile_site(site) if site.plant else logic
            if rule := violated_rule(site, logic, hearing.rules, self._rule_seconds):
                return Judgement(edit, CAUGHT, rule=rule)
        return Judgement(edit, UNNOTICED, unfinished=tuple(sorted(slow)))

    def _changed(self, edit: Edit) -> ir.Program:
        return check_logic(edit.applied_to(self._bare))[0]

    def _play(self, suite: Suite, limits: list[tuple[str, float]]) -> tuple[str | None, list[str]]:
        """The first scenario that fails, and those before it that ran out of time."""
        slow: list[str] = []
        for name, seconds in limits:
            try:
                with time_limit(seconds):
                    if fails(suite, self.cases[name].scenario):
                        return name, slow
            except Overdue:
                slow.append(name)
        return None, slow

    def _alters_no_output(self, mutant: Mutant) -> bool:
        from wayside.mutation.proving import alters_no_output

        if mutant.change is None:
            return False
        old, new = self._program, self._changed(mutant.edit)
        reached = frozenset(slot for slot in mutant.reached if slot < len(old.variables))
        return alters_no_output(self._bare, old, new, mutant.change, reached, self._outputs)
