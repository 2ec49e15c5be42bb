"""A POU's body, checked once and not yet placed: the step between the syntax tree and the IR.

A template uses the IR's own expressions. Its slots are numbered in *areas* of `AREA` each: area 0 is the
whole program's memory, area 1 is the instance being run, and each area above is one VAR_IN_OUT.

An expression here may hold one more operation, `as`, which only gives a value another type.
"""

from __future__ import annotations

from dataclasses import dataclass

from wayside.lang.ir import Assign, Expr, Ref
from wayside.text.diagnostics import Span

AREA = 1 << 40


@dataclass(frozen=True, slots=True)
class Pin:
    """Evaluates `value` once into a temporary, or not at all if it turns out to be constant."""

    temporary: Ref
    value: Expr
    span: Span


@dataclass(frozen=True, slots=True)
class Branch:
    arms: tuple[tuple[Expr, Steps, Span], ...]
    otherwise: Steps = ()


@dataclass(frozen=True, slots=True)
class Repeat:
    condition: Expr
    body: Steps
    span: Span


@dataclass(frozen=True, slots=True)
class Count:
    """A FOR loop. `going` is FALSE once the body has left by EXIT or RETURN. `next` is a wide temporary."""

    variable: Ref
    start: Expr
    end: Expr
    step: Expr
    next: Ref
    going: Expr
    body: Steps
    span: Span


@dataclass(frozen=True, slots=True)
class Invoke:
    """Runs `body` with `areas` as its areas 1 and up. A function has no instance, and no `name`."""

    name: str
    body: Steps
    areas: tuple[Ref, ...]
    span: Span


Step = Assign | Pin | Branch | Repeat | Count | Invoke
Steps = tuple[Step, ...]


def when(condition: Expr, steps: Steps, span: Span) -> Branch:
    return Branch(((condition, steps, span),))
