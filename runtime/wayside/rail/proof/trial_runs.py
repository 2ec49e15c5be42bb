"""Runs trials of one rule in the simulator."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from wayside.proof.solver import Deadline
from wayside.proof.world.scenarios import read_scenario
from wayside.rail.field.plant import RailPlant
from wayside.rail.proof.trials import TrainTrial
from wayside.rail.rules.judge import RailJudge, Visit
from wayside.rail.rules.model import TrainRule
from wayside.rail.rules.ways import Way
from wayside.sim.runner import start_run
from wayside.sim.simulation import Simulation
from wayside.sim.suite import Suite
from wayside.site.logic import rule_probes
from wayside.text.durations import HOUR, MINUTE

#: A train that has stood for this long is taken to stand for good.
_HELD = 20 * MINUTE


@dataclass
class TrialResult:
    """`came` if a train that the rule describes came to the place by the way. `taken_at` are the times at
    which the way's last signal went to stop."""

    came: bool = False
    broken: bool = False
    taken_at: list[int] = field(default_factory=list)


def run_trial(
    suite: Suite,
    rule: TrainRule,
    way: Way,
    trial: TrainTrial,
    watch: Callable[[Simulation], None] | None = None,
) -> TrialResult:
    """It ends once the train has left the place. `watch` is given the simulation before its first scan."""
    sim, script = start_run(suite, read_scenario(suite, trial.text()))
    assert isinstance(sim.plant, RailPlant) and isinstance(sim.judge, RailJudge)
    judge, railway, result = sim.judge, sim.plant.railway, TrialResult()
    assumed = [suite.image.probes[probe.name] for probe in rule_probes(rule)][1:]
    seen, spoilt = list[Visit](), list[int]()

    def look() -> None:
        if not all(map(sim.machine.get, assumed)):
            spoilt.append(sim.now)
        for visit in () if seen else judge.visits:
            if judge.rule_of(visit) is rule:
                seen.append(visit)
                result.came = visit.track == way.track and not spoilt and judge.describes(visit)

    def note_signal(output: str) -> None:
        result.taken_at += [] if sim.field.outputs[output] else [sim.now]

    def is_over() -> bool:
        if spoilt or (seen and seen[0] not in judge.watching):
            return True
        trains = railway.trains
        stood = trains[0].standing_since if trains else None
        return (railway.trains_sent > 0 and not trains) or (stood is not None and sim.now - stood > _HELD)

    for name, _ in way.signals[-1:]:
        output = railway.layout.signals[name].proceed
        sim.field.observe([output], lambda: note_signal(output))  # noqa: B023
    sim.after_scan.append(look)
    if watch:
        watch(sim)
    script.play()
    while not is_over() and sim.now < 3 * HOUR:
        sim.run_for(MINUTE, is_over)
    broke = [failure.time for failure in sim.field.failures if failure.kind == rule.name]
    result.broken = bool(broke) and not (spoilt and spoilt[0] <= broke[0])
    return result


def simplest(suite: Suite, rule: TrainRule, way: Way, trial: TrainTrial, deadline: Deadline) -> TrainTrial:
    """A trial that breaks the rule as this one does, with as little in it as time allows."""
    for simpler in trial.simpler():
        if deadline.left > 0 and run_trial(suite, rule, way, simpler).broken:
            return simplest(suite, rule, way, simpler, deadline)
    return trial
