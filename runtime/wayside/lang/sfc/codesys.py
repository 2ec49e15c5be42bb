"""One scan of a chart, in the order that the CODESYS manual gives.

1. Run the exit actions of the steps that the last scan left, and the entry actions of those that it entered.
2. Run each active step's own action.
3. Run the IEC actions in alphabetical order: first those that have just ended, once more, and then the rest.
4. Test the transitions. They change `_x`, which becomes `x` in the next scan.
"""

from __future__ import annotations

from collections.abc import Iterator

from wayside.lang import syntax, types
from wayside.lang.building import negation, only_if, truth
from wayside.lang.ir import Const
from wayside.lang.sfc.chart import Association, ChartStep, SequenceChart
from wayside.lang.sfc.writing import (
    ChartVariables,
    clock,
    field_of,
    joined,
    put,
    time_since,
)
from wayside.lang.syntax import Expression, Name, Statement

#: The control variables that are carried out, with their types.
FLAGS = {"sfcinit": "BOOL", "sfcreset": "BOOL", "sfcpause": "BOOL", "sfccurrentstep": "STRING"}


class CodesysScan:
    token = "_x"

    def __init__(self, chart: SequenceChart, variables: ChartVariables) -> None:
        self.chart, self.variables = chart, variables
        self.called = chart.callable | {action.name.key for action in chart.actions}
        self.controls = {
            key: _ActionControl(key, uses, variables) for key, uses in sorted(chart.uses().items())
        }

    def statements(self) -> Iterator[Statement]:
        for step in self.chart.steps:
            self.variables.step(step.name, x=False, _x=step.initial)
        scan = (*self.enter_and_leave(), *self.act(), *self.move())
        restart = self.variables.restart(self.chart.span)
        asked = joined("OR", restart, *self.flags("sfcinit", "sfcreset"))
        yield only_if(asked, put(restart, False), *self.start_again())
        if held := self.flags("sfcinit", "sfcpause"):
            yield only_if(negation(joined("OR", *held)), *scan)
        else:
            yield from scan

    def flags(self, *names: str) -> list[Expression]:
        return [Name(name, self.chart.span) for name in names if name in self.chart.flags]

    def start_again(self) -> Iterator[Statement]:
        for step in self.chart.steps:
            yield put(field_of(step.name, "x"), False)
            yield put(field_of(step.name, "_x"), step.initial)
        for key, control in self.controls.items():
            yield from (put(flag, False) for flag in control.memory)
            if key not in self.called:
                yield put(control.action, False)

    def enter_and_leave(self) -> Iterator[Statement]:
        steps = [(it, field_of(it.name, "x"), field_of(it.name, "_x")) for it in self.chart.steps]
        for step, active, coming in steps:
            leaving = joined("AND", active, negation(coming))
            yield only_if(leaving, *step.on_exit, put(active, False))
        for step, active, coming in steps:
            since = self.variables.since(step.name)
            entering = joined("AND", coming, negation(active))
            yield only_if(entering, put(since, clock(since.span)))
            yield only_if(coming, put(field_of(step.name, "T"), time_since(since)))
            yield only_if(entering, *step.on_entry, put(active, True))
        for step, active, _ in steps:
            title = syntax.Literal(Const(step.name.text, types.STRING), step.name.span)
            shown = (put(flag, title) for flag in self.flags("sfccurrentstep"))
            yield only_if(active, *shown, *step.while_active)

    def act(self) -> Iterator[Statement]:
        for key, control in self.controls.items():
            yield from control.statements
            if key not in self.called:
                yield put(control.action, joined("OR", control.on, control.once))
        called = [
            (it, syntax.Call(it.action, (), it.action.span))
            for key, it in self.controls.items()
            if key in self.called
        ]
        yield from (only_if(control.ended, call) for control, call in called)
        for control, call in called:
            yield only_if(
                joined("OR", control.on, joined("AND", control.once, negation(control.ended))), call
            )

    def move(self) -> Iterator[Statement]:
        """A step that an earlier transition has left is `taken`, so only one alternative is followed."""
        least = {step.name.key: step.least_time for step in self.chart.steps}
        entering = []
        # A chart that is an action can run twice in one call of its POU.
        yield from (put(self.taken(step.name), False) for step in self.chart.steps)
        ranked = sorted(enumerate(self.chart.transitions), key=lambda pair: pair[1].priority or 0)
        for number, transition in ranked:
            sources, fired = (
                transition.sources,
                self.variables.scratch(f"transition {number}", transition.span),
            )
            taken = [self.taken(it) for it in sources]
            ready = [*(field_of(it, "x") for it in sources), *map(negation, taken)]
            for source in sources:
                if limit := least[source.key]:
                    ready.append(joined(">=", time_since(self.variables.since(source)), limit))
            condition = self.variables.with_live_times(transition.condition, {it.key for it in sources})
            leave = (*(put(field_of(it, "_x"), False) for it in sources), *(put(it, True) for it in taken))
            test = only_if(condition, put(fired, True), *leave)
            yield put(fired, False)
            yield only_if(joined("AND", *ready), *transition.before, test)
            entering.append(only_if(fired, *(put(field_of(it, "_x"), True) for it in transition.targets)))
        yield from entering

    def taken(self, step: Name) -> Name:
        return self.variables.scratch(f"step {step.key} taken", step.span)


