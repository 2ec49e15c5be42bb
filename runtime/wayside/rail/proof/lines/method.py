"""Decides which rules the proof for a line suits, and puts its questions to the solver."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property, partial

from wayside.host.collector import collector_paused
from wayside.proof.loops.ranges import find_ranges
from wayside.proof.loops.step_check import StepCheck
from wayside.proof.loops.walker import MayFault
from wayside.proof.solver import Deadline, GaveUp
from wayside.proof.world.scenarios import read_scenario
from wayside.rail.field.plant import RailPlant
from wayside.rail.layout.model import RailLayout
from wayside.rail.proof.lines.crossings import Passing, Sighting
from wayside.rail.proof.lines.induction import RunProof, Scans
from wayside.rail.proof.lines.runs import along, steady_run, top_speed_on_like_tracks
from wayside.rail.proof.lines.timetable import SteadyRun
from wayside.rail.proof.lines.tracker import TrackedLine
from wayside.rail.proof.lines.wiring import instances_of
from wayside.rail.proof.trials import TrialMaker
from wayside.rail.rules.model import TrainRule
from wayside.rail.rules.ways import Way
from wayside.sim.pool import Pool
from wayside.sim.runner import start_run
from wayside.sim.suite import Suite, load_suite
from wayside.site import Site
from wayside.site.logic import judged_probes
from wayside.text.durations import HOUR, SECOND


class LineProver:
    """It proves, or gives no answer."""

    def __init__(self, site: Site, layout: RailLayout) -> None:
        self._site, self._layout, self._check = site, layout, StepCheck()
        self._scans: Scans | None = None
        self._proofs: dict[SteadyRun, RunProof] = {}
        #: Whether the tracker is proved to follow such a train.
        self._tracked: dict[SteadyRun, bool] = {}
        self._reach: dict[tuple[str, str], float] = {}

    def prepare(self, rules: Sequence[TrainRule], seconds: float, jobs: int) -> None:
        """Proves the facts about each tracker, which the rules share, in `seconds` for each direction."""
        runs = (self._tracker_run(rule, way) for rule in rules for way in rule.ways(self._layout))
        if not (wanted := [run for run in dict.fromkeys(runs) if run and run not in self._tracked]):
            return
        self._tracked |= dict.fromkeys(wanted, False)
        self._scans = self._scans or self._scanned(Deadline(seconds))
        alike: dict[SteadyRun, list[SteadyRun]] = {}
        for run in filter(self._line, wanted):
            nameless = replace(run, circuits=tuple(("", near, far) for _, near, far in run.circuits))
            alike.setdefault(nameless, []).append(run)

        def tracked(runs: list[SteadyRun]) -> list[SteadyRun]:
            def questions(run: SteadyRun) -> Iterable[str]:
                return self._proof(run).of_tracker()

            return [run for run in runs if self._none_possible(partial(questions, run), Deadline(seconds))]

        with Pool(tracked, min(jobs, len(alike))) as pool:
            for proved in pool.answers(alike.values()):
                self._tracked |= dict.fromkeys(proved, True)

    def proves(self, rule: TrainRule, way: Way, deadline: Deadline) -> bool:
        """False unless it is prepared for the rule."""
        tracked, run = self._tracker_run(rule, way), steady_run(self._layout, rule.train, way)
        if not (run and tracked and self._tracked.get(tracked)):
            return False

        def questions(by_block: bool) -> Iterable[str]:
            claim = next(judged_probes(rule)).name
            return self._proof(run).of_crossing(self._passing(rule, way, run), claim, by_block)

        holds = any(self._none_possible(partial(questions, by_block), deadline) for by_block in (True, False))
        return holds and self._gets_to(rule, way)

    def _none_possible(self, questions: Callable[[], Iterable[str]], deadline: Deadline) -> bool:
        try:
            with collector_paused():
                return all(self._check.impossible(text, deadline) for text in questions())
        except (GaveUp, KeyError):  # The logic lacks a variable that the facts speak of.
            return False

    @cached_property
    def _suite(self) -> Suite:
        """The proof counts for itself how long a claim has held, so these probes do not."""
        rules = tuple(replace(rule, claim_held=0) for rule in self._site.field_rules)
        return load_suite(replace(self._site, rules=(), field_rules=rules), ())

    def _scanned(self, deadline: Deadline) -> Scans | None:
        site, program = self._suite.site, self._suite.program
        if not program or not instances_of(program, "TRAIN_TRACKER"):
            return None
        tags = dict.fromkeys(tag for track in self._layout.tracks.values() for tag in track.circuits)
        try:
            with collector_paused():
                ranges = find_ranges(site, program, deadline)
                return Scans(site, program, self._suite.image.slots, ranges, list(tags)) if ranges else None
        except (MayFault, KeyError):
            return None

    def _tracker_run(self, rule: TrainRule, way: Way) -> SteadyRun | None:
        """It allows for faster trains, so that like tracks ask the same questions."""
        run = steady_run(self._layout, rule.train, way)
        return run and replace(run, fastest=top_speed_on_like_tracks(self._layout, way.track))

    def _line(self, run: SteadyRun) -> TrackedLine | None:
        tags, lines = {tag for tag, *_ in run.circuits}, self._scans.wiring.lines if self._scans else ()
        return next((line for line in lines if line.elements.keys() == tags), None)

    def _proof(self, run: SteadyRun) -> RunProof:
        if run not in self._proofs:
            line = self._line(run)
            assert self._scans and line
            self._proofs[run] = RunProof(self._scans, line, run)
        return self._proofs[run]

    def _passing(self, rule: TrainRule, way: Way, run: SteadyRun) -> Passing:
        line, near, far = self._line(run), along(way, way.near), along(way, way.far)
        assert self._scans and line
        wiring, islands = (
            self._scans.wiring,
            [tag for tag, start, end in run.circuits if start < far and end > near],
        )
        # At a steady speed, a train runs its stopping distance in half the time that it needs to stop.
        too_late = int(way.limit / rule.train.brake / 2 * SECOND) + SECOND
        outputs = ((along(way, at), self._layout.signals[name].proceed) for name, at in way.signals)
        signals = [Sighting(at, too_late, output, wiring.block_behind(output)) for at, output in outputs]
        return Passing(near, far, rule.claim_held, list(wiring.crossing_blocks(line, islands)), signals)

    def _gets_to(self, rule: TrainRule, way: Way) -> bool:
        """Whether a simulated train runs past the signals before the road, so that the proof is not empty."""
        if not way.signals:
            return True
        if (key := (way.track, way.direction)) not in self._reach:
            *_, trial = TrialMaker(self._layout, rule, way, {}).plain()
            sim, script = start_run(self._suite, read_scenario(self._suite, trial.text()))
            assert isinstance(sim.plant, RailPlant)
            railway = sim.plant.railway
            script.play()
            sim.run_for(HOUR, lambda: bool(railway.trains_sent) and not railway.trains)
            gone = math.inf if railway.trains_sent else -math.inf
            self._reach[key] = min((way.sign * train.head for train in railway.trains), default=gone)
        return self._reach[key] >= way.near
