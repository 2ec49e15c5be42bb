"""Plays a scenario's steps against a simulation."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import ClassVar

from wayside.lang.values import parse_value
from wayside.registry import for_railway
from wayside.sim.field import Fault, seconds
from wayside.sim.findings import Findings
from wayside.sim.plant import Plant
from wayside.sim.scenario import ANY, Scenario, Step
from wayside.sim.scenario_checks import field_problems
from wayside.sim.simulation import Simulation
from wayside.text.diagnostics import Diagnostic, Snippet, Span
from wayside.text.durations import HOUR, format_duration

#: How long a step waits for anything.
PATIENCE = HOUR


class Unmet(Exception):
    """A step has failed, so those after it would mean nothing. `conditions` are those at issue."""

    def __init__(self, span: Span, message: str, conditions: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.span, self.conditions = span, conditions


class Script:
    """Make it at time 0, and call `play`, `run_out` and `judge` in turn. `conditions` is as in `Suite`.

    A subclass plays the keys that its own kind of scenario adds, on its own kind of `plant`.
    """

    plant: ClassVar[type[Plant]] = Plant

    def __init__(self, sim: Simulation, scenario: Scenario, conditions: Mapping[str, int]) -> None:
        self._sim, self._steps, self._conditions = sim, scenario.steps, conditions
        self._least = scenario.duration

    @classmethod
    def problems(cls, scenario: Scenario, plant: Plant) -> Iterator[Diagnostic]:
        """What the scenario names that the plant does not have."""
        return field_problems(scenario, plant.field)

    def play(self) -> None:
        """Run the steps, until one fails. That is reported to the field as an `expectation`."""
        try:
            for step in self._steps:
                self._wait(step)
                start = self._sim.now
                self.act(step)
                self._check(step, start)
                if step.for_ is not None:
                    self._undo(step)
        except Unmet as unmet:
            field = self._sim.field
            field.fail("expectation", str(unmet), unmet.span, why=field.ask(*unmet.conditions))

    def run_out(self) -> None:
        """Run on to the end of the scenario."""
        self._sim.run_for(max(0, self._least - self._sim.now))
        self._sim.catch_up()

    def judge(self) -> Findings:
        """Report to the field what only the whole run can show."""
        return Findings()

    def _wait_for_plant(self, step: Step) -> None:
        """Called once the step's time has come and its condition holds."""

    def _act_on_plant(self, step: Step) -> None:
        """Called after the step's presses, and before its faults."""

    def _wait(self, step: Step) -> None:
        sim = self._sim
        if step.at is not None:
            if sim.now > step.at + sim.site.period:
                raise Unmet(step.span_of("at"), f"the steps before this one ran past {seconds(step.at)}")
            sim.run_for(max(0, step.at - sim.now))
        if step.when:
            sim.catch_up()
            holds = self._test([step.when])
            if not (holds() or sim.run_for(PATIENCE, holds)):
                raise self._unmet([step.when], f"did not hold within {format_duration(PATIENCE)}")
        self._wait_for_plant(step)
        if step.after:
            sim.run_for(step.after)

    def act(self, step: Step) -> None:
        """Do what the step says, now, without its waits and checks."""
        sim, field = self._sim, self._sim.field
        if step.restart:
            sim.restart(warm=step.restart == "warm", down_for=step.for_ or 0)
        for tag, value in step.set.items():
            variable = sim.image.variables[sim.image.slots[tag]]
            sim.set(variable.name, parse_value(variable.type, value.text))
        for tag in step.press:
            sim.press(tag) if step.for_ is None else sim.press(tag, None)
        self._act_on_plant(step)
        for fault in list(field.active_faults) if ANY in step.mend else _faults(step.mend):
            sim.field.set_fault(fault, False)
        for fault in _faults(step.fault):
            sim.field.set_fault(fault)
        if step.skip:
            sim.skip(step.skip)
        sim.run_for(step.skip)

    def _check(self, step: Step, start: int) -> None:
        sim, holds = self._sim, self._test(step.expect)
        if step.expect:
            sim.catch_up()
            if step.within is None:
                if not holds():
                    raise self._unmet(step.expect, "does not hold")
            else:
                if not (holds() or sim.run_for(max(0, start + step.within + 1 - sim.now), holds)):
                    raise self._unmet(step.expect, f"did not hold within {format_duration(step.within)}")
                if step.not_before and sim.now - start < step.not_before:
                    early = (
                        f"held after {seconds(sim.now - start)}, before {format_duration(step.not_before)}"
                    )
                    raise self._unmet(step.expect, early)
                start = sim.now
        if step.for_ is not None and sim.run_for(max(0, start + step.for_ - sim.now), lambda: not holds()):
            lasted = f"held for {seconds(sim.now - start)}, not for {format_duration(step.for_)}"
            raise self._unmet(step.expect, lasted)

    def _undo(self, step: Step) -> None:
        commands = self._sim.site.io_map.commands
        for tag in step.press:
            if not (tag in commands and commands[tag].momentary):
                self._sim.set(tag, False)
        for fault in _faults(step.fault):
            self._sim.field.set_fault(fault, False)

    def _test(self, conditions: Sequence[Snippet]) -> Callable[[], bool]:
        slots = [self._conditions[condition.text] for condition in conditions]
        return lambda: all(map(self._sim.machine.get, slots))

    def _unmet(self, conditions: Sequence[Snippet], verdict: str) -> Unmet:
        # If they all hold, they have come too soon.
        culprits = [c for c in conditions if not self._test([c])()] or conditions
        culprit = culprits[0]
        values = self._sim.explain(culprit.text)
        text = " ".join(culprit.text.split())
        message = f"`{text}` {verdict}" + (f" ({values})" if values else "")
        return Unmet(culprit.span, message, [it.text for it in culprits])


def script_for(scenario: Scenario) -> type[Script]:
    return Script if type(scenario) is Scenario else for_railway(Script)


def _faults(by_kind: Mapping[str, Sequence[str]]) -> list[Fault]:
    return [(kind, target) for kind, targets in by_kind.items() for target in targets]