class _ActionControl:
    """The action control block of IEC 61131-3, with only the parts that this action's qualifiers need.

    After its `statements`, `on` is the block's Q, `ended` its falling edge, and `once` a pulse of P0 or P1.
    """

    def __init__(
        self, key: str, uses: list[tuple[ChartStep, Association]], variables: ChartVariables
    ) -> None:
        self._key, self._uses, self._variables = key, uses, variables
        self.action, self._span = uses[0][1].action, uses[0][1].span
        self.statements: list[Statement] = []
        self.memory: list[Name] = []
        self._reset = self._asked("R")
        qualifiers = dict.fromkeys(it.qualifier for _, it in uses)
        levels = [self._level(it) for it in qualifiers if it not in ("R", "P0", "P1")]
        pulses = [self._edge(it, self._asked(it), it == "P1") for it in qualifiers if it in ("P0", "P1")]
        self.on = variables.scratch(f"action {key} on", self._span)
        self.statements.append(put(self.on, joined("AND", self._any(levels), negation(self._reset))))
        self.ended, self.once = self._edge("on", self.on, rising=False), self._any(pulses)

    def _level(self, qualifier: str) -> Expression:
        asked = self._asked(qualifier)
        match qualifier:
            case "S":
                return self._latch(qualifier, asked)
            case "P":
                return self._edge(qualifier, asked, rising=True)
            case "L" | "SL":
                held = self._latch(qualifier, asked) if qualifier == "SL" else asked
                return joined("AND", held, negation(self._delayed(qualifier, held)))
            case "D":
                return self._delayed(qualifier, asked)
            case "SD":
                return self._delayed(qualifier, self._latch(qualifier, asked))
            case "DS":
                return self._latch(qualifier, self._delayed(qualifier, asked))
        return asked

    def _any(self, terms: list[Expression]) -> Expression:
        return joined("OR", *terms) if terms else truth(False, self._span)

    def _asked(self, qualifier: str) -> Expression:
        return self._any([field_of(step.name, "x") for step, it in self._uses if it.qualifier == qualifier])

    def _remembered(self, word: str) -> Name:
        self.memory.append(self._variables.hidden(f"action {self._key} {word.lower()}", self._span))
        return self.memory[-1]

    def _latch(self, qualifier: str, value: Expression) -> Expression:
        stored = self._remembered(f"{qualifier} stored")
        self.statements.append(put(stored, joined("AND", joined("OR", stored, value), negation(self._reset))))
        return stored

    def _edge(self, word: str, value: Expression, rising: bool) -> Expression:
        before = self._remembered(f"{word} before")
        edge = self._variables.scratch(f"action {self._key} {word.lower()} edge", self._span)
        now_true, now_false = (value, before) if rising else (before, value)
        self.statements += [put(edge, joined("AND", now_true, negation(now_false))), put(before, value)]
        return edge

    def _delayed(self, qualifier: str, value: Expression) -> Expression:
        name = f"action {self._key} {qualifier.lower()}"
        timing, since = (
            self._remembered(f"{qualifier} runs"),
            self._variables.hidden(f"{name} since", self._span, "TIME"),
        )
        given = [(step, it.duration) for step, it in self._uses if it.qualifier == qualifier and it.duration]
        length = given[0][1]
        if len(given) > 1:
            length = self._variables.hidden(f"{name} length", self._span, "TIME")
            self.statements += [only_if(field_of(step.name, "x"), put(length, it)) for step, it in given]
        start = only_if(joined("AND", value, negation(timing)), put(since, clock(self._span)))
        self.statements += [start, put(timing, value)]
        return joined("AND", timing, joined(">=", time_since(since), length))
