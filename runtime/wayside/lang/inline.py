"""Templates to the IR: places each call's body at its instance, folds constants, and unrolls loops."""

from __future__ import annotations

from collections.abc import Sequence

from wayside.lang import ir
from wayside.lang.ir import Arm, Assign, Const, Expr, If, Index, Inlined, Op, Ref, Role, Stmt, While
from wayside.lang.operations import apply, wrap
from wayside.lang.report import Mistake
from wayside.lang.template import AREA, Branch, Count, Invoke, Pin, Repeat, Step, Steps
from wayside.lang.typerules import ANY_INT, is_later_wrap, narrow
from wayside.lang.types import BOOL
from wayside.text.diagnostics import Span

MAX_STATEMENTS = 1_000_000

# An unrolled loop names its variables directly, which is faster, lets idle instances sleep, and gives the
# prover nothing to guess. That is worth far more code for a loop over instances than for one over numbers.
_UNROLL_PLAIN = 2_000
_UNROLL_CALLS = 400_000
# Each loop's body is placed once to measure it and again to unroll it, which doubles the work at each level.
_UNROLL_DEPTH = 5

Areas = Sequence[Ref]


def inline(steps: Steps, variables: Sequence[ir.Variable], first_edition: bool = False) -> ir.Body:
    return _Inliner(variables, first_edition).body(steps, (Ref(0, BOOL),))


