"""Goes through a POU's statements in the order of a scan, and fills the margin of each."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext

from wayside.lang import syntax
from wayside.lang.sfc.chart import SequenceChart
from wayside.lang.typerules import ANY_INT
from wayside.web.logic.margin import Margin
from wayside.web.logic.values.callers import by_parameter, pou_of
from wayside.web.logic.values.names import Meanings
from wayside.web.logic.values.signals import FALSE, TRUE, UNKNOWN, SignalTable
from wayside.web.logic.values.stores import LineReader, PlannedStore

#: Under these names of CODESYS's, SR, RS and the counters keep their inputs.
_SHORT_NAMES = {"set1": "s1", "set": "s", "reset": "r", "reset1": "r1", "load": "ld"}


class BodyWalk:
    """One pass over one body. `runs` is always the signal that says whether the scan reaches a statement."""

    def __init__(
        self, margin: Margin, table: SignalTable, names: Meanings, actions: Sequence[syntax.Subroutine] = ()
    ) -> None:
        self._margin, self._table, self._names = margin, table, names
        self._actions = {action.name.key: action for action in actions}
        self._reader = LineReader(table, names)
        self._stores: dict[int, list[tuple[syntax.Expression, PlannedStore]]] = {}

    def declarations(self, declarations: Sequence[syntax.Declaration]) -> None:
        for it in declarations:
            for name in (it.name, it.location) if it.location else (it.name,):
                self._margin.target(self._reader, name, None)
            for part in (it.type, it.initial):
                self._margin.operands(self._reader, part)

    def condition(self, condition: syntax.Expression, runs: int = TRUE) -> None:
        self._margin.expression(self._reader, condition, runs)

    def body(self, statements: syntax.Statements) -> None:
        self._plan(statements)
        self._run(statements, TRUE)

    def chart(self, chart: SequenceChart) -> None:
        for step in chart.steps:
            self._margin.step(self._reader, step.name)
            for association in step.associations:
                for part in (association.action, association.duration):
                    self._margin.operands(self._reader, part)
        for transition in chart.transitions:
            steps = filter(None, map(self._reader.operand, transition.sources))
            self.condition(
                transition.condition, self._table.all_of(self._reader.kept(it.within(".x")) for it in steps)
            )
        for action in chart.actions:
            BodyWalk(self._margin, self._table, self._names).body(action.body)

    def _plan(self, statements: syntax.Statements) -> None:
        reader = self._reader
        for statement in statements:
            for target in self._targets(statement):
                if planned := reader.plan(target, getattr(statement, "span", target.span).column):
                    self._stores.setdefault(id(statement), []).append((target, planned))
            for number, body in enumerate(_arms(statement)):
                with self._inside(statement, number):
                    self._plan(body)

    def _targets(self, statement: syntax.Statement) -> Iterator[syntax.Expression]:
        match statement:
            case syntax.Assignment():
                yield statement.target
            case syntax.For(header=syntax.ForHeader(variable=counter)):
                yield counter
            case syntax.Call(callee=syntax.Name(key=key)) if key in self._actions:
                # An action's spans are not of this text, but only its names are needed.
                parts = syntax.walk(self._actions[key].body)
                yield from (it.target for it in parts if isinstance(it, syntax.Assignment))
            case syntax.Call():
                yield statement.callee
                yield from (
                    it.value for _, section, it in self._arguments(statement) if section != "VAR_INPUT"
                )

    def _arguments(self, call: syntax.Call) -> list[tuple[str, str, syntax.Argument]]:
        """Each with its parameter's name and section."""
        live, callee = self._names.live, self._reader.operand(call.callee)
        pou = callee and (pou_of(live, live.instance_like(callee.path)) or live.functions.get(callee.root))
        if not pou:
            return [("", "VAR_OUTPUT" if it.output else "VAR_INPUT", it) for it in call.arguments]
        sections = {it.name.key: it.section for it in pou.declarations}
        given = [
            (key if key in sections else _SHORT_NAMES.get(key, key), it)
            for key, it in by_parameter(pou, call)
        ]
        return [(key, sections.get(key, "VAR_OUTPUT" if it.output else "VAR_INPUT"), it) for key, it in given]

    @contextmanager
    def _inside(self, statement: syntax.Statement, number: int) -> Iterator[None]:
        reader, way = self._reader, (id(statement), number)
        ways, counters = reader.ways, dict(reader.counters)
        if isinstance(statement, syntax.For | syntax.Loop):
            reader.loops[way] = reader.conditions[way] = UNKNOWN
        if isinstance(statement, syntax.For) and (header := statement.header):
            name = f"{self._names.owner}.{header.variable.key}"
            reader.loops[way] = reader.counters[header.variable.key] = self._table.counter(name)
        reader.ways = (*ways, way)
        yield
        reader.ways, reader.counters = ways, counters

    def _run(self, statements: syntax.Statements, runs: int) -> int:
        """Gives whether the scan goes on after them."""
        for statement in statements:
            match statement:
                case syntax.Assignment():
                    self._assign(statement, runs)
                case syntax.Call():
                    self._call(statement, runs)
                case syntax.IfStatement() | syntax.CaseStatement():
                    runs = self._branch(statement, runs)
                case syntax.For() | syntax.Loop():
                    runs = self._loop(statement, runs)
                case syntax.Jump():
                    runs = FALSE
        return runs

    def _assign(self, statement: syntax.Assignment, runs: int) -> None:
        reader, target = self._reader, self._reader.operand(statement.target)
        kept = reader.kept(target) if target else UNKNOWN
        value = reader.signal(statement.value, self._table.types.get(kept))
        self._margin.expression(reader, statement.value, runs, kept)
        for _, planned in self._stores.get(id(statement), ()):
            reader.store(planned, target, value)
            value = planned.value or UNKNOWN
        self._margin.target(reader, statement.target, value, runs)

    def _call(self, call: syntax.Call, runs: int) -> None:
        reader, margin, callee = self._reader, self._margin, self._reader.operand(call.callee)
        if not callee:
            return
        margin.call(reader, call, callee, runs)
        outputs = []
        for key, section, argument in self._arguments(call):
            kept = margin.pin(reader, callee, key, argument)
            if section == "VAR_OUTPUT":
                outputs.append((key, argument))
            else:
                margin.argument(reader, argument.value, runs, kept)
        stores = {id(target): planned for target, planned in self._stores.get(id(call), ())}
        for target, planned in self._stores.get(id(call), ()):
            reader.store(planned, reader.operand(target), UNKNOWN)
        for key, argument in outputs:
            value = reader.read(callee.within(f".{key}"))
            value = self._table.negation(value) if argument.negated else value
            if id(argument.value) in stores:
                reader.store(stores[id(argument.value)], None, value)
            margin.target(reader, argument.value, value, runs)

    def _branch(self, statement: syntax.IfStatement | syntax.CaseStatement, runs: int) -> int:
        table, reader = self._table, self._reader
        if isinstance(statement, syntax.CaseStatement):
            self._margin.operands(reader, statement.selector, runs)
        untaken, entered, left = TRUE, [], []
        for number, body in enumerate(_arms(statement)):
            with self._inside(statement, -number) if number else nullcontext():
                holds = self._test(statement, number, table.all_of((runs, untaken)))
            taken = reader.conditions[id(statement), number] = table.all_of((untaken, holds))
            untaken = table.all_of((untaken, table.negation(holds)))
            entered.append(table.all_of((runs, taken)))
            with self._inside(statement, number):
                left.append(self._run(body, entered[-1]))
        return runs if left == entered else table.join("or", left)

    def _test(self, statement: syntax.IfStatement | syntax.CaseStatement, number: int, runs: int) -> int:
        table, reader = self._table, self._reader
        if number == len(statement.arms):
            return TRUE
        if isinstance(statement, syntax.IfStatement):
            if not (condition := statement.arms[number][0]):
                return UNKNOWN
            self.condition(condition, runs)
            return table.as_bool(reader.signal(condition))
        selector, ranges = reader.signal(statement.selector) if statement.selector else UNKNOWN, []
        for ends in statement.arms[number][0]:
            low, high = (reader.signal(it, table.types.get(selector)) for it in ends)
            ranges.append(
                table.all_of((table.comparison(">=", selector, low), table.comparison("<=", selector, high)))
            )
            for end in ends:
                self._margin.operands(reader, end, runs)
        return table.join("or", ranges)

    def _loop(self, loop: syntax.For | syntax.Loop, runs: int) -> int:
        reader, table = self._reader, self._table
        header, limits = loop.header if isinstance(loop, syntax.For) else None, []
        if header:
            for part in (header.start, header.end, header.step):
                self._margin.operands(reader, part, runs)
                limits.append(table.as_number(reader.signal(part)) if part else table.constant(1, ANY_INT))
        for _, planned in self._stores.get(id(loop), ()):
            reader.store(planned, None, UNKNOWN)
        with self._inside(loop, 0):
            within = TRUE
            if header and self._names.owner is not None:
                counter = reader.counters[header.variable.key]
                within = self._reaches(counter, *limits)
                self._margin.counter(header.variable, counter, limits, within)
            self._run(loop.body, table.all_of((runs, within)))
        # What is left after a loop are the values of its last test.
        if isinstance(loop, syntax.Loop) and loop.condition:
            self.condition(loop.condition, runs)
        returns = any(isinstance(it, syntax.Jump) and it.word == "RETURN" for it in syntax.walk(loop.body))
        return table.all_of((runs, UNKNOWN)) if returns else runs

    def _reaches(self, counter: int, start: int, end: int, step: int) -> int:
        table, zero = self._table, self._table.constant(0, ANY_INT)
        up, down = (
            table.all_of(
                (table.comparison(operator, start, counter), table.comparison(operator, counter, end))
            )
            for operator in ("<=", ">=")
        )
        rest = table.arithmetic("MOD", table.arithmetic("-", counter, start), step)
        between = table.choice(table.comparison("<", step, zero), down, up)
        return table.all_of((between, table.comparison("=", rest, zero)))


def _arms(statement: syntax.Statement) -> list[syntax.Statements]:
    if isinstance(statement, syntax.IfStatement | syntax.CaseStatement):
        return [*(body for _, body in statement.arms), statement.otherwise]
    return [statement.body] if isinstance(statement, syntax.For | syntax.Loop) else []
