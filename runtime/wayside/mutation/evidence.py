"""A site's scenarios and rules, and what they make of one change to its logic."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace
from importlib.util import find_spec

from wayside.engine.build import CompiledLogic, compile_site, with_monitors
from wayside.engine.plant import plant_of
from wayside.host.collector import collector_paused
from wayside.mutation.difference import ProgramChange, difference, watching
from wayside.mutation.edits import Edit
from wayside.mutation.flow import FAULT, DataFlow, field_outputs, outputs_of
from wayside.mutation.playing import Overdue, fails, recompiled, time_limit
from wayside.sim.runner import run_case
from wayside.sim.scenario_files import Case, find_scenarios, has_scenarios
from wayside.sim.suite import Suite, load_suite
from wayside.site import Site
from wayside.site.logic import rule_probes
from wayside.text.diagnostics import Diagnostic, InputError

CAUGHT, EQUIVALENT, UNNOTICED = "caught", "equivalent", "unnoticed"

#: A scenario is put aside after this many times as long as it took with the original logic, plus the least.
_SLOWER, _LEAST_SECONDS = 5, 1.0
#: Those that were put aside then share this many seconds.
_LAST_CHANCE = 60.0


@dataclass(frozen=True)
class Hearing:
    """What to try on an edit, in order: scenarios, each with its usual seconds, and rules."""

    edit: Edit
    scenarios: tuple[tuple[str, float], ...]
    rules: tuple[str, ...] = ()


@dataclass(frozen=True)
class Survivor:
    """An edit that has `passed` some scenarios. `change` is None if it is not known what it can affect."""

    edit: Edit
    passed: frozenset[str]
    change: ProgramChange | None
    reached: frozenset[int]


@dataclass(frozen=True)
class Judgement:
    """`scenario` or `rule` is the first that noticed. `unfinished` are the scenarios that ran out of time."""

    edit: Edit
    result: str
    scenario: str | None = None
    rule: str | None = None
    unfinished: tuple[str, ...] = ()


class Evidence:
    """Raises InputError if the site or a scenario has a mistake.

    A rule's proof may take `rule_seconds`. For each change, the field rules share that time.
    """

    def __init__(self, site: Site, rule_seconds: float) -> None:
        site = site.in_python()
        self.site, self._rule_seconds = site, rule_seconds
        self.can_prove = find_spec("z3") is not None
        self.suite = load_suite(site, find_scenarios(site) if has_scenarios(site) else ())
        self.cases: dict[str, Case] = {}
        for case in self.suite.cases:
            taken = case.name in self.cases
            self.cases[f"{case.name} ({len(self.cases)})" if taken else case.name] = case
        self._program = self.suite.program or compile_site(site).program
        self._outputs = outputs_of(site, self._program)
        self._flow = DataFlow(self._program)

    def rehearse(self, name: str) -> tuple[str, float, Diagnostic | None]:
        """Plays a scenario against the original logic. Gives its seconds, and its first failure."""
        started = time.process_time()
        failures = run_case(self.suite, self.cases[name]).failures
        problem = next((Diagnostic(it.span, f"{name} fails: {it.message}") for it in failures), None)
        return name, time.process_time() - started, problem

    def already_violated(self, names: tuple[str, ...]) -> str | None:
        return self._violated(self.site, compile_site(self.site), names)

    def first_look(self, hearing: Hearing) -> Judgement | Survivor | None:
        """Plays the hearing's scenarios. Gives None if the edit does not compile."""
        edit = hearing.edit
        try:
            suite, logic = recompiled(self.suite, edit.applied_to(self.site))
        except InputError:
            return None
        with collector_paused():
            change = difference(self._program, logic.program)
            reached = self._flow.reached_from(change.written if change else ())
        if change and not reached & {FAULT, *self._outputs}:
            return Judgement(edit, EQUIVALENT)
        noticed, slow = self._play(suite, _limits(hearing))
        if noticed:
            return Judgement(edit, CAUGHT, scenario=noticed)
        return Survivor(edit, frozenset(name for name, _ in hearing.scenarios) - set(slow), change, reached)

    def rules_reached(self, survivor: Survivor) -> list[str]:
        """The rules whose verdicts the change can alter."""
        untouched = {
            rule.name
            for rule in self.suite.image.monitors
            if survivor.change and not survivor.reached & {rule.premise, rule.claim, *rule.assumptions}
        }
        return [rule.name for rule in self.site.rules if rule.name not in untouched]

    def field_rules_reached(self, survivor: Survivor) -> tuple[list[str], list[str]]:
        """Those whose claims the change reaches within the logic, and those that it may through the field."""
        probes = self.suite.image.probes
        within: list[str] = []
        others: list[str] = []
        for rule in self.site.field_rules:
            slots = {probes[probe.name] for probe in rule_probes(rule)}
            (others if survivor.change and not survivor.reached & slots else within).append(rule.name)
        return within, others if survivor.reached & field_outputs(self.site, self._program) else []

    def watching_for(self, changes: dict[str, ProgramChange]) -> Suite | None:
        """The suite with a flag for each change, as from `watching`. None if the site cannot have those."""
        if plant_of(self.suite.image):
            return None
        try:
            with collector_paused():
                logic = with_monitors(self.site, watching(self._program, changes))
        except InputError:
            return None
        return replace(self.suite, image=logic.image)

    def judge(self, hearing: Hearing) -> Judgement:
        edit = hearing.edit
        site = edit.applied_to(self.site)
        suite, logic = recompiled(self.suite, site)
        noticed, slow = self._play(suite, _limits(hearing))
        if slow and not noticed:
            noticed, slow = self._play(suite, [(name, _LAST_CHANCE / len(slow)) for name in slow])
        if noticed:
            return Judgement(edit, CAUGHT, scenario=noticed)
        if self.can_prove:
            from wayside.mutation.proving import alters_no_output

            if alters_no_output(self.site, site):
                return Judgement(edit, EQUIVALENT)
            logic = compile_site(site) if site.plant else logic
            if rule := self._violated(site, logic, hearing.rules):
                return Judgement(edit, CAUGHT, rule=rule)
        return Judgement(edit, UNNOTICED, unfinished=tuple(sorted(slow)))

    def _violated(self, site: Site, logic: CompiledLogic, names: tuple[str, ...]) -> str | None:
        """The first that is violated. Rules about the logic alone are the cheapest, so they come first."""
        from wayside.mutation.proving import violated_rule
        from wayside.mutation.world import violated_field_rule, violated_plant_rule

        seconds, of_plant = self._rule_seconds, {rule.name for rule in logic.left_out}
        return (
            violated_rule(site, logic, names, seconds)
            or violated_plant_rule(site, [name for name in names if name in of_plant], seconds)
            or violated_field_rule(site, names, seconds, None if site is self.site else self.suite)
        )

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


def _limits(hearing: Hearing) -> list[tuple[str, float]]:
    return [(name, _LEAST_SECONDS + _SLOWER * usual) for name, usual in hearing.scenarios]
