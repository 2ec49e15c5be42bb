"""A site's plant and logic as one program, so that a rule which names the plant is proved like any other."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace

from wayside.engine.build import with_monitors
from wayside.engine.plant import logic_and_plant, plant_wiring
from wayside.host.collector import collector_paused
from wayside.lang import ir
from wayside.lang.ir import Ref, Role
from wayside.lang.operations import apply
from wayside.lang.plant import LogicAndPlant
from wayside.lang.types import BOOL
from wayside.proof.problem import SlicedProblem
from wayside.proof.runs import Run, RunPlayer
from wayside.proof.search import Question, Search, SearchResult
from wayside.proof.solver import Deadline
from wayside.proof.system import System
from wayside.proof.terms import Term
from wayside.proof.verdicts import Prover
from wayside.proof.world.sketch import Sketch, any_of
from wayside.proof.world.timed import Hints, never_reached
from wayside.sim.plant import Plant
from wayside.site import Rule, Site
from wayside.site.layout import for_layout

#: Enough for a level or a position in per cent.
_COUNTED = 128

PLANT_ASSUMPTIONS = (
    "the field does what the plant says",
    "no scan is missed, the controller does not restart, and every device answers",
)


class PlantProver(Prover):
    """Every one of the site's rules must name the plant."""

    def __init__(self, site: Site, timeout: float) -> None:
        with collector_paused():
            logic = with_monitors(site, closed_loop(site, logic_and_plant(site, ())))
        super().__init__(site, logic, timeout)
        self._search = _EveryScanSearch(site, logic)

    def player(self, rule: Rule | None) -> RunPlayer:
        usual = super().player(rule)
        return _EveryScanPlayer(*(getattr(usual, it.name) for it in fields(usual)))


def closed_loop(site: Site, both: LogicAndPlant) -> ir.Program:
    """One scan as the simulator runs it: the plant, the inputs, the logic, the outputs, and the observer."""
    sketch, (drives, follows) = Sketch(both.observer, site.plant[0].span()), plant_wiring(both)
    field = for_layout(Plant, site.layout)(site.io_map, site.layout).field
    variables, at_rest = sketch.variables, field.inputs | field.outputs

    def copies(points: dict[str, int], to_plant: bool) -> Iterator[ir.Stmt]:
        for name, slot in points.items():
            own, plants = sketch.point(name), Ref(slot, variables[slot].type)
            yield sketch.assign(plants, own) if to_plant else sketch.assign(own, plants)

    for slot, variable in enumerate(variables):
        variables[slot] = variable = replace(variable, retain=False)
        if variable.role is Role.QUALITY:
            variables[slot] = replace(variable, role=Role.GLOBAL, initial=True, constant=True)
        elif variable.role is Role.INPUT:
            role = Role.GLOBAL if variable.name in drives else Role.INPUT
            variables[slot] = replace(variable, role=role, initial=at_rest[variable.name])
    for name, slot in (drives | follows).items():
        if name in follows or variables[slot].initial == site.io_map.inputs[name].safe:
            variables[slot] = replace(variables[slot], initial=at_rest[name])
    body = (
        *both.model.body,
        *_again_if_set(sketch, both),
        *copies(drives, to_plant=False),
        *both.logic.body,
        *copies(follows, to_plant=True),
        *both.observer.body,
    )
    return replace(
        both.observer,
        variables=tuple(variables),
        body=body,
        presses=both.logic.presses,
        tasks=both.logic.tasks | both.model.tasks,
    )


def _again_if_set(sketch: Sketch, both: LogicAndPlant) -> Iterator[ir.Stmt]:
    """A step sets a VAR_INPUT of the plant after the plant's scan, and the plant then scans again at once."""
    pairs = []
    for slot in both.slots:
        if (variable := sketch.variables[slot]).role is Role.PARAMETER and not variable.constant:
            sketch.variables[slot] = replace(variable, name=f"seen {variable.name}", role=Role.HIDDEN)
            sketch.variables.append(variable)
            pairs.append((Ref(slot, variable.type), Ref(len(sketch.variables) - 1, variable.type)))
    if pairs:
        changed = any_of(*(apply("ne", BOOL, *pair) for pair in pairs))
        yield sketch.when(changed, *(sketch.assign(*pair) for pair in pairs), *both.model.body)


@dataclass(frozen=True, slots=True)
class _EveryScanPlayer(RunPlayer):
    """The simulator's plant runs on through a gap in the logic's scans, so a run with a gap shows nothing."""

    def cut(self, run: Run, deadline: Deadline) -> Run | None:
        return RunPlayer.cut(self, tuple(replace(step, missed=False) for step in run), deadline)


class _EveryScanSearch(Search):
    """Gaps are tried first. They take in more runs, but let the solver cross a long wait in one step."""

    def decide(
        self, question: Question, player: RunPlayer, deadline: Deadline, thorough: bool = True
    ) -> SearchResult:
        def without_gaps(system: System) -> tuple[Term, Term]:
            goal, assumed = question(system)
            return goal, system.terms.and_(assumed, system.terms.apply("Bool", "= 0", system.missed))

        if player.rule:
            problem, everything = (
                SlicedProblem(self.rough, *question(self.rough)),
                self.logic.program.variables,
            )
            if never_reached(problem, Hints(range(len(everything)), counted=_COUNTED), deadline.share(0.3)):
                return SearchResult(never=True)
        found = super().decide(question, player, deadline.share(0.5), thorough)
        return found if found.never or found.run else super().decide(without_gaps, player, deadline, thorough)
