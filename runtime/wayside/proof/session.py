"""Proves a site's rules and reports them, as `wayside prove` does."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from wayside.engine.build import compile_site
from wayside.proof.counterexample import counterexample
from wayside.proof.solver import Deadline
from wayside.proof.verdicts import PROVED, UNDECIDED, VIOLATED, Prover
from wayside.proof.world.closed_loop import PLANT_ASSUMPTIONS, PlantProver
from wayside.proof.world.field_prover import FieldProver
from wayside.proof.world.outcome import Counterexample, RuleOutcome
from wayside.proof.world.scenarios import failure_in
from wayside.registry import for_railway
from wayside.sim.suite import load_suite
from wayside.site import Rule, Site
from wayside.site.rules import FieldRule
from wayside.site.saving import save
from wayside.text.diagnostics import InputError, nearest, printable

LEFT_OUT = "left out"
_WHY_LEFT_OUT = "it names what the logic lacks, and the plant is faulty"
_LOGIC_FAULT = "logic-fault"


class RuleProver:
    """Decides any one rule of a site. It writes nothing, and keeps what several rules can share."""

    def __init__(self, site: Site, timeout: float) -> None:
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
        fault, started = self._prover.fault, time.monotonic()
        found = self._field_prover.outcome(rule, Deadline(self._timeout))
        if found.result == PROVED and not fault.never:
            if rule.assume_no_fault and not fault.run:
                found = replace(found, assumptions=(*found.assumptions, "the logic does not fault"))
            else:
                why = "the logic can fault" if fault.run else f"a fault is not ruled out ({fault.reason})"
                reason = f"it holds while the logic runs, but {why}, and a fault may break it"
                found = replace(found, result=UNDECIDED, reason=reason, covered=())
        return replace(found, seconds=time.monotonic() - started)


def _outcome(prover: Prover, rule: Rule, with_plant: bool = False) -> RuleOutcome:
    verdict, example = prover.verdict(rule), None
    if run := verdict.counterexample:
        description = f"Breaks the rule {rule.name}."
        example = counterexample(prover.logic, prover.player(rule), run, description, with_plant)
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


class SiteProof:
    """Counterexamples go into the folder `out`, if that is given. It is made only if there is one."""

    def __init__(self, site: Site, names: Sequence[str], timeout: float, out: Path | None) -> None:
        self._site, self._out = site, out
        self._prover = RuleProver(site, timeout)
        chosen, logic = _chosen(site, names), self._prover.logic
        #: The rules that name the plant's variables.
        self.plant_rules = [rule.name for rule in chosen if rule in logic.left_out]
        #: Those are left out if the plant is faulty.
        self.left_out = self.plant_rules if logic.faulty_plant else []
        if names and self.left_out and logic.faulty_plant:
            raise InputError([replace(logic.faulty_plant, severity="error")])
        self._rules = [rule for rule in chosen if rule.name not in self.left_out]
        self._found: list[RuleOutcome] = []
        self._fault: tuple[str, Counterexample] | None = None

    @property
    def counts(self) -> Counter[str]:
        return Counter(outcome.result for outcome in self._found)

    def prove(self) -> Iterator[str]:
        """Does the work, and gives each line of the report as soon as it is known."""
        if faulty := self._prover.logic.faulty_plant:
            yield printable(f"warning: {faulty.span}: {faulty.message}")
        self._fault = self._prover.fault()
        if self._fault:
            yield f"warning: the logic can fault, at {self._fault[0]}"
            yield from _indented([*self._fault[1].lines, *self._saved(_LOGIC_FAULT, self._fault[1])])
        for rule, outcome in zip(self._rules, map(self._prover.outcome, self._rules), strict=True):
            self._found.append(outcome)
            yield f"{outcome.result:<9}  {rule.name}"
            yield from _indented(self._details(rule, outcome))
        for name in self.left_out:
            yield f"{LEFT_OUT:<9}  {name}"
            yield from _indented([_WHY_LEFT_OUT])
        counts = [f"{self.counts[result]} {result}" for result in (PROVED, VIOLATED, UNDECIDED)]
        yield ", ".join(counts + [f"{len(self.left_out)} {LEFT_OUT}"] * bool(self.left_out))

    def as_json(self) -> dict[str, Any]:
        rules = [
            {
                "name": outcome.name,
                "verdict": outcome.result,
                "assumptions": outcome.assumptions,
                "covered": outcome.covered,
                "reason": outcome.reason or None,
                "warnings": outcome.warnings,
                "counterexample": outcome.example and self._example_json(outcome.name, outcome.example),
                "seconds": round(outcome.seconds, 3),
            }
            for outcome in self._found
        ]
        fault = self._fault and {
            "message": self._fault[0],
            **self._example_json(_LOGIC_FAULT, self._fault[1]),
        }
        return {
            "site": self._site.name,
            "ok": self.counts[PROVED] == len(rules),
            "rules": rules,
            "left_out": self.left_out,
            "fault": fault,
        }

    def _path(self, name: str) -> Path | None:
        return self._out and self._out / f"{name}.yaml"

    def _example_json(self, name: str, example: Counterexample) -> dict[str, Any]:
        return {"scans": example.scans, "scenario": str(self._path(name))}

    def _saved(self, name: str, example: Counterexample) -> Iterator[str]:
        if path := self._path(name):
            save(path, example.scenario, overwrite=True)
            yield f"saved as {path}"

    def _details(self, rule: Rule, outcome: RuleOutcome) -> Iterator[str]:
        yield from outcome.covered
        yield from (f"assuming {assumption}" for assumption in outcome.assumptions)
        yield from (f"warning: {warning}" for warning in outcome.warnings)
        if outcome.reason:
            yield outcome.reason
        if example := outcome.example:
            yield f"{rule.span}: {example.lines[0]}"
            yield from example.lines[1:]
            yield from self._saved(rule.name, example)


def _chosen(site: Site, names: Sequence[str]) -> list[Rule]:
    rules = {rule.name: rule for rule in (*site.rules, *site.field_rules)}
    if not rules:
        raise InputError.at(
            None, f"{site.name} has no rules to prove", "Write them in rules.yaml, beside site.yaml."
        )
    for name in names:
        if name.lower() not in rules:
            raise InputError.at(None, f"there is no rule `{name}`", nearest(name, rules, "See rules.yaml."))
    return [rules[name] for name in dict.fromkeys(map(str.lower, names))] or list(rules.values())


def _indented(lines: Iterable[str]) -> Iterator[str]:
    return (f"{'':11}{printable(line)}" for line in lines)
