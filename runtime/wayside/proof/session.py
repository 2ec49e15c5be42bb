"""Proves a site's rules and reports them, as `wayside prove` does."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from wayside.engine.build import compile_site
from wayside.proof.counterexample import ShownScan, rows_of, scenario, table
from wayside.proof.runs import Run
from wayside.proof.verdicts import PROVED, UNDECIDED, VIOLATED, Prover, Verdict
from wayside.site import Rule, Site
from wayside.site.saving import save
from wayside.text.diagnostics import InputError, nearest, printable
from wayside.text.durations import SECOND

LEFT_OUT = "left out"
_WHY_LEFT_OUT = "it names a variable of the plant, so only `sim` and `hazards` judge it"


@dataclass(frozen=True)
class Example:
    """A run through `Controller`, and the scenario that it is saved as."""

    rows: list[ShownScan]
    path: Path | None

    def lines(self) -> Iterator[str]:
        yield from table(self.rows)
        if self.path:
            yield f"saved as {self.path}"

    def as_json(self) -> dict[str, Any]:
        scans = [
            {
                "time": r.time / SECOND,
                "missed": r.missed / SECOND,
                "restart": r.restart,
                "set": r.sets,
                "values": r.values,
            }
            for r in self.rows
        ]
        return {"scans": scans, "scenario": str(self.path)}


class SiteProof:
    """Counterexamples go into the folder `out`, if that is given. It is made only if there is one."""

    def __init__(self, site: Site, names: Sequence[str], timeout: float, out: Path | None) -> None:
        self._site, self._out = site, out
        self._logic = compile_site(site)
        chosen, left_out = _chosen(site, names), self._logic.left_out
        self._rules = [rule for rule in chosen if rule not in left_out]
        #: The rules that name the plant's variables. A proof knows nothing of the plant.
        self.left_out = [rule.name for rule in chosen if rule in left_out]
        if names and (unprovable := next((rule for rule in chosen if rule in left_out), None)):
            hint = "Try it with `wayside sim` or `wayside hazards`, which run the plant."
            message = f"`{unprovable.name}` cannot be proved, because it names a variable of the plant"
            raise InputError.at(unprovable.span, message, hint)
        own = replace(site, rules=tuple(rule for rule in site.rules if rule not in left_out))
        self._prover = Prover(own, self._logic, timeout)
        self._found: list[tuple[Verdict, Example | None]] = []
        self._fault: tuple[str, Example] | None = None

    @property
    def counts(self) -> Counter[str]:
        return Counter(verdict.result for verdict, _ in self._found)

    def prove(self) -> Iterator[str]:
        """Does the work, and gives each line of the report as soon as it is known."""
        if self._logic.faulty_plant:
            yield printable(f"warning: {self._logic.faulty_plant.span}: {self._logic.faulty_plant.message}")
        if run := self._prover.fault.run:
            *_, plc = self._prover.player(None).through_controller(run)
            self._fault = str(plc.fault), self._example(None, run, f"The logic faults at {plc.fault}.")
            yield f"warning: the logic can fault, at {plc.fault}"
            yield from _indented(self._fault[1].lines())
        for rule in self._rules:
            verdict, example = self._prover.verdict(rule), None
            if verdict.counterexample:
                example = self._example(rule, verdict.counterexample, f"Breaks the rule {rule.name}.")
            self._found.append((verdict, example))
            yield f"{verdict.result:<9}  {rule.name}"
            yield from _indented(_details(verdict, example))
        for name in self.left_out:
            yield f"{LEFT_OUT:<9}  {name}"
            yield from _indented(iter([_WHY_LEFT_OUT]))
        counts = [f"{self.counts[result]} {result}" for result in (PROVED, VIOLATED, UNDECIDED)]
        yield ", ".join(counts + [f"{len(self.left_out)} {LEFT_OUT}"] * bool(self.left_out))

    def as_json(self) -> dict[str, Any]:
        rules = [
            {
                "name": verdict.rule.name,
                "verdict": verdict.result,
                "assumptions": verdict.assumptions,
                "reason": verdict.reason or None,
                "warnings": verdict.warnings,
                "counterexample": example and example.as_json(),
                "seconds": round(verdict.seconds, 3),
            }
            for verdict, example in self._found
        ]
        fault = self._fault and {"message": self._fault[0], **self._fault[1].as_json()}
        return {
            "site": self._site.name,
            "ok": self.counts[PROVED] == len(rules),
            "rules": rules,
            "left_out": self.left_out,
            "fault": fault,
        }

    def _example(self, rule: Rule | None, run: Run, description: str) -> Example:
        rows = rows_of(self._logic, self._prover.player(rule), run)
        if self._out is None:
            return Example(rows, None)
        path = self._out / f"{rule.name if rule else 'logic-fault'}.yaml"
        save(path, scenario(self._logic, rows, self._site.period, description), overwrite=True)
        return Example(rows, path)


def _chosen(site: Site, names: Sequence[str]) -> list[Rule]:
    rules = {rule.name: rule for rule in site.rules}
    if not rules:
        raise InputError.at(
            None, f"{site.name} has no rules to prove", "Write them in rules.yaml, beside site.yaml."
        )
    for name in names:
        if name.lower() not in rules:
            raise InputError.at(None, f"there is no rule `{name}`", nearest(name, rules, "See rules.yaml."))
    return [rules[name] for name in dict.fromkeys(map(str.lower, names))] or list(rules.values())


def _details(verdict: Verdict, example: Example | None) -> Iterator[str]:
    yield from (f"assuming {assumption}" for assumption in verdict.assumptions)
    yield from (f"warning: {warning}" for warning in verdict.warnings)
    if verdict.reason:
        yield verdict.reason
    if example:
        yield f"{verdict.rule.span}: the last of these scans breaks it"
        yield from example.lines()


def _indented(lines: Iterator[str]) -> Iterator[str]:
    return (f"{'':11}{printable(line)}" for line in lines)
