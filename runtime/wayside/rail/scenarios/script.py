"""Plays a scenario's trains and boats, and runs on until they are done."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import partial

from wayside.rail.field.approaches import FALSE_SHUNT
from wayside.rail.field.motion import NEAR
from wayside.rail.field.plant import RailPlant
from wayside.rail.field.train import Train
from wayside.rail.scenarios.checks import railway_problems
from wayside.rail.scenarios.passages import PassageFindings, passage_failures
from wayside.rail.scenarios.scenario import RailScenario, RailStep
from wayside.sim.field import seconds
from wayside.sim.plant import Plant
from wayside.sim.scenario import ANY, Scenario, Step
from wayside.sim.script import PATIENCE, Script, Unmet
from wayside.sim.simulation import START_UP, Simulation
from wayside.text.diagnostics import Diagnostic, Span
from wayside.text.durations import DAY, MINUTE, SECOND

#: A train that has stood at a signal for this long is taken to stand for good.
_HELD_FOR_GOOD = 15 * MINUTE
_TIME_TO_REOPEN = 30 * SECOND


def _named(name: str, known: Iterable[str]) -> str:
    """A step leaves out the name of the only one."""
    return next(iter(known)) if name == ANY else name


class RailScript(Script):
    """Making one checks that every road has opened since start-up, and puts the trains on the calendar."""

    plant = RailPlant

    def __init__(self, sim: Simulation, scenario: Scenario, conditions: Mapping[str, int]) -> None:
        super().__init__(sim, scenario, conditions)
        assert isinstance(scenario, RailScenario) and isinstance(sim.plant, RailPlant)
        self._scenario, self._plant, self._railway = scenario, sim.plant, sim.plant.railway
        self._trains: dict[str, Train] = {}
        self._railway.seed = scenario.seed
        closed = [name for name, road in sim.plant.roads.items() if not road.is_open]
        if closed and sim.settle >= START_UP:
            message = f"{seconds(sim.settle)} after start-up, still closed: {', '.join(closed)}"
            why = tuple(it for name in closed for it in sim.plant.roads[name].ask_why_closed())
            sim.field.fail("closed_at_rest", message, why=why)
        sent_by_steps = {name for step in scenario.steps for name in step.send}
        times = {name: plan.at or 0 for name, plan in scenario.trains.items() if name not in sent_by_steps}
        for name, time in times.items():
            sim.field.after(time - sim.now, partial(self._send, name))
        self._least = max([self._least, *times.values()])

    @classmethod
    def problems(cls, scenario: Scenario, plant: Plant) -> Iterator[Diagnostic]:
        assert isinstance(scenario, RailScenario) and isinstance(plant, RailPlant)
        yield from railway_problems(scenario, plant.railway)
        # With no track, whatever else the scenario names is missing for the same reason.
        if plant.railway.layout.tracks or not scenario.trains:
            yield from super().problems(scenario, plant)

    def run_out(self) -> None:
        super().run_out()
        sim, trains, roads = self._sim, self._railway.trains, self._plant.roads.values()

        def at_rest() -> bool:
            return all(train.parked for train in trains)

        def busy() -> bool:
            since = sim.now - _HELD_FOR_GOOD
            return any(t.waiting or t.standing_since is None or t.standing_since > since for t in trains)

        end = sim.now + DAY + sum(move.wait or 0 for train in trains for move in train.plan.moves)
        while not at_rest() and busy() and sim.now < end:
            sim.run_for(MINUTE, at_rest)
        if sim.judge and sim.judge.watching:
            # A train is at rest the moment that it is wrecked, but only a scan can judge a rule about it.
            sim.run_for(sim.site.period)
        for train in (train for train in trains if train.stranded):
            place = self._railway.layout.show_position(train.head)
            sim.field.fail(
                "scenario", f"{train.name} stands at {place} with moves left, and none that would start it"
            )
        while not all(road.vehicles.settled for road in roads):
            sim.run_for(MINUTE, lambda: all(road.vehicles.settled for road in roads))
        if not all(road.is_open for road in roads):
            sim.run_for(_TIME_TO_REOPEN, lambda: all(road.is_open for road in roads))

    def judge(self) -> PassageFindings:
        closed = {name: road.time_closed for name, road in self._plant.roads.items()}
        findings = PassageFindings(self._railway.layout, tuple(self._plant.passages), closed)
        for check in self._scenario.passages:
            self._sim.field.failures += passage_failures(findings, check, self._sim.field)
        return findings

    def _wait_for_plant(self, step: Step) -> None:
        assert isinstance(step, RailStep)
        for key, places in (("reaches", step.reaches), ("clears", step.clears)):
            for name, position in places.items():
                self._wait_for_place(name, position, key == "clears", step.span_of(key, name))
        for name, stretch in step.stands.items():
            self._wait_for_stand(name, stretch, step.span_of("stands", name))

    def _act_on_plant(self, step: Step) -> None:
        assert isinstance(step, RailStep)
        boats, roads = self._railway.boats, self._plant.roads
        for name in step.send:
            self._send(name)
        for name, moves in step.drive.items():
            if (train := self._train(name, step.key_span("drive", name))).gone:
                raise Unmet(step.key_span("drive", name), f"{name} has left the track")
            train.drive(moves)
        for span, duration in step.boat.items():
            boats[_named(span, boats)](duration)
        for crossing, duration in step.vehicle.items():
            roads[_named(crossing, roads)].vehicles.enter(duration)
        signals = {name: road.signal for name, road in roads.items() if road.signal}
        for crossing, delay in step.delay_call.items():
            signals[_named(crossing, signals)].delay_calls(delay)
        for tag in step.fault.get(FALSE_SHUNT, ()):
            self._plant.approaches[tag].shunt_at = step.shunt_at

    def _send(self, name: str) -> None:
        self._trains[name] = self._railway.send(name, self._scenario.trains[name])

    def _train(self, name: str, span: Span) -> Train:
        """The train, once it has appeared."""
        sim = self._sim
        patience = max(0, (self._scenario.trains[name].at or 0) - sim.now)
        if name not in self._trains and not sim.run_for(patience, lambda: name in self._trains):
            raise Unmet(span, f"{name} has not been sent")
        return self._trains[name]

    def _wait_for_place(self, name: str, position: float, tail: bool, span: Span) -> None:
        train, show = self._train(name, span), self._railway.layout.show_position

        def offset() -> float:
            return (train.tail if tail else train.head) - position

        side = 1 if offset() > 0 else -1

        def there() -> bool:
            return not train.gone and side * offset() <= NEAR and abs(offset()) <= train.plan.length + NEAR

        began = train.tail if tail else train.head
        train.mark(position, tail)
        if not there():
            self._sim.run_for(PATIENCE, lambda: train.gone or train.parked or there())
        if not there():
            end = "tail" if tail else "head"
            fate = "left the track" if train.gone else f"stands at {show(position + offset())}"
            message = (
                f"the {end} of {name} did not come to {show(position)}: it was at {show(began)}, and {fate}"
            )
            raise Unmet(span, message)

    def _wait_for_stand(self, name: str, stretch: tuple[float, float], span: Span) -> None:
        train, show = self._train(name, span), self._railway.layout.show_position
        self._sim.run_for(0)
        if train.standing_since is None:
            self._sim.run_for(PATIENCE, lambda: train.gone or train.standing_since is not None)
        if train.gone or train.standing_since is None:
            raise Unmet(span, f"{name} did not stop")
        if not stretch[0] - NEAR <= train.head <= stretch[1] + NEAR:
            raise Unmet(span, f"{name} stands with its head at {show(train.head)}")
