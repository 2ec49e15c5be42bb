"""Runs one scenario from start-up to its end, and judges it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from wayside.sim.field import Failure, seconds
from wayside.sim.roads import Passage
from wayside.sim.scenario import Bounds, PassageCheck, Scenario
from wayside.sim.scenario_files import Case
from wayside.sim.script import Script
from wayside.sim.simulation import START_UP, Change, Simulation
from wayside.sim.suite import Suite
from wayside.text.durations import DAY, MINUTE, SECOND

#: A train that has stood at a signal for this long is taken to stand for good.
_HELD_FOR_GOOD = 15 * MINUTE
_TIME_TO_REOPEN = 30 * SECOND


@dataclass(frozen=True)
class Result:
    """`failures` leaves out those that the scenario provokes. `closed` is each road's total time closed."""

    case: Case
    failures: tuple[Failure, ...]
    provoked: tuple[Failure, ...]
    passages: tuple[Passage, ...]
    closed: Mapping[str, int]
    duration: int
    scans: int
    trace: Sequence[Change]


def run_case(suite: Suite, case: Case, *, every_scan: bool = False, traced: Sequence[str] = ()) -> Result:
    scenario, site = case.scenario, suite.site
    settle = scenario.settle
    if settle is None:
        settle = START_UP if scenario.field and site.layout else 0
    sim = Simulation(
        site, suite.image, with_field=scenario.field, settle=settle, every_scan=every_scan, traced=traced
    )
    field, roads = sim.field, sim.world.roads
    for name, state in scenario.start.items():
        field.starts[name][state]()
    sim.run_for(-sim.now)
    if settle >= START_UP and (closed := [name for name, road in roads.items() if not road.is_open]):
        field.fail("closed_at_rest", f"{seconds(settle)} after start-up, still closed: {', '.join(closed)}")
    if scenario.attended:
        for attend in field.attendants:
            attend()
    script = Script(sim, scenario, suite.conditions)
    script.play()
    _run_out(sim, max(scenario.duration, script.last_departure))
    for check in scenario.passages:
        field.failures += _passage_failures(sim, check)
    return Result(
        case=case,
        failures=tuple(sorted(_unprovoked(sim, scenario), key=lambda failure: failure.time)),
        provoked=tuple(failure for failure in field.failures if failure.kind in scenario.provokes),
        passages=tuple(sim.passages),
        closed={name: road.time_closed for name, road in roads.items()},
        duration=sim.now,
        scans=sim.scans,
        trace=sim.trace,
    )


def _run_out(sim: Simulation, least: int) -> None:
    trains, roads = sim.world.railway.trains, sim.world.roads.values()
    sim.run_for(max(0, least - sim.now))
    sim.catch_up()

    def at_rest() -> bool:
        return all(train.parked for train in trains)

    def busy() -> bool:
        since = sim.now - _HELD_FOR_GOOD
        return any(t.waiting or t.standing_since is None or t.standing_since > since for t in trains)

    end = sim.now + DAY + sum(move.wait or 0 for train in trains for move in train.plan.moves)
    while not at_rest() and busy() and sim.now < end:
        sim.run_for(MINUTE, at_rest)
    for train in (train for train in trains if train.stranded):
        place = sim.world.railway.layout.show_position(train.head)
        sim.field.fail(
            "scenario", f"{train.name} stands at {place} with moves left, and none that would start it"
        )
    if not all(road.is_open for road in roads):
        sim.run_for(_TIME_TO_REOPEN, lambda: all(road.is_open for road in roads))


def _unprovoked(sim: Simulation, scenario: Scenario) -> Iterator[Failure]:
    failures = sim.field.failures
    yield from (failure for failure in failures if failure.kind not in scenario.provokes)
    for n, kind in enumerate(scenario.provokes):
        if not any(failure.kind == kind for failure in failures):
            message = f"the scenario is meant to provoke `{kind}`, and did not"
            yield Failure(sim.now, "expectation", message, scenario.span_of("provokes", n))


def _passage_failures(sim: Simulation, check: PassageCheck) -> Iterator[Failure]:
    matching = [
        passage
        for passage in sim.passages
        if passage.train in (check.train or [passage.train])
        and passage.crossing in (check.crossing or [passage.crossing])
    ]
    for train in check.train or [None]:
        for crossing in check.crossing or [None]:
            if not any(train in (None, p.train) and crossing in (None, p.crossing) for p in matching):
                who = f"{train} never" if train else "no train"
                message = f"{who} reached {crossing or 'a crossing'}"
                yield Failure(sim.now, "expectation", message, check.span_of())
    for passage in matching:
        subject = f"{passage.train} at {passage.crossing}"
        if check.kind not in (None, passage.kind):
            message = f"{subject}: kind is {passage.kind}, not {check.kind}"
            yield Failure(passage.arrived, "expectation", message, check.span_of("kind"))
        for key in ("warning", "gates_down", "release", "closed", "starts_at"):
            bounds, value = getattr(check, key), getattr(passage, key)
            if bounds and (value is None or not bounds.holds(value)):
                show = sim.world.railway.layout.show_position if key == "starts_at" else seconds
                found = "has no value" if value is None else f"is {show(value)}"
                message = f"{subject}: {key} {found}, and should be {_range(bounds, show)}"
                yield Failure(passage.arrived, "expectation", message, check.key_span(key))


def _range(bounds: Bounds[Any], show: Callable[[Any], str]) -> str:
    if bounds.min is not None and bounds.max is not None:
        return f"from {show(bounds.min)} to {show(bounds.max)}"
    return f"at most {show(bounds.max)}" if bounds.min is None else f"at least {show(bounds.min)}"
