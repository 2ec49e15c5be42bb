"""Draws a sample of changes, and finds out which of them the site's scenarios and rules notice.

There are four stages, each shared among the processes:

1. The original logic must pass its scenarios and violate no rule.
2. Changes are drawn until enough compile. Each meets the few scenarios that are likeliest to notice it,
   which settles most.
3. The scenarios run once more on the original, which now notes where each surviving change would have acted.
4. Each survivor meets the scenarios in which it acts, and then the prover, until one of them notices.
"""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from random import Random
from typing import TypeVar

from wayside.mutation.edits import Edit, possible_edits
from wayside.mutation.evidence import Evidence, Hearing, Judgement, Survivor
from wayside.mutation.ranking import Ranking
from wayside.sim.pool import Pool
from wayside.sim.progress import showing_progress
from wayside.sim.runner import run_case
from wayside.site import Rule, Site
from wayside.text.diagnostics import InputError

Task = TypeVar("Task")
Answer = TypeVar("Answer")

#: The share of the scenarios' whole time that a first look at a change may take.
_FIRST_LOOK = 0.12
_OBJECTS_BEFORE_COLLECTING = 500_000
_MEND_FIRST = "Mend that first: what already fails cannot show that it notices a change."


@dataclass(frozen=True)
class MutationResult:
    """`judgements` are in the order of the files. `possible` counts every edit, even if it cannot compile."""

    seed: int
    possible: int
    not_compiled: int
    judgements: tuple[Judgement, ...]
    warnings: tuple[str, ...]

    def those(self, result: str) -> list[Judgement]:
        return [it for it in self.judgements if it.result == result]


