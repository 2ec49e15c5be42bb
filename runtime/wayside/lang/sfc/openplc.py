"""One scan of a chart, with the results that OpenPLC gives.

1. Test the transitions of the active steps, and then move through all those that hold.
2. Go through the steps' associations in order. Each may turn its action on or off, and the last one wins.
3. Run the actions that are on or stored, in order.

OpenPLC counts times up and down in every scan. Here each is a start and a length, which gives the same values
and lets an idle chart sleep.
"""

from __future__ import annotations

from collections.abc import Iterator

from wayside.lang import syntax
from wayside.lang.building import negation, only_if
from wayside.lang.chart_outline import stored_of
from wayside.lang.sfc.chart import PULSES, Association, ChartStep, ChartTransition, SequenceChart
from wayside.lang.sfc.writing import (
    ChartVariables,
    clock,
    field_of,
    joined,
    no_time,
    put,
    step_time,
    time_since,
)
from wayside.lang.syntax import Expression, Name, Statement
from wayside.text.diagnostics import Span

#: The qualifiers that use each of an action's two timers.
_TIMERS = {"delay": ("SD", "DS"), "limit": ("SL",)}
_STORING = ("S", "SD", "DS", "SL")


def in_order_of_testing(transitions: tuple[ChartTransition, ...]) -> list[tuple[int, ChartTransition]]:
    """One with a priority goes before the first that has a higher number. Any other goes last."""
    order: list[tuple[int, ChartTransition]] = []
    for number, transition in enumerate(transitions):
        place = len(order)
        if (priority := transition.priority) is not None:
            place = next((n for n, (_, it) in enumerate(order) if (it.priority or 0) > priority), place)
        order.insert(place, (number, transition))
    return order


