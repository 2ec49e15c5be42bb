"""The IR as inlined Python, with every variable in a closure cell.

A cell is as quick to reach as a local, and the machine can still read and set it by its slot. The scan is one
function, but for the bodies of instances that can sleep. Those seldom run, so a call costs little, and one
shared body for like instances keeps the code small enough to compile quickly and to stay in the cache.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from wayside.engine.analysis import Region
from wayside.engine.executor import Code, Origin
from wayside.engine.python.assembly import Assembly, Line, TooDeep
from wayside.engine.python.code import RUN_SLOT, SLEEPER_SLOTS, STATE_SLOT, PythonCode, Routine, Sleeper
from wayside.engine.python.executor import PythonExecutor
from wayside.engine.python.expressions import Expressions
from wayside.engine.python.waking import Waking
from wayside.engine.timers import running_since
from wayside.engine.work import FREE_STEPS, MOST_ARMS, Tariff, first_arms
from wayside.lang import ir
from wayside.lang.ir import Assign, Const, If, Inlined, Op, Ref, Role, While
from wayside.lang.types import Kind, Raw
from wayside.text.diagnostics import InputError, Source, Span


def generate(program: ir.Program, tariff: Tariff, library: frozenset[str]) -> Code:
    """A fault in a file of `library` is reported at the site's own call."""
    return Code("python", partial(PythonExecutor, _Generator(program, tariff, library).code()))


