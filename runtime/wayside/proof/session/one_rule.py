"""Takes each rule to the prover that suits it: of the logic, of the plant or of the field."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from wayside.engine.build import compile_site
from wayside.lang.ir import Role
from wayside.proof.counterexample import counterexample, named_by_rule
from wayside.proof.search import SearchResult
from wayside.proof.session.writers import last_writers, with_writers, writers_of
from wayside.proof.solver import Deadline
from wayside.proof.verdicts import PROVED, UNDECIDED, Prover
from wayside.proof.world.closed_loop import PLANT_ASSUMPTIONS, PlantProver
from wayside.proof.world.field_prover import FieldProver
from wayside.proof.world.outcome import Counterexample, RuleOutcome
from wayside.proof.world.scenarios import failure_in
from wayside.registry import for_railway
from wayside.sim.suite import load_suite
from wayside.site import Rule, Site
from wayside.site.logic import judged_probes
from wayside.site.rules import FieldRule


class RuleProver:
    """Decides any one rule of a site. It writes nothing, and keeps what several rules can share."""

    def __init__(self, site: Site, timeout: float) -> None:
        site = site.in_python()
        self._site, self._timeout = site, timeout
        self.logic = compile_site(site)
        own = replace(site, rules=tuple(rule for rule in site.rules if rule not in self.logic.left_out))
        self._prover = Prover(own, self.logic, timeout)

    def fault(self) -> tuple[str, Counterexample] | None:
        """Where the logic can fault, and a run in which it does."""
        if not (run := self._prover.fault.run):
            return None
        player = self._prover.player(None)
        *_, plc = player.through_controller(run)
        return str(plc.fault), counterexample(self.logic, player, run, f"The logic faults at {plc.fault}.")

    @property
    def cannot_fault(self) -> bool:
        return self._prover.fault.never

    def take_as_faultless(self) -> None:
        """For logic of which that was proved before."""
        self._prover.fault = SearchResult(never=True)

    def prepare(self, rules: Sequence[Rule], jobs: int = 1) -> None:
        """Does the work that these rules share. Without this, the first rule that needs it does it."""
        if of_field := [rule for rule in rules if isinstance(rule, FieldRule)]:
            self._field_prover.prepare(of_field, self._timeout, jobs)

    def outcome(self, rule: Rule) -> RuleOutcome:
        """All the work for one rule."""
        if isinstance(rule, FieldRule):
            return self._of_field(rule)
        return self._of_plant(rule) if rule in self.logic.left_out else _outcome(self._prover, rule)

    @cached_property
    def _plant_prover(self) -> PlantProver:
        return PlantProver(replace(self._site, rules=self.logic.left_out), self._timeout)

    @cached_property
    def _field_prover(self) -> FieldProver:
        return for_railway(FieldProver)(self._site)

    def _of_plant(self, rule: Rule) -> RuleOutcome:
        found = _outcome(self._plant_prover, rule, with_plant=True)
        found = replace(found, assumptions=(*PLANT_ASSUMPTIONS, *found.assumptions))
        if found.example and not failure_in(load_suite(self._site, ()), found.example.scenario, rule.name):
            reason = "the prover found a run that breaks it, which the simulator does not repeat"
            return replace(found, result=UNDECIDED, reason=reason, example=None)
        return found

    def _of_field(self, rule: FieldRule) -> RuleOutcome:
        self.prepare([rule])
        fault, started = self._prover.fault, time.monotonic()
        found = self._field_prover.outcome(rule, Deadline(self._timeout))
        if found.result == PROVED and not fault.never:
            if rule.assume_no_fault and not fault.run:
                found = replace(found, assumptions=(*found.assumptions, "the logic does not fault"))
            else:
                why = "the logic can fault" if fault.run else f"a fault is not ruled out ({fault.reason})"
                reason = f"it holds while the logic runs, but {why}, and a fault may break it"
                found = replace(found, result=UNDECIDED, reason=reason, covered=())
        if found.example:
            found = replace(found, example=self._with_writers(found.example, rule))
        return replace(found, seconds=time.monotonic() - started)

    def _with_writers(self, example: Counterexample, rule: FieldRule) -> Counterexample:
        """Only the simulator can play its run, so this names every assignment and not just the last."""
        probes = list(judged_probes(rule))
        program = compile_site(self._site, probes).program
        read = {slot for probe in probes for slot in program.probe_reads.get(probe.name, ())}
        slots = [it for it in sorted(read) if program.variables[it].role not in (Role.HIDDEN, Role.TEMP)]
        return with_writers(example, writers_of(self._site, program, slots))


def _outcome(prover: Prover, rule: Rule, with_plant: bool = False) -> RuleOutcome:
    verdict, example = prover.verdict(rule), None
    if run := verdict.counterexample:
        logic, player = prover.logic, prover.player(rule)
        example = counterexample(logic, player, run, f"Breaks the rule {rule.name}.", with_plant)
        slots = named_by_rule(logic, player)
        example = with_writers(example, last_writers(prover.site, logic.program, slots, player, run))
        example = replace(example, lines=("the last of these scans breaks it", *example.lines))
    return RuleOutcome(
        rule.name,
        verdict.result,
        verdict.assumptions,
        verdict.reason,
        verdict.warnings,
        (),
        example,
        verdict.seconds,
    )
