"""Hands each press of a momentary command to each slow task that reads it, exactly once.

A press is TRUE for one scan, and a slow task runs in few of them. So such a task reads a copy of the command.
Every scan counts the presses that the task has yet to see. Each time that the task runs, it gets the next of
them, with a run of FALSE between two presses so that an edge detector sees both. With none waiting, the copy
is the command itself, so one that is forced or held TRUE stays TRUE.

This is plain IR, so the prover, the simulator and a replay need to know nothing of it.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from wayside.lang import ir
from wayside.lang.ir import Arm, Assign, Const, Expr, If, Op, Ref, Role, Stmt, While
from wayside.lang.operations import apply
from wayside.lang.types import BOOL, USINT, Scalar
from wayside.text.diagnostics import Span

if TYPE_CHECKING:  # The scan process needs no checker.
    from wayside.lang.checker.scope import Memory

#: The presses of one command that can wait for one task.
MOST_PRESSES = 100


@dataclass(frozen=True, slots=True)
class _Copy:
    """One task's copy of one command. `shown` is what its last run was given."""

    command: Ref
    value: Ref
    shown: Ref
    waiting: Ref

    def count(self, before: Ref, span: Span) -> Stmt:
        room = apply("lt", BOOL, self.waiting, Const(MOST_PRESSES, USINT))
        pressed = apply("and", BOOL, self.command, apply("not", BOOL, before), room)
        return If((Arm(pressed, (self._add(1, span),), span),))

    def hand_over(self, span: Span) -> ir.Body:
        none_waits = apply("eq", BOOL, self.waiting, Const(0, USINT))
        arms = (
            Arm(none_waits, (Assign(self.shown, self.command, span),), span),
            Arm(self.shown, (Assign(self.shown, Const(False, BOOL), span),), span),
        )
        next_press = Assign(self.shown, Const(True, BOOL), span), self._add(-1, span)
        return If(arms, next_press), Assign(self.value, self.shown, span)

    def _add(self, step: int, span: Span) -> Assign:
        total = apply("add" if step > 0 else "sub", USINT, self.waiting, Const(1, USINT))
        return Assign(self.waiting, total, span)


def deliver_presses(
    body: ir.Body, tasks: Mapping[int, ir.SlowTask], momentary: Collection[int], memory: Memory
) -> tuple[ir.Body, dict[int, tuple[int, ...]]]:
    """The new body and, by each command's slot, the slots that count its waiting presses."""
    from wayside.lang import syntax  # Here, since the scan process loads this module and needs no syntax.

    runs: dict[ir.SlowTask, list[tuple[int, Arm]]] = defaultdict(list)
    for place, statement in enumerate(body):
        arm = statement.arms[0] if isinstance(statement, If) else None
        if arm and arm.body and isinstance(first := arm.body[0], Assign) and first.target.slot in tasks:
            runs[tasks[first.target.slot]].append((place, arm))

    def hidden(name: str, type: Scalar, span: Span) -> Ref:
        return Ref(memory.allocate(syntax.Name(name, span), (type, (type.default,)), Role.HIDDEN), type)

    middle, opening, closing = list(body), list[Stmt](), list[Stmt]()
    before: dict[int, Ref] = {}
    counters: dict[int, tuple[int, ...]] = {}
    for task, arms in runs.items():
        span, copies = arms[0][1].span, {}
        for slot in sorted(ir.reads(tuple(s for _, arm in arms for s in arm.body)).intersection(momentary)):
            name, command = memory.variables[slot].name, Ref(slot, BOOL)
            if slot not in before:
                before[slot] = hidden(f"press {name} before", BOOL, span)
                # At the end of the scan, so that what the logic itself assigns is no press.
                closing.append(Assign(before[slot], command, span))
            parts = (("value", BOOL), ("shown", BOOL), ("waiting", USINT))
            own = [hidden(f"press {name} {task.name} {part}", type, span) for part, type in parts]
            copies[slot] = copy = _Copy(command, *own)
            counters[slot] = (*counters.get(slot, ()), copy.waiting.slot)
            opening.append(copy.count(before[slot], span))
        handed = tuple(statement for copy in copies.values() for statement in copy.hand_over(span))
        for place, arm in arms if copies else ():
            middle[place] = If((replace(arm, body=(*handed, *_body(arm.body, copies))),))
            handed = ()
    return (*opening, *middle, *closing), counters


def _body(body: ir.Body, copies: Mapping[int, _Copy]) -> ir.Body:
    return tuple(new for statement in body for new in _statement(statement, copies))


def _statement(statement: Stmt, copies: Mapping[int, _Copy]) -> Iterator[Stmt]:
    if isinstance(statement, Assign):
        target = _place(statement.target, copies)
        yield Assign(target, _value(statement.value, copies), statement.span)
        if target.slot != statement.target.slot:  # Logic may assign a command, and all must see that.
            yield Assign(statement.target, target, statement.span)
    elif isinstance(statement, If):
        arms = (Arm(_value(a.condition, copies), _body(a.body, copies), a.span) for a in statement.arms)
        yield If(tuple(arms), _body(statement.otherwise, copies))
    elif isinstance(statement, While):
        yield While(_value(statement.condition, copies), _body(statement.body, copies), statement.span)
    else:
        yield replace(statement, body=_body(statement.body, copies))


def _value(expression: Expr, copies: Mapping[int, _Copy]) -> Expr:
    if isinstance(expression, Op):
        return replace(expression, args=tuple([_value(arg, copies) for arg in expression.args]))
    return _place(expression, copies) if isinstance(expression, Ref) else expression


def _place(ref: Ref, copies: Mapping[int, _Copy]) -> Ref:
    if ref.indexes:
        return replace(ref, indexes=tuple(replace(i, value=_value(i.value, copies)) for i in ref.indexes))
    return copies[ref.slot].value if ref.slot in copies else ref