class MutationSurvey:
    """Raises InputError if the site has a mistake, fails a scenario or violates a rule as it stands."""

    def __init__(self, site: Site, jobs: int, rule_seconds: float) -> None:
        self._site, self._jobs = site, jobs
        self._evidence = Evidence(site, rule_seconds)
        self._seconds = self._rehearse()
        texts = {name: case.scenario.span_of().source.text for name, case in self._evidence.cases.items()}
        self._scenarios = Ranking(site, texts, {name: 0.01 + it for name, it in self._seconds.items()})
        self._rules = Ranking(site, _claims(site.rules), {})
        # These share a time, so their order can decide a result. It must not depend on what was learnt.
        self._field_rules = Ranking(site, _claims(site.field_rules), {})

    def run(self, sample: int, seed: int) -> MutationResult:
        edits = possible_edits(self._site)
        Random(seed).shuffle(edits)
        judgements, not_compiled = self.judge(edits, sample)
        judgements.sort(key=lambda it: _place(it.edit))
        return MutationResult(seed, len(edits), not_compiled, tuple(judgements), tuple(self._warnings()))

    def judge(self, edits: Sequence[Edit], sample: int) -> tuple[list[Judgement], int]:
        """Judges the first `sample` of the edits that compile. Also gives how many did not compile."""
        judged: list[Judgement] = []
        survivors: list[Survivor] = []
        tried = 0
        while batch := edits[tried : tried + sample - len(judged) - len(survivors)]:
            tried += len(batch)
            hearings = map(self._first_hearing, batch)
            for found in self._shared("Trying", "changes", self._evidence.first_look, hearings, len(batch)):
                if isinstance(found, Judgement):
                    judged.append(self._learnt(found))
                elif found:
                    survivors.append(found)
        hearings = map(partial(self._last_hearing, self._idle_in_scenarios(survivors)), survivors)
        rest = self._shared("Trying the survivors", "changes", self._evidence.judge, hearings, len(survivors))
        judged += map(self._learnt, rest)
        return judged, tried - len(judged)

    def _first_hearing(self, edit: Edit) -> Hearing:
        timed = self._timed(self._seconds, edit)
        allowed, spent = _FIRST_LOOK * sum(self._seconds.values()), accumulate(it for _, it in timed)
        return Hearing(edit, timed[: 1 + sum(seconds < allowed for seconds in spent)])

    def _last_hearing(self, idle: dict[str, set[Edit]], survivor: Survivor) -> Hearing:
        edit = survivor.edit
        left = (name for name in self._seconds if name not in survivor.passed and edit not in idle[name])
        rules = self._rules.best_first(self._evidence.rules_reached(survivor), edit)
        for names in self._evidence.field_rules_reached(survivor):
            rules += self._field_rules.best_first(names, edit)
        return Hearing(edit, self._timed(left, edit), rules)

    def _timed(self, names: Iterable[str], edit: Edit) -> tuple[tuple[str, float], ...]:
        return tuple((name, self._seconds[name]) for name in self._scenarios.best_first(names, edit))

    def _learnt(self, judgement: Judgement) -> Judgement:
        if judgement.scenario:
            self._scenarios.learn(judgement.scenario, judgement.edit)
        elif judgement.rule and any(rule.name == judgement.rule for rule in self._site.rules):
            self._rules.learn(judgement.rule, judgement.edit)
        return judgement

    def _rehearse(self) -> dict[str, float]:
        """Gives the seconds that each scenario takes."""
        evidence = self._evidence
        rules = {rule.name: rule for rule in (*self._site.rules, *self._site.field_rules)}
        cases = list(evidence.cases)
        played = list(self._shared("Checking the site", "scenarios", evidence.rehearse, cases, len(cases)))
        played.sort(key=lambda it: cases.index(it[0]))
        if problems := [problem for _, _, problem in played if problem]:
            raise InputError.at(problems[0].span, f"with no change made, {problems[0].message}", _MEND_FIRST)
        names = tuple(rules) if evidence.can_prove else ()
        shares = [names[n :: self._jobs] for n in range(min(self._jobs, len(names)))]
        found = self._shared(
            "Checking the site", "sets of rules", evidence.already_violated, shares, len(shares)
        )
        if violated := sorted(filter(None, found), key=names.index):
            message = f"with no change made, the rule {violated[0]} is violated"
            hint = f"`wayside prove` shows how. {_MEND_FIRST}"
            raise InputError.at(rules[violated[0]].span, message, hint)
        return {name: seconds for name, seconds, _ in played}

    def _idle_in_scenarios(self, survivors: Sequence[Survivor]) -> dict[str, set[Edit]]:
        """For each scenario, the changes that never act in it."""
        evidence = self._evidence
        flags = {
            f"change {n}": it for n, it in enumerate(survivors) if it.change and it.change.can_be_watched
        }
        changes = {flag: it.change for flag, it in flags.items() if it.change}
        if not (changes and evidence.cases and (suite := evidence.watching_for(changes))):
            return {name: set() for name in evidence.cases}

        def idle_in(name: str) -> tuple[str, set[str]]:
            result = run_case(suite, evidence.cases[name], traced=list(flags))
            acted = {flag for _, flag, value in result.trace if value}
            return name, set() if result.failures else set(flags) - acted

        found = self._shared("Watching", "scenarios", idle_in, evidence.cases, len(evidence.cases))
        return {name: {flags[flag].edit for flag in idle} for name, idle in found}

    def _warnings(self) -> Iterator[str]:
        if not self._evidence.cases:
            has_rules = self._site.rules or self._site.field_rules
            rest = "only its rules can" if has_rules else "with no rules either, nothing can"
            yield f"the site has no scenarios, so {rest} notice a change"
        if not self._evidence.can_prove:
            yield (
                "z3 is not installed, so rules were judged only in scenarios, and fewer changes were proved "
                "to alter no output. Install the `prove` extra."
            )

    def _shared(
        self, stage: str, things: str, work: Callable[[Task], Answer], tasks: Iterable[Task], count: int
    ) -> Iterator[Answer]:
        with (
            _rare_collections(),
            Pool(work, min(self._jobs, count)) as pool,
            showing_progress(things) as progress,
        ):
            progress(stage, 0, count)
            for done, answer in enumerate(pool.answers(tasks), 1):
                progress(stage, done, count)
                yield answer


@contextmanager
def _rare_collections() -> Iterator[None]:
    """Otherwise a third of the time goes on looking through compiled sites for garbage."""
    usual = gc.get_threshold()
    gc.freeze()
    gc.set_threshold(_OBJECTS_BEFORE_COLLECTING)
    try:
        yield
    finally:
        gc.set_threshold(*usual)
        gc.unfreeze()


def _claims(rules: Iterable[Rule]) -> dict[str, str]:
    return {it.name: f"{it.name} {it.premise and it.premise.text} {it.claim.text}" for it in rules}


def _place(edit: Edit) -> tuple[int, int, str, str]:
    return edit.file, edit.offset, edit.old, edit.new