class OpenPlcScan:
    token = "x"

    def __init__(self, chart: SequenceChart, variables: ChartVariables) -> None:
        self.chart, self.variables = chart, variables
        self.bodies = {action.name.key for action in chart.actions}
        self.uses = {key: [it for _, it in uses] for key, uses in chart.uses().items()}

    def statements(self) -> Iterator[Statement]:
        steps = self.chart.steps
        for step in steps:
            self.variables.step(step.name, X=step.initial)
        restart = self.variables.restart(self.chart.span)
        yield only_if(restart, put(restart, False), *self.start_again())
        yield from (put(self.was(step), field_of(step.name, "X")) for step in steps)
        for key in self.uses:
            yield from self.run_timers(key)
        yield from self.move()
        for step in steps:
            yield only_if(joined("OR", field_of(step.name, "X"), self.was(step)), self.show_time(step.name))
        for step in steps:
            for association in step.associations:
                yield from self.associate(step, association)
        for key in self.uses:
            yield from self.store(key)
        for action in self.chart.actions:
            if (key := action.name.key) in self.uses:
                stored = [self.stored(key)] if self.has(key, *_STORING) else []
                yield only_if(joined("OR", self.flag(key, "on"), *stored), *action.body)
            else:  # It never runs, but its mistakes are reported.
                yield only_if(self.variables.scratch(f"action {key} on", action.name.span), *action.body)
        yield from self.follow_assignments()

    def start_again(self) -> Iterator[Statement]:
        for step in self.chart.steps:
            yield put(field_of(step.name, "X"), step.initial)
            if step.initial:
                yield put(self.variables.since(step.name), clock(step.name.span))
        for key, uses in self.uses.items():
            yield from (put(self.timing(key, it), False) for it in _TIMERS if self.has(key, *_TIMERS[it]))
            if key in self.bodies and self.has(key, *_STORING):
                yield put(self.stored(key), False)
            elif key not in self.bodies and any(it.qualifier != "R" for it in uses):
                yield put(uses[0].action, False)

    def move(self) -> Iterator[Statement]:
        transitions = self.chart.transitions
        fires = [self.variables.scratch(f"transition {n}", it.span) for n, it in enumerate(transitions)]
        tests = []
        for number, transition in in_order_of_testing(transitions):
            active = [field_of(source, "X") for source in transition.sources]
            condition = self.variables.with_live_times(
                transition.condition, {s.key for s in transition.sources}
            )
            test = [*transition.before, put(fires[number], condition)]
            if transition.priority is not None:
                test.append(only_if(fires[number], *(put(flag, False) for flag in active)))
            tests.append(only_if(joined("AND", *active), *test))
        timed = {name.key for part in syntax.walk(*tests) if (name := step_time(part))}
        for step in self.chart.steps:
            if step.name.key in timed:
                yield only_if(self.was(step), self.show_time(step.name))
        yield from tests
        for fired, transition in zip(fires, transitions, strict=True):
            if transition.priority is None:
                yield only_if(fired, *(put(field_of(source, "X"), False) for source in transition.sources))
        for fired, transition in zip(fires, transitions, strict=True):
            entering = (put(field_of(target, "X"), True) for target in transition.targets)
            starting = (put(self.variables.since(it), clock(it.span)) for it in transition.targets)
            yield only_if(fired, *entering, *starting)

    def associate(self, step: ChartStep, association: Association) -> Iterator[Statement]:
        key, qualifier, duration = association.key, association.qualifier, association.duration
        active, was = field_of(step.name, "X"), self.was(step)
        entered, left = joined("AND", active, negation(was)), joined("AND", was, negation(active))
        output = self.flag(key, "on") if key in self.bodies else association.action
        on, off = (put(output, True),), (put(output, False),)
        if qualifier == "N":
            yield syntax.IfStatement(((active, on), (was, off)), ())
        elif qualifier in PULSES:
            yield put(output, left if qualifier == "P0" else entered)
        elif not duration:
            yield only_if(active, put(self.flag(key, "set" if qualifier == "S" else "reset"), True))
        elif qualifier in ("L", "D"):
            elapsed = time_since(self.variables.since(step.name))
            holds = joined("AND", active, joined("<" if qualifier == "L" else ">=", elapsed, duration))
            yield syntax.IfStatement(
                ((holds, on), (joined("OR", active, was) if qualifier == "L" else left, off)), ()
            )
        elif qualifier == "SL":
            yield only_if(entered, put(self.flag(key, "set"), True), *self.start(key, "limit", duration))
        else:
            yield only_if(entered, *self.start(key, "delay", duration))
            if qualifier == "DS":
                yield only_if(left, put(self.timing(key, "delay"), False))

    def start(self, key: str, timer: str, duration: Expression) -> Iterator[Statement]:
        """A timer with no length never ends, since OpenPLC takes a remaining time of zero for idle."""
        if (length := self.length(key, timer)) is not duration:
            yield put(length, duration)
        yield put(self.timing(key, timer), joined(">", length, no_time(duration.span)))
        yield put(self.started(key, timer), clock(duration.span))

    def run_timers(self, key: str) -> Iterator[Statement]:
        for timer, result in (("delay", "set"), ("limit", "reset")):
            if self.has(key, *_TIMERS[timer]):
                timing = self.timing(key, timer)
                is_over = joined(">=", time_since(self.started(key, timer)), self.length(key, timer))
                yield only_if(
                    joined("AND", timing, is_over), put(timing, False), put(self.flag(key, result), True)
                )

    def store(self, key: str) -> Iterator[Statement]:
        for word, qualifiers, timer in (("set", _STORING, "delay"), ("reset", ("R", "SL"), "limit")):
            if self.has(key, *qualifiers):
                stop = [put(self.timing(key, timer), False)] if self.has(key, *_TIMERS[timer]) else []
                target = self.stored(key) if key in self.bodies else self.uses[key][0].action
                yield only_if(self.flag(key, word), put(target, word == "set"), *stop)

    def follow_assignments(self) -> Iterator[Statement]:
        """OpenPLC lets an action assign `X` or `T`. The step's time then goes on from what `T` holds."""
        parts = syntax.walk(*(action.body for action in self.chart.actions))
        targets = (part.target for part in parts if isinstance(part, syntax.Assignment))
        assigned = {
            it.base.key for it in targets if isinstance(it, syntax.Member) and isinstance(it.base, Name)
        }
        for step in self.chart.steps:
            if step.name.key in assigned:
                yield put(self.variables.since(step.name), time_since(field_of(step.name, "T")))

    def show_time(self, step: Name) -> Statement:
        return put(field_of(step, "T"), time_since(self.variables.since(step)))

    def has(self, key: str, *qualifiers: str) -> bool:
        return any(it.qualifier in qualifiers for it in self.uses[key])

    def span(self, key: str) -> Span:
        return self.uses[key][0].span

    def was(self, step: ChartStep) -> Name:
        return self.variables.scratch(f"step {step.name.key} was active", step.name.span)

    def flag(self, key: str, word: str) -> Name:
        return self.variables.scratch(f"action {key} {word}", self.span(key))

    def stored(self, key: str) -> Name:
        return self.variables.hidden(stored_of(key), self.span(key))

    def timing(self, key: str, timer: str) -> Name:
        return self.variables.hidden(f"action {key} {timer} runs", self.span(key))

    def started(self, key: str, timer: str) -> Name:
        return self.variables.hidden(f"action {key} {timer} since", self.span(key), "TIME")

    def length(self, key: str, timer: str) -> Expression:
        """A variable's value counts as it was when the timer started. A lone literal needs no copy."""
        durations = [it.duration for it in self.uses[key] if it.qualifier in _TIMERS[timer]]
        if len(durations) == 1 and isinstance(durations[0], syntax.Literal):
            return durations[0]
        return self.variables.hidden(f"action {key} {timer}", self.span(key), "TIME")