class _Inliner:
    def __init__(self, variables: Sequence[ir.Variable], first_edition: bool) -> None:
        self.first_edition = first_edition
        self.variables = variables
        self.known: dict[int, Const] = {}
        self.size = 0
        self.calls = 0
        self.loops = 0

    def body(self, steps: Steps, areas: Areas) -> ir.Body:
        out: list[Stmt] = []
        for step in steps:
            self.step(step, areas, out)
        return tuple(out)

    def step(self, step: Step, areas: Areas, out: list[Stmt]) -> None:
        self.size += 1
        if isinstance(step, Assign):
            out.append(Assign(self.place(step.target, areas), self.value(step.value, areas), step.span))
        elif isinstance(step, Branch):
            self.branch(step, areas, out)
        elif isinstance(step, Invoke):
            self.invoke(step, areas, out)
        elif isinstance(step, Pin):
            self.known.pop(step.temporary.slot, None)
            if isinstance(value := self.value(step.value, areas), Const):
                self.known[step.temporary.slot] = value
            else:
                out.append(Assign(step.temporary, value, step.span))
        elif isinstance(step, Repeat):
            out.append(While(self.value(step.condition, areas), self.body(step.body, areas), step.span))
        else:
            self.loops += 1
            self.count(step, areas, out)
            self.loops -= 1

    def place(self, ref: Ref, areas: Areas) -> Ref:
        area, slot = divmod(ref.slot, AREA)
        if not area and not ref.indexes:
            return ref
        slot, indexes = slot + areas[area].slot, areas[area].indexes
        for index in ref.indexes:
            value = self.value(index.value, areas)
            if isinstance(value, Const) and index.low <= int(value.value) <= index.high:
                slot += (int(value.value) - index.low) * index.stride
            else:
                indexes += (Index(value, index.low, index.high, index.stride),)
        return Ref(slot, ref.type, indexes)

    def value(self, expression: Expr, areas: Areas) -> Expr:
        if isinstance(expression, Ref):
            ref = self.place(expression, areas)
            return ref if ref.indexes else self.known.get(ref.slot, ref)
        if not isinstance(expression, Op):
            return expression
        result = apply(expression.op, expression.type, *[self.value(arg, areas) for arg in expression.args])
        if isinstance(result, Op) and (result.op == "as" or (self.first_edition and is_later_wrap(result))):
            return result.args[0]
        return result

    def branch(self, step: Branch, areas: Areas, out: list[Stmt]) -> None:
        arms, otherwise = [], step.otherwise
        for test, body, span in step.arms:
            condition = self.value(test, areas)
            if not isinstance(condition, Const):
                arms.append(Arm(condition, self.body(body, areas), span))
            elif condition.value:
                otherwise = body
                break
        rest = self.body(otherwise, areas)
        out += [If(tuple(arms), rest)] if arms else rest

    def invoke(self, step: Invoke, areas: Areas, out: list[Stmt]) -> None:
        self.check_size(step.span)
        self.calls += bool(step.name)
        placed = [self.place(area, areas) for area in step.areas]
        body = self.body(step.body, (areas[0], *placed))
        # `Inlined` promises that no temporary carries a value into it or out of it.
        if step.name and not any(area.indexes or self.is_temporary(area.slot) for area in placed):
            out.append(Inlined(step.name, body, step.span))
        else:
            out += body

    def is_temporary(self, slot: int) -> bool:
        return slot < len(self.variables) and self.variables[slot].role is Role.TEMP

    def check_size(self, span: Span) -> None:
        if self.size > MAX_STATEMENTS:
            message = f"with every call written out, the logic has more than {MAX_STATEMENTS:,} statements"
            raise Mistake(span, message, "Call fewer blocks, or split the site in two.")

    def count(self, step: Count, areas: Areas, out: list[Stmt]) -> None:
        variable, span = self.place(step.variable, areas), step.span
        start, end, by, going = (self.value(e, areas) for e in (step.start, step.end, step.step, step.going))
        size, calls = self.size, self.calls
        body = self.body(step.body, areas)
        budget = _UNROLL_CALLS - size if self.calls > calls else _UNROLL_PLAIN
        if values := self.unrollable(variable, (start, end, by), body, budget // (self.size - size + 1)):
            self.size = size
            self.unroll(step, variable, values, going, areas, out)
            return
        zero = Const(0, ANY_INT)
        up, down = apply("le", BOOL, step.next, end), apply("ge", BOOL, step.next, end)
        within = self.value(apply("select", BOOL, apply("lt", BOOL, by, zero), down, up), areas[:1])
        # The test is on `next`, which cannot wrap, so a loop up to its type's limit still ends.
        keep = Assign(variable, narrow(step.next, variable.type), span)
        advance = (
            Assign(step.next, apply("add", ANY_INT, variable, by), span),
            *(_guarded(within, (keep,), span) if variable.type.subrange else (keep,)),
        )
        out += [Assign(variable, start, span), Assign(step.next, variable, span)]
        out.append(While(apply("and", BOOL, going, within), (*body, *_guarded(going, advance, span)), span))

    def unrollable(self, variable: Ref, limits: tuple[Expr, ...], body: ir.Body, trips: int) -> range | None:
        numbers = [int(limit.value) for limit in limits if isinstance(limit, Const)]
        if len(numbers) < 3 or not numbers[2] or variable.indexes or variable.type.subrange:
            return None
        start, end, by = numbers
        if not variable.type.low <= end <= variable.type.high:
            return None
        if (end - start) // by + 1 > trips or self.loops > _UNROLL_DEPTH or _needs(body, variable.slot):
            return None
        return range(start, end + (1 if by > 0 else -1), by)

    def unroll(
        self, step: Count, variable: Ref, values: range, going: Expr, areas: Areas, out: list[Stmt]
    ) -> None:
        for number in values:
            self.check_size(step.span)
            self.known[variable.slot] = Const(number, variable.type)
            body = self.body(step.body, areas)
            if not isinstance(going, Const):
                body = (Assign(variable, self.known[variable.slot], step.span), *body)
            out += _guarded(going, body, step.span)
        del self.known[variable.slot]
        after = Const(wrap(values[-1] + values.step, variable.type), variable.type)
        out += _guarded(going, (Assign(variable, after, step.span),), step.span)


def _needs(body: ir.Body, slot: int) -> bool:
    """Whether `body` assigns the slot or may read it through an index, so that it must really count."""
    for statement in ir.statements(body):
        refs = [part for part in ir.parts(*ir.operands(statement)) if isinstance(part, Ref) and part.indexes]
        for ref in (*refs, statement.target) if isinstance(statement, Assign) else refs:
            if 0 <= slot - ref.slot <= sum((i.high - i.low) * i.stride for i in ref.indexes):
                return True
    return False


def _guarded(condition: Expr, body: ir.Body, span: Span) -> ir.Body:
    if isinstance(condition, Const):
        return body if condition.value else ()
    return (If((Arm(condition, body, span),)),)
