"""Plans the search, shares it among the cores, and makes hazards of the trials that failed."""

from __future__ import annotations

import gc
import math
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import takewhile

from wayside.sim.answers import FailureAnswer
from wayside.sim.hazards.accepted import Acceptance, Finding, matches, no_longer_found, read_accepted
from wayside.sim.hazards.baseline import Baseline
from wayside.sim.hazards.events import NOTHING, Likelihood, Mishap
from wayside.sim.hazards.exercises import Exercises
from wayside.sim.hazards.flashers import flashers_only_show, with_steady_flashers
from wayside.sim.hazards.long_scans import acts_alike
from wayside.sim.hazards.reach import Dependencies
from wayside.sim.hazards.results import Hazard, HazardSurvey, TrialCount
from wayside.sim.hazards.shrinking import Attempt, repeated, shrunk
from wayside.sim.hazards.trials import CaseBatch, FailedTrial, Tally, try_batch
from wayside.sim.pool import Pool
from wayside.sim.progress import Progress, showing_progress
from wayside.sim.suite import Suite, load_suite
from wayside.sim.why.failures import FailureExplainer
from wayside.site import Site
from wayside.site.layout import for_layout
from wayside.text.diagnostics import InputError, first_few, nearest

#: The effort of a search, in seconds of one ordinary core. It grows with the square of the number of inputs
#: and commands, from the least for a site with so many, up to the most.
_LEAST_SECONDS, _FEW_TAGS, _MOST_SECONDS = 40, 22, 150
_EVENTS_A_BATCH = 16
#: How long a worker goes on explaining hazards once the time is up.
_SECONDS_OVER_TO_EXPLAIN = 2
#: An explanation is slow at a large site, so only a few of the hazards that one entry accepts get one.
_MANY_INPUTS, _EXPLAINED_FOR_AN_ENTRY = 100, 2
_ASK_SIM = "To explain this one, run its scenario with `wayside sim`."

#: An event's name, its target, and the number of the entry that accepts the effect, or -1.
Cause = tuple[str, str, int]


@dataclass(frozen=True)
class SearchOptions:
    """`only` has patterns of the targets to try, and `during` of a part of the exercises' titles.

    `effort` multiplies the work that the trials may take.
    """

    seconds: float = math.inf
    seed: int = 1
    only: Sequence[str] = ()
    during: Sequence[str] = ()
    effort: float = 1
    jobs: int = 1


