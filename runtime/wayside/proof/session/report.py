"""Proves a site's rules and reports them, as `wayside prove` does."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from wayside.host.cache import cache_folder
from wayside.proof.session.cache import ProofCache
from wayside.proof.session.one_rule import RuleProver
from wayside.proof.verdicts import PROVED, UNDECIDED, VIOLATED
from wayside.proof.world.outcome import Counterexample, RuleOutcome
from wayside.sim.pool import Pool
from wayside.site import Rule, Site
from wayside.site.saving import save
from wayside.text.diagnostics import InputError, nearest, printable

LEFT_OUT = "left out"
_WHY_LEFT_OUT = "it names what the logic lacks, and the plant is faulty"
_LOGIC_FAULT = "logic-fault"


class SiteProof:
    """Counterexamples go into the folder `out`, if that is given. It is made only if there is one.

    With no number of `jobs`, there is one a core.
    """

    def __init__(
        self,
        site: Site,
        names: Sequence[str],
        timeout: float,
        out: Path | None,
        jobs: int | None = None,
        use_cache: bool = True,
    ) -> None:
        self._site, self._out, self._jobs = site, out, jobs or len(os.sched_getaffinity(0))
        self._cache = ProofCache(site, timeout, cache_folder("proofs") if use_cache else None)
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

    @property
    def cached(self) -> int:
        return sum(outcome.cached for outcome in self._found)

    def prove(self) -> Iterator[str]:
        """Does the work, and gives each line of the report as soon as it is known."""
        if faulty := self._prover.logic.faulty_plant:
            yield printable(f"warning: {faulty.span}: {faulty.message}")
        if self._cache.cannot_fault:
            self._prover.take_as_faultless()
        elif self._prover.cannot_fault:
            self._cache.keep_cannot_fault()
        self._fault = self._prover.fault()
        if self._fault:
            yield f"warning: the logic can fault, at {self._fault[0]}"
            yield from _indented([*self._fault[1].lines, *self._saved(_LOGIC_FAULT, self._fault[1])])
        for rule, outcome in zip(self._rules, self._outcomes(), strict=True):
            self._found.append(outcome)
            yield f"{outcome.result:<9}  {rule.name}"
            yield from _indented(self._details(rule, outcome))
        for name in self.left_out:
            yield f"{LEFT_OUT:<9}  {name}"
            yield from _indented([_WHY_LEFT_OUT])
        counts = [f"{self.counts[result]} {result}" for result in (PROVED, VIOLATED, UNDECIDED)]
        yield ", ".join(counts + [f"{len(self.left_out)} {LEFT_OUT}"] * bool(self.left_out))

    def _outcomes(self) -> Iterator[RuleOutcome]:
        """In the order of the rules."""
        rules = self._rules
        known: dict[int, RuleOutcome | None] = {
            number: found for number, rule in enumerate(rules) if (found := self._cache.outcome(rule))
        }
        new = [number for number in range(len(rules)) if number not in known]
        self._prover.prepare([rules[number] for number in new], self._jobs)
        with Pool(self._attempt, min(self._jobs, len(new))) as pool:
            answers = pool.answers(new)
            for number, rule in enumerate(rules):
                while number not in known:
                    done, outcome = next(answers)
                    known[done] = outcome
                    if outcome:
                        self._cache.keep(rules[done], outcome)
                # A mistake in the site that only this rule meets is met again here, to be reported.
                yield known[number] or self._prover.outcome(rule)
        self._cache.prune()

    def _attempt(self, number: int) -> tuple[int, RuleOutcome | None]:
        try:
            return number, self._prover.outcome(self._rules[number])
        except InputError:
            return number, None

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
                "cached": outcome.cached,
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
        return {"scans": example.scans, "writers": example.writers, "scenario": str(self._path(name))}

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
