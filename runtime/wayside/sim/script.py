"""Plays a scenario's steps against a simulation."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from wayside.lang.values import parse_value
from wayside.sim.field import Fault, seconds
from wayside.sim.motion import NEAR
from wayside.sim.scenario import ANY, Scenario, Step
from wayside.sim.simulation import Simulation
from wayside.sim.train import Train
from wayside.text.diagnostics import Snippet, Span
from wayside.text.durations import HOUR, format_duration

#: How long a step waits for a condition or for a train.
PATIENCE = HOUR


class _Unmet(Exception):
    """A step has failed, so those after it would mean nothing."""

    def __init__(self, span: Span, message: str) -> None:
        super().__init__(message)
        self.span = span


class Script:
    """Making one puts the scenario's trains on the calendar. `conditions` is as in `Suite`."""

    def __init__(self, sim: Simulation, scenario: Scenario, conditions: Mapping[str, int]) -> None:
        self._sim, self._scenario, self._conditions = sim, scenario, conditions
        self._trains: dict[str, Train] = {}
        sent_by_steps = {name for step in scenario.steps for name in step.send}
        times = {name: plan.at or 0 for name, plan in scenario.trains.items() if name not in sent_by_steps}
        for name, time in times.items():
            sim.field.after(time - sim.now, partial(self._send, name))
        self.last_departure = max(times.values(), default=0)

    def play(self) -> None:
        """Run the steps, until one fails. That is reported to the field as an `expectation`."""
        try:
            for step in self._scenario.steps:
                self._wait(step)
                start = self._sim.now
                self._act(step)
                self._check(step, start)
                if step.for_ is not None:
                    self._undo(step)
        except _Unmet as unmet:
            self._sim.field.fail("expectation", str(unmet), unmet.span)

    def _send(self, name: str) -> None:
        self._trains[name] = self._sim.send(name, self._scenario.trains[name])

    def _wait(self, step: Step) -> None:
        sim = self._sim
        if step.at is not None:
            if sim.now > step.at + sim.site.period:
                raise _Unmet(step.span_of("at"), f"the steps before this one ran past {seconds(step.at)}")
            sim.run_for(max(0, step.at - sim.now))
        if step.when:
            sim.catch_up()
            holds = self._test([step.when])
            if not (holds() or sim.run_for(PATIENCE, holds)):
                raise self._unmet([step.when], f"did not hold within {format_duration(PATIENCE)}")
        for key, places in (("reaches", step.reaches), ("clears", step.clears)):
            for name, position in places.items():
                self._wait_for_place(name, position, key == "clears", step.span_of(key, name))
        for name, stretch in step.stands.items():
            self._wait_for_stand(name, stretch, step.span_of("stands", name))
        if step.after:
            sim.run_for(step.after)

    def _train(self, name: str, span: Span) -> Train:
        """The train, once it has appeared."""
        sim = self._sim
        patience = max(0, (self._scenario.trains[name].at or 0) - sim.now)
        if name not in self._trains and not sim.run_for(patience, lambda: name in self._trains):
            raise _Unmet(span, f"{name} has not been sent")
        return self._trains[name]

    def _wait_for_place(self, name: str, position: float, tail: bool, span: Span) -> None:
        train, show = self._train(name, span), self._sim.world.railway.layout.show_position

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
            raise _Unmet(span, message)

    def _wait_for_stand(self, name: str, stretch: tuple[float, float], span: Span) -> None:
        train, show = self._train(name, span), self._sim.world.railway.layout.show_position
        self._sim.run_for(0)
        if train.standing_since is None:
            self._sim.run_for(PATIENCE, lambda: train.gone or train.standing_since is not None)
        if train.gone or train.standing_since is None:
            raise _Unmet(span, f"{name} did not stop")
        if not stretch[0] - NEAR <= train.head <= stretch[1] + NEAR:
            raise _Unmet(span, f"{name} stands with its head at {show(train.head)}")

    def _act(self, step: Step) -> None:
        sim, field = self._sim, self._sim.field
        if step.restart:
            sim.restart(warm=step.restart == "warm", down_for=step.for_ or 0)
        for tag, value in step.set.items():
            variable = sim.image.variables[sim.image.slots[tag]]
            sim.set(variable.name, parse_value(variable.type, value.text))
        for tag in step.press:
            sim.press(tag) if step.for_ is None else sim.press(tag, None)
        for name in step.send:
            self._send(name)
        for name, moves in step.drive.items():
            if (train := self._train(name, step.key_span("drive", name))).gone:
                raise _Unmet(step.key_span("drive", name), f"{name} has left the track")
            train.drive(moves)
        for span, duration in step.boat.items():
            field.boats[next(iter(field.boats)) if span == ANY else span](duration)
        for fault in list(field.active_faults) if ANY in step.mend else _faults(step.mend):
            sim.fault(fault, False)
        for fault in _faults(step.fault):
            sim.fault(fault)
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
            self._sim.fault(fault, False)

    def _test(self, conditions: Sequence[Snippet]) -> Callable[[], bool]:
        slots = [self._conditions[condition.text] for condition in conditions]
        return lambda: all(map(self._sim.machine.get, slots))

    def _unmet(self, conditions: Sequence[Snippet], verdict: str) -> _Unmet:
        culprit = next((c for c in conditions if not self._test([c])()), conditions[0])
        values = self._sim.explain(culprit.text)
        text = " ".join(culprit.text.split())
        return _Unmet(culprit.span, f"`{text}` {verdict}" + (f" ({values})" if values else ""))


def _faults(by_kind: Mapping[str, Sequence[str]]) -> list[Fault]:
    return [(kind, target) for kind, targets in by_kind.items() for target in targets]