def may_nest_too_deeply(program: ir.Program) -> bool:
    """False if the program is surely within what Python can compile."""
    level: list[ir.Expr] = []
    bodies = [(program.body, 64)]
    while bodies:
        body, room = bodies.pop()
        if room < 0:
            return True
        for statement in body:
            level += ir.operands(statement)
            if isinstance(statement, If):
                inner = [*(arm.body for arm in statement.arms), statement.otherwise]
                bodies += [(it, room - 2 - len(inner) // MOST_ARMS * 4) for it in inner]
            elif not isinstance(statement, Assign):
                bodies.append((statement.body, room - (4 if isinstance(statement, While) else 2)))
    for _ in range(41):
        indexes = [index.value for node in level if type(node) is Ref for index in node.indexes]
        level = [arg for node in level if type(node) is Op for arg in node.args] + indexes
    return bool(level)


class _Generator:
    def __init__(self, program: ir.Program, tariff: Tariff, library: frozenset[str]) -> None:
        self.program = program
        self.tariff = tariff
        self.library = library
        self.analysis = Waking(program)
        self.assembly = Assembly()
        self.sleepers: dict[int, Sleeper] = {}
        self.constants: dict[tuple[type, Raw], int] = {}
        self.sources: dict[str, Source] = {}
        self.running: list[int] = []
        self.loops = 0
        #: What the outermost loop must wake once it ends, each with the local that says whether to.
        self.wakes: dict[tuple[int, ...], str] = {}
        #: Whether it must also wake those that have read, by an index, an element that it changed.
        self.rouses = False
        # The function being written.
        self.text = self.expressions()
        self.lines: list[Line] = []
        self.origin: Origin | None = None
        self.depth = 2

    def code(self) -> PythonCode:
        self.line("while True:")
        self.depth += 1
        self.line("now = yield")
        self.body(self.program.body)
        scan = self.finish("")
        self.text, self.lines, self.depth = self.expressions(), [], 2
        self.line(f"return {self.state(self.analysis.whole)}")
        state = self.finish("")
        functions, constants = tuple(self.assembly.functions), tuple(value for _, value in self.constants)
        return PythonCode(functions, constants, scan, state, self.sleepers, self.analysis.watchers)

    def expressions(self) -> Expressions:
        return Expressions(self.constant_slot, wraps=not self.tariff.flat)

    def constant_slot(self, value: Raw) -> int:
        first = len(self.program.variables) + SLEEPER_SLOTS * len(self.analysis.sleepers)
        return self.constants.setdefault((type(value), value), first + len(self.constants))

    def finish(self, parameter: str) -> Routine:
        try:
            return self.assembly.routine(parameter, self.lines, self.text.names)
        except TooDeep as error:
            at = error.origin
            span = at and Span(self.sources[at[0]], at[1], 1, within=at[2])
            hint = "With its calls written out, logic may nest 18 loops, 90 statements and 190 operations."
            raise InputError.at(span, "this is nested too deeply", hint) from None

    def at(self, span: Span) -> None:
        if span.source.name not in self.library:
            self.origin = (span.source.name, span.line, span.within)
            self.sources[span.source.name] = span.source

    def line(self, text: str) -> None:
        self.lines.append((" " * self.depth + text, self.origin))

    def suite(self, header: str, body: ir.Body) -> None:
        self.line(header)
        self.depth += 1
        if self.loops and (steps := self.tariff.body(body)) > FREE_STEPS:
            self.line(f"fuel -= {steps}")
        before = len(self.lines)
        self.body(body)
        if len(self.lines) == before:
            self.line("pass")
        self.depth -= 1

    def body(self, body: ir.Body) -> None:
        for statement in body:
            if isinstance(statement, Assign):
                self.at(statement.span)
                self.assign(statement)
            elif isinstance(statement, If):
                self.branch(statement)
            elif isinstance(statement, While):
                self.loop(statement)
            else:
                self.call(statement)

    def assign(self, statement: Assign) -> None:
        target, text = statement.target, self.text
        watchers = {f for slot in self.analysis.reach(target) for f in self.analysis.watchers.get(slot, ())}
        others = sorted(watchers.difference(self.running))
        indexers = {self.analysis.indexers.get(slot, ()) for slot in self.analysis.reach(target)}
        is_indexed = any(flag not in self.running for flags in indexers for flag in flags)
        start = running_since(statement)
        if start is not None and not others and self.analysis.is_only_shown(target.slot):
            # Nothing depends on it, so it can be kept up without running the logic around it.
            value = text.since(start)
            started = text.value(start[0]) if start else 0
            self.line(f"elapsed.append((writes[{text.held(target.slot)}], {started}))")
        else:
            value = text.stored(statement.value, target.type.kind)
        if self.loops and others:
            # No instance sleeps inside a loop, and waking hundreds in each trip is work that is not counted.
            on_change = [f"{self.wakes.setdefault(tuple(others), f'wakes{len(self.wakes)}')} = True"]
        else:
            on_change = self.waking(others)
        if is_indexed:
            on_change.append(f"changed({'slot' if target.indexes else text.held(target.slot)})")
            on_change += [] if self.loops else ["rouse()"]
            self.rouses |= self.loops > 0
        if target.indexes:
            self.line(f"cell = writes[{'slot := ' * is_indexed}{text.address(target)}]")
            name = "cell.cell_contents"
            if self.program.variables[target.slot].role is not Role.TEMP:
                on_change.append("waits(now)")  # no snapshot covers a store through an index
        else:
            name = text.name(target.slot, store=True)
        if not on_change:
            self.line(f"{name} = {value}")
            return
        differs = "is not" if target.type.kind is Kind.BOOL else "!="
        if not isinstance(statement.value, Const) and not value.isidentifier():
            self.line(f"new = {value}")
            value = "new"
        self.line(f"if {name} {differs} {value}: {'; '.join([f'{name} = {value}', *on_change])}")

    def waking(self, flags: Iterable[int]) -> list[str]:
        return [f"{self.text.extra('awake', flag)} = True" for flag in flags]

    def branch(self, statement: If) -> None:
        arms, otherwise = first_arms(statement)
        for number, arm in enumerate(arms):
            self.at(arm.span)
            self.suite(
                f"{'elif' if number else 'if'} {self.text.value(arm.condition, as_test=True)}:", arm.body
            )
        if otherwise:
            self.suite("else:", otherwise)

    def loop(self, statement: While) -> None:
        self.at(statement.span)
        origin, opening = self.origin, len(self.lines)
        if not self.loops:
            self.line(f"fuel = {self.tariff.allowed}")
            self.text.tariff = self.tariff
        self.line(f"while {self.text.value(statement.condition, as_test=True)}:")
        self.depth += 1
        self.loops += 1
        flag = statement.overrun
        overrun = f"{self.text.name(flag.slot, store=True)} = True" if flag else "overrun()"
        self.line(f"if (fuel := fuel - {self.tariff.trip(statement)}) < 0: {overrun}")
        self.body(statement.body)
        self.loops -= 1
        self.depth -= 1
        if not self.loops:
            self.text.tariff = None
            self.lines[opening:opening] = [
                (f"{' ' * self.depth}{n} = False", origin) for n in self.wakes.values()
            ]
            for flags, name in self.wakes.items():
                self.line(f"if {name}: {'; '.join(self.waking(flags))}")
            self.wakes.clear()
            if self.rouses:
                self.line("rouse()")
                self.rouses = False

    def call(self, statement: Inlined) -> None:
        self.at(statement.span)
        region = self.analysis.sleepers.get(id(statement))
        if region is None:
            origin = self.origin
            self.body(statement.body)
            self.origin = origin
            return
        # The flag is True when woken, 1 until a run repeats the state of the one before, and then False. If
        # timers are running then, it is instead their first deadline and the elapsed times to keep up.
        slot = self.analysis.flag(region)
        flag, run = self.text.extra("awake", slot), self.text.extra("run", slot + RUN_SLOT)
        self.line(f"if {flag}: attend({flag}, {run}, now)")
        caller = self.text, self.lines, self.origin, self.depth
        self.text, self.lines, self.origin, self.depth = self.expressions(), [], None, 2
        self.sleeper(statement.body, region)
        self.text, self.lines, self.origin, self.depth = caller

    def sleeper(self, body: ir.Body, region: Region) -> None:
        self.line("waited = len(deadlines); shown = len(elapsed)")
        self.running.append(slot := self.analysis.flag(region))
        self.body(body)
        self.running.pop()
        flag, state = self.flag_and_state(region)
        self.line(f"new = {self.state(region)}")
        self.line(f"if {flag} is True or new != {state}: {state} = new; {flag} = 1")
        self.line(f"else: {flag} = settled(waited, shown)")
        run, within = self.finish("now, reads"), tuple(self.running)
        self.sleepers[slot] = Sleeper(run, tuple(self.analysis.all_state(region)), within)

    def flag_and_state(self, region: Region) -> tuple[str, str]:
        slot = self.analysis.flag(region)
        return self.text.extra("awake", slot), self.text.extra("state", slot + STATE_SLOT)

    def state(self, region: Region) -> str:
        """A tuple that is equal after two runs only if the second changed nothing."""
        items = [self.text.name(slot, store=True) for slot in self.analysis.state(region)]
        for sleeper in region.sleepers:
            flag, state = self.flag_and_state(sleeper)
            slot = self.text.held(self.analysis.flag(sleeper))
            items.append(f"{state} if {flag} is not True else contents({slot})")
        return f"({''.join(f'{item}, ' for item in items)})"
