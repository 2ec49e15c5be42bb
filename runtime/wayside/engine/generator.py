"""The IR as one inlined Python function, with every variable in a closure cell.

A cell is as quick to reach as a local, and the machine can still read and set it by its slot.
"""

from __future__ import annotations

import marshal
import re
from types import CodeType

from wayside.engine.analysis import Analysis, Region
from wayside.engine.expressions import Expressions, since
from wayside.engine.image import FILE_NAME, Code, Routine
from wayside.lang import ir
from wayside.lang.ir import Assign, Const, If, Inlined, Op, Ref, Role, While
from wayside.lang.types import Kind
from wayside.text.diagnostics import InputError, Source, Span

# The watchdog counts work and not time, so that a run, its simulation and its replay all fault alike.
_NANOSECONDS_A_STEP = 20
_FREE_STEPS = 30  # a branch no longer than this is charged to its loop, taken or not
_MAX_ARMS = 100  # Python's compiler recurses over `elif`


def generate(program: ir.Program, watchdog: int, library: frozenset[str]) -> Code:
    """A fault in a file of `library` is reported at the site's own call."""
    return _Generator(program, watchdog, library).code()


def may_nest_too_deeply(program: ir.Program) -> bool:
    """False if the program is surely within what Python can compile."""

    def deep_expression(node: ir.Expr, room: int) -> bool:
        inner = (
            node.args
            if isinstance(node, Op)
            else [i.value for i in node.indexes]
            if isinstance(node, Ref)
            else ()
        )
        return room < 0 or any(deep_expression(part, room - 1) for part in inner)

    def deep(body: ir.Body, room: int) -> bool:
        for statement in body:
            if isinstance(statement, If):
                inner = [*(arm.body for arm in statement.arms), statement.otherwise]
            else:
                inner = [] if isinstance(statement, Assign) else [statement.body]
            left = room - (2 + len(inner) // _MAX_ARMS * 4) * (1 + isinstance(statement, While))
            if any(deep_expression(e, 40) for e in ir.operands(statement)) or any(
                deep(b, left) for b in inner
            ):
                return True
        return room < 0

    return deep(program.body, 64)


def watchdog_steps(watchdog: int) -> int:
    """How much work one loop may do: a step for each statement and each part of an expression."""
    return watchdog // _NANOSECONDS_A_STEP


class _Generator:
    def __init__(self, program: ir.Program, watchdog: int, library: frozenset[str]) -> None:
        self.program = program
        self.fuel = watchdog_steps(watchdog)
        self.library = library
        self.analysis = Analysis(program)
        self.text = Expressions(program.variables)
        self.lines: list[str] = []
        self.origins: list[tuple[str, int]] = []
        self.origin = self.noted = ("", 0)
        self.sources: dict[str, Source] = {}
        self.depth = 4
        self.loops = 0
        self.running: list[int] = []

    def code(self) -> Code:
        self.body(self.program.body)
        scan_names = ", ".join(self.text.names) or "unused"
        state = self.state(self.analysis.whole)
        head = [
            "def cells(never):",
            " if never: return",  # keeps the entry block short: CPython shifts it along once for every cell
            f" ({', '.join([*self.text.names, 'unused'])},) = never",
            " def scan():",
            f"  nonlocal {scan_names}",
            "  while True:",
            "    now = yield",
        ]
        python = "\n".join([*head, *self.lines, " def state():", f"  return {state}", ""])
        origins = (("", 0),) * (len(head) + 1) + tuple(self.origins)
        try:
            outer = _functions(compile(python, FILE_NAME, "exec"))[0]
        except (SyntaxError, RecursionError, MemoryError) as error:
            raise self.too_deep(origins, getattr(error, "lineno", None)) from None
        scan, read_state = (self.routine(function) for function in _functions(outer))
        analysis = self.analysis
        sleepers = {region.flag: tuple(analysis.all_state(region)) for region in analysis.sleepers.values()}
        return Code(
            python, origins, tuple(self.text.constants), scan, read_state, sleepers, analysis.watchers
        )

    def routine(self, function: CodeType) -> Routine:
        return Routine(
            marshal.dumps(function), tuple(self.text.names.get(n, 0) for n in function.co_freevars)
        )

    def too_deep(self, origins: tuple[tuple[str, int], ...], line: int | None) -> InputError:
        file, number = origins[line] if line and line < len(origins) and origins[line][0] else self.origin
        hint = "With its calls written out, logic may nest 18 loops, 90 statements and 190 operations."
        return InputError.at(self.sources[file].span(number), "this is nested too deeply", hint)

    def at(self, span: Span) -> None:
        if span.source.name not in self.library:
            self.origin = (span.source.name, span.line)
            self.sources[span.source.name] = span.source

    def line(self, text: str) -> None:
        if self.origin != self.noted:
            self.noted = file, number = self.origin
            text += f"  # {re.sub(r'[^A-Za-z0-9_.-]', '_', file.rpartition('/')[2])}:{number}"
        self.lines.append(" " * self.depth + text)
        self.origins.append(self.origin)

    def suite(self, header: str, body: ir.Body) -> None:
        self.line(header)
        self.depth += 1
        if self.loops and (steps := _steps(body)) > _FREE_STEPS:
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
        start = since(statement.value)
        plain = start is not None and all(isinstance(term, Ref) and not term.indexes for term in start)
        shown = plain and not target.indexes and self.analysis.is_only_shown(target.slot)
        if shown and start is not None:
            # Nothing depends on it, so it can be kept up without running the logic around it.
            value = " - ".join(["now", *map(text.value, start)])
            self.line(f"elapsed.append((writes[{target.slot}], {text.value(start[0]) if start else 0}))")
        else:
            value = text.value(statement.value)
        watchers = {f for slot in self.analysis.reach(target) for f in self.analysis.watchers.get(slot, ())}
        on_change = [f"{text.name(flag)} = True" for flag in sorted(watchers.difference(self.running))]
        if target.indexes:
            self.line(f"cell = writes[{text.address(target)}]")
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

    def branch(self, statement: If) -> None:
        arms, rest = statement.arms[:_MAX_ARMS], statement.arms[_MAX_ARMS:]
        for number, arm in enumerate(arms):
            self.at(arm.span)
            self.suite(
                f"{'elif' if number else 'if'} {self.text.value(arm.condition, as_test=True)}:", arm.body
            )
        if rest:
            self.suite("else:", (If(rest, statement.otherwise),))
        elif statement.otherwise:
            self.suite("else:", statement.otherwise)

    def loop(self, statement: While) -> None:
        self.at(statement.span)
        if not self.loops:
            self.line(f"fuel = {self.fuel}")
        self.line(f"while {self.text.value(statement.condition, as_test=True)}:")
        self.depth += 1
        self.loops += 1
        self.line(f"if (fuel := fuel - {4 + _steps(statement.body)}) < 0: overrun()")
        self.body(statement.body)
        self.loops -= 1
        self.depth -= 1

    def call(self, statement: Inlined) -> None:
        self.at(statement.span)
        region = self.analysis.sleepers.get(id(statement))
        if region is None:
            self.body(statement.body)
            return
        # The flag is True when woken, 1 until a run repeats the state of the one before, and then False. If
        # timers are running then, it is instead their first deadline and the elapsed times to keep up.
        flag, state = self.text.name(region.flag), self.text.name(region.flag + 1)
        level = len(self.running)
        self.line(f"if {flag}:")
        self.depth += 1
        self.line(f"if {flag}.__class__ is tuple and now < {flag}[0]:")
        self.line(f" waits({flag}[0]); elapsed.extend({flag}[1])")
        self.line(f" for cell, start in {flag}[1]: cell.cell_contents = now - start")
        self.line("else:")
        self.depth += 1
        self.line(f"waited{level} = len(deadlines); shown{level} = len(elapsed)")
        self.running.append(region.flag)
        self.body(statement.body)
        self.running.pop()
        self.line(f"new = {self.state(region)}")
        self.line(f"if {flag} is True or new != {state}: {state} = new; {flag} = 1")
        self.line(f"else: {flag} = settled(waited{level}, shown{level})")
        self.depth -= 2

    def state(self, region: Region) -> str:
        """A tuple that is equal after two runs only if the second changed nothing."""
        items = [self.text.name(slot, store=True) for slot in self.analysis.state(region)]
        for sleeper in region.sleepers:
            flag, state = self.text.name(sleeper.flag), self.text.name(sleeper.flag + 1)
            items.append(f"{state} if {flag} is not True else contents({sleeper.flag})")
        return f"({''.join(f'{item}, ' for item in items)})"


def _functions(code: CodeType) -> list[CodeType]:
    return [constant for constant in code.co_consts if isinstance(constant, CodeType)]


def _steps(body: ir.Body) -> int:
    """The work of running `body` once, without the loops and long branches that charge for themselves."""
    total = 0
    for statement in body:
        total += 1 + sum(1 for _ in ir.parts(*ir.operands(statement)))
        if isinstance(statement, If):
            branches = map(_steps, (*(arm.body for arm in statement.arms), statement.otherwise))
            total += max((steps for steps in branches if steps <= _FREE_STEPS), default=0)
        elif isinstance(statement, Inlined):
            total += _steps(statement.body)
    return total
