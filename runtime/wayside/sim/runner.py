"""Runs one scenario from start-up to its end, and judges it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from wayside.sim.answers import FailureAnswer
from wayside.sim.field import Failure
from wayside.sim.findings import Findings
from wayside.sim.scenario import Scenario
from wayside.sim.scenario_files import Case
from wayside.sim.script import Script, script_for
from wayside.sim.simulation import START_UP, Change, Simulation
from wayside.sim.suite import Suite


@dataclass(frozen=True)
class Result:
    """`failures` leaves out those that the scenario provokes. `warnings` would fail a strict one.

    `answers` go by a failure's place in `failures`. A run has none until it is explained.
    """

    case: Case
    failures: tuple[Failure, ...]
    provoked: tuple[Failure, ...]
    warnings: tuple[Failure, ...]
    findings: Findings
    duration: int
    scans: int
    trace: Sequence[Change]
    answers: Mapping[int, FailureAnswer] = field(default_factory=dict)


def settling_time(suite: Suite, scenario: Scenario) -> int:
    """How long the logic runs before time 0."""
    if scenario.settle is not None:
        return scenario.settle
    return START_UP if scenario.field and suite.site.layout else 0


def start_run(
    suite: Suite,
    scenario: Scenario,
    *,
    every_scan: bool = False,
    traced: Sequence[str] = (),
    lamps_flash: bool = True,
    simulation: Callable[..., Simulation] = Simulation,
) -> tuple[Simulation, Script]:
    """The scenario at time 0, with its steps yet to play. For `lamps_flash`, see `Field`."""
    kind = script_for(scenario)
    sim = simulation(
        suite.site,
        suite.image,
        with_field=scenario.field,
        settle=settling_time(suite, scenario),
        every_scan=every_scan,
        traced=traced,
        plant=kind.plant,
    )
    field = sim.field
    field.strict, field.provoked, field.lamps_flash = scenario.strict, scenario.provokes, lamps_flash
    for name, state in scenario.start.items():
        field.starts[name][state]()
    sim.run_for(-sim.now)
    if scenario.attended:
        for attend in field.attendants:
            attend()
    return sim, kind(sim, scenario, suite.conditions)


def run_case(suite: Suite, case: Case, *, every_scan: bool = False, traced: Sequence[str] = ()) -> Result:
    scenario = case.scenario
    sim, script = start_run(suite, scenario, every_scan=every_scan, traced=traced)
    field = sim.field
    script.play()
    script.run_out()
    findings = script.judge()
    return Result(
        case=case,
        failures=tuple(sorted(_unprovoked(sim, scenario), key=lambda failure: failure.time)),
        provoked=tuple(failure for failure in field.failures if failure.kind in scenario.provokes),
        warnings=_once_each(field.warnings),
        findings=findings,
        duration=sim.now,
        scans=sim.scans,
        trace=sim.trace,
    )


def _once_each(warnings: Sequence[Failure]) -> tuple[Failure, ...]:
    first: dict[str, Failure] = {}
    for warning in warnings:
        first.setdefault(warning.message, warning)
    return tuple(first.values())


def _unprovoked(sim: Simulation, scenario: Scenario) -> Iterator[Failure]:
    failures = sim.field.failures
    yield from (failure for failure in failures if failure.kind not in scenario.provokes)
    for n, kind in enumerate(scenario.provokes):
        if not any(failure.kind == kind for failure in failures):
            message = f"the scenario is meant to provoke `{kind}`, and did not"
            yield Failure(sim.now, "expectation", message, scenario.span_of("provokes", n))