class HazardSearch:
    """Making one compiles the site and plans the search. It raises InputError."""

    def __init__(self, site: Site, options: SearchOptions) -> None:
        self._began, self._options = time.monotonic(), options
        self._accepted = read_accepted(site)
        self._real = self._exercises(load_suite(site, []), lamps_flash=True)
        self._explainer, self._overtime = FailureExplainer(self._real.suite), 0.0
        self._quick = self._exercises(load_suite(with_steady_flashers(site), []), lamps_flash=False)
        if not flashers_only_show(self._quick.suite.image, self._quick.wiring):
            self._quick = self._real
        self._all = self._quick.all()
        started = time.monotonic()
        failures = self._real.play(self._all[0])
        #: About how long a hazard takes to shrink and to repeat.
        self._seconds_a_hazard = time.monotonic() - started
        if {it.kind for it in failures} != {it.kind for it in self._quick.play(self._all[0])}:
            self._quick = self._real
        self._lengthen_scan()
        general = [NOTHING, *self._quick.mishaps(self._quick.start(self._all[0])[0].plant)]
        self._mishaps = [*general, *(mishap for it in self._all for mishap in it.own_mishaps)]
        self._batches = self._plan(general)
        self._baseline: Baseline | None = None
        self._examples: defaultdict[Cause, list[FailedTrial]] = defaultdict(list)

    def run(self) -> HazardSurvey:
        gc.freeze()  # The workers then share the compiled site, and never have to look through it.
        with Pool(self._try, self._options.jobs) as pool, showing_progress("cases") as progress:
            tallies = sorted(self._search(pool, progress), key=lambda it: (it.exercise, it.mishap))
        for examples in self._examples.values():
            examples.sort(key=self._rank)
        causes = sorted(self._examples, key=lambda cause: (cause[2] >= 0, self._gravity(cause), cause))
        hazards: dict[Cause, Hazard | None] = {}
        with Pool(self._hazard, self._options.jobs) as second, showing_progress("hazards") as progress:
            for cause, hazard in second.answers(causes):
                hazards[cause] = hazard
                progress("Shrinking", len(hazards), len(causes))
        gc.unfreeze()
        return self._survey(tallies, {cause: hazards[cause] for cause in causes})

    def _exercises(self, suite: Suite, lamps_flash: bool) -> Exercises:
        assert suite.program
        wiring = Dependencies(suite.program, suite.image)
        kind, options = for_layout(Exercises, suite.site.layout), self._options
        return kind(suite, wiring, options.seed, lamps_flash, options.effort)

    def _lengthen_scan(self) -> None:
        site = self._quick.suite.site
        period = self._quick.longest_scan() // site.period * site.period
        if period > site.period:
            # The logic may have a task that does not fit the longer period.
            with suppress(InputError):
                suite = load_suite(replace(site, period=period), [])
                slowed = self._exercises(suite, lamps_flash=self._quick is self._real)
                self._quick = slowed if acts_alike(self._quick, slowed, self._all[0]) else self._quick

    def _plan(self, general: Sequence[Mishap]) -> list[CaseBatch]:
        """The likeliest events first. Each keeps its share of a full search, whatever is left out."""
        site, numbers = self._real.suite.site, {mishap: n for n, mishap in enumerate(self._mishaps)}
        shares = [
            {
                it: exercise.weight * it.weight * self._quick.bearing(exercise, it)
                for it in (*general, *exercise.own_mishaps)
            }
            for exercise in self._all
        ]
        tags = len(site.io_map.inputs) + len(site.io_map.commands)
        seconds = min(_LEAST_SECONDS * max(1, tags / _FEW_TAGS) ** 2, _MOST_SECONDS) * self._options.effort
        unit = seconds / sum(sum(share.values()) for share in shares)
        targets, titles = [it.target for it in self._mishaps], [it.title for it in self._all]
        wanted = {NOTHING.target, *_chosen("--only", self._options.only, targets, "{}")}
        during = _chosen("--during", self._options.during, titles, "*{}*")
        batches = []
        for likelihood in Likelihood:
            for number, share in enumerate(shares):
                allowances = [
                    (numbers[mishap], part * unit)
                    for mishap, part in share.items()
                    if part and mishap.likelihood is likelihood and mishap.target in wanted
                ] * (titles[number] in during)
                for first in range(0, len(allowances), _EVENTS_A_BATCH):
                    batches.append(CaseBatch(number, tuple(allowances[first : first + _EVENTS_A_BATCH])))
        return batches

    def _search(
        self, pool: Pool[tuple[list[CaseBatch], float], list[Tally]], progress: Progress
    ) -> Iterator[Tally]:
        total, done = sum(len(batch.allowances) for batch in self._batches), 0
        tasks = takewhile(
            lambda task: time.monotonic() < task[1], ((it, self._deadline()) for it in self._lots())
        )
        for tallies in pool.answers(tasks):
            for tally in tallies:
                for example in tally.examples.values():
                    self._examples[self._cause(example)].append(example)
            done += len(tallies)
            progress("Searching", done, total)
            yield from tallies

    def _lots(self) -> list[list[CaseBatch]]:
        """The batches that go to one worker together, so that few of them work out the same baseline."""
        if len(self._all) < 4 * self._options.jobs:
            return [[batch] for batch in self._batches]
        lots = defaultdict(list)
        for batch in self._batches:
            likelihood = self._mishaps[batch.allowances[0][0]].likelihood
            lots[batch.exercise, likelihood if self._options.seconds < math.inf else None].append(batch)
        return list(lots.values())

    def _deadline(self) -> float:
        """It leaves time to shrink what has been found, up to a third of the whole."""
        needed = len(self._examples) * self._seconds_a_hazard / self._options.jobs
        return self._began + self._options.seconds - min(needed, self._options.seconds / 3)

    def _try(self, task: tuple[list[CaseBatch], float]) -> list[Tally]:
        batches, deadline = task
        exercise = self._all[batches[0].exercise]
        if self._baseline is None or self._baseline.exercise is not exercise:
            self._baseline = Baseline(self._quick, exercise)
        baseline = self._baseline
        return [it for batch in batches for it in try_batch(baseline, self._mishaps, batch, deadline)]

    def _finding(self, example: FailedTrial) -> Finding:
        """With no event, the target is the equipment that fails, or the rule."""
        mishap, failure = self._mishaps[example.mishap], example.failure
        target = (failure.subject or failure.kind) if mishap is NOTHING else mishap.target
        return mishap.name, target, failure.kind, failure.subject

    def _cause(self, example: FailedTrial) -> Cause:
        finding = self._finding(example)
        return *finding[:2], next((n for n, entry in enumerate(self._accepted) if entry.covers(finding)), -1)

    def _gravity(self, cause: Cause) -> tuple[int, float]:
        rank = self._rank(self._examples[cause][0])
        return rank[0], rank[2]

    def _rank(self, example: FailedTrial) -> tuple[int, int, float, int, int, str, str]:
        """The best example is of the gravest kind, in the simplest exercise, and then the worst."""
        kinds, failure = self._real.gravest_first, example.failure
        gravity = kinds.index(failure.kind) if failure.kind in kinds else len(kinds)
        size, numbers = self._all[example.exercise].size, (example.exercise, example.mishap)
        return gravity, size, -failure.severity, *numbers, failure.kind, failure.subject

    def _hazard(self, cause: Cause) -> tuple[Cause, Hazard | None]:
        examples = self._examples[cause]
        for example in examples[:5]:
            exercise, mishap = self._all[example.exercise], self._mishaps[example.mishap]
            whole = Attempt(exercise, mishap, example.moment, example.duration, example.failure)
            in_time = time.monotonic() < self._began + self._options.seconds
            if attempt := shrunk(self._quick, self._real, whole) if in_time else repeated(self._real, whole):
                entry = self._accepted[cause[2]] if cause[2] >= 0 else None
                return cause, self._described(attempt, examples, entry, self._answer(cause, attempt))
        return cause, None

    def _described(
        self,
        attempt: Attempt,
        examples: Sequence[FailedTrial],
        entry: Acceptance | None,
        answer: FailureAnswer,
    ) -> Hazard:
        mishap, failures = attempt.mishap, [attempt.failure, *(example.failure for example in examples)]
        target, effect = self._finding(examples[0])[1], attempt.failure.message
        cause = replace(mishap, target=target).cause(attempt.duration)
        cause += f", during {attempt.exercise.title}" if mishap is NOTHING else ""
        return Hazard(
            event=mishap.name,
            target=target,
            kinds=tuple(dict.fromkeys(failure.kind for failure in failures)),
            where=tuple(dict.fromkeys(failure.subject for failure in failures if failure.subject)),
            cause=cause,
            effect=effect,
            during=attempt.exercise.title,
            text=attempt.whole.text(f"{cause}: {effect}."),
            acceptance=entry,
            answer=answer,
        )

    def _answer(self, cause: Cause, attempt: Attempt) -> FailureAnswer:
        began = time.monotonic()
        if cause[2] >= 0 and len(self._real.suite.site.io_map.inputs) > _MANY_INPUTS:
            alike = sorted(
                (it for it in self._examples if it[2] == cause[2]), key=lambda it: (self._gravity(it), it)
            )
            if cause not in alike[:_EXPLAINED_FOR_AN_ENTRY]:
                return FailureAnswer(left_out=f"Others that are accepted with it are explained. {_ASK_SIM}")
        if self._overtime > _SECONDS_OVER_TO_EXPLAIN:
            return FailureAnswer(left_out=f"The time ran out. {_ASK_SIM}")
        answer = self._explainer.answer(self._real.scenario(attempt.whole), attempt.failure)
        if began > self._began + self._options.seconds:
            self._overtime += time.monotonic() - began
        return answer

    def _survey(self, tallies: Sequence[Tally], hazards: dict[Cause, Hazard | None]) -> HazardSurvey:
        counts: defaultdict[tuple[str, str], TrialCount] = defaultdict(TrialCount)
        for tally in tallies:
            mishap = self._mishaps[tally.mishap]
            count = counts[mishap.name, mishap.target]
            count.trials, count.harmful = count.trials + tally.trials, count.harmful + tally.harmful
        survey = HazardSurvey(
            seed=self._options.seed,
            only=[*self._options.only, *self._options.during],
            exercises=[self._all[n].title for n in sorted({batch.exercise for batch in self._batches})],
            hazards=list(filter(None, hazards.values())),
            counts=dict(counts),
            cases=sum(len(batch.allowances) for batch in self._batches),
            cases_tried=sum(not tally.cut_short for tally in tallies),
            moments=sum(tally.needed for tally in tallies),
            moments_tried=sum(min(tally.needed, tally.trials) for tally in tallies),
            unrepeated=[
                self._mishaps[self._examples[it][0].mishap].cause(None) for it in hazards if not hazards[it]
            ],
            warnings=[*self._real.blind_spots()],
        )
        if survey.only or not survey.is_complete:
            return survey
        found = {self._finding(it) for cause in hazards if hazards[cause] for it in self._examples[cause]}
        return replace(survey, warnings=[*survey.warnings, *no_longer_found(self._accepted, found)])


def _chosen(flag: str, patterns: Sequence[str], names: Sequence[str], form: str) -> set[str]:
    """Those that match a pattern, once it is put in `form`. With no pattern, all of them."""
    chosen: set[str] = set()
    for pattern in patterns or ["*"]:
        if not (found := {name for name in names if matches(form.format(pattern), name)}):
            hint = nearest(
                pattern, names, f"There are {first_few([f'`{it}`' for it in dict.fromkeys(names)], 4)}."
            )
            raise InputError.at(None, f"{flag}: nothing matches `{pattern}`", hint)
        chosen |= found
    return chosen
