"""Judges rules about trains in a simulation, for just the trains and fields that `assumptions` describes.

It looks at a claim only while a train is at the rule's place, and at the run's history only once the claim is
false. So a run that breaks no rule costs next to nothing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

from wayside.engine.image import Image
from wayside.lang.ir import Role
from wayside.lang.types import Raw
from wayside.rail.field.circuits import LOSS_OF_SHUNT
from wayside.rail.field.plant import RailPlant
from wayside.rail.field.train import Train, Zone
from wayside.rail.rules.assumptions import equipment_of, stopping_distance
from wayside.rail.rules.model import QUIET, TrainPremise, TrainRule, train_rules
from wayside.rail.rules.ways import Way, spots
from wayside.sim.field import BY_HAND, Fault
from wayside.sim.field_judge import FieldJudge
from wayside.sim.links import OUTAGE
from wayside.sim.plant import Plant
from wayside.site import Site
from wayside.site.rules import FieldRule

_FREE = (Role.INPUT, Role.COMMAND, Role.PARAMETER)
_ROUNDING = 1e-6


@dataclass(frozen=True, slots=True)
class Visit:
    """A train is at a rule's place, to which it came on `track`. `rule` is the rule's number."""

    rule: int
    claim: int
    train: Train
    track: str


class RailJudge(FieldJudge):
    def __init__(self, site: Site, plant: Plant, image: Image, claims: Mapping[str, int]) -> None:
        super().__init__(site, plant, image, claims)
        assert isinstance(plant, RailPlant)
        self._site, self._image, self._field, self._railway = site, image, plant.field, plant.railway
        self._was_down = False
        plant.field.watch_control(self._note_loss_of_control)
        places, by_place = spots(plant.railway.layout), dict[str, list[tuple[int, int]]]()
        for number, rule in enumerate(train_rules(site.field_rules)):
            if rule.name in claims:
                by_place.setdefault(rule.train.at, []).append((number, claims[rule.name]))
        for name, rules in by_place.items():
            spot, own = places[name], tuple(rules)
            come, go = partial(self._come, own, spot.low, spot.high), partial(self._go, own)
            plant.railway.add_zone(Zone(spot.tracks, spot.low, spot.high, come, go))

    @property
    def visits(self) -> list[Visit]:
        return [visit for visit in self.watching if isinstance(visit, Visit)]

    def rule_of(self, visit: Visit) -> TrainRule:
        return train_rules(self._site.field_rules)[visit.rule]

    def broken(self, value: Callable[[int], Raw]) -> Iterator[tuple[FieldRule, str]]:
        for visit in self.visits:
            if not value(visit.claim):
                self.watching.remove(visit)
                if self.describes(visit):
                    rule = self.rule_of(visit)
                    yield rule, f"{visit.train.name} is at {rule.train.at} on {visit.track}"

    def describes(self, visit: Visit) -> bool:
        """Whether the rule speaks of this train, and of all that has happened so far."""
        rule, train = self.rule_of(visit), visit.train
        came = (train.plan.track, train.plan.direction, visit.track)
        ways = [
            way for way in rule.ways(self._railway.layout) if (way.entry, way.direction, way.track) == came
        ]
        fits = (self._runs_as_said(train, rule.train, way) and self._is_alone(train, way) for way in ways)
        return bool(ways) and all(fits) and self._is_sound(train, rule.train, ways)

    def _note_loss_of_control(self) -> None:
        self._was_down = True

    def _come(self, rules: tuple[tuple[int, int], ...], low: float, high: float, train: Train) -> None:
        # At a switch its head is already on the next track.
        near, pieces = train.sign * (low if train.sign > 0 else high), train.pieces()[:: train.sign]
        track = next(
            (it[0] for it in pieces if max(train.sign * it[1], train.sign * it[2]) >= near), train.track
        )
        self.watching += [Visit(number, claim, train, track) for number, claim in rules]

    def _go(self, rules: tuple[tuple[int, int], ...], train: Train) -> None:
        self.watching[:] = [
            it for it in self.visits if it.train is not train or (it.rule, it.claim) not in rules
        ]

    def _runs_as_said(self, train: Train, said: TrainPremise, way: Way) -> bool:
        plan, speeds = train.plan, [train.slowest, train.fastest, *([] if train.halted else [train.speed])]
        start = way.entrance if plan.start is None else way.sign * plan.start
        if train.reversed or start > way.entrance or (said.steady and not train.steady):
            return False
        if min(speeds) < said.least_speed - _ROUNDING or max(speeds) > way.limit + _ROUNDING:
            return False
        stops_at = start + stopping_distance(self._railway.layout.speed_of(plan), plan.brake)
        obeys = plan.obeys and plan.brake >= said.brake - _ROUNDING
        return all(obeys and stops_at < at for _, at in way.signals)

    def _is_alone(self, train: Train, way: Way) -> bool:
        railway, quiet_from = self._railway, train.appeared - QUIET
        return all(
            all(other is train for other in railway.shunting[tag])
            and all(name == train.name or left <= quiet_from for name, left in railway.vacated.get(tag, ()))
            for tag in way.own_inputs
        )

    def _is_sound(self, train: Train, said: TrainPremise, ways: list[Way]) -> bool:
        circuits = {tag for way in ways for tag in way.own_inputs}
        equipment, losses = equipment_of(self._railway.layout), []
        for (kind, target), began, ended in self._faults():
            if kind == OUTAGE or target in equipment or (kind == BY_HAND and not self._is_free(target)):
                return False
            if target in circuits and kind == LOSS_OF_SHUNT:
                losses += [ended - max(began, train.appeared)] * (ended >= train.appeared)
            elif target in circuits and ended > train.appeared - QUIET:
                return False
        return not self._was_down and len(losses) <= 1 and sum(losses) <= said.loss_of_shunt

    def _is_free(self, name: str) -> bool:
        return self._image.variables[self._image.slot(name)].role in _FREE

    def _faults(self) -> Iterator[tuple[Fault, int, int]]:
        """Each with its start and its end, which is the present if it goes on."""
        began: dict[Fault, int] = {}
        for time, fault, active in self._field.fault_log:
            if active:
                began.setdefault(fault, time)
            else:
                yield fault, began.pop(fault), time
        yield from ((fault, time, self._field.now) for fault, time in began.items())
