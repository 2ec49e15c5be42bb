"""A verdict for each rule about a train."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import cycle, islice

from wayside.engine.build import with_monitors
from wayside.host.collector import collector_paused
from wayside.lang.ir import Ref
from wayside.lang.types import BOOL
from wayside.proof.problem import ALL_BUT_REALS, SlicedProblem
from wayside.proof.solver import Deadline
from wayside.proof.system import System
from wayside.proof.verdicts import PROVED, UNDECIDED, VIOLATED
from wayside.proof.world.constants import UnassignedVariables
from wayside.proof.world.field_prover import FieldProver
from wayside.proof.world.outcome import Counterexample, RuleOutcome
from wayside.proof.world.scenarios import failure_in
from wayside.proof.world.sketch import Sketch, all_of, no
from wayside.proof.world.timed import Hints, never_reached
from wayside.rail.field.plant import RailPlant
from wayside.rail.layout.model import RailLayout, rail_layout
from wayside.rail.proof.lines.method import LineProver
from wayside.rail.proof.lines.wiring import instances_of
from wayside.rail.proof.replay import ModelReplay
from wayside.rail.proof.train_model import TrainModel, model_train
from wayside.rail.proof.trial_runs import run_trial, simplest
from wayside.rail.proof.trials import TrainTrial, TrialMaker
from wayside.rail.rules.assumptions import assumptions
from wayside.rail.rules.model import TrainRule, train_rules
from wayside.rail.rules.ways import Way
from wayside.sim.field import seconds
from wayside.sim.hazards.reach import Dependencies
from wayside.sim.suite import Suite, load_suite
from wayside.site.logic import rule_probes
from wayside.site.rules import FieldRule

#: Trials for each way before the search, and their share of the time. Logic that tracks trains, or has more
#: variables than `_LARGE`, is seldom within the search's reach, so there the trials go on for longer.
_FIRST_TRIALS, _FIRST_SHARE, _LARGE, _LARGE_SHARE = 4, 0.1, 5000, 0.6
#: Besides one for each joint, a run takes about this many scans to clear a signal, take it away and move on.
_SCANS_TO_GO_WRONG = 4
_LINE_SHARE, _SEARCH_SHARE, _SIMPLIFYING_SECONDS = 0.8, 0.8, 3.0
_ANY_READING = "A proof takes an analogue approach to read anything, so it cannot rest on one"


class RailProver(FieldProver):
    @cached_property
    def layout(self) -> RailLayout:
        return rail_layout(self.site.layout)

    @cached_property
    def suite(self) -> Suite:
        """Its `program` and `image` have the probes of the rules about trains, and of no other rule."""
        return load_suite(replace(self.site, rules=()), ())

    @cached_property
    def _lines(self) -> LineProver:
        return LineProver(self.site, self.layout)

    @cached_property
    def _unassigned(self) -> UnassignedVariables:
        return UnassignedVariables(self.suite)

    def prepare(self, rules: Sequence[FieldRule], seconds: float, jobs: int) -> None:
        self._lines.prepare(train_rules(tuple(rules)), seconds, jobs)

    def outcome(self, rule: FieldRule, deadline: Deadline) -> RuleOutcome:
        assert isinstance(rule, TrainRule)
        assumed = (*assumptions(rule, self.layout), *(" ".join(it.text.split()) for it in rule.assume))
        ways = rule.ways(self.layout)
        done = [way for way in ways if self._lines.proves(rule, way, deadline.share(_LINE_SHARE))]
        rest = [way for way in ways if way not in done]
        attempt = _TrainAttempt(self, rule, rest)
        found = attempt.outcome(deadline, bool(done)) if rest else RuleOutcome(rule.name, PROVED)
        if found.result == PROVED:
            covered = (f"for {_in_words(way.track, way.direction)}" for way in done)
            found = replace(found, covered=(*covered, *found.covered))
            found = replace(found, warnings=(*found.warnings, *self._unassigned.warnings(rule)))
        return replace(found, assumptions=assumed)

    def buttons(self, rule: TrainRule) -> dict[str, bool]:
        """The BOOLs that can affect the rule and that nothing in the field works, as they are at rest."""
        claim = self.suite.image.probes[next(rule_probes(rule)).name]
        return {name: rest for name, (rest, affected) in self._buttons.items() if claim in affected}

    @cached_property
    def _buttons(self) -> dict[str, tuple[bool, set[int]]]:
        io_map, plant = self.site.io_map, RailPlant(self.site.io_map, self.layout)
        assert self.suite.program
        wiring = Dependencies(self.suite.program, self.suite.image)
        at_rest = {name: it for name, it in plant.field.inputs.items() if name not in plant.modelled}
        at_rest |= {name: command.initial for name, command in io_map.commands.items()}
        return {name: (it, wiring.affected(name)) for name, it in at_rest.items() if isinstance(it, bool)}


class _Broken(Exception):
    def __init__(self, example: Counterexample) -> None:
        self.example = example


@dataclass
class _WayTrials:
    """`plain` are the trials in which a train came to the place. `timed` aim at a signal going to stop."""

    maker: TrialMaker
    plain: list[TrainTrial] = field(default_factory=list)
    timed: list[tuple[TrainTrial, int]] | None = None


class _TrainAttempt:
    """Trials, then the search for an invariant, and then more trials for the ways that are still in doubt."""

    def __init__(self, prover: RailProver, rule: TrainRule, ways: Sequence[Way]) -> None:
        self.prover, self.rule, self.ways = prover, rule, ways

    def outcome(self, deadline: Deadline, reached_elsewhere: bool) -> RuleOutcome:
        try:
            return self._decide(deadline, reached_elsewhere)
        except _Broken as broken:
            return RuleOutcome(self.rule.name, VIOLATED, example=broken.example)

    def _decide(self, deadline: Deadline, reached_elsewhere: bool) -> RuleOutcome:
        prover, rule, suite = self.prover, self.rule, self.prover.suite
        trials = {
            way: _WayTrials(TrialMaker(prover.layout, rule, way, prover.buttons(rule))) for way in self.ways
        }
        for way, own in trials.items():
            if deadline.left <= 0:
                return self._undecided("out of time")
            for trial in own.maker.plain():
                if (own.plain and not trial.lining) or not self._comes(way, trial, deadline):
                    continue
                own.plain.append(trial)
                for harmful in own.maker.taken_away(trial):
                    self._comes(way, harmful, deadline)
        assert suite.program
        if len(suite.image.variables) > _LARGE or instances_of(suite.program, "TRAIN_TRACKER"):
            self._try(trials, deadline.share(_LARGE_SHARE))
        else:
            self._try(trials, deadline.share(_FIRST_SHARE), _FIRST_TRIALS * len(trials))
        if any(probe.name not in suite.program.probes for probe in rule_probes(rule)):
            self._try(trials, deadline)
            return self._undecided("it names a variable of the plant, which the model of a train leaves out")
        search, covered = deadline.share(_SEARCH_SHARE), {}
        for way, own in trials.items():
            words = _in_words(way.track, way.direction, way.entry)
            reading = ", whatever the analogue approaches read" if way.approaches else ""
            if not own.plain and self._never(way, search, breaks=False):
                covered[way] = f"{words} cannot get there"
            elif self._never(way, search, breaks=True):
                covered[way] = f"for {words}{reading}"
            else:
                why = "out of time" if search.left <= 0 else "no invariant was found"
                self._try({way: own for way, own in trials.items() if way not in covered}, deadline)
                why += f" for {words}, and no simulated train broke it"
                return self._undecided(f"{why}. {_ANY_READING}" if way.approaches else why)
        for way, own in trials.items():
            if own.plain and not self._is_modelled(way, own):
                words = _in_words(way.track, way.direction, way.entry)
                return self._undecided(f"the model does not allow what simulated {words} do")
        if not reached_elsewhere and not any(own.plain for own in trials.values()):
            return self._undecided(
                f"no simulated train got to {rule.train.at}, so a proof might say nothing. "
                "If its signals are worked by hand, give the layout a `towerman` with a route there"
            )
        return RuleOutcome(rule.name, PROVED, covered=tuple(dict.fromkeys(covered.values())))

    def _undecided(self, reason: str) -> RuleOutcome:
        return RuleOutcome(self.rule.name, UNDECIDED, reason=reason)

    def _is_modelled(self, way: Way, own: _WayTrials) -> bool:
        """Whether the model, too, has a train come to the place, when it follows a simulated one."""
        for trial in own.plain:
            replay = ModelReplay(self.prover.site, self.rule, way)
            run_trial(self.prover.suite, self.rule, way, trial, replay.watch)
            if replay.arrived and replay.refused_at is None:
                return True
        return False

    def _comes(self, way: Way, trial: TrainTrial, deadline: Deadline) -> bool:
        """Raises _Broken if the trial breaks the rule."""
        suite, rule = self.prover.suite, self.rule
        result = run_trial(suite, rule, way, trial)
        if result.broken:
            trial = simplest(suite, rule, way, trial, Deadline(min(_SIMPLIFYING_SECONDS, deadline.left)))
            text = trial.text(f"Breaks the rule {rule.name}.")
            if failure := failure_in(suite, text, rule.name):
                story = text[text.index("trains:") :].splitlines()
                why = failure.message.removeprefix(f"rule {rule.name} is broken: ")
                raise _Broken(Counterexample((f"at {seconds(failure.time)}, {why}", *story), text))
        return result.came

    def _try(self, trials: dict[Way, _WayTrials], deadline: Deadline, most: int | None = None) -> None:
        for number, (way, own) in enumerate(islice(cycle(trials.items()), most)):
            if deadline.left <= 0:
                return
            maker = own.maker
            plain = maker.random.choice(own.plain or list(maker.plain()))
            if most is None and number // len(trials) % 5 == 4 and (timed := self._timed(way, own, plain)):
                self._comes(way, maker.just_in_time(*maker.random.choice(timed)), deadline)
            else:
                self._comes(way, maker.awkward(plain), deadline)

    def _timed(self, way: Way, own: _WayTrials, plain: TrainTrial) -> list[tuple[TrainTrial, int]]:
        if own.timed is None:
            held = own.maker.held(plain)
            times = run_trial(self.prover.suite, self.rule, way, held).taken_at if held else []
            own.timed = [(held, time) for time in times if held]
        return own.timed

    def _never(self, way: Way, deadline: Deadline, breaks: bool) -> bool:
        """Whether it is proved that no train comes to the place this way, or that none `breaks` the rule."""
        if deadline.left <= 0:
            return False
        system, models, known = self._closed
        model = models[way]
        probes = system.logic.program.probes
        claim, *assumed = (Ref(probes[probe.name], BOOL) for probe in rule_probes(self.rule))
        goal = all_of(model.there, no(claim)) if breaks else model.there
        # The search cannot use the reals, and they would make the check of its invariant forty times slower.
        question = system.after_scan(goal), system.after_scan(all_of(model.allowed, *assumed))
        problem = SlicedProblem(system, *question, ALL_BUT_REALS)
        basics, details = system.after_scan(model.basics), system.after_scan(model.details)
        joints = sum(start < way.near for _, start, _ in way.circuits)
        hints = Hints(known, basics, details, length=joints + _SCANS_TO_GO_WRONG)
        return never_reached(problem, hints, deadline)

    @cached_property
    def _closed(self) -> tuple[System, dict[Way, TrainModel], set[int]]:
        """The logic with a model for each way, and the slots whose values at start-up are worth knowing."""
        prover, site, program = self.prover, self.prover.suite.site, self.prover.suite.program
        assert program
        sketch = Sketch(program, self.rule.span)
        models = {
            way: model_train(sketch, prover.layout, self.rule.train, way, site.period) for way in self.ways
        }
        with collector_paused():
            logic = with_monitors(site, sketch.program())
            system = System(site, logic, exact=False)
        known = {*range(len(program.variables), len(sketch.variables)), *logic.image.safe}
        return system, models, known


def _in_words(track: str, direction: str, entry: str | None = None) -> str:
    return f"trains going {direction} on {track}" + (f" from {entry}" if entry not in (None, track) else "")
